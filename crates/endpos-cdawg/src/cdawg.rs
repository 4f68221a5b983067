//! How the finished CDAWG is stored, and its part in the queries.

use std::fmt;
use std::iter::Map;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use endpos_array::internal::Starts;
use endpos_automaton::internal::{Shortcuts, SlotNumbers};
use endpos_core::internal::query::Suffix;
use endpos_core::internal::text::Tape;
use endpos_core::internal::values::memory_usage;
use endpos_core::{MemoryUsage, SortedSuffixes, SubstringIndex, Symbol, Text};
use endpos_storage::{Table, assert_sound, narrow, prefetch};
use endpos_tree::internal::{Compact, CompactGraph, Edge, FlatGraph, Walk};

/// The compact suffix automaton of a text.
///
/// It is the suffix automaton without the states that are neither initial nor accepting and have
/// exactly one transition; edges are labelled with strings instead. Equally, it is the suffix tree
/// with the nodes of equal end positions merged. For one document of n ≥ 2 symbols it has at most
/// n + 1 nodes and 2n − 2 edges, and far fewer if it is many copies of something. A run of one
/// symbol is the exception: it has a node for each length.
///
/// Queries are the methods of [`SubstringIndex`]. Locating a pattern of m symbols takes O(m log σ)
/// for an alphabet of σ. `find` and `rfind` then take O(1). No positions are stored: `occurrences`
/// follows the paths to the documents' ends, in amortised O(1) for each.
///
/// # Examples
///
/// ```
/// use endpos_cdawg::{Cdawg, SubstringIndex, Text};
///
/// let cdawg = Cdawg::new(Text::from_documents(["banana"; 1000]))?;
/// assert_eq!(cdawg.count("ana"), 2000);
/// assert_eq!(cdawg.node_count(), Cdawg::new("banana")?.node_count());
/// # Ok::<(), endpos_cdawg::Error>(())
/// ```
#[derive(Clone)]
pub struct Cdawg<S: Symbol = u8> {
    pub(crate) text: Text<S>,
    /// The root and the maximal repeats. One more entry follows, for the end of the last's edges.
    pub(crate) nodes: Table<Node>,
    pub(crate) symbols: Table<S>,
    pub(crate) edges: Table<StoredEdge>,
    /// Each document's last slot, in an order that makes those that end with a node a range.
    pub(crate) document_ends: Table<u32>,
    /// The node of each document's longest suffix that occurs twice or more.
    pub(crate) last_nodes: Table<u32>,
    /// The ids of the documents that occur once, by their last slot. Each is a node without edges.
    pub(crate) sinks: SlotNumbers,
    pub(crate) shortcuts: Shortcuts,
    pub(crate) distinct_substrings: u64,
    /// Whether `into_online` goes on with the last document.
    pub(crate) is_open: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Pod, Zeroable)]
#[repr(C, align(32))]
pub(crate) struct Node {
    /// The length of the node's longest string.
    pub(crate) len: u32,
    pub(crate) link: u32,
    pub(crate) count: u32,
    pub(crate) first_end: u32,
    pub(crate) last_end: u32,
    pub(crate) first_edge: u32,
    /// The range of `document_ends`.
    pub(crate) first_ending: u32,
    pub(crate) endings: u32,
}

impl Node {
    #[inline]
    pub(crate) fn endings(&self) -> Range<usize> {
        self.first_ending as usize..self.first_ending as usize + self.endings as usize
    }
}

/// An [`Edge`] in two words. No edge leads to the root, so node 0 marks a leaf's.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct StoredEdge {
    pub(crate) node: u32,
    pub(crate) len_or_start: u32,
}

impl From<Edge> for StoredEdge {
    #[inline]
    fn from(edge: Edge) -> Self {
        match edge {
            Edge::Inner { node, len } => Self { node: narrow(node), len_or_start: narrow(len) },
            Edge::Leaf { start } => Self { node: 0, len_or_start: narrow(start) },
        }
    }
}

impl From<StoredEdge> for Edge {
    #[inline]
    fn from(StoredEdge { node, len_or_start }: StoredEdge) -> Self {
        match node {
            0 => Self::Leaf { start: len_or_start as usize },
            _ => Self::Inner { node: node as usize, len: len_or_start as usize },
        }
    }
}

