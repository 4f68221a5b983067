//! How the nodes are stored: 32 bytes for an inner node, and none here for a leaf.

use std::num::NonZeroU32;
use std::ops::{Index, IndexMut};

use endpos_core::Symbol;
use endpos_storage::{Table, narrow, prefetch};

use super::maps::{Map, Pool};

/// The bit that stamps, ids and lengths leave free, since the size limit is below it.
const TOP_BIT: u32 = 1 << 31;
const _: () = assert!(endpos_core::MAX_SIZE < TOP_BIT as usize);

/// An offset in the stream, modulo 2³¹. No two symbols of a tree have the same stamp, and a stamp
/// stays as it is when the text gains or loses symbols at its front.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Stamp(u32);

impl Stamp {
    #[inline]
    pub(super) fn new(stream_offset: u64) -> Self {
        Self((stream_offset % u64::from(TOP_BIT)) as u32)
    }

    /// How far this is after `earlier`.
    #[inline]
    pub(super) fn since(self, earlier: Self) -> usize {
        (self.0.wrapping_sub(earlier.0) % TOP_BIT) as usize
    }
}

/// The root or a branching node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct NodeId(u32);

pub(super) const ROOT: NodeId = NodeId(0);

impl NodeId {
    #[inline]
    pub(super) fn new(index: usize) -> Self {
        Self(narrow(index))
    }

    #[inline]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }

    /// A node other than the root, as the value of a map.
    #[inline]
    pub(super) fn to_word(self) -> NonZeroU32 {
        Child::Inner(self).to_word()
    }

    #[inline]
    pub(super) fn from_word(word: NonZeroU32) -> Self {
        Self(word.get())
    }
}

/// Where an edge leads. A leaf is named by the start of its suffix.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Child {
    Inner(NodeId),
    Leaf(Stamp),
}

impl Child {
    #[inline]
    fn to_word(self) -> NonZeroU32 {
        let word = match self {
            Self::Inner(node) => node.0,
            Self::Leaf(stamp) => stamp.0 | TOP_BIT,
        };
        NonZeroU32::new(word).expect("the root is no child")
    }

    #[inline]
    fn from_word(word: NonZeroU32) -> Self {
        match word.get().checked_sub(TOP_BIT) {
            Some(stamp) => Self::Leaf(Stamp(stamp)),
            None => Self::Inner(NodeId::from_word(word)),
        }
    }
}

#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Node {
    /// The start of an occurrence of the node's string, where the label of its edge is read. In
    /// that occurrence, another symbol follows the string.
    pub(super) start: Stamp,
    /// The length of the string, or string depth. The top bit is the node's credit, which
    /// [`sliding`](super::sliding) explains.
    len: u32,
    /// The suffix link: the node of the string without its first symbol. In a free record, the next
    /// free one.
    pub(super) link: NodeId,
    pub(super) parent: NodeId,
    children: Map,
}

impl Node {
    /// A node without children, whose link is the root for now.
    #[inline]
    pub(super) fn new(start: Stamp, len: usize, parent: NodeId) -> Self {
        Self { start, len: narrow(len), link: ROOT, parent, children: Map::default() }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        (self.len % TOP_BIT) as usize
    }

    /// Whether the node has a start that its parent has not been told of.
    #[inline]
    pub(super) fn has_credit(&self) -> bool {
        self.len >= TOP_BIT
    }

    #[inline]
    pub(super) fn toggle_credit(&mut self) {
        self.len ^= TOP_BIT;
    }

    /// The child of a node that has exactly one.
    #[inline]
    pub(super) fn only_child(&self) -> Option<Child> {
        self.children.only_value().map(Child::from_word)
    }
}

/// The root, the branching nodes, and the edges that leave them.
#[derive(Clone)]
pub(super) struct Nodes {
    records: Table<Node>,
    pool: Pool,
    /// The first free record, or the root if there is none.
    free: NodeId,
}

impl Nodes {
    /// Only the root, which is its own link and its own parent.
    pub(super) fn new() -> Self {
        let records = [Node::new(Stamp(0), 0, ROOT)].into_iter().collect();
        Self { records, pool: Pool::default(), free: ROOT }
    }

    #[inline]
    pub(super) fn add(&mut self, node: Node) -> NodeId {
        let id = self.free;
        if id == ROOT {
            self.records.push(node);
            return NodeId::new(self.records.len() - 1);
        }
        self.free = std::mem::replace(&mut self[id], node).link;
        id
    }

    /// Frees a node that has one child left. That child is stored in the record itself, so there is
    /// no block of the pool to give back.
    #[inline]
    pub(super) fn remove(&mut self, node: NodeId) {
        self[node].link = std::mem::replace(&mut self.free, node);
    }

    /// The number of records, free ones included.
    #[inline]
    pub(super) fn record_count(&self) -> usize {
        self.records.len()
    }

    #[inline]
    pub(super) fn child(&self, node: NodeId, symbol: impl Symbol) -> Option<Child> {
        self.pool.get(&self[node].children, symbol.into()).map(Child::from_word)
    }

    #[inline]
    pub(super) fn children(&self, node: NodeId) -> impl Iterator<Item = Child> {
        self.pool.values(&self[node].children).map(Child::from_word)
    }

    #[inline]
    pub(super) fn add_child(&mut self, node: NodeId, symbol: impl Symbol, child: Child) {
        self.pool.insert(&mut self.records[node.index()].children, symbol.into(), child.to_word());
    }

    #[inline]
    pub(super) fn replace_child(&mut self, node: NodeId, symbol: impl Symbol, child: Child) {
        self.pool.replace(&mut self.records[node.index()].children, symbol.into(), child.to_word());
    }

    #[inline]
    pub(super) fn remove_child(&mut self, node: NodeId, symbol: impl Symbol) {
        self.pool.remove(&mut self.records[node.index()].children, symbol.into());
    }

    #[inline]
    pub(super) fn prefetch(&self, node: NodeId) {
        prefetch(&self.records, node.index());
    }

    #[inline]
    pub(super) fn prefetch_child(&self, node: NodeId, symbol: impl Symbol) {
        self.pool.prefetch(&self[node].children, symbol.into());
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        self.records.bytes() + self.pool.bytes()
    }
}

impl Index<NodeId> for Nodes {
    type Output = Node;

    #[inline]
    fn index(&self, node: NodeId) -> &Node {
        &self.records[node.index()]
    }
}

impl IndexMut<NodeId> for Nodes {
    #[inline]
    fn index_mut(&mut self, node: NodeId) -> &mut Node {
        &mut self.records[node.index()]
    }
}
