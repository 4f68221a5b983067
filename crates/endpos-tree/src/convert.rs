//! The ways to and from a tree.

use endpos_array::SuffixArray;
use endpos_array::internal::{Scanner, Sorted};
use endpos_automaton::SuffixAutomaton;
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::Tape;
use endpos_core::{Error, Options, SortedSuffixes, SubstringIndex, Symbol, Text};

use crate::{SuffixTree, from_automaton, from_sorted};

impl<S: Symbol> SuffixTree<S> {
    /// Builds the tree of a text from its sorted suffixes, in O(n). A [`Text`] is shared, not
    /// copied.
    ///
    /// # Errors
    ///
    /// [`TooLarge`](crate::ErrorKind::TooLarge) if the text is past [`MAX_SIZE`](crate::MAX_SIZE).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_tree::{SubstringIndex, SuffixTree};
    ///
    /// assert_eq!(SuffixTree::new("banana")?.count("ana"), 2);
    /// # Ok::<(), endpos_tree::Error>(())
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
    /// use endpos_tree::{ErrorKind, Options, SubstringIndex, SuffixTree};
    ///
    /// let within = |bytes| Options::new().memory_budget(bytes);
    /// let build = |bytes| SuffixTree::with_options("banana", &within(bytes));
    /// assert_eq!(build(1 << 20)?.count("ana"), 2);
    /// assert_eq!(build(8).unwrap_err().kind(), ErrorKind::OverBudget);
    /// # Ok::<(), endpos_tree::Error>(())
    /// ```
    pub fn with_options(text: impl Into<Text<S>>, options: &Options<'_>) -> Result<Self, Error> {
        let text = text.into();
        let monitor = Monitor::for_tape(options, Tape::of(&text))?;
        let scanner = Scanner::new(Tape::of(&text));
        from_sorted::build(&text, scanner, Sorted::of(scanner, monitor)?, monitor)
    }

    /// The tree of the reverse of an automaton's text: the automaton's suffix links are its edges.
    /// O(n) apart from ordering children.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_tree::{SubstringIndex, SuffixAutomaton, SuffixTree};
    ///
    /// let automaton = SuffixAutomaton::new("ananab")?;
    /// let tree = SuffixTree::from_reversed(&automaton);
    /// assert!(tree.contains("banana"));
    /// assert_eq!(tree.node_count(), automaton.state_count());
    /// # Ok::<(), endpos_tree::Error>(())
    /// ```
    pub fn from_reversed(automaton: &SuffixAutomaton<S>) -> Self {
        Monitor::without_options(|options| Self::from_reversed_with(automaton, options))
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
    /// use endpos_tree::{ErrorKind, Options, SubstringIndex, SuffixAutomaton, SuffixTree};
    ///
    /// let automaton = SuffixAutomaton::new("ananab")?;
    /// let within = |bytes| Options::new().memory_budget(bytes);
    /// let build = |bytes| SuffixTree::from_reversed_with(&automaton, &within(bytes));
    /// assert_eq!(build(1 << 20)?.count("ban"), 1);
    /// assert_eq!(build(8).unwrap_err().kind(), ErrorKind::OverBudget);
    /// # Ok::<(), endpos_tree::Error>(())
    /// ```
    pub fn from_reversed_with(
        automaton: &SuffixAutomaton<S>,
        options: &Options<'_>,
    ) -> Result<Self, Error> {
        let monitor = Monitor::for_index(options, automaton)?;
        let sorted = from_automaton::sorted_leaves(automaton, monitor)?;
        let monitor = monitor.holding(Tape::of(automaton.text()).bytes())?;
        let text = automaton.text().reversed();
        from_sorted::build(&text, Scanner::new(Tape::of(&text)), sorted, monitor)
    }

    /// The tree of an array's or a CDAWG's text, with progress, cancellation and a memory budget.
    /// O(n) apart from ordering equal suffixes, and the text is shared. `SuffixTree::from` does the
    /// same without options.
    ///
    /// # Errors
    ///
    /// [`Cancelled`](crate::ErrorKind::Cancelled) or [`OverBudget`](crate::ErrorKind::OverBudget)
    /// if the options stop it.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_tree::{ErrorKind, Options, SubstringIndex, SuffixArray, SuffixTree};
    ///
    /// let array = SuffixArray::new("banana")?;
    /// let within = |bytes| Options::new().memory_budget(bytes);
    /// let build = |bytes| SuffixTree::from_sorted_with(&array, &within(bytes));
    /// assert_eq!(build(1 << 20)?.count("ana"), 2);
    /// assert_eq!(build(8).unwrap_err().kind(), ErrorKind::OverBudget);
    /// # Ok::<(), endpos_tree::Error>(())
    /// ```
    pub fn from_sorted_with(
        index: &impl SortedSuffixes<Symbol = S>,
        options: &Options<'_>,
    ) -> Result<Self, Error> {
        let monitor = Monitor::for_index(options, index)?;
        let scanner = Scanner::new(Tape::of(index.text()));
        from_sorted::build(index.text(), scanner, Sorted::extract(index, monitor)?, monitor)
    }

    /// The automaton of the reversed text, whose transitions are this tree's Weiner links. O(n).
    ///
    /// This undoes [`from_reversed`](Self::from_reversed). For options, see
    /// [`SuffixAutomaton::from_reversed_with`].
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_tree::{SubstringIndex, SuffixTree};
    ///
    /// let tree = SuffixTree::new("banana")?;
    /// let automaton = tree.to_reversed_automaton();
    /// assert!(automaton.contains("nab") && automaton.state_count() == tree.node_count());
    /// # Ok::<(), endpos_tree::Error>(())
    /// ```
    pub fn to_reversed_automaton(&self) -> SuffixAutomaton<S> {
        SuffixAutomaton::from_reversed(self)
    }
}

/// One scan of the LCP intervals, in O(n). The text is shared.
///
/// # Examples
///
/// ```
/// use endpos_tree::{SuffixArray, SuffixTree};
///
/// assert_eq!(SuffixTree::from(&SuffixArray::new("banana")?).node_count(), 7);
/// # Ok::<(), endpos_tree::Error>(())
/// ```
impl<S: Symbol> From<&SuffixArray<S>> for SuffixTree<S> {
    fn from(array: &SuffixArray<S>) -> Self {
        Monitor::without_options(|options| Self::from_sorted_with(array, options))
    }
}

/// The same as [`SuffixArray::extract`]. O(n).
///
/// # Examples
///
/// ```
/// use endpos_tree::{SuffixArray, SuffixTree};
///
/// assert!(SuffixArray::from(&SuffixTree::new("banana")?).bwt().eq(*b"nnbaaa"));
/// # Ok::<(), endpos_tree::Error>(())
/// ```
impl<S: Symbol> From<&SuffixTree<S>> for SuffixArray<S> {
    fn from(tree: &SuffixTree<S>) -> Self {
        Self::extract(tree)
    }
}
