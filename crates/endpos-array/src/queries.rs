//! The array's part of [`SubstringIndex`](crate::SubstringIndex).
//!
//! A match is the range of ranks whose suffixes start with it. Adding a symbol at its end narrows
//! the range, by binary search. Dropping its first symbol, which is a suffix link in a tree, goes
//! through the inverse array: take any suffix of the range, find the rank of the suffix one slot
//! later, and widen that rank with the LCP array.
//!
//! ```text
//! rank     0  1  2    3      4       5   6
//! suffix   ε  a  ana  anana  banana  na  nana
//! slot     6  5  3    1      0       4   2
//! LCP      0  0  1    3      0       0   2
//! ```
//!
//! Here `ana` is 2..4. Rank 2 is slot 3, and slot 4 has rank 5. The LCP at rank 6 is at least 2 and
//! the one at rank 5 is not, so `na` is 5..7.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Range;

use endpos_core::Symbol;
use endpos_core::internal::query::{Locus, Primitives, ends_apart_by_text};
use endpos_core::internal::text::{DocumentTable, Tape};
use endpos_storage::{partition_point, prefetch};

use crate::SuffixArray;
use crate::batch::Closest;
use crate::sorted::Sorted;
use crate::starts::Starts;

/// The ranks of the suffixes that start with a string.
#[derive(Clone, Copy)]
pub struct Ranks {
    start: usize,
    end: usize,
}

fn locus(ranks: Range<usize>, len: usize) -> Locus<Ranks> {
    Locus { place: Ranks { start: ranks.start, end: ranks.end }, len }
}

fn ranks(locus: Locus<Ranks>) -> Range<usize> {
    locus.place.start..locus.place.end
}

impl<S: Symbol> SuffixArray<S> {
    /// The locus of a match's suffix of `len` symbols.
    #[inline]
    fn last_symbols(&self, from: Locus<Ranks>, len: usize) -> Locus<Ranks> {
        let slot = self.slot(from.place.start) + from.len - len;
        match self.inverse.pays(&self.sorted.suffixes, len) {
            true => locus(self.around(self.ranks_by_slot()[slot] as usize, len), len),
            false => locus(self.search(&self.tape().slots()[slot..slot + len]), len),
        }
    }

    /// The match's ranks after its endings fall into runs, one for each symbol that follows it.
    #[inline]
    fn each_longer(&self, at: Locus<Ranks>, mut visit: impl FnMut(S, Locus<Ranks>)) {
        let mut rank = at.place.start + self.endings_at(at);
        while rank < at.place.end {
            let end = self.end_of_run(rank, at.len + 1);
            visit(self.tape().slots()[self.slot(rank) + at.len], locus(rank..end, at.len + 1));
            rank = end;
        }
    }

    /// The ranks of the suffixes that share `len` symbols with the one of this rank. The LCP array
    /// gives them without a look at the text.
    #[inline]
    pub(crate) fn around(&self, rank: usize, len: usize) -> Range<usize> {
        // `lcp[r]` compares rank `r` with `r - 1`, so a value below `len` marks the start of a
        // range. This range starts at the last such mark up to `rank`, and ends at the next.
        let lcp = &self.sorted.lcp;
        let inside = self.lcp_minima.blocks_around(lcp, rank, len).unwrap_or(rank + 1..rank + 1);
        let start = self.lcp_minima.previous_below(lcp, inside.start, len);
        start.unwrap_or(0)..self.lcp_minima.next_below(lcp, inside.end, len).unwrap_or(lcp.len())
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
    type Stage = ();

    #[inline]
    fn documents(&self) -> &DocumentTable {
        self.tape()
    }

    fn symbols(&self, slots: Range<usize>) -> Cow<'_, [S]> {
        Cow::Borrowed(&self.tape().slots()[slots])
    }

