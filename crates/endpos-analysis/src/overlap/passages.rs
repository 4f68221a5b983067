//! Finds the passages of queries: by [jumps](super::jumps) in an array, and else by a cursor's steps.

use std::ops::Range;

use endpos_array::internal::Ranked;
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::{Primitives, ShardList, Wanted};

use super::Passage;
use super::jumps::{Tables, by_jumps};
use crate::probes::{matching_regions, regions};
use crate::{Error, Matcher, SubstringIndex, SuffixArray};

/// The tables have paid for themselves once the queries have a symbol for so many of the text's.
const TABLES_PAY: usize = 8;

/// Finds the passages of one round of queries after another. All must be against the same index.
pub struct PassageFinder {
    window: usize,
    /// The symbols of the queries so far.
    asked: usize,
    tables: Option<Tables>,
}

crate::opaque_debug!(PassageFinder);

impl PassageFinder {
    /// A finder for windows of `min_len` symbols; 0 is as 1. O(1).
    pub fn new(min_len: usize) -> Self {
        Self { window: min_len.max(1), asked: 0, tables: None }
    }

    /// The bytes that it holds between rounds. Each round counts them against its budget.
    pub fn bytes(&self) -> usize {
        self.tables.as_ref().map_or(0, Tables::bytes)
    }

    /// The passages of all queries, in order.
    pub(crate) fn find<M: Matcher>(
        &mut self,
        index: &M,
        queries: &[&[M::Symbol]],
        monitor: Monitor<'_>,
    ) -> Result<Vec<Passage>, Error> {
        let window = self.window;
        let array = match ShardList::of(index).indexes() {
            [only] => only.__primitives().as_any().and_then(|own| own.downcast_ref()),
            _ => None,
        };
        let Some(ranked) = array.map(|array: &SuffixArray<M::Symbol>| Ranked::of(array)) else {
            return by_steps(index, queries, window, monitor);
        };

        let slots = ranked.tape.slots().len();
        self.asked =
            queries.iter().map(|query| query.len()).fold(self.asked, usize::saturating_add);
        // They leave most of the budget to the answers.
        if Tables::bytes_for(slots) > monitor.room() / 2 {
            self.tables = None;
        } else if self.tables.is_none() && self.asked >= slots / TABLES_PAY {
            self.tables = Some(Tables::new(ranked.tape, window, monitor)?);
        }
        let Some(tables) = &self.tables else { return by_steps(index, queries, window, monitor) };

        let monitor = monitor.holding(tables.bytes())?;
        let (mut passages, given_up) = by_jumps(ranked, tables, queries, monitor)?;
        if !given_up.is_empty() {
            let monitor = monitor.holding(size_of_val(&passages[..]))?;
            let others = Vec::from_iter(given_up.iter().map(|&query| queries[query]));
            let found = by_steps(index, &others, window, monitor)?.into_iter();
            passages.extend(found.map(|own| Passage { query: given_up[own.query], ..own }));
            passages.sort_by_key(|passage| passage.query);
        }
        Ok(passages)
    }
}

/// The passages of all queries in order, from the match length at each symbol that probes leave.
fn by_steps<M: Matcher>(
    index: &M,
    queries: &[&[M::Symbol]],
    window: usize,
    monitor: Monitor<'_>,
) -> Result<Vec<Passage>, Error> {
    // Text repeats, so probes must be long to be absent. These follow each other without overlap.
    let regions = regions(index, queries, window, window.div_ceil(2), monitor)?;
    let mut rounds = matching_regions(index, queries, &regions, Wanted::Lengths);

    let mut passages = Vec::<Passage>::new();
    let mut region = 0;
    let mut read = 0;
    while rounds.advance_with(Some(monitor))? {
        for len in rounds.lens() {
            let Some(len) = len else {
                region += 1;
                read = 0;
                continue;
            };
            read += 1;
            if len < window {
                continue;
            }
            let (query, Range { start, .. }) = regions[region];
            let end = start + read;
            match passages.last_mut() {
                Some(last) if last.query == query && last.range.end + len >= end => {
                    last.range.end = end;
                    last.longest = last.longest.max(len);
                }
                _ => passages.push(Passage { query, range: end - len..end, longest: len }),
            }
        }
        monitor.holding(size_of_val(&regions[..]) + size_of_val(&passages[..]))?;
    }
    Ok(passages)
}
