//! The matching statistics of a long query, by independent searches.
//!
//! A cursor goes from symbol to symbol, and in an array each of its steps is a small binary search,
//! with a suffix link through the inverse array for each symbol that it drops. With the whole query
//! at hand there is a shorter way. One search for the query's suffix from some start gives that
//! start's *reach*: where the longest piece ends that begins there and occurs in the text.
//!
//! A piece of a match is a match, so a later start never reaches less far. If two starts reach
//! equally far, so do all between them, and those need no search. So the starts are bisected, until
//! every place is found at which the reach grows. For the text `banana`:
//!
//! ```text
//! start        0  1  2  3  4  5  6
//! query        a  n  a  n  a  b  a
//! reach        5  5  5  5  5  7  7
//! searched in  3  2  -  1  3  2  -      rounds of bisection
//! ```
//!
//! The longest match that ends with a symbol begins at the first start that reaches past it.
//!
//! A query that is copied from the text takes a few searches for each place where it departs from
//! it. At worst there is one for each symbol. All searches of a round of bisection run in lockstep.

use std::ops::Range;

use endpos_core::Symbol;
use endpos_core::internal::query::MAX_LANE_LEN;

use crate::SuffixArray;
use crate::batch::{Closest, GROUP, padding};

/// Starts that have not been searched for.
struct Gap {
    starts: Range<usize>,
    /// A reach up to here tells nothing new: an earlier start has it, or it is before the lane.
    known: usize,
    /// None of them reaches further than this.
    limit: usize,
}

impl Gap {
    fn is_open(&self) -> bool {
        !self.starts.is_empty() && self.known < self.limit
    }

    /// The pattern of the middle start.
    fn pattern(&self) -> Range<usize> {
        self.starts.start.midpoint(self.starts.end)..self.limit
    }
}

/// A gap for each piece of a query that lies in one lane.
///
/// Lanes bound the length of a pattern, and so the time of a search. Each also searches the lane
/// before it for starts, so only a match that is longer than a lane can be cut off and need mending.
fn first_gaps<S>(query: &[Option<S>]) -> Vec<Gap> {
    let mut gaps = Vec::new();
    let mut first = 0;
    for piece in query.split(Option::is_none) {
        let end = first + piece.len();
        let mut known = first;
        while known < end {
            let limit = end.min((known + 1).next_multiple_of(MAX_LANE_LEN));
            let starts = first.max(known.saturating_sub(MAX_LANE_LEN))..limit;
            gaps.push(Gap { starts, known, limit });
            known = limit;
        }
        first = end + 1;
    }
    gaps
}

impl<S: Symbol> SuffixArray<S> {
    /// For each symbol, the length of the longest match that ends with it and one suffix that starts
    /// with that match, as [`Primitives::follow_lanes`] asks.
    ///
    /// [`Primitives::follow_lanes`]: endpos_core::internal::query::Primitives::follow_lanes
    pub(crate) fn matches(&self, query: &[Option<S>]) -> Vec<Closest> {
        let mut symbols = Vec::with_capacity(query.len() + padding::<S>());
        symbols.extend(query.iter().map(|symbol| symbol.unwrap_or_default()));
        symbols.resize(query.len() + padding::<S>(), S::default());

        let mut matches = vec![Closest::default(); query.len()];
        let mut gaps = first_gaps(query);
        while !gaps.is_empty() {
            let mut halves = Vec::with_capacity(2 * gaps.len());
            for gaps in gaps.chunks(GROUP) {
                let patterns = Vec::from_iter(gaps.iter().map(Gap::pattern));
                for (gap, found) in gaps.iter().zip(self.closest_to_each(&symbols, &patterns)) {
                    let Gap { ref starts, known, limit } = *gap;
                    let start = gap.pattern().start;
                    let reach = start + found.shared;
                    // A later search that reaches just as far has an earlier start, and so a longer
                    // match.
                    if reach > known.max(start) {
                        matches[reach - 1] = found;
                    }
                    let before = Gap { starts: starts.start..start, known, limit: reach };
                    let after =
                        Gap { starts: start + 1..starts.end, known: known.max(reach), limit };
                    halves.extend([before, after].into_iter().filter(Gap::is_open));
                }
            }
            gaps = halves;
        }

        // So far each match stands only at its last symbol. Its prefixes serve the symbols before.
        let mut next = Closest::default();
        for own in matches.iter_mut().rev() {
            if next.shared > own.shared + 1 {
                *own = Closest { shared: next.shared - 1, ..next };
            }
            next = *own;
        }
        matches
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_worked_example_is_right() {
        let matches = SuffixArray::new("banana").unwrap().matches(&b"ananaba".map(Some));
        assert!(matches.iter().map(|found| found.shared).eq([1, 2, 3, 4, 5, 1, 2]));
    }
}
