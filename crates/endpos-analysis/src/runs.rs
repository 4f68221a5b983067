//! What several questions read off a suffix array.

use std::ops::Range;

use endpos_array::internal::Ranked;
use endpos_core::internal::progress::Monitor;
use endpos_storage::prefetch;

use crate::{Error, Symbol};

/// How many ranks before its use the text of a suffix is prefetched.
const AHEAD: usize = 32;

/// The symbol before the suffix of a rank, unless that is a whole document.
#[inline]
pub(crate) fn symbol_before<S: Symbol>(ranked: &Ranked<'_, S>, rank: usize) -> Option<S> {
    ranked.tape.symbol(ranked.slot(rank).checked_sub(1)?)
}

/// [`symbol_before`] for a scan, which will ask for the following ranks too.
#[inline]
pub(crate) fn symbol_before_in_scan<S: Symbol>(ranked: &Ranked<'_, S>, rank: usize) -> Option<S> {
    let later = ranked.suffixes.get(rank + AHEAD).map_or(0, |slot| slot.saturating_sub(1));
    prefetch(ranked.tape.slots(), later as usize);
    symbol_before(ranked, rank)
}

/// Visits the ranks of each string of `len` > 0 symbols that occurs twice or more.
pub(crate) fn for_each_repeated_window(
    lcp: &[u32],
    len: usize,
    monitor: Monitor<'_>,
    mut visit: impl FnMut(Range<usize>),
) -> Result<(), Error> {
    let mut start = 0;
    monitor.each("finding repeated windows", lcp.len(), |rank| {
        if lcp.get(rank + 1).is_none_or(|&shared| (shared as usize) < len) {
            if rank > start {
                visit(start..rank + 1);
            }
            start = rank + 1;
        }
    })
}
