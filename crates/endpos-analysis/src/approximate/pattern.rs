//! A pattern whose places may each allow several symbols.

use endpos_core::internal::text::bytes_of;
use endpos_storage::differing_bytes;

use crate::{Pattern, Symbol};

/// What [`approximate_occurrences`](crate::approximate_occurrences) searches for: at each *place*, the
/// set of symbols that are no mismatch there.
///
/// # Examples
///
/// ```
/// use endpos_analysis::{ApproximatePattern, SuffixArray, approximate_occurrences};
///
/// let pattern = ApproximatePattern::from_sets(["bn", "a"]);
/// assert_eq!(approximate_occurrences(&SuffixArray::new("banana")?, &pattern, 0).count(), 3);
/// # Ok::<(), endpos_analysis::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ApproximatePattern<S> {
    /// The sets end to end, each sorted.
    symbols: Vec<S>,
    /// Where each starts, and where the last ends. It is empty if each has one symbol.
    bounds: Vec<usize>,
}

impl<S: Symbol> ApproximatePattern<S> {
    /// The pattern with one symbol at each place.
    pub fn new(pattern: impl Pattern<S>) -> Self {
        Self { symbols: pattern.symbols().into_owned(), bounds: Vec::new() }
    }

    /// The pattern with these sets. An empty one is always a mismatch.
    pub fn from_sets(sets: impl IntoIterator<Item: Pattern<S>>) -> Self {
        let mut symbols = Vec::new();
        let mut bounds = vec![0];
        let mut sorted = Vec::new();
        for set in sets {
            sorted.extend_from_slice(&set.symbols());
            sorted.sort_unstable();
            sorted.dedup();
            symbols.append(&mut sorted);
            bounds.push(symbols.len());
        }
        if bounds.iter().copied().eq(0..bounds.len()) {
            bounds.clear();
        }
        Self { symbols, bounds }
    }

    pub(super) fn len(&self) -> usize {
        self.bounds.len().checked_sub(1).unwrap_or(self.symbols.len())
    }

    /// The symbols, if each place has one.
    pub(super) fn plain(&self) -> Option<&[S]> {
        self.bounds.is_empty().then_some(&self.symbols)
    }

    #[inline]
    pub(super) fn set(&self, place: usize) -> &[S] {
        match self.plain() {
            Some(symbols) => &symbols[place..=place],
            None => &self.symbols[self.bounds[place]..self.bounds[place + 1]],
        }
    }

    #[inline]
    pub(super) fn differs(&self, place: usize, symbol: S) -> bool {
        self.set(place).iter().all(|&allowed| allowed != symbol)
    }

    /// The mismatches with as many symbols as it has places, unless there are more than `most`.
    #[inline]
    pub(super) fn mismatches(&self, window: &[S], most: usize) -> Option<usize> {
        let add = |sum: usize, more: usize| Some(sum + more).filter(|&sum| sum <= most);
        // Bytes are compared a block at a time, without the branches that would be mispredicted.
        let blocks = self.plain_bytes().as_chunks().0;
        let mut pairs = blocks.iter().zip(bytes_of(window).as_chunks().0);
        let sum = pairs.try_fold(0, |sum, (&a, &b)| add(sum, differing_bytes(a, b)))?;
        let mut rest = (0..).zip(window).skip(size_of_val(blocks));
        rest.try_fold(sum, |sum, (place, &symbol)| add(sum, self.differs(place, symbol).into()))
    }

    /// The symbols, if they are bytes and each place has one, and else nothing.
    #[inline]
    pub(super) fn plain_bytes(&self) -> &[u8] {
        bytes_of(self.plain().filter(|_| size_of::<S>() == 1).unwrap_or_default())
    }
}
