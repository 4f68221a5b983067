//! Drafts for speculative decoding: what followed a context before may follow it again.

use std::hash::{Hash, Hasher};

use endpos_core::internal::query::Locus;
use endpos_core::{Error, Pattern, Symbol};

use super::marks::Tally;
use super::{DocumentId, DynamicAutomaton};
use crate::best_first::best_first;
use crate::cache::round_down;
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
    /// The one that occurs most often, and of those the earliest. Choosing takes O(log n): where
    /// many symbols have followed, they are kept ranked. Only a match that takes more than 32 symbols
    /// to tell from its suffixes may have all its continuations counted.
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
    min_probability: Float,
    factor: Option<Float>,
    is_tree: bool,
}

/// A float that is compared by its bits, so that options can be keys.
#[derive(Clone, Copy, Debug)]
struct Float(f64);

impl PartialEq for Float {
    fn eq(&self, other: &Self) -> bool {
        self.0.to_bits() == other.0.to_bits()
    }
}

impl Eq for Float {}

impl Hash for Float {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.to_bits().hash(hasher);
    }
}

impl DraftOptions {
    /// Up to `budget` symbols, by the most frequent continuation, after a match of any length but
    /// zero.
    pub fn new(budget: usize) -> Self {
        Self {
            budget,
            strategy: DraftStrategy::default(),
            min_match_len: 1,
            min_probability: Float(0.0),
            factor: None,
            is_tree: false,
        }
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

    /// Leaves out a symbol if the product of the [probabilities](Draft::probabilities) from the
    /// match to it is lower.
    #[must_use]
    pub fn min_probability(self, min_probability: f64) -> Self {
        Self { min_probability: Float(min_probability), ..self }
    }

    /// Proposes at most this many symbols for each symbol of the match, rounded down.
    #[must_use]
    pub fn factor(self, factor: f64) -> Self {
        Self { factor: Some(Float(factor)), ..self }
    }

    /// Proposes the most probable symbols on any branches, instead of one path, whatever the
    /// strategy. [`Draft::parents`] gives the shape.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::{DraftOptions, DynamicAutomaton};
    ///
    /// let mut automaton = DynamicAutomaton::<u8>::new();
    /// let document = automaton.open_document()?;
    /// automaton.extend_from_slice(document, "-ab-ab-c")?;
    /// let draft = automaton.draft_after("-", DraftOptions::new(9).tree(true).min_probability(0.2));
    /// assert!(draft.symbols().starts_with(b"ab-c"));
    /// assert!(draft.parents().starts_with(&[None, Some(0), Some(1), None]));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    #[must_use]
    pub fn tree(self, is_tree: bool) -> Self {
        Self { is_tree, ..self }
    }

    fn budget_after(self, match_len: usize) -> usize {
        let allowed = self.factor.map(|factor| round_down(factor.0 * match_len as f64));
        self.budget.min(allowed.unwrap_or(usize::MAX))
    }

    /// A product of shares may fall just short of the bound that it equals.
    fn is_too_unlikely(self, probability: f64) -> bool {
        probability < self.min_probability.0 * (1.0 - 1e-12)
    }
}

/// Symbols that may come next: the answer of [`DynamicAutomaton::draft`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Draft<S: Symbol = u8> {
    symbols: Vec<S>,
    probabilities: Vec<f64>,
    parents: Vec<Option<usize>>,
    match_len: usize,
}

impl<S: Symbol> Draft<S> {
    /// The proposed symbols, in order. In a tree, that is from the most probable to the least.
    pub fn symbols(&self) -> &[S] {
        &self.symbols
    }

    /// For each symbol, its share of all that has followed the match and the symbols that lead to it.
    pub fn probabilities(&self) -> &[f64] {
        &self.probabilities
    }

    /// For each symbol, the index of the one that it follows, or `None` if it follows the match.
    pub fn parents(&self) -> &[Option<usize>] {
        &self.parents
    }

    /// The length of the context's longest suffix that has a continuation, or 0 if that is less
    /// than [`DraftOptions::min_match_len`].
    pub fn match_len(&self) -> usize {
        self.match_len
    }

