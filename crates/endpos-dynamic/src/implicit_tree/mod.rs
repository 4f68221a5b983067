//! The suffix tree that the sliding and the bidirectional tree share, and Ukkonen's algorithm.
//!
//! A suffix that occurs once is a leaf. The others are *implicit*: they end somewhere on the paths
//! of longer suffixes. The longest of them is the *repeated suffix*, and the *active point* is
//! where it ends. So the leaves are always the suffixes at the first offsets of the text.
//!
//! [`sliding`] adds removal at the front, and [`bidirectional`] adds growth at the front.

mod bidirectional;
mod maps;
mod nodes;
mod search;
mod sliding;

use std::collections::VecDeque;

use endpos_core::internal::values::memory_usage;
use endpos_core::{MemoryUsage, Symbol, Text, TextBuilder};

use self::nodes::{Child, Node, NodeId, Nodes, ROOT, Stamp};

pub(crate) use self::bidirectional::Bidirectional;
pub(crate) use self::search::Starts;
pub(crate) use self::sliding::Sliding;

/// The implicit suffix tree of one document. An *offset* counts from the text's current front.
#[derive(Clone)]
pub(crate) struct ImplicitTree<S> {
    text: VecDeque<S>,
    /// The front's offset in the stream. It wraps when the text grows to the left of zero.
    front: u64,
    nodes: Nodes,
    /// The parent of each leaf, by offset.
    leaves: VecDeque<NodeId>,
    /// The last node on the path of the repeated suffix.
    active: NodeId,
    /// Where the edge leads on which that path ends, unless it ends at `active`.
    below: Option<Child>,
    distinct_substrings: u64,
    /// The rounds that all loops over nodes have made, for showing that their number is linear.
    steps: u64,
}

impl<S: Symbol> ImplicitTree<S> {
    /// The tree of no symbols, at this offset of the stream.
    fn starting_at(front: u64) -> Self {
        Self {
            text: VecDeque::new(),
            front,
            nodes: Nodes::new(),
            leaves: VecDeque::new(),
            active: ROOT,
            below: None,
            distinct_substrings: 0,
            steps: 0,
        }
    }

    /// Ukkonen's step. Leaves grow by themselves. The repeated suffix, and ever shorter ones,
    /// become leaves until one has been followed by `symbol` before.
    #[inline]
    fn push_back(&mut self, symbol: S) {
        let end = self.text.len();
        self.text.push_back(symbol);
        // The node that the last round made. Its link is where this round's suffix ends.
        let mut unlinked = None;
        loop {
            self.steps += 1;
            let len = end - self.leaves.len();
            let fits = match self.below {
                Some(child) => self.symbol_of(child, len) == symbol,
                None => self.nodes.child(self.active, symbol).is_some(),
            };
            let made =
                self.below.filter(|_| !fits).map(|child| self.split(self.active, child, len));
            let node = made.unwrap_or(self.active);
            if let Some(previous) = std::mem::replace(&mut unlinked, made) {
                self.nodes[previous].link = node;
            }
            if fits {
                break;
            }
            self.nodes.add_child(node, symbol, self.leaf(self.leaves.len()));
            self.leaves.push_back(node);
            if len == 0 {
                break;
            }
            self.descend_from(self.nodes[self.active].link, len - 1);
        }
        self.descend_from(self.active, self.repeated_len());
        self.distinct_substrings += self.leaves.len() as u64;
    }

    /// Puts the active point `len` symbols into the first suffix without a leaf, going down from a
    /// node on its path. That string is known to be in the tree, so whole edges are skipped.
    #[inline]
    fn descend_from(&mut self, mut node: NodeId, len: usize) {
        self.below = loop {
            self.nodes.prefetch(self.nodes[node].link);
            let depth = self.nodes[node].len();
            if depth == len {
                break None;
            }
            match self.nodes.child(node, self.text[self.leaves.len() + depth]) {
                Some(Child::Inner(child)) if self.nodes[child].len() <= len => node = child,
                child => break Some(child.expect("a suffix of the text is in the tree")),
            }
            self.steps += 1;
        };
        self.active = node;
    }

    /// Makes a node of the point `len` symbols deep on the edge from `parent` to `child`.
    #[inline]
    fn split(&mut self, parent: NodeId, child: Child, len: usize) -> NodeId {
        let node = self.nodes.add(Node::new(self.stamp_of(child), len, parent));
        let first = self.symbol_of(child, self.nodes[parent].len());
        self.nodes.replace_child(parent, first, Child::Inner(node));
        self.nodes.add_child(node, self.symbol_of(child, len), child);
        self.set_parent(child, node);
        node
    }

    #[inline]
    fn set_parent(&mut self, child: Child, parent: NodeId) {
        match child {
            Child::Inner(node) => self.nodes[node].parent = parent,
            Child::Leaf(stamp) => {
                let offset = self.offset(stamp);
                self.leaves[offset] = parent;
            }
        }
    }
}

/// The strings of the nodes.
impl<S: Symbol> ImplicitTree<S> {
    #[inline]
    fn stamp(&self, offset: usize) -> Stamp {
        Stamp::new(self.front.wrapping_add(offset as u64))
    }

    #[inline]
    fn offset(&self, stamp: Stamp) -> usize {
        stamp.since(self.stamp(0))
    }

    #[inline]
    fn leaf(&self, offset: usize) -> Child {
        Child::Leaf(self.stamp(offset))
    }

    #[inline]
    fn stamp_of(&self, child: Child) -> Stamp {
        match child {
            Child::Inner(node) => self.nodes[node].start,
            Child::Leaf(stamp) => stamp,
        }
    }

    /// The offset of an occurrence of the string from the root to `child`.
    #[inline]
    fn start_of(&self, child: Child) -> usize {
        self.offset(self.stamp_of(child))
    }

    #[inline]
    fn len_of(&self, child: Child) -> usize {
        match child {
            Child::Inner(node) => self.nodes[node].len(),
            Child::Leaf(stamp) => self.text.len() - self.offset(stamp),
        }
    }

    #[inline]
    fn symbol_of(&self, child: Child, index: usize) -> S {
        self.text[self.start_of(child) + index]
    }
}

/// What the public types report.
impl<S: Symbol> ImplicitTree<S> {
    #[inline]
    pub(crate) fn text(&self) -> &VecDeque<S> {
        &self.text
    }

    #[inline]
    pub(crate) fn front(&self) -> u64 {
        self.front
    }

    /// The length of the repeated suffix.
    #[inline]
    fn repeated_len(&self) -> usize {
        self.text.len() - self.leaves.len()
    }

    pub(crate) fn distinct_substrings(&self) -> u64 {
        self.distinct_substrings
    }

    pub(crate) fn steps(&self) -> u64 {
        self.steps
    }

    pub(crate) fn to_text(&self) -> Text<S> {
        let (mut builder, (older, newer)) = (TextBuilder::new(), self.text.as_slices());
        builder.extend_from_slice(older);
        builder.extend_from_slice(newer);
        builder.finish()
    }

    /// The bytes of the text, the leaves and the nodes.
    #[inline]
    fn bytes(&self) -> [usize; 3] {
        let leaves = self.leaves.capacity() * size_of::<NodeId>();
        [self.text.capacity() * size_of::<S>(), leaves, self.nodes.bytes()]
    }

    /// The report of [`bytes`](Self::bytes), and of the reverse links if there are any.
    fn memory_usage(&self, reverse_links: Option<usize>) -> MemoryUsage {
        let own = ["text", "leaves", "nodes"].into_iter().zip(self.bytes().map(Some));
        memory_usage(own.chain([("reverse links", reverse_links)]))
    }
}
