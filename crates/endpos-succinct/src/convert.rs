//! The ways to a succinct automaton, and from it.

use endpos_array::SuffixArray;
use endpos_array::internal::{Scanner, Sorted, sort};
use endpos_automaton::SuffixAutomaton;
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::Tape;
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
    /// [`TooLarge`](crate::ErrorKind::TooLarge) if the text is past [`MAX_SIZE`](crate::MAX_SIZE),
    /// or has 2^28 - 1 distinct symbols or more.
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
    /// # Errors
    ///
    /// As [`new`](Self::new), or if the work is cancelled or over the budget.
    pub fn with_options(text: impl Into<Text<S>>, options: &Options<'_>) -> Result<Self, Error> {
        let text = text.into();
        let monitor = Monitor::for_tape(options, Tape::of(&text))?;
        Self::of_text(text, Tuning::asked_by(monitor), monitor)
    }

    pub(crate) fn of_text(
        text: Text<S>,
        tuning: Tuning,
        monitor: Monitor<'_>,
    ) -> Result<Self, Error> {
        let tape = Tape::of(&text);
        let slots = tape.slot_count();
        // Sorting may take a coded copy of the text, whose room the tables get afterwards.
        let beside_array =
            tuning.bytes_beside_array(slots).max(slots.saturating_mul(Sorted::PEAK_BYTES - 5));
        let monitor = monitor
            .holding(tape.bytes())?
            .holding(slots.saturating_mul(4))?
            .holding(beside_array)?;
        let reversed = text.reversed();
        drop(text);
        let suffixes = sort(Scanner::new(Tape::of(&reversed)), monitor)?;
        Self::assemble(reversed, suffixes, tuning, monitor)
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
        Self::assemble(index.text().clone(), suffixes, tuning, monitor)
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
