//! The online construction of Inenaga and others, for any number of documents.
//!
//! As in Ukkonen's algorithm for the suffix tree, a leaf's edge runs to the end of the text and so
//! grows by itself. The *active point* is where the longest suffix that has occurred before leads.
//! When the next symbol does not fit there, that suffix and ever shorter ones branch, until it
//! fits. The end of a document is read as a symbol that fits nowhere.
//!
//! Two things make the result a CDAWG and not a tree:
//!
//! - **Merging.** Suffixes with the same end positions share one node. If two in a row branch on
//!   edges with the same target, the second edge is cut short and led to the node made for the
//!   first.
//! - **Separating.** An edge is *solid* if the path by it spells its target's longest string. When
//!   the active point arrives by an edge that is not, the node's shorter strings have gained an end
//!   position that its longer ones lack. They move to a clone, as in the automaton.
//!
//! # Example
//!
//! After `abcab` the root has three edges, all to leaves, and the active point is `ab`.
//!
//! 1. `d` does not fit after `ab`. The edge `abcab…` is split at a new node, with edges `c…` and
//!    `d…`.
//! 2. The next suffix is `b`, also on a leaf's edge, so it has only ever ended where `ab` has. The
//!    edge `bcab…` is cut to `b`, and merges into the same node.
//! 3. The empty suffix gives the root an edge `d…`, and the new node links to the root.
//! 4. Now read `b`. It fits, and reaches the node with 1 symbol, where the node's length is 2. So
//!    `b` is separated into a clone with the same edges, and `ab` links to that.
//!
//! # Invariant
//!
//! Between two symbols, every suffix that is longer than the active one has occurred once, and ends
//! at the tip of a leaf's edge. The active point's path is always that of the longest string of the
//! node above it, so `active.len` is the right length for a node that is made there.

mod scout;
mod store;

use endpos_automaton::internal::{Graph, LookAhead, State, Thresholds};
use endpos_core::Symbol;
use endpos_core::internal::query::Locus;
use endpos_core::internal::text::Tape;
use endpos_storage::{Table, narrow};
use endpos_tree::internal::{CompactGraph, Edge, Point};

use self::scout::Scout;
use crate::cdawg::StoredEdge;

const ROOT: usize = 0;

/// The CDAWG of the first slots of a tape, ready for the next.
#[derive(Clone)]
pub(crate) struct Construction<S> {
    /// The nodes, in the automaton's store, each with its first end position. A transition to a
    /// prefix state is a leaf's edge from that slot; one to a clone is that entry of `inner_edges`.
    graph: Graph<S>,
    inner_edges: Table<StoredEdge>,
    /// The node of each closed document's longest repeated suffix.
    last_nodes: Table<u32>,
    /// Room for the edges of a node that is being cloned.
    transitions: Vec<(S, State)>,
    active: Locus<Point>,
    /// The slots read, and the first of the last document.
    read: usize,
    document_start: usize,
    pub(crate) distinct_substrings: u64,
    /// The links followed, and the edges skipped or copied.
    moves: u64,
    /// One slot can add a node for each before it. Past so many bytes, it stops in the middle of
    /// that, and sets this to 0. The construction is then of no more use.
    pub(crate) most_bytes: usize,
    pub(crate) thresholds: Thresholds,
    /// The nodes that there were when this window began, and those that the window before added.
    nodes_before: usize,
    added_before: usize,
}

impl<S: Symbol> Construction<S> {
    pub(crate) fn new() -> Self {
        Self {
            graph: Graph::new(),
            // The store takes a transition to 0 for none, so that entry is not used.
            inner_edges: [Edge::Leaf { start: 0 }.into()].into_iter().collect(),
            last_nodes: Table::new(),
            transitions: Vec::new(),
            active: Point::at(ROOT, 0),
            read: 0,
            document_start: 0,
            distinct_substrings: 0,
            moves: 0,
            most_bytes: usize::MAX,
            thresholds: Thresholds::DEFAULT,
            nodes_before: 0,
            added_before: Thresholds::WINDOW,
        }
    }

