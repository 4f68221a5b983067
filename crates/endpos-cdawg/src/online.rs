use std::fmt;

use endpos_automaton::internal::GrowingTape;
use endpos_core::internal::error::unfinished;
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::values::memory_usage;
use endpos_core::{Error, MemoryUsage, Options, Pattern, Position, Symbol, Unfinished};
use endpos_tree::internal::{CompactGraph, Point};

use crate::Cdawg;
use crate::builder::Counted;
use crate::construction::Construction;

/// A CDAWG that grows symbol by symbol, and answers between any two symbols.
///
/// It never holds the suffix automaton: beside the text, its memory follows the CDAWG's size.
/// Symbols go to the *open* document; pushing opens one if there is none. Building takes O(n) in
/// all, whatever the alphabet. Counts and all positions need a pass over the whole graph, which
/// [`finish`](Self::finish) makes.
///
/// # Examples
///
/// ```
/// use endpos_cdawg::{OnlineCdawg, SubstringIndex};
///
/// let mut online = OnlineCdawg::new();
/// online.extend_from_slice(b"stone")?;
/// online.end_document()?;
/// online.push(b'n')?;
/// assert!(online.contains("one") && !online.contains("en"));
/// assert_eq!(online.finish().count("n"), 2);
/// # Ok::<(), endpos_cdawg::Error>(())
/// ```
#[derive(Clone)]
pub struct OnlineCdawg<S: Symbol = u8> {
    pub(crate) text: GrowingTape<S>,
    pub(crate) construction: Construction<S>,
}

impl<S: Symbol> OnlineCdawg<S> {
    /// A CDAWG with no documents. O(1).
    pub fn new() -> Self {
        Self::of(GrowingTape::default())
    }

    pub(crate) fn of(text: GrowingTape<S>) -> Self {
        let mut online = Self { text, construction: Construction::new() };
        online.catch_up();
        online
    }

    /// Reads what has been added to the text. An open document's last slot is not its end yet.
    #[inline]
    fn catch_up(&mut self) {
        let GrowingTape { tape, open } = &self.text;
        self.construction.read_to(tape, tape.slots().len() - usize::from(*open));
    }

    endpos_automaton::growing_methods!("endpos_cdawg::OnlineCdawg");

    /// How many different non-empty substrings the text has so far. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_cdawg::OnlineCdawg;
    ///
    /// let mut online = OnlineCdawg::<u8>::new();
    /// online.extend_from_slice("banana")?;
    /// assert_eq!(online.distinct_substrings(), 15);
    /// online.push(b'n')?;
    /// assert_eq!(online.distinct_substrings(), 18);
    /// # Ok::<(), endpos_cdawg::Error>(())
    /// ```
    pub fn distinct_substrings(&self) -> u64 {
        self.construction.distinct_substrings
    }

    /// Whether the pattern occurs so far. O(pattern).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_cdawg::OnlineCdawg;
    ///
    /// let mut online = OnlineCdawg::<u8>::new();
    /// online.extend_from_slice("banana")?;
    /// assert!(!online.contains("nanan"));
    /// online.push(b'n')?;
    /// assert!(online.contains("nanan"));
    /// # Ok::<(), endpos_cdawg::Error>(())
    /// ```
    pub fn contains(&self, pattern: impl Pattern<S>) -> bool {
        self.find(pattern).is_some()
    }

    /// The pattern's first occurrence. O(pattern).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_cdawg::{OnlineCdawg, Position};
    ///
    /// let mut online = OnlineCdawg::<u8>::new();
    /// online.extend_from_slice("banana")?;
    /// assert_eq!(online.find("na"), Some(Position { document: 0, offset: 2 }));
    /// # Ok::<(), endpos_cdawg::Error>(())
    /// ```
    pub fn find(&self, pattern: impl Pattern<S>) -> Option<Position> {
        let graph = self.construction.on(&self.text.tape);
        let locus = graph.point_from(graph.root_node(), 0, &pattern.symbols());
        let locus = locus.filter(|_| self.document_count() > 0)?;
        Some(self.text.tape.position(graph.end_at(locus) - locus.len))
    }

