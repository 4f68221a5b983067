//! Every node's suffix link, in one sweep over the leaves.
//!
//! Take two suffixes that are neighbours among those that a symbol `c` precedes. With `c` in front
//! they are neighbours among all suffixes, at ranks that counting finds. The node at which the
//! longer pair parts links to the node at which the shorter pair parts, and every node is where
//! some pair of neighbours parts.

use endpos_array::internal::Alphabet;
use endpos_core::Symbol;
use endpos_storage::{Table, narrow, prefetch};

use crate::SuffixTree;
use crate::compact::CompactGraph;

/// The link of each stored node. The root's is itself.
pub(crate) fn suffix_links<S: Symbol>(tree: &SuffixTree<S>) -> Table<u32> {
    let (tape, root, len) = (tree.tape(), tree.root_node(), tree.suffixes.len());
    let alphabet = Alphabet::of(tape.slots());

    // For each symbol: the least rank so far that it precedes, and that suffix's rank with it.
    let mut seen: Vec<_> = alphabet.buckets(tape)[1..].iter().map(|&end| (None, end)).collect();

    // For each rank: the node at which it parts from the rank before, and that node's link.
    let (mut partings, mut their_links) = (Table::<u32>::zeroed(len), Table::new());
    their_links.resize(len, narrow(root));
    // The ancestors of the current leaf with their ranks. Backwards, post-order is a pre-order.
    let (mut ancestors, mut unseen) = (vec![(root, 0..len)], root);
    for rank in (0..len).rev() {
        prefetch(tape.slots(), (tree.suffixes[rank.saturating_sub(24)] as usize).wrapping_sub(1));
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
        while ancestors.pop_if(|(_, ranks)| ranks.start == rank).is_some() {}
        partings[rank] = narrow(ancestors.last().map_or(root, |&(node, _)| node));
    }

    let mut links = Table::zeroed(root + 1);
    partings.iter().zip(their_links.iter()).for_each(|(&node, &link)| links[node as usize] = link);
    links
}