    /// Reads the tape's slots up to `end`. Reading a document's last slot closes it.
    pub(crate) fn read_to(&mut self, tape: &Tape<S>, slots: usize) {
        while self.read < slots && self.most_bytes > 0 {
            let end = slots.min((self.read + 1).next_multiple_of(Thresholds::WINDOW));
            let match_len = Thresholds::WINDOW / self.added_before.max(1);
            if self.thresholds.are_met(self.bytes(), end - self.read, match_len) {
                let mut look_ahead = LookAhead::<Scout>::new::<S>(self.read..end);
                while self.read < end && self.most_bytes > 0 {
                    let scouted =
                        look_ahead.advance(|scout, unread| scout.step(self, tape, unread));
                    self.read_plainly_to(tape, scouted);
                }
            } else {
                self.read_plainly_to(tape, end);
            }
            if end.is_multiple_of(Thresholds::WINDOW) {
                self.added_before = self.graph.clone_count() - self.nodes_before;
                self.nodes_before = self.graph.clone_count();
            }
        }
    }

    fn read_plainly_to(&mut self, tape: &Tape<S>, end: usize) {
        while self.read < end {
            let slot = self.read;
            let symbol = tape.symbol(self.read);
            self.extend(tape, slot, symbol);
            self.read += 1;
            if self.most_bytes == 0 {
                return;
            }
            if symbol.is_none() {
                self.document_start = self.read;
            }
            // The suffixes that are longer than the active one have not occurred before. While
            // sliding, the document and the active suffix grow alike, so each slot adds as many.
            let new = self.read - self.document_start - self.active.len;
            self.distinct_substrings += new as u64 * (1 + self.slide(tape, end)) as u64;
        }
    }

    /// Reads on for as long as the text only repeats the label of the active edge, which is most of
    /// a repetitive text, and returns how far. Nodes and zeros are left to `extend`.
    #[inline]
    fn slide(&mut self, tape: &Tape<S>, end: usize) -> usize {
        let Locus { place, len } = &mut self.active;
        // It stops short of the node below, where arriving may call for a clone. At a node, `left`
        // is 0 and it does not move.
        let room = place.below.map_or(usize::MAX, |_| place.left.saturating_sub(1));
        let pairs = tape.slots()[self.read..end].iter().zip(&tape.slots()[place.end..]).take(room);
        let run =
            pairs.take_while(|&(&next, &label)| next == label && next != S::default()).count();
        place.left = place.left.saturating_sub(run);
        place.along += run;
        place.end += run;
        *len += run;
        self.read += run;
        run
    }

    /// Reads one slot: its symbol, or `None` at the end of a document.
    #[inline]
    fn extend(&mut self, tape: &Tape<S>, slot: usize, symbol: Option<S>) {
        // The node that branched last. Its suffix link is the next node to be met.
        let mut previous = None;
        // If that node was made by splitting an edge, the edge's target, with `None` for a leaf.
        let mut split_target: Option<Option<usize>> = None;
        loop {
            let active = self.active;
            let Point { above, along, below, .. } = active.place;
            if let Some(next) = symbol.and_then(|symbol| self.on(tape).step_down(active, symbol)) {
                // The symbol fits here, and so after all shorter suffixes. If a longer one has
                // branched, this one goes on in two ways, so it is at a node.
                if let Some(previous) = previous {
                    self.set_link(previous, above);
                }
                let needs_no_clone = next.place.along > 0 || self.len(next.place.above) == next.len;
                self.active =
                    if needs_no_clone { next } else { self.separate(tape, slot, active, next) };
                return;
            }
            match previous {
                // This suffix runs into the same node as the one before, so it has the same end
                // positions. The node that was made for that one already has the new edge.
                Some(node) if along > 0 && split_target == Some(below) => {
                    self.cut_edge(tape, active, node)
                }
                _ => {
                    let node = if along == 0 { above } else { self.split_edge(tape, active) };
                    split_target = (along > 0).then_some(below);
                    if let Some(symbol) = symbol {
                        self.add_edge(node, symbol, Edge::Leaf { start: slot });
                    }
                    match previous.replace(node) {
                        Some(previous) => self.set_link(previous, node),
                        // The first to branch at a document's end is its longest repeated suffix.
                        None if symbol.is_none() => self.last_nodes.push(narrow(node)),
                        None => {}
                    }
                }
            }
            if active.len == 0 {
                return;
            }
            if active.len > 1 << 10 && self.bytes() > self.most_bytes {
                self.most_bytes = 0;
                return;
            }
            self.active = self.step_across(tape, active);
        }
    }

