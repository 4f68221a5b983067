//! Removal of the oldest symbol, after Larsson.
//!
//! The oldest symbol belongs to one suffix, the whole text, so only one leaf goes. The hard part is
//! the edge labels. A node stores no symbols, only a `start` in the text at which its string
//! occurs, and that start must be renewed before it leaves the window.
//!
//! A new leaf gives a newer start for each of its ancestors, but telling them all would take
//! quadratic time. So a node passes on only every second start that it hears of, like a carry in a
//! binary counter. In between, it holds a *credit*:
//!
//! ```text
//! a node hears of     3     5     8     9
//! it holds a credit   yes   no    yes   no
//! its parent hears          5           9
//! ```
//!
//! That is enough. A node has two children or more and holds back one start at most, so its parent
//! has heard of a start as new as what one of those children told it. By induction, each node's
//! start is as new as some leaf below it, and leaves are in the window.

use endpos_core::{MemoryUsage, Symbol};

use super::ImplicitTree;
use super::nodes::{NodeId, ROOT, Stamp};

/// A tree is rebuilt when it takes more than this many bytes a symbol, plus [`SLACK`]. A new tree
/// takes under half as many, so the changes that lead here pay for the rebuilding.
const MOST_BYTES: u64 = 128;
const SLACK: u64 = 4096;

/// How many removals before its use a node is prefetched.
const AHEAD: usize = 8;

/// A tree that grows at the back and shrinks at the front.
#[derive(Clone)]
pub(crate) struct Sliding<S>(ImplicitTree<S>);

impl<S: Symbol> Sliding<S> {
    /// The tree of no symbols, at this offset of the stream.
    pub(crate) fn starting_at(front: u64) -> Self {
        Self(ImplicitTree::starting_at(front))
    }

    #[inline]
    pub(crate) fn tree(&self) -> &ImplicitTree<S> {
        &self.0
    }

    #[inline]
    pub(crate) fn push_back(&mut self, symbol: S) {
        self.0.push_and_credit(symbol);
        self.bound_memory();
    }

    #[inline]
    pub(crate) fn pop_front(&mut self) -> Option<S> {
        let symbol = self.0.pop_front();
        self.bound_memory();
        symbol
    }

    /// Frees the tree, and goes on at this offset of the stream with no symbols.
    pub(crate) fn restart_at(&mut self, front: u64) {
        self.0 = ImplicitTree { steps: self.0.steps, ..ImplicitTree::starting_at(front) };
    }

    pub(crate) fn memory_usage(&self) -> MemoryUsage {
        self.0.memory_usage(None)
    }

    /// Free records are used again, but only rebuilding gives their memory back.
    #[inline]
    fn bound_memory(&mut self) {
        let bytes: usize = self.0.bytes().iter().sum();
        if bytes as u64 > MOST_BYTES * self.0.text.len() as u64 + SLACK {
            self.rebuild();
        }
    }

    #[cold]
    fn rebuild(&mut self) {
        let text = std::mem::take(&mut self.0.text);
        self.restart_at(self.0.front);
        text.into_iter().for_each(|symbol| self.0.push_and_credit(symbol));
    }
}

impl<S: Symbol> ImplicitTree<S> {
    #[inline]
    fn push_and_credit(&mut self, symbol: S) {
        let first_new = self.leaves.len();
        self.push_back(symbol);
        for leaf in first_new..self.leaves.len() {
            self.credit(self.leaves[leaf], self.stamp(leaf));
        }
    }

    /// Tells a node that its string occurs at `start`. Amortised O(1): each iteration but the last
    /// spends a credit, and only the last leaves one.
    #[inline]
    fn credit(&mut self, mut node: NodeId, mut start: Stamp) {
        let front = self.stamp(0);
        while node != ROOT {
            self.steps += 1;
            let record = &mut self.nodes[node];
            // Keep the newer start. Stamps wrap, so they are compared by distance from the front.
            start = std::cmp::max_by_key(start, record.start, |stamp| stamp.since(front));
            record.start = start;
            record.toggle_credit();
            if record.has_credit() {
                break;
            }
            node = record.parent;
        }
    }

    /// Removes the first symbol, and with it leaf 0, which is the whole text.
    ///
    /// Usually that leaf's edge just goes. But if the active point is on the edge, the repeated
    /// suffix is about to lose its only other occurrence, and so needs a leaf of its own.
    ///
    /// ```text
    /// text   repeated suffix   what happens                             substrings lost
    /// abac   ε                 leaf 0 goes, and so does its parent a,   ab aba abac
    ///                          which no longer branches
    /// abab   ab                ab inherits leaf 0, and b becomes the    aba abab
    ///                          repeated suffix
    /// ```
    #[inline]
    fn pop_front(&mut self) -> Option<S> {
        let parent = *self.leaves.front()?;
        self.prefetch_removals();
        self.steps += 1;
        let depth = self.nodes[parent].len();
        // The prefixes of the text that are longer than this occur nowhere else.
        let repeated_prefix;
        if self.below == Some(self.leaf(0)) {
            // The repeated suffix is also a prefix, and has no third occurrence. It takes the leaf.
            repeated_prefix = self.repeated_len();
            let heir = self.leaves.len();
            self.nodes.replace_child(parent, self.text[depth], self.leaf(heir));
            self.leaves.push_back(parent);
            self.credit(parent, self.stamp(heir));
            self.descend_from(self.nodes[self.active].link, repeated_prefix - 1);
        } else {
            repeated_prefix = depth;
            self.nodes.remove_child(parent, self.text[depth]);
            self.merge_if_unary(parent);
        }
        self.distinct_substrings -= (self.text.len() - repeated_prefix) as u64;
        self.front += 1;
        self.leaves.pop_front();
        self.text.pop_front()
    }

    /// Removes `node`, whose string is a prefix of the text, if it has only one child left, and
    /// joins the edges above and below it.
    ///
    /// No suffix link is left dangling. A link to this node would come from a longer string that
    /// ends with this one, and if that string still branched, so would this one.
    #[inline]
    fn merge_if_unary(&mut self, node: NodeId) {
        let record = self.nodes[node];
        let Some(child) = record.only_child().filter(|_| node != ROOT) else {
            return;
        };
        let parent = record.parent;
        self.nodes.replace_child(parent, self.text[self.nodes[parent].len()], child);
        self.set_parent(child, parent);
        if record.has_credit() {
            // The start that the node was holding back must not be lost with it.
            self.credit(parent, record.start);
        }
        self.nodes.remove(node);
        // The active point may have been on one of the two edges, so find it again from above.
        let above = if self.active == node { parent } else { self.active };
        if above == parent {
            self.descend_from(parent, self.repeated_len());
        }
    }

    /// The leaves go in order, so the nodes that the next removals need are known.
    #[inline]
    fn prefetch_removals(&self) {
        if let Some(&later) = self.leaves.get(2 * AHEAD) {
            self.nodes.prefetch(later);
            let soon = self.leaves[AHEAD];
            self.nodes.prefetch(self.nodes[soon].parent);
            self.nodes.prefetch_child(soon, self.text[AHEAD + self.nodes[soon].len()]);
        }
    }
}
