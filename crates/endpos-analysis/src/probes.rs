//! Skips most of the queries where only long matches are wanted.
//!
//! A *probe* is a piece of a query that is shorter than a window, and so many are taken that every
//! window holds a whole one. A match of a window or more is then a run of probes that occur, with
//! less than their *stride* on either side. With windows of 7 and probes of 4, the stride is 4:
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

use crate::rounds::Rounds;
use crate::{Error, Matcher};

/// With a shorter stride, probes take more steps than they save.
const MIN_STRIDE: usize = 3;
/// The probes that are searched for between two reports.
const PROBES: usize = 1 << 15;

/// A query's number, and offsets in it.
pub(crate) type Region = (usize, Range<usize>);

/// Whether probes of this length are quicker than matching every symbol.
pub(crate) fn probes_pay(window: usize, probe: usize) -> bool {
    window.saturating_sub(probe - 1) >= MIN_STRIDE
}

/// Ranges of the queries, in order and apart, such that each match of a window or more lies in one.
pub(crate) fn regions<M: Matcher>(
    index: &M,
    queries: &[impl AsRef<[M::Symbol]>],
    window: usize,
    probe: usize,
    monitor: Monitor<'_>,
) -> Result<Vec<Region>, Error> {
    let lens = queries.iter().map(|query| query.as_ref().len());
    let long_enough = lens.enumerate().filter(|&(_, len)| len >= window);
    if !probes_pay(window, probe) {
        return Ok(long_enough.map(|(query, len)| (query, 0..len)).collect());
    }
    let stride = window + 1 - probe;
    // The first is the last that the first window holds.
    let starts = |len: usize| (stride - 1..len + 1 - probe).step_by(stride);
    let total = long_enough.clone().map(|(_, len)| starts(len).len()).sum();
    let mut probes = long_enough.flat_map(|(query, len)| starts(len).map(move |own| (query, own)));
    let mut regions = Vec::<Region>::new();
    for done in (0..total).step_by(PROBES) {
        monitor.holding(size_of_val(&regions[..]))?.report("probing", done, total)?;
        let some = Vec::from_iter(probes.by_ref().take(PROBES));
        let symbols = some.iter().map(|&(query, start)| &queries[query].as_ref()[start..][..probe]);
        let counts = ShardList::of(index).count_many(symbols);
        for (&(query, start), _) in some.iter().zip(counts).filter(|&(_, count)| count > 0) {
            let end = (start + probe + stride - 1).min(queries[query].as_ref().len());
            let start = start + 1 - stride;
            match regions.last_mut() {
                Some((last, range)) if *last == query && range.end >= start => range.end = end,
                _ => regions.push((query, start..end)),
            }
        }
    }
    monitor.report("probing", total, total)?;
    Ok(regions)
}

/// The rounds that match each region as a query of its own.
pub(crate) fn matching_regions<'a, M: Matcher>(
    index: &'a M,
    queries: &'a [impl AsRef<[M::Symbol]>],
    regions: &[Region],
    wanted: Wanted,
) -> Rounds<'a, M, std::vec::IntoIter<&'a [M::Symbol]>> {
    let symbols_of = |(query, range): &Region| &queries[*query].as_ref()[range.clone()];
    let symbols = Vec::from_iter(regions.iter().map(symbols_of));
    let mut rounds = Rounds::new(index, symbols.into_iter(), wanted);
    rounds.feed.total_symbols = Some(regions.iter().map(|(_, range)| range.len()).sum());
    rounds
}
