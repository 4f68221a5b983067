//! How the tree is stored, and its part in the queries.

use std::fmt;
use std::hint::select_unpredictable;
use std::ops::Range;

use bitvec::order::Lsb0;
use bitvec::view::BitView;
use bytemuck::{Pod, Zeroable};
use endpos_array::internal::{Extrema, Starts};
use endpos_automaton::internal::Shortcuts;
use endpos_core::internal::text::Tape;
use endpos_core::internal::values::memory_usage;
use endpos_core::{MemoryUsage, SortedSuffixes, SubstringIndex, Symbol, Text};
use endpos_storage::{Lazy, Table, assert_sound, narrow, prefetch};

use crate::compact::{Compact, CompactGraph, Edge, FlatGraph};
use crate::shape::Shape;
use crate::suffix_links::suffix_links;

/// The suffix tree of a text.
///
/// Its nodes are the root, the substrings that are followed by two or more different symbols, and
/// the suffixes. Children are ordered by symbol. There is no sentinel, so a suffix may end at an
/// inner node, and several may end at one.
///
/// Queries are the methods of [`SubstringIndex`]. Locating a pattern of m symbols takes O(m log σ)
/// for an alphabet of σ. The first time that a cursor's match breaks, it builds the suffix links,
/// in O(n).
///
/// # Examples
///
/// ```
/// use endpos_tree::{SubstringIndex, SuffixTree};
///
/// let tree = SuffixTree::new("banana")?;
/// assert_eq!(tree.count("ana"), 2);
///
/// // The longest repeat is the deepest node that occurs twice.
/// let repeats = tree.nodes().filter(|&node| tree.occurrence_count(node) > 1);
/// let deepest = repeats.max_by_key(|&node| tree.string_depth(node)).unwrap();
/// assert_eq!(tree.string(deepest), b"ana");
/// # Ok::<(), endpos_tree::Error>(())
/// ```
#[derive(Clone)]
pub struct SuffixTree<S: Symbol = u8> {
    pub(crate) text: Text<S>,
    /// Every slot in the order of its suffix, which makes each node's leaves a range.
    pub(crate) suffixes: Table<u32>,
    pub(crate) extrema: Extrema,
    /// The nodes that occur twice or more, and the root, in post-order. One more entry follows, for
    /// the end of the root's edges.
    pub(crate) nodes: Table<Node>,
    pub(crate) symbols: Table<S>,
    pub(crate) targets: Table<Target>,
    /// A bit for each node at which a suffix ends.
    pub(crate) has_endings: Table<u32>,
    pub(crate) shortcuts: Shortcuts,
    pub(crate) distinct_substrings: u64,
    pub(crate) links: Lazy<Table<u32>>,
    pub(crate) shape: Shape,
}

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C, align(16))]
pub(crate) struct Node {
    pub(crate) depth: u32,
    pub(crate) first_rank: u32,
    pub(crate) count: u32,
    pub(crate) first_edge: u32,
}

impl Node {
    #[inline]
    pub(crate) fn ranks(self) -> Range<usize> {
        self.first_rank as usize..self.first_rank as usize + self.count as usize
    }
}

/// A stored node, or a leaf. A leaf stores nothing: it is named by the slot of its suffix.
#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Target(u32);

/// A [`Target`], unpacked.
pub(crate) enum Kind {
    Node(usize),
    Leaf(usize),
}

impl Target {
    const LEAF: u32 = 1 << 31;

    #[inline]
    pub(crate) fn node(index: usize) -> Self {
        Self(narrow(index))
    }

    #[inline]
    pub(crate) fn leaf(slot: usize) -> Self {
        Self(Self::LEAF | narrow(slot))
    }

    /// The same target, once `nodes` more are numbered before it.
    #[inline]
    pub(crate) fn shifted(self, nodes: usize) -> Self {
        Self(self.0 + u32::from(self.0 & Self::LEAF == 0) * narrow(nodes))
    }

    #[inline]
    pub(crate) fn kind(self) -> Kind {
        match self.0 & Self::LEAF {
            0 => Kind::Node(self.0 as usize),
            _ => Kind::Leaf((self.0 & !Self::LEAF) as usize),
        }
    }
}

/// The length of a stored node's string.
#[inline]
pub(crate) fn depth<S: Symbol>(tree: &SuffixTree<S>, node: usize) -> usize {
    tree.nodes[node].depth as usize
}

