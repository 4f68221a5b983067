use std::cmp::Reverse;
use std::fmt;
use std::iter::FusedIterator;
use std::marker::PhantomData;

use super::{LocusOf, Primitives};
use crate::{SubstringIndex, Symbol};

/// Each `(symbol, count)` that follows a pattern, in symbol order: the iterator of
/// [`SubstringIndex::continuations`], and of every other method of that name. It borrows the index,
/// not the pattern.
///
/// # Examples
///
/// ```
/// use endpos::prelude::*;
///
/// let index = SuffixArray::new("banana")?;
/// let likeliest = index.continuations("").max_by_key(|&(_, count)| count);
/// assert_eq!(likeliest, Some((b'a', 3)));
/// # Ok::<(), endpos::Error>(())
/// ```
#[derive(Clone)]
pub struct Continuations<'a, S: Symbol> {
    sorted: std::vec::IntoIter<(S, usize)>,
    index: PhantomData<&'a ()>,
}

impl<'a, S: Symbol> Continuations<'a, S> {
    /// The `k` most frequent, by descending count and then by symbol. O(all of them + k log k).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// let index = SuffixArray::new("banana")?;
    /// assert_eq!(index.continuations("").most_frequent(2), [(b'a', 3), (b'n', 2)]);
    /// # Ok::<(), endpos::Error>(())
    /// ```
    pub fn most_frequent(self, k: usize) -> Vec<(S, usize)> {
        let order = |&(symbol, count): &(S, usize)| (Reverse(count), symbol);
        let mut kept = Vec::from_iter(self.sorted);
        if k < kept.len() {
            kept.select_nth_unstable_by_key(k, order);
            kept.truncate(k);
        }
        kept.sort_unstable_by_key(order);
        kept
    }

    pub(crate) fn at<I: SubstringIndex<Symbol = S>>(
        index: &'a I,
        locus: Option<LocusOf<I>>,
    ) -> Self {
        let of_locus = |locus| index.__primitives().continuations_at(locus);
        let mut all = locus.map_or_else(Vec::new, of_locus);
        all.sort_unstable_by_key(|&(symbol, _)| symbol);
        Self { sorted: all.into_iter(), index: PhantomData }
    }
}

/// The sum of each symbol's counts, unless that is zero. They may come in any order.
pub fn continuations<'a, S: Symbol>(
    counts: impl Iterator<Item = (S, usize)>,
) -> Continuations<'a, S> {
    let mut all: Vec<_> = counts.filter(|&(_, count)| count > 0).collect();
    // The shards' counts are sorted runs, which this sort merges.
    all.sort_by_key(|&(symbol, _)| symbol);
    all.dedup_by(|(symbol, count), (kept, total)| {
        *total += if symbol == kept { *count } else { 0 };
        symbol == kept
    });
    Continuations { sorted: all.into_iter(), index: PhantomData }
}

impl<S: Symbol> Iterator for Continuations<'_, S> {
    type Item = (S, usize);

    fn next(&mut self) -> Option<Self::Item> {
        self.sorted.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.sorted.size_hint()
    }
}

impl<S: Symbol> DoubleEndedIterator for Continuations<'_, S> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.sorted.next_back()
    }
}

impl<S: Symbol> ExactSizeIterator for Continuations<'_, S> {}
impl<S: Symbol> FusedIterator for Continuations<'_, S> {}

impl<S: Symbol> fmt::Debug for Continuations<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.sorted.as_slice()).finish()
    }
}
