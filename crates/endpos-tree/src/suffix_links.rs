//! Every node's suffix link, in one sweep over the leaves.
//!
//! The suffix link of the node `cw` is the node `w`. A build from sorted suffixes does not find the
//! links, and only cursors and the shape need them, so they are made on first use.
//!
//! Two suffixes *part* at their lowest common ancestor. Take two that are neighbours among those
//! that a symbol `c` precedes, and that part at `w`. With `c` in front, they part at `cw`, and they
//! are neighbours among *all* suffixes, at ranks that counting finds (the *LF mapping* of the
//! Burrows-Wheeler transform). Every node is where some pair of neighbours parts, so going through
//! all such pairs finds every link.
//!
//! # Example
//!
//! In `banana`:
//!
//! ```text
//! c  neighbours after c   part at   with c in front   part at   so
//! n  "a", "ana"           "a"       "na", "nana"      "na"      "na" links to "a"
//! a  "na", "nana"         "na"      "ana", "anana"    "ana"     "ana" links to "na"
//! a  "", "na"             root      "a", "ana"        "a"       "a" links to the root
//! ```
//!
//! # Invariant
//!
//! The sweep goes from the last rank to the first, and `ancestors` is the path from the root to the
//! current leaf. So where this leaf parts from any later one is the lowest node on that path whose
//! ranks reach that far. The sweep may meet the longer pair before the shorter or after it, so both
//! nodes are filed under the longer pair's rank, and joined at the end.

use endpos_array::internal::Alphabet;
use endpos_core::Symbol;
use endpos_storage::{Table, narrow, prefetch};

use crate::SuffixTree;
use crate::compact::CompactGraph;

/// The link of each stored node. The root's is itself.
pub(crate) fn suffix_links<S: Symbol>(tree: &SuffixTree<S>) -> Table<u32> {
    let tape = tree.tape();
    let root = tree.root_node();
    let len = tree.suffixes.len();
    let alphabet = Alphabet::of(tape.slots());

    // For each symbol: the last rank seen that it precedes, and the rank of that suffix with the
    // symbol in front. The second counts down from the end of the symbol's bucket.
    let mut seen: Vec<_> = alphabet.buckets(tape)[1..].iter().map(|&end| (None, end)).collect();

    // For each rank: the node at which it parts from the rank before, and that node's link.
    let mut partings = Table::<u32>::zeroed(len);
    let mut their_links = Table::new();
    their_links.resize(len, narrow(root));
    // The ancestors of the current leaf with their ranks. Backwards, post-order is a pre-order.
    let mut ancestors = vec![(root, 0..len)];
    let mut unseen = root;
    for rank in (0..len).rev() {
        prefetch(tape.slots(), (tree.suffixes[rank.saturating_sub(24)] as usize).wrapping_sub(1));
        // Enter the nodes whose last leaf this is.
        while unseen > 0 && tree.nodes[unseen - 1].ranks().end > rank {
            unseen -= 1;
            ancestors.push((unseen, tree.nodes[unseen].ranks()));
        }
        let before =
            (tree.suffixes[rank] as usize).checked_sub(1).and_then(|slot| tape.symbol(slot));
        if let Some(symbol) = before {
            let (neighbour, longer) = &mut seen[alphabet.code(symbol)];
            if let Some(neighbour) = neighbour.replace(rank) {
                // Each node passed here gains a Weiner link, and there are O(n) of those.
                let common = ancestors.iter().rfind(|(_, ranks)| ranks.end > neighbour);
                their_links[*longer] = narrow(common.map_or(root, |&(node, _)| node));
            }
            *longer -= 1;
        }
        // Leave the nodes whose first leaf this is. The lowest that is left has the rank before
        // too.
        while ancestors.pop_if(|(_, ranks)| ranks.start == rank).is_some() {}
        partings[rank] = narrow(ancestors.last().map_or(root, |&(node, _)| node));
    }

    let mut links = Table::zeroed(root + 1);
    partings.iter().zip(their_links.iter()).for_each(|(&node, &link)| links[node as usize] = link);
    links
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_worked_example_is_right() {
        // In post-order, the nodes are "ana", "a", "na" and the root.
        assert_eq!(suffix_links(&SuffixTree::new("banana").unwrap())[..], [2, 3, 1, 3]);
    }
}
