use std::fmt;
use std::iter::{FusedIterator, Skip};

use super::{Primitives, SortedSlots};
use crate::text::DocumentTable;
use crate::{Position, SubstringIndex};

/// An index that can list its text's suffixes in order: the array, the tree and the CDAWG.
///
/// A proper prefix sorts first, and equal suffixes sort by document. The trait is for using: only
/// endpos implements it. Its hidden items are outside the compatibility promise.
///
/// # Examples
///
/// ```
/// use endpos::prelude::*;
///
/// fn longest_repeat_len(index: &impl SortedSuffixes) -> usize {
///     index.sorted_suffixes().map(|(_, lcp)| lcp).max().unwrap_or(0)
/// }
///
/// assert_eq!(longest_repeat_len(&SuffixArray::new("banana")?), 3);
/// # Ok::<(), endpos::Error>(())
/// ```
pub trait SortedSuffixes: SubstringIndex {
    /// Not a supertrait, for the same reason as in [`SubstringIndex`].
    #[doc(hidden)]
    type __Slots: SortedSlots;

    /// The suffixes as they are stored.
    #[doc(hidden)]
    fn __slots(&self) -> &Self::__Slots;

    /// Each non-empty suffix in order, lazily, with the length of its common prefix with the one
    /// before (0 for the first). Amortised O(1) for each, apart from ordering equal suffixes.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// let index = SuffixArray::new("banana")?;
    /// let sorted = index.sorted_suffixes().map(|(start, lcp)| (start.offset, lcp));
    /// assert!(sorted.eq([(5, 0), (3, 1), (1, 3), (0, 0), (4, 0), (2, 2)]));
    /// # Ok::<(), endpos::Error>(())
    /// ```
    fn sorted_suffixes(&self) -> SuffixesWithLcp<'_, Self> {
        let documents = self.__primitives().documents();
        // Each document has an empty suffix, and those sort first.
        let slots = self.__slots().sorted_slots().skip(documents.document_count());
        SuffixesWithLcp { documents, slots }
    }
}

/// The iterator of [`SortedSuffixes::sorted_suffixes`].
pub struct SuffixesWithLcp<'a, I: SortedSuffixes + 'a> {
    documents: &'a DocumentTable,
    slots: Skip<<I::__Slots as SortedSlots>::Sorted<'a>>,
}

impl<I: SortedSuffixes> Iterator for SuffixesWithLcp<'_, I> {
    type Item = (Position, usize);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.slots.next().map(|suffix| (self.documents.position(suffix.slot), suffix.lcp))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.slots.size_hint()
    }
}

impl<I: SortedSuffixes> ExactSizeIterator for SuffixesWithLcp<'_, I> {}
impl<I: SortedSuffixes> FusedIterator for SuffixesWithLcp<'_, I> {}

impl<I: SortedSuffixes> Clone for SuffixesWithLcp<'_, I> {
    fn clone(&self) -> Self {
        Self { documents: self.documents, slots: self.slots.clone() }
    }
}

impl<I: SortedSuffixes> fmt::Debug for SuffixesWithLcp<'_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SuffixesWithLcp").field("len", &self.len()).finish_non_exhaustive()
    }
}
