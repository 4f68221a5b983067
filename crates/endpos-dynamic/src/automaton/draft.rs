//! Drafts for speculative decoding: what followed a context before may follow it again.

use endpos_core::internal::query::Locus;
use endpos_core::{Error, Pattern, Symbol};

use super::marks::Tally;
use super::{DocumentId, DynamicAutomaton};
use crate::explicit::{EMPTY, ROOT, State};

/// Which of several continuations a draft takes.
///
/// # Examples
///
/// ```
/// use endpos_dynamic::{DraftOptions, DraftStrategy, DynamicAutomaton};
///
/// let mut automaton = DynamicAutomaton::<u8>::new();
/// let document = automaton.open_document()?;
/// automaton.extend_from_slice(document, "-a-b-b-c")?;
/// let next = |strategy| automaton.draft_after("-", DraftOptions::new(1).strategy(strategy));
/// assert_eq!(next(DraftStrategy::MostFrequent).symbols(), b"b");
/// assert_eq!(next(DraftStrategy::MostRecent).symbols(), b"c");
/// assert_eq!(next(DraftStrategy::Earliest).symbols(), b"a");
/// # Ok::<(), endpos_dynamic::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DraftStrategy {
    /// The one that occurs most often, and of those the earliest. Unless the earliest has half of
    /// the occurrences, choosing takes O(log n) for each symbol that has followed.
    #[default]
    MostFrequent,
    /// The one that was pushed last. Choosing takes O(log n).
    MostRecent,
    /// The one that was pushed first. Choosing takes O(log n).
    Earliest,
}

/// How to [`draft`](DynamicAutomaton::draft).
///
/// # Examples
///
/// ```
/// use endpos_dynamic::{DraftOptions, DynamicAutomaton};
///
/// let mut automaton = DynamicAutomaton::<u8>::new();
/// let document = automaton.open_document()?;
/// automaton.extend_from_slice(document, "abcdab")?;
/// let options = DraftOptions::new(2);
/// assert_eq!(automaton.draft(document, options)?.symbols(), b"cd");
/// assert_eq!(automaton.draft(document, options.min_match_len(3))?.symbols(), b"");
/// # Ok::<(), endpos_dynamic::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DraftOptions {
    budget: usize,
    strategy: DraftStrategy,
    min_match_len: usize,
}

impl DraftOptions {
    /// Up to `budget` symbols, by the most frequent continuation, after a match of any length but
    /// zero.
    pub fn new(budget: usize) -> Self {
        Self { budget, strategy: DraftStrategy::default(), min_match_len: 1 }
    }

    /// Chooses among continuations in this way.
    #[must_use]
    pub fn strategy(self, strategy: DraftStrategy) -> Self {
        Self { strategy, ..self }
    }

    /// Proposes nothing after a match of fewer symbols. With 0, a context that matches nothing gets
    /// a continuation of the empty string.
    #[must_use]
    pub fn min_match_len(self, min_match_len: usize) -> Self {
        Self { min_match_len, ..self }
    }
}

/// Symbols that may come next: the answer of [`DynamicAutomaton::draft`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Draft<S: Symbol = u8> {
    symbols: Vec<S>,
    probabilities: Vec<f64>,
    match_len: usize,
}

impl<S: Symbol> Draft<S> {
    /// The proposed symbols, in order.
    pub fn symbols(&self) -> &[S] {
        &self.symbols
    }

    /// For each symbol, its share of all that has followed the match and the symbols before it.
    pub fn probabilities(&self) -> &[f64] {
        &self.probabilities
    }

    /// The length of the context's longest suffix that has a continuation, or 0 if that is less
    /// than [`DraftOptions::min_match_len`].
    pub fn match_len(&self) -> usize {
        self.match_len
    }
}

