//! Lays out every state's end positions as a range of one array, given the tree of suffix links.
//!
//! A state ends wherever its descendants in the link tree end, and each leaf is one end position.
//! So listing the leaves in an order that keeps each subtree together makes every set a range. A
//! walk of the tree would do that, but each of its steps waits for a cache miss. A link always
//! leads to a shorter state, so sorting by length puts parents before children, and plain passes do
//! instead.
//!
//! # Example
//!
//! The link tree of `banana`, whose leaves are the slots 0 to 6:
//!
//! ```text
//! node      link  own leaves  count  range  leaves in it
//! 0 root          0, 1        7      0..7   1 0 5 3 2 6 4
//! 2 "a"     0     2           3      4..7           2 6 4
//! 3 "an"    0     3, 5        2      2..4       5 3
//! 1 "ana"   2     4, 6        2      5..7             6 4
//! ```
//!
//! 1. Count each node's own leaves.
//! 2. From the longest node to the shortest, add its count to its link's.
//! 3. From the shortest to the longest, give each node the end of what is free in its link's range:
//!    `a` takes `4..7` of the root's, then `an` takes `2..4`, and `ana` takes `5..7` of `a`'s.
//! 4. Give each leaf the last free place in its parent's range.
//!
//! # Invariant
//!
//! In passes 3 and 4, once a node has its range, its entry in `starts` is the end of the part that
//! is still free. When all has been handed out, that is the range's start.

use std::ops::Range;

use bitvec::bitvec;
use endpos_core::internal::error::ensure;
use endpos_core::internal::progress::Monitor;
use endpos_core::{Error, Symbol};
use endpos_storage::{Table, narrow, prefetch};

use crate::graph::{CloneId, Graph};

/// How many steps before its use an entry is prefetched.
const AHEAD: usize = 24;

/// The inner nodes of a link tree whose root is node 0.
pub struct LinkTree {
    /// Each node but the root with its link, by ascending length, so parents come first.
    pub edges: Table<[u32; 2]>,
}

/// The leaves below node `v` are `leaves[starts[v]..][..counts[v]]`.
pub struct LeafSets {
    /// Every leaf's number.
    pub leaves: Table<u32>,
    /// Where each node's range starts.
    pub starts: Table<u32>,
    /// How long it is.
    pub counts: Table<u32>,
}

impl LinkTree {
    /// The tree of `nodes` nodes with these lengths and links.
    pub fn new(nodes: usize, len: impl Fn(usize) -> usize, link: impl Fn(usize) -> usize) -> Self {
        let edges = (1..nodes).map(|node| [narrow(node), narrow(link(node))]);
        Self {
            edges: Table::sorted_by_length((1..nodes).map(&len), edges, |[node, _]| {
                len(node as usize)
            }),
        }
    }

    /// The tree of a graph's clones.
    pub fn of<S: Symbol>(graph: &Graph<S>) -> Self {
        let link = |index| graph.link(CloneId::new(index)).index();
        Self::new(graph.clone_count(), |index| graph.len(CloneId::new(index)), link)
    }

    /// The most bytes that a tree and its leaf sets take on the way.
    pub fn working_bytes(nodes: usize, leaves: usize) -> usize {
        8 * nodes + (8 * nodes).max(4 * leaves)
    }

