//! Drafts shaped as trees.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The `budget` heaviest nodes below `root`, heaviest first, each with its parent's index. Of equal
/// weights, the one that was found first wins.
///
/// `children` gives a node's children with their weights, which are not negative and no greater
/// than the node's. It is told how many more nodes fit, and may leave out all but that many.
pub(crate) fn best_first<T>(
    root: &T,
    budget: usize,
    mut children: impl FnMut(&T, usize) -> Vec<(f64, T)>,
) -> Vec<(Option<usize>, T)> {
    let mut tree: Vec<(Option<usize>, T)> = Vec::new();
    let mut found = Vec::new();
    let mut frontier = BinaryHeap::new();
    while tree.len() < budget {
        let newest = tree.len().checked_sub(1);
        let node = newest.map_or(root, |index| &tree[index].1);
        for (weight, child) in children(node, budget - tree.len()) {
            // Floats that are not negative are in the order of their bits.
            frontier.push((weight.to_bits(), Reverse(found.len())));
            found.push(Some((newest, child)));
        }
        let Some((_, Reverse(index))) = frontier.pop() else { break };
        tree.extend(found[index].take());
    }
    tree
}
