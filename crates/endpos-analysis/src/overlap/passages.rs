//! Finds the passages of queries.

use std::ops::Range;

use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::Wanted;

use super::Passage;
use crate::probes::{matching_regions, regions};
use crate::{Error, Matcher};

/// The passages of all queries, in order.
pub(crate) fn passages<M: Matcher>(
    index: &M,
    queries: &[impl AsRef<[M::Symbol]>],
    min_len: usize,
    monitor: Monitor<'_>,
) -> Result<Vec<Passage>, Error> {
    let window = min_len.max(1);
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
