//! The symbols that precede each subtree's suffixes, during a scan of the LCP intervals.
//!
//! If `c` precedes a suffix below the node of a string `w`, then `cw` occurs: the node has a
//! *Weiner link* on `c`. A node's symbols are the union of its children's. A symbol that two or
//! more children have is *shared*, and says more: `cw` goes on in two ways, so it is a node as
//! well. The automaton and the CDAWG are both built from these two facts.
//!
//! # Example
//!
//! In `banana`, the node `a` has two children: the leaf of the suffix `a`, and the node `ana`. Each
//! symbol carries a value of the caller's, here the slot of the first suffix that it precedes.
//!
//! ```text
//!             leaf "a"   node "ana"
//! before      (n, 5)     (n, 3) (b, 1)
//! after       (n, 5)     (b, 1)             the set of node "a"
//! ```
//!
//! `n` is shared, and indeed `na` is a node. `ba` occurs once, and is not.
//!
//! # Invariant
//!
//! There is one set for each subtree that has no parent yet. The sets lie end to end in one vector,
//! in the order of the scan's own stack, so an interval's children are the last few. A union
//! overwrites them in place, and takes time in their entries, whatever the alphabet's size.

use std::hint::select_unpredictable;

use endpos_core::Symbol;

use crate::alphabet::Alphabet;

/// A stack of sets of symbols, with a value for each symbol.
pub struct SymbolSets<'a, S> {
    alphabet: &'a Alphabet,
    /// The entries of all sets.
    pub entries: Vec<(S, u32)>,
    /// For each symbol, when and where a union last met it.
    marks: Vec<Mark>,
    /// Twice the number of unions. A mark from an earlier union is less than this, so marks never
    /// need clearing.
    clock: u32,
}

#[derive(Clone, Copy, Default)]
struct Mark {
    /// That union's clock, plus 1 if it met the symbol more than once.
    time: u32,
    /// The symbol's index in that union's set.
    place: u32,
}

/// One entry on its way into a union.
pub struct Meeting {
    /// The code of its symbol.
    pub code: usize,
    /// Its value.
    pub value: u32,
    /// Whether exactly one earlier set has the symbol. That is true once for each shared symbol.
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
        let entries = &mut self.entries[first..];
        // The union so far is `entries[..len]`. It never overtakes the entry that is being read.
        let mut len = 0;
        for i in 0..entries.len() {
            let (symbol, value) = entries[i];
            let code = self.alphabet.code(symbol);
            let mark = &mut self.marks[code];
            let is_shared = mark.time >= self.clock;
            let is_second = mark.time == self.clock;
            // A symbol that this union has met goes back to its place, and a new one to the end.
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_worked_example_is_right() {
        let alphabet = Alphabet::of(b"banana");
        let mut sets = SymbolSets::new(&alphabet);
        sets.entries.extend([(b'n', 5), (b'n', 3), (b'b', 1)]);
        sets.unite(0, |meeting| {
            assert_eq!(meeting.is_second, meeting.value == 3);
            None
        });
        assert_eq!(sets.entries, [(b'n', 5), (b'b', 1)]);
        assert!(sets.was_shared(b'n') && !sets.was_shared(b'b'));
    }
}
