//! From the tree: nodes with the same end positions become one.
//!
//! A node's suffix link leads to its string less the first symbol, which ends at least wherever it
//! does. So the two merge exactly when their counts are equal, and the nodes that merge form a
//! chain of links. The longest of a chain stands for it.

use bitvec::prelude::*;
use endpos_core::internal::{CompactGraph, Edge, FlatGraph, Monitor, Table, narrow, prefetch};
use endpos_core::{Error, Symbol};
use endpos_tree::SuffixTree;
use endpos_tree::internal::{depth, suffix_links};

use crate::draft::Draft;

/// How many steps before its use an entry is prefetched.
const AHEAD: usize = 24;

pub(crate) fn minimise<S: Symbol>(
    tree: &SuffixTree<S>,
    monitor: Monitor<'_>,
) -> Result<Draft<S>, Error> {
    let links = suffix_links(tree, monitor)?;
    let monitor = monitor.holding(4 * links.bytes())?;
    let (tape, root) = (tree.graph_tape(), tree.root_node());
    let at = |table: &[u32], index: usize| table.get(index).map_or(0, |&value| value as usize);

    let counts: Table<u32> = (0..=root).map(|node| narrow(tree.count_of(node))).collect();
    let (mut merges_with_link, mut is_merged) = (bitvec![0; root + 1], bitvec![0; root + 1]);
    monitor.each("comparing counts", root, |node| {
        prefetch(&counts, at(&links, node + AHEAD));
        let link = links[node] as usize;
        if counts[link] == counts[node] {
            merges_with_link.set(node, true);
            is_merged.set(link, true);
        }
    })?;

    // All chains are followed side by side, a step at a time, so that their cache misses overlap.
    let mut queue: Table<u32> = is_merged.iter_zeros().rev().map(narrow).collect();
    let (mut classes, class_count) = (counts, queue.len());
    queue.iter().enumerate().for_each(|(class, &node)| classes[node as usize] = narrow(class));
    let mut chain_links = Table::<u32>::zeroed(class_count);
    monitor.each("merging", root + 1, |step| {
        prefetch(&links, at(&queue, step + AHEAD));
        prefetch(&classes, at(&queue, step + AHEAD));
        let node = queue[step] as usize;
        if merges_with_link[node] {
            classes[links[node] as usize] = classes[node];
            queue.push(links[node]);
        } else {
            chain_links[classes[node] as usize] = links[node];
        }
    })?;

    let mut draft = Draft::default();
    draft.last_nodes = Table::zeroed(tape.document_count());
    monitor.in_pieces("copying nodes", class_count, |piece| {
        for class in piece {
            prefetch(&classes, at(&chain_links, class + AHEAD));
            let node = queue[class] as usize;
            draft.push_node(depth(tree, node), classes[chain_links[class] as usize] as usize);
            for index in tree.edges_of(node) {
                draft.push_edge(
                    tree.edge_symbols()[index],
                    match tree.edge_at(node, index) {
                        Edge::Inner { node, len } => {
                            Edge::Inner { node: classes[node] as usize, len }
                        }
                        leaf => leaf,
                    },
                );
            }
            if tree.has_endings(node) {
                for slot in tree.endings(node, depth(tree, node)) {
                    let last = &mut draft.last_nodes[tape.document_of(slot)];
                    if depth(tree, queue[*last as usize] as usize) < depth(tree, node) {
                        *last = narrow(class);
                    }
                }
            }
        }
        monitor.holding(draft.bytes()).map(drop)
    })?;
    Ok(draft)
}
