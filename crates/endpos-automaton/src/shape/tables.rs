//! Builds the tables that few need.

use endpos_core::Symbol;
use endpos_core::internal::Table;

use super::StateId;
use crate::SuffixAutomaton;
use crate::graph::State;

/// States sorted by a small key.
#[derive(Clone)]
pub(super) struct Groups {
    states: Table<StateId>,
    /// Where each key's states end.
    ends: Table<u32>,
}

impl Groups {
    /// A counting sort of the states that have a key, each key being below `keys`.
    fn new<S: Symbol>(
        automaton: &SuffixAutomaton<S>,
        keys: usize,
        key: impl Fn(State) -> Option<usize>,
    ) -> Self {
        let keyed = || all(automaton).filter_map(|(id, state)| Some((key(state)?, id)));
        let mut ends = Table::<u32>::zeroed(keys);
        keyed().for_each(|(key, _)| ends[key] += 1);
        let mut total = 0;
        for entry in ends.iter_mut() {
            total += std::mem::replace(entry, total);
        }
        let mut states = Table::new();
        states.resize(total as usize, automaton.initial_state());
        keyed().for_each(|(key, id)| {
            states[ends[key] as usize] = id;
            ends[key] += 1;
        });
        Self { states, ends }
    }

    pub(super) fn group(&self, key: usize) -> &[StateId] {
        let start = self.ends[..key].last().map_or(0, |&end| end as usize);
        &self.states[start..self.ends[key] as usize]
    }

    pub(super) fn bytes(&self) -> usize {
        self.states.bytes() + self.ends.bytes()
    }
}

fn all<S: Symbol>(automaton: &SuffixAutomaton<S>) -> impl Iterator<Item = (StateId, State)> {
    let stored = automaton.numbering().all_stored(automaton.tape());
    (stored.enumerate()).map(|(index, state)| (StateId::new(index), state))
}

pub(super) fn by_len<S: Symbol>(automaton: &SuffixAutomaton<S>) -> Table<StateId> {
    let longest = automaton.tape().spans().map(|span| span.len()).max();
    let lens = longest.unwrap_or(0) + 1;
    Groups::new(automaton, lens, |state| Some(automaton.len_of(state))).states
}

pub(super) fn link_children<S: Symbol>(automaton: &SuffixAutomaton<S>) -> Groups {
    let mut children = Groups::new(automaton, automaton.state_count(), |state| {
        (state != State::ROOT).then(|| automaton.graph.link(state).index())
    });
    let mut start = 0;
    for &end in children.ends.iter() {
        children.states[start..end as usize].sort_by_cached_key(|&child| {
            let longest = automaton.longest_string(child);
            longest[longest.len() - automaton.shortest_len(child)]
        });
        start = end as usize;
    }
    children
}

/// A state's longest string arrives by the one transition that adds exactly 1 to the length.
pub(super) fn prefix_links<S: Symbol>(automaton: &SuffixAutomaton<S>) -> Table<StateId> {
    let mut links = Table::new();
    links.resize(automaton.state_count(), automaton.initial_state());
    for (id, state) in all(automaton) {
        let len = automaton.len_of(state);
        (automaton.graph).for_each_transition(automaton.tape(), state, |_, target| {
            if automaton.len_of(target) == len + 1 {
                links[automaton.id(target).index()] = id;
            }
        });
    }
    links
}
