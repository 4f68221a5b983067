use endpos_core::Symbol;
use endpos_core::internal::{Table, Tape, narrow};

use super::StateId;
use crate::graph::{CloneId, Graph, Kind, State};

/// Numbers the states that hold strings, without gaps: the clones, then each document's prefixes.
///
/// A prefix state is empty when its whole prefix occurs elsewhere too, and then so do all shorter
/// prefixes. So the states that show are the last few of each document.
#[derive(Clone)]
pub(super) struct Numbering {
    /// The number of each document's first prefix state that shows, then the number of states.
    firsts: Table<u32>,
}

impl Numbering {
    pub(super) fn new<S: Symbol>(graph: &Graph<S>, tape: &Tape<S>) -> Self {
        let mut next = graph.clone_count();
        let mut firsts = Table::new();
        firsts.push(narrow(next));
        for span in tape.spans() {
            let links = &graph.leaf_links()[span.start..=span.end];
            // The first offset whose link is shorter than its prefix.
            let (mut low, mut high) = (1, links.len());
            while low < high {
                let offset = low.midpoint(high);
                if graph.len(links[offset]) == offset {
                    low = offset + 1;
                } else {
                    high = offset;
                }
            }
            next += links.len() - low;
            firsts.push(narrow(next));
        }
        Self { firsts }
    }

    pub(super) fn state_count(&self) -> usize {
        self.firsts[self.firsts.len() - 1] as usize
    }

    /// The id of a stored state that is not empty.
    pub(super) fn id<S: Symbol>(&self, tape: &Tape<S>, state: State) -> StateId {
        StateId::new(match state.kind() {
            Kind::Clone(clone) => clone.index(),
            Kind::Prefix(slot) => {
                let document = tape.document_of(slot);
                self.firsts[document + 1] as usize - 1 - (tape.span(document).end - slot)
            }
        })
    }

    /// The stored state of an id.
    pub(super) fn stored<S: Symbol>(&self, tape: &Tape<S>, id: StateId) -> State {
        if id.0 < self.firsts[0] {
            return CloneId::new(id.index()).into();
        }
        assert!(id.index() < self.state_count(), "{id:?} is another automaton's");
        let next = self.firsts.partition_point(|&first| first <= id.0);
        State::prefix(tape.span(next - 1).end - (self.firsts[next] as usize - 1 - id.index()))
    }

    /// The stored state of every id, in order.
    pub(super) fn all_stored<S: Symbol>(&self, tape: &Tape<S>) -> impl Iterator<Item = State> {
        let clones = (0..self.firsts[0] as usize).map(|index| CloneId::new(index).into());
        let prefixes = (tape.spans().zip(self.firsts.windows(2)))
            .flat_map(|(span, ids)| span.end + 1 - (ids[1] - ids[0]) as usize..span.end + 1);
        clones.chain(prefixes.map(State::prefix))
    }

    pub(super) fn bytes(&self) -> usize {
        self.firsts.bytes()
    }
}
