//! A reader that prefetches the states that the construction will need: see `look_ahead.rs`.

use std::hint::select_unpredictable;

use endpos_core::Symbol;
use endpos_core::internal::text::Tape;

use crate::graph::{CloneId, Graph, Kind, State};

pub(crate) struct Scout {
    state: State,
    /// Whether the state's spilled transition on the next symbol has been prefetched.
    waited: bool,
}

impl Default for Scout {
    fn default() -> Self {
        Self { state: State::ROOT, waited: false }
    }
}

impl Scout {
    /// Takes one transition or link, and says whether that read the symbol in `slot`. The end of a
    /// document passes for a symbol here.
    #[inline(always)]
    pub(crate) fn step<S: Symbol>(
        &mut self,
        graph: &Graph<S>,
        tape: &Tape<S>,
        slot: usize,
    ) -> bool {
        let symbol = tape.slots()[slot];
        let link = graph.link(self.state);
        // A split reads the link too, so it is wanted whether or not the scout takes it.
        graph.prefetch_clone(link);
        let target = match self.state.kind() {
            Kind::Clone(clone) => {
                // A spilled transition is a second cache miss, which gets a turn of its own.
                // The root's transitions are used so often that they stay in the cache.
                self.waited = !self.waited
                    && clone != CloneId::ROOT
                    && graph.prefetch_transition(clone, symbol);
                if self.waited {
                    return false;
                }
                graph.get(clone, symbol)
            }
            Kind::Prefix(slot) => {
                // The tape runs ahead of the graph, so the next prefix state may not exist yet.
                let goes_on = (tape.slots()[slot] == symbol) & (slot + 1 < graph.slot_count());
                select_unpredictable(goes_on, Some(State::prefix(slot + 1)), None)
            }
        };
        // The root has no link to fall back on, so there a symbol that does not fit is skipped.
        let read = target.is_some() | (self.state == State::ROOT);
        self.state =
            select_unpredictable(target.is_some(), target.unwrap_or(State::ROOT), link.into());
        graph.prefetch_state(tape, self.state);
        read
    }
}
