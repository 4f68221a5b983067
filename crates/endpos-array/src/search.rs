//! The binary search for a pattern.
//!
//! The search remembers how many symbols the pattern shares with the suffix just below the
//! remaining ranks, and with the one just above. Every suffix in between shares at least the lesser
//! number, so the next comparison skips that many (the *mlr* heuristic). For `anaa` among all ranks
//! of `banana`:
//!
//! ```text
//! rank     0  1  2    3      4       5   6
//! suffix   ε  a  ana  anana  banana  na  nana
//!
//! ranks   shared   middle   skips   shares
//! 0..7    [0, 0]   anana    0       3, and is greater
//! 0..3    [0, 3]   a        0       1, and is less
//! 2..3    [1, 3]   ana      1       3, and is less
//! 3..3    [3, 3]   the pattern is absent, and would go at rank 3
//! ```
//!
//! The textbook searches twice, once for each end of the pattern's range. This search stops at any
//! suffix that starts with the pattern, and the LCP array then gives both ends.

use std::hint::select_unpredictable;
use std::ops::Range;

use endpos_core::Symbol;
use endpos_storage::prefetch;

use crate::SuffixArray;
use crate::lcp::{common_prefix, common_prefix_before};

/// A binary search for any suffix that starts with a pattern.
#[derive(Clone)]
pub(crate) struct Search {
    /// The ranks that are still possible.
    pub(crate) ranks: Range<usize>,
    /// How many symbols the pattern is known to share with the suffix just below `ranks`, and with
    /// the one just above.
    pub(crate) shared: [usize; 2],
}

impl Search {
    #[inline(always)]
    pub(crate) fn middle(&self) -> usize {
        // Ranks have 32 bits, so the sum cannot overflow.
        (self.ranks.start + self.ranks.end) / 2
    }

    /// The middle of each half, one of which is compared after the middle itself.
    #[inline(always)]
    pub(crate) fn next_middles(&self) -> [usize; 2] {
        let middle = self.middle();
        [(self.ranks.start + middle) / 2, (middle + 1 + self.ranks.end) / 2]
    }

    /// How many symbols all remaining suffixes share with the pattern.
    #[inline(always)]
    pub(crate) fn known(&self) -> usize {
        self.shared[0].min(self.shared[1])
    }

    /// Drops the middle suffix and the half on its side of the pattern.
    #[inline(always)]
    pub(crate) fn halve(&mut self, Comparison { shared, is_less }: Comparison) {
        let middle = self.middle();
        let [below, above] = self.shared;
        self.ranks.start = select_unpredictable(is_less, middle + 1, self.ranks.start);
        self.ranks.end = select_unpredictable(is_less, self.ranks.end, middle);
        self.shared[0] = select_unpredictable(is_less, shared, below);
        self.shared[1] = select_unpredictable(is_less, above, shared);
    }
}

/// How a suffix compares with a pattern.
#[derive(Clone, Copy)]
pub(crate) struct Comparison {
    /// The length of their common prefix.
    pub(crate) shared: usize,
    /// Whether the suffix sorts first. It means nothing if the suffix starts with the pattern.
    pub(crate) is_less: bool,
}

impl<S: Symbol> SuffixArray<S> {
    /// The ranks of the suffixes that start with `pattern`, or where it would go.
    #[inline]
    pub(crate) fn search(&self, pattern: &[S]) -> Range<usize> {
        let ranks = self.samples.narrow_down(pattern, self.sorted.suffixes.len());
        let mut search = Search { ranks, shared: [0; 2] };
        match self.finish_search(&mut search, pattern) {
            Some(rank) => self.around(rank, pattern.len()),
            None => search.ranks,
        }
    }

    /// As [`Ranked::closest`](crate::internal::Ranked::closest).
    #[inline]
    pub(crate) fn closest(
        &self,
        ranks: Range<usize>,
        known: usize,
        pattern: &[S],
    ) -> (usize, usize) {
        let mut search = Search { ranks: ranks.clone(), shared: [known; 2] };
        if let Some(rank) = self.finish_search(&mut search, pattern) {
            return (rank, pattern.len());
        }
        // The suffix that shares most is next to where the pattern would go. The search has
        // compared both neighbours, except one that lies outside `ranks`, which must not be chosen.
        let after = search.ranks.start;
        let [below, above] = search.shared;
        let is_below = after > ranks.start && (below >= above || after == ranks.end);
        if is_below { (after - 1, below) } else { (after, above) }
    }

    /// The rank of some suffix that starts with the pattern.
    #[inline]
    fn finish_search(&self, search: &mut Search, pattern: &[S]) -> Option<usize> {
        while !search.ranks.is_empty() {
            let middle = search.middle();
            let known = search.known();
            // It is not yet known which half will be kept, so the text of both is prefetched. In a
            // wide range the array's entries are misses too, and go one step further ahead.
            if search.ranks.len() > 64 {
                let eighth = |i| search.ranks.start + search.ranks.len() * i / 8;
                [1, 3, 5, 7].into_iter().for_each(|i| prefetch(&self.sorted.suffixes, eighth(i)));
            }
            for next in search.next_middles() {
                self.prefetch_text(self.slot(next.min(search.ranks.end - 1)) + known);
            }
            prefetch(&self.sorted.lcp, middle);
            let comparison = self.compare(self.slot(middle), pattern, pattern.len(), known);
            if comparison.shared == pattern.len() {
                return Some(middle);
            }
            search.halve(comparison);
        }
        None
    }

    /// Compares the suffix at `slot` with the first `len` of `symbols`, given that they share
    /// `known` symbols. With 16 bytes to spare after those `len`, it needs only vector compares.
    #[inline(always)]
    pub(crate) fn compare(
        &self,
        slot: usize,
        symbols: &[S],
        len: usize,
        known: usize,
    ) -> Comparison {
        let slots = &self.tape().slots()[slot..];
        // A document ends with a zero, which sorts first, as an end should. So the comparison need
        // not look up that end, unless it stops where the pattern has a zero too.
        let shared = known + common_prefix_before::<S, true>(&slots[known..], &symbols[known..]);
        let shared = shared.min(len);
        let own = slots[shared];
        let wanted = symbols.get(shared).copied().unwrap_or_default();
        if (own == wanted) & (shared < len) {
            return self.compare_past_zeros(slot, &symbols[..len], shared);
        }
        Comparison { shared, is_less: own < wanted }
    }

    #[cold]
    fn compare_past_zeros(&self, slot: usize, pattern: &[S], known: usize) -> Comparison {
        let suffix = self.tape().suffix(slot);
        let shared = known + common_prefix(&suffix[known..], &pattern[known..]);
        // A suffix that ends here gives `None`, which sorts before every symbol.
        Comparison { shared, is_less: suffix.get(shared) < pattern.get(shared) }
    }

    /// Starts to load 16 bytes of the text, which may lie in two cache lines.
    #[inline(always)]
    pub(crate) fn prefetch_text(&self, slot: usize) {
        prefetch(self.tape().slots(), slot);
        prefetch(self.tape().slots(), slot + 15 / size_of::<S>());
    }
}
