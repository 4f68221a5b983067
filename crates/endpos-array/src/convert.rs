//! The ways to an array.

use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::Tape;
use endpos_core::{Error, Options, SortedSuffixes, Symbol, Text};
use endpos_storage::Lazy;

use crate::SuffixArray;
use crate::extrema::{Extrema, Minima};
use crate::inverse::LazyInverse;
use crate::samples::Samples;
use crate::scanner::Scanner;
use crate::sorted::Sorted;

impl<S: Symbol> SuffixArray<S> {
    /// Sorts a text's suffixes, in O(n). A [`Text`] is shared, not copied.
    ///
    /// # Errors
    ///
    /// [`TooLarge`](crate::ErrorKind::TooLarge) if the text is past [`MAX_SIZE`](crate::MAX_SIZE).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_array::{SubstringIndex, SuffixArray};
    ///
    /// assert_eq!(SuffixArray::new("banana")?.count("ana"), 2);
    /// # Ok::<(), endpos_array::Error>(())
    /// ```
    pub fn new(text: impl Into<Text<S>>) -> Result<Self, Error> {
        Self::with_options(text, &Options::new())
    }

    /// [`new`](Self::new) with progress, cancellation and a memory budget. The sorting itself,
    /// about three quarters of the time, is one step on one thread that reports nothing and cannot
    /// be cancelled.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new), and [`Cancelled`](crate::ErrorKind::Cancelled) or
    /// [`OverBudget`](crate::ErrorKind::OverBudget) if the options stop it.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_array::{ErrorKind, Options, SubstringIndex, SuffixArray};
    ///
    /// let within = |bytes| Options::new().memory_budget(bytes);
    /// let build = |bytes| SuffixArray::with_options("banana", &within(bytes));
    /// assert_eq!(build(1 << 20)?.count("ana"), 2);
    /// assert_eq!(build(8).unwrap_err().kind(), ErrorKind::OverBudget);
    /// # Ok::<(), endpos_array::Error>(())
    /// ```
    pub fn with_options(text: impl Into<Text<S>>, options: &Options<'_>) -> Result<Self, Error> {
        let text = text.into();
        let tape = Tape::of(&text);
        let monitor = Monitor::for_tape(options, tape)?;
        let sorted = Sorted::of(Scanner::new(tape), monitor)?;
        Ok(Self::assemble(text, sorted))
    }

    /// Reads the array off a suffix tree, a CDAWG or another array, in O(n) apart from ordering
    /// equal suffixes. The text is shared.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_array::{SortedSuffixes, SuffixArray, Symbol};
    ///
    /// fn bwt(index: &impl SortedSuffixes<Symbol = u8>) -> Vec<u8> {
    ///     SuffixArray::extract(index).bwt().collect()
    /// }
    ///
    /// assert_eq!(bwt(&SuffixArray::new("banana")?), b"nnbaaa");
    /// # Ok::<(), endpos_array::Error>(())
    /// ```
    pub fn extract(index: &impl SortedSuffixes<Symbol = S>) -> Self {
        Monitor::without_options(|options| Self::extract_with(index, options))
    }

    /// [`extract`](Self::extract) with progress, cancellation and a memory budget.
    ///
    /// # Errors
    ///
    /// [`Cancelled`](crate::ErrorKind::Cancelled) or [`OverBudget`](crate::ErrorKind::OverBudget)
    /// if the options stop it.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_array::{ErrorKind, Options, SubstringIndex, SuffixArray};
    ///
    /// let index = SuffixArray::new("banana")?;
    /// let within = |bytes| Options::new().memory_budget(bytes);
    /// let build = |bytes| SuffixArray::extract_with(&index, &within(bytes));
    /// assert_eq!(build(1 << 20)?.count("ana"), 2);
    /// assert_eq!(build(8).unwrap_err().kind(), ErrorKind::OverBudget);
    /// # Ok::<(), endpos_array::Error>(())
    /// ```
    pub fn extract_with(
        index: &impl SortedSuffixes<Symbol = S>,
        options: &Options<'_>,
    ) -> Result<Self, Error> {
        let sorted = Sorted::extract(index, Monitor::for_index(options, index)?)?;
        Ok(Self::assemble(index.text().clone(), sorted))
    }

    pub(crate) fn assemble(text: Text<S>, sorted: Sorted) -> Self {
        let tape = Tape::of(&text);
        Self {
            extrema: Extrema::new(&sorted.suffixes),
            lcp_minima: Minima::new(&sorted.lcp),
            samples: Samples::new(tape, &sorted.suffixes),
            distinct_substrings: sorted.distinct_substrings(tape),
            inverse: LazyInverse::default(),
            lcp_ranges: Lazy::new(),
            text,
            sorted,
        }
    }
}