impl<S: Symbol> SuffixTree<S> {
    #[inline]
    pub(crate) fn tape(&self) -> &Tape<S> {
        Tape::of(&self.text)
    }

    #[inline]
    pub(crate) fn leaves(&self, node: usize) -> &[u32] {
        &self.suffixes[self.nodes[node].ranks()]
    }
}

#[doc(hidden)]
impl<S: Symbol> CompactGraph for SuffixTree<S> {
    type Letter = S;

    #[inline]
    fn graph_tape(&self) -> &Tape<S> {
        self.tape()
    }

    #[inline]
    fn root_node(&self) -> usize {
        self.nodes.len() - 2
    }

    #[inline]
    fn edge_on(&self, node: usize, symbol: S) -> Option<Edge> {
        Some(self.edge_at(node, self.find_edge(node, symbol)?))
    }

    #[inline]
    fn link_of(&self, node: usize) -> (usize, usize) {
        let build = || suffix_links(self);
        (self.links.get_or_init(build)[node] as usize, depth(self, node) - 1)
    }

    #[inline]
    fn an_end(&self, node: usize) -> usize {
        self.suffixes[self.nodes[node].first_rank as usize] as usize + depth(self, node)
    }
}

#[doc(hidden)]
impl<S: Symbol> FlatGraph for SuffixTree<S> {
    type Slots<'a> = Starts<'a>;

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
    fn edge_at(&self, parent: usize, index: usize) -> Edge {
        match self.targets[index].kind() {
            Kind::Node(node) => {
                // Every step down reads a symbol, so every search ends.
                assert_sound(depth(self, node) > depth(self, parent));
                Edge::Inner { node, len: depth(self, node) - depth(self, parent) }
            }
            Kind::Leaf(slot) => Edge::Leaf { start: slot + depth(self, parent) },
        }
    }

    #[inline]
    fn count_of(&self, node: usize) -> usize {
        self.nodes[node].count as usize
    }

    fn first_end(&self, node: usize) -> usize {
        self.extrema.min.of(&self.suffixes, self.nodes[node].ranks()) + depth(self, node)
    }

    fn last_end(&self, node: usize) -> usize {
        self.extrema.max.of(&self.suffixes, self.nodes[node].ranks()) + depth(self, node)
    }

    #[inline]
    fn has_endings(&self, node: usize) -> bool {
        self.has_endings.view_bits::<Lsb0>()[node]
    }

    /// The suffixes that end at a node sort before those that go on.
    fn endings(&self, node: usize, len: usize) -> Starts<'_> {
        let leaves = self.leaves(node);
        let ends_here = |&slot: &u32| self.tape().symbol(slot as usize + len).is_none();
        Starts::before(&leaves[..leaves.partition_point(ends_here)], 0)
    }

    fn starts_of(&self, node: usize, _: usize) -> Starts<'_> {
        Starts::before(self.leaves(node), 0)
    }

    fn one_start(&self, slot: usize) -> Starts<'_> {
        Starts::one(slot)
    }

    #[inline]
    fn prefetch_edge(&self, index: usize) {
        prefetch(&self.targets, index);
    }

    #[inline]
    fn prefetch_target(&self, index: usize) {
        // Which kind of target it is cannot be predicted, so a leaf asks for the first node.
        let Target(word) = self.targets[index];
        self.prefetch_node(select_unpredictable(word & Target::LEAF == 0, word as usize, 0));
    }

    #[inline]
    fn prefetch_end(&self, node: usize) {
        prefetch(&self.suffixes, self.nodes[node].first_rank as usize);
    }
}

impl<S: Symbol> SubstringIndex for SuffixTree<S> {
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
        let own = [
            ("text", Some(self.tape().bytes())),
            ("leaves", Some(self.suffixes.bytes() + self.extrema.bytes())),
            ("nodes", Some(self.nodes.bytes() + self.has_endings.bytes())),
            ("shortcuts", Some(self.shortcuts.bytes())),
            ("edges", Some(self.symbols.bytes() + self.targets.bytes())),
            ("suffix links", self.links.get().map(Table::bytes)),
        ];
        memory_usage(own.into_iter().chain(self.shape.components()))
    }
}

impl<S: Symbol> SortedSuffixes for SuffixTree<S> {
    type __Slots = Compact<Self>;

    fn __slots(&self) -> &Compact<Self> {
        Compact::of(self)
    }
}

impl<S: Symbol> fmt::Debug for SuffixTree<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tape().describe(f, "SuffixTree")
    }
}
