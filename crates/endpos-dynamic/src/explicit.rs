//! A suffix automaton with a record for every state, which grows from any of its prefixes.
//!
//! The online automaton leaves prefix states implicit, since each one's transition is the next
//! symbol of the text. Open documents, words and tries have no such contiguous text.

use endpos_automaton::internal::{self as shared, Graph, Kind, Observer};
use endpos_core::Symbol;
use endpos_core::internal::query::Locus;
use endpos_core::internal::text::Tape;

pub(crate) use endpos_automaton::internal::CloneId as State;

/// The state of the empty string.
pub(crate) const ROOT: State = State::ROOT;

/// The most prefixes that an automaton stores. Each makes up to two states, and a state's id must
/// leave two bits of a word to the tour.
pub(crate) const LIMIT: usize = 500_000_000;

/// The empty string.
pub(crate) const EMPTY: Locus<State> = Locus { place: ROOT, len: 0 };

#[derive(Clone, Default)]
pub(crate) struct Explicit<S: Symbol> {
    graph: Graph<S>,
    /// Always empty: the graph reads a tape only for implicit states.
    tape: Tape<S>,
    /// Transitions that have been added or redirected, one by one.
    pub(crate) steps: u64,
}

/// What [`Explicit::extend`] did to the link tree.
pub(crate) struct Growth {
    /// The state whose longest string is the lengthened prefix.
    pub(crate) state: State,
    /// The suffix link of `state`, if `state` is a new leaf. It was added after the split.
    pub(crate) leaf_under: Option<State>,
    pub(crate) split: Option<Split>,
}

/// A clone that has been put between a state and its suffix link.
#[derive(Clone, Copy)]
pub(crate) struct Split {
    pub(crate) original: State,
    pub(crate) clone: State,
    /// The state of the clone's longest string less its last symbol.
    pub(crate) prefix: State,
}

struct Changes<F> {
    reached: F,
    steps: u64,
    split: Option<Split>,
}

impl<S, F: Fn(State)> Observer<S> for Changes<F> {
    #[inline(always)]
    fn inserted(&mut self, _: &Graph<S>, _: State) {
        self.steps += 1;
    }

    #[inline(always)]
    fn reached(&mut self, _: &Graph<S>, _: State, q: shared::State) {
        (self.reached)(record(q));
    }

    #[inline(always)]
    fn split(&mut self, _: &Graph<S>, p: State, q: shared::State, clone: State) {
        self.split = Some(Split { original: record(q), clone, prefix: p });
    }

    #[inline(always)]
    fn redirected(&mut self, _: &Graph<S>, _: State) {
        self.steps += 1;
    }
}

/// A state of a graph in which every state has a record.
#[inline(always)]
pub(crate) fn record(state: shared::State) -> State {
    match state.kind() {
        Kind::Clone(state) => state,
        Kind::Prefix(_) => unreachable!("no state is implicit"),
    }
}

impl<S: Symbol> Explicit<S> {
    /// Adds the prefix that is the longest string of `last`, followed by `symbol`.
    ///
    /// A prefix stays the longest string of its state for good: nothing precedes it, and a split
    /// moves only shorter strings.
    ///
    /// `reached` hears early of the old state at which the link tree changes, to prefetch for it.
    #[inline]
    pub(crate) fn extend(&mut self, last: State, symbol: S, reached: impl Fn(State)) -> Growth {
        let Self { graph, tape, .. } = self;
        let mut changes = Changes { reached, steps: 0, split: None };
        let (state, leaf_under) = match graph.get(last, symbol) {
            // The prefix has occurred before. It needs no new state, but perhaps a split.
            Some(q) => (graph.recur(tape, last, symbol, q, &mut changes), None),
            None => {
                let current = graph.push_state(graph.len(last) + 1, 0, &[]);
                let link = graph.attach(tape, last, symbol, current.into(), &mut changes);
                graph.set_link(current.into(), link);
                (current, Some(link))
            }
        };
        self.steps += changes.steps;
        Growth { state, leaf_under, split: changes.split }
    }

    pub(crate) fn state_count(&self) -> usize {
        self.graph.clone_count()
    }

    /// Every state, the root first.
    pub(crate) fn all(&self) -> impl Iterator<Item = State> + Clone + use<S> {
        self.graph.clones()
    }

    /// The length of the state's longest string.
    #[inline]
    pub(crate) fn len(&self, state: State) -> usize {
        self.graph.len(state)
    }

    /// The suffix link. The root's is itself.
    #[inline]
    pub(crate) fn link(&self, state: State) -> State {
        self.graph.link(state)
    }

    /// A number that the owner keeps in the state's record. A clone starts with its original's.
    #[inline]
    pub(crate) fn payload(&self, state: State) -> usize {
        self.graph.payload(state)
    }

    #[inline]
    pub(crate) fn set_payload(&mut self, state: State, payload: usize) {
        self.graph.set_payload(state, payload);
    }

    /// The target of a transition.
    #[inline]
    pub(crate) fn get(&self, state: State, symbol: S) -> Option<State> {
        self.graph.get(state, symbol).map(record)
    }

    /// The state that holds a pattern.
    pub(crate) fn walk(&self, pattern: &[S]) -> Option<State> {
        self.graph.walk(&self.tape, pattern).map(record)
    }

    /// The longest stored suffix of a string followed by `symbol`.
    #[inline(always)]
    pub(crate) fn follow(&self, from: Locus<State>, symbol: S) -> Locus<State> {
        let from = Locus { place: from.place.into(), len: from.len };
        let Locus { place, len } = self.graph.follow(&self.tape, from, symbol);
        Locus { place: record(place), len }
    }

    pub(crate) fn degree(&self, state: State) -> usize {
        self.graph.degree(&self.tape, state.into())
    }

    /// A state's transitions, in no particular order.
    pub(crate) fn transitions(&self, state: State) -> Vec<(S, State)> {
        let mut all = Vec::with_capacity(self.degree(state));
        self.graph.for_each_transition(&self.tape, state.into(), |symbol, target| {
            all.push((symbol, record(target)));
        });
        all
    }

    pub(crate) fn give_back(&mut self, allowance: &mut usize) {
        self.graph.give_back(allowance);
    }

    pub(crate) fn bytes(&self) -> usize {
        self.graph.bytes()
    }
}
