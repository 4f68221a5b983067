//! The automaton while it grows.

mod growing;
mod shape;

use std::fmt;

use bitvec::bitvec;
use endpos_core::internal::error::unfinished;
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::values::memory_usage;
use endpos_core::{Error, MemoryUsage, Options, Pattern, Position, Symbol, Unfinished};

use crate::SuffixAutomaton;
use crate::construction::Construction;
use crate::convert::Tables;
use crate::graph::{CloneId, EMPTY, Graph, Kind, State};
use crate::link_tree::{LeafSets, end_positions};

pub use growing::GrowingTape;
pub use shape::OnlineStateId;

/// A suffix automaton that grows symbol by symbol, and answers between any two symbols.
///
/// Symbols go to the *open* document; pushing opens one if there is none. Building takes O(n) in
/// all, whatever the alphabet. Counts and all positions need a pass over the whole automaton, which
/// [`finish`](Self::finish) makes. Its [states](#shape) can be walked at any time.
///
/// On a large automaton, [`extend_from_slice`](Self::extend_from_slice) is up to several times
/// faster than [`push`](Self::push), because it fetches the states that later symbols will need.
/// Slices of a few thousand symbols are long enough for that.
///
/// # Examples
///
/// ```
/// use endpos_automaton::{OnlineAutomaton, SubstringIndex};
///
/// let mut online = OnlineAutomaton::new();
/// online.extend_from_slice(b"stone")?;
/// online.end_document()?;
/// online.push(b'n')?;
/// assert!(online.contains("one") && !online.contains("en"));
/// assert_eq!(online.finish().count("n"), 2);
/// # Ok::<(), endpos_automaton::Error>(())
/// ```
#[derive(Clone)]
pub struct OnlineAutomaton<S: Symbol = u8> {
    text: GrowingTape<S>,
    pub(crate) construction: Construction<S>,
}

impl<S: Symbol> OnlineAutomaton<S> {
    /// An automaton with no documents. O(1).
    pub fn new() -> Self {
        Self { text: GrowingTape::default(), construction: Construction::new() }
    }

    crate::growing_methods!("endpos_automaton::OnlineAutomaton");

    /// Reads what has been added to the text.
    #[inline]
    fn catch_up(&mut self) {
        self.construction.read_to(&self.text.tape, self.text.tape.slots().len());
    }

    /// How many different non-empty substrings the text has so far. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::OnlineAutomaton;
    ///
    /// let mut online = OnlineAutomaton::<u8>::new();
    /// online.extend_from_slice("banana")?;
    /// assert_eq!(online.distinct_substrings(), 15);
    /// online.push(b'n')?;
    /// assert_eq!(online.distinct_substrings(), 18);
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn distinct_substrings(&self) -> u64 {
        self.construction.distinct_substrings
    }

    /// Whether the pattern occurs so far. O(pattern).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::OnlineAutomaton;
    ///
    /// let mut online = OnlineAutomaton::<u8>::new();
    /// online.extend_from_slice("banana")?;
    /// assert!(!online.contains("nanan"));
    /// online.push(b'n')?;
    /// assert!(online.contains("nanan"));
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn contains(&self, pattern: impl Pattern<S>) -> bool {
        self.walk(&pattern.symbols()).is_some()
    }

    /// The pattern's first occurrence. O(pattern).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::{OnlineAutomaton, Position};
    ///
    /// let mut online = OnlineAutomaton::<u8>::new();
    /// online.extend_from_slice("banana")?;
    /// assert_eq!(online.find("na"), Some(Position { document: 0, offset: 2 }));
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn find(&self, pattern: impl Pattern<S>) -> Option<Position> {
        let pattern = pattern.symbols();
        let first_end = match self.walk(&pattern)?.kind() {
            Kind::Clone(clone) => self.construction.graph.first_end(clone),
            Kind::Prefix(slot) => slot,
        };
        Some(self.text.tape.position(first_end - pattern.len()))
    }

    fn walk(&self, pattern: &[S]) -> Option<State> {
        (self.document_count() > 0)
            .then(|| self.construction.graph.walk(&self.text.tape, pattern))?
    }

