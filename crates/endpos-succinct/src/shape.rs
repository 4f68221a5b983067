//! The automaton's states, transitions and links, under the names that `SuffixAutomaton` gives them.

use std::collections::VecDeque;
use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

use bitvec::vec::BitVec;
use endpos_core::internal::query::{Locus, Primitives, occurrences};
use endpos_core::{HasStates, Occurrences, Pattern, Position, Symbol};

use crate::SuccinctAutomaton;
use crate::alphabet::END;
use crate::positions::back;

/// A state of a [`SuccinctAutomaton`]: the range of the sorted prefixes that end with its strings.
///
/// It means something only to the automaton that gave it. Another may answer wrongly or panic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId {
    pub(crate) start: usize,
    pub(crate) end: usize,
}

impl StateId {
    /// The ranks of those prefixes, in the order of their reverses. The range of a state's suffix
    /// link contains its own.
    ///
    /// # Examples
    ///
    /// ```
    /// let index = endpos_succinct::SuccinctAutomaton::new("abbcbc")?;
    /// assert_eq!(index.state_of("b").unwrap().ranks(), 2..5);
    /// # Ok::<(), endpos_succinct::Error>(())
    /// ```
    #[inline(always)]
    pub fn ranks(self) -> Range<usize> {
        self.start..self.end
    }
}

/// # Shape
///
/// These are the states, transitions and links of the text's `SuffixAutomaton`, one for one. None is
/// stored, so each costs a few steps.
///
/// ```
/// let index = endpos_succinct::SuccinctAutomaton::new("abbcbc")?;
/// let bc = index.transition(index.state_of("b").unwrap(), b'c').unwrap();
/// assert_eq!((index.shortest_len(bc), index.longest_len(bc)), (1, 2));
/// assert_eq!(index.occurrence_count(bc), 2);
/// assert_eq!(index.suffix_link(index.state_of("cbc").unwrap()), Some(bc));
/// assert_eq!((index.state_count(), index.transition_count()), (9, 11));
/// # Ok::<(), endpos_succinct::Error>(())
/// ```
impl<S: Symbol> SuccinctAutomaton<S> {
    /// The state of the empty string.
    #[inline]
    pub fn initial_state(&self) -> StateId {
        StateId { start: 0, end: self.documents.slot_count() }
    }

    /// The number of states. The first call of this or of
    /// [`transition_count`](Self::transition_count) goes through all [`states`](Self::states).
    pub fn state_count(&self) -> usize {
        self.shape().0
    }

    /// The number of transitions, at the cost of [`state_count`](Self::state_count).
    pub fn transition_count(&self) -> usize {
        self.shape().1
    }

    fn shape(&self) -> (usize, usize) {
        *self.built.shape.get_or_init(|| {
            let mut states = self.states();
            (states.by_ref().count(), states.transitions)
        })
    }

