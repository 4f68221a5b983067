//! How the finished automaton is stored.

use std::fmt;
use std::ops::{Deref, Range};

use bitvec::order::Lsb0;
use bitvec::view::BitView;
use endpos_array::internal::Extrema;
use endpos_core::internal::text::Tape;
use endpos_core::internal::values::memory_usage;
use endpos_core::{MemoryUsage, SubstringIndex, Symbol, Text};
use endpos_storage::{Table, narrow};

use crate::graph::{CloneId, Graph, Kind, State};
use crate::head_starts::HeadStarts;
use crate::shape::Shape;

/// The suffix automaton of a text, ready to count and locate.
///
/// A *state* is a class of substrings with the same end positions: the suffixes of one string, down
/// to some length. Reading a substring from the initial state leads to its class. For one document
/// this is the minimal automaton that accepts the suffixes; for n ≥ 3 symbols it has at most 2n − 1
/// states and 3n − 4 transitions.
///
/// Queries are the methods of [`SubstringIndex`], and locating a pattern takes O(pattern). The
/// methods here build the automaton and show its shape.
///
/// # Examples
///
/// ```
/// use endpos_automaton::{SubstringIndex, SuffixAutomaton, Text};
///
/// let automaton = SuffixAutomaton::new(Text::from_documents(["stone", "north"]))?;
/// assert_eq!(automaton.count("o"), 2);
///
/// let mut cursor = automaton.cursor();
/// assert_eq!(b"onerx".map(|symbol| cursor.push(symbol)), [1, 2, 3, 1, 0]);
/// # Ok::<(), endpos_automaton::Error>(())
/// ```
#[derive(Clone)]
pub struct SuffixAutomaton<S: Symbol = u8> {
    pub(crate) text: Text<S>,
    /// Its clones have counts, and no first ends.
    pub(crate) graph: Graph<S>,
    /// Every slot, in an order that makes each clone's end positions a range.
    pub(crate) ends: Table<u32>,
    /// Where each clone's range starts.
    pub(crate) starts: Table<u32>,
    pub(crate) extrema: Extrema,
    /// A bit for each clone that holds a suffix of a document.
    pub(crate) accepting: Table<u32>,
    pub(crate) head_starts: HeadStarts,
    pub(crate) distinct_substrings: u64,
    /// Whether `into_online` goes on with the last document.
    pub(crate) is_open: bool,
    pub(crate) shape: Shape,
}

impl<S: Symbol> SuffixAutomaton<S> {
    #[inline]
    pub(crate) fn tape(&self) -> &Tape<S> {
        Tape::of(&self.text)
    }

    /// The size of a state's set of end positions.
    #[inline]
    pub(crate) fn count_of(&self, state: State) -> usize {
        match state.kind() {
            Kind::Clone(clone) => self.graph.count(clone),
            Kind::Prefix(_) => 1,
        }
    }

    /// Where in `ends` a clone's end positions are.
    #[inline]
    pub(crate) fn range_of(&self, clone: CloneId) -> Range<usize> {
        let start = self.starts[clone.index()] as usize;
        start..start + self.graph.count(clone)
    }

    /// Whether a state holds a suffix of a document.
    pub(crate) fn accepts(&self, state: State) -> bool {
        match state.kind() {
            Kind::Clone(clone) => self.accepting.view_bits::<Lsb0>()[clone.index()],
            Kind::Prefix(slot) => self.tape().symbol(slot).is_none(),
        }
    }
}

impl<S: Symbol> SubstringIndex for SuffixAutomaton<S> {
    type Symbol = S;
    type __Primitives = Self;

    #[inline(always)]
    fn __primitives(&self) -> &Self {
        self
    }

    fn text(&self) -> &Text<S> {
        &self.text
    }

    fn distinct_substrings(&self) -> u64 {
        self.distinct_substrings
    }

    fn memory_usage(&self) -> MemoryUsage {
        let positions = self.ends.bytes() + self.starts.bytes() + self.extrema.bytes();
        let own = [
            ("text", Some(self.tape().bytes())),
            ("end positions", Some(positions)),
            ("shortcuts", Some(self.head_starts.bytes())),
            ("accepting states", Some(self.accepting.bytes())),
        ];
        let graph = self.graph.components();
        memory_usage(own.into_iter().chain(graph).chain(self.shape.components()))
    }
}

impl<S: Symbol> fmt::Debug for SuffixAutomaton<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tape().describe(f, "SuffixAutomaton")
    }
}

/// A finished automaton as it is stored, for conversions and analyses: its [`Graph`], whose methods
/// it has too, and each clone's end positions.
#[derive(Clone, Copy)]
pub struct FinishedGraph<'a, S: Symbol>(&'a SuffixAutomaton<S>);

impl<'a, S: Symbol> FinishedGraph<'a, S> {
    /// The view of an automaton.
    ///
    /// # Panics
    ///
    /// If it is from a file, and so damaged that a walk over its states might not end.
    pub fn of(automaton: &'a SuffixAutomaton<S>) -> Self {
        automaton.graph.assert_sound();
        Self(automaton)
    }

    /// Every slot, in an order that makes each clone's end positions a range.
    #[inline]
    pub fn ends(self) -> &'a [u32] {
        &self.0.ends
    }

    /// Where in [`ends`](Self::ends) a clone's end positions are.
    #[inline]
    pub fn range_of(self, clone: CloneId) -> Range<usize> {
        self.0.range_of(clone)
    }

    /// A slot just past some occurrence of a clone's strings.
    #[inline]
    pub fn an_end(self, clone: CloneId) -> usize {
        self.ends()[self.range_of(clone).start] as usize
    }

    /// A clone's first and last end positions. Without any, as in a text of no documents, the first
    /// is the greatest number and the last is 0.
    #[inline]
    pub fn end_bounds(self, clone: CloneId) -> [u32; 2] {
        let SuffixAutomaton { ends, extrema, .. } = self.0;
        let range = self.range_of(clone);
        if range.is_empty() {
            return [u32::MAX, 0];
        }
        [extrema.min.of(ends, range.clone()), extrema.max.of(ends, range)].map(narrow)
    }

    /// Whether a clone holds a suffix of a document.
    #[inline]
    pub fn accepts(self, clone: CloneId) -> bool {
        self.0.accepts(clone.into())
    }
}

impl<S: Symbol> Deref for FinishedGraph<'_, S> {
    type Target = Graph<S>;

    #[inline(always)]
    fn deref(&self) -> &Graph<S> {
        &self.0.graph
    }
}
