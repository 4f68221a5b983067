//! What the search for the best draft asks of a text, and how an automaton answers.

use endpos_core::internal::query::Locus;

use crate::DocumentId;

/// Suffixes of a context that have the same occurrences, and so the same drafts.
pub(super) struct Class<P> {
    pub(super) place: P,
    pub(super) count: usize,
    pub(super) shortest: usize,
    pub(super) longest: usize,
}

/// A token that has followed a string, with the count and the place of the two together.
pub(crate) struct Step<P> {
    pub(crate) token: u32,
    pub(crate) count: usize,
    pub(crate) place: P,
}

pub(super) trait Source {
    /// Stands for a string.
    type Place: Clone;

    /// The class of a context's longest suffix that is stored, unless that is empty. The context is
    /// likely to end as the document `hint` does.
    fn longest(&self, context: &[u32], hint: DocumentId) -> Option<Class<Self::Place>>;

    /// The class of the next shorter suffixes, unless that is the empty one's.
    fn shorter(&self, class: &Class<Self::Place>) -> Option<Class<Self::Place>>;

    /// The most frequent follower.
    fn best(&self, place: &Self::Place) -> Option<Step<Self::Place>>;

    /// The `limit` most frequent followers that occur at least `least` times, which is not zero.
    fn top(&self, place: &Self::Place, least: usize, limit: usize) -> Vec<Step<Self::Place>>;
}

/// A suffix automaton of documents, with live counts.
pub(crate) trait Automaton {
    type State: Copy + PartialEq;

    const ROOT: Self::State;

    /// A live document's tokens, and the state in which it ends.
    fn document(&self, id: DocumentId) -> Option<(&[u32], Self::State)>;

    fn len(&self, state: Self::State) -> usize;

    fn link(&self, state: Self::State) -> Self::State;

    fn count(&self, state: Self::State) -> usize;

    /// The longest stored suffix of a string followed by `token`.
    fn follow(&self, from: Locus<Self::State>, token: u32) -> Locus<Self::State>;

    /// See [`Source::best`].
    fn best_step(&self, state: Self::State) -> Option<Step<Self::State>>;

    /// See [`Source::top`].
    fn top_steps(&self, state: Self::State, least: usize, limit: usize) -> Vec<Step<Self::State>>;
}

impl<A: Automaton> Source for A {
    type Place = A::State;

    fn longest(&self, context: &[u32], hint: DocumentId) -> Option<Class<A::State>> {
        class(self, locate(self, context, hint))
    }

    fn shorter(&self, longer: &Class<A::State>) -> Option<Class<A::State>> {
        class(self, Locus { place: self.link(longer.place), len: longer.shortest - 1 })
    }

    fn best(&self, &state: &A::State) -> Option<Step<A::State>> {
        self.best_step(state)
    }

    fn top(&self, &state: &A::State, least: usize, limit: usize) -> Vec<Step<A::State>> {
        self.top_steps(state, least, limit)
    }
}

fn class<A: Automaton>(automaton: &A, suffix: Locus<A::State>) -> Option<Class<A::State>> {
    let Locus { place, len: longest } = suffix;
    (longest > 0).then(|| {
        let shortest = automaton.len(automaton.link(place)) + 1;
        Class { place, count: automaton.count(place), shortest, longest }
    })
}

/// A context's longest stored suffix. In a serving loop the context is the end of a document, whose
/// state is known, so nothing has to be matched.
fn locate<A: Automaton>(automaton: &A, context: &[u32], hint: DocumentId) -> Locus<A::State> {
    let mut window = 8;
    if let Some((tokens, mut place)) = automaton.document(hint) {
        if tokens.ends_with(context) {
            // Past this many links, matching is quicker.
            for _ in 0..context.len() {
                let link = automaton.link(place);
                if automaton.len(link) < context.len() {
                    return Locus { place, len: context.len() };
                }
                place = link;
            }
        } else if !tokens.is_empty() && context.ends_with(tokens) {
            // Nothing precedes a document, so only another occurrence could match more.
            if automaton.count(place) == 1 {
                return Locus { place, len: tokens.len() };
            }
            window += tokens.len();
        }
    }
    // Most matches are short, so try ever longer ends of the context until one does not match whole.
    loop {
        let end = &context[context.len().saturating_sub(window)..];
        let empty = Locus { place: A::ROOT, len: 0 };
        let locus = end.iter().fold(empty, |locus, &token| automaton.follow(locus, token));
        if locus.len < window {
            return locus;
        }
        window = window.saturating_mul(4);
    }
}
