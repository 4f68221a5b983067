//! Finds the passages of queries, and skips most of what has none.
//!
//! Cut a query into *probes* of half a window. Every window holds a whole probe, so a match of a
//! window or more is a run of probes that occur, with less than a probe on either side. With windows
//! of 7 and probes of 4:
//!
//! ```text
//! probe occurs   no   no   yes  yes  no   no
//! query          .... .... .... .... .... ....
//! region               ___ ____ ____ ___
//! ```
//!
//! A probe is one search, which mostly fails early, and many searches take turns. Only the *regions*
//! around those that occur are then matched symbol by symbol.

use std::ops::Range;

use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::{ShardList, Wanted};

use super::Passage;
use crate::rounds::Rounds;
use crate::{Error, Matcher};

/// Shorter probes save fewer steps than they take.
const MIN_PROBE: usize = 3;
/// The probes that are searched for between two reports.
const PROBES: usize = 1 << 15;

/// A query's number, and offsets in it.
type Region = (usize, Range<usize>);

/// The passages of all queries, in order.
pub(crate) fn passages<M: Matcher>(
    index: &M,
    queries: &[impl AsRef<[M::Symbol]>],
    min_len: usize,
    monitor: Monitor<'_>,
) -> Result<Vec<Passage>, Error> {
    let window = min_len.max(1);
    let regions = regions(index, queries, window, monitor)?;
    let symbols_of = |(query, range): &Region| &queries[*query].as_ref()[range.clone()];
    let mut rounds = Rounds::new(index, regions.iter().map(symbols_of), Wanted::Lengths);
    rounds.feed.total_symbols = Some(regions.iter().map(|(_, range)| range.len()).sum());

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

/// Ranges of the queries, in order and apart, such that each match of a window or more lies in one.
fn regions<M: Matcher>(
    index: &M,
    queries: &[impl AsRef<[M::Symbol]>],
    window: usize,
    monitor: Monitor<'_>,
) -> Result<Vec<Region>, Error> {
    let lens = queries.iter().map(|query| query.as_ref().len());
    let long_enough = lens.enumerate().filter(|&(_, len)| len >= window);
    let probe = window.div_ceil(2);
    if probe < MIN_PROBE {
        return Ok(long_enough.map(|(query, len)| (query, 0..len)).collect());
    }
    let total = long_enough.clone().map(|(_, len)| len / probe).sum();
    let mut probes =
        long_enough.flat_map(|(query, len)| (0..len / probe).map(move |own| (query, own * probe)));
    let mut regions = Vec::<Region>::new();
    for done in (0..total).step_by(PROBES) {
        monitor.holding(size_of_val(&regions[..]))?.report("probing", done, total)?;
        let some = Vec::from_iter(probes.by_ref().take(PROBES));
        let symbols = some.iter().map(|&(query, start)| &queries[query].as_ref()[start..][..probe]);
        let counts = ShardList::of(index).count_many(symbols);
        for (&(query, start), _) in some.iter().zip(counts).filter(|&(_, count)| count > 0) {
            let end = (start + 2 * probe - 1).min(queries[query].as_ref().len());
            let start = start.saturating_sub(probe - 1);
            match regions.last_mut() {
                Some((last, range)) if *last == query && range.end >= start => range.end = end,
                _ => regions.push((query, start..end)),
            }
        }
    }
    monitor.report("probing", total, total)?;
    Ok(regions)
}
