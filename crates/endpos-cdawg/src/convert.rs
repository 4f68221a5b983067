//! The ways to and from a CDAWG.

use endpos_array::SuffixArray;
use endpos_automaton::SuffixAutomaton;
use endpos_core::internal::{GrowingTape, Monitor, Tape, novelty};
use endpos_core::{Error, Options, SubstringIndex, Symbol, Text};
use endpos_tree::SuffixTree;

use crate::compress::compress;
use crate::construction::Construction;
use crate::draft::Draft;
use crate::minimise::minimise;
use crate::{Cdawg, OnlineCdawg};

// The online construction waits for memory at each new edge, and sorting costs the same for any
// text. Online is the faster route up to a novelty of about 0.1. Up to the limit here it takes
// about twice as long, in a fraction of the memory.
const MIN_SLOTS_TO_SORT: usize = 1 << 17;
const MIN_NOVELTY_TO_SORT: f64 = 0.25;
/// What the route through the tree may need for each slot.
const BYTES_TO_SORT: usize = 100;

impl<S: Symbol> Cdawg<S> {
    /// Builds the CDAWG of a text, in O(n). A [`Text`] is shared, not copied.
    ///
    /// Repetitive text is read online, in about twice the memory of the result's graph. Other text goes
    /// by way of the suffix tree, which is faster for it and peaks at 35 to 100 bytes a symbol.
    ///
    /// # Errors
    ///
    /// If the text is past [`MAX_SIZE`](crate::MAX_SIZE).
    pub fn new(text: impl Into<Text<S>>) -> Result<Self, Error> {
        Self::with_options(text, &Options::new())
    }

    /// [`new`](Self::new) with progress, cancellation and a memory budget. If the budget may not
    /// hold the tree, the text is read online.
    ///
    /// # Errors
    ///
    /// If the text is past [`MAX_SIZE`](crate::MAX_SIZE), or the build is cancelled or over the
    /// budget.
    pub fn with_options(text: impl Into<Text<S>>, options: &Options<'_>) -> Result<Self, Error> {
        let text = text.into();
        let (tape, slots) = (Tape::of(&text), Tape::of(&text).slots().len());
        let monitor = Monitor::for_tape(options, tape)?;
        let online = slots < MIN_SLOTS_TO_SORT
            || monitor.holding(slots.saturating_mul(BYTES_TO_SORT)).is_err()
            || novelty(tape) < MIN_NOVELTY_TO_SORT;
        let (counted, distinct) = if online {
            let mut construction = Construction::new();
            monitor.in_pieces("building", slots, |piece| {
                construction.read_to(tape, piece.end);
                monitor.holding(construction.bytes()).map(drop)
            })?;
            let distinct = construction.distinct_substrings;
            (construction.finish(tape, monitor)?, distinct)
        } else {
            let tree = SuffixTree::with_options(&text, options)?;
            let draft = minimise(&tree, Monitor::for_index(options, &tree)?)?;
            let distinct = tree.distinct_substrings();
            drop(tree);
            (draft.count(tape, monitor)?, distinct)
        };
        Ok(counted.into_cdawg(text, distinct, true))
    }

    /// Compresses an automaton, with progress, cancellation and a memory budget. O(n) apart from
    /// ordering edges, and the text is shared. `Cdawg::from` does the same without options.
    ///
    /// # Errors
    ///
    /// If it is cancelled or over the budget.
    pub fn compress_with(
        automaton: &SuffixAutomaton<S>,
        options: &Options<'_>,
    ) -> Result<Self, Error> {
        Self::convert(automaton, compress, options)
    }

    /// Minimises a tree, with progress, cancellation and a memory budget. O(n), and the text is
    /// shared. `Cdawg::from` does the same without options.
    ///
    /// # Errors
    ///
    /// If it is cancelled or over the budget.
    pub fn minimise_with(tree: &SuffixTree<S>, options: &Options<'_>) -> Result<Self, Error> {
        Self::convert(tree, minimise, options)
    }

    fn convert<I: SubstringIndex<Symbol = S>>(
        index: &I,
        route: fn(&I, Monitor<'_>) -> Result<Draft<S>, Error>,
        options: &Options<'_>,
    ) -> Result<Self, Error> {
        let monitor = Monitor::for_index(options, index)?;
        let counted = route(index, monitor)?.count(Tape::of(index.text()), monitor)?;
        Ok(counted.into_cdawg(index.text().clone(), index.distinct_substrings(), true))
    }

    /// Makes the CDAWG ready to grow again, by reading its text once more, in O(n). The text is
    /// copied only if something else shares it.
    ///
    /// This undoes [`OnlineCdawg::finish`]: the last document is open, unless
    /// [`end_document`](OnlineCdawg::end_document) had closed it.
    pub fn into_online(self) -> OnlineCdawg<S> {
        let (text, open) = (self.text.clone(), self.open);
        drop(self);
        OnlineCdawg::of(GrowingTape { tape: Tape::from_text(text), open })
    }
}

/// Compression: each run of one-way states becomes an edge. The text is shared.
impl<S: Symbol> From<&SuffixAutomaton<S>> for Cdawg<S> {
    fn from(automaton: &SuffixAutomaton<S>) -> Self {
        Monitor::unwatched(|options| Self::compress_with(automaton, options))
    }
}

/// Minimisation: a node merges with its suffix link's target when their counts are equal. The text
/// is shared.
impl<S: Symbol> From<&SuffixTree<S>> for Cdawg<S> {
    fn from(tree: &SuffixTree<S>) -> Self {
        Monitor::unwatched(|options| Self::minimise_with(tree, options))
    }
}

/// Unfolding: each path from the root gets a node of its own. The text is shared.
impl<S: Symbol> From<&Cdawg<S>> for SuffixTree<S> {
    fn from(cdawg: &Cdawg<S>) -> Self {
        Monitor::unwatched(|options| Self::from_sorted_with(cdawg, options))
    }
}

/// The same as [`SuffixArray::extract`].
impl<S: Symbol> From<&Cdawg<S>> for SuffixArray<S> {
    fn from(cdawg: &Cdawg<S>) -> Self {
        Self::extract(cdawg)
    }
}
