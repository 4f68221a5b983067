//! Growth at both ends: Ukkonen's algorithm at the back and Weiner's at the front, as Inenaga
//! combined them.
//!
//! A symbol at the front adds one suffix, the whole text. It leaves the tree after its *head*, its
//! longest prefix that occurred before. Without its first symbol, the head is a prefix of the old
//! text, so it is found from the old text's leaf: up to a node with a *reverse link* (a suffix link
//! followed backwards) on the new symbol, and across.
//!
//! Weiner also keeps links that lead into the middle of edges, and copies them at each split. Here
//! there is one reverse link for each node, so the bound does not depend on the alphabet. The climb
//! is paid for by the number of nodes above the whole text's leaf, which it lowers by its length,
//! and which otherwise grows by at most two a symbol and one for each new node. The
//! repeated suffix changes only when it is on that same path, so Ukkonen's bound holds as well.

use endpos_core::{MemoryUsage, Symbol};
use endpos_storage::Table;

use super::ImplicitTree;
use super::maps::{Map, Pool};
use super::nodes::{Child, NodeId, ROOT};

/// A tree that grows at both ends.
#[derive(Clone)]
pub(crate) struct Bidirectional<S> {
    tree: ImplicitTree<S>,
    /// For each node, the nodes whose link it is, by their first symbol.
    reverse_links: Table<Map>,
    pool: Pool,
}

impl<S: Symbol> Bidirectional<S> {
    pub(crate) fn new() -> Self {
        let reverse_links = [Map::default()].into_iter().collect();
        Self { tree: ImplicitTree::starting_at(0), reverse_links, pool: Pool::default() }
    }

    #[inline]
    pub(crate) fn tree(&self) -> &ImplicitTree<S> {
        &self.tree
    }

    #[inline]
    pub(crate) fn push_back(&mut self, symbol: S) {
        self.tree.push_back(symbol);
        self.reverse_new_links();
    }

    #[inline]
    pub(crate) fn push_front(&mut self, symbol: S) {
        let lowest = self.tree.leaves.front().copied().unwrap_or(ROOT);
        let (mut climbed, mut above) = (0, ROOT);
        for node in self.tree.ancestors(lowest) {
            if let Some(word) = self.pool.get(&self.reverse_links[node.index()], symbol.into()) {
                above = NodeId::from_word(word);
                break;
            }
            climbed += 1;
        }
        self.tree.steps += 1 + climbed as u64;
        self.tree.push_front(symbol, above, lowest, climbed);
        self.reverse_new_links();
    }

    /// No node is ever removed, so the new ones are the last.
    #[inline]
    fn reverse_new_links(&mut self) {
        let Self { tree, reverse_links, pool } = self;
        let new = reverse_links.len()..tree.nodes.record_count();
        reverse_links.resize(new.end, Map::default());
        for node in new.map(NodeId::new) {
            let first = tree.symbol_of(Child::Inner(node), 0);
            let link = tree.nodes[node].link;
            pool.insert(&mut reverse_links[link.index()], first.into(), node.to_word());
        }
    }

    pub(crate) fn memory_usage(&self) -> MemoryUsage {
        self.tree.memory_usage(Some(self.reverse_links.bytes() + self.pool.bytes()))
    }
}

impl<S: Symbol> ImplicitTree<S> {
    /// From a node up to the root.
    #[inline]
    fn ancestors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let mut next = Some(node);
        std::iter::from_fn(move || {
            let node = next?;
            next = (node != ROOT).then(|| self.nodes[node].parent);
            Some(node)
        })
    }

    /// Weiner's step, after the climb. `above` is the last node on the head's path. The climb
    /// passed `climbed` nodes without a reverse link, from `lowest` upwards.
    #[inline]
    fn push_front(&mut self, symbol: S, above: NodeId, lowest: NodeId, climbed: usize) {
        self.text.push_front(symbol);
        self.front = self.front.wrapping_sub(1);
        self.leaves.push_front(above);
        let depth = self.nodes[above].len();
        let mut head = depth;
        match self.nodes.child(above, self.text[depth]) {
            None => self.nodes.add_child(above, self.text[depth], self.leaf(0)),
            Some(child) => match self.fork(child, lowest, climbed) {
                Some(link) => {
                    head = self.nodes[link].len() + 1;
                    let node = self.split(above, child, head);
                    self.nodes[node].link = link;
                    self.nodes.add_child(node, self.text[head], self.leaf(0));
                    self.leaves[0] = node;
                }
                // The child is the shortest leaf, and its suffix has just occurred again, as a
                // prefix. It becomes the repeated suffix, and the whole text takes its leaf.
                None => {
                    head = self.len_of(child);
                    self.nodes.replace_child(above, self.text[depth], self.leaf(0));
                    self.leaves.pop_back();
                    self.active = above;
                }
            },
        }
        self.descend_from(self.active, self.repeated_len());
        self.distinct_substrings += (self.text.len() - head) as u64;
    }

    /// The node at which the text and the string of `child` part, both without their first symbol.
    /// Both are paths in the tree, so it is enough to compare them at the nodes that were climbed.
    #[inline]
    fn fork(&self, child: Child, lowest: NodeId, climbed: usize) -> Option<NodeId> {
        let len = self.len_of(child);
        let differ_after = |&node: &NodeId| {
            let next = self.nodes[node].len() + 1;
            next < len && self.symbol_of(child, next) != self.text[next]
        };
        self.ancestors(lowest).take(climbed).filter(differ_after).last()
    }
}
