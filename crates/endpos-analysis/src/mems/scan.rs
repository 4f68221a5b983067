//! Finds the maximal exact matches that start in one section of a query.
//!
//! At an offset of the query, a binary search finds the suffix of the reference that shares most
//! with the rest of the query. The suffixes that share at least a window are its neighbours in the
//! array. Each of them gives a maximal match if it is *left-maximal*: the symbol before it differs
//! from the symbol before the offset, or one of the two is missing.
//!
//! Most offsets need no search, for two reasons:
//!
//! - The filter rules out most offsets whose window is not in the reference.
//! - While the window lies inside a match that is already known, the reference has it after the
//!   same symbol as the query. A new match can start there only if the reference also has that
//!   window after something else, that is, if the window is *left-diverse*.
//!
//! For the query `CCATTAC` and windows of 4, in the reference `GATTACATTAG`, whose only
//! left-diverse window is `ATTA`:
//!
//! ```text
//! offset   window
//! 0        CCAT     not in the reference
//! 1        CATT     searched: CATTA matches at slot 5
//! 2        ATTA     inside that match, but left-diverse, so searched: ATTAC matches at slot 1.
//!                   Slot 6 has the window too, but after a C, as the query has.
//! 3        TTAC     inside that match, and not left-diverse: skipped
//! ```

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use super::stream::Pace;
use super::{Mem, MemFinder, Uniqueness};
use crate::Symbol;
use crate::runs::symbol_before;

/// If more than this many symbols are known to match, a search may start from that match, through
/// the inverse array. Searching afresh would compare them all again at every left-diverse window.
const LONG: usize = 1 << 12;

/// The offsets that the filter tests at a time.
const TESTED: usize = 1 << 16;

/// The search of one section of a query, which can pause and resume.
pub(super) struct Scan<S> {
    query: usize,
    symbols: Arc<[S]>,
    /// The offsets that are still to be tried.
    starts: Range<usize>,
    /// Whether the window may occur, at each of some offsets that end at `tested_end`.
    may_occur: Vec<bool>,
    tested_end: usize,
    /// The slots of the reference that are known to match from the next offset on.
    known: Range<usize>,
    /// The ranks of the matches at the next offset that are still to be given, last first; and the
    /// rank and the length of the longest. One offset may have millions.
    listed: Vec<u32>,
    longest: (usize, usize),
}

impl<S: Symbol> Scan<S> {
    pub(super) fn new(query: usize, symbols: Arc<[S]>, starts: Range<usize>) -> Self {
        Self {
            query,
            symbols,
            starts,
            may_occur: Vec::new(),
            tested_end: 0,
            known: 0..0,
            listed: Vec::new(),
            longest: (0, 0),
        }
    }

    pub(super) fn next_start(&self) -> usize {
        self.starts.start
    }

    /// The query's number and symbols, and the offsets that are left, for another way to search them.
    pub(super) fn rest(&mut self) -> ((usize, &[S]), &mut Range<usize>) {
        ((self.query, &self.symbols), &mut self.starts)
    }

    pub(super) fn is_done(&self) -> bool {
        self.starts.is_empty()
    }

    /// The next matches, by start and then by position in the reference.
    pub(super) fn resume(
        &mut self,
        finder: &MemFinder<'_, S>,
        wanted: Uniqueness,
        pace: Pace,
    ) -> Vec<Mem> {
        let window = finder.window;
        let mut found = Vec::new();
        while !self.is_done() && found.len() < pace.matches {
            if self.listed.is_empty() {
                let absent = self.absent_windows(finder);
                if absent > 0 {
                    self.skip(absent);
                    continue;
                }
                let (rank, len) = self.longest_match(finder);
                let slot = finder.ranked.slot(rank);
                self.known = slot..slot + len;
                if len < window {
                    self.skip(1);
                    continue;
                }
                self.longest = (rank, len);
                if wanted != Uniqueness::None {
                    found.extend(self.unique_match(finder, rank, len));
                } else if !self.list_matches(finder, pace) {
                    break;
                }
            }
            let rest = self.listed.len().saturating_sub(pace.matches);
            let ranks = self.listed[rest..].iter().rev();
            found.extend(ranks.map(|&rank| self.listed_match(finder, rank as usize)));
            self.listed.truncate(rest);
            if rest > 0 {
                break;
            }
            self.listed.shrink_to(pace.matches);
            let (slot, len) = (self.known.start, self.known.len());
            // Skip to the next left-diverse window of this match, or else to the first window that
            // sticks out of its end.
            let past_match = slot + len - window + 1;
            let next_diverse = finder.left_diverse.next_from(slot + 1).unwrap_or(past_match);
            self.skip(next_diverse.min(past_match) - slot);
        }
        if self.is_done() {
            (self.may_occur, self.listed) = Default::default();
        }
        found
    }

