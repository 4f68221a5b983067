//! Where one pattern occurs, in any index or in shards.

use std::collections::HashMap;

use endpos_core::internal::query::ShardList;
use endpos_storage::partition_point;

use crate::{Matcher, Pattern, Position, Substring};

/// A pattern with the context that all its occurrences share: the answer of [`extensions`]. Each
/// has the pattern's count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Extensions {
    /// The pattern, lengthened by all that always comes before it.
    pub left: Substring,
    /// The pattern, lengthened by all that always comes after it.
    pub right: Substring,
    /// The pattern, lengthened on both sides: a maximal repeat, or a whole document.
    pub two_sided: Substring,
}

/// The context that all occurrences of a pattern share, or `None` if it does not occur. For an
/// answer of e symbols it counts O(log e) patterns of up to 2e.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{SubstringIndex, SuffixArray, extensions};
///
/// let array = SuffixArray::new("banana")?;
/// let extended = extensions(&array, "n").unwrap();
/// assert_eq!(extended.left.symbols(array.text()), b"an");
/// assert_eq!(extended.two_sided.symbols(array.text()), b"ana");
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn extensions<I: Matcher>(index: &I, pattern: impl Pattern<I::Symbol>) -> Option<Extensions> {
    let pattern = &*pattern.symbols();
    let shards = ShardList::of(index);
    // What all occurrences share, the first has. So grow that one while the count stays the same.
    let Position { document, offset: start } = shards.find(pattern)?;
    let end = start + pattern.len();
    let count = shards.count(pattern);
    let keeps_count = |offsets| {
        shards.piece(document, offsets).is_some_and(|piece| shards.count(&piece) == count)
    };
    let before = greatest(start, |more| keeps_count(start - more..end));
    let after =
        greatest(shards.document_len(document)? - end, |more| keeps_count(start..end + more));
    let extend = |before: usize, after: usize| Substring {
        first: Position { document, offset: start - before },
        len: before + pattern.len() + after,
        count,
    };
    Some(Extensions {
        left: extend(before, 0),
        right: extend(0, after),
        two_sided: extend(before, after),
    })
}

/// The greatest number up to `limit` that `holds`, which is so for 0 and up to some point.
fn greatest(limit: usize, holds: impl Fn(usize) -> bool) -> usize {
    let mut beyond = 1;
    while beyond <= limit && holds(beyond) {
        beyond *= 2;
    }
    partition_point(beyond / 2 + 1..beyond.min(limit + 1), holds) - 1
}

/// For each document that contains the pattern, in order, its first occurrence and its count
/// *there*. Once the pattern is located, O(1) for each occurrence, and O(d log d) for the d
/// documents found.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{SuffixArray, Text, documents_containing};
///
/// let array = SuffixArray::new(Text::from_documents(["banana", "pear", "mango"]))?;
/// let found = documents_containing(&array, "an");
/// assert!(found.iter().map(|there| (there.first.document, there.count)).eq([(0, 2), (2, 1)]));
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
pub fn documents_containing<I: Matcher>(
    index: &I,
    pattern: impl Pattern<I::Symbol>,
) -> Vec<Substring> {
    let pattern = &*pattern.symbols();
    let mut by_document = HashMap::new();
    ShardList::of(index).for_each_occurrence(pattern, |position| {
        let none_yet = Substring { first: position, len: pattern.len(), count: 0 };
        let there = by_document.entry(position.document).or_insert(none_yet);
        there.first = there.first.min(position);
        there.count += 1;
    });
    let mut found: Vec<_> = by_document.into_values().collect();
    found.sort_unstable_by_key(|there| there.first);
    found
}
