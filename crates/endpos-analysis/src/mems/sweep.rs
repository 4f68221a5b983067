//! Finds every maximal exact match with the steps that any index has, and no further tables.
//!
//! A window slides along the query, and its occurrences are followed through the reference. One
//! that does not go on with the next symbol is where a match *ends*. One that does not come from the
//! window before is where a match *starts*. Counts tell whether there are any, so only those are
//! located. A start and an end belong together if they are on one *diagonal*: the place in the
//! reference, less the offset in the query. For `CCATTAC` in `GATTACATTAG`, with windows of 4:
//!
//! ```text
//! window   occurs at
//! CATT     5           a match starts at 5
//! ATTA     6 and 1     6 comes from 5, and a match starts at 1. The one at 6 ends, before a G.
//! TTAC     2           the query ends, and so does the match
//! ```

use std::ops::Range;

use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::Primitives;
use rustc_hash::FxHashMap;

use super::Mem;
use super::stream::Pace;
use crate::trim::trimmed;
use crate::{Error, Symbol};

/// Bytes for a match while it is open, and for the growth of the lists.
const BYTES_A_MATCH: usize = 3 * size_of::<Mem>();

/// The matches that start at the first of some offsets of a query, by start and then by position.
/// It leaves in `rest` the offsets that the pace has no room for.
pub(super) fn sweep<S: Symbol>(
    index: &impl Primitives<S>,
    (query, symbols): (usize, &[S]),
    rest: &mut Range<usize>,
    (window, pace): (usize, Pace),
    monitor: Monitor<'_>,
) -> Result<Vec<Mem>, Error> {
    let mut found = Vec::<Mem>::new();
    let mut starts = rest.clone();
    rest.start = rest.end;
    if index.documents().document_count() == 0 {
        return Ok(found);
    }
    // The matches that have not ended, by diagonal.
    let mut open = FxHashMap::default();
    // The shortest match up to `end` that is a window or more, so that it occurs where the window
    // does; or else the longest.
    let mut locus = index.empty_locus();
    for end in starts.start.saturating_sub(1)..=symbols.len() {
        let next = symbols.get(end).copied();
        let longer =
            next.filter(|_| locus.len >= window).and_then(|own| index.lengthen(locus, own));
        let going_on = longer.map_or(0, |longer| index.count_at(longer));
        if !open.is_empty() && going_on < index.count_at(locus) {
            index.ends_without(locus, next, &mut |slot| {
                if let Some(place) = open.remove(&slot.wrapping_sub(end)) {
                    let mem: &mut Mem = &mut found[place];
                    mem.len = end - mem.start;
                }
            });
        }
        let start = (end + 1).wrapping_sub(window);
        let is_past = end + 1 >= starts.end + window;
        let Some(next) = next.filter(|_| !(is_past && open.is_empty())) else { break };

        locus = trimmed(index, longer.unwrap_or_else(|| index.follow(locus, next)), window);
        if locus.len >= window && starts.contains(&start) && going_on < index.count_at(locus) {
            let count = found.len() + index.count_at(locus) - going_on;
            if count > pace.matches && !(pace.is_alone && found.is_empty()) {
                (starts.end, rest.start) = (start, start);
                continue;
            }
            monitor.holding(count.saturating_mul(BYTES_A_MATCH))?.check_cancelled()?;
            index.ends_apart(locus, longer, &mut |slot| {
                open.insert(slot.wrapping_sub(end + 1), found.len());
                let reference = index.documents().position(slot - window);
                found.push(Mem { query, start, len: window, reference });
            });
        }
    }
    found.sort_unstable_by_key(|mem| (mem.start, mem.reference));
    Ok(found)
}