    /// For each symbol of `query`, the length of the longest piece that ends with it and occurs in
    /// the text so far: what a [`Cursor`](crate::Cursor) would return. O(query).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_cdawg::OnlineCdawg;
    ///
    /// let mut online = OnlineCdawg::<u8>::new();
    /// online.extend_from_slice("banana")?;
    /// assert_eq!(online.match_lengths("anabx"), [1, 2, 3, 1, 0]);
    /// # Ok::<(), endpos_cdawg::Error>(())
    /// ```
    pub fn match_lengths(&self, query: impl Pattern<S>) -> Vec<usize> {
        let graph = self.construction.on(&self.text.tape);
        let mut locus = Point::at(graph.root_node(), 0);
        let lengthen = |&symbol| {
            locus = locus.follow(|at| graph.step_down(at, symbol), |at| graph.step_across(at));
            locus.len
        };
        query.symbols().iter().map(lengthen).collect()
    }

    /// The bytes in use, the text included. O(1).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_cdawg::OnlineCdawg;
    ///
    /// let mut online = OnlineCdawg::<u8>::new();
    /// online.extend_from_slice("banana")?;
    /// let before = online.memory_usage().total();
    /// online.extend_from_slice(" split")?;
    /// assert!(online.memory_usage().total() > before);
    /// # Ok::<(), endpos_cdawg::Error>(())
    /// ```
    pub fn memory_usage(&self) -> MemoryUsage {
        memory_usage([
            ("text", Some(self.text.tape.bytes())),
            ("graph", Some(self.construction.bytes())),
        ])
    }

    /// Makes nodes of the open document's repeated suffixes, and adds counts and positions. It adds
    /// no document, and does not copy the text. [`Cdawg::into_online`] undoes it.
    ///
    /// It takes time in the size of the CDAWG, plus the number of nodes at which each document
    /// ends, which is O(n) at most.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_cdawg::{OnlineCdawg, SubstringIndex};
    ///
    /// let mut online = OnlineCdawg::<u8>::new();
    /// online.extend_from_slice("banana")?;
    /// assert_eq!(online.finish().count("ana"), 2);
    /// # Ok::<(), endpos_cdawg::Error>(())
    /// ```
    pub fn finish(self) -> Cdawg<S> {
        let Self { text, construction } = self;
        let distinct = construction.distinct_substrings;
        let counted = Monitor::without_options(|options| {
            construction.finish(&text.tape, Monitor::new(options))
        });
        assemble(text, counted, distinct)
    }

    /// [`finish`](Self::finish) with progress, cancellation and a memory budget. It works on a copy
    /// of the graph.
    ///
    /// # Errors
    ///
    /// [`Cancelled`](crate::ErrorKind::Cancelled) or [`OverBudget`](crate::ErrorKind::OverBudget)
    /// if the options stop it. The error gives the CDAWG back, unchanged.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_cdawg::{ErrorKind, OnlineCdawg, Options, SubstringIndex};
    ///
    /// let mut online = OnlineCdawg::<u8>::new();
    /// online.extend_from_slice("banana")?;
    /// let unfinished = online.finish_with(&Options::new().memory_budget(8)).unwrap_err();
    /// assert_eq!(unfinished.error().kind(), ErrorKind::OverBudget);
    /// assert_eq!(unfinished.into_online().finish().count("ana"), 2);
    /// # Ok::<(), endpos_cdawg::Error>(())
    /// ```
    pub fn finish_with(self, options: &Options<'_>) -> Result<Cdawg<S>, Unfinished<Self>> {
        let count = || -> Result<Counted<S>, Error> {
            let monitor = Monitor::new(options).holding(self.memory_usage().total())?;
            monitor.holding(self.construction.bytes())?;
            self.construction.clone().finish(&self.text.tape, monitor)
        };
        match count() {
            Ok(counted) => Ok(assemble(self.text, counted, self.construction.distinct_substrings)),
            Err(error) => Err(unfinished(error, self)),
        }
    }
}

fn assemble<S: Symbol>(text: GrowingTape<S>, counted: Counted<S>, distinct: u64) -> Cdawg<S> {
    let (text, is_open) = text.finish();
    Cdawg { is_open, ..counted.into_cdawg(text, distinct) }
}

impl<S: Symbol> Default for OnlineCdawg<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S: Symbol> fmt::Debug for OnlineCdawg<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.tape.describe(f, "OnlineCdawg")
    }
}