    fn push(&mut self, symbol: S, probability: f64, parent: Option<usize>) {
        self.symbols.push(symbol);
        self.probabilities.push(probability);
        self.parents.push(parent);
    }
}

/// # Drafting
impl<S: Symbol> DynamicAutomaton<S> {
    /// Proposes how a document goes on.
    ///
    /// It finds the document's longest suffix that some live document continues, itself included,
    /// and lengthens that match one chosen symbol at a time. The draft ends at the budget, at a
    /// cut-off, or where nothing has followed, so the match and the draft together occur in the text.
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
        let document = &self.stored.documents[self.index_of(document)?];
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
        let follow = |locus, &symbol| self.stored.states.follow(locus, symbol);
        self.draft_from(context.symbols().iter().fold(EMPTY, follow), options)
    }

    /// Drafts from `suffix`, the longest suffix of the context that the automaton has.
    ///
    /// After the document `abb`, nothing has followed `abb` or `bb`. The suffix link leads to `b`,
    /// which `b` has followed, so the match has length 1 and the draft is `b`. It ends there, since
    /// nothing has followed `bb`.
    fn draft_from(&self, suffix: Locus<State>, options: DraftOptions) -> Draft<S> {
        let Locus { place: mut state, mut len } = suffix;
        let mut followed = self.stored.tour.marks(state).followed;
        // Back off to the longest suffix that something has followed. Having a transition is not
        // enough, since the transitions of removed documents stay until the next rebuild.
        while followed.count() == 0 && state != ROOT {
            state = self.stored.states.link(state);
            (len, followed) =
                (self.stored.states.len(state), self.stored.tour.marks(state).followed);
        }
        if len < options.min_match_len {
            return Draft::default();
        }

        let mut draft = Draft { match_len: len, ..Draft::default() };
        if options.is_tree {
            self.grow_tree(&mut draft, state, options);
            return draft;
        }
        let budget = options.budget_after(len);
        let mut probability = 1.0;
        while draft.symbols.len() < budget
            && let Some((symbol, target)) = self.choose(state, followed, options.strategy)
        {
            let marks = self.stored.tour.marks(target);
            let share = marks.ends.count() as f64 / followed.count() as f64;
            probability *= share;
            if options.is_too_unlikely(probability) {
                break;
            }
            draft.push(symbol, share, draft.symbols.len().checked_sub(1));
            (state, followed) = (target, marks.followed);
        }
        draft
    }

    fn grow_tree(&self, draft: &mut Draft<S>, state: State, options: DraftOptions) {
        let root = Branch { symbol: S::default(), state, share: 1.0, probability: 1.0 };
        let tree = best_first(&root, options.budget_after(draft.match_len), |parent, limit| {
            let followed = self.stored.tour.marks(parent.state).followed;
            let total = followed.count() as f64;
            // Rounded down, so it keeps all that the test below may accept.
            let least = (options.min_probability.0 * total / parent.probability) as usize;
            let children = self.stored.top(parent.state, followed, least.max(1), limit);
            let weighed = children.into_iter().map(|(symbol, state, count)| {
                let share = count as f64 / total;
                let probability = parent.probability * share;
                (probability, Branch { symbol, state, share, probability })
            });
            weighed.filter(|&(probability, _)| !options.is_too_unlikely(probability)).collect()
        });
        for (parent, branch) in tree {
            draft.push(branch.symbol, branch.share, parent);
        }
    }

    /// The transition of `state` that the strategy picks, or `None` if nothing has followed its
    /// strings. `followed` is the tally of the state's `Followed` marks.
    fn choose(&self, state: State, followed: Tally, strategy: DraftStrategy) -> Option<(S, State)> {
        match strategy {
            DraftStrategy::Earliest => self.stored.pushed_at(state, followed.earliest()?),
            DraftStrategy::MostRecent => self.stored.pushed_at(state, followed.latest()?),
            DraftStrategy::MostFrequent => self.stored.most_frequent(state, followed),
        }
    }
}

/// A symbol of a tree.
struct Branch<S> {
    symbol: S,
    state: State,
    /// Of what has followed its parent.
    share: f64,
    /// The product of the shares that lead to it.
    probability: f64,
}
