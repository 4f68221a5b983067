use std::fmt;

use bitvec::bitvec;
use endpos_core::internal::{Monitor, Tape, check_size, memory_usage};
use endpos_core::{Error, MemoryUsage, Options, Pattern, Position, Symbol};

use crate::SuffixAutomaton;
use crate::construction::Construction;
use crate::end_positions::EndPositionSets;
use crate::graph::{EMPTY, Graph, Kind, ROOT, State};

/// A suffix automaton that grows symbol by symbol, and answers between any two symbols.
///
/// Symbols go to the *open* document; pushing opens one if there is none. Building takes O(n) in
/// all, whatever the alphabet. Counts and all positions need a pass over the whole automaton, which
/// [`finish`](Self::finish) makes.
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
    tape: Tape<S>,
    pub(crate) construction: Construction<S>,
    open: bool,
}

impl<S: Symbol> OnlineAutomaton<S> {
    /// An automaton with no documents.
    pub fn new() -> Self {
        Self { tape: Tape::default(), construction: Construction::new(), open: false }
    }

    /// Appends a symbol to the open document, opening one if needed. Amortised O(1).
    ///
    /// # Errors
    ///
    /// If the text would pass [`MAX_SIZE`](crate::MAX_SIZE). Nothing changes then.
    #[inline]
    pub fn push(&mut self, symbol: S) -> Result<(), Error> {
        self.append(&[symbol])
    }

    /// Appends symbols as [`push`](Self::push) would, but up to several times faster on a large
    /// automaton, because it can fetch the states that later symbols will need. Slices of a few
    /// thousand symbols are long enough for that. An empty slice opens no document.
    ///
    /// # Errors
    ///
    /// If the text would pass [`MAX_SIZE`](crate::MAX_SIZE). Nothing changes then.
    pub fn extend_from_slice(&mut self, symbols: impl Pattern<S>) -> Result<(), Error> {
        match &*symbols.symbols() {
            [] => Ok(()),
            symbols => self.append(symbols),
        }
    }

    /// Closes the open document, or adds an empty one if none is open. O(1).
    ///
    /// # Errors
    ///
    /// If an empty document would pass [`MAX_SIZE`](crate::MAX_SIZE). Nothing changes then.
    pub fn end_document(&mut self) -> Result<(), Error> {
        self.append(&[])?;
        self.open = false;
        Ok(())
    }

    #[inline]
    fn append(&mut self, symbols: &[S]) -> Result<(), Error> {
        let slots = self.tape.slots().len() + usize::from(!self.open) + symbols.len();
        check_size(slots as u64)?;
        if !self.open {
            self.tape.start_document(None);
            self.open = true;
        }
        self.tape.append(symbols);
        self.construction.read_to(&self.tape, slots);
        Ok(())
    }

    /// Whether the next symbol goes to the last document, and not to a new one.
    pub fn is_document_open(&self) -> bool {
        self.open
    }

    /// The number of symbols so far.
    pub fn symbol_count(&self) -> usize {
        self.tape.symbol_count()
    }

    /// The number of documents so far, the open one included.
    pub fn document_count(&self) -> usize {
        self.tape.document_count()
    }

    /// How many different non-empty substrings the text has so far. O(1).
    pub fn distinct_substrings(&self) -> u64 {
        self.construction.distinct_substrings
    }

    /// Whether the pattern occurs so far. O(pattern).
    pub fn contains(&self, pattern: impl Pattern<S>) -> bool {
        self.walk(&pattern.symbols()).is_some()
    }

    /// The pattern's first occurrence. O(pattern).
    pub fn find(&self, pattern: impl Pattern<S>) -> Option<Position> {
        let pattern = pattern.symbols();
        let first_end = match self.walk(&pattern)?.kind() {
            Kind::Clone(clone) => self.construction.graph.note(clone),
            Kind::Prefix(slot) => slot,
        };
        Some(self.tape.position(first_end - pattern.len()))
    }