    /// For each symbol of `query`, the length of the longest piece that ends with it and occurs in
    /// the text so far: what a [`Cursor`](crate::Cursor) would return. O(query).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::OnlineAutomaton;
    ///
    /// let mut online = OnlineAutomaton::<u8>::new();
    /// online.extend_from_slice("banana")?;
    /// assert_eq!(online.match_lengths("anabx"), [1, 2, 3, 1, 0]);
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn match_lengths(&self, query: impl Pattern<S>) -> Vec<usize> {
        let mut locus = EMPTY;
        let lengthen = |&symbol| {
            locus = self.construction.graph.follow(&self.text.tape, locus, symbol);
            locus.len
        };
        query.symbols().iter().map(lengthen).collect()
    }

    /// The bytes in use, the text included. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::OnlineAutomaton;
    ///
    /// let mut online = OnlineAutomaton::<u8>::new();
    /// online.extend_from_slice("banana")?;
    /// let before = online.memory_usage().total();
    /// online.extend_from_slice(" split")?;
    /// assert!(online.memory_usage().total() > before);
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn memory_usage(&self) -> MemoryUsage {
        let text = [("text", Some(self.text.tape.bytes()))];
        memory_usage(text.into_iter().chain(self.construction.graph.components()))
    }

    /// Adds counts and positions, in O(n). It adds no document, and copies neither the text nor the
    /// states. [`SuffixAutomaton::into_online`] undoes it.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::{OnlineAutomaton, SubstringIndex};
    ///
    /// let mut online = OnlineAutomaton::<u8>::new();
    /// online.extend_from_slice("banana")?;
    /// assert_eq!(online.finish().count("ana"), 2);
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn finish(self) -> SuffixAutomaton<S> {
        let sets = Monitor::without_options(|options| self.end_positions(options));
        self.finish_from(sets)
    }

    /// [`finish`](Self::finish) with progress, cancellation and a memory budget.
    ///
    /// # Errors
    ///
    /// [`Cancelled`](crate::ErrorKind::Cancelled) or [`OverBudget`](crate::ErrorKind::OverBudget)
    /// if the options stop it. The error gives the automaton back, unchanged.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::{ErrorKind, OnlineAutomaton, Options, SubstringIndex};
    ///
    /// let mut online = OnlineAutomaton::<u8>::new();
    /// online.extend_from_slice("banana")?;
    /// let unfinished = online.finish_with(&Options::new().memory_budget(8)).unwrap_err();
    /// assert_eq!(unfinished.error().kind(), ErrorKind::OverBudget);
    /// assert_eq!(unfinished.into_online().finish().count("ana"), 2);
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn finish_with(
        self,
        options: &Options<'_>,
    ) -> Result<SuffixAutomaton<S>, Unfinished<Self>> {
        match self.end_positions(options) {
            Ok(sets) => Ok(self.finish_from(sets)),
            Err(error) => Err(unfinished(error, self)),
        }
    }

    fn end_positions(&self, options: &Options<'_>) -> Result<LeafSets, Error> {
        end_positions(&self.construction.graph, Monitor::for_tape(options, &self.text.tape)?)
    }

    fn finish_from(self, sets: LeafSets) -> SuffixAutomaton<S> {
        let tables = Tables::from_online(self.construction, sets);
        let (text, is_open) = self.text.finish();
        SuffixAutomaton { is_open, ..SuffixAutomaton::assemble(text, tables) }
    }

    /// Takes up a finished automaton's graph.
    pub(crate) fn resume(text: GrowingTape<S>, mut graph: Graph<S>, distinct: u64) -> Self {
        // The records hold counts, and must hold first ends again. Leaves come in the order of
        // their slots, so a clone's first end is the first leaf to reach it.
        let mut reached = bitvec![0; graph.clone_count()];
        graph.set_first_end(CloneId::ROOT, 0);
        for slot in 0..graph.slot_count() {
            let mut clone = graph.leaf_links()[slot];
            while !reached.replace(clone.index(), true) {
                graph.set_first_end(clone, slot);
                clone = graph.link(clone);
            }
        }
        Self { construction: Construction::resume(graph, &text.tape, distinct), text }
    }
}

impl<S: Symbol> Default for OnlineAutomaton<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S: Symbol> fmt::Debug for OnlineAutomaton<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.tape.describe(f, "OnlineAutomaton")
    }
}
