//! Borrowed views of the arrays.

use std::fmt;
use std::iter::FusedIterator;
use std::slice::Iter;

use endpos_core::internal::text::Tape;
use endpos_core::{Position, Symbol};

/// An array of numbers inside an index, whatever width they are stored in. Each method takes O(1).
///
/// # Examples
///
/// ```
/// use endpos_array::SuffixArray;
///
/// let array = SuffixArray::new("banana")?;
/// let lcp = array.lcp();
/// assert_eq!((lcp.len(), lcp.get(2), lcp.get(6)), (6, Some(3), None));
/// assert_eq!(lcp.iter().max(), Some(3));
/// # Ok::<(), endpos_array::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RawArray<'a>(&'a [u32]);

impl<'a> RawArray<'a> {
    pub(crate) fn new(values: &'a [u32]) -> Self {
        Self(values)
    }

    /// The number of values.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there are no values.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The value at an index, or `None` past the end.
    pub fn get(&self, index: usize) -> Option<usize> {
        self.iter().nth(index)
    }

    /// The values in order.
    pub fn iter(&self) -> RawValues<'a> {
        RawValues { stored: self.0.iter() }
    }

    /// The stored slice, if the values are stored in 32 bits, as they are in this release.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_array::SuffixArray;
    ///
    /// let array = SuffixArray::new("banana")?;
    /// if let Some(lcp) = array.lcp().as_u32_slice() {
    ///     assert_eq!(lcp, [0, 1, 3, 0, 0, 2]);
    /// }
    /// # Ok::<(), endpos_array::Error>(())
    /// ```
    pub fn as_u32_slice(&self) -> Option<&'a [u32]> {
        Some(self.0)
    }
}

impl<'a> IntoIterator for RawArray<'a> {
    type Item = usize;
    type IntoIter = RawValues<'a>;

    fn into_iter(self) -> RawValues<'a> {
        self.iter()
    }
}

/// The iterator of [`RawArray::iter`].
#[derive(Clone)]
pub struct RawValues<'a> {
    stored: Iter<'a, u32>,
}

impl RawValues<'_> {
    fn item(&self, value: usize) -> usize {
        value
    }
}

/// The iterator of [`SuffixArray::suffixes`](crate::SuffixArray::suffixes).
#[derive(Clone)]
pub struct Suffixes<'a, S: Symbol> {
    tape: &'a Tape<S>,
    stored: Iter<'a, u32>,
}

impl<'a, S: Symbol> Suffixes<'a, S> {
    pub(crate) fn new(tape: &'a Tape<S>, slots: &'a [u32]) -> Self {
        Self { tape, stored: slots.iter() }
    }

    fn item(&self, slot: usize) -> Position {
        self.tape.position(slot)
    }
}

/// The iterator of [`SuffixArray::bwt`](crate::SuffixArray::bwt).
#[derive(Clone)]
pub struct Bwt<'a, S: Symbol> {
    tape: &'a Tape<S>,
    stored: Iter<'a, u32>,
}

impl<'a, S: Symbol> Bwt<'a, S> {
    pub(crate) fn new(Suffixes { tape, stored }: Suffixes<'a, S>) -> Self {
        Self { tape, stored }
    }

    fn item(&self, slot: usize) -> S {
        let extent = self.tape.extent(self.tape.document_of(slot));
        self.tape.slots()[if slot == extent.start { extent.end } else { slot } - 1]
    }
}

/// The iterator of [`SuffixArray::inverse`](crate::SuffixArray::inverse).
#[derive(Clone)]
pub struct Inverse<'a> {
    /// By slot, with the ranks below `empty_suffixes` at the documents' ends.
    stored: Iter<'a, u32>,
    empty_suffixes: usize,
    remaining: usize,
}

impl<'a> Inverse<'a> {
    pub(crate) fn new(ranks: &'a [u32], empty_suffixes: usize) -> Self {
        Self { stored: ranks.iter(), empty_suffixes, remaining: ranks.len() - empty_suffixes }
    }
}

impl Iterator for Inverse<'_> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        self.remaining = self.remaining.checked_sub(1)?;
        self.stored.find_map(|&rank| (rank as usize).checked_sub(self.empty_suffixes))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.remaining, Some(self.remaining))
    }
}

impl ExactSizeIterator for Inverse<'_> {}
impl FusedIterator for Inverse<'_> {}

impl fmt::Debug for Inverse<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

/// Makes an iterator of a type that has `stored` values and turns each into an `item`.
macro_rules! mapped_iterator {
    ($([$($generics:tt)*] $name:ty => $item:ty;)*) => {$(
        impl<$($generics)*> Iterator for $name {
            type Item = $item;

            #[inline]
            fn next(&mut self) -> Option<$item> {
                self.stored.next().map(|&value| self.item(value as usize))
            }

            #[inline]
            fn nth(&mut self, n: usize) -> Option<$item> {
                self.stored.nth(n).map(|&value| self.item(value as usize))
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                self.stored.size_hint()
            }
        }

        impl<$($generics)*> DoubleEndedIterator for $name {
            fn next_back(&mut self) -> Option<$item> {
                self.stored.next_back().map(|&value| self.item(value as usize))
            }
        }

        impl<$($generics)*> ExactSizeIterator for $name {}
        impl<$($generics)*> FusedIterator for $name {}

        impl<$($generics)*> fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_list().entries(self.clone()).finish()
            }
        }
    )*};
}

mapped_iterator! {
    [] RawValues<'_> => usize;
    [S: Symbol] Suffixes<'_, S> => Position;
    [S: Symbol] Bwt<'_, S> => S;
}
