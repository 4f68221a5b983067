//! The online construction of Inenaga and others, for any number of documents.
//!
//! As in Ukkonen's algorithm, edges to the end of the text grow by themselves, and the *active
//! point* follows the longest suffix that has occurred before. When the next symbol does not fit
//! there, that suffix and ever shorter ones branch, until it fits. Two things make the result a
//! CDAWG and not a tree: suffixes with the same end positions get one node between them, and a node
//! is cloned when its class splits, as in the automaton. The end of a document is read as a symbol
//! that fits nowhere.

mod store;

use endpos_automaton::internal::Graph;
use endpos_core::Symbol;
use endpos_core::internal::query::Locus;
use endpos_core::internal::text::Tape;
use endpos_storage::{Table, narrow};
use endpos_tree::internal::{CompactGraph, Edge, Point};

use crate::cdawg::StoredEdge;

const ROOT: usize = 0;

/// The CDAWG of the first slots of a tape, ready for the next.
#[derive(Clone)]
pub(crate) struct Construction<S> {
    /// The nodes, in the automaton's store, each with its first end position. A transition to a
    /// prefix state is a leaf's edge from that slot; one to a clone is that entry of `inner_edges`.
    graph: Graph<S>,
    inner_edges: Table<StoredEdge>,
    last_nodes: Table<u32>,
    active: Locus<Point>,
    /// The slots read, and the first of the last document.
    read: usize,
    document_start: usize,
    pub(crate) distinct_substrings: u64,
    /// The links followed, and the edges skipped or copied.
    moves: u64,
}

impl<S: Symbol> Construction<S> {
    pub(crate) fn new() -> Self {
        Self {
            graph: Graph::new(),
            // The store takes a transition to 0 for none, so that entry is not used.
            inner_edges: [Edge::Leaf { start: 0 }.into()].into_iter().collect(),
            last_nodes: Table::new(),
            active: Point::at(ROOT, 0),
            read: 0,
            document_start: 0,
            distinct_substrings: 0,
            moves: 0,
        }
    }

    /// Reads the tape's slots up to `end`. Reading a document's last slot closes it.
    pub(crate) fn read_to(&mut self, tape: &Tape<S>, end: usize) {
        while self.read < end {
            let (slot, symbol) = (self.read, tape.symbol(self.read));
            self.extend(tape, slot, symbol);
            self.read += 1;
            if symbol.is_none() {
                self.document_start = self.read;
            }
            // The suffixes that are longer than the active one have not occurred before.
            let new = self.read - self.document_start - self.active.len;
            self.distinct_substrings += new as u64 * (1 + self.slide(tape, end)) as u64;
        }
    }

    /// Reads on for as long as the text only repeats the label of the active edge, which is most of
    /// a repetitive text, and returns how far. Nodes and zeros are left to `extend`.
    #[inline]
    fn slide(&mut self, tape: &Tape<S>, end: usize) -> usize {
        let Locus { place, len } = &mut self.active;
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
        // The node that branched last, and what was below it if it was made by splitting an edge.
        let (mut previous, mut split_before) = (None, None);
        loop {
            let active = self.active;
            let Point { above, along, below, .. } = active.place;
            if let Some(next) = symbol.and_then(|symbol| self.on(tape).step_down(active, symbol)) {
                if let Some(previous) = previous {
                    self.set_link(previous, above);
                }
                let is_whole = next.place.along > 0 || self.len(next.place.above) == next.len;
                self.active = if is_whole { next } else { self.separate(tape, slot, active, next) };
                return;
            }
            match previous {
                // This suffix runs into the same node as the one before, so it ends where that does.
                Some(node) if along > 0 && split_before == Some(below) => {
                    self.cut_edge(tape, active, node)
                }
                _ => {
                    let node = if along == 0 { above } else { self.split_edge(tape, active) };
                    split_before = (along > 0).then_some(below);
                    if let Some(symbol) = symbol {
                        self.add_edge(node, symbol, Edge::Leaf { start: slot });
                    }
                    match previous.replace(node) {
                        Some(previous) => self.set_link(previous, node),
                        None if symbol.is_none() => self.last_nodes.push(narrow(node)),
                        None => {}
                    }
                }
            }
            if active.len == 0 {
                return;
            }
            self.active = self.step_across(tape, active);
        }
    }

    /// Goes to the next shorter class of suffixes, and counts the moves.
    #[inline]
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
        let (symbol, original) = (tape.slots()[slot], to.place.above);
        let clone = self.push_clone(tape, original, to.len);
        self.set_link(original, clone);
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
