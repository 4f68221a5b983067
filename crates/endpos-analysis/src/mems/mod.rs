//! Maximal exact matches (MEMs) between a reference and queries.
//!
//! A *window* is a string of the least length that a match may have, so every match starts with
//! one. This module prepares tables about the reference's windows. [`scan`] finds the matches in
//! one section of a query, and [`stream`] shares the sections among threads. That is for an array;
//! [`search`] serves any index and shards, with [`sweep`] for what is not an array.

mod scan;
mod search;
mod stream;
mod sweep;

use endpos_array::internal::Ranked;
use endpos_core::internal::progress::Monitor;

use crate::runs::{for_each_repeated_window, symbol_before_in_scan};
use crate::slot_set::SlotSet;
use crate::window_filter::WindowFilter;
use crate::{Error, Options, Pattern, Position, SubstringIndex, SuffixArray, Symbol};

pub use search::MemSearch;
pub use stream::Mems;

/// The bits of the filter for each window of the reference.
const FILTER_BITS: usize = 8;

/// A maximal exact match: equal pieces of a query and of the reference, where on each side the next
/// symbols differ or one of the two ends. [`MemFinder::find`] gives them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Mem {
    /// The query's number, from 0.
    pub query: usize,
    /// Where the match starts in the query.
    pub start: usize,
    /// Its length.
    pub len: usize,
    /// Where it starts in the reference.
    pub reference: Position,
}

/// Where the string of a match must occur only once.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{MemFinder, SuffixArray, Uniqueness};
///
/// let reference = SuffixArray::new("ACGTxACGTyGGCC")?;
/// let finder = MemFinder::new(&reference, 4);
/// let count = |uniqueness| finder.find(["ACGT-GGCC-GGCC"], uniqueness).count();
/// assert_eq!(count(Uniqueness::None), 4);
/// assert_eq!(count(Uniqueness::InReference), 2); // The reference has `ACGT` twice,
/// assert_eq!(count(Uniqueness::InBoth), 0); // and the query has `GGCC` twice.
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Uniqueness {
    /// Nowhere: MUMmer's `-maxmatch`.
    None,
    /// In the whole reference: MUMmer's `-mumreference`.
    InReference,
    /// In the whole reference, and in its own query: MUMmer's `-mum`.
    InBoth,
}

/// Finds the maximal exact matches of at least some length between a reference and queries.
///
/// For the other strand of DNA, pass a query's reverse complement as another query.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{MemFinder, SuffixArray, Uniqueness};
///
/// let reference = SuffixArray::new("GATTACATTAG")?;
/// let finder = MemFinder::new(&reference, 4);
/// let mems = finder.find(["CCATTAC"], Uniqueness::None);
/// assert!(mems.map(|mem| (mem.start, mem.reference.offset, mem.len)).eq([(1, 5, 5), (2, 1, 5)]));
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
#[derive(Clone)]
pub struct MemFinder<'a, S: Symbol> {
    ranked: Ranked<'a, S>,
    /// The least length of a match.
    window: usize,
    filter: WindowFilter,
    /// The slots whose window is *left-diverse*: it occurs twice or more, and not always after the
    /// same symbol. The start of a document counts as a symbol unlike any other.
    left_diverse: SlotSet,
    /// Among the ranks of one window, those whose preceding symbol differs from that of the rank
    /// before. They are where runs of the Burrows-Wheeler transform start.
    run_starts: SlotSet,
    /// Whether the budget has room for the array's inverse.
    may_invert: bool,
}

impl<'a, S: Symbol> MemFinder<'a, S> {
    /// Prepares for matches of at least `min_len` symbols; 0 is as 1. O(n), in 1.3 bytes for each
    /// symbol.
    pub fn new(reference: &'a SuffixArray<S>, min_len: usize) -> Self {
        Monitor::without_options(|options| Self::with_options(reference, min_len, options))
    }

