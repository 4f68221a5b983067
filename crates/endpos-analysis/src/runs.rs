//! Scans of a suffix array that several analyses share.

use std::ops::Range;

use endpos_array::internal::Ranked;
use endpos_core::internal::progress::Monitor;
use endpos_storage::prefetch;

use crate::{Error, Symbol};

/// How many ranks before its use the text of a suffix is prefetched.
const AHEAD: usize = 32;

/// The symbol before the suffix of a rank, which is that rank's symbol in the Burrows-Wheeler
/// transform (BWT). `None` if the suffix is a whole document.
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

/// Visits the range of ranks of each *window*, or string of `len` > 0 symbols, that occurs twice or
/// more.
///
/// The suffixes that start with one window are adjacent, and an LCP below `len` separates them from
/// the next window's. The LCP array of `banana` is 0 0 1 3 0 0 2, so for a length of 2 this visits
/// 2..4 (`an`) and 5..7 (`na`).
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
