use endpos_core::Symbol;
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::Tape;
use endpos_storage::{Table, narrow};
use rustc_hash::FxHashMap;

/// Codes for a text's symbols: in the symbols' order, and small enough to index a table.
pub struct Alphabet {
    size: usize,
    /// Each symbol's rank, if the symbols are too large to be their own codes.
    ranks: Option<FxHashMap<u32, u32>>,
}

impl Alphabet {
    /// The alphabet of these symbols.
    pub fn of<S: Symbol>(symbols: &[S]) -> Self {
        let largest = symbols.iter().max().map_or(0, |&symbol| symbol.into()) as usize;
        // Symbols are their own codes if a table by symbol is small beside the text. The cap of
        // 2^25 leaves room below 2^31 for the sort to give each document a code too.
        if largest < (symbols.len() / 8).clamp(256, 1 << 25) {
            return Self { size: largest + 1, ranks: None };
        }
        let mut ranks = FxHashMap::default();
        symbols.iter().for_each(|&symbol| _ = ranks.insert(symbol.into(), 0));
        let mut sorted: Vec<_> = ranks.iter_mut().collect();
        sorted.sort_unstable();
        sorted.into_iter().enumerate().for_each(|(rank, (_, code))| *code = narrow(rank));
        Self { size: ranks.len(), ranks: Some(ranks) }
    }

    /// Every code is below this.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Where each code's *bucket* begins: the range of ranks whose suffixes start with that code.
    /// The last entry is the number of ranks.
    pub fn buckets<S: Symbol>(&self, tape: &Tape<S>) -> Table<usize> {
        let mut buckets = Table::<usize>::zeroed(self.size + 1);
        for extent in tape.extents() {
            tape.slots()[extent].iter().for_each(|&symbol| buckets[self.code(symbol)] += 1);
        }
        // Counts become starts by a prefix sum. The empty suffixes come before the first bucket.
        let mut start = tape.document_count();
        buckets.iter_mut().for_each(|bucket| start += std::mem::replace(bucket, start));
        buckets
    }

    /// How many sections to cut a scan of `slots` into, if each section needs its own tables by
    /// code. A large alphabet gets fewer, so that those tables together stay smaller than the text,
    /// but two are always allowed.
    pub fn section_count(&self, slots: usize, monitor: Monitor<'_>) -> usize {
        monitor.section_count(slots).min((slots / 16 / self.size.max(1)).max(2))
    }

    /// The code of one of the text's symbols.
    #[inline]
    pub fn code(&self, symbol: impl Symbol) -> usize {
        let number = symbol.into();
        self.ranks.as_ref().map_or(number, |ranks| ranks[&number]) as usize
    }
}