    /// Every state, by the length of its shortest string. It takes a few steps for each transition,
    /// two bits a symbol, and 16 bytes for each state of the most common such length.
    pub fn states(&self) -> States<'_, S> {
        let initial = self.initial_state();
        let mut edges = BitVec::repeat(false, 2 * (initial.end + 1));
        edges.set(0, true);
        edges.set(2 * initial.end + 1, true);
        States { index: self, waiting: [initial].into(), edges, transitions: 0 }
    }

    /// The state of a pattern, if it occurs. A step for each symbol.
    pub fn state_of(&self, pattern: impl Pattern<S>) -> Option<StateId> {
        Some(self.locate(&pattern.symbols())?.place)
    }

    /// Where a symbol leads from a state, if it follows the state's strings. One step.
    pub fn transition(&self, state: StateId, symbol: S) -> Option<StateId> {
        Some(self.lengthen(Locus { place: state, len: 0 }, symbol)?.place)
    }

    /// Each transition of a state, in symbol order. A few steps for each.
    pub fn transitions(&self, state: StateId) -> Transitions<S> {
        let mut all: Vec<_> = self.targets(state).collect();
        all.sort_unstable();
        Transitions(all.into_iter())
    }

    /// The same in any order.
    pub(crate) fn targets(&self, state: StateId) -> impl Iterator<Item = (S, StateId)> {
        let mut found = Vec::new();
        if !state.ranks().is_empty() {
            self.wavelet.cross_all(state.ranks(), &mut found);
        }
        let found = found.into_iter().filter(|(letter, _)| *letter != END);
        found.filter_map(|(letter, ranks)| Some((self.alphabet.symbol(letter), self.state(ranks)?)))
    }

    /// The state of the longest suffix that is not among this state's strings. The initial state has
    /// none. Without links, it takes O(m log m) for a state whose longest string has m symbols.
    pub fn suffix_link(&self, state: StateId) -> Option<StateId> {
        Some(self.link(state)?.place)
    }

    fn link(&self, state: StateId) -> Option<Locus<StateId>> {
        let len = || if self.has_links() { usize::MAX } else { self.longest_len(state) };
        (state != self.initial_state()).then(|| self.shorten(Locus { place: state, len: len() }))
    }

    /// The length of the state's shortest string, at the cost of [`suffix_link`](Self::suffix_link).
    pub fn shortest_len(&self, state: StateId) -> usize {
        self.link(state).map_or(0, |link| link.len + 1)
    }

    /// The length of the state's longest string, the textbook's `len`. It costs about as much as
    /// locating an occurrence, and without links also a step for each of its symbols.
    pub fn longest_len(&self, state: StateId) -> usize {
        match (state.ranks().len(), self.lcp()) {
            _ if state == self.initial_state() => 0,
            // A string that occurs once can be lengthened to the start of its document.
            (1, _) => self.documents.position(self.locator().slot(state.start)).offset,
            (_, Some(lcp)) => lcp.least(state.start + 1..state.end),
            (_, None) => self.common_suffix([state.start, state.end - 1]),
        }
    }

    /// The state's longest string, read back from the text.
    pub fn longest_string(&self, state: StateId) -> Vec<S> {
        match self.longest_len(state) {
            0 => Vec::new(),
            len => {
                let end = self.locator().slot(state.start);
                self.read(back(end, len)..end)
            }
        }
    }

    /// Whether some document ends with the state's strings. One step.
    pub fn is_accepting(&self, state: StateId) -> bool {
        self.ends_at(state) > 0
    }

    /// How often each of the state's strings occurs. O(1).
    pub fn occurrence_count(&self, state: StateId) -> usize {
        state.ranks().len()
    }

    /// Where the state's strings end, in any order: the textbook's `endpos`. Each costs what an
    /// occurrence does.
    pub fn end_positions(&self, state: StateId) -> EndPositions<'_, S> {
        EndPositions(occurrences(self, self.starts_at(Locus { place: state, len: 0 })))
    }
}

impl<S: Symbol> HasStates for SuccinctAutomaton<S> {
    type State = StateId;

    fn __state_at(&self, locus: Locus<StateId>) -> StateId {
        locus.place
    }
}

/// The iterator of [`SuccinctAutomaton::states`].
#[derive(Clone)]
pub struct States<'a, S: Symbol> {
    index: &'a SuccinctAutomaton<S>,
    waiting: VecDeque<StateId>,
    /// For each rank, whether a state that was found starts there, and whether one ends there.
    edges: BitVec,
    /// Those of the states that have been given.
    transitions: usize,
}

/// A search by breadth reaches each state first by its shortest string, and after its suffix link,
/// which is shorter. The state's range is narrower than the link's, so one of its edges is then new.
/// When it is reached again, both are known. So two bits a rank do for a set of all states.
impl<S: Symbol> Iterator for States<'_, S> {
    type Item = StateId;

    fn next(&mut self) -> Option<StateId> {
        let state = self.waiting.pop_front()?;
        for (_, target) in self.index.targets(state) {
            self.transitions += 1;
            let knows_start = self.edges.replace(2 * target.start, true);
            let knows_end = self.edges.replace(2 * target.end + 1, true);
            if !(knows_start && knows_end) {
                self.waiting.push_back(target);
            }
        }
        Some(state)
    }
}

impl<S: Symbol> FusedIterator for States<'_, S> {}

impl<S: Symbol> fmt::Debug for States<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("States").finish_non_exhaustive()
    }
}

/// Defines an iterator that hides another, whose length is known.
macro_rules! opaque_iterator {
    ($(#[$doc:meta])* $name:ident<$($life:lifetime,)? S>($inner:ty) -> $item:ty) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        pub struct $name<$($life,)? S: Symbol>($inner);

        impl<$($life,)? S: Symbol> Iterator for $name<$($life,)? S> {
            type Item = $item;

            fn next(&mut self) -> Option<$item> {
                self.0.next()
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                self.0.size_hint()
            }
        }

        impl<$($life,)? S: Symbol> ExactSizeIterator for $name<$($life,)? S> {}
        impl<$($life,)? S: Symbol> FusedIterator for $name<$($life,)? S> {}
    };
}

opaque_iterator! {
    /// The iterator of [`SuccinctAutomaton::transitions`].
    Transitions<S>(std::vec::IntoIter<(S, StateId)>) -> (S, StateId)
}

opaque_iterator! {
    /// The iterator of [`SuccinctAutomaton::end_positions`].
    EndPositions<'a, S>(Occurrences<'a, SuccinctAutomaton<S>>) -> Position
}