#[doc(hidden)]
impl<S: Symbol> CompactGraph for Cdawg<S> {
    type Letter = S;

    #[inline]
    fn graph_tape(&self) -> &Tape<S> {
        Tape::of(&self.text)
    }

    #[inline]
    fn root_node(&self) -> usize {
        0
    }

    #[inline]
    fn edge_on(&self, node: usize, symbol: S) -> Option<Edge> {
        Some(self.edge_at(node, self.find_edge(node, symbol)?))
    }

    #[inline]
    fn link_of(&self, node: usize) -> (usize, usize) {
        let link = self.nodes[node].link as usize;
        (link, self.nodes[link].len as usize)
    }

    #[inline]
    fn an_end(&self, node: usize) -> usize {
        self.first_end(node)
    }
}

#[doc(hidden)]
impl<S: Symbol> FlatGraph for Cdawg<S> {
    type Slots<'a> = Map<Walk<'a, Self>, fn(Suffix) -> usize>;

    #[inline]
    fn shortcuts(&self) -> &Shortcuts {
        &self.shortcuts
    }

    #[inline]
    fn edge_symbols(&self) -> &[S] {
        &self.symbols
    }

    #[inline]
    fn records(&self) -> &[impl Sized] {
        &self.nodes[..]
    }

    #[inline]
    fn first_edge(&self, node: usize) -> usize {
        self.nodes[node].first_edge as usize
    }

    #[inline]
    fn edge_at(&self, _: usize, index: usize) -> Edge {
        let edge = self.edges[index].into();
        // Every step down reads a symbol, so every search ends.
        assert_sound(!matches!(edge, Edge::Inner { len: 0, .. }));
        edge
    }

    #[inline]
    fn count_of(&self, node: usize) -> usize {
        self.nodes[node].count as usize
    }

    #[inline]
    fn first_end(&self, node: usize) -> usize {
        self.nodes[node].first_end as usize
    }

    fn last_end(&self, node: usize) -> usize {
        self.nodes[node].last_end as usize
    }

    #[inline]
    fn has_endings(&self, node: usize) -> bool {
        self.nodes[node].endings > 0
    }

    fn endings(&self, node: usize, len: usize) -> Starts<'_> {
        Starts::before(&self.document_ends[self.nodes[node].endings()], len)
    }

    fn starts_of(&self, node: usize, len: usize) -> Self::Slots<'_> {
        Walk::below(self, node, len).map(|suffix| suffix.slot)
    }

    fn one_start(&self, slot: usize) -> Self::Slots<'_> {
        Walk::only(self, Starts::one(slot)).map(|suffix| suffix.slot)
    }

    #[inline]
    fn prefetch_edge(&self, index: usize) {
        prefetch(&self.edges, index);
    }

    #[inline]
    fn prefetch_target(&self, index: usize) {
        self.prefetch_node(self.edges[index].node as usize);
    }
}

impl<S: Symbol> SubstringIndex for Cdawg<S> {
    type Symbol = S;
    type __Primitives = Compact<Self>;

    #[inline(always)]
    fn __primitives(&self) -> &Compact<Self> {
        Compact::of(self)
    }

    fn text(&self) -> &Text<S> {
        &self.text
    }

    fn distinct_substrings(&self) -> u64 {
        self.distinct_substrings
    }

    fn memory_usage(&self) -> MemoryUsage {
        let documents = self.document_ends.bytes() + self.last_nodes.bytes() + self.sinks.bytes();
        memory_usage([
            ("text", Some(self.graph_tape().bytes())),
            ("nodes", Some(self.nodes.bytes())),
            ("shortcuts", Some(self.shortcuts.bytes())),
            ("edges", Some(self.symbols.bytes() + self.edges.bytes())),
            ("document ends", Some(documents)),
        ])
    }
}

impl<S: Symbol> SortedSuffixes for Cdawg<S> {
    type __Slots = Compact<Self>;

    fn __slots(&self) -> &Compact<Self> {
        Compact::of(self)
    }
}

impl<S: Symbol> fmt::Debug for Cdawg<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.graph_tape().describe(f, "Cdawg")
    }
}