    /// How many of the next offsets the filter rules out.
    fn absent_windows(&mut self, finder: &MemFinder<'_, S>) -> usize {
        let Range { start, end } = self.starts;
        if start >= self.tested_end {
            self.tested_end = end.min(start + TESTED.max(finder.window));
            self.may_occur =
                finder.filter.test(&self.symbols[start..self.tested_end + finder.window - 1]);
        }
        let untried = &self.may_occur[self.may_occur.len() - (self.tested_end - start)..];
        untried.iter().take_while(|&&may_occur| !may_occur).count()
    }

    fn skip(&mut self, offsets: usize) {
        self.starts.start += offsets;
        self.known.start += offsets;
    }

    /// The rank of a suffix that shares most with the rest of the query, and how many symbols. If
    /// no suffix shares a whole window, the result is only sure to be shorter than a window.
    fn longest_match(&self, finder: &MemFinder<'_, S>) -> (usize, usize) {
        let ranked = &finder.ranked;
        let rest = &self.symbols[self.starts.start..];
        match self.known.len() {
            known if known > LONG && finder.may_invert && ranked.inverse_pays(known) => {
                ranked.closest(ranked.around(ranked.rank(self.known.start), known), known, rest)
            }
            _ => match ranked.near(&rest[..finder.window]) {
                ranks if ranks.is_empty() => (0, 0),
                ranks => ranked.closest(ranks, 0, rest),
            },
        }
    }

    /// The match at this offset whose string occurs once in the reference, if there is one. Only
    /// the longest can be: the string of a shorter match also occurs where the longest does.
    fn unique_match(&self, finder: &MemFinder<'_, S>, rank: usize, len: usize) -> Option<Mem> {
        let is_unique = finder.ranked.around(rank, len).len() == 1;
        (is_unique && self.is_left_maximal(finder, rank)).then(|| self.mem(finder, rank, len))
    }

    /// Lists every match that starts at this offset, unless they are more than a scan may hold that
    /// does not run alone.
    fn list_matches(&mut self, finder: &MemFinder<'_, S>, pace: Pace) -> bool {
        let ranked = &finder.ranked;
        let Range { start: mut rank, end } = ranked.around(self.longest.0, finder.window);
        while rank < end {
            if !self.is_left_maximal(finder, rank) {
                // The rest of this run follows the same symbol, so it fails too. Jumping over it
                // keeps the work in proportion to the matches.
                rank = finder.run_starts.next_from(rank + 1).unwrap_or(end);
                continue;
            }
            if !pace.is_alone && self.listed.len() == pace.matches {
                self.listed = Vec::new();
                return false;
            }
            self.listed.push(rank as u32);
            rank += 1;
        }
        self.listed.sort_unstable_by_key(|&rank| Reverse(ranked.suffixes[rank as usize]));
        true
    }

    /// A suffix agrees with the query as far as it agrees with that of the longest match, up to its
    /// length. What two suffixes share is the minimum of the LCP array between them.
    fn listed_match(&self, finder: &MemFinder<'_, S>, rank: usize) -> Mem {
        let ranked = &finder.ranked;
        let (best, len) = self.longest;
        let between = rank.min(best) + 1..rank.max(best) + 1;
        let shared = if rank == best { len } else { ranked.lcp_minima.of(ranked.lcp, between) };
        self.mem(finder, rank, len.min(shared))
    }

    /// Whether a match with this suffix cannot be lengthened to the left.
    fn is_left_maximal(&self, finder: &MemFinder<'_, S>, rank: usize) -> bool {
        let before = self.symbols[..self.starts.start].last().copied();
        before.is_none() || before != symbol_before(&finder.ranked, rank)
    }

    fn mem(&self, finder: &MemFinder<'_, S>, rank: usize, len: usize) -> Mem {
        let reference = finder.ranked.tape.position(finder.ranked.slot(rank));
        Mem { query: self.query, start: self.starts.start, len, reference }
    }
}
