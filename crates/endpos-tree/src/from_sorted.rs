//! Builds the tree from sorted suffixes, in one scan: each LCP interval is an inner node.
//!
//! The scan (`intervals.rs` in `endpos-array`) hands over each interval just after its children. So
//! all that a node needs is known when it is made, and nodes and edges are only ever appended. They
//! come out in post-order, with each subtree in one piece of memory and the root last. Every
//! construction and conversion of a tree ends here, so a text has one layout.
//!
//! A node stores its depth and its range of ranks; the suffix array itself stays, as the list of
//! leaves. An edge stores only its target and the first symbol of its label, since the rest can be
//! read from the text. That symbol is at the parent's depth in *any* suffix below the child.
//!
//! There is no sentinel, so a child may be a suffix that has no symbol there: it ends exactly at
//! the node. It gets no edge, and the node is marked as having an *ending*.
//!
//! # Example
//!
//! For `banana`, with leaves named by the slots at which their suffixes start. Each node is shown
//! where the scan makes it, after its last leaf:
//!
//! ```text
//! rank  lcp  slot  suffix        node     depth  ranks  ending  edges
//! 0     0    6
//! 1     0    5     a
//! 2     1    3     ana
//! 3     3    1     anana         0 "ana"  3      2..4   leaf 3  n -> leaf 1
//!                                1 "a"    1      1..4   leaf 5  n -> node 0
//! 4     0    0     banana
//! 5     0    4     na
//! 6     2    2     nana          2 "na"   2      5..7   leaf 4  n -> leaf 2
//!                                3 root   0      0..7   leaf 6  a -> node 1, b -> leaf 0,
//!                                                               n -> node 2
//! ```
//!
//! Node 1 has depth 1, and two children. Leaf 5 has no symbol at slot 5 + 1, so it is an ending.
//! Node 0 hands its parent one of its suffixes, the one at slot 1, and slot 1 + 1 holds the `n`
//! that starts its edge.
//!
//! # Invariant
//!
//! A node's edges are appended together with it, in rank order, which is symbol order. So they run
//! from its `first_edge` to the next node's, and a search can bisect them. A dummy record follows
//! the root, for the end of its edges.
//!
//! # Threads
//!
//! Each thread scans one section, a run of the root's children, into tables of its own that count
//! from 0. Joining them in order, with their numbers shifted, and adding the root gives the very
//! tables of a single scan.

use std::ops::Range;

use bitvec::order::Lsb0;
use bitvec::view::BitView;
use endpos_array::internal::{Extrema, Intervals, Scanner, Sorted};
use endpos_automaton::internal::Shortcuts;
use endpos_core::internal::progress::Monitor;
use endpos_core::{Error, Symbol, Text};
use endpos_storage::{Lazy, Table, narrow};

use crate::compact::FlatGraph;
use crate::shape::Shape;
use crate::tree::{Node, SuffixTree, Target};

/// The tree of a text, given its sorted suffixes.
pub(crate) fn build<S: Symbol>(
    text: &Text<S>,
    scanner: Scanner<'_, S>,
    sorted: Sorted,
    monitor: Monitor<'_>,
) -> Result<SuffixTree<S>, Error> {
    let tape = scanner.tape;
    let slots = sorted.lcp.len();
    let distinct_substrings = sorted.distinct_substrings(tape);
    let sections = sorted.sections(tape.document_count(), monitor.section_count(slots));
    let monitor = monitor.holding(sorted.bytes())?;
    let fragments = monitor.share("building", slots, sections, |ranks, phase| {
        let mut scan = Scan { scanner, sorted: &sorted, fragment: Fragment::default() };
        let root_children = sorted.fold_section(ranks, &mut scan, phase)?;
        Ok((scan.fragment, root_children))
    })?;
    // Joining needs room, and the nodes' depths now say all that the LCP array did.
    let Sorted { suffixes, lcp } = sorted;
    drop(lcp);

    let mut fragments = fragments.into_iter();
    let (mut whole, mut root_children) = fragments.next().unwrap_or_default();
    for (fragment, children) in fragments {
        let nodes_before = whole.nodes.len();
        let shift = |child: Child| Child { target: child.target.shifted(nodes_before), ..child };
        root_children.extend(children.into_iter().map(shift));
        whole.append(fragment);
    }
    // The root spans all sections, so no thread has made it.
    whole.push_node(scanner, 0, 0..slots, &root_children);

    let Fragment { mut nodes, mut symbols, mut targets, with_endings } = whole;
    let mut has_endings = Table::<u32>::zeroed(nodes.len().div_ceil(32));
    let bits = has_endings.view_bits_mut::<Lsb0>();
    with_endings.iter().for_each(|&node| bits.set(node as usize, true));
    // One more record, only to say where the root's edges end.
    nodes.push(Node { first_edge: narrow(targets.len()), ..Node::default() });
    nodes.shrink_to_fit();
    symbols.shrink_to_fit();
    targets.shrink_to_fit();
    let tree = SuffixTree {
        shortcuts: Shortcuts::default(),
        extrema: Extrema::new(&suffixes),
        links: Lazy::new(),
        shape: Shape::default(),
        text: text.clone(),
        suffixes,
        nodes,
        symbols,
        targets,
        has_endings,
        distinct_substrings,
    };
    // Shortcuts, the hashed first steps of a search, are found by searching, so they come last.
    Ok(SuffixTree { shortcuts: tree.find_shortcuts(), ..tree })
}

