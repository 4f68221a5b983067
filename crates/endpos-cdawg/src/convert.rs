//! The ways to and from a CDAWG.

use endpos_array::SuffixArray;
use endpos_array::internal::{Scanner, Sorted};
use endpos_automaton::SuffixAutomaton;
use endpos_automaton::internal::{GrowingTape, new_window_share};
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::Tape;
use endpos_core::{Error, Options, SortedSuffixes, SubstringIndex, Symbol, Text};
use endpos_tree::SuffixTree;

use crate::compress::compress;
use crate::construction::Construction;
use crate::minimise::minimise;
use crate::{Cdawg, OnlineCdawg};

/// What the route through sorted suffixes may need for each slot.
const BYTES_TO_SORT: usize = 64;

/// Whether the online construction is likely to be faster than sorting, by measurement. It waits
/// for memory at each new edge, and sorting costs the same for any text.
fn online_is_faster<S: Symbol>(tape: &Tape<S>) -> bool {
    match tape.slots().len() {
        0..256 => true,
        256..32_768 => false,
        _ => new_window_share(tape) < 0.12,
    }
}

impl<S: Symbol> Cdawg<S> {
    /// Builds the CDAWG of a text, in O(n). A [`Text`] is shared, not copied.
    ///
    /// Repetitive text is read online, in about twice the memory of the result's graph. Other text
    /// is sorted, which is faster for it and peaks at 20 to 60 bytes a symbol, or on contrived text
    /// 100.
    ///
    /// # Errors
    ///
    /// [`TooLarge`](crate::ErrorKind::TooLarge) if the text is past [`MAX_SIZE`](crate::MAX_SIZE).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_cdawg::{Cdawg, SubstringIndex};
    ///
    /// assert_eq!(Cdawg::new("banana")?.count("ana"), 2);
    /// # Ok::<(), endpos_cdawg::Error>(())
    /// ```
    pub fn new(text: impl Into<Text<S>>) -> Result<Self, Error> {
        Self::with_options(text, &Options::new())
    }

    /// [`new`](Self::new) with progress, cancellation and a memory budget. If the budget may be too
    /// small for sorting, the text is read online.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new), and [`Cancelled`](crate::ErrorKind::Cancelled) or
    /// [`OverBudget`](crate::ErrorKind::OverBudget) if the options stop it.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_cdawg::{Cdawg, ErrorKind, Options, SubstringIndex};
    ///
    /// let within = |bytes| Options::new().memory_budget(bytes);
    /// let build = |bytes| Cdawg::with_options("banana", &within(bytes));
    /// assert_eq!(build(1 << 20)?.count("ana"), 2);
    /// assert_eq!(build(8).unwrap_err().kind(), ErrorKind::OverBudget);
    /// # Ok::<(), endpos_cdawg::Error>(())
    /// ```
    pub fn with_options(text: impl Into<Text<S>>, options: &Options<'_>) -> Result<Self, Error> {
        let text = text.into();
        let tape = Tape::of(&text);
        let slots = Tape::of(&text).slots().len();
        let monitor = Monitor::for_tape(options, tape)?;
        let can_sort = monitor.holding(slots.saturating_mul(BYTES_TO_SORT)).is_ok();
        let (counted, distinct) = if can_sort && !online_is_faster(tape) {
            let scanner = Scanner::new(tape);
            let sorted = Sorted::of(scanner, monitor)?;
            let distinct = sorted.distinct_substrings(tape);
            (minimise(scanner, sorted, monitor)?, distinct)
        } else {
            let mut construction = Construction::new();
            construction.most_bytes = monitor.room();
            monitor.in_pieces("building", slots, |piece| {
                construction.read_to(tape, piece.end);
                monitor.holding(construction.bytes()).map(drop)
            })?;
            let distinct = construction.distinct_substrings;
            (construction.finish(tape, monitor)?, distinct)
        };
        Ok(counted.into_cdawg(text, distinct))
    }

    /// Compresses an automaton, with progress, cancellation and a memory budget. O(n) apart from
    /// ordering edges, and the text is shared. `Cdawg::from` does the same without options.
    ///
    /// # Errors
    ///
    /// [`Cancelled`](crate::ErrorKind::Cancelled) or [`OverBudget`](crate::ErrorKind::OverBudget)
    /// if the options stop it.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_cdawg::{Cdawg, ErrorKind, Options, SuffixAutomaton};
    ///
    /// let automaton = SuffixAutomaton::new("banana")?;
    /// let within = |bytes| Options::new().memory_budget(bytes);
    /// let build = |bytes| Cdawg::from_automaton_with(&automaton, &within(bytes));
    /// assert_eq!(build(1 << 20)?.node_count(), 4);
    /// assert_eq!(build(8).unwrap_err().kind(), ErrorKind::OverBudget);
    /// # Ok::<(), endpos_cdawg::Error>(())
    /// ```
    pub fn from_automaton_with(
        automaton: &SuffixAutomaton<S>,
        options: &Options<'_>,
    ) -> Result<Self, Error> {
        let counted = compress(automaton, Monitor::for_index(options, automaton)?)?;
        Ok(counted.into_cdawg(automaton.text().clone(), automaton.distinct_substrings()))
    }