/// # Drafting
impl<S: Symbol> DynamicAutomaton<S> {
    /// Proposes how a document goes on.
    ///
    /// It finds the document's longest suffix that some live document continues, itself included,
    /// and lengthens that match one chosen symbol at a time. The draft ends at the budget, or
    /// where nothing has followed, so the match and the draft together occur in the text.
    ///
    /// The document is not read again. Finding the match takes O(log n) for each suffix link that
    /// it passes: usually one, and at most O(√n) when many documents end alike. [`DraftStrategy`]
    /// gives the cost of a symbol.
    ///
    /// # Errors
    ///
    /// [`UnknownDocument`](crate::ErrorKind::UnknownDocument) if the document is removed or
    /// foreign.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::{DraftOptions, DraftStrategy, DynamicAutomaton};
    ///
    /// let mut automaton = DynamicAutomaton::<u32>::new();
    /// let request = automaton.open_document()?;
    /// automaton.extend_from_slice(request, [1, 2, 3, 4, 1, 2, 5, 6, 1, 2])?;
    ///
    /// let options = DraftOptions::new(2).strategy(DraftStrategy::MostRecent);
    /// let draft = automaton.draft(request, options)?;
    /// assert_eq!(draft.match_len(), 2);
    /// assert_eq!(draft.symbols(), [5, 6]);
    /// assert_eq!(draft.probabilities(), [0.5, 1.0]);
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn draft(&self, document: DocumentId, options: DraftOptions) -> Result<Draft<S>, Error> {
        let document = &self.documents[self.index_of(document)?];
        Ok(self.draft_from(Locus { place: document.state, len: document.symbols.len() }, options))
    }

    /// [`draft`](Self::draft) for a context that is no document. Matching it adds O(context).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::{DraftOptions, DynamicAutomaton};
    ///
    /// let mut automaton = DynamicAutomaton::<u8>::new();
    /// let document = automaton.open_document()?;
    /// automaton.extend_from_slice(document, "to be or not")?;
    /// let draft = automaton.draft_after("maybe", DraftOptions::new(3));
    /// assert_eq!((draft.match_len(), draft.symbols()), (2, &b" or"[..]));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn draft_after(&self, context: impl Pattern<S>, options: DraftOptions) -> Draft<S> {
        let follow = |locus, &symbol| self.states.follow(locus, symbol);
        self.draft_from(context.symbols().iter().fold(EMPTY, follow), options)
    }

    /// Drafts from `suffix`, the longest suffix of the context that the automaton has.
    ///
    /// After the document `abb`, nothing has followed `abb` or `bb`. The suffix link leads to `b`,
    /// which `b` has followed, so the match has length 1 and the draft is `b`. It ends there, since
    /// nothing has followed `bb`.
    fn draft_from(&self, suffix: Locus<State>, options: DraftOptions) -> Draft<S> {
        let Locus { place: mut state, mut len } = suffix;
        let mut followed = self.tour.marks(state).followed;
        // Back off to the longest suffix that something has followed. Having a transition is not
        // enough, since the transitions of removed documents stay until the next rebuild.
        while followed.count() == 0 && state != ROOT {
            state = self.states.link(state);
            (len, followed) = (self.states.len(state), self.tour.marks(state).followed);
        }
        if len < options.min_match_len {
            return Draft::default();
        }

        let mut draft = Draft { match_len: len, ..Draft::default() };
        while draft.symbols.len() < options.budget
            && let Some((symbol, target)) = self.choose(state, followed, options.strategy)
        {
            let marks = self.tour.marks(target);
            draft.symbols.push(symbol);
            draft.probabilities.push(marks.ends.count() as f64 / followed.count() as f64);
            (state, followed) = (target, marks.followed);
        }
        draft
    }

    /// The transition of `state` that the strategy picks, or `None` if nothing has followed its
    /// strings. `followed` is the tally of the state's `Followed` marks.
    fn choose(&self, state: State, followed: Tally, strategy: DraftStrategy) -> Option<(S, State)> {
        let pushed_at = |time| {
            let symbol = *self.prefix(time).last()?;
            Some((symbol, self.states.get(state, symbol)?))
        };
        match strategy {
            DraftStrategy::Earliest => pushed_at(followed.earliest()?),
            DraftStrategy::MostRecent => pushed_at(followed.latest()?),
            DraftStrategy::MostFrequent => {
                let (symbol, target) = pushed_at(followed.earliest()?)?;
                // With half of the occurrences, the earliest cannot be beaten, and it wins a tie.
                // That saves counting every transition.
                if 2 * self.tour.count(target) >= followed.count() {
                    return Some((symbol, target));
                }
                self.most_frequent(state)
            }
        }
    }

    fn most_frequent(&self, state: State) -> Option<(S, State)> {
        let counts: Vec<_> = self.tour.counts(self.states.transitions(state)).collect();
        let most = counts.iter().map(|&(_, _, count)| count).max()?;
        let tied = counts.into_iter().filter(|&(_, _, count)| count == most);
        tied.map(|(symbol, target, _)| (symbol, target))
            .min_by_key(|&(_, target)| self.tour.marks(target).ends.earliest())
    }
}
