//! The states of an automaton that is still growing, as the textbook has them.
//!
//! The stored graph differs from the textbook's in one way. When a document's prefix occurs again,
//! the textbook keeps its state, where the graph moves all its strings to a clone and leaves the
//! prefix state empty (see `graph/mod.rs`). To a user, that clone must be the state that it was.
//!
//! So an id names the stored state that *first* held the state's longest string:
//!
//! | Documents | The state of `ab` is stored as | Its id |
//! |---|---|---|
//! | `ab` | the prefix state of slot 2 | prefix state 2 |
//! | `abab` | a clone of length 2, whose first end is slot 2 | prefix state 2 |
//! | `xab`, then `ab` | a clone of length 2, whose first end is slot 3 | that clone |
//!
//! Each direction takes O(1), from what the graph holds anyway, so growing pays nothing for ids.

use std::iter::FusedIterator;

use endpos_core::{Pattern, Symbol};

use super::OnlineAutomaton;
use crate::graph::{CloneId, Graph, Kind, State};

/// A state of an [`OnlineAutomaton`].
///
/// An id stays valid however the automaton grows, and in clones of the automaton that are made
/// after it was issued. It always means the state with the same
/// [longest string](OnlineAutomaton::longest_string), and two ids of one state are equal whenever
/// they were issued. The state's transitions and suffix link may change, and a split may move its
/// shorter strings to a new state.
///
/// Ids end with [`finish`](OnlineAutomaton::finish): the finished automaton has
/// [ids of its own](crate::StateId), and [`into_online`](crate::SuffixAutomaton::into_online) makes
/// a new automaton. Given another automaton's id, a method answers for something unrelated, or
/// panics as indexing out of bounds does.
///
/// Ids are not numbered without gaps, so keep your own data in a map. Their order is arbitrary, but
/// does not change.
///
/// # Examples
///
/// ```
/// let mut online = endpos_automaton::OnlineAutomaton::<u8>::new();
/// online.extend_from_slice("ab")?;
/// let state = online.state_of("b").unwrap();
/// assert_eq!(online.state_of("ab"), Some(state));
///
/// // Now "b" ends where "ab" does not, so it moves to a state of its own.
/// online.push(b'b')?;
/// assert_eq!(online.state_of("ab"), Some(state));
/// assert_eq!(online.state_of("b"), online.suffix_link(state));
/// # Ok::<(), endpos_automaton::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct OnlineStateId(u32);

/// # Shape
///
/// Between any two symbols, these show the suffix automaton of the text so far. They mean what
/// [`SuffixAutomaton`](crate::SuffixAutomaton)'s methods of the same names do. What depends on end
/// positions, such as counts, needs [`finish`](Self::finish).
impl<S: Symbol> OnlineAutomaton<S> {
    /// The state of the empty string. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// let mut online = endpos_automaton::OnlineAutomaton::<u8>::new();
    /// assert_eq!(online.state_of(""), Some(online.initial_state()));
    /// online.push(b'a')?;
    /// assert_eq!(online.longest_len(online.initial_state()), 0);
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn initial_state(&self) -> OnlineStateId {
        OnlineStateId(State::ROOT.to_word())
    }

    /// The state of the whole open document so far, the textbook's `last`, or the initial state if
    /// no document is open. Its suffix links lead through the states of that document's suffixes.
    /// O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// let mut online = endpos_automaton::OnlineAutomaton::<u8>::new();
    /// online.extend_from_slice("banana")?;
    /// // The longest suffix that has occurred before.
    /// let repeated = online.suffix_link(online.last_state()).unwrap();
    /// assert_eq!(online.longest_string(repeated), b"ana");
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn last_state(&self) -> OnlineStateId {
        if !self.is_document_open() {
            return self.initial_state();
        }
        self.id(self.holder_of_prefix(self.graph().slot_count() - 1))
    }

    /// The state that holds `pattern`, if it has occurred or is empty. O(pattern).
    ///
    /// # Examples
    ///
    /// ```
    /// let mut online = endpos_automaton::OnlineAutomaton::<u8>::new();
    /// online.extend_from_slice("abbcbc")?;
    /// assert_eq!(online.state_of("c"), online.state_of("bc"));
    /// assert_eq!(online.state_of("ca"), None);
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn state_of(&self, pattern: impl Pattern<S>) -> Option<OnlineStateId> {
        Some(self.id(self.graph().walk(&self.text.tape, &pattern.symbols())?))
    }

    /// Where `symbol` leads from a state, if it has that transition. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// let mut online = endpos_automaton::OnlineAutomaton::<u8>::new();
    /// online.push(b'a')?;
    /// let state = online.last_state();
    /// assert_eq!(online.transition(state, b'b'), None);
    /// online.push(b'b')?;
    /// assert_eq!(online.transition(state, b'b'), Some(online.last_state()));
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn transition(&self, state: OnlineStateId, symbol: S) -> Option<OnlineStateId> {
        Some(self.id(self.graph().step(&self.text.tape, self.stored(state), symbol)?))
    }

