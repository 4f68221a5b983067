//! The suffix tree that the sliding and the bidirectional tree share, and Ukkonen's algorithm.
//!
//! The text has no terminator, so only a suffix that occurs once is a leaf. The others are
//! *implicit*: they end somewhere on the paths of longer suffixes. The longest of those is the
//! *repeated suffix*, and the place where it ends is Ukkonen's *active point*.
//!
//! Every suffix of a repeated suffix is repeated too. Hence the invariant: the suffixes at the
//! offsets `0..leaves.len()` are the leaves, and the repeated suffix is the rest of the text. For
//! `abab`:
//!
//! ```text
//! root ─┬─ a b • a b    leaf 0      • is the active point: the repeated suffix is ab
//!       └─ b a b        leaf 1
//! ```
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
    /// The active node: the last node at or above the active point.
    active: NodeId,
    /// The lower end of the active edge, which the active point is inside. `None` if the point is
    /// at `active` itself. The point's depth is not stored, since it is the repeated suffix's
    /// length.
    below: Option<Child>,
    distinct_substrings: u64,
    /// The iterations of all loops over nodes, for showing that their number is linear.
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

    /// Appends a symbol, by one step of Ukkonen's algorithm.
    ///
    /// A leaf's edge runs to the end of the text, so the leaves grow without being touched. The
    /// work is in the implicit suffixes, which are taken from the longest down. One that has never
    /// been followed by `symbol` gets a leaf. The first that has been ends the step, since all
    /// shorter ones have been too. Appending `c` to `abab`:
    ///
    /// ```text
    /// suffix   followed by   so
    /// ab       a             split its edge, and add leaf 2
    /// b        a             split its edge, add leaf 3, and link the node ab to the node b
    /// ε        a, b          add leaf 4 to the root, and link the node b to the root
    /// ```
    ///
    /// Every iteration but the last makes a leaf, so their number is amortised O(1).
    #[inline]
    fn push_back(&mut self, symbol: S) {
        let end = self.text.len();
        self.text.push_back(symbol);
        // The node that the last iteration made. Its suffix link must lead to the next shorter
        // suffix, which may not be a node until this iteration has made it one.
        let mut unlinked = None;
        loop {
            self.steps += 1;
            let len = end - self.leaves.len();
            let is_followed = match self.below {
                Some(child) => self.symbol_of(child, len) == symbol,
                None => self.nodes.child(self.active, symbol).is_some(),
            };
            let new_node = self
                .below
                .filter(|_| !is_followed)
                .map(|child| self.split(self.active, child, len));
            let node = new_node.unwrap_or(self.active);
            if let Some(previous) = std::mem::replace(&mut unlinked, new_node) {
                self.nodes[previous].link = node;
            }
            if is_followed {
                break;
            }
            self.nodes.add_child(node, symbol, self.leaf(self.leaves.len()));
            self.leaves.push_back(node);
            if len == 0 {
                break;
            }
            // The suffix link leads to a node on the path of the next shorter suffix.
            self.descend_from(self.nodes[self.active].link, len - 1);
        }
        // The repeated suffix now ends with `symbol`, unless it is empty. Move the point over it.
        self.descend_from(self.active, self.repeated_len());
        // The new substrings are the suffixes that occur only once, which are the leaves.
        self.distinct_substrings += self.leaves.len() as u64;
    }

    /// Puts the active point `len` symbols into the first suffix without a leaf, going down from a
    /// node on its path.
    ///
    /// This is the skip/count trick, or Ukkonen's *canonize*. The string is known to be in the
    /// tree, so one symbol chooses each edge, and the rest of the edge needs no comparison.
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
        let mut builder = TextBuilder::new();
        let (older, newer) = self.text.as_slices();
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
