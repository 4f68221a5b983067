//! Iterators over nodes. They keep their own stacks, so a deep tree needs no deep recursion.

use std::iter::FusedIterator;
use std::ops::Range;

use endpos_core::Symbol;
use endpos_storage::assert_sound;

use super::NodeId;
use crate::SuffixTree;

/// The iterator of [`SuffixTree::children`].
#[derive(Clone, Debug)]
pub struct Children<'a, S: Symbol> {
    pub(super) tree: &'a SuffixTree<S>,
    pub(super) edges: Range<usize>,
}

impl<S: Symbol> Children<'_, S> {
    /// Adds these edges to those of a walk, which meets none twice unless the tree is damaged.
    fn counted(self, edges_seen: &mut usize) -> Self {
        *edges_seen += self.edges.len();
        assert_sound(*edges_seen <= self.tree.edge_count());
        self
    }
}

impl<S: Symbol> Iterator for Children<'_, S> {
    type Item = NodeId;

    fn next(&mut self) -> Option<NodeId> {
        Some(self.tree.id(self.tree.targets[self.edges.next()?]))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.edges.size_hint()
    }
}

impl<S: Symbol> DoubleEndedIterator for Children<'_, S> {
    fn next_back(&mut self) -> Option<NodeId> {
        Some(self.tree.id(self.tree.targets[self.edges.next_back()?]))
    }
}

impl<S: Symbol> ExactSizeIterator for Children<'_, S> {}
impl<S: Symbol> FusedIterator for Children<'_, S> {}

/// The iterator of [`SuffixTree::preorder`].
#[derive(Clone, Debug)]
pub struct Preorder<'a, S: Symbol> {
    tree: &'a SuffixTree<S>,
    waiting: Vec<NodeId>,
    edges_seen: usize,
}

impl<'a, S: Symbol> Preorder<'a, S> {
    pub(super) fn new(tree: &'a SuffixTree<S>, top: NodeId) -> Self {
        Self { tree, waiting: vec![top], edges_seen: 0 }
    }
}

impl<S: Symbol> Iterator for Preorder<'_, S> {
    type Item = NodeId;

    fn next(&mut self) -> Option<NodeId> {
        let node = self.waiting.pop()?;
        self.waiting.extend(self.tree.children(node).counted(&mut self.edges_seen).rev());
        Some(node)
    }
}

impl<S: Symbol> FusedIterator for Preorder<'_, S> {}

/// The iterator of [`SuffixTree::postorder`].
#[derive(Clone, Debug)]
pub struct Postorder<'a, S: Symbol> {
    /// The way down, each node with the children that it has left.
    path: Vec<(NodeId, Children<'a, S>)>,
    edges_seen: usize,
}

impl<'a, S: Symbol> Postorder<'a, S> {
    pub(super) fn new(tree: &'a SuffixTree<S>, top: NodeId) -> Self {
        Self { path: vec![(top, tree.children(top))], edges_seen: 0 }
    }
}

impl<S: Symbol> Iterator for Postorder<'_, S> {
    type Item = NodeId;

    fn next(&mut self) -> Option<NodeId> {
        loop {
            let (_, children) = self.path.last_mut()?;
            let Some(child) = children.next() else { return self.path.pop().map(|(node, _)| node) };
            let below = children.tree.children(child).counted(&mut self.edges_seen);
            self.path.push((child, below));
        }
    }
}

impl<S: Symbol> FusedIterator for Postorder<'_, S> {}
