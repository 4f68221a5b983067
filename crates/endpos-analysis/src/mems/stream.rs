//! Cuts queries into sections, scans those on all threads, and hands out their matches in order.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::iter::{Enumerate, Fuse, FusedIterator};
use std::ops::Range;
use std::sync::Arc;

use endpos_storage::{map_on_threads, thread_count};

use super::scan::Scan;
use super::{Mem, MemFinder, Uniqueness};
use crate::{Error, Pattern, Symbol};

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
/// A section can have far more matches than symbols. So those of a batch pause when they have this
/// many between them, and one that runs alone after a part of that.
const BATCH_MATCHES: usize = 1 << 17;

/// How far a section's search may go before it pauses.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    pub(super) matches: usize,
    pub(super) is_alone: bool,
}

/// A way to search one section of a query.
pub(super) trait Searcher<S>: Sync {
    type Section: Send;

    fn window(&self) -> usize;

    /// The search for the matches that start at some offsets.
    fn section(&self, query: usize, symbols: &Arc<[S]>, starts: Range<usize>) -> Self::Section;

    /// The next matches, by start and then by position, and whether they are the last.
    fn resume(&self, section: &mut Self::Section, pace: Pace) -> Result<(Vec<Mem>, bool), Error>;
}

impl<S: Symbol> Searcher<S> for (&MemFinder<'_, S>, Uniqueness) {
    type Section = Scan<S>;

    fn window(&self) -> usize {
        self.0.window
    }

    fn section(&self, query: usize, symbols: &Arc<[S]>, starts: Range<usize>) -> Scan<S> {
        Scan::new(query, symbols.clone(), starts)
    }

    fn resume(&self, scan: &mut Scan<S>, pace: Pace) -> Result<(Vec<Mem>, bool), Error> {
        Ok((scan.resume(self.0, self.1, pace), scan.is_done()))
    }
}

/// A section, with what its last turn gave.
struct Task<T> {
    section: T,
    offsets: usize,
    /// The length of its query, if it is the last section of that.
    ends_query: Option<usize>,
    found: Vec<Mem>,
    is_done: bool,
}

/// The matches of a searcher `F`, whose sections are `T`, with the queries `Q`.
pub(super) struct Stream<F, T, Q> {
    searcher: F,
    uniqueness: Uniqueness,
    queries: Fuse<Enumerate<Q>>,
    waiting: VecDeque<Task<T>>,
    running: VecDeque<Task<T>>,
    ready: std::vec::IntoIter<Mem>,
}

impl<F, T: Send, Q: Iterator> Stream<F, T, Q> {
    pub(super) fn new(searcher: F, queries: Q, uniqueness: Uniqueness) -> Self {
        Self {
            searcher,
            uniqueness,
            queries: queries.enumerate().fuse(),
            waiting: VecDeque::new(),
            running: VecDeque::new(),
            ready: Default::default(),
        }
    }

    fn next_task<S: Symbol>(&mut self) -> Option<Task<T>>
    where
        F: Searcher<S, Section = T>,
        Q::Item: Pattern<S>,
    {
        while self.waiting.is_empty() {
            let (number, query) = self.queries.next()?;
            let symbols = Arc::<[S]>::from(query.symbols());
            let count = (symbols.len() + 1).saturating_sub(self.searcher.window());
            let section_len = MIN_SECTION_LEN.max(count / MAX_SECTIONS);
            self.waiting.extend((0..count).step_by(section_len).map(|start| {
                let starts = start..count.min(start + section_len);
                Task {
                    offsets: starts.len(),
                    ends_query: (starts.end == count).then_some(symbols.len()),
                    section: self.searcher.section(number, &symbols, starts),
                    found: Vec::new(),
                    is_done: false,
                }
            }));
        }
        self.waiting.pop_front()
    }

    /// Runs the next sections on all threads, each until it ends or pauses. One that has paused goes
    /// on later, on the calling thread, when its matches are wanted.
    fn start_batch<S: Symbol>(&mut self) -> Result<(), Error>
    where
        F: Searcher<S, Section = T>,
        Q::Item: Pattern<S>,
    {
        let mut batch = Vec::new();
        let mut room = LONG_PER_THREAD * MIN_SECTION_LEN * thread_count();
        while room > 0 && batch.len() < SHORT_PER_THREAD * thread_count() {
            let Some(task) = self.next_task() else { break };
            // End the batch with a long query, so that its copy is freed before the next is made.
            let ends_long = task.ends_query > Some(LONG_PER_THREAD * MIN_SECTION_LEN);
            room =
                if ends_long { 0 } else { room.saturating_sub(task.offsets.min(MIN_SECTION_LEN)) };
            batch.push(task);
        }
        let pace = Pace { matches: (BATCH_MATCHES / batch.len().max(8)).max(16), is_alone: false };
        let searcher = &self.searcher;
        let begin = |mut task: Task<T>| {
            (task.found, task.is_done) = searcher.resume(&mut task.section, pace)?;
            Ok(task)
        };
        self.running = map_on_threads(batch, begin).into_iter().collect::<Result<_, Error>>()?;
        Ok(())
    }

    pub(super) fn try_next<S: Symbol>(&mut self) -> Result<Option<Mem>, Error>
    where
        F: Searcher<S, Section = T>,
        Q::Item: Pattern<S>,
    {
        let mut found = Vec::new();
        while self.ready.len() == 0 {
            if self.running.is_empty() {
                self.start_batch()?;
            }
            let Some(task) = self.running.front_mut() else { break };
            found.append(&mut task.found);
            let ends_query = task.is_done && task.ends_query.is_some();
            if task.is_done {
                self.running.pop_front();
            } else {
                let pace = Pace { matches: BATCH_MATCHES / 8, is_alone: true };
                (task.found, task.is_done) = self.searcher.resume(&mut task.section, pace)?;
            }
            self.ready = match self.uniqueness {
                // Any other match of the query may rule one out, so all of them are needed first.
                Uniqueness::InBoth if !ends_query => continue,
                Uniqueness::InBoth => unique_in_query(std::mem::take(&mut found)).into_iter(),
                _ => std::mem::take(&mut found).into_iter(),
            };
        }
        Ok(self.ready.next())
    }
}

/// The iterator of [`MemFinder::find`].
pub struct Mems<'a, S: Symbol, Q>(Stream<(&'a MemFinder<'a, S>, Uniqueness), Scan<S>, Q>);

impl<'a, S: Symbol, Q: Iterator> Mems<'a, S, Q> {
    pub(super) fn new(finder: &'a MemFinder<'a, S>, queries: Q, uniqueness: Uniqueness) -> Self {
        Self(Stream::new((finder, uniqueness), queries, uniqueness))
    }
}

impl<S: Symbol, Q: Iterator<Item: Pattern<S>>> Iterator for Mems<'_, S, Q> {
    type Item = Mem;

    fn next(&mut self) -> Option<Mem> {
        // The scan of an array cannot fail.
        self.0.try_next().ok()?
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
pub(super) fn unique_in_query(mut mems: Vec<Mem>) -> Vec<Mem> {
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
