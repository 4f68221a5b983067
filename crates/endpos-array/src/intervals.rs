//! The suffix tree that an LCP array implies.
//!
//! The suffixes that start with a string are a range of the array. Where such a range has two or
//! more entries and they do not all go on alike, it is an *interval*: an inner node of the tree.

use std::ops::Range;

use endpos_core::Error;
use endpos_core::internal::{Monitor, narrow};

/// Something to build from the tree, bottom up.
pub trait Intervals {
    /// What a subtree leaves for its parent.
    type Child;

    /// Takes the suffix of this rank. Ranks come in order.
    fn leaf(&mut self, rank: usize) -> Self::Child;

    /// Takes an interval whose suffixes share `depth` symbols, after all its children. The root
    /// comes last, and is the only one of depth 0.
    fn interval(
        &mut self,
        depth: usize,
        ranks: Range<usize>,
        children: &[Self::Child],
    ) -> Self::Child;

    /// The bytes of what has been built.
    fn bytes(&self) -> usize;
}

/// An interval whose end has not been reached.
#[derive(Clone, Copy, Default)]
struct Open {
    depth: u32,
    first_rank: u32,
    first_child: u32,
}

/// Visits the leaves and intervals in post-order, in one scan.
///
/// # Errors
///
/// If the work is cancelled or over the budget.
#[inline]
pub fn fold_intervals<V: Intervals>(
    lcp: &[u32],
    visitor: &mut V,
    phase: &'static str,
    monitor: Monitor<'_>,
) -> Result<(), Error> {
    let (mut innermost, mut outer, mut children) = (Open::default(), Vec::new(), Vec::new());
    monitor.in_pieces(phase, lcp.len(), |ranks| {
        for rank in ranks {
            // The subtree that ends with this leaf, and its depth in common with the next leaf.
            let depth = lcp.get(rank + 1).copied().unwrap_or(0);
            let mut last =
                Open { depth, first_rank: narrow(rank), first_child: narrow(children.len()) };
            children.push(visitor.leaf(rank));
            while innermost.depth > depth {
                let (ranks, first) =
                    (innermost.first_rank as usize..rank + 1, innermost.first_child as usize);
                let closed = visitor.interval(innermost.depth as usize, ranks, &children[first..]);
                children.truncate(first);
                children.push(closed);
                last = Open { depth, ..innermost };
                innermost = outer.pop().unwrap_or_default();
            }
            if innermost.depth < depth {
                outer.push(std::mem::replace(&mut innermost, last));
            }
        }
        monitor
            .holding(visitor.bytes() + size_of_val(&outer[..]) + size_of_val(&children[..]))
            .map(drop)
    })?;
    visitor.interval(0, 0..lcp.len(), &children);
    Ok(())
}
