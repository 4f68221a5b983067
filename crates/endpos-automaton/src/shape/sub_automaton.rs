//! The states that hold the substrings of one state's longest string.

use std::collections::HashSet;
use std::fmt;
use std::hash::Hash;
use std::iter::FusedIterator;

use endpos_core::Symbol;

use super::StateId;
use crate::SuffixAutomaton;

/// The walk over a sub-automaton, for any automaton that has prefix and suffix links.
///
/// A substring is a suffix of a prefix. Prefix links lead through the prefixes, each of which is
/// the longest string of its state, and suffix links lead from those through their suffixes.
#[derive(Clone)]
pub struct SubstringWalk<T> {
    /// The state of the prefix whose suffixes are being visited.
    prefix: Option<T>,
    /// The next of those.
    suffix: Option<T>,
    visited: HashSet<T>,
}

impl<T: Copy + Eq + Hash> SubstringWalk<T> {
    /// The walk that starts with `state`.
    pub fn new(state: T) -> Self {
        Self { prefix: Some(state), suffix: Some(state), visited: HashSet::new() }
    }

    /// The next state.
    pub fn step(
        &mut self,
        prefix_link: impl Fn(T) -> Option<T>,
        suffix_link: impl Fn(T) -> Option<T>,
    ) -> Option<T> {
        loop {
            // Beyond a visited state, every suffix has been visited too.
            if let Some(state) = self.suffix.filter(|&state| self.visited.insert(state)) {
                self.suffix = suffix_link(state);
                return Some(state);
            }
            self.prefix = prefix_link(self.prefix?);
            self.suffix = self.prefix;
        }
    }
}

/// The iterator of [`SuffixAutomaton::sub_automaton`].
#[derive(Clone)]
pub struct SubAutomaton<'a, S: Symbol> {
    pub(super) automaton: &'a SuffixAutomaton<S>,
    pub(super) walk: SubstringWalk<StateId>,
}

impl<S: Symbol> Iterator for SubAutomaton<'_, S> {
    type Item = StateId;

    fn next(&mut self) -> Option<StateId> {
        let automaton = self.automaton;
        self.walk.step(|state| automaton.prefix_link(state), |state| automaton.suffix_link(state))
    }
}

impl<S: Symbol> FusedIterator for SubAutomaton<'_, S> {}

impl<S: Symbol> fmt::Debug for SubAutomaton<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
