use endpos_core::Symbol;

use crate::{Dictionary, DraftCache, DynamicAutomaton, TrieAutomaton};

/// The work that an automaton's changes have taken so far, rebuilds included. Unlike time, it does
/// not depend on caches.
#[derive(Clone, Copy, Debug, Default)]
pub struct AutomatonSteps {
    /// Transitions added or redirected.
    pub transitions: u64,
    /// Nodes of the tour written to.
    pub tour: u64,
}

impl AutomatonSteps {
    /// Those of a dynamic automaton.
    pub fn of_dynamic<S: Symbol>(automaton: &DynamicAutomaton<S>) -> Self {
        automaton.steps()
    }

    /// Those of a dictionary.
    pub fn of_dictionary<S: Symbol>(dictionary: &Dictionary<S>) -> Self {
        dictionary.steps()
    }

    /// Those of a cache's responses.
    pub fn of_cache(cache: &DraftCache) -> Self {
        cache.steps()
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        Self { transitions: self.transitions + other.transitions, tour: self.tour + other.tour }
    }

    /// Those of a trie's automaton.
    pub fn of_trie<S: Symbol>(automaton: &TrieAutomaton<S>) -> Self {
        automaton.steps()
    }
}
