//! The last steps of every route: from nodes, links and edges to counts and positions.
//!
//! A route fills a [`Builder`] with nodes and edges, and gives each document's *last node*, that of
//! its longest repeated suffix. Two things are then derived.
//!
//! - **Endings.** A document ends with the strings of its last node, and of every node that suffix
//!   links lead to from there. Listing it at each could take quadratic room. So the documents are
//!   made leaves of the link tree, and laid out so that those below any node are a range.
//! - **Counts, and first and last positions**, unless the route has them already. Each occurrence
//!   of a node either ends a document or goes on by exactly one edge, so they are sums over those.
//!
//! # Example
//!
//! The last node of `banana` is `ana`, which links to `a`, which links to the root. So each of the
//! three has one ending, at slot 6.
//!
//! ```text
//! node   ending   edges                               count  ends
//! "ana"  slot 6   a leaf's, from slot 4               2      4 to 6
//! "a"    slot 6   2 symbols to "ana": ends 2 to 4     3      2 to 6
//! ```
//!
//! # Invariant
//!
//! An edge leads to a longer node. So when nodes are summed from the longest to the shortest, all
//! targets of a node are complete before its turn.

use endpos_automaton::internal::{LinkTree, Shortcuts, SlotNumbers};
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::Tape;
use endpos_core::{Error, Symbol, Text};
use endpos_storage::{Table, narrow, prefetch};
use endpos_tree::internal::{Edge, FlatGraph};

use crate::Cdawg;
use crate::cdawg::{Node, StoredEdge};

/// How many steps before its use an entry is prefetched.
const AHEAD: usize = 8;

/// A CDAWG in the making. A route adds the nodes, the root first, each followed by its edges.
#[derive(Default)]
pub(crate) struct Builder<S: Symbol> {
    pub(crate) nodes: Table<Node>,
    pub(crate) symbols: Table<S>,
    pub(crate) edges: Table<StoredEdge>,
    /// The node of each document's longest suffix that occurs twice or more.
    pub(crate) last_nodes: Table<u32>,
}

impl<S: Symbol> Builder<S> {
    /// A root with so many edges, to be filled in later.
    pub(crate) fn with_blank_root(edges: usize) -> Self {
        let symbols = std::iter::repeat_n(S::default(), edges).collect();
        let edges = Table::zeroed(edges);
        Self { nodes: Table::zeroed(1), symbols, edges, last_nodes: Table::new() }
    }

    /// Adds a node, whose edges come next.
    #[inline(always)]
    pub(crate) fn push_node(&mut self, node: Node) {
        self.nodes.push(Node { first_edge: narrow(self.edges.len()), ..node });
    }

    /// Adds an edge to the last node, after those on lesser symbols.
    #[inline(always)]
    pub(crate) fn push_edge(&mut self, symbol: S, edge: impl Into<StoredEdge>) {
        self.symbols.push(symbol);
        self.edges.push(edge.into());
    }

    /// Adds the nodes and edges that another thread made. What they lead to stays as it is.
    pub(crate) fn append(&mut self, next: Self) {
        let edges = narrow(self.edges.len());
        self.symbols.append(next.symbols, |symbol| symbol);
        self.edges.append(next.edges, |edge| edge);
        self.nodes.append(next.nodes, |node| Node { first_edge: node.first_edge + edges, ..node });
    }

    pub(crate) fn bytes(&self) -> usize {
        self.nodes.bytes() + self.symbols.bytes() + self.edges.bytes() + self.last_nodes.bytes()
    }

    /// Finishes a graph whose nodes have their counts and positions, by listing the documents that
    /// end with each.
    pub(crate) fn with_endings(
        mut self,
        tape: &Tape<S>,
        monitor: Monitor<'_>,
    ) -> Result<Counted<S>, Error> {
        let Accepting { nodes: accepting, links, parents } =
            Accepting::find(&mut self.nodes, &self.last_nodes);
        let documents = parents.len();
        let working = 12 * links.len() + LinkTree::working_bytes(links.len(), documents);
        let monitor = monitor.holding(self.bytes() + parents.bytes() + working)?;
        let lens: Table<u32> =
            accepting.iter().map(|&node| self.nodes[node as usize].len).collect();
        let tree = LinkTree::new(links.len(), |i| lens[i] as usize, |i| links[i] as usize);
        let sets = tree.leaf_sets(&parents, monitor)?;
        for (number, &node) in accepting.iter().enumerate() {
            let node = &mut self.nodes[node as usize];
            node.first_ending = sets.starts[number];
            node.endings = sets.counts[number];
        }
        let mut document_ends = sets.leaves;
        // The leaves are documents' numbers, and queries want their last slots.
        document_ends.iter_mut().for_each(|end| *end = narrow(tape.extent(*end as usize).end));

        // One more record, only to say where the last node's edges end.
        self.push_node(Node::default());
        self.nodes.shrink_to_fit();
        self.symbols.shrink_to_fit();
        self.edges.shrink_to_fit();
        Ok(Counted { builder: self, document_ends })
    }

