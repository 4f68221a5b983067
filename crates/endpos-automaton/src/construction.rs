//! The online construction of Blumer and others, for any number of documents. Its two steps,
//! attaching a state and splitting one, are in `steps.rs`.

use endpos_core::Symbol;
use endpos_core::internal::text::Tape;

use crate::graph::{CloneId, Graph, State};
use crate::look_ahead::{LookAhead, Thresholds};
use crate::scout::Scout;
use crate::steps::Observer;

const WINDOW: usize = Thresholds::WINDOW;

/// The automaton of the first slots of a tape, ready for the next.
#[derive(Clone)]
pub(crate) struct Construction<S> {
    pub(crate) graph: Graph<S>,
    pub(crate) distinct_substrings: u64,
    pub(crate) thresholds: Thresholds,
    /// The first slot of the last document.
    document_start: usize,
    /// Transitions added in this window so far, and in the one before.
    added: Added,
    added_before: usize,
}

#[derive(Clone, Default)]
struct Added(usize);

impl<S> Observer<S> for Added {
    #[inline(always)]
    fn inserted(&mut self, _: &Graph<S>, _: CloneId) {
        self.0 += 1;
    }
}

/// Appends `symbol` to the last document, and returns the new prefix state's suffix link.
#[inline(always)]
pub(crate) fn extend<S: Symbol>(
    graph: &mut Graph<S>,
    tape: &Tape<S>,
    symbol: S,
    observer: &mut impl Observer<S>,
) -> CloneId {
    let slot = graph.slot_count();
    let last = State::prefix(slot - 1);
    let current = State::prefix(slot);

    // The text is the transition from `last` to `current`. Its suffixes need the same one.
    let link = graph.attach(tape, graph.link(last), symbol, current, observer);
    graph.push_prefix(link);
    link
}

impl<S: Symbol> Construction<S> {
    #[inline(always)]
    fn push(&mut self, tape: &Tape<S>, symbol: S) {
        let slot = self.graph.slot_count();
        let link = extend(&mut self.graph, tape, symbol, &mut self.added);

        // The suffixes that are longer than the link's strings have not occurred before.
        self.distinct_substrings += (slot - self.document_start - self.graph.len(link)) as u64;
    }

    /// Starts a document. Its empty prefix is a string of the root.
    fn start_document(&mut self) {
        self.document_start = self.graph.slot_count();
        self.graph.push_prefix(CloneId::ROOT);
    }
}

/// Feeding the construction from a tape.
impl<S: Symbol> Construction<S> {
    pub(crate) fn new() -> Self {
        Self::resume(Graph::new(), &Tape::default(), 0)
    }

    /// Goes on from the graph of a whole tape, whose clones have first ends and not counts.
    pub(crate) fn resume(graph: Graph<S>, tape: &Tape<S>, distinct_substrings: u64) -> Self {
        Self {
            graph,
            distinct_substrings,
            thresholds: Thresholds::DEFAULT,
            document_start: tape.extents().next_back().map_or(0, |extent| extent.start),
            added: Added(0),
            added_before: WINDOW,
        }
    }

    /// Reads the tape until each of its first `slots` slots has a prefix state.
    pub(crate) fn read_to(&mut self, tape: &Tape<S>, slots: usize) {
        while self.graph.slot_count() < slots {
            let start = self.graph.slot_count();
            let end = slots.min((start + 1).next_multiple_of(WINDOW));
            let match_len = WINDOW / self.added_before.max(1);
            if (self.thresholds).are_met(self.graph.bytes(), end - start, match_len) {
                let mut look_ahead = LookAhead::<Scout>::new::<S>(start..end);
                while self.graph.slot_count() < end {
                    let scouted = look_ahead.advance(|scout, unread| {
                        scout.step(&self.graph, tape, unread.start).into()
                    });
                    self.read_plainly_to(tape, scouted);
                }
            } else {
                self.read_plainly_to(tape, end);
            }
            if end.is_multiple_of(WINDOW) {
                self.added_before = std::mem::take(&mut self.added).0;
            }
        }
    }

    #[inline(always)]
    fn read_plainly_to(&mut self, tape: &Tape<S>, slots: usize) {
        for slot in self.graph.slot_count()..slots {
            match slot.checked_sub(1).and_then(|before| tape.symbol(before)) {
                Some(symbol) => self.push(tape, symbol),
                None => self.start_document(),
            }
        }
    }
}