    /// Goes to the next shorter class of suffixes, and counts the moves.
    #[inline(always)]
    fn step_across(&mut self, tape: &Tape<S>, from: Locus<Point>) -> Locus<Point> {
        let view = self.on(tape);
        let to = view.step_across(from);
        self.moves += 1 + view.lookups.get();
        to
    }

    /// Makes a node of a point on an edge.
    fn split_edge(&mut self, tape: &Tape<S>, point: Locus<Point>) -> usize {
        let Point { below, left, end, .. } = point.place;
        let node = self.push_node(point.len, end);
        let rest = below.map_or(Edge::Leaf { start: end }, |node| Edge::Inner { node, len: left });
        match tape.symbol(end) {
            Some(symbol) => self.add_edge(node, symbol, rest),
            // A suffix of an earlier document has just occurred for the second time.
            None => self.last_nodes[tape.document_of(end)] = narrow(node),
        }
        self.cut_edge(tape, point, node);
        node
    }

    /// Makes the edge that a point is on stop there, at `node`.
    fn cut_edge(&mut self, tape: &Tape<S>, point: Locus<Point>, node: usize) {
        let Point { above, along, end, .. } = point.place;
        self.redirect(above, tape.slots()[end - along], Edge::Inner { node, len: along });
    }

    /// The step from `from` has arrived at a node that also holds longer strings, which do not end
    /// at this slot. Moves the strings that do to a clone, and returns their locus.
    fn separate(
        &mut self,
        tape: &Tape<S>,
        slot: usize,
        mut from: Locus<Point>,
        to: Locus<Point>,
    ) -> Locus<Point> {
        let symbol = tape.slots()[slot];
        let original = to.place.above;
        let clone = self.push_clone(tape, original, to.len);
        self.set_link(original, clone);
        // This suffix and each shorter one that the symbol takes to the original now go to the
        // clone.
        loop {
            let Point { above, along, end, .. } = from.place;
            let first = if along == 0 { symbol } else { tape.slots()[end - along] };
            self.redirect(above, first, Edge::Inner { node: clone, len: along + 1 });
            if from.len == 0 {
                break;
            }
            from = self.step_across(tape, from);
            let next = self.on(tape).step_down(from, symbol).map(|next| next.place);
            if next.is_none_or(|next| next.along > 0 || next.above != original) {
                break;
            }
        }
        Point::at(clone, to.len)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_worked_example_is_right() {
        let text = crate::Text::<u8>::from("abcabdb");
        let tape = Tape::of(&text);
        let mut construction = Construction::new();
        let mut after = |len| {
            construction.read_to(tape, len);
            let view = construction.on(tape);
            let nodes = 1..construction.graph.clone_count();
            let nodes =
                Vec::from_iter(nodes.map(|node| (construction.len(node), view.link_of(node).0)));
            let node_of = |string| view.point_from(ROOT, 0, string).unwrap().place.above;
            (construction.active.len, nodes, [node_of(b"ab"), node_of(b"b")])
        };
        assert_eq!(after(5), (2, vec![], [ROOT, ROOT]));
        assert_eq!(after(6), (0, vec![(2, ROOT)], [1, 1]));
        assert_eq!(after(7), (1, vec![(2, 2), (1, ROOT)], [1, 2]));
    }
}
