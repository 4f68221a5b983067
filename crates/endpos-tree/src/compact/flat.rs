use std::ops::Range;

use endpos_array::internal::Starts;
use endpos_automaton::internal::Shortcuts;
use endpos_core::Error;
use endpos_core::internal::query::Locus;
use endpos_storage::{assert_sound, narrow, prefetch};

use super::find_sorted::find_sorted;
use super::{CompactGraph, Edge};

/// A finished compact graph, in which each node's edges are a range of one array, in symbol order.
/// That is enough for every query.
pub trait FlatGraph: CompactGraph + Sized + Sync {
    /// The slots at which a string starts.
    type Slots<'a>: ExactSizeIterator<Item = usize> + Clone + Send + Sync
    where
        Self: 'a;

    /// Its shortcuts.
    fn shortcuts(&self) -> &Shortcuts;

    /// The first symbol of every edge.
    fn edge_symbols(&self) -> &[Self::Letter];

    /// The nodes' records. One more follows the last, for the end of its edges.
    fn records(&self) -> &[impl Sized];

    /// The index of a record's first edge.
    fn first_edge(&self, node: usize) -> usize;

    /// One of a node's edges.
    fn edge_at(&self, node: usize, index: usize) -> Edge;

    /// How often a node's strings occur.
    fn count_of(&self, node: usize) -> usize;

    /// The slot just past a node's first occurrence.
    fn first_end(&self, node: usize) -> usize;

    /// The slot just past a node's last occurrence.
    fn last_end(&self, node: usize) -> usize;

    /// Whether a document ends with a node's strings.
    fn has_endings(&self, node: usize) -> bool;

    /// Where the node's string of length `len` starts as the suffix of a document, in any order.
    fn endings(&self, node: usize, len: usize) -> Starts<'_>;

    /// Where the node's string of length `len` starts.
    fn starts_of(&self, node: usize, len: usize) -> Self::Slots<'_>;

    /// A single slot.
    fn one_start(&self, slot: usize) -> Self::Slots<'_>;

    /// Starts to load the stored edge at an index.
    fn prefetch_edge(&self, index: usize);

    /// Starts to load the node that the edge at an index leads to.
    fn prefetch_target(&self, index: usize);

    /// Starts to load what [`an_end`](CompactGraph::an_end) needs besides the node.
    fn prefetch_end(&self, _node: usize) {}

    /// Starts to load a node, and the next, which says where its edges end.
    #[inline]
    fn prefetch_node(&self, node: usize) {
        prefetch(self.records(), node);
        prefetch(self.records(), node + 1);
    }

    /// The indices of a node's edges.
    #[inline]
    fn edges_of(&self, node: usize) -> Range<usize> {
        let [start, end] = [node, node + 1].map(|node| self.first_edge(node));
        assert_sound(start <= end && end <= self.edge_symbols().len());
        start..end
    }

    /// A node on a pattern's path if the pattern occurs, and the symbols up to it.
    #[inline]
    fn head_start(&self, pattern: &[Self::Letter]) -> (usize, usize) {
        let (node, len) = self.shortcuts().find(pattern, narrow(self.root_node()));
        (node as usize, len)
    }

    /// How often a node's strings go on by one of its edges.
    #[inline]
    fn count_along(&self, node: usize, index: usize) -> usize {
        match self.edge_at(node, index) {
            Edge::Inner { node, .. } => self.count_of(node),
            Edge::Leaf { .. } => 1,
        }
    }

    /// The index of a node's edge on `symbol`.
    #[inline]
    fn find_edge(&self, node: usize, symbol: Self::Letter) -> Option<usize> {
        let edges = self.edges_of(node);
        self.prefetch_edge(edges.start);
        Some(edges.start + find_sorted(&self.edge_symbols()[edges.start..], edges.len(), symbol)?)
    }

    /// Checks that no shortcut can change an answer. The graph must be known to be right.
    ///
    /// # Errors
    ///
    /// If one can.
    fn check_shortcuts(&self) -> Result<(), Error> {
        let root = self.root_node();
        self.shortcuts().check(|key: &[Self::Letter], node, len| {
            let node = node as usize;
            if node == root {
                return len == 0;
            }
            if self.point_from(root, 0, key).is_some() {
                let reached = self.skip_down(root, 0, &key[..len]);
                return reached.is_some_and(|at| at.place.along == 0 && at.place.above == node);
            }
            // The key does not occur; a build makes such entries from samples that cross the end
            // of a document. Every search ends by comparing its whole pattern with the text, which
            // fails wherever it looks. It only must not look before the text's start.
            node < self.records().len() - 1 && len <= self.first_end(node)
        })
    }

    /// Chooses the graph's shortcuts.
    fn find_shortcuts(&self) -> Shortcuts {
        Shortcuts::new(self.graph_tape(), |string| {
            let Locus { place, len } = self.skip_down(self.root_node(), 0, string)?;
            Some((narrow(place.above), len - place.along))
        })
    }
}
