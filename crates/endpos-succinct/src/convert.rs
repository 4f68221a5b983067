//! The ways to a succinct automaton, and from it.

use endpos_array::SuffixArray;
use endpos_array::internal::Sorted;
use endpos_automaton::SuffixAutomaton;
use endpos_core::internal::progress::Monitor;
use endpos_core::{Error, Options, SortedSuffixes, SubstringIndex, Symbol, Text};

use crate::SuccinctAutomaton;
use crate::build::Tuning;

/// # Building
impl<S: Symbol> SuccinctAutomaton<S> {
    /// Builds the automaton of a text, by sorting the suffixes of its reverse. O(n), with a peak of
    /// about 6 bytes a symbol beside two copies of the text. It does not keep the text.
    ///
    /// # Errors
    ///
    /// [`TooLarge`](crate::ErrorKind::TooLarge) if the text has more than 2^34 symbols plus
    /// documents, a document past [`MAX_SIZE`](crate::MAX_SIZE), or 2^28 distinct symbols or more.
    /// Where `usize` has 32 bits, `MAX_SIZE` limits the whole text.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_succinct::{SubstringIndex, SuccinctAutomaton};
    ///
    /// let index = SuccinctAutomaton::new([70_000u32, 5, 70_000, 5])?;
    /// assert_eq!(index.count([70_000, 5]), 2);
    /// # Ok::<(), endpos_succinct::Error>(())
    /// ```
    pub fn new(text: impl Into<Text<S>>) -> Result<Self, Error> {
        Self::with_options(text, &Options::new())
    }

    /// The same with progress, cancellation, a memory budget, and the choice of
    /// [links](Options::links) and of the [sample rate](Options::sample_rate).
    ///
    /// If the budget is too small for the whole suffix array, or the text is past
    /// [`MAX_SIZE`](crate::MAX_SIZE), it sorts in pieces, on all of the caller's threads and in
    /// O(n log n). The index is the same. That takes about 3 bytes a base, 4 a byte of prose or 6 a
    /// token. The text is included, unless a clone of it lives on.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new), or if the work is cancelled or over the budget.
    pub fn with_options(text: impl Into<Text<S>>, options: &Options<'_>) -> Result<Self, Error> {
        let monitor = Monitor::new(options);
        Self::of_text(text.into(), Tuning::asked_by(monitor), monitor)
    }

    /// The automaton of the reverse of an index's text, without sorting: that index's suffixes in
    /// order are this one's prefixes. It may be an array, a tree or a CDAWG. O(n).
    ///
    /// # Panics
    ///
    /// If the text has too many distinct symbols for [`new`](Self::new).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_array::SuffixArray;
    /// use endpos_succinct::{SubstringIndex, SuccinctAutomaton};
    ///
    /// let index = SuccinctAutomaton::from_reversed(&SuffixArray::new("desserts")?);
    /// assert!(index.contains("stressed"));
    /// # Ok::<(), endpos_succinct::Error>(())
    /// ```
    pub fn from_reversed(index: &impl SortedSuffixes<Symbol = S>) -> Self {
        Monitor::without_options(|options| Self::from_reversed_with(index, options))
    }

    /// The same with options.
    ///
    /// # Errors
    ///
    /// As [`with_options`](Self::with_options).
    pub fn from_reversed_with(
        index: &impl SortedSuffixes<Symbol = S>,
        options: &Options<'_>,
    ) -> Result<Self, Error> {
        let monitor = Monitor::for_index(options, index)?;
        let tuning = Tuning::asked_by(monitor);
        let suffixes = Sorted::extract(index, monitor)?.suffixes;
        let monitor =
            monitor.holding(suffixes.bytes() + tuning.bytes_beside_array(suffixes.len()))?;
        Self::from_array(index.text().clone(), suffixes, tuning, monitor)
    }
}

/// O(n). It sorts the automaton's text, which reads far less memory than a walk of its links would.
impl<S: Symbol> From<&SuffixAutomaton<S>> for SuccinctAutomaton<S> {
    fn from(automaton: &SuffixAutomaton<S>) -> Self {
        Monitor::without_options(|options| Self::with_options(automaton.text(), options))
    }
}

/// Decodes the text and builds from that, in O(n).
///
/// # Panics
///
/// If the text is past [`MAX_SIZE`](crate::MAX_SIZE). `SuffixAutomaton::new(index.to_text())` gives
/// an error instead.
impl<S: Symbol> From<&SuccinctAutomaton<S>> for SuffixAutomaton<S> {
    fn from(index: &SuccinctAutomaton<S>) -> Self {
        Monitor::without_options(|options| Self::with_options(index.to_text(), options))
    }
}

/// As for the automaton. The tree and the CDAWG are made from this array, or from the text.
impl<S: Symbol> From<&SuccinctAutomaton<S>> for SuffixArray<S> {
    fn from(index: &SuccinctAutomaton<S>) -> Self {
        Monitor::without_options(|options| Self::with_options(index.to_text(), options))
    }
}
