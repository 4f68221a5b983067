//! The automaton as a graph, for users' own algorithms.

mod id;
mod iter;
mod numbering;
mod sub_automaton;
mod tables;

use endpos_core::internal::query::{Locus, Primitives, occurrences};
use endpos_core::{HasStates, Ids, Occurrences, Pattern, Symbol};
use endpos_storage::{Groups, Lazy, Table};

use crate::SuffixAutomaton;
use crate::graph::{CloneId, Kind, State};

pub use iter::{EndPositions, Transitions};
pub use numbering::SlotNumbers;
pub use sub_automaton::{SubAutomaton, SubstringWalk};

crate::declare_id! {
    /// A state of a [`SuffixAutomaton`].
    ///
    /// An id is valid only for the value that issued it. Given another's, a method answers for
    /// something unrelated, or panics as indexing out of bounds does.
    ///
    /// # Examples
    ///
    /// ```
    /// let automaton = endpos_automaton::SuffixAutomaton::new("abbcbc")?;
    /// let mut in_degrees = vec![0; automaton.state_count()];
    /// for (_, target) in automaton.states().flat_map(|state| automaton.transitions(state)) {
    ///     in_degrees[target.index()] += 1;
    /// }
    /// assert_eq!(in_degrees[automaton.state_of("bc").unwrap().index()], 2);
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    StateId, "state_count()"
}

/// The tables that only the shape and scoring need, each built when it is first asked for.
#[derive(Clone, Default)]
pub(crate) struct Shape {
    numbering: Lazy<SlotNumbers>,
    transition_count: Lazy<usize>,
    prefix_links: Lazy<Table<u32>>,
    link_children: Lazy<Groups<u32>>,
    by_len: Lazy<Table<u32>>,
    pub(crate) wide_endings: Box<Lazy<Table<[u32; 2]>>>,
}

impl Shape {
    pub(crate) fn components(&self) -> [(&'static str, Option<usize>); 5] {
        [
            ("endings", self.wide_endings.get().map(Table::bytes)),
            ("state numbers", self.numbering.get().map(SlotNumbers::bytes)),
            ("prefix links", self.prefix_links.get().map(Table::bytes)),
            ("link children", self.link_children.get().map(Groups::bytes)),
            ("topological order", self.by_len.get().map(Table::bytes)),
        ]
    }
}

/// # Shape
///
/// A method takes O(1) unless it says otherwise. Stepping to or from a state that occurs only once
/// adds O(log d) in a text of d documents, and the first call of any takes O(d log n).
///
/// ```
/// use endpos_automaton::SuffixAutomaton;
///
/// let automaton = SuffixAutomaton::new("abbcbc")?;
/// let state = automaton.state_of("c").unwrap();
/// // "c" and "bc" end at the same places, so they share a state.
/// assert_eq!(automaton.longest_string(state), b"bc");
/// assert_eq!(automaton.shortest_len(state), 1);
/// assert_eq!(automaton.suffix_link(state), Some(automaton.initial_state()));
/// assert_eq!(automaton.prefix_link(state), automaton.state_of("b"));
/// assert!(automaton.is_accepting(state));
/// # Ok::<(), endpos_automaton::Error>(())
/// ```
impl<S: Symbol> SuffixAutomaton<S> {
    /// The state of the empty string.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::SuffixAutomaton;
    ///
    /// let automaton = SuffixAutomaton::new("abbcbc")?;
    /// assert_eq!(automaton.state_of(""), Some(automaton.initial_state()));
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn initial_state(&self) -> StateId {
        StateId(0)
    }

    /// The number of states, the initial one included.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::SuffixAutomaton;
    ///
    /// let automaton = SuffixAutomaton::new("abbcbc")?;
    /// assert_eq!(automaton.state_count(), 9);
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn state_count(&self) -> usize {
        self.numbering().numbers().end
    }

    /// The number of transitions. The first call takes O(n).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::SuffixAutomaton;
    ///
    /// let automaton = SuffixAutomaton::new("abbcbc")?;
    /// assert_eq!(automaton.transition_count(), 11);
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn transition_count(&self) -> usize {
        *self
            .shape
            .transition_count
            .get_or_init(|| self.all_stored().map(|s| self.graph.degree(self.tape(), s)).sum())
    }

    /// Every state, by [`index`](StateId::index).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::SuffixAutomaton;
    ///
    /// let automaton = SuffixAutomaton::new("abbcbc")?;
    /// assert_eq!(automaton.states().filter(|&state| automaton.is_accepting(state)).count(), 3);
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn states(&self) -> Ids<'_, StateId> {
        StateId::first(self.state_count())
    }

