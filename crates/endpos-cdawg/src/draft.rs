//! The last steps of every route: from nodes, links and edges to counts and positions.

use endpos_automaton::internal::LinkTree;
use endpos_core::internal::{Edge, Monitor, SlotNumbers, Table, Tape, narrow, prefetch};
use endpos_core::{Error, Symbol, Text};

use crate::Cdawg;
use crate::cdawg::{Node, StoredEdge};

/// How many steps before its use an entry is prefetched.
const AHEAD: usize = 8;

/// A CDAWG in the making. A route adds the nodes, the root first, each followed by its edges.
#[derive(Default)]
pub(crate) struct Draft<S: Symbol> {
    nodes: Table<Node>,
    symbols: Table<S>,
    edges: Table<StoredEdge>,
    /// The node of each document's longest suffix that occurs twice or more.
    pub(crate) last_nodes: Table<u32>,
}

impl<S: Symbol> Draft<S> {
    #[inline]
    pub(crate) fn push_node(&mut self, len: usize, link: usize) {
        let first_edge = narrow(self.edges.len());
        self.nodes.push(Node {
            len: narrow(len),
            link: narrow(link),
            first_edge,
            ..Node::default()
        });
    }

    /// Adds an edge to the last node, after those on lesser symbols.
    #[inline]
    pub(crate) fn push_edge(&mut self, symbol: S, edge: Edge) {
        self.symbols.push(symbol);
        self.edges.push(edge.into());
    }

    pub(crate) fn bytes(&self) -> usize {
        self.nodes.bytes() + self.symbols.bytes() + self.edges.bytes() + self.last_nodes.bytes()
    }

    /// Fills in the nodes, and gives what [`Counted::into_cdawg`] needs.
    pub(crate) fn count(
        mut self,
        tape: &Tape<S>,
        monitor: Monitor<'_>,
    ) -> Result<Counted<S>, Error> {
        let (nodes, documents) = (self.nodes.len(), self.last_nodes.len());
        let monitor = monitor
            .holding(self.bytes() + 4 * nodes + LinkTree::working_bytes(nodes, documents))?;
        self.push_node(0, 0);

        // A document ends with its last node and with that node's ancestors in the link tree.
        let tree =
            LinkTree::new(nodes, |v| self.nodes[v].len as usize, |v| self.nodes[v].link as usize);
        let longest_first: Table<u32> =
            tree.edges.iter().rev().map(|&[node, _]| node).chain([0]).collect();
        let sets = tree.leaf_sets(&self.last_nodes, monitor)?;
        for (node, (&start, &count)) in
            self.nodes.iter_mut().zip(sets.starts.iter().zip(sets.counts.iter()))
        {
            (node.first_ending, node.endings) = (start, count);
        }
        let mut document_ends = sets.leaves;
        document_ends.iter_mut().for_each(|end| *end = narrow(tape.span(*end as usize).end));
        drop((sets.starts, sets.counts));

        // Edges lead to longer nodes, so each node's targets are done before it.
        let node = |step: usize| longest_first.get(step).map_or(0, |&node| node as usize);
        monitor.each("counting", nodes, |step| {
            prefetch(&self.nodes, node(step + 3 * AHEAD));
            prefetch(&self.nodes, node(step + 3 * AHEAD) + 1);
            prefetch(&self.edges, self.nodes[node(step + 2 * AHEAD)].first_edge as usize);
            let soon = self.edges_of(node(step + AHEAD)).iter().take(4);
            soon.for_each(|edge| prefetch(&self.nodes, edge.node as usize));
            self.sum_up(node(step), &document_ends);
        })?;
        self.nodes.shrink_to_fit();
        self.symbols.shrink_to_fit();
        self.edges.shrink_to_fit();
        Ok(Counted { draft: self, document_ends })
    }

    #[inline]
    fn edges_of(&self, node: usize) -> &[StoredEdge] {
        &self.edges[self.nodes[node].first_edge as usize..self.nodes[node + 1].first_edge as usize]
    }

    /// Each occurrence of a node ends a document or goes on by one of its edges.
    #[inline]
    fn sum_up(&mut self, node: usize, document_ends: &[u32]) {
        let by_endings = document_ends[self.nodes[node].endings()].iter().map(|&end| (1, end, end));
        let by_edges = self.edges_of(node).iter().map(|&edge| match edge.into() {
            Edge::Leaf { start } => (1, narrow(start), narrow(start)),
            Edge::Inner { node, len } => {
                let Node { count, first_end, last_end, .. } = self.nodes[node];
                (count, first_end - narrow(len), last_end - narrow(len))
            }
        });
        let sum = by_endings.chain(by_edges).fold((0, u32::MAX, 0), |all, part| {
            (all.0 + part.0, all.1.min(part.1), all.2.max(part.2))
        });
        let node = &mut self.nodes[node];
        (node.count, node.first_end, node.last_end) = sum;
    }
}

/// All of a CDAWG but its text. Nothing can fail from here.
pub(crate) struct Counted<S: Symbol> {
    draft: Draft<S>,
    document_ends: Table<u32>,
}

impl<S: Symbol> Counted<S> {
    pub(crate) fn into_cdawg(
        self,
        text: Text<S>,
        distinct_substrings: u64,
        open: bool,
    ) -> Cdawg<S> {
        let Self { draft: Draft { nodes, symbols, edges, last_nodes }, document_ends } = self;
        let sinks = Tape::of(&text).spans().zip(last_nodes.iter()).map(|(span, &last)| {
            span.end..span.end + usize::from((nodes[last as usize].len as usize) < span.len())
        });
        let sinks = SlotNumbers::new(nodes.len() - 1, sinks);
        let open = open && text.document_count() > 0;
        Cdawg {
            text,
            nodes,
            symbols,
            edges,
            document_ends,
            last_nodes,
            sinks,
            distinct_substrings,
            open,
        }
    }
}
