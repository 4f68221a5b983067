//! Builds the tables that few need.

use endpos_core::Symbol;
use endpos_storage::{Groups, Table};

use super::StateId;
use crate::SuffixAutomaton;

pub(super) fn by_len<S: Symbol>(automaton: &SuffixAutomaton<S>) -> Table<u32> {
    let lens = automaton.all_stored().map(|state| automaton.len_of(state));
    Groups::new(lens, 0..).values
}

pub(super) fn link_children<S: Symbol>(automaton: &SuffixAutomaton<S>) -> Groups<u32> {
    let links = automaton.all_stored().skip(1).map(|state| automaton.graph.link(state).index());
    let mut children = Groups::new(links, 1..);
    for parent in automaton.graph.clones() {
        let siblings = children.range(parent.index());
        children.values[siblings].sort_by_cached_key(|&child| {
            let child = StateId(child);
            let longest = automaton.longest_string(child);
            longest[longest.len() - automaton.shortest_len(child)]
        });
    }
    children
}

/// A state's longest string arrives by the one transition that adds exactly 1 to the length.
pub(super) fn prefix_links<S: Symbol>(automaton: &SuffixAutomaton<S>) -> Table<u32> {
    let mut links = Table::zeroed(automaton.state_count());
    for (id, state) in (0..).zip(automaton.all_stored()) {
        let len = automaton.len_of(state);
        automaton.graph.for_each_transition(automaton.tape(), state, |_, target| {
            if automaton.len_of(target) == len + 1 {
                links[automaton.id(target).index()] = id;
            }
        });
    }
    links
}