    /// Every state, by ascending [`longest_len`](Self::longest_len). So a transition always leads
    /// to a later state, and a suffix or prefix link to an earlier one.
    ///
    /// The first call builds a table in O(n).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::SuffixAutomaton;
    ///
    /// let automaton = SuffixAutomaton::new("abbcbc")?;
    /// let lens = automaton.topological_order().map(|state| automaton.longest_len(state));
    /// assert!(lens.eq([0, 1, 1, 2, 2, 3, 4, 5, 6]));
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn topological_order(&self) -> Ids<'_, StateId> {
        StateId::listed(self.shape.by_len.get_or_init(|| tables::by_len(self)))
    }

    /// The state that holds `pattern`, if it occurs or is empty. O(pattern).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::SuffixAutomaton;
    ///
    /// let automaton = SuffixAutomaton::new("abbcbc")?;
    /// assert_eq!(automaton.state_of("c"), automaton.state_of("bc"));
    /// assert_eq!(automaton.state_of("ca"), None);
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn state_of(&self, pattern: impl Pattern<S>) -> Option<StateId> {
        Some(self.id(self.graph.walk(self.tape(), &pattern.symbols())?))
    }

    /// Where `symbol` leads from a state, if it has that transition.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::SuffixAutomaton;
    ///
    /// let automaton = SuffixAutomaton::new("abbcbc")?;
    /// let state = |string: &str| automaton.state_of(string).unwrap();
    /// assert_eq!(automaton.transition(state("b"), b'c'), Some(state("bc")));
    /// assert_eq!(automaton.transition(state("b"), b'a'), None);
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn transition(&self, state: StateId, symbol: S) -> Option<StateId> {
        Some(self.id(self.graph.step(self.tape(), self.stored(state), symbol)?))
    }

    /// Each transition of a state, in symbol order. O(k log k) for k of them.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::SuffixAutomaton;
    ///
    /// let automaton = SuffixAutomaton::new("abbcbc")?;
    /// let state = |string: &str| automaton.state_of(string).unwrap();
    /// assert!(automaton.transitions(state("b")).eq([(b'b', state("bb")), (b'c', state("bc"))]));
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn transitions(&self, state: StateId) -> Transitions<'_, S> {
        let mut all = Vec::new();
        (self.graph).for_each_transition(self.tape(), self.stored(state), |symbol, target| {
            all.push((symbol, self.id(target)));
        });
        Transitions::new(all)
    }

    /// The state of the longest suffix of this state's strings that has more end positions. The
    /// initial state has none.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::SuffixAutomaton;
    ///
    /// let automaton = SuffixAutomaton::new("abbcbc")?;
    /// let state = |string: &str| automaton.state_of(string).unwrap();
    /// assert_eq!(automaton.suffix_link(state("abbc")), Some(state("bc")));
    /// assert_eq!(automaton.suffix_link(state("")), None);
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn suffix_link(&self, state: StateId) -> Option<StateId> {
        (state != self.initial_state()).then(|| self.id(self.graph.link(self.stored(state)).into()))
    }

    /// The state of this state's longest string less its last symbol. The initial state has none.
    ///
    /// The first call builds a table in O(n).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::SuffixAutomaton;
    ///
    /// let automaton = SuffixAutomaton::new("abbcbc")?;
    /// let state = |string: &str| automaton.state_of(string).unwrap();
    /// assert_eq!(automaton.prefix_link(state("bc")), Some(state("b")));
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn prefix_link(&self, state: StateId) -> Option<StateId> {
        let links = (self.shape.prefix_links).get_or_init(|| tables::prefix_links(self));
        (state != self.initial_state()).then(|| StateId(links[state.index()]))
    }

    /// The states whose suffix link is this state, ordered by the first symbol of their shortest
    /// string. These are the children in the suffix tree of the reversed text.
    ///
    /// The first call builds a table, in O(n) apart from that ordering.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::SuffixAutomaton;
    ///
    /// let automaton = SuffixAutomaton::new("abbcbc")?;
    /// let state = |string: &str| automaton.state_of(string).unwrap();
    /// assert!(automaton.link_children(state("b")).eq(["ab", "bb", "cb"].map(state)));
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn link_children(&self, state: StateId) -> Ids<'_, StateId> {
        let children = (self.shape.link_children).get_or_init(|| tables::link_children(self));
        StateId::listed(&children.values[children.range(state.index())])
    }

    /// The states that hold the substrings of this state's longest string, each once. The state
    /// itself comes first, and the initial state is among them.
    ///
    /// Expected O(1) time and memory for each, once [`prefix_link`](Self::prefix_link) has its
    /// table.
    ///
    /// # Examples
    ///
    /// ```
    /// let automaton = endpos_automaton::SuffixAutomaton::new("abbcbc")?;
    /// let states = automaton.sub_automaton(automaton.state_of("bc").unwrap());
    /// let longest: Vec<_> = states.map(|state| automaton.longest_string(state)).collect();
    /// assert_eq!(longest, [&b"bc"[..], b"", b"b"]);
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn sub_automaton(&self, state: StateId) -> SubAutomaton<'_, S> {
        SubAutomaton { automaton: self, walk: SubstringWalk::new(state) }
    }

    /// The length of the state's shortest string: one more than its suffix link's longest, or 0 for
    /// the initial state.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::SuffixAutomaton;
    ///
    /// let automaton = SuffixAutomaton::new("abbcbc")?;
    /// assert_eq!(automaton.shortest_len(automaton.state_of("abbc").unwrap()), "bbc".len());
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn shortest_len(&self, state: StateId) -> usize {
        (self.suffix_link(state)).map_or(0, |link| self.longest_len(link) + 1)
    }

    /// The length of the state's longest string, the textbook's `len`.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::SuffixAutomaton;
    ///
    /// let automaton = SuffixAutomaton::new("abbcbc")?;
    /// assert_eq!(automaton.longest_len(automaton.state_of("bbc").unwrap()), "abbc".len());
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn longest_len(&self, state: StateId) -> usize {
        self.len_of(self.stored(state))
    }

    /// The state's longest string. Its other strings are the suffixes of this one, down to
    /// [`shortest_len`](Self::shortest_len).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::SuffixAutomaton;
    ///
    /// let automaton = SuffixAutomaton::new("abbcbc")?;
    /// assert_eq!(automaton.longest_string(automaton.state_of("cb").unwrap()), b"abbcb");
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn longest_string(&self, state: StateId) -> &[S] {
        let place = self.stored(state);
        let len = self.len_of(place);
        let start = self.starts_at(Locus { place, len }).next().unwrap_or(0);
        &self.tape().slots()[start..start + len]
    }

    /// Whether the state's strings are suffixes of some document. The initial state accepts if
    /// there is a document.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::SuffixAutomaton;
    ///
    /// let automaton = SuffixAutomaton::new("abbcbc")?;
    /// let state = |string: &str| automaton.state_of(string).unwrap();
    /// assert!(automaton.is_accepting(state("bc")) && !automaton.is_accepting(state("b")));
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn is_accepting(&self, state: StateId) -> bool {
        self.accepts(self.stored(state))
    }

    /// How often each of the state's strings occurs.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::SuffixAutomaton;
    ///
    /// let automaton = SuffixAutomaton::new("abbcbc")?;
    /// assert_eq!(automaton.occurrence_count(automaton.state_of("b").unwrap()), 3);
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn occurrence_count(&self, state: StateId) -> usize {
        self.count_of(self.stored(state))
    }

    /// Where the state's longest string starts, in no particular order. O(1) for each.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::SuffixAutomaton;
    ///
    /// let automaton = SuffixAutomaton::new("abbcbc")?;
    /// let starts = automaton.occurrences_at(automaton.state_of("c").unwrap());
    /// // The longest string of that state is "bc".
    /// assert_eq!(starts.map(|start| start.offset).min(), Some(2));
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn occurrences_at(&self, state: StateId) -> Occurrences<'_, Self> {
        let place = self.stored(state);
        occurrences(self, self.starts_at(Locus { place, len: self.len_of(place) }))
    }

    /// Where the state's strings end, in no particular order. Each offset is just past the last
    /// symbol, as the end of a range is. O(1) for each.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::SuffixAutomaton;
    ///
    /// let automaton = SuffixAutomaton::new("abbcbc")?;
    /// let ends = automaton.end_positions(automaton.state_of("bc").unwrap());
    /// let mut offsets: Vec<_> = ends.map(|end| end.offset).collect();
    /// offsets.sort();
    /// assert_eq!(offsets, [4, 6]);
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn end_positions(&self, state: StateId) -> EndPositions<'_, S> {
        let place = self.stored(state);
        EndPositions::new(self.tape(), self.starts_at(Locus { place, len: 0 }))
    }

    /// Ids go to the clones, and then to the prefix states that are not empty.
    fn numbering(&self) -> &SlotNumbers {
        self.shape.numbering.get_or_init(|| {
            SlotNumbers::new(self.graph.clone_count(), self.graph.nonempty_prefixes(self.tape()))
        })
    }

    fn id(&self, state: State) -> StateId {
        StateId::from_index(match state.kind() {
            Kind::Clone(clone) => clone.index(),
            Kind::Prefix(slot) => {
                self.numbering().number(self.tape(), slot).expect("nothing leads to an empty state")
            }
        })
    }

    fn stored(&self, state: StateId) -> State {
        match state.index() {
            index if index < self.graph.clone_count() => CloneId::new(index).into(),
            index => State::prefix(self.numbering().slot(index)),
        }
    }

    /// The stored state of every id, in order.
    fn all_stored(&self) -> impl Iterator<Item = State> + Clone {
        self.graph.clones().map(State::from).chain(self.numbering().slots().map(State::prefix))
    }

    fn len_of(&self, state: State) -> usize {
        match state.kind() {
            Kind::Clone(clone) => self.graph.len(clone),
            Kind::Prefix(slot) => self.tape().position(slot).offset,
        }
    }
}

impl<S: Symbol> HasStates for SuffixAutomaton<S> {
    type State = StateId;

    fn __state_at(&self, locus: Locus<State>) -> StateId {
        self.id(locus.place)
    }
}
