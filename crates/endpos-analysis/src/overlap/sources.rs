//! Finds every document that shares a window with a query, and how much of the query each covers.
//!
//! A window slides along each passage, as in the search for maximal exact matches. A document is
//! *open* while it has the window. Most occurrences of one window go on to be occurrences of the
//! next, and counts tell whether all do, so only those that begin or stop are located. When a
//! document's last one stops, it has covered the query from where it opened up to there.
//!
//! In periodic text, such as a rule of dashes, occurrences begin and stop at every step, though the
//! same few windows only come round again. So whole periods are skipped.

use std::ops::Range;

use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::{Primitives, ShardList};
use endpos_storage::{map_on_threads, thread_count};
use rustc_hash::FxHashMap;

use super::{Coverage, OverlapSource, Passage};
use crate::rounds::bans;
use crate::scanner::Scanner;
use crate::trim::trimmed;
use crate::{Error, Matcher, SubstringIndex, Symbol};

/// The queries whose sources each thread finds before any are given out.
const QUERIES_A_THREAD: usize = 8;
/// The bytes of a document in both tables, with room for their growth.
const BYTES_A_DOCUMENT: usize = 128;

/// The sources of some queries, which are found as they are taken.
pub(crate) struct Sources {
    passages: Vec<Passage>,
    /// How many of them are done.
    done: usize,
    window: usize,
    ready: std::iter::Flatten<std::vec::IntoIter<Vec<OverlapSource>>>,
}

impl Sources {
    pub(crate) fn new(passages: Vec<Passage>, min_len: usize) -> Self {
        Self { passages, done: 0, window: min_len.max(1), ready: Vec::new().into_iter().flatten() }
    }

    pub(crate) fn try_next<M: Matcher>(
        &mut self,
        index: &M,
        queries: &[impl AsRef<[M::Symbol]> + Sync],
        monitor: Monitor<'_>,
    ) -> Result<Option<OverlapSource>, Error> {
        loop {
            if let Some(source) = self.ready.next() {
                return Ok(Some(source));
            }
            monitor.report("finding sources", self.done, self.passages.len())?;
            if self.done == self.passages.len() {
                return Ok(None);
            }
            let _bans = bans(index, monitor);
            let by_query = self.passages[self.done..].chunk_by(|a, b| a.query == b.query);
            let some = Vec::from_iter(by_query.take(QUERIES_A_THREAD * thread_count()));
            self.done += some.iter().map(|passages| passages.len()).sum::<usize>();
            let found = map_on_threads(some, |passages| {
                let symbols = queries[passages[0].query].as_ref();
                of_query(ShardList::of(index), symbols, passages, self.window, monitor)
            });
            self.ready = found.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().flatten();
        }
    }
}

fn of_query<I: SubstringIndex>(
    shards: ShardList<'_, I>,
    symbols: &[I::Symbol],
    passages: &[Passage],
    window: usize,
    monitor: Monitor<'_>,
) -> Result<Vec<OverlapSource>, Error> {
    let query = passages[0].query;
    let mut sources = Vec::new();
    for (first, shard) in shards.numbered() {
        let shard = shard.__primitives();
        if shard.documents().symbol_count() == 0 {
            continue;
        }
        let monitor = monitor.holding(size_of_val(&sources[..]))?;
        let mut tally = Tally::default();
        for Passage { range, .. } in passages {
            slide(shard, symbols, range.clone(), window, &mut tally, monitor)?;
        }
        sources.extend(tally.closed.into_iter().map(|(document, coverage)| OverlapSource {
            query,
            document: first + document,
            covered: coverage.len,
        }));
    }
    sources.sort_unstable_by_key(|source| source.document);
    Ok(sources)
}

