//! Finds passages with a few searches of an array for each match, and no step for each symbol.
//!
//! The *reach* of an offset of a query is where the longest match ends that starts there. One search
//! gives it, and it never falls from one offset to the next.
//!
//! **What is covered.** A match covers all up to its reach, so the next window that matters is the
//! first that goes past it. If that occurs, its reach is the next. If not, a Bloom filter passes over
//! the windows that follow, up to one that may occur. With windows of 4:
//!
//! ```text
//! query      a b c d e f g h i j k l m n o p
//! searched   ===========                        abcdef occurs, so go on with defg
//!                  ===========                  defghi occurs
//!                        - - - - ===========    the filter rules out four windows
//! skipped      =============                    bcdefgh may be the longest match
//! ```
//!
//! **The longest match** may start at an offset that a jump has skipped. But none of those reaches
//! further than the offset that the jump went to. Mostly that is too little to beat the longest match
//! so far. Otherwise the jump is halved, and the same holds of each half.
//!
//! In periodic text that can take a long search at every offset. So each query has an allowance, and
//! one that uses it up is left to a cursor, which takes linear time on any text.

use std::ops::Range;

use endpos_array::internal::Ranked;
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::Tape;

use super::Passage;
use super::recent::Recent;
use crate::window_filter::WindowFilter;
use crate::{Error, Symbol};

/// The bits of the filter for each symbol of the text.
const FILTER_BITS: usize = 16;
/// The fewest symbols that a thread takes at a time.
const TASK: usize = 1 << 14;
/// The fewest windows that the filter tests at a time.
const TESTED: usize = 1 << 10;
/// The most jumps that wait to be halved. The longer they wait, the more of them a later match spares.
const WAITING: usize = 1 << 8;
/// A search counts once more against the allowance for so many symbols that it matches.
const SYMBOLS_A_SEARCH: usize = 1 << 8;

/// What jumps need beside an array, for one length of a window.
pub(super) struct Tables {
    window: usize,
    /// The filter holds pieces that are a little shorter than a window, which has a run of so many. It
    /// then rules out that many windows with one test.
    run: usize,
    filter: WindowFilter,
    recent: Recent,
}

impl Tables {
    pub(super) fn new<S: Symbol>(
        tape: &Tape<S>,
        window: usize,
        monitor: Monitor<'_>,
    ) -> Result<Self, Error> {
        let run = (window / 4).clamp(1, 16);
        let filter = WindowFilter::new(tape, window - (run - 1), FILTER_BITS, monitor)?;
        Ok(Self { window, run, filter, recent: Recent::new(tape.slots().len()) })
    }

    /// About the most that they take for a text of so many slots.
    pub(super) fn bytes_for(slots: usize) -> usize {
        WindowFilter::bytes_for(slots, FILTER_BITS).saturating_add(slots / 2)
    }

    pub(super) fn bytes(&self) -> usize {
        self.filter.bytes() + self.recent.bytes()
    }
}

/// The passages of the queries in order, and the numbers of the queries that were given up.
pub(super) fn by_jumps<S: Symbol>(
    ranked: Ranked<'_, S>,
    tables: &Tables,
    queries: &[&[S]],
    monitor: Monitor<'_>,
) -> Result<(Vec<Passage>, Vec<usize>), Error> {
    let symbols_of = |task: Range<usize>| queries[task].iter().map(|query| query.len()).sum();
    let total = symbols_of(0..queries.len());
    let done = monitor.share("matching", total, tasks(queries), |task, phase| {
        let mut passages = Vec::new();
        let mut given_up = Vec::new();
        for query in task.clone() {
            match Jumper::new(ranked, tables, queries[query]).passages(query, monitor)? {
                Some(found) => passages.extend(found),
                None => given_up.push(query),
            }
        }
        phase.in_pieces(0..symbols_of(task), |_| size_of_val(&passages[..]))?;
        Ok((passages, given_up))
    })?;
    let (passages, given_up): (Vec<_>, Vec<_>) = done.into_iter().unzip();
    Ok((passages.into_iter().flatten().collect(), given_up.concat()))
}

