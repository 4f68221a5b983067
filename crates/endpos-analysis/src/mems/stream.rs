//! Cuts queries into stretches, scans those on all threads, and hands out their matches in order.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::iter::{Enumerate, Fuse, FusedIterator};
use std::sync::Arc;

use endpos_storage::{map_on_threads, thread_count};

use super::scan::Scan;
use super::{Mem, MemFinder, Uniqueness};
use crate::{Pattern, Symbol};

/// The fewest offsets in a stretch of a long query.
const STRETCH: usize = 1 << 16;
/// The most stretches of a query. Each compares a match that runs through it to its end.
const STRETCHES: usize = 256;
/// Stretches that are scanned together for each thread, if they are long and if they are short.
const BATCH: (usize, usize) = (8, 1024);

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
        let (waiting, running, ready) = Default::default();
        Self { finder, uniqueness, queries: queries.enumerate().fuse(), waiting, running, ready }
    }

    fn next_scan(&mut self) -> Option<(Scan<S>, usize)> {
        while self.waiting.is_empty() {
            let (number, query) = self.queries.next()?;
            let symbols = Arc::<[S]>::from(query.symbols());
            let starts = (symbols.len() + 1).saturating_sub(self.finder.window);
            let stretch = STRETCH.max(starts / STRETCHES);
            self.waiting.extend((0..starts).step_by(stretch).map(|start| {
                let starts = start..starts.min(start + stretch);
                (Scan::new(number, symbols.clone(), starts.clone()), starts.len())
            }));
        }
        self.waiting.pop_front()
    }

    fn start_batch(&mut self) {
        let (mut batch, mut room) = (Vec::new(), BATCH.0 * STRETCH * thread_count());
        while room > 0 && batch.len() < BATCH.1 * thread_count() {
            let Some((scan, offsets)) = self.next_scan() else { break };
            // A long query is let go before the next is copied.
            let ends_long = self.waiting.is_empty() && scan.query_len() > BATCH.0 * STRETCH;
            room = if ends_long { 0 } else { room.saturating_sub(offsets.min(STRETCH)) };
            batch.push(scan);
        }
        let (finder, uniqueness) = (self.finder, self.uniqueness);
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

/// Of one query's matches that are unique in the reference, those that are unique in the query too.
/// Another copy in the query would be part of a match that covers this one in the reference.
fn unique_in_query(mut mems: Vec<Mem>) -> Vec<Mem> {
    mems.sort_unstable_by_key(|mem| (mem.reference, Reverse(mem.len)));
    let mut covered = (0, 0);
    let same = mems.chunk_by(|a, b| (a.reference, a.len) == (b.reference, b.len));
    let uncovered = same.filter(|copies| {
        let end = (copies[0].reference.document, copies[0].reference.offset + copies[0].len);
        let is_new = end > covered;
        covered = covered.max(end);
        is_new && copies.len() == 1
    });
    uncovered.map(|copies| copies[0]).collect()
}