    /// Each transition that a state has now, in symbol order. The iterator holds a copy, so the
    /// automaton may grow meanwhile. O(k log k) for k of them.
    ///
    /// # Examples
    ///
    /// ```
    /// let mut online = endpos_automaton::OnlineAutomaton::<u8>::new();
    /// online.extend_from_slice("abbcbc")?;
    /// let state = |string: &str| online.state_of(string).unwrap();
    /// assert!(online.transitions(state("b")).eq([(b'b', state("bb")), (b'c', state("bc"))]));
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn transitions(
        &self,
        state: OnlineStateId,
    ) -> impl DoubleEndedIterator<Item = (S, OnlineStateId)>
    + ExactSizeIterator
    + FusedIterator
    + Clone
    + use<S> {
        let mut all = Vec::new();
        self.graph().for_each_transition(&self.text.tape, self.stored(state), |symbol, target| {
            all.push((symbol, self.id(target)));
        });
        all.sort_unstable();
        all.into_iter()
    }

    /// The state of the longest suffix of this state's strings that has more end positions. The
    /// initial state has none. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// let mut online = endpos_automaton::OnlineAutomaton::<u8>::new();
    /// online.extend_from_slice("abbcbc")?;
    /// let state = |string: &str| online.state_of(string).unwrap();
    /// assert_eq!(online.suffix_link(state("abbc")), Some(state("bc")));
    /// assert_eq!(online.suffix_link(state("")), None);
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn suffix_link(&self, state: OnlineStateId) -> Option<OnlineStateId> {
        (state != self.initial_state())
            .then(|| self.id(self.graph().link(self.stored(state)).into()))
    }

    /// The length of the state's shortest string: one more than its suffix link's longest, or 0 for
    /// the initial state. A split can make it greater. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// let mut online = endpos_automaton::OnlineAutomaton::<u8>::new();
    /// online.extend_from_slice("abbcbc")?;
    /// assert_eq!(online.shortest_len(online.state_of("abbc").unwrap()), "bbc".len());
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn shortest_len(&self, state: OnlineStateId) -> usize {
        self.suffix_link(state).map_or(0, |link| self.longest_len(link) + 1)
    }

    /// The length of the state's longest string, the textbook's `len`. It never changes. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// let mut online = endpos_automaton::OnlineAutomaton::<u8>::new();
    /// online.extend_from_slice("abbcbc")?;
    /// assert_eq!(online.longest_len(online.state_of("bbc").unwrap()), "abbc".len());
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn longest_len(&self, state: OnlineStateId) -> usize {
        self.longest_string(state).len()
    }

    /// The state's longest string, which never changes. Its other strings are the suffixes of this
    /// one, down to [`shortest_len`](Self::shortest_len). O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// let mut online = endpos_automaton::OnlineAutomaton::<u8>::new();
    /// online.extend_from_slice("abbcbc")?;
    /// assert_eq!(online.longest_string(online.state_of("cb").unwrap()), b"abbcb");
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn longest_string(&self, state: OnlineStateId) -> &[S] {
        let tape = &self.text.tape;
        let (end, len) = match State::of_word(state.0).kind() {
            Kind::Clone(clone) => (self.graph().first_end(clone), self.graph().len(clone)),
            Kind::Prefix(slot) => (slot, tape.position(slot).offset),
        };
        &tape.slots()[end - len..end]
    }

    /// Every state, the initial one first and the others in no particular order. O(1) for each, and
    /// O(d log n) more for d documents.
    ///
    /// # Examples
    ///
    /// ```
    /// let mut online = endpos_automaton::OnlineAutomaton::<u8>::new();
    /// online.extend_from_slice("abbcbc")?;
    /// let transitions: usize = online.states().map(|state| online.transitions(state).len()).sum();
    /// assert_eq!(transitions, 11);
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn states(&self) -> impl FusedIterator<Item = OnlineStateId> + Clone {
        let clones = self.graph().clones().map(State::from);
        let prefixes = self.graph().nonempty_prefixes(&self.text.tape).flatten().map(State::prefix);
        clones.chain(prefixes).map(|state| self.id(state)).fuse()
    }

    /// The number of states, the initial one included. O(d log n) for d documents.
    ///
    /// # Examples
    ///
    /// ```
    /// let mut online = endpos_automaton::OnlineAutomaton::<u8>::new();
    /// online.extend_from_slice("abbcbc")?;
    /// assert_eq!(online.state_count(), 9);
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn state_count(&self) -> usize {
        let prefixes = self.graph().nonempty_prefixes(&self.text.tape);
        self.graph().clone_count() + prefixes.map(|slots| slots.len()).sum::<usize>()
    }

    fn graph(&self) -> &Graph<S> {
        &self.construction.graph
    }

    /// The id of a stored state that is not empty.
    fn id(&self, state: State) -> OnlineStateId {
        let first_holder = match state.kind() {
            Kind::Clone(clone) if clone != CloneId::ROOT => {
                // If the longest string first occurred at the start of a document, it was new
                // then, and so began in that prefix's state.
                let end = self.graph().first_end(clone);
                let began_as_prefix =
                    self.text.tape.position(end).offset == self.graph().len(clone);
                if began_as_prefix { State::prefix(end) } else { state }
            }
            _ => state,
        };
        OnlineStateId(first_holder.to_word())
    }

    /// The stored state that holds an id's strings now.
    fn stored(&self, state: OnlineStateId) -> State {
        let first_holder = State::of_word(state.0);
        match first_holder.kind() {
            Kind::Clone(_) => first_holder,
            Kind::Prefix(slot) => self.holder_of_prefix(slot),
        }
    }

    /// The stored state of the prefix that ends at a slot: its own, or if that is empty, its link.
    fn holder_of_prefix(&self, slot: usize) -> State {
        let link = self.graph().link(State::prefix(slot));
        let is_empty = self.graph().len(link) == self.text.tape.position(slot).offset;
        if is_empty { link.into() } else { State::prefix(slot) }
    }
}
