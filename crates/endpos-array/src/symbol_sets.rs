use std::hint::select_unpredictable;

use endpos_core::Symbol;

use crate::alphabet::Alphabet;

/// For a scan of the intervals: the symbols that precede the suffixes of each subtree that has no
/// parent yet, with a value for each. In the tree's terms, they are its Weiner links.
///
/// The sets lie end to end, so the children of an interval are the last few.
pub struct SymbolSets<'a, S> {
    alphabet: &'a Alphabet,
    /// The entries of all sets.
    pub entries: Vec<(S, u32)>,
    /// For each symbol, when and where a union last met it.
    marks: Vec<Mark>,
    /// Twice the number of unions.
    clock: u32,
}

#[derive(Clone, Copy, Default)]
struct Mark {
    /// That union's clock, plus 1 if it met the symbol more than once.
    time: u32,
    place: u32,
}

/// One entry on its way into a union.
pub struct Meeting {
    /// The code of its symbol.
    pub code: usize,
    /// Its value.
    pub value: u32,
    /// Whether exactly one earlier set has the symbol.
    pub is_second: bool,
}

impl<'a, S: Symbol> SymbolSets<'a, S> {
    /// No sets yet.
    pub fn new(alphabet: &'a Alphabet) -> Self {
        let marks = vec![Mark::default(); alphabet.size()];
        Self { alphabet, entries: Vec::new(), marks, clock: 0 }
    }

    /// Replaces the sets from entry `first` on with their union. `meet` sees each entry. If its
    /// symbol is shared, `meet` gives the symbol's new value, or `None` to keep the first.
    ///
    /// Whether a symbol is shared cannot be predicted, so nothing here branches on it.
    #[inline(always)]
    pub fn unite(&mut self, first: usize, mut meet: impl FnMut(Meeting) -> Option<u32>) {
        self.clock += 2;
        let (entries, mut len) = (&mut self.entries[first..], 0);
        for i in 0..entries.len() {
            let (symbol, value) = entries[i];
            let code = self.alphabet.code(symbol);
            let mark = &mut self.marks[code];
            let (is_shared, is_second) = (mark.time >= self.clock, mark.time == self.clock);
            let place = select_unpredictable(is_shared, mark.place, len);
            *mark = Mark { time: self.clock + u32::from(is_shared), place };
            len += u32::from(!is_shared);

            let entry = &mut entries[place as usize];
            let merged = meet(Meeting { code, value, is_second }).unwrap_or(entry.1);
            *entry = (symbol, select_unpredictable(is_shared, merged, value));
        }
        self.entries.truncate(first + len as usize);
    }

    /// Whether two or more sets of the last union had a symbol.
    #[inline]
    pub fn was_shared(&self, symbol: S) -> bool {
        self.marks[self.alphabet.code(symbol)].time > self.clock
    }

    /// The bytes in use, apart from those for each symbol.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.entries[..])
    }
}