/// Slides the window over some offsets of a query.
fn slide<S: Symbol>(
    index: &impl Primitives<S>,
    symbols: &[S],
    offsets: Range<usize>,
    window: usize,
    tally: &mut Tally,
    monitor: Monitor<'_>,
) -> Result<(), Error> {
    let document_of = |slot| index.documents().document_of(slot);
    // It occurs where the window that ends at `end` does, or else it is shorter than a window.
    let mut locus = index.empty_locus();
    let mut equal_symbols = 0;
    let mut unread = offsets.clone();
    // Looking for a period reads two windows, so it is done once a window at most.
    let mut next_look = offsets.start + 2 * window;
    while let Some(end) = unread.next() {
        if end >= next_look && !tally.open.is_empty() {
            next_look = end + window;
            if let Some((period, len)) = repetition(&symbols[end - 2 * window..offsets.end], window)
            {
                tally.repeat(end - period, len);
                unread.start = end + len;
                continue;
            }
        }
        let next = symbols[end];
        let repeats = end > offsets.start && symbols[end - 1] == next;
        equal_symbols = if repeats { equal_symbols + 1 } else { 1 };
        // In a run of one symbol the window stays the same, though each run in the text would seem
        // to lose one occurrence and gain another.
        if equal_symbols > window {
            continue;
        }
        let longer = (locus.len >= window).then(|| index.lengthen(locus, next)).flatten();
        let going_on = longer.map_or(0, |longer| index.count_at(longer));
        if going_on == 0 {
            tally.close_all(end);
        } else if going_on < index.count_at(locus) {
            index.ends_without(locus, Some(next), &mut |slot| tally.stop(document_of(slot), end));
        }

        locus = trimmed(index, longer.unwrap_or_else(|| index.follow(locus, next)), window);
        if locus.len >= window && going_on < index.count_at(locus) {
            let most = index.count_at(locus) + tally.open.len() + tally.closed.len();
            let documents = most.min(index.documents().document_count());
            monitor.holding(documents.saturating_mul(BYTES_A_DOCUMENT))?.check_cancelled()?;
            let start = end + 1 - window;
            index.ends_apart(locus, longer, &mut |slot| tally.begin(document_of(slot), start));
        }
    }
    tally.close_all(offsets.end);
    Ok(())
}

/// If the first two windows of these symbols have a period of a window or less: that period, and how
/// many of the following symbols are further whole periods, if any are.
fn repetition<S: Symbol>(symbols: &[S], window: usize) -> Option<(usize, usize)> {
    let read = 2 * window;
    let period =
        Some(Scanner::new(&symbols[..read]).period()).filter(|&period| period <= window)?;
    let len =
        symbols[read..].iter().zip(&symbols[read - period..]).take_while(|(a, b)| a == b).count();
    (len >= period).then_some((period, len - len % period))
}

/// What the documents of one shard cover of one query.
#[derive(Default)]
struct Tally {
    open: FxHashMap<usize, Open>,
    closed: FxHashMap<usize, Coverage>,
}

struct Open {
    /// How often the document has the window.
    occurrences: usize,
    /// The start of the window at which it opened.
    since: usize,
}

impl Tally {
    fn begin(&mut self, document: usize, start: usize) {
        self.open.entry(document).or_insert(Open { occurrences: 0, since: start }).occurrences += 1;
    }

    fn stop(&mut self, document: usize, end: usize) {
        let Some(open) = self.open.get_mut(&document) else { return };
        open.occurrences -= 1;
        if open.occurrences == 0 {
            self.closed.entry(document).or_default().add(open.since..end);
            self.open.remove(&document);
        }
    }

    /// The windows that end after `since` come round again for `len` symbols. A document that had one
    /// covers all of those, since its windows then overlap. One that is open does so by staying open.
    fn repeat(&mut self, since: usize, len: usize) {
        for coverage in self.closed.values_mut().filter(|coverage| coverage.end > since) {
            coverage.add(coverage.end..coverage.end + len);
        }
    }

    fn close_all(&mut self, end: usize) {
        // Taken and not drained, which would cost the table's capacity each time.
        for (document, open) in std::mem::take(&mut self.open) {
            self.closed.entry(document).or_default().add(open.since..end);
        }
    }
}