    fn stored_text(&self) -> Option<&Tape<S>> {
        Some(self.tape())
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
    fn lengthen(&self, at: Locus<Ranks>, symbol: S) -> Option<Locus<Ranks>> {
        let mut left = ranks(at);
        while !left.is_empty() {
            let middle = left.start.midpoint(left.end);
            // All suffixes with the same next symbol as the middle one are accepted or ruled out
            // with it. So the search takes at most one step for each different symbol that follows.
            let alike = self.around(middle, at.len + 1);
            match self.symbol_after(middle, at.len).cmp(&Some(symbol)) {
                Ordering::Equal => return Some(locus(alike, at.len + 1)),
                Ordering::Less => left.start = alike.end,
                Ordering::Greater => left.end = alike.start,
            }
        }
        None
    }

    #[inline]
    fn shorten(&self, from: Locus<Ranks>) -> Locus<Ranks> {
        self.last_symbols(from, from.len - 1)
    }

    /// Dropping many symbols costs an array no more than dropping one. So this gallops down to a
    /// length that the symbol can follow, and bisects between that and the last that it cannot.
    #[inline]
    fn follow(&self, from: Locus<Ranks>, symbol: S) -> Locus<Ranks> {
        if let Some(longer) = self.lengthen(from, symbol) {
            return longer;
        }
        let attempt = |len| self.lengthen(self.last_symbols(from, len), symbol);
        let mut too_long = from.len;
        let mut stride = 1;
        let mut best = loop {
            if too_long == 0 {
                return self.empty_locus();
            }
            let len = too_long.saturating_sub(stride);
            match attempt(len) {
                Some(longer) => break longer,
                None => too_long = len,
            }
            stride *= 2;
        };
        // `best` has the symbol too, so its length is the least that is left to try.
        while best.len < too_long {
            let len = best.len.midpoint(too_long);
            match attempt(len) {
                Some(longer) => best = longer,
                None => too_long = len,
            }
        }
        best
    }

    fn follow_lanes(&self, symbols: &[Option<S>], _: usize) -> Vec<Locus<Ranks>> {
        let one_occurrence = |Closest { rank, shared }| locus(rank..rank + 1, shared);
        self.matches(symbols).into_iter().map(one_occurrence).collect()
    }

    fn settle(&self, loci: &mut [Locus<Ranks>]) {
        for index in 0..loci.len() {
            if let Some(later) = loci.get(index + Sorted::AHEAD) {
                prefetch(&self.sorted.lcp, later.place.start);
                prefetch(&self.sorted.suffixes, later.place.start);
            }
            loci[index] = match loci[index] {
                Locus { len: 0, .. } => self.empty_locus(),
                Locus { place, len } => locus(self.around(place.start, len), len),
            };
        }
    }

    fn count_at(&self, locus: Locus<Ranks>) -> usize {
        ranks(locus).len()
    }

    fn is_suffix_at(&self, locus: Locus<Ranks>) -> bool {
        // A suffix that ends with the match sorts before all that go on.
        self.symbol_after(locus.place.start, locus.len).is_none()
    }

    fn endings_at(&self, locus: Locus<Ranks>) -> usize {
        if !self.is_suffix_at(locus) {
            return 0;
        }
        let ends_here = |rank| self.symbol_after(rank, locus.len).is_none();
        partition_point(ranks(locus), ends_here) - locus.place.start
    }

    fn continues_at(&self, locus: Locus<Ranks>) -> bool {
        self.symbol_after(locus.place.end - 1, locus.len).is_some()
    }

    fn continuations_at(&self, locus: Locus<Ranks>) -> Vec<(S, usize)> {
        let mut all = Vec::new();
        self.each_longer(locus, |symbol, longer| all.push((symbol, ranks(longer).len())));
        all
    }

    fn for_each_longer(&self, locus: Locus<Ranks>, visit: &mut dyn FnMut(S, Locus<Ranks>)) {
        self.each_longer(locus, visit);
    }

    fn starts_at(&self, locus: Locus<Ranks>) -> Starts<'_> {
        Starts::before(&self.sorted.suffixes[ranks(locus)], 0)
    }

    fn first_at(&self, locus: Locus<Ranks>) -> usize {
        self.extrema.min.of(&self.sorted.suffixes, ranks(locus))
    }

    fn earliest_at(&self, locus: Locus<Ranks>, limit: usize) -> Vec<usize> {
        self.extrema.least(&self.sorted.suffixes, ranks(locus), limit)
    }

    fn as_any(&self) -> Option<&dyn std::any::Any> {
        Some(self)
    }

    fn ends_apart(
        &self,
        locus: Locus<Ranks>,
        longer: Option<Locus<Ranks>>,
        visit: &mut dyn FnMut(usize),
    ) {
        ends_apart_by_text(self, self.tape(), locus, longer, visit);
    }

    fn ends_without(&self, locus: Locus<Ranks>, next: Option<S>, visit: &mut dyn FnMut(usize)) {
        // The longer string's ranks lie inside the other's.
        let all = ranks(locus);
        let left_out =
            next.and_then(|next| self.lengthen(locus, next)).map_or(all.end..all.end, ranks);
        let others = (all.start..left_out.start).chain(left_out.end..all.end);
        others.for_each(|rank| visit(self.slot(rank) + locus.len));
    }

    fn last_at(&self, locus: Locus<Ranks>) -> usize {
        self.extrema.max.of(&self.sorted.suffixes, ranks(locus))
    }

    fn count_batch(&self, patterns: &[Cow<'_, [S]>], counts: &mut [usize]) {
        for (count, ranks) in counts.iter_mut().zip(self.search_each(patterns)) {
            *count = ranks.len();
        }
    }

    fn locate_batch(&self, patterns: &[Cow<'_, [S]>]) -> Vec<Option<Locus<Ranks>>> {
        let found = self.search_each(patterns).into_iter().zip(patterns);
        found.map(|(ranks, own)| (!ranks.is_empty()).then(|| locus(ranks, own.len()))).collect()
    }
}
