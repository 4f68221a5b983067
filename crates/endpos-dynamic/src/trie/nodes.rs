//! A trie seen from below: each node's way to the root. That is enough to spell its words.

use endpos_core::internal::error::check_size;
use endpos_core::{Error, Symbol, Text, TextBuilder};
use endpos_storage::{Groups, Table, narrow};

use super::TrieNodeId;

#[derive(Clone)]
pub(super) struct Nodes<S: Symbol>(Table<Node<S>>);

#[derive(Clone, Copy)]
struct Node<S> {
    /// The root's is itself.
    parent: TrieNodeId,
    depth: u32,
    /// The symbol that leads here from the parent.
    symbol: S,
    marked: bool,
    /// A node other than the root that has no children.
    is_leaf: bool,
}

impl<S: Symbol> Default for Nodes<S> {
    fn default() -> Self {
        let parent = TrieNodeId(0);
        let symbol = S::default();
        Self(Table::from_iter([Node { parent, depth: 0, symbol, marked: false, is_leaf: false }]))
    }
}

impl<S: Symbol> Nodes<S> {
    pub(super) fn push(&mut self, parent: TrieNodeId, symbol: S) -> TrieNodeId {
        self.0[parent.index()].is_leaf = false;
        let depth = narrow(self.depth(parent) + 1);
        self.0.push(Node { parent, depth, symbol, marked: false, is_leaf: true });
        TrieNodeId::from_index(self.len() - 1)
    }

    pub(super) fn mark(&mut self, node: TrieNodeId) {
        self.0[node.index()].marked = true;
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn depth(&self, node: TrieNodeId) -> usize {
        self.0[node.index()].depth as usize
    }

    /// The parent of a node other than the root, and the symbol between them.
    pub(super) fn edge_to(&self, node: TrieNodeId) -> (TrieNodeId, S) {
        let Node { parent, symbol, .. } = self.0[node.index()];
        (parent, symbol)
    }

    /// Every node's index, by ascending depth.
    pub(super) fn breadth_first(&self) -> Table<u32> {
        let depths = self.0.iter().map(|node| node.depth as usize);
        Groups::new(depths, 0..narrow(self.len())).values
    }

    pub(super) fn words(&self) -> impl Iterator<Item = TrieNodeId> {
        let is_word = |node: &Node<S>| node.marked || node.is_leaf;
        TrieNodeId::first(self.len()).filter(move |node| is_word(&self.0[node.index()]))
    }

    pub(super) fn string(&self, mut node: TrieNodeId) -> Vec<S> {
        let mut string = vec![S::default(); self.depth(node)];
        for symbol in string.iter_mut().rev() {
            (node, *symbol) = self.edge_to(node);
        }
        string
    }

    pub(super) fn to_text(&self) -> Result<Text<S>, Error> {
        check_size(self.words().map(|word| self.depth(word) as u64 + 1).sum())?;
        let mut builder = TextBuilder::new();
        for word in self.words() {
            builder.start_document(None);
            builder.extend_from_slice(self.string(word));
        }
        Ok(builder.finish())
    }

    pub(super) fn bytes(&self) -> usize {
        self.0.bytes()
    }
}
