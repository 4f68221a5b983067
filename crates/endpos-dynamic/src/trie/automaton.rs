//! The suffix automaton of a trie, after Mohri, Moreno and Weinstein.

use std::fmt;

use bitvec::bitvec;
use bitvec::vec::BitVec;
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::continuations;
use endpos_core::internal::values::memory_usage;
use endpos_core::{Continuations, Error, Ids, MemoryUsage, Options, Pattern, Symbol, Text};
use endpos_storage::{Groups, Table, narrow};

use super::nodes::Nodes;
use super::{Trie, TrieNodeId};
use crate::explicit::{Explicit, ROOT, State};
use crate::steps::AutomatonSteps;

/// The suffix automaton of a [`Trie`]'s words, built without spelling them.
///
/// It has the same states as the automaton of the word list: at most 2Q − 2 for Q > 2 nodes. Its
/// transitions can be quadratic in Q. An *occurrence* is a node whose string ends with the pattern,
/// so a prefix that many words share counts once. A method takes O(1) unless it says otherwise.
///
/// # Examples
///
/// ```
/// use endpos_dynamic::{Trie, TrieAutomaton};
///
/// let trie = Trie::<u8>::from_words(["stone", "stop", "top"])?;
/// let automaton = TrieAutomaton::new(&trie);
/// assert_eq!(automaton.count("to"), 2); // "sto" and "to"
/// assert!(automaton.continuations("to").eq([(b'n', 1), (b'p', 2)]));
/// assert!(automaton.is_suffix("op") && !automaton.contains("pt"));
/// # Ok::<(), endpos_dynamic::Error>(())
/// ```
#[derive(Clone)]
pub struct TrieAutomaton<S: Symbol = u8> {
    nodes: Nodes<S>,
    /// The number that each state keeps for its owner, its `payload`, is its count of occurrences.
    states: Explicit<S>,
    /// The trie's nodes, ordered so that the occurrences of each state are one range.
    occurrences: Table<u32>,
    /// Where each state's range of `occurrences` ends. The state's count is the range's length.
    ends: Table<u32>,
    accepting: BitVec,
}

