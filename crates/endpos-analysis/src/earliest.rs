use endpos_core::internal::query::ShardList;

use crate::{Matcher, Pattern, Position};

/// The first `limit` occurrences of a pattern, in order; `usize::MAX` gives them all.
///
/// For a limit of 1 it costs what `find` does. Otherwise it looks at every occurrence, in O(1)
/// each, and sorts the ones that it keeps. It holds at most about twice the limit.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{SuffixArray, earliest_occurrences};
///
/// let earliest = earliest_occurrences(&SuffixArray::new("banana")?, "a", 2);
/// assert!(earliest.iter().map(|at| at.offset).eq([1, 3]));
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn earliest_occurrences<M: Matcher>(
    index: &M,
    pattern: impl Pattern<M::Symbol>,
    limit: usize,
) -> Vec<Position> {
    let shards = ShardList::of(index);
    let pattern = &*pattern.symbols();
    if limit <= 1 {
        return shards.find(pattern).into_iter().take(limit).collect();
    }
    // Occurrences come in no order. Cutting back to the earliest whenever there are twice too many
    // takes O(limit), and happens once in every `limit` occurrences.
    let mut positions = Vec::new();
    shards.for_each_occurrence(pattern, |position| {
        positions.push(position);
        if positions.len() / 2 > limit {
            positions.select_nth_unstable(limit);
            positions.truncate(limit);
        }
    });
    positions.sort_unstable();
    positions.truncate(limit);
    positions
}