/// Cuts the queries' numbers into ranges of about [`TASK`] symbols.
fn tasks<S>(queries: &[&[S]]) -> impl Iterator<Item = Range<usize>> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let first = next;
        let mut symbols = 0;
        while next < queries.len() && symbols < TASK {
            symbols += queries[next].len() + 1;
            next += 1;
        }
        (first < next).then_some(first..next)
    })
}

/// The offsets between the starts of two matches, of which the second reaches further.
struct Jump {
    from: Range<usize>,
    to: Range<usize>,
}

/// The search of one query.
struct Jumper<'a, S: Symbol> {
    ranked: Ranked<'a, S>,
    tables: &'a Tables,
    symbols: &'a [S],
    /// How many more searches it may take. A search costs about what a cursor's step does.
    allowance: usize,
    longest: usize,
    waiting: Vec<Jump>,
}

impl<'a, S: Symbol> Jumper<'a, S> {
    fn new(ranked: Ranked<'a, S>, tables: &'a Tables, symbols: &'a [S]) -> Self {
        Self { ranked, tables, symbols, allowance: symbols.len(), longest: 0, waiting: Vec::new() }
    }

    /// The query's passages, unless the allowance runs out.
    fn passages(
        mut self,
        query: usize,
        monitor: Monitor<'_>,
    ) -> Result<Option<Vec<Passage>>, Error> {
        let symbols = self.symbols;
        let Tables { window, run, ref filter, .. } = *self.tables;
        let window_count = (symbols.len() + 1).saturating_sub(window);
        let mut passages = Vec::<Passage>::new();
        let mut latest = 0..0;
        let mut start = 0;
        while start < window_count {
            monitor.holding(size_of_val(&passages[..]))?.check_cancelled()?;
            // Each test begins by hashing a whole window, so long windows are tested more at a time.
            let tested = start..window_count.min(start + TESTED.max(window));
            let runs = filter.runs(&symbols[start..tested.end + window - 1], run);
            while let Some(offset) = runs.first_from(start - tested.start) {
                start = tested.start + offset;
                let Some(found) = self.search(start) else { return Ok(None) };
                if found.len() < window {
                    start += 1;
                    continue;
                }
                // Only a match that starts where the jump landed can hide others before it.
                if start + window == latest.end + 1 && !latest.is_empty() {
                    self.waiting.push(Jump { from: latest, to: found.clone() });
                }
                if self.waiting.len() == WAITING && self.halve_jumps().is_none() {
                    return Ok(None);
                }
                match passages.last_mut() {
                    Some(last) if last.range.end >= found.start => last.range.end = found.end,
                    _ => passages.push(Passage { query, range: found.clone(), longest: 0 }),
                }
                start = found.end + 1 - window;
                latest = found;
            }
            start = start.max(tested.end);
        }
        Ok(self.halve_jumps().map(|()| {
            passages.iter_mut().for_each(|passage| passage.longest = self.longest);
            passages
        }))
    }

    /// The longest match from an offset on, unless the allowance runs out. One that is shorter than a
    /// window may come out shorter still.
    fn search(&mut self, start: usize) -> Option<Range<usize>> {
        let Tables { window, ref recent, .. } = *self.tables;
        let len = recent.match_len(self.ranked, &self.symbols[start..], window);
        self.allowance = self.allowance.checked_sub(1 + len / SYMBOLS_A_SEARCH)?;
        self.longest = self.longest.max(len);
        Some(start..start + len)
    }

    /// Finds the longest match that the waiting jumps have skipped, unless the allowance runs out.
    fn halve_jumps(&mut self) -> Option<()> {
        while let Some(Jump { from, to }) = self.waiting.pop() {
            // A longer match must start early enough, and reach further than `from` does.
            let starts = from.start + 1..to.start.min(to.end.saturating_sub(self.longest));
            if !starts.is_empty() && from.end < to.end {
                let middle = self.search(starts.start.midpoint(starts.end))?;
                self.waiting.push(Jump { from: middle.clone(), to });
                self.waiting.push(Jump { from, to: middle });
            }
        }
        Some(())
    }
}
