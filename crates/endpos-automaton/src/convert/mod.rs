//! The ways to and from a finished automaton.

mod repetitiveness;

use bitvec::order::Lsb0;
use bitvec::view::BitView;
use endpos_array::internal::{Extrema, Scanner, Sorted};
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::Tape;
use endpos_core::{Error, Options, SortedSuffixes, Symbol, Text};
use endpos_storage::Table;

use crate::construction::Construction;
use crate::graph::{Graph, State};
use crate::head_starts::HeadStarts;
use crate::link_tree::{LeafSets, end_positions};
use crate::online::GrowingTape;
use crate::shape::Shape;
use crate::{OnlineAutomaton, SuffixAutomaton, from_sorted};

pub use repetitiveness::new_window_share;

/// What every route must supply of a finished automaton.
pub(crate) struct Tables<S> {
    pub(crate) graph: Graph<S>,
    pub(crate) ends: Table<u32>,
    pub(crate) starts: Table<u32>,
    pub(crate) distinct_substrings: u64,
}

impl<S: Symbol> Tables<S> {
    pub(crate) fn from_online(construction: Construction<S>, sets: LeafSets) -> Self {
        let Construction { mut graph, distinct_substrings, .. } = construction;
        for (clone, &count) in graph.clones().zip(sets.counts.iter()) {
            graph.set_count(clone, count as usize);
        }
        Self { graph, ends: sets.leaves, starts: sets.starts, distinct_substrings }
    }
}

/// Whether the online construction is faster than sorting, by measurement: while its states fit
/// the cache, and on repetitive text, where it meets them in order.
fn online_is_faster<S: Symbol>(tape: &Tape<S>) -> bool {
    tape.slots().len() < 1 << 17 || new_window_share(tape) < 0.7
}

impl<S: Symbol> SuffixAutomaton<S> {
    /// Builds the automaton of a text, in O(n): online or from sorted suffixes, whichever is faster
    /// for that kind of text. A [`Text`] is shared, not copied.
    ///
    /// # Errors
    ///
    /// [`TooLarge`](crate::ErrorKind::TooLarge) if the text is past [`MAX_SIZE`](crate::MAX_SIZE).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::{SubstringIndex, SuffixAutomaton};
    ///
    /// assert_eq!(SuffixAutomaton::new("banana")?.count("ana"), 2);
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn new(text: impl Into<Text<S>>) -> Result<Self, Error> {
        Self::with_options(text, &Options::new())
    }

    /// [`new`](Self::new) with progress, cancellation and a memory budget.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new), and [`Cancelled`](crate::ErrorKind::Cancelled) or
    /// [`OverBudget`](crate::ErrorKind::OverBudget) if the options stop it.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::{ErrorKind, Options, SubstringIndex, SuffixAutomaton};
    ///
    /// let within = |bytes| Options::new().memory_budget(bytes);
    /// let build = |bytes| SuffixAutomaton::with_options("banana", &within(bytes));
    /// assert_eq!(build(1 << 20)?.count("ana"), 2);
    /// assert_eq!(build(8).unwrap_err().kind(), ErrorKind::OverBudget);
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn with_options(text: impl Into<Text<S>>, options: &Options<'_>) -> Result<Self, Error> {
        let text = text.into();
        let tape = Tape::of(&text);
        let monitor = Monitor::for_tape(options, tape)?;
        // Every slot has a link and an end position, so a hopeless budget fails at once.
        monitor.holding(tape.slots().len().saturating_mul(8))?;

        let tables = if online_is_faster(tape) {
            let mut construction = Construction::new();
            monitor.in_pieces("building", tape.slots().len(), |piece| {
                construction.read_to(tape, piece.end);
                monitor.holding(construction.graph.bytes()).map(drop)
            })?;
            let sets = end_positions(&construction.graph, monitor)?;
            Tables::from_online(construction, sets)
        } else {
            let scanner = Scanner::new(tape);
            let sorting = monitor.holding(tape.bytes())?;
            let sorted = Sorted::of(scanner.of_reversed(Tape::of(&text.reversed())), sorting)?;
            from_sorted::build(scanner, sorted, monitor)?
        };
        Ok(Self::assemble(text, tables))
    }