    /// Lays out the sets, given each leaf's parent, in four linear passes. None walks the tree,
    /// where each step would wait for the one before, so their cache misses overlap.
    ///
    /// # Errors
    ///
    /// If the work is cancelled.
    pub fn leaf_sets(self, parents: &[u32], monitor: Monitor<'_>) -> Result<LeafSets, Error> {
        let Self { edges } = self;
        let parent = |leaf| parents.get(leaf).map_or(0, |&parent: &u32| parent as usize);
        let edge = |i: usize| edges.get(i).map_or([0; 2], |edge| edge.map(|node| node as usize));

        let mut counts = Table::<u32>::zeroed(edges.len() + 1);
        monitor.each("counting", parents.len(), |leaf| {
            prefetch(&counts, parent(leaf + AHEAD));
            counts[parent(leaf)] += 1;
        })?;
        monitor.each("summing", edges.len(), |i| {
            // Backwards, so that a count is complete before it is passed on.
            let i = edges.len() - 1 - i;
            edge(i.wrapping_sub(AHEAD)).into_iter().for_each(|node| prefetch(&counts, node));
            let [child, parent] = edge(i);
            counts[parent] += counts[child];
        })?;

        // Each node hands out its range from the back, first to the nodes below it and then to its
        // leaves. Its entry goes from its count to the end of its range, and down to the start.
        let mut starts = counts.clone();
        monitor.each("placing states", edges.len(), |i| {
            edge(i + AHEAD).into_iter().for_each(|node| prefetch(&starts, node));
            let [child, parent] = edge(i);
            let count = starts[child];
            let free_end = starts[parent];
            starts[child] = free_end;
            starts[parent] = free_end - count;
        })?;
        drop(edges);
        let mut leaves = Table::zeroed(parents.len());
        monitor.each("placing positions", parents.len(), |leaf| {
            // The place to write is itself read from `starts`, so that is fetched a stage earlier.
            prefetch(&starts, parent(leaf + 2 * AHEAD));
            prefetch(&leaves, (starts[parent(leaf + AHEAD)] as usize).wrapping_sub(1));
            let start = &mut starts[parent(leaf)];
            *start -= 1;
            leaves[*start as usize] = narrow(leaf);
        })?;
        Ok(LeafSets { leaves, starts, counts })
    }

    /// Checks that each node's range of a list of leaves holds exactly the leaves below it. The
    /// links and the ranges' lengths must be known to be right, and node 0 is the root.
    ///
    /// It is enough that each leaf is listed once and in its parent's range, and that each range
    /// lies in its link's: then a range holds all its leaves, and has no room for others. A node
    /// without leaves may have the range `0..0`.
    ///
    /// # Errors
    ///
    /// If the ranges are wrong, or the work is cancelled.
    pub fn check_leaf_sets(
        (nodes, link): (usize, impl Fn(usize) -> usize),
        (leaves, parent): (usize, impl Fn(usize) -> usize),
        range: impl Fn(usize) -> Range<usize>,
        leaf_at: impl Fn(usize) -> Option<usize>,
        monitor: Monitor<'_>,
    ) -> Result<(), Error> {
        const WRONG: &str = "a list of positions is wrong";
        ensure(range(0) == (0..leaves), WRONG)?;
        monitor.in_pieces("checking ranges", nodes, |mut piece| {
            let lies_in = |a: Range<usize>, b: Range<usize>| b.start <= a.start && a.end <= b.end;
            let is_right = |node| range(node) == (0..0) || lies_in(range(node), range(link(node)));
            ensure(piece.all(is_right), WRONG)
        })?;
        let mut seen = bitvec![0; leaves];
        monitor.in_pieces("checking positions", leaves, |mut piece| {
            let is_right = |place| {
                let leaf =
                    leaf_at(place).filter(|&leaf| leaf < leaves && !seen.replace(leaf, true));
                leaf.is_some_and(|leaf| range(parent(leaf)).contains(&place))
            };
            ensure(piece.all(is_right), WRONG)
        })
    }
}

/// The end positions of each of a graph's clones: the leaves are the slots.
pub(crate) fn end_positions<S: Symbol>(
    graph: &Graph<S>,
    monitor: Monitor<'_>,
) -> Result<LeafSets, Error> {
    let working = LinkTree::working_bytes(graph.clone_count(), graph.slot_count());
    let monitor = monitor.holding(graph.bytes() + working)?;
    LinkTree::of(graph).leaf_sets(bytemuck::cast_slice(graph.leaf_links()), monitor)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_worked_example_is_right() {
        let tree = LinkTree::new(4, |node| [0, 3, 1, 2][node], |node| [0, 2, 0, 0][node]);
        let options = crate::Options::new();
        let sets = tree.leaf_sets(&[0, 0, 2, 3, 1, 3, 1], Monitor::new(&options)).unwrap();
        assert_eq!(sets.leaves[..], [1, 0, 5, 3, 2, 6, 4]);
        assert_eq!(sets.starts[..], [0, 5, 4, 2]);
        assert_eq!(sets.counts[..], [7, 2, 3, 2]);
    }
}
