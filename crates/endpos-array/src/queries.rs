//! The array's part of [`SubstringIndex`](crate::SubstringIndex).

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Range;

use endpos_core::Symbol;
use endpos_core::internal::query::{Locus, Primitives, Stage};
use endpos_core::internal::text::DocumentTable;
use endpos_storage::{partition_point, prefetch};

use crate::SuffixArray;
use crate::search::Search;
use crate::starts::Starts;

/// The ranks of the suffixes that start with a string.
#[derive(Clone, Copy)]
pub struct Ranks {
    start: usize,
    end: usize,
}

impl Ranks {
    fn middle(self) -> usize {
        self.start.midpoint(self.end)
    }
}

fn locus(ranks: Range<usize>, len: usize) -> Locus<Ranks> {
    Locus { place: Ranks { start: ranks.start, end: ranks.end }, len }
}

fn ranks(locus: Locus<Ranks>) -> Range<usize> {
    locus.place.start..locus.place.end
}

impl<S: Symbol> SuffixArray<S> {
    /// One step of the search for `symbol` after the string: says whether the locus is now the
    /// longer string's, and if not, drops the wrong half of its ranks.
    #[inline]
    fn halve_by_symbol(&self, at: &mut Locus<Ranks>, symbol: S) -> bool {
        let middle = at.place.middle();
        // Every suffix that goes on as the middle one does is found or ruled out with it.
        let alike = self.around(middle, at.len + 1);
        let order = self.symbol_after(middle, at.len).cmp(&Some(symbol));
        match order {
            Ordering::Equal => *at = locus(alike, at.len + 1),
            Ordering::Less => at.place.start = alike.end,
            Ordering::Greater => at.place.end = alike.start,
        }
        order.is_eq()
    }

    /// The ranks of the suffixes that share `len` symbols with the one of this rank. The LCP array
    /// gives them without a look at the text.
    #[inline]
    pub(crate) fn around(&self, rank: usize, len: usize) -> Range<usize> {
        let start = self.lcp_minima.previous_below(&self.sorted.lcp, rank + 1, len);
        start.unwrap_or(0)..self.end_of_run(rank, len)
    }

    #[inline]
    fn end_of_run(&self, rank: usize, len: usize) -> usize {
        let lcp = &self.sorted.lcp;
        self.lcp_minima.next_below(lcp, rank + 1, len).unwrap_or(lcp.len())
    }

    #[inline]
    pub(crate) fn slot(&self, rank: usize) -> usize {
        self.sorted.suffixes[rank] as usize
    }

    /// The symbol that follows the first `len` of a suffix.
    #[inline]
    fn symbol_after(&self, rank: usize, len: usize) -> Option<S> {
        self.tape().symbol(self.slot(rank) + len)
    }
}

#[doc(hidden)]
impl<S: Symbol> Primitives<S> for SuffixArray<S> {
    type Place = Ranks;
    type Starts<'a> = Starts<'a>;
    type Search = Search;

    #[inline]
    fn documents(&self) -> &DocumentTable {
        self.tape()
    }

    fn symbols(&self, slots: Range<usize>) -> Cow<'_, [S]> {
        Cow::Borrowed(&self.tape().slots()[slots])
    }

    fn empty_locus(&self) -> Locus<Ranks> {
        locus(0..self.sorted.suffixes.len(), 0)
    }

    #[inline]
    fn locate(&self, pattern: &[S]) -> Option<Locus<Ranks>> {
        let ranks = self.search(pattern);
        (!ranks.is_empty()).then(|| locus(ranks, pattern.len()))
    }

    #[inline]
    fn lengthen(&self, mut at: Locus<Ranks>, symbol: S) -> Option<Locus<Ranks>> {
        while !ranks(at).is_empty() {
            if self.halve_by_symbol(&mut at, symbol) {
                return Some(at);
            }
        }
        None
    }

    #[inline]
    fn shorten(&self, from: Locus<Ranks>) -> Locus<Ranks> {
        let (slot, len) = (self.slot(from.place.start) + 1, from.len - 1);
        match self.inverse.pays(&self.sorted.suffixes, len) {
            true => locus(self.around(self.ranks_by_slot()[slot] as usize, len), len),
            false => locus(self.search(&self.tape().slots()[slot..slot + len]), len),
        }
    }

    #[inline]
    fn resume_follow(&self, at: &mut Locus<Ranks>, stage: &mut Stage, symbol: S) -> bool {
        let middle = at.place.middle();
        let mut done = false;
        *stage = match *stage {
            Stage::Place if ranks(*at).is_empty() => return true,
            Stage::Place => {
                prefetch(self.tape().slots(), self.slot(middle) + at.len);
                Stage::Symbol
            }
            Stage::Symbol | Stage::Target => {
                done = self.halve_by_symbol(at, symbol);
                if !ranks(*at).is_empty() {
                    Stage::Place
                } else if at.len == 0 {
                    (*at, done) = (self.empty_locus(), true);
                    Stage::Place
                } else if self.inverse.bytes().is_none() {
                    *at = self.shorten(locus(middle..middle + 1, at.len));
                    Stage::Place
                } else {
                    *at = locus(middle..middle + 1, at.len);
                    prefetch(self.ranks_by_slot(), self.slot(middle) + 1);
                    Stage::Link
                }
            }
            Stage::Link => {
                let rank = self.ranks_by_slot()[self.slot(middle) + 1] as usize;
                *at = locus(rank..rank + 1, at.len - 1);
                prefetch(&self.sorted.lcp, rank);
                Stage::Shorter
            }
            Stage::Shorter => {
                *at = locus(self.around(middle, at.len), at.len);
                Stage::Place
            }
        };
        if *stage == Stage::Place {
            prefetch(&self.sorted.suffixes, at.place.middle());
            prefetch(&self.sorted.lcp, at.place.middle());
        }
        done
    }

    fn count_at(&self, locus: Locus<Ranks>) -> usize {
        ranks(locus).len()
    }

    fn is_suffix_at(&self, locus: Locus<Ranks>) -> bool {
        self.symbol_after(locus.place.start, locus.len).is_none()
    }

    fn continues_at(&self, locus: Locus<Ranks>) -> bool {
        self.symbol_after(locus.place.end - 1, locus.len).is_some()
    }

    fn continuations_at(&self, locus: Locus<Ranks>) -> Vec<(S, usize)> {
        let mut all = Vec::new();
        let mut rank = partition_point(ranks(locus), |r| self.symbol_after(r, locus.len).is_none());
        while rank < locus.place.end {
            let end = self.end_of_run(rank, locus.len + 1);
            all.push((self.tape().slots()[self.slot(rank) + locus.len], end - rank));
            rank = end;
        }
        all
    }

    fn starts_at(&self, locus: Locus<Ranks>) -> Starts<'_> {
        Starts::before(&self.sorted.suffixes[ranks(locus)], 0)
    }

    fn first_at(&self, locus: Locus<Ranks>) -> usize {
        self.extrema.min.of(&self.sorted.suffixes, ranks(locus))
    }

    fn last_at(&self, locus: Locus<Ranks>) -> usize {
        self.extrema.max.of(&self.sorted.suffixes, ranks(locus))
    }

    #[inline]
    fn start_search(&self, pattern: &[S]) -> Search {
        self.start_count(pattern)
    }

    #[inline]
    fn resume_search(&self, search: &mut Search, pattern: &[S]) -> Option<usize> {
        self.resume_count(search, pattern)
    }
}
