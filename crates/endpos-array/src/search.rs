//! The binary search for a pattern. It runs either in one go, or in resumable steps that each wait
//! for memory once, so that many searches can take turns.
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

use std::ops::Range;

use endpos_core::Symbol;
use endpos_storage::prefetch;

use crate::SuffixArray;
use crate::lcp::common_prefix;
use crate::samples::Probe;

/// A binary search for any suffix that starts with a pattern.
pub struct Search {
    /// The ranks that are still possible.
    ranks: Range<usize>,
    /// How many symbols the pattern is known to share with the suffix just below `ranks`, and with
    /// the one just above.
    shared: [usize; 2],
    next: Next,
}

/// What a resumable search has prefetched, and so will read in its next step.
#[derive(Clone, Copy)]
enum Next {
    /// The sampled keys, which narrow the ranks before the binary search begins.
    Samples(Probe),
    /// The entry of the suffix array at the middle rank.
    Entry,
    /// The symbols of that suffix.
    Text,
    /// The LCP array around this rank, whose suffix starts with the pattern.
    Lcp(usize),
}

impl Search {
    fn middle(&self) -> usize {
        self.ranks.start.midpoint(self.ranks.end)
    }
}

impl<S: Symbol> SuffixArray<S> {
    /// The ranks of the suffixes that start with `pattern`, or where it would go.
    #[inline]
    pub(crate) fn search(&self, pattern: &[S]) -> Range<usize> {
        let ranks = self.samples.narrow_down(pattern, self.sorted.suffixes.len());
        let mut search = Search { ranks, shared: [0; 2], next: Next::Entry };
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
        let mut search = Search { ranks: ranks.clone(), shared: [known; 2], next: Next::Entry };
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
            // Prefetch the middle of both halves, since it is not yet known which one will be kept.
            let Range { start, end } = search.ranks.clone();
            let middle = search.middle();
            self.prefetch_text(start.midpoint(middle));
            self.prefetch_text((middle + 1).midpoint(end).min(end - 1));
            if self.halve(search, pattern) {
                return Some(middle);
            }
        }
        None
    }

    /// Says whether the middle suffix starts with the pattern, and if not, drops the wrong half.
    #[inline]
    fn halve(&self, search: &mut Search, pattern: &[S]) -> bool {
        let middle = search.middle();
        let suffix = self.tape().suffix(self.slot(middle));
        let known = search.shared[0].min(search.shared[1]);
        let shared = known + common_prefix(&suffix[known..], &pattern[known..]);
        if shared == pattern.len() {
            return true;
        }
        // A suffix that ends here gives `None`, which sorts before every symbol, as it should.
        if suffix.get(shared) < Some(&pattern[shared]) {
            (search.ranks.start, search.shared[0]) = (middle + 1, shared);
        } else {
            (search.ranks.end, search.shared[1]) = (middle, shared);
        }
        false
    }

    /// Starts to load the first 16 bytes of a suffix, which may lie in two cache lines.
    #[inline]
    fn prefetch_text(&self, rank: usize) {
        prefetch(self.tape().slots(), self.slot(rank));
        prefetch(self.tape().slots(), self.slot(rank) + 15 / size_of::<S>());
    }

    /// As [`Primitives::start_search`](endpos_core::internal::query::Primitives::start_search).
    #[inline(always)]
    pub(crate) fn start_count(&self, pattern: &[S]) -> Search {
        let next = self.samples.probe(pattern).map_or(Next::Entry, |mut probe| {
            // These keys are in the cache, so there is no wait for another search to fill.
            while probe.is_near_the_top(&self.samples) && self.samples.quarter(&mut probe) {}
            Next::Samples(probe)
        });
        Search { ranks: 0..self.sorted.suffixes.len(), shared: [0; 2], next }
    }

    /// As [`Primitives::resume_search`](endpos_core::internal::query::Primitives::resume_search).
    #[inline(always)]
    pub(crate) fn resume_count(&self, search: &mut Search, pattern: &[S]) -> Option<usize> {
        if search.ranks.is_empty() {
            return Some(0);
        }
        let middle = search.middle();
        let next = search.next;
        search.next = match next {
            Next::Samples(mut probe) => match self.samples.quarter(&mut probe) {
                true => Next::Samples(probe),
                false => {
                    search.ranks = self.samples.ranks(probe, search.ranks.end);
                    prefetch(&self.sorted.suffixes, search.middle());
                    Next::Entry
                }
            },
            Next::Entry => {
                self.prefetch_text(middle);
                Next::Text
            }
            Next::Text if self.halve(search, pattern) => {
                prefetch(&self.sorted.lcp, middle);
                prefetch(&self.sorted.lcp, middle + 8);
                Next::Lcp(middle)
            }
            Next::Text => {
                prefetch(&self.sorted.suffixes, search.middle());
                Next::Entry
            }
            Next::Lcp(rank) => return Some(self.around(rank, pattern.len()).len()),
        };
        None
    }
}
