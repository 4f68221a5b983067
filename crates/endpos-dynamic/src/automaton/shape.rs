//! The states of the live text.
//!
//! Removed documents leave two kinds of stored state that the live text would not have: those with
//! no occurrence, and those that have the same occurrences as one of their children in the link
//! tree, from which only a removed document split them. Neither shows here.

use std::fmt;
use std::iter::FusedIterator;

use endpos_automaton::internal::SubstringWalk;
use endpos_core::{Pattern, Symbol};

use super::DynamicAutomaton;
use crate::explicit::{ROOT, State};
use crate::tour::{Item, Kind};

/// # Shape
impl<S: Symbol> DynamicAutomaton<S> {
    /// The state of the empty string. O(1).
    pub fn initial_state(&self) -> DynamicState<'_, S> {
        DynamicState { automaton: self, state: ROOT }
    }

    /// The state that holds `pattern`, if it occurs or is empty. O(pattern), and more after a
    /// removal: see [`DynamicState`].
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::DynamicAutomaton;
    ///
    /// let mut automaton = DynamicAutomaton::<u8>::new();
    /// let document = automaton.open_document()?;
    /// automaton.extend_from_slice(document, "banana")?;
    /// assert_eq!(automaton.state_of("na"), automaton.state_of("ana"));
    /// assert_eq!(automaton.state_of(""), Some(automaton.initial_state()));
    /// assert_eq!(automaton.state_of("nab"), None);
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn state_of(&self, pattern: impl Pattern<S>) -> Option<DynamicState<'_, S>> {
        let mut state = self.stored.states.walk(&pattern.symbols())?;
        if self.stored.has_remains() && state != ROOT {
            let count = Some(self.stored.tour.count(state)).filter(|&count| count > 0)?;
            while let Some(child) = self.child_with_all(state, count) {
                state = child;
            }
        }
        Some(DynamicState { automaton: self, state })
    }

    /// The child in the link tree that has all `count` occurrences of a state, if one has.
    fn child_with_all(&self, state: State, count: usize) -> Option<State> {
        let mut passed = Item::open(state);
        loop {
            // A mark here would be an occurrence that no child has.
            let child =
                self.stored.tour.after(passed).next().filter(|item| item.kind() == Kind::Open)?;
            match self.stored.tour.count(child.state()) {
                0 => passed = Item::close(child.state()),
                some => return (some == count).then(|| child.state()),
            }
        }
    }

    fn prefix_link(&self, state: State) -> Option<State> {
        (state != ROOT).then(|| State::new(self.stored.states.payload(state)))
    }

    fn suffix_link(&self, state: State) -> Option<State> {
        let mut link = (state != ROOT).then(|| self.stored.states.link(state))?;
        if self.stored.has_remains() {
            // The root ends this, since it alone occurs at the start of a document.
            let count = self.stored.tour.count(state);
            while self.stored.tour.count(link) == count {
                link = self.stored.states.link(link);
            }
        }
        Some(link)
    }
}

/// A state of a [`DynamicAutomaton`]: a class of the live text's substrings that have the same end
/// positions. It borrows the automaton, since any change may split or merge classes.
///
/// A method takes O(log n). [`state_of`](DynamicAutomaton::state_of) and suffix links take that
/// again for each state they pass that only a removed document needed, until the next rebuild.
///
/// # Examples
///
/// ```
/// use endpos_dynamic::DynamicAutomaton;
///
/// let mut automaton = DynamicAutomaton::<u8>::new();
/// let document = automaton.open_document()?;
/// automaton.extend_from_slice(document, "banana")?;
///
/// let state = automaton.state_of("na").unwrap();
/// assert_eq!((state.longest_string(), state.count()), (&b"ana"[..], 2));
/// assert_eq!((state.shortest_len(), state.longest_len()), (2, 3));
/// # Ok::<(), endpos_dynamic::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct DynamicState<'a, S: Symbol> {
    automaton: &'a DynamicAutomaton<S>,
    state: State,
}