    /// Minimises a tree, or the tree that an array implies, with progress, cancellation and a
    /// memory budget. O(n), and the text is shared. `Cdawg::from` does the same without options.
    ///
    /// # Errors
    ///
    /// [`Cancelled`](crate::ErrorKind::Cancelled) or [`OverBudget`](crate::ErrorKind::OverBudget)
    /// if the options stop it.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_cdawg::{Cdawg, ErrorKind, Options, SuffixTree};
    ///
    /// let tree = SuffixTree::new("banana")?;
    /// let within = |bytes| Options::new().memory_budget(bytes);
    /// let build = |bytes| Cdawg::from_sorted_with(&tree, &within(bytes));
    /// assert_eq!(build(1 << 20)?.node_count(), 4);
    /// assert_eq!(build(8).unwrap_err().kind(), ErrorKind::OverBudget);
    /// # Ok::<(), endpos_cdawg::Error>(())
    /// ```
    pub fn from_sorted_with(
        index: &impl SortedSuffixes<Symbol = S>,
        options: &Options<'_>,
    ) -> Result<Self, Error> {
        let monitor = Monitor::for_index(options, index)?;
        let scanner = Scanner::new(Tape::of(index.text()));
        let counted = minimise(scanner, Sorted::extract(index, monitor)?, monitor)?;
        Ok(counted.into_cdawg(index.text().clone(), index.distinct_substrings()))
    }

    /// Makes the CDAWG ready to grow again, by reading its text once more, in O(n). The text is
    /// copied only if something else shares it, or if it is mapped.
    ///
    /// This undoes [`OnlineCdawg::finish`]. The last document is open, so **new symbols continue
    /// it**, unless [`end_document`](OnlineCdawg::end_document) had closed it before that call.
    /// To add documents, begin each with [`start_document`](OnlineCdawg::start_document).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_cdawg::{Cdawg, SubstringIndex};
    ///
    /// let mut online = Cdawg::new("ab")?.into_online();
    /// online.extend_from_slice("ab")?;
    /// online.start_document(None)?;
    /// online.extend_from_slice("ab")?;
    /// assert!(online.finish().text().documents().eq([&b"abab"[..], b"ab"]));
    /// # Ok::<(), endpos_cdawg::Error>(())
    /// ```
    pub fn into_online(self) -> OnlineCdawg<S> {
        let text = self.text.clone();
        let is_open = self.is_open;
        drop(self);
        OnlineCdawg::of(GrowingTape::resume(text, is_open))
    }
}

/// Compression: each run of one-way states becomes an edge. The text is shared. O(n) apart from
/// ordering edges.
///
/// # Examples
///
/// ```
/// use endpos_cdawg::{Cdawg, SuffixAutomaton};
///
/// let automaton = SuffixAutomaton::new("banana")?;
/// assert_eq!((automaton.state_count(), Cdawg::from(&automaton).node_count()), (10, 4));
/// # Ok::<(), endpos_cdawg::Error>(())
/// ```
impl<S: Symbol> From<&SuffixAutomaton<S>> for Cdawg<S> {
    fn from(automaton: &SuffixAutomaton<S>) -> Self {
        Monitor::without_options(|options| Self::from_automaton_with(automaton, options))
    }
}

/// Minimisation: a node merges with its suffix link's target when their counts are equal. The text
/// is shared. O(n).
///
/// # Examples
///
/// ```
/// use endpos_cdawg::{Cdawg, SuffixTree};
///
/// let tree = SuffixTree::new("banana")?;
/// assert_eq!((tree.node_count(), Cdawg::from(&tree).node_count()), (7, 4));
/// # Ok::<(), endpos_cdawg::Error>(())
/// ```
impl<S: Symbol> From<&SuffixTree<S>> for Cdawg<S> {
    fn from(tree: &SuffixTree<S>) -> Self {
        Monitor::without_options(|options| Self::from_sorted_with(tree, options))
    }
}

/// Minimisation of the tree that the array implies. The text is shared. O(n).
///
/// # Examples
///
/// ```
/// use endpos_cdawg::{Cdawg, SuffixArray};
///
/// assert_eq!(Cdawg::from(&SuffixArray::new("banana")?).node_count(), 4);
/// # Ok::<(), endpos_cdawg::Error>(())
/// ```
impl<S: Symbol> From<&SuffixArray<S>> for Cdawg<S> {
    fn from(array: &SuffixArray<S>) -> Self {
        Monitor::without_options(|options| Self::from_sorted_with(array, options))
    }
}

/// Unfolding: each path from the root gets a node of its own. The text is shared. O(n) apart from
/// ordering equal suffixes.
///
/// # Examples
///
/// ```
/// use endpos_cdawg::{Cdawg, SuffixTree};
///
/// assert_eq!(SuffixTree::from(&Cdawg::new("banana")?).node_count(), 7);
/// # Ok::<(), endpos_cdawg::Error>(())
/// ```
impl<S: Symbol> From<&Cdawg<S>> for SuffixTree<S> {
    fn from(cdawg: &Cdawg<S>) -> Self {
        Monitor::without_options(|options| Self::from_sorted_with(cdawg, options))
    }
}

/// The same as [`SuffixArray::extract`]. O(n) apart from ordering equal suffixes.
///
/// # Examples
///
/// ```
/// use endpos_cdawg::{Cdawg, SuffixArray};
///
/// assert!(SuffixArray::from(&Cdawg::new("banana")?).bwt().eq(*b"nnbaaa"));
/// # Ok::<(), endpos_cdawg::Error>(())
/// ```
impl<S: Symbol> From<&Cdawg<S>> for SuffixArray<S> {
    fn from(cdawg: &Cdawg<S>) -> Self {
        Self::extract(cdawg)
    }
}
