//! The binary search for a pattern: at once, or in steps that each wait for memory once.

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
    /// How many of the pattern's symbols the suffixes just outside are known to share.
    shared: [usize; 2],
    next: Next,
}

/// What a search in a batch has prefetched.
#[derive(Clone, Copy)]
enum Next {
    Samples(Probe),
    Entry,
    Text,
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
        // It is next to where the pattern would go, and the search has compared both sides.
        let (after, [below, above]) = (search.ranks.start, search.shared);
        let is_below = after > ranks.start && (below >= above || after == ranks.end);
        if is_below { (after - 1, below) } else { (after, above) }
    }

    /// The rank of some suffix that starts with the pattern.
    #[inline]
    fn finish_search(&self, search: &mut Search, pattern: &[S]) -> Option<usize> {
        while !search.ranks.is_empty() {
            // Whichever way this step goes, the next one's text is on its way.
            let (Range { start, end }, middle) = (search.ranks.clone(), search.middle());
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
        if suffix.get(shared) < Some(&pattern[shared]) {
            (search.ranks.start, search.shared[0]) = (middle + 1, shared);
        } else {
            (search.ranks.end, search.shared[1]) = (middle, shared);
        }
        false
    }

    #[inline]
    fn prefetch_text(&self, rank: usize) {
        prefetch(self.tape().slots(), self.slot(rank));
        prefetch(self.tape().slots(), self.slot(rank) + 15 / size_of::<S>());
    }

    /// As [`Primitives::start_search`](endpos_core::internal::query::Primitives::start_search).
    #[inline(always)]
    pub(crate) fn start_count(&self, pattern: &[S]) -> Search {
        let next = self.samples.probe(pattern).map_or(Next::Entry, |mut probe| {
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