impl<'a, S: Symbol> DynamicState<'a, S> {
    /// How often each of the state's strings occurs.
    pub fn count(self) -> usize {
        self.automaton.stored.tour.count(self.state)
    }

    /// The length of the state's longest string.
    pub fn longest_len(self) -> usize {
        self.automaton.stored.states.len(self.state)
    }

    /// The length of the state's shortest string.
    pub fn shortest_len(self) -> usize {
        self.suffix_link().map_or(0, |link| link.longest_len() + 1)
    }

    /// The state's longest string. Its other strings are the suffixes of this one, down to
    /// [`shortest_len`](Self::shortest_len).
    pub fn longest_string(self) -> &'a [S] {
        let time = self.automaton.stored.tour.marks(self.state).ends.earliest();
        let prefix = time.map_or(&[][..], |time| self.automaton.stored.prefix(time));
        &prefix[prefix.len() - self.longest_len()..]
    }

    /// The state of the longest suffix of this state's strings that has more end positions. The
    /// initial state has none.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::DynamicAutomaton;
    ///
    /// let mut automaton = DynamicAutomaton::<u8>::new();
    /// let document = automaton.open_document()?;
    /// automaton.extend_from_slice(document, "banana")?;
    /// assert_eq!(automaton.state_of("ana").unwrap().suffix_link(), automaton.state_of("a"));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn suffix_link(self) -> Option<Self> {
        Some(Self { state: self.automaton.suffix_link(self.state)?, ..self })
    }

    /// The state of this state's longest string less its last symbol. The initial state has none.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::DynamicAutomaton;
    ///
    /// let mut automaton = DynamicAutomaton::<u8>::new();
    /// let document = automaton.open_document()?;
    /// automaton.extend_from_slice(document, "banana")?;
    /// assert_eq!(automaton.state_of("ana").unwrap().prefix_link(), automaton.state_of("an"));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn prefix_link(self) -> Option<Self> {
        Some(Self { state: self.automaton.prefix_link(self.state)?, ..self })
    }

    /// The states that hold the substrings of this state's longest string, each once. This state
    /// comes first, and the initial state is among them. Each costs a prefix and a suffix link.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::DynamicAutomaton;
    ///
    /// let mut automaton = DynamicAutomaton::<u8>::new();
    /// let document = automaton.open_document()?;
    /// automaton.extend_from_slice(document, "abbcbc")?;
    /// let states = automaton.state_of("c").unwrap().sub_automaton();
    /// assert!(states.map(|state| state.longest_string()).eq([&b"bc"[..], b"", b"b"]));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn sub_automaton(self) -> DynamicSubAutomaton<'a, S> {
        DynamicSubAutomaton { automaton: self.automaton, walk: SubstringWalk::new(self.state) }
    }
}

impl<S: Symbol> PartialEq for DynamicState<'_, S> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.automaton, other.automaton) && self.state == other.state
    }
}

impl<S: Symbol> Eq for DynamicState<'_, S> {}

impl<S: Symbol> std::hash::Hash for DynamicState<'_, S> {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        self.state.hash(hasher);
    }
}

impl<S: Symbol> fmt::Debug for DynamicState<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("DynamicState").field(&self.state.index()).finish()
    }
}

/// The iterator of [`DynamicState::sub_automaton`].
#[derive(Clone)]
pub struct DynamicSubAutomaton<'a, S: Symbol> {
    automaton: &'a DynamicAutomaton<S>,
    walk: SubstringWalk<State>,
}

impl<'a, S: Symbol> Iterator for DynamicSubAutomaton<'a, S> {
    type Item = DynamicState<'a, S>;

    fn next(&mut self) -> Option<Self::Item> {
        let automaton = self.automaton;
        let state = (self.walk)
            .step(|state| automaton.prefix_link(state), |state| automaton.suffix_link(state))?;
        Some(DynamicState { automaton, state })
    }
}

impl<S: Symbol> FusedIterator for DynamicSubAutomaton<'_, S> {}

impl<S: Symbol> fmt::Debug for DynamicSubAutomaton<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