    /// Finishes a graph whose nodes have only their lengths, links and edges.
    pub(crate) fn count(self, tape: &Tape<S>, monitor: Monitor<'_>) -> Result<Counted<S>, Error> {
        let Counted { mut builder, document_ends } = self.with_endings(tape, monitor)?;
        let nodes = builder.nodes.len() - 1;
        let monitor = monitor.holding(builder.bytes() + 12 * nodes)?;

        // Edges lead to longer nodes, so each node's targets are done before it. The root is last.
        let len_of = |node: u32| builder.nodes[node as usize].len as usize;
        let by_len =
            Table::sorted_by_length((1..narrow(nodes)).map(len_of), 1..narrow(nodes), len_of);
        let node = |step| by_len.iter().nth_back(step).map_or(0, |&node| node as usize);
        monitor.each("counting", nodes, |step| {
            // A node names its edges, and those name their targets, so each is fetched in its
            // stage.
            prefetch(&builder.nodes, node(step + 3 * AHEAD));
            prefetch(&builder.nodes, node(step + 3 * AHEAD) + 1);
            prefetch(&builder.edges, builder.nodes[node(step + 2 * AHEAD)].first_edge as usize);
            let soon = builder.edges_of(node(step + AHEAD)).iter().take(4);
            soon.for_each(|edge| prefetch(&builder.nodes, edge.node as usize));
            builder.sum_up(node(step), &document_ends);
        })?;
        Ok(Counted { builder, document_ends })
    }

    #[inline]
    fn edges_of(&self, node: usize) -> &[StoredEdge] {
        &self.edges[self.nodes[node].first_edge as usize..self.nodes[node + 1].first_edge as usize]
    }

    /// Each occurrence of a node ends a document or goes on by one of its edges.
    #[inline]
    fn sum_up(&mut self, node: usize, document_ends: &[u32]) {
        // Each part is a count, with the first and the last end among those occurrences.
        let by_endings = document_ends[self.nodes[node].endings()].iter().map(|&end| (1, end, end));
        let by_edges = self.edges_of(node).iter().map(|&edge| match edge.into() {
            Edge::Leaf { start } => (1, narrow(start), narrow(start)),
            Edge::Inner { node, len } => {
                let Node { count, first_end, last_end, .. } = self.nodes[node];
                (count, first_end - narrow(len), last_end - narrow(len))
            }
        });
        let sum = by_endings.chain(by_edges).fold(
            (0, u32::MAX, 0),
            |(count, first, last), (more, early, late)| {
                (count + more, first.min(early), last.max(late))
            },
        );
        let node = &mut self.nodes[node];
        (node.count, node.first_end, node.last_end) = sum;
    }
}

/// The part of the link tree that documents end with: their last nodes and those nodes' ancestors.
/// Mostly they are few, so they get numbers of their own.
struct Accepting {
    /// Each number's node, and the number of its link. The root is first.
    nodes: Table<u32>,
    links: Table<u32>,
    /// The number of each document's last node.
    parents: Table<u32>,
}

impl Accepting {
    /// Numbers the last nodes, and then their ancestors. To know a node again without a table over
    /// all nodes, it leaves each number in the node's `first_ending`, which is not in use yet.
    fn find(all: &mut [Node], last_nodes: &[u32]) -> Self {
        let mut found =
            Self { nodes: Table::zeroed(1), links: Table::new(), parents: Table::new() };
        let later = |list: &[u32], i: usize| list.get(i).map_or(0, |&node| node as usize);
        for (i, &node) in last_nodes.iter().enumerate() {
            prefetch(all, later(last_nodes, i + 2 * AHEAD));
            let number = found.number(all, node);
            found.parents.push(number);
        }
        // `nodes` is its own queue: those that have no link yet are still to do.
        while let Some(&node) = found.nodes.get(found.links.len()) {
            prefetch(all, later(&found.nodes, found.links.len() + 4 * AHEAD));
            prefetch(all, all[later(&found.nodes, found.links.len() + 2 * AHEAD)].link as usize);
            let number = found.number(all, all[node as usize].link);
            found.links.push(number);
        }
        found
    }

    #[inline]
    fn number(&mut self, all: &mut [Node], node: u32) -> u32 {
        let number = &mut all[node as usize].first_ending;
        if node != 0 && *number == 0 {
            *number = narrow(self.nodes.len());
            self.nodes.push(node);
        }
        *number
    }
}

/// All of a CDAWG but its text. Nothing can fail from here.
pub(crate) struct Counted<S: Symbol> {
    builder: Builder<S>,
    document_ends: Table<u32>,
}

impl<S: Symbol> Counted<S> {
    pub(crate) fn into_cdawg(self, text: Text<S>, distinct_substrings: u64) -> Cdawg<S> {
        let Self { builder: Builder { nodes, symbols, edges, last_nodes }, document_ends } = self;
        // A document that is longer than its last node occurs once, and the shape shows a sink for
        // it.
        let sinks = Tape::of(&text).extents().zip(last_nodes.iter()).map(|(extent, &last)| {
            extent.end..extent.end + usize::from((nodes[last as usize].len as usize) < extent.len())
        });
        let sinks = SlotNumbers::new(nodes.len() - 1, sinks);
        let cdawg = Cdawg {
            shortcuts: Shortcuts::default(),
            is_open: text.document_count() > 0,
            text,
            nodes,
            symbols,
            edges,
            document_ends,
            last_nodes,
            sinks,
            distinct_substrings,
        };
        Cdawg { shortcuts: cdawg.find_shortcuts(), ..cdawg }
    }
}

#[cfg(test)]
mod tests {

    #[test]
    fn the_worked_example_is_right() {
        let mut online = crate::OnlineCdawg::<u8>::new();
        online.extend_from_slice("banana").unwrap();
        let cdawg = online.finish();
        for (string, facts) in [("ana", [2, 4, 6]), ("a", [3, 2, 6])] {
            let node = cdawg.nodes[cdawg.locus(string).unwrap().index()];
            assert_eq!([node.count, node.first_end, node.last_end], facts);
            assert_eq!(cdawg.document_ends[node.endings()], [6]);
        }
    }
}