/// A subtree whose parent the scan has not reached.
#[derive(Clone, Copy)]
struct Child {
    target: Target,
    /// The slot of a suffix below it, from which the parent reads the edge's first symbol.
    slot: u32,
}

/// The nodes of one section, or of several, numbered from 0.
#[derive(Default)]
struct Fragment<S: Symbol> {
    nodes: Table<Node>,
    /// Each edge's first symbol, and where it leads.
    symbols: Table<S>,
    targets: Table<Target>,
    /// The nodes at which a suffix ends. A list is easier to join than the bits that it becomes.
    with_endings: Table<u32>,
}

impl<S: Symbol> Fragment<S> {
    /// Adds the node of an interval, with an edge to each child that goes on past it.
    #[inline(always)]
    fn push_node(
        &mut self,
        text: Scanner<'_, S>,
        depth: usize,
        ranks: Range<usize>,
        children: &[Child],
    ) -> Target {
        let node = self.nodes.len();
        let first_edge = self.targets.len();
        self.nodes.push(Node {
            depth: narrow(depth),
            first_rank: narrow(ranks.start),
            count: narrow(ranks.len()),
            first_edge: narrow(first_edge),
        });
        for &Child { target, slot } in children {
            // `None` is the end of a document: this child is a suffix that ends at the node.
            if let Some(symbol) = text.symbol(slot as usize + depth) {
                self.symbols.push(symbol);
                self.targets.push(target);
            }
        }
        // Any child that got no edge is an ending.
        if self.targets.len() - first_edge < children.len() {
            self.with_endings.push(narrow(node));
        }
        Target::node(node)
    }

    /// Adds the next section's nodes. Its numbers of nodes and edges move up past this fragment's,
    /// and its leaves, which are slots, stay as they are.
    fn append(&mut self, next: Self) {
        let nodes = self.nodes.len();
        let edges = narrow(self.targets.len());
        self.symbols.append(next.symbols, |symbol| symbol);
        self.targets.append(next.targets, |target| target.shifted(nodes));
        self.nodes.append(next.nodes, |node| Node { first_edge: node.first_edge + edges, ..node });
        self.with_endings.append(next.with_endings, |node| node + narrow(nodes));
    }
}

/// Makes the nodes of one section.
struct Scan<'a, S: Symbol> {
    scanner: Scanner<'a, S>,
    sorted: &'a Sorted,
    fragment: Fragment<S>,
}

impl<S: Symbol> Intervals for Scan<'_, S> {
    type Child = Child;

    #[inline(always)]
    fn leaf(&mut self, rank: usize) -> Child {
        // Reading the edges' symbols is the scan's only random access.
        self.sorted.prefetch_partings(self.scanner.slots, rank);
        let slot = self.sorted.suffixes[rank];
        Child { target: Target::leaf(slot as usize), slot }
    }

    #[inline(always)]
    fn interval(&mut self, depth: usize, ranks: Range<usize>, children: &[Child]) -> Child {
        let node = self.fragment.push_node(self.scanner, depth, ranks, children);
        // Any suffix below would do. The last was read most recently, so its text is in the cache.
        Child { target: node, slot: children.last().map_or(0, |child| child.slot) }
    }

    fn bytes(&self) -> usize {
        let Fragment { nodes, symbols, targets, with_endings } = &self.fragment;
        nodes.bytes() + symbols.bytes() + targets.bytes() + with_endings.bytes()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_worked_example_is_right() {
        let tree = SuffixTree::new("banana").unwrap();
        let nodes = tree.nodes[..4].iter().map(|node| (node.depth, node.ranks(), node.first_edge));
        assert!(nodes.eq([(3, 2..4, 0), (1, 1..4, 1), (2, 5..7, 2), (0, 0..7, 3)]));
        assert_eq!(tree.symbols[..], *b"nnnabn");
        let node = Target::node;
        let leaf = Target::leaf;
        assert!(tree.targets[..] == [leaf(1), node(0), leaf(2), node(1), leaf(0), node(2)]);
        assert_eq!(tree.has_endings[..], [0b1111]);
    }
}
