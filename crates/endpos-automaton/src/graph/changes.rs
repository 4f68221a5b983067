//! The changes that constructions make.

use endpos_core::Symbol;
use endpos_core::internal::text::Tape;
use endpos_storage::narrow;

use super::transitions::TransitionSet;
use super::{CloneId, Graph, Kind, Record, State};

impl<S: Symbol> Graph<S> {
    /// Adds the next slot's prefix state.
    #[inline(always)]
    pub(crate) fn push_prefix(&mut self, link: CloneId) {
        self.links.push(link);
    }

    /// Adds a clone of length `len`, with the link, transitions and first end position of `state`.
    #[inline(always)]
    pub(crate) fn push_clone(&mut self, tape: &Tape<S>, state: State, len: usize) -> CloneId {
        let len = narrow(len);
        let record = match state.kind() {
            Kind::Clone(clone) => {
                let original = self.clones[clone.index()];
                Record { len, transitions: self.pool.copy(&original.transitions), ..original }
            }
            Kind::Prefix(slot) => Record {
                len,
                link: self.links[slot],
                payload: narrow(slot),
                transitions: tape.symbol(slot).map_or(TransitionSet::EMPTY, |symbol| {
                    TransitionSet::single(symbol, State::prefix(slot + 1))
                }),
            },
        };
        let clone = CloneId::new(self.clones.len());
        self.clones.push(record);
        clone
    }

    /// Adds a clone with these transitions, linked to the root. Length 0 replaces the root.
    /// `payload` is its first end or its count, whichever this graph [keeps](Self::payload).
    #[inline(always)]
    pub fn push_state(
        &mut self,
        len: usize,
        payload: usize,
        transitions: &[(S, State)],
    ) -> CloneId {
        let transitions = self.pool.collect(transitions);
        let record =
            Record { len: narrow(len), link: CloneId::ROOT, payload: narrow(payload), transitions };
        if len == 0 {
            self.clones[CloneId::ROOT.index()] = record;
            return CloneId::ROOT;
        }
        self.clones.push(record);
        CloneId::new(self.clones.len() - 1)
    }

    /// Changes a state's suffix link.
    #[inline(always)]
    pub fn set_link(&mut self, state: State, link: CloneId) {
        match state.kind() {
            Kind::Clone(clone) => self.clones[clone.index()].link = link,
            Kind::Prefix(slot) => self.links[slot] = link,
        }
    }

    /// Makes a clone's payload its [`first_end`](Self::first_end).
    #[inline]
    pub(crate) fn set_first_end(&mut self, clone: CloneId, slot: usize) {
        self.set_payload(clone, slot);
    }

    /// Makes a clone's payload its [`count`](Self::count).
    #[inline]
    pub(crate) fn set_count(&mut self, clone: CloneId, count: usize) {
        self.set_payload(clone, count);
    }

    /// Changes a clone's [`payload`](Self::payload).
    #[inline]
    pub fn set_payload(&mut self, clone: CloneId, payload: usize) {
        self.clones[clone.index()].payload = narrow(payload);
    }

    /// Adds a transition on a symbol that the clone lacks.
    #[inline(always)]
    pub fn insert(&mut self, clone: CloneId, symbol: S, target: State) {
        let transitions = &mut self.clones[clone.index()].transitions;
        self.pool.insert(transitions, symbol, target);
    }

    /// Changes the target of a transition that the clone has.
    #[inline(always)]
    pub fn redirect(&mut self, clone: CloneId, symbol: S, target: State) {
        let transitions = &mut self.clones[clone.index()].transitions;
        self.pool.redirect(transitions, symbol, target);
    }

    /// Frees a piece of a graph that is no longer needed: see `Table::give_back`.
    pub fn give_back(&mut self, allowance: &mut usize) {
        self.clones.give_back(allowance);
        self.links.give_back(allowance);
        self.pool.give_back(allowance);
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.clones.shrink_to_fit();
        self.links.shrink_to_fit();
        self.pool.shrink_to_fit();
    }
}
