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

use std::ops::Range;
use std::sync::Arc;

use super::{Mem, MemFinder, Uniqueness};
use crate::Symbol;
use crate::runs::symbol_before;

/// A scan pauses after this many matches, to bound its memory: a section can have far more matches
/// than symbols.
const PAUSE: usize = 1 << 14;
/// If more than this many symbols are known to match, a search may start from that match, through
/// the inverse array. Searching afresh would compare them all again at every left-diverse window.
const LONG: usize = 1 << 12;

/// The search of one section of a query, which can pause and resume.
pub(super) struct Scan<S> {
    query: usize,
    symbols: Arc<[S]>,
    /// The offsets that are still to be tried.
    starts: Range<usize>,
    /// Whether the window at each of the section's offsets may occur.
    may_occur: Vec<bool>,
    /// The slots of the reference that are known to match from the next offset on.
    known: Range<usize>,
}

impl<S: Symbol> Scan<S> {
    pub(super) fn new(query: usize, symbols: Arc<[S]>, starts: Range<usize>) -> Self {
        Self { query, symbols, starts, may_occur: Vec::new(), known: 0..0 }
    }

    pub(super) fn query_len(&self) -> usize {
        self.symbols.len()
    }

    pub(super) fn is_done(&self) -> bool {
        self.starts.is_empty()
    }

    /// Whether this is the last section of its query.
    pub(super) fn ends_query(&self, window: usize) -> bool {
        self.starts.end + window > self.symbols.len()
    }

    /// The next matches, by start and then by position in the reference.
    pub(super) fn resume(&mut self, finder: &MemFinder<'_, S>, wanted: Uniqueness) -> Vec<Mem> {
        let window = finder.window;
        let mut found = Vec::new();
        if self.may_occur.is_empty() {
            let section = &self.symbols[self.starts.start..self.starts.end + window - 1];
            self.may_occur = finder.filter.test(section);
        }
        while !self.is_done() && found.len() < PAUSE {
            let untried = &self.may_occur[self.may_occur.len() - self.starts.len()..];
            let absent = untried.iter().take_while(|&&may_occur| !may_occur).count();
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
            match wanted {
                Uniqueness::None => self.all_matches(finder, rank, len, &mut found),
                _ => found.extend(self.unique_match(finder, rank, len)),
            }
            // Skip to the next left-diverse window of this match, or else to the first window that
            // sticks out of its end.
            let past_match = slot + len - window + 1;
            let next_diverse = finder.left_diverse.next_from(slot + 1).unwrap_or(past_match);
            self.skip(next_diverse.min(past_match) - slot);
        }
        found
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
            known if known > LONG && ranked.inverse_pays(known) => {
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

    /// Adds every match that starts at this offset. `best` is the rank of the longest, which has
    /// `len` symbols.
    fn all_matches(&self, finder: &MemFinder<'_, S>, best: usize, len: usize, out: &mut Vec<Mem>) {
        let ranked = &finder.ranked;
        let first_new = out.len();
        let Range { start: mut rank, end } = ranked.around(best, finder.window);
        while rank < end {
            if !self.is_left_maximal(finder, rank) {
                // The rest of this run follows the same symbol, so it fails too. Jumping over it
                // keeps the work in proportion to the matches.
                rank = finder.run_starts.next_from(rank + 1).unwrap_or(end);
                continue;
            }
            // This suffix agrees with the query as far as it agrees with `best`, up to `len`. What
            // two suffixes share is the minimum of the LCP array between them.
            let between = rank.min(best) + 1..rank.max(best) + 1;
            let shared = if rank == best { len } else { ranked.lcp_minima.of(ranked.lcp, between) };
            out.push(self.mem(finder, rank, len.min(shared)));
            rank += 1;
        }
        out[first_new..].sort_unstable_by_key(|mem| mem.reference);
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
