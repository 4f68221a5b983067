//! Cuts queries into sections, scans those on all threads, and hands out their matches in order.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::iter::{Enumerate, Fuse, FusedIterator};
use std::sync::Arc;

use endpos_storage::{map_on_threads, thread_count};

use super::scan::Scan;
use super::{Mem, MemFinder, Uniqueness};
use crate::{Pattern, Symbol};

/// The fewest offsets in a section of a long query.
const MIN_SECTION_LEN: usize = 1 << 16;
/// About the most sections of a query. Each section compares a match that runs through it up to the
/// match's end, so this bounds how often a very long match is compared.
const MAX_SECTIONS: usize = 256;
/// The most sections of full length that a batch has for each thread.
const LONG_PER_THREAD: usize = 8;
/// The most sections of any length that a batch has for each thread. Short queries reach this
/// first.
const SHORT_PER_THREAD: usize = 1024;

/// The iterator of [`MemFinder::find`].
pub struct Mems<'a, S: Symbol, Q> {
    finder: &'a MemFinder<'a, S>,
    uniqueness: Uniqueness,
    queries: Fuse<Enumerate<Q>>,
    /// Scans that have not begun, each with its number of offsets.
    waiting: VecDeque<(Scan<S>, usize)>,
    /// Scans that have begun, with the matches that they have not handed out.
    running: VecDeque<(Scan<S>, Vec<Mem>)>,
    ready: std::vec::IntoIter<Mem>,
}

impl<'a, S: Symbol, Q: Iterator<Item: Pattern<S>>> Mems<'a, S, Q> {
    pub(super) fn new(finder: &'a MemFinder<'a, S>, queries: Q, uniqueness: Uniqueness) -> Self {
        Self {
            finder,
            uniqueness,
            queries: queries.enumerate().fuse(),
            waiting: VecDeque::new(),
            running: VecDeque::new(),
            ready: Default::default(),
        }
    }

    fn next_scan(&mut self) -> Option<(Scan<S>, usize)> {
        while self.waiting.is_empty() {
            let (number, query) = self.queries.next()?;
            let symbols = Arc::<[S]>::from(query.symbols());
            let starts = (symbols.len() + 1).saturating_sub(self.finder.window);
            let section_len = MIN_SECTION_LEN.max(starts / MAX_SECTIONS);
            self.waiting.extend((0..starts).step_by(section_len).map(|start| {
                let starts = start..starts.min(start + section_len);
                (Scan::new(number, symbols.clone(), starts.clone()), starts.len())
            }));
        }
        self.waiting.pop_front()
    }

    /// Runs the next scans on all threads, each until it ends or pauses. A scan that has paused
    /// goes on later, on the calling thread, when its matches are wanted.
    fn start_batch(&mut self) {
        let mut batch = Vec::new();
        let mut room = LONG_PER_THREAD * MIN_SECTION_LEN * thread_count();
        while room > 0 && batch.len() < SHORT_PER_THREAD * thread_count() {
            let Some((scan, offsets)) = self.next_scan() else { break };
            // End the batch with a long query, so that its copy is freed before the next is made.
            let ends_long =
                self.waiting.is_empty() && scan.query_len() > LONG_PER_THREAD * MIN_SECTION_LEN;
            room = if ends_long { 0 } else { room.saturating_sub(offsets.min(MIN_SECTION_LEN)) };
            batch.push(scan);
        }
        let finder = self.finder;
        let uniqueness = self.uniqueness;
        let begin = |mut scan: Scan<S>| {
            let found = scan.resume(finder, uniqueness);
            (scan, found)
        };
        self.running = map_on_threads(batch, begin).into();
    }

    /// The next matches, and whether they are the last of their query.
    fn next_matches(&mut self) -> Option<(Vec<Mem>, bool)> {
        if self.running.is_empty() {
            self.start_batch();
        }
        let (mut scan, found) = self.running.pop_front()?;
        if scan.is_done() {
            return Some((found, scan.ends_query(self.finder.window)));
        }
        let more = scan.resume(self.finder, self.uniqueness);
        self.running.push_front((scan, more));
        Some((found, false))
    }
}

impl<S: Symbol, Q: Iterator<Item: Pattern<S>>> Iterator for Mems<'_, S, Q> {
    type Item = Mem;

    fn next(&mut self) -> Option<Mem> {
        while self.ready.len() == 0 {
            let (mut found, mut ends_query) = self.next_matches()?;
            if self.uniqueness == Uniqueness::InBoth {
                // Any other match of the query may rule one out, so all of them are needed first.
                while !ends_query {
                    let more;
                    (more, ends_query) = self.next_matches()?;
                    found.extend(more);
                }
                found = unique_in_query(found);
            }
            self.ready = found.into_iter();
        }
        self.ready.next()
    }
}

impl<S: Symbol, Q> FusedIterator for Mems<'_, S, Q> where Self: Iterator {}
crate::opaque_debug!(Mems<'a, S: Symbol, Q>);

/// Of one query's matches that are unique in the reference, keeps those that are unique in the
/// query too: the maximal unique matches (MUMs).
///
/// If a match's string occurs again in the query, that copy matches the same place of the
/// reference, and is part of a maximal match that covers the place. So a match stays exactly if no
/// other covers its range of the reference. Of 0..10, 2..6, 8..14, 20..25 and 20..25, that leaves
/// 0..10 and 8..14.
fn unique_in_query(mut mems: Vec<Mem>) -> Vec<Mem> {
    // In this order a match comes after all that cover it, or beside those with the same range.
    mems.sort_unstable_by_key(|mem| (mem.reference, Reverse(mem.len)));
    let mut furthest_end = (0, 0);
    let same = mems.chunk_by(|a, b| (a.reference, a.len) == (b.reference, b.len));
    let uncovered = same.filter(|copies| {
        let end = (copies[0].reference.document, copies[0].reference.offset + copies[0].len);
        let is_new = end > furthest_end;
        furthest_end = furthest_end.max(end);
        is_new && copies.len() == 1
    });
    uncovered.map(|copies| copies[0]).collect()
}
