//! Growth at both ends: Ukkonen's algorithm at the back and Weiner's at the front, as Inenaga
//! combined them.
//!
//! A symbol at the front adds one suffix, the whole text. Its path leaves the tree after its
//! *head*, which is its longest prefix that occurred before. Without its first symbol, the head is
//! a prefix of the old text, so it lies on the path to the old text's leaf. The search therefore
//! climbs from that leaf to the first node that has a *reverse link* on the new symbol, and follows
//! the link. A reverse link is a suffix link followed backwards, also known as an explicit Weiner
//! link. The head ends at the node that it leads to, or on an edge just below.
//!
//! Putting `b` before `abac`, whose only branching node besides the root is `a`:
//!
//! ```text
//! climb   a, then the root: neither has a reverse link on b, so start from the root
//! edge    the root's edge on b leads to the leaf bac
//! fork    without their b, the text babac and the leaf bac part at the node a
//! split   so the head is ba: it becomes a node, whose suffix link is a
//! ```
//!
//! Weiner also keeps implicit links, which lead into the middle of edges, and copies them at each
//! split. Here they are left out. Each node is then the target of one reverse link, so the time
//! does not depend on the alphabet.
//!
//! A climb is amortised O(1). Take as potential the number of nodes above the whole text's leaf. A
//! climb lowers it by the climb's length, and otherwise it grows by at most two for each symbol and
//! one for each new node. A symbol at the front changes the repeated suffix only when that lies on
//! this same path, so Ukkonen's bound holds as well.

use endpos_core::{MemoryUsage, Symbol};
use endpos_storage::Table;

use super::ImplicitTree;
use super::maps::{Map, Pool};
use super::nodes::{Child, NodeId, ROOT};

/// A tree that grows at both ends.
#[derive(Clone)]
pub(crate) struct Bidirectional<S> {
    tree: ImplicitTree<S>,
    /// For each node, the nodes whose suffix link leads to it, by their first symbol.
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
        let mut climbed = 0;
        let mut above = ROOT;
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

    /// Adds the reverse link of each new node. No node is ever removed, so the new ones are the
    /// last.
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

    /// Weiner's step, after the climb: gives the whole text its leaf at the end of the head.
    ///
    /// `above` is the last node on the head's path. `lowest` is the parent of the old text's leaf,
    /// and the climb passed `climbed` nodes without a reverse link, from `lowest` upwards.
    #[inline]
    fn push_front(&mut self, symbol: S, above: NodeId, lowest: NodeId, climbed: usize) {
        self.text.push_front(symbol);
        self.front = self.front.wrapping_sub(1);
        self.leaves.push_front(above);
        let depth = self.nodes[above].len();
        let mut head_len = depth;
        match self.nodes.child(above, self.text[depth]) {
            // The head ends at `above` itself.
            None => self.nodes.add_child(above, self.text[depth], self.leaf(0)),
            Some(child) => match self.fork(child, lowest, climbed) {
                // The head ends inside the edge to `child`.
                Some(link) => {
                    head_len = self.nodes[link].len() + 1;
                    let node = self.split(above, child, head_len);
                    self.nodes[node].link = link;
                    self.nodes.add_child(node, self.text[head_len], self.leaf(0));
                    self.leaves[0] = node;
                }
                // The text starts with all of the child's string, as when `b` is put before `ab`.
                // The child is then the shortest leaf, and its suffix has just occurred again. So
                // it becomes the repeated suffix, and the whole text takes over its leaf.
                None => {
                    head_len = self.len_of(child);
                    self.nodes.replace_child(above, self.text[depth], self.leaf(0));
                    self.leaves.pop_back();
                    self.active = above;
                }
            },
        }
        self.descend_from(self.active, self.repeated_len());
        // The new substrings are the prefixes that are longer than the head.
        self.distinct_substrings += (self.text.len() - head_len) as u64;
    }

    /// The node at which the text and the string of `child` part, when both lose their first
    /// symbol. `None` if the text starts with all of that string.
    ///
    /// Comparing them symbol by symbol would not be O(1). But both shortened strings are paths in
    /// the tree, so they can part only at a node, and it is one of those that were climbed. One
    /// symbol at each of them is enough, and the highest node with a difference is the answer.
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
