//! Every clone's set of end positions.
//!
//! A state ends wherever its descendants in the link tree end, and the leaves are the slots. So
//! listing the leaves in an order that keeps each subtree together makes every set a range.

use endpos_core::internal::{Monitor, Table, narrow, prefetch};
use endpos_core::{Error, Symbol};

use crate::graph::{CloneId, Graph};

/// How many steps before its use an entry is prefetched.
const AHEAD: usize = 24;

/// The set of clone `c` is `ends[starts[c]..][..counts[c]]`.
pub(crate) struct EndPositionSets {
    pub(crate) ends: Table<u32>,
    pub(crate) starts: Table<u32>,
    pub(crate) counts: Table<u32>,
}

impl EndPositionSets {
    /// Lays out the sets in four linear passes. None walks the tree, where each step would wait for
    /// the one before, so the processor overlaps their cache misses.
    pub(crate) fn of<S: Symbol>(graph: &Graph<S>, monitor: Monitor<'_>) -> Result<Self, Error> {
        let (leaves, clones) = (graph.leaf_links(), graph.clone_count());
        // Counts and starts, and beside them first the sorted edges and then the end positions.
        let tables = 8 * clones + (8 * clones).max(4 * leaves.len());
        let monitor = monitor.holding(graph.bytes() + tables)?;

        let leaf_link = |slot| leaves.get(slot).map_or(0, |link: &CloneId| link.index());
        let edges = link_edges_by_len(graph, monitor)?;
        let mut counts = Table::<u32>::zeroed(clones);
        monitor.each("counting", leaves.len(), |slot| {
            prefetch(&counts, leaf_link(slot + AHEAD));
            counts[leaves[slot].index()] += 1;
        })?;
        monitor.each("summing", edges.len(), |i| {
            let i = edges.len() - 1 - i;
            prefetch_ends(&counts, &edges, i.saturating_sub(AHEAD));
            let [child, parent] = edges[i];
            counts[parent.index()] += counts[child.index()];
        })?;

        // Each clone hands out its range from the back, first to the clones below it and then to
        // its leaves. Its entry goes from its count to the end of its range, and down to the start.
        let mut starts = counts.clone();
        monitor.each("placing states", edges.len(), |i| {
            prefetch_ends(&starts, &edges, i + AHEAD);
            let [child, parent] = edges[i];
            let (count, end) = (starts[child.index()], starts[parent.index()]);
            starts[child.index()] = end;
            starts[parent.index()] = end - count;
        })?;
        drop(edges);
        let mut ends = Table::zeroed(leaves.len());
        monitor.each("placing positions", leaves.len(), |slot| {
            prefetch(&starts, leaf_link(slot + 2 * AHEAD));
            prefetch(&ends, (starts[leaf_link(slot + AHEAD)] as usize).wrapping_sub(1));
            let start = &mut starts[leaves[slot].index()];
            *start -= 1;
            ends[*start as usize] = narrow(slot);
        })?;
        Ok(Self { ends, starts, counts })
    }
}

fn prefetch_ends(table: &[u32], edges: &[[CloneId; 2]], edge: usize) {
    for clone in edges.get(edge).into_iter().flatten() {
        prefetch(table, clone.index());
    }
}

/// Each clone but the root with its link, parents before children: a link is shorter than its
/// source, so a counting sort by length does it.
fn link_edges_by_len<S: Symbol>(
    graph: &Graph<S>,
    monitor: Monitor<'_>,
) -> Result<Table<[CloneId; 2]>, Error> {
    let below_root = graph.clone_count() - 1;
    let mut next = Table::<u32>::new();
    monitor.each("measuring states", below_root, |i| {
        let len = graph.len(CloneId::new(i + 1));
        if len >= next.len() {
            next.resize(len + 1, 0);
        }
        next[len] += 1;
    })?;
    let mut total = 0;
    for entry in next.iter_mut() {
        total += std::mem::replace(entry, total);
    }
    let mut edges = Table::zeroed(below_root);
    monitor.each("sorting states", below_root, |i| {
        let clone = CloneId::new(i + 1);
        let place = &mut next[graph.len(clone)];
        edges[*place as usize] = [clone, graph.link(clone)];
        *place += 1;
    })?;
    Ok(edges)
}
