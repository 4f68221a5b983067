//! Counts and occurrences: a walk to the pattern's state, and a sum over its subtree.

use std::fmt;
use std::iter::FusedIterator;

use endpos_core::internal::query::continuations;
use endpos_core::{Continuations, Pattern, Symbol};

use super::{DocumentId, DynamicAutomaton};
use crate::explicit::ROOT;
use crate::tour::{Item, Items, Kind};

/// Where a match starts in a [`DynamicAutomaton`]: a [`Position`](crate::Position) whose document
/// is an id. It is ordered by document and then offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Occurrence {
    /// The document.
    pub document: DocumentId,
    /// The symbols before the match in that document.
    pub offset: usize,
}

/// # Queries
///
/// Each takes O(pattern + log n) unless it says otherwise. The empty pattern occurs at every offset
/// `0..=len` of every live document.
impl<S: Symbol> DynamicAutomaton<S> {
    /// Whether the pattern occurs.
    pub fn contains(&self, pattern: impl Pattern<S>) -> bool {
        let state =
            self.stored.states.walk(&pattern.symbols()).filter(|_| self.stored.live_documents > 0);
        state.is_some_and(|state| !self.stored.has_remains() || self.stored.tour.count(state) > 0)
    }

    /// How often the pattern occurs, overlaps included.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::DynamicAutomaton;
    ///
    /// let mut automaton = DynamicAutomaton::<u8>::new();
    /// let document = automaton.open_document()?;
    /// automaton.extend_from_slice(document, "aaaa")?;
    /// assert_eq!((automaton.count("aa"), automaton.count("")), (3, 5));
    /// assert!(!automaton.contains("b"));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn count(&self, pattern: impl Pattern<S>) -> usize {
        self.stored.states.walk(&pattern.symbols()).map_or(0, |state| self.stored.tour.count(state))
    }

    /// The occurrence whose last symbol was pushed first, whichever document it is in.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::{DynamicAutomaton, Occurrence};
    ///
    /// let mut automaton = DynamicAutomaton::<u8>::new();
    /// let (old, new) = (automaton.open_document()?, automaton.open_document()?);
    /// automaton.extend_from_slice(new, "cab")?;
    /// automaton.extend_from_slice(old, "ab")?;
    /// assert_eq!(automaton.first_occurrence("ab"), Some(Occurrence { document: new, offset: 1 }));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn first_occurrence(&self, pattern: impl Pattern<S>) -> Option<Occurrence> {
        let pattern = pattern.symbols();
        let time = self.stored.tour.marks(self.stored.states.walk(&pattern)?).ends.earliest()?;
        Some(self.occurrence(time, pattern.len()))
    }

    /// The occurrence whose last symbol was pushed most recently.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::{DynamicAutomaton, Occurrence};
    ///
    /// let mut automaton = DynamicAutomaton::<u8>::new();
    /// let document = automaton.open_document()?;
    /// automaton.extend_from_slice(document, "banana")?;
    /// assert_eq!(automaton.latest_occurrence("an"), Some(Occurrence { document, offset: 3 }));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn latest_occurrence(&self, pattern: impl Pattern<S>) -> Option<Occurrence> {
        let pattern = pattern.symbols();
        let time = self.stored.tour.marks(self.stored.states.walk(&pattern)?).ends.latest()?;
        Some(self.occurrence(time, pattern.len()))
    }

    /// Every occurrence, lazily, in no particular order. Listing takes O(1) for each, counting
    /// those in documents that were removed since the last rebuild.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::DynamicAutomaton;
    ///
    /// let mut automaton = DynamicAutomaton::<u8>::new();
    /// let document = automaton.open_document()?;
    /// automaton.extend_from_slice(document, "banana")?;
    /// let mut offsets = Vec::from_iter(automaton.occurrences("a").map(|found| found.offset));
    /// offsets.sort();
    /// assert_eq!(offsets, [1, 3, 5]);
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn occurrences(&self, pattern: impl Pattern<S>) -> DynamicOccurrences<'_, S> {
        let pattern = pattern.symbols();
        let state = self.stored.states.walk(&pattern);
        DynamicOccurrences {
            automaton: self,
            items: self.stored.tour.after(Item::open(state.unwrap_or(ROOT))),
            remaining: state.map_or(0, |state| self.stored.tour.count(state)),
            pattern_len: pattern.len(),
        }
    }

    /// Each `(symbol, count)` that follows the pattern, in symbol order. O(log n) for each,
    /// counting those in documents that were removed since the last rebuild.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::DynamicAutomaton;
    ///
    /// let mut automaton = DynamicAutomaton::<u8>::new();
    /// let document = automaton.open_document()?;
    /// automaton.extend_from_slice(document, "abacab")?;
    /// assert!(automaton.continuations("a").eq([(b'b', 2), (b'c', 1)]));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn continuations(&self, pattern: impl Pattern<S>) -> Continuations<'_, S> {
        let state = self.stored.states.walk(&pattern.symbols());
        let transitions =
            state.map_or_else(Vec::new, |state| self.stored.states.transitions(state));
        continuations(
            self.stored.tour.counts(transitions).map(|(symbol, _, count)| (symbol, count)),
        )
    }

    /// The last `len` symbols of the prefix of this time.
    fn occurrence(&self, time: usize, len: usize) -> Occurrence {
        let prefix = self.stored.prefixes[time];
        let document = self.stored.documents[prefix.document as usize].id;
        Occurrence { document, offset: prefix.len as usize - len }
    }
}

/// The iterator of [`DynamicAutomaton::occurrences`]. It borrows the automaton, not the pattern.
#[derive(Clone)]
pub struct DynamicOccurrences<'a, S: Symbol> {
    automaton: &'a DynamicAutomaton<S>,
    items: Items<'a>,
    remaining: usize,
    pattern_len: usize,
}

impl<S: Symbol> Iterator for DynamicOccurrences<'_, S> {
    type Item = Occurrence;

    fn next(&mut self) -> Option<Occurrence> {
        self.remaining = self.remaining.checked_sub(1)?;
        let mark = self.items.find(|item| item.kind() == Kind::End)?;
        Some(self.automaton.occurrence(mark.number() as usize, self.pattern_len))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.remaining, Some(self.remaining))
    }
}

impl<S: Symbol> ExactSizeIterator for DynamicOccurrences<'_, S> {}
impl<S: Symbol> FusedIterator for DynamicOccurrences<'_, S> {}

impl<S: Symbol> fmt::Debug for DynamicOccurrences<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DynamicOccurrences").field("len", &self.len()).finish_non_exhaustive()
    }
}