impl<S: Symbol> TrieAutomaton<S> {
    /// Builds the automaton breadth-first, with one step of the online construction for each node.
    ///
    /// It spells no word: the time is linear in the trie, the automaton, and the transitions that
    /// splits redirect. Those are about one a node, but a contrived trie can force Ω(√Q) a node.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::{Trie, TrieAutomaton};
    ///
    /// let automaton = TrieAutomaton::new(&Trie::<u8>::from_words(["ab", "b"])?);
    /// assert_eq!(automaton.node_count(), 4);
    /// assert_eq!((automaton.state_count(), automaton.transition_count()), (4, 3));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn new(trie: &Trie<S>) -> Self {
        Monitor::without_options(|options| Self::with_options(trie, options))
    }

    /// [`new`](Self::new) with progress, cancellation and a memory budget.
    ///
    /// # Errors
    ///
    /// If it is cancelled or over the budget.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::{ErrorKind, Options, Trie, TrieAutomaton};
    ///
    /// let trie = Trie::<u8>::from_words(["stone", "stop", "top"])?;
    /// let error = TrieAutomaton::with_options(&trie, &Options::new().memory_budget(16));
    /// assert_eq!(error.unwrap_err().kind(), ErrorKind::OverBudget);
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn with_options(trie: &Trie<S>, options: &Options<'_>) -> Result<Self, Error> {
        // Both copies of the nodes, and three words for each.
        let held = trie.children.bytes() + 2 * trie.nodes.bytes() + 12 * trie.node_count();
        let monitor = Monitor::new(options).holding(held)?;
        let order = trie.nodes.breadth_first();
        let mut states = Explicit::default();
        let mut state_of = Table::<State>::zeroed(order.len());
        monitor.in_pieces("adding nodes", order.len() - 1, |piece| {
            order[1..][piece].iter().try_for_each(|&node| {
                let node = TrieNodeId(node);
                let (parent, symbol) = trie.nodes.edge_to(node);
                let growth = states.extend(state_of[parent.index()], symbol, |_| ());
                state_of[node.index()] = growth.state;
                monitor.holding(states.bytes()).map(drop)
            })
        })?;

        let monitor = monitor.holding(states.bytes() + 12 * states.state_count())?;
        let mut automaton = Self {
            nodes: trie.nodes.clone(),
            // Only the memory is wanted: `gather` overwrites every entry.
            occurrences: order,
            ends: Table::zeroed(states.state_count()),
            accepting: bitvec![0; states.state_count()],
            states,
        };
        automaton.gather(&state_of, monitor)?;
        Ok(automaton)
    }

    /// Fills in each state's count, its range of occurrences, and whether it accepts.
    ///
    /// Each node of the trie is the longest string of one state, `state_of[node]`. A state's
    /// occurrences are the nodes of its subtree in the link tree. So its range consists of its
    /// children's ranges, and then its own node if it has one. For the words `ab` and `b`:
    ///
    /// ```text
    /// link tree   count   range      occurrences = [a, ab, b, ε]
    /// ε           4       0..4
    /// ├─ a        1       0..1
    /// └─ b        2       1..3
    ///    └─ ab    1       1..2
    /// ```
    fn gather(&mut self, state_of: &[State], monitor: Monitor<'_>) -> Result<(), Error> {
        let Self { nodes, states, occurrences, ends, accepting } = self;
        state_of.iter().for_each(|&state| states.set_payload(state, 1));
        nodes.words().for_each(|word| accepting.set(state_of[word.index()].index(), true));

        // A suffix link leads to a shorter state. So by falling length, children come before their
        // parents, and by rising length after them, and no walk of the tree is needed.
        let lens = states.all().map(|state| states.len(state));
        let by_len = Groups::new(lens, states.all()).values;
        let below_root = &by_len[1..];
        monitor.each("counting", below_root.len(), |done| {
            let state = below_root[below_root.len() - 1 - done];
            let link = states.link(state);
            states.set_payload(link, states.payload(link) + states.payload(state));
            if accepting[state.index()] {
                accepting.set(link.index(), true);
            }
        })?;

        // Each state takes the next free part of its link's range. For now `ends` holds how far
        // each range is filled. It reaches the range's end when the state's own node is placed.
        monitor.each("placing nodes", below_root.len(), |done| {
            let state = below_root[done];
            let link = states.link(state).index();
            ends[state.index()] = ends[link];
            ends[link] += narrow(states.payload(state));
        })?;
        for (node, state) in (0..).zip(state_of) {
            occurrences[ends[state.index()] as usize] = node;
            ends[state.index()] += 1;
        }
        Ok(())
    }

    /// Whether the pattern is part of a word, or is empty. O(pattern).
    pub fn contains(&self, pattern: impl Pattern<S>) -> bool {
        self.state_of(pattern).is_some()
    }

    /// Whether a word ends with the pattern. O(pattern).
    pub fn is_suffix(&self, pattern: impl Pattern<S>) -> bool {
        self.state_of(pattern).is_some_and(|state| self.accepting[state.index()])
    }

    /// The number of nodes whose string ends with the pattern; for the empty pattern, all of them.
    /// O(pattern).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::{Trie, TrieAutomaton};
    ///
    /// let trie = Trie::<u8>::from_words(["stone", "stop", "top"])?;
    /// let automaton = TrieAutomaton::new(&trie);
    /// assert_eq!((automaton.count("st"), automaton.count("")), (1, 10));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn count(&self, pattern: impl Pattern<S>) -> usize {
        self.state_of(pattern).map_or(0, |state| self.states.payload(state))
    }

    /// The nodes whose string ends with the pattern, in no particular order. O(pattern), and O(1)
    /// for each.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::{Trie, TrieAutomaton};
    ///
    /// let trie = Trie::<u8>::from_words(["stone", "stop", "top"])?;
    /// let automaton = TrieAutomaton::new(&trie);
    /// let mut strings = Vec::from_iter(automaton.occurrences("op").map(|node| trie.string(node)));
    /// strings.sort();
    /// assert_eq!(strings, [&b"stop"[..], b"top"]);
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn occurrences(&self, pattern: impl Pattern<S>) -> Ids<'_, TrieNodeId> {
        let range = self.state_of(pattern).map_or(0..0, |state| {
            let end = self.ends[state.index()] as usize;
            end - self.states.payload(state)..end
        });
        TrieNodeId::listed(&self.occurrences[range])
    }

    /// Each symbol that follows the pattern, in order, with the [`count`](Self::count) of the two
    /// together. O(pattern + k log k) for k of them.
    pub fn continuations(&self, pattern: impl Pattern<S>) -> Continuations<'_, S> {
        let transitions = self.state_of(pattern).map(|state| self.states.transitions(state));
        let counted = |(symbol, target)| (symbol, self.states.payload(target));
        continuations(transitions.into_iter().flatten().map(counted))
    }

    /// How many different non-empty substrings the words have. O(Q).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::{Trie, TrieAutomaton};
    ///
    /// let automaton = TrieAutomaton::new(&Trie::<u8>::from_words(["ab", "ac"])?);
    /// assert_eq!(automaton.distinct_substrings(), 5);
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn distinct_substrings(&self) -> u64 {
        let strings = |state| self.states.len(state) - self.states.len(self.states.link(state));
        self.states.all().map(|state| strings(state) as u64).sum()
    }

    /// The number of the trie's nodes, the root included.
    pub fn node_count(&self) -> usize {
        self.states.payload(ROOT)
    }

    /// The number of states, the initial one included.
    pub fn state_count(&self) -> usize {
        self.states.state_count()
    }

    /// The number of transitions. O(Q).
    pub fn transition_count(&self) -> usize {
        self.states.all().map(|state| self.states.degree(state)).sum()
    }

    /// The trie's words, as [`Trie::to_text`] gives them and at its cost.
    ///
    /// # Errors
    ///
    /// [`TooLarge`](crate::ErrorKind::TooLarge) if the words together pass
    /// [`MAX_SIZE`](crate::MAX_SIZE).
    pub fn to_text(&self) -> Result<Text<S>, Error> {
        self.nodes.to_text()
    }

    /// The bytes in use. The text is a copy of the trie's nodes.
    pub fn memory_usage(&self) -> MemoryUsage {
        memory_usage([
            ("text", Some(self.nodes.bytes())),
            ("states", Some(self.states.bytes() + size_of_val(self.accepting.as_raw_slice()))),
            ("occurrences", Some(self.occurrences.bytes() + self.ends.bytes())),
        ])
    }

    pub(crate) fn steps(&self) -> AutomatonSteps {
        AutomatonSteps { transitions: self.states.steps, tour: 0 }
    }

    fn state_of(&self, pattern: impl Pattern<S>) -> Option<State> {
        self.states.walk(&pattern.symbols())
    }
}

impl<S: Symbol> From<&Trie<S>> for TrieAutomaton<S> {
    fn from(trie: &Trie<S>) -> Self {
        Self::new(trie)
    }
}

impl<S: Symbol> fmt::Debug for TrieAutomaton<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TrieAutomaton")
            .field("nodes", &self.node_count())
            .field("states", &self.state_count())
            .finish_non_exhaustive()
    }
}
