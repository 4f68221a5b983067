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
use endpos_core::internal::query::{Locus, Primitives, Stage, ends_apart_by_text};
use endpos_core::internal::text::{DocumentTable, Tape};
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
    /// One step of the binary search for `symbol` after the match `at`. If it finds the symbol,
    /// `at` becomes the longer match and the result is `true`. If not, `at` loses the half of its
    /// ranks that cannot have the symbol.
    #[inline]
    fn halve_by_symbol(&self, at: &mut Locus<Ranks>, symbol: S) -> bool {
        let middle = at.place.middle();
        // All suffixes with the same next symbol as the middle one are accepted or ruled out with
        // it. So the search takes at most one step for each different symbol that follows.
        let alike = self.around(middle, at.len + 1);
        let order = self.symbol_after(middle, at.len).cmp(&Some(symbol));
        match order {
            Ordering::Equal => *at = locus(alike, at.len + 1),
            Ordering::Less => at.place.start = alike.end,
            Ordering::Greater => at.place.end = alike.start,
        }
        order.is_eq()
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
    type Stage = Stage;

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
        let slot = self.slot(from.place.start) + 1;
        let len = from.len - 1;
        match self.inverse.pays(&self.sorted.suffixes, len) {
            true => locus(self.around(self.ranks_by_slot()[slot] as usize, len), len),
            false => locus(self.search(&self.tape().slots()[slot..slot + len]), len),
        }
    }

    /// Lengthens the match by `symbol`, after shortening it as often as that needs. The work is cut
    /// at each cache miss:
    ///
    /// ```text
    /// stage     reads                     and then
    /// Place     the middle rank's slot    Symbol
    /// Symbol    that suffix's symbol      done; or Place with half the ranks; or, with none, Link
    /// Link      the inverse array         Shorter, at the rank of the suffix one slot later
    /// Shorter   the LCP array there       Place, with the whole range of the shorter match
    /// ```
    ///
    /// So between stages `at` may hold only some of the ranks of its match.
    #[inline]
    fn resume_follow(&self, at: &mut Locus<Ranks>, stage: &mut Stage, symbol: S) -> bool {
        let middle = at.place.middle();
        let mut done = false;
        *stage = match *stage {
            // Only a text without documents has no ranks here.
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
                    // The symbol is nowhere in the text. Undo the halving of the empty match.
                    (*at, done) = (self.empty_locus(), true);
                    Stage::Place
                } else if self.inverse.bytes().is_none() {
                    // There is no inverse to prefetch. `shorten` decides whether to build it.
                    *at = self.shorten(locus(middle..middle + 1, at.len));
                    Stage::Place
                } else {
                    // The range is used up, but one suffix of the match is enough to shorten it.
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

    #[inline]
    fn start_search(&self, pattern: &[S]) -> Search {
        self.start_count(pattern)
    }

    #[inline]
    fn resume_search(&self, search: &mut Search, pattern: &[S]) -> Option<usize> {
        self.resume_count(search, pattern)
    }
}
