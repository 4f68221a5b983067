//! How the growing CDAWG is kept in the automaton's graph, and moved out of it.

use std::cell::Cell;

use endpos_automaton::internal::{CloneId, Kind, State};
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::Tape;
use endpos_core::{Error, Symbol};
use endpos_storage::narrow;
use endpos_tree::internal::{CompactGraph, Edge};

use super::{Construction, ROOT};
use crate::builder::{Builder, Counted};
use crate::cdawg::Node;

#[inline]
pub(super) fn id(node: usize) -> CloneId {
    CloneId::new(node)
}

impl<S: Symbol> Construction<S> {
    /// The graph together with its text, to move in.
    #[inline]
    pub(crate) fn on<'a>(&'a self, tape: &'a Tape<S>) -> View<'a, S> {
        View { construction: self, tape, lookups: Cell::new(0) }
    }

    #[inline]
    pub(super) fn len(&self, node: usize) -> usize {
        self.graph.len(id(node))
    }

    #[inline]
    pub(super) fn set_link(&mut self, node: usize, link: usize) {
        self.graph.set_link(id(node).into(), id(link));
    }

    #[inline]
    fn edge(&self, target: State) -> Edge {
        match target.kind() {
            Kind::Prefix(start) => Edge::Leaf { start },
            Kind::Clone(entry) => self.inner_edges[entry.index()].into(),
        }
    }

    #[inline]
    fn store(&mut self, edge: Edge) -> State {
        if let Edge::Leaf { start } = edge {
            return State::prefix(start);
        }
        self.inner_edges.push(edge.into());
        id(self.inner_edges.len() - 1).into()
    }

    #[inline]
    pub(super) fn add_edge(&mut self, node: usize, symbol: S, edge: Edge) {
        let target = self.store(edge);
        self.graph.insert(id(node), symbol, target);
    }

    /// Adds a node without edges, whose longest string has this length and first end.
    #[inline(always)]
    pub(super) fn push_node(&mut self, len: usize, first_end: usize) -> usize {
        self.graph.push_state(len, first_end, &[]).index()
    }

    /// Adds a node of length `len`, with the link, edges and first end of `original`.
    #[inline(always)]
    pub(super) fn push_clone(&mut self, tape: &Tape<S>, original: usize, len: usize) -> usize {
        let original = id(original);
        let mut transitions = std::mem::take(&mut self.transitions);
        transitions.clear();
        self.graph.for_each_transition(tape, original.into(), |symbol, target| {
            transitions.push((symbol, target))
        });
        self.moves += transitions.len() as u64;
        transitions.iter_mut().for_each(|(_, target)| *target = self.store(self.edge(*target)));
        let clone =
            self.graph.push_state(len, self.graph.first_end(original), &transitions).index();
        self.set_link(clone, self.graph.link(original).index());
        self.transitions = transitions;
        clone
    }

    /// Replaces a node's edge on `symbol` with an inner edge.
    pub(super) fn redirect(&mut self, node: usize, symbol: S, edge: Edge) {
        if let Some(Kind::Clone(entry)) = self.graph.get(id(node), symbol).map(State::kind) {
            self.inner_edges[entry.index()] = edge.into();
        } else {
            let target = self.store(edge);
            self.graph.redirect(id(node), symbol, target);
        }
    }

    /// The work so far, for showing that it is linear.
    pub(crate) fn steps(&self) -> u64 {
        self.read as u64 + self.moves
    }

    pub(crate) fn bytes(&self) -> usize {
        self.graph.bytes() + self.inner_edges.bytes() + self.last_nodes.bytes()
    }

    /// Closes the last document, and moves the graph into the flat layout.
    pub(crate) fn finish(
        mut self,
        tape: &Tape<S>,
        monitor: Monitor<'_>,
    ) -> Result<Counted<S>, Error> {
        self.read_to(tape, tape.slots().len());
        let mut builder = Builder { last_nodes: self.last_nodes.clone(), ..Builder::default() };
        // Both graphs are in memory now, which is the peak.
        let edges = self.graph.clones().map(|node| self.graph.degree(tape, node.into())).sum();
        builder.nodes.reserve_last(self.graph.clone_count() + 1);
        builder.symbols.reserve_last(edges);
        builder.edges.reserve_last(edges);
        let mut transitions = Vec::new();
        monitor.in_pieces("copying nodes", self.graph.clone_count(), |nodes| {
            for node in nodes.map(id) {
                let [len, link] = [self.graph.len(node), self.graph.link(node).index()].map(narrow);
                builder.push_node(Node { len, link, ..Node::default() });
                for &(symbol, target) in self.graph.sorted_transitions(tape, node, &mut transitions)
                {
                    builder.push_edge(symbol, self.edge(target));
                }
            }
            monitor.holding(self.bytes() + builder.bytes()).map(drop)
        })?;
        drop(self);
        builder.count(tape, monitor)
    }
}

pub(crate) struct View<'a, S: Symbol> {
    construction: &'a Construction<S>,
    tape: &'a Tape<S>,
    pub(super) lookups: Cell<u64>,
}

impl<S: Symbol> CompactGraph for View<'_, S> {
    type Letter = S;

    #[inline]
    fn graph_tape(&self) -> &Tape<S> {
        self.tape
    }

    #[inline]
    fn root_node(&self) -> usize {
        ROOT
    }

    #[inline(always)]
    fn edge_on(&self, node: usize, symbol: S) -> Option<Edge> {
        self.lookups.update(|lookups| lookups + 1);
        Some(self.construction.edge(self.construction.graph.get(id(node), symbol)?))
    }

    #[inline]
    fn link_of(&self, node: usize) -> (usize, usize) {
        let link = self.construction.graph.link(id(node)).index();
        (link, self.construction.len(link))
    }

    /// Always the first, which `find` relies on.
    #[inline]
    fn an_end(&self, node: usize) -> usize {
        self.construction.graph.first_end(id(node))
    }
}