    /// [`new`](Self::new) with progress, cancellation and a memory budget. Very long matches may
    /// build the array's [`inverse`](SuffixArray::inverse), if the budget leaves room for it.
    ///
    /// # Errors
    ///
    /// If it is cancelled or over the budget.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_analysis::{ErrorKind, MemFinder, Options, SuffixArray};
    ///
    /// let array = SuffixArray::new("banana")?;
    /// let options = Options::new().memory_budget(16);
    /// let error = MemFinder::with_options(&array, 4, &options).unwrap_err();
    /// assert_eq!(error.kind(), ErrorKind::OverBudget);
    /// # Ok::<(), endpos_analysis::Error>(())
    /// ```
    pub fn with_options(
        reference: &'a SuffixArray<S>,
        min_len: usize,
        options: &Options<'_>,
    ) -> Result<Self, Error> {
        let mut monitor = Monitor::for_index(options, reference)?;
        let mut finder = Self::within(reference, min_len.max(1), &mut monitor)?;
        finder.reserve_inverse(&mut monitor);
        Ok(finder)
    }

    /// Afterwards the monitor also holds what the finder needs.
    fn within(
        reference: &'a SuffixArray<S>,
        window: usize,
        held: &mut Monitor<'_>,
    ) -> Result<Self, Error> {
        reference.__check_documents()?;
        let ranked = Ranked::of(reference);
        let slots = ranked.suffixes.len();
        let tables = WindowFilter::bytes_for(slots, FILTER_BITS) + 2 * SlotSet::bytes_for(slots);
        let monitor = held.holding(tables)?;

        let mut most_occurrences = 0;
        let mut left_diverse = SlotSet::new(slots);
        let mut run_starts = SlotSet::new(slots);
        for_each_repeated_window(ranked.lcp, window, monitor, |ranks| {
            most_occurrences = most_occurrences.max(ranks.len());
            let mut previous = symbol_before_in_scan(&ranked, ranks.start);
            let mut is_left_diverse = false;
            for rank in ranks.clone().skip(1) {
                let before = symbol_before_in_scan(&ranked, rank);
                if before.is_none() || before != previous {
                    run_starts.insert(rank);
                    (previous, is_left_diverse) = (before, true);
                }
            }
            if is_left_diverse {
                ranks.for_each(|rank| left_diverse.insert(ranked.slot(rank)));
            }
        })?;
        // A scan lists the ranks of all matches that start at one offset.
        *held = monitor.holding(most_occurrences * size_of::<u32>())?;
        let filter = WindowFilter::new(ranked.tape, window, FILTER_BITS, monitor)?;
        Ok(Self { ranked, window, filter, left_diverse, run_starts, may_invert: false })
    }

    fn reserve_inverse(&mut self, monitor: &mut Monitor<'_>) {
        if let Ok(holding) = monitor.holding(self.ranked.missing_inverse_bytes()) {
            *monitor = holding;
            self.may_invert = true;
        }
    }

    /// The matches of each query in turn, lazily and on all threads. They come by start and then by
    /// position in the reference; for [`Uniqueness::InBoth`], by that position alone.
    ///
    /// It takes O(log n) for each match, and at most one search of the array for each symbol of a
    /// query. Between genomes, a few symbols in a hundred need one.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_analysis::{MemFinder, SuffixArray, Text, Uniqueness};
    ///
    /// let reference = SuffixArray::new(Text::from_documents(["ACGT", "TGCA"]))?;
    /// let finder = MemFinder::new(&reference, 3);
    /// let mems = finder.find(["ACGTTGCA", "TTT", "GCA"], Uniqueness::None);
    /// let mems = mems.map(|mem| (mem.query, mem.start, mem.reference.document));
    /// assert!(mems.eq([(0, 0, 0), (0, 4, 1), (2, 0, 1)]));
    /// # Ok::<(), endpos_analysis::Error>(())
    /// ```
    pub fn find<Q: IntoIterator<Item: Pattern<S>>>(
        &self,
        queries: Q,
        uniqueness: Uniqueness,
    ) -> Mems<'_, S, Q::IntoIter> {
        Mems::new(self, queries.into_iter(), uniqueness)
    }
}

crate::opaque_debug!(MemFinder<'a, S: Symbol>);
