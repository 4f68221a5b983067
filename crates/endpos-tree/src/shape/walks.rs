//! Iterators over nodes. They keep their own stacks, so a deep tree needs no deep recursion.

use std::iter::FusedIterator;
use std::ops::Range;

use endpos_core::Symbol;

use super::NodeId;
use crate::SuffixTree;

/// The iterator of [`SuffixTree::children`].
#[derive(Clone, Debug)]
pub struct Children<'a, S: Symbol> {
    pub(super) tree: &'a SuffixTree<S>,
    pub(super) edges: Range<usize>,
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
}

impl<'a, S: Symbol> Preorder<'a, S> {
    pub(super) fn new(tree: &'a SuffixTree<S>, top: NodeId) -> Self {
        Self { tree, waiting: vec![top] }
    }
}

impl<S: Symbol> Iterator for Preorder<'_, S> {
    type Item = NodeId;

    fn next(&mut self) -> Option<NodeId> {
        let node = self.waiting.pop()?;
        self.waiting.extend(self.tree.children(node).rev());
        Some(node)
    }
}

impl<S: Symbol> FusedIterator for Preorder<'_, S> {}

/// The iterator of [`SuffixTree::postorder`].
#[derive(Clone, Debug)]
pub struct Postorder<'a, S: Symbol> {
    /// The way down, each node with the children that it has left.
    path: Vec<(NodeId, Children<'a, S>)>,
}

impl<'a, S: Symbol> Postorder<'a, S> {
    pub(super) fn new(tree: &'a SuffixTree<S>, top: NodeId) -> Self {
        Self { path: vec![(top, tree.children(top))] }
    }
}

impl<S: Symbol> Iterator for Postorder<'_, S> {
    type Item = NodeId;

    fn next(&mut self) -> Option<NodeId> {
        loop {
            let (_, children) = self.path.last_mut()?;
            let Some(child) = children.next() else { return self.path.pop().map(|(node, _)| node) };
            let below = children.tree.children(child);
            self.path.push((child, below));
        }
    }
}

impl<S: Symbol> FusedIterator for Postorder<'_, S> {}