    fn walk(&self, pattern: &[S]) -> Option<State> {
        (self.document_count() > 0).then(|| self.construction.graph.walk(&self.tape, pattern))?
    }

    /// For each symbol of `query`, the length of the longest piece that ends with it and occurs in
    /// the text so far: what a [`Cursor`](crate::Cursor) would return. O(query).
    ///
    /// ```
    /// # let mut online = endpos_automaton::OnlineAutomaton::<u8>::new();
    /// online.extend_from_slice("stone")?;
    /// assert_eq!(online.match_lengths("tonst"), [1, 2, 3, 1, 2]);
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn match_lengths(&self, query: impl Pattern<S>) -> Vec<usize> {
        let mut locus = EMPTY;
        let lengthen = |&symbol| {
            locus = self.construction.graph.follow(&self.tape, locus, symbol);
            locus.len
        };
        query.symbols().iter().map(lengthen).collect()
    }

    /// The bytes in use, the text included.
    pub fn memory_usage(&self) -> MemoryUsage {
        let text = [("text", Some(self.tape.bytes()))];
        memory_usage(text.into_iter().chain(self.construction.graph.components()))
    }

    /// Adds counts and positions, in O(n). It adds no document, and copies neither the text nor
    /// the states. [`SuffixAutomaton::into_online`] undoes it.
    pub fn finish(self) -> SuffixAutomaton<S> {
        let sets = Monitor::unwatched(|monitor| self.end_positions(monitor));
        self.finish_from(sets)
    }

    /// [`finish`](Self::finish) with progress, cancellation and a memory budget.
    ///
    /// # Errors
    ///
    /// If it is cancelled or over the budget. The error gives the automaton back, unchanged.
    pub fn finish_with(self, options: &Options<'_>) -> Result<SuffixAutomaton<S>, Unfinished<S>> {
        match self.end_positions(Monitor::new(options)) {
            Ok(sets) => Ok(self.finish_from(sets)),
            Err(error) => Err(Unfinished { error, online: Box::new(self) }),
        }
    }

    fn end_positions(&self, monitor: Monitor<'_>) -> Result<EndPositionSets, Error> {
        let monitor = monitor.holding(self.tape.bytes())?;
        EndPositionSets::of(&self.construction.graph, monitor)
    }

    fn finish_from(self, sets: EndPositionSets) -> SuffixAutomaton<S> {
        SuffixAutomaton::assemble(self.tape.into_text(), self.construction, sets, self.open)
    }

    /// Takes up a finished automaton's graph.
    pub(crate) fn resume(tape: Tape<S>, mut graph: Graph<S>, distinct: u64, open: bool) -> Self {
        // Put the first end positions back in the notes: each comes from the first leaf to reach
        // the clone.
        let mut reached = bitvec![0; graph.clone_count()];
        graph.set_note(ROOT, 0);
        for slot in 0..graph.slot_count() {
            let mut clone = graph.leaf_links()[slot];
            while !reached.replace(clone.index(), true) {
                graph.set_note(clone, slot);
                clone = graph.link(clone);
            }
        }
        Self { construction: Construction::resume(graph, &tape, distinct), tape, open }
    }
}

impl<S: Symbol> Default for OnlineAutomaton<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S: Symbol> fmt::Debug for OnlineAutomaton<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tape.describe(f, "OnlineAutomaton")
    }
}

/// The error of [`OnlineAutomaton::finish_with`]. `?` turns it into an [`Error`].
#[derive(Debug, thiserror::Error)]
#[error("{error}")]
pub struct Unfinished<S: Symbol> {
    error: Error,
    online: Box<OnlineAutomaton<S>>,
}

impl<S: Symbol> Unfinished<S> {
    /// Why the automaton was not finished.
    pub fn error(&self) -> &Error {
        &self.error
    }

    /// The automaton, as it was.
    pub fn into_online(self) -> OnlineAutomaton<S> {
        *self.online
    }
}

impl<S: Symbol> From<Unfinished<S>> for Error {
    fn from(unfinished: Unfinished<S>) -> Self {
        unfinished.error
    }
}
