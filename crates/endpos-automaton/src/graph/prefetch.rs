//! Starts to load what a walk or a construction will soon read. Nothing here changes an answer.

use endpos_core::Symbol;
use endpos_core::internal::text::Tape;
use endpos_storage::prefetch;

use super::transitions::Pool;
use super::{CloneId, Graph, Kind, State};

impl<S: Symbol> Graph<S> {
    /// Starts to load a clone's record.
    #[inline(always)]
    pub fn prefetch_clone(&self, clone: CloneId) {
        prefetch(&self.clones, clone.index());
    }

    /// Starts to load what a step from a state needs. Which kind of state comes next cannot be
    /// predicted, so this does not branch: the other kind's tables are asked for their first entry.
    #[inline(always)]
    pub(crate) fn prefetch_state(&self, tape: &Tape<S>, state: State) {
        let (clone, slot) = state.indices();
        prefetch(&self.clones, clone);
        prefetch(&self.links, slot);
        prefetch(tape.slots(), slot);
    }

    /// Starts to load what a walk from a state needs first, if it has `len` symbols left.
    #[inline(always)]
    pub(crate) fn prefetch_walk(&self, tape: &Tape<S>, state: State, len: usize) {
        let (clone, slot) = state.indices();
        prefetch(&self.clones, clone);
        prefetch(tape.slots(), slot);
        prefetch(tape.slots(), slot + len);
    }

    /// A match that breaks at the next state goes on from that state's link. Mostly that is where
    /// this state's link leads on the same symbol, so it can be loaded beside the next state
    /// instead of after it. Nothing branches on the link's record, which may not have arrived yet.
    #[inline(always)]
    pub(crate) fn prefetch_way_out(&self, state: State, symbol: S) {
        match state.kind() {
            Kind::Clone(clone) => {
                let link = &self.clones[self.link(clone).index()];
                self.prefetch_clone(Pool::guess(&link.transitions, symbol));
                self.pool.prefetch_anyway(&link.transitions, symbol);
            }
            Kind::Prefix(slot) => {
                self.prefetch_clone(self.links.get(slot + 1).copied().unwrap_or(CloneId::ROOT))
            }
        }
    }

    /// While the text repeats an earlier passage, it meets that passage's states in the order in
    /// which they were made. If a match of `len` symbols up to `state` suggests such a repeat, this
    /// starts to load the link of a state that comes a little later.
    #[inline(always)]
    pub(crate) fn prefetch_along_repeat(&self, state: State, len: usize) {
        const LATER: usize = 16;
        if len < 2 * LATER {
            return;
        }
        let link = match state.kind() {
            Kind::Clone(clone) => self.clones.get(clone.index() + LATER).map(|later| later.link),
            Kind::Prefix(slot) => self.links.get(slot + LATER).copied(),
        };
        self.prefetch_clone(link.unwrap_or(CloneId::ROOT));
    }

    /// Whether any clone's transitions are outside its record.
    #[inline]
    pub(crate) fn has_spilled(&self) -> bool {
        self.pool.bytes() > 0
    }

    /// As [`prefetch_transition`](Self::prefetch_transition), without a branch.
    #[inline(always)]
    pub(crate) fn prefetch_any_transition(&self, clone: CloneId, symbol: S) {
        self.pool.prefetch_anyway(&self.clones[clone.index()].transitions, symbol);
    }

    /// Starts to load a clone's transition on `symbol` if it is outside the record, and says
    /// whether it is.
    #[inline(always)]
    pub fn prefetch_transition(&self, clone: CloneId, symbol: S) -> bool {
        (self.pool).prefetch(&self.clones[clone.index()].transitions, symbol)
    }
}
