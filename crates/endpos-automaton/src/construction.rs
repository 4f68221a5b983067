//! The online construction of Blumer and others, for any number of documents.

use endpos_core::Symbol;
use endpos_core::internal::Tape;

use crate::graph::{CloneId, Graph, Kind, ROOT, State};
use crate::look_ahead::{LookAhead, Thresholds};

/// Slots between two decisions on whether to look ahead.
const WINDOW: usize = 1 << 14;

/// The automaton of the first slots of a tape, ready for the next.
#[derive(Clone)]
pub(crate) struct Construction<S> {
    pub(crate) graph: Graph<S>,
    pub(crate) distinct_substrings: u64,
    pub(crate) thresholds: Thresholds,
    /// The first slot of the last document.
    document_start: usize,
    /// Transitions added in this window so far, and in the one before.
    added: usize,
    added_before: usize,
}

impl<S: Symbol> Construction<S> {
    /// Appends `symbol` to the last document.
    #[inline(always)]
    fn extend(&mut self, tape: &Tape<S>, symbol: S) {
        let slot = self.graph.slot_count();
        let (last, current) = (State::prefix(slot - 1), State::prefix(slot));

        // The text is the transition from `last` to `current`. Ever shorter suffixes get the same
        // one, until a suffix `p` turns out to have been followed by `symbol` before.
        let mut p = self.graph.link(last);
        let link = loop {
            if let Some(q) = self.graph.get(p, symbol) {
                break match q.kind() {
                    // Every string of `q` is a suffix of the document, so the class stays whole.
                    Kind::Clone(q) if self.graph.len(q) == self.graph.len(p) + 1 => q,
                    _ => self.split(tape, p, symbol, q),
                };
            }
            self.graph.insert(p, symbol, current);
            self.added += 1;
            if p == ROOT {
                break ROOT;
            }
            p = self.graph.link(p);
        };
        self.graph.push_prefix(link);

        // The suffixes that are longer than the link's strings have not occurred before.
        self.distinct_substrings += (slot - self.document_start - self.graph.len(link)) as u64;
    }

    /// Moves the strings of `q` that are at most one longer than `p`'s to a clone of `q`: they have
    /// gained an end position that the longer ones have not.
    #[inline(always)]
    fn split(&mut self, tape: &Tape<S>, mut p: CloneId, symbol: S, q: State) -> CloneId {
        self.graph.prefetch_along_repeat(q, self.graph.len(p));
        let clone = self.graph.push_clone(tape, q, self.graph.len(p) + 1);
        self.graph.set_link(q, clone);

        // The transitions to redirect start at `p` and its suffixes, down to the length at which
        // `symbol` makes a string of the clone's link. The textbook looks each one up to see
        // whether it leads to `q`; lengths tell the same, with fewer cache misses.
        let shortest = self.graph.len(self.graph.link(clone));
        while self.graph.len(p) >= shortest {
            self.graph.redirect(p, symbol, clone.into());
            if self.graph.len(p) == shortest {
                break;
            }
            p = self.graph.link(p);
        }
        clone
    }

    /// Starts a document. Its empty prefix is a string of the root.
    fn start_document(&mut self) {
        self.document_start = self.graph.slot_count();
        self.graph.push_prefix(ROOT);
    }
}

/// Feeding the construction from a tape.
impl<S: Symbol> Construction<S> {
    pub(crate) fn new() -> Self {
        Self::resume(Graph::new(), &Tape::default(), 0)
    }

    /// Goes on from the graph of a whole tape, whose notes are first end positions.
    pub(crate) fn resume(graph: Graph<S>, tape: &Tape<S>, distinct_substrings: u64) -> Self {
        Self {
            graph,
            distinct_substrings,
            thresholds: Thresholds::DEFAULT,
            document_start: tape.spans().next_back().map_or(0, |span| span.start),
            added: 0,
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
                let mut look_ahead = LookAhead::new(start..end);
                while self.graph.slot_count() < end {
                    let scouted = look_ahead.advance(&self.graph, tape);
                    self.read_plainly_to(tape, scouted);
                }
            } else {
                self.read_plainly_to(tape, end);
            }
            if end.is_multiple_of(WINDOW) {
                self.added_before = std::mem::take(&mut self.added);
            }
        }
    }

    #[inline(always)]
    fn read_plainly_to(&mut self, tape: &Tape<S>, slots: usize) {
        for slot in self.graph.slot_count()..slots {
            match slot.checked_sub(1).and_then(|before| tape.symbol(before)) {
                Some(symbol) => self.extend(tape, symbol),
                None => self.start_document(),
            }
        }
    }
}