    /// The automaton of the reverse of an index's text, from the index's sorted suffixes. O(n)
    /// apart from ordering equal suffixes.
    ///
    /// The suffix tree of a text is the link tree of that automaton, and the automaton's
    /// transitions are the tree's Weiner links.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::{SubstringIndex, SuffixAutomaton, Text};
    ///
    /// let array = endpos_automaton::SuffixArray::new("banana")?;
    /// assert_eq!(SuffixAutomaton::from_reversed(&array).text(), &Text::from("ananab"));
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn from_reversed(index: &impl SortedSuffixes<Symbol = S>) -> Self {
        Monitor::without_options(|options| Self::from_reversed_with(index, options))
    }

    /// [`from_reversed`](Self::from_reversed) with progress, cancellation and a memory budget.
    ///
    /// # Errors
    ///
    /// [`Cancelled`](crate::ErrorKind::Cancelled) or [`OverBudget`](crate::ErrorKind::OverBudget)
    /// if the options stop it.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::{ErrorKind, Options, SubstringIndex, SuffixAutomaton};
    ///
    /// let array = endpos_automaton::SuffixArray::new("banana")?;
    /// let within = |bytes| Options::new().memory_budget(bytes);
    /// let build = |bytes| SuffixAutomaton::from_reversed_with(&array, &within(bytes));
    /// assert_eq!(build(1 << 20)?.count("nab"), 1);
    /// assert_eq!(build(8).unwrap_err().kind(), ErrorKind::OverBudget);
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn from_reversed_with(
        index: &impl SortedSuffixes<Symbol = S>,
        options: &Options<'_>,
    ) -> Result<Self, Error> {
        let monitor =
            Monitor::for_index(options, index)?.holding(Tape::of(index.text()).bytes())?;
        let text = index.text().reversed();
        let sorted = Sorted::extract(index, monitor)?;
        let tables = from_sorted::build(Scanner::new(Tape::of(&text)), sorted, monitor)?;
        Ok(Self::assemble(text, tables))
    }

    pub(crate) fn assemble(text: Text<S>, mut tables: Tables<S>) -> Self {
        tables.graph.shrink_to_fit();
        Self {
            accepting: accepting_clones(&tables.graph, Tape::of(&text)),
            head_starts: HeadStarts::new(&tables.graph, Tape::of(&text)),
            extrema: Extrema::new(&tables.ends),
            graph: tables.graph,
            ends: tables.ends,
            starts: tables.starts,
            distinct_substrings: tables.distinct_substrings,
            shape: Shape::default(),
            is_open: text.document_count() > 0,
            text,
        }
    }

    /// Drops the counts and positions so that the text can grow again, in O(n). The text is copied
    /// only if something else shares it. An automaton that is mapped is copied out of its file.
    ///
    /// This undoes [`OnlineAutomaton::finish`]. The last document is open, so **new symbols
    /// continue it**, unless [`end_document`](OnlineAutomaton::end_document) had closed it before
    /// that call. To add documents, begin each with
    /// [`start_document`](OnlineAutomaton::start_document).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::{SubstringIndex, SuffixAutomaton};
    ///
    /// let mut online = SuffixAutomaton::new("ab")?.into_online();
    /// online.extend_from_slice("ab")?;
    /// online.start_document(None)?;
    /// online.extend_from_slice("ab")?;
    /// assert!(online.finish().text().documents().eq([&b"abab"[..], b"ab"]));
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn into_online(mut self) -> OnlineAutomaton<S> {
        self.graph.detach();
        let text = GrowingTape::resume(self.text, self.is_open);
        OnlineAutomaton::resume(text, self.graph, self.distinct_substrings)
    }
}

/// The suffixes of a document are in the states on the way from its last prefix to the root.
pub(crate) fn accepting_clones<S: Symbol>(graph: &Graph<S>, tape: &Tape<S>) -> Table<u32> {
    let mut words = Table::<u32>::zeroed(graph.clone_count().div_ceil(32));
    let accepting = words.view_bits_mut::<Lsb0>();
    for extent in tape.extents() {
        let mut clone = graph.link(State::prefix(extent.end));
        while !accepting.replace(clone.index(), true) {
            clone = graph.link(clone);
        }
    }
    words
}
