use std::fmt;
use std::iter::FusedIterator;

use super::{LocusOf, Primitives, StartsOf};
use crate::text::DocumentTable;
use crate::{Position, SubstringIndex};

/// The iterator of [`SubstringIndex::occurrences`]. It borrows the index, not the pattern.
///
/// # Examples
///
/// ```
/// use endpos::prelude::*;
///
/// let index = SuffixArray::new("banana")?;
/// let occurrences = index.occurrences(String::from("an"));
/// assert_eq!(occurrences.len(), 2);
/// assert_eq!(occurrences.min(), index.find("an"));
/// # Ok::<(), endpos::Error>(())
/// ```
pub struct Occurrences<'a, I: SubstringIndex + 'a> {
    documents: &'a DocumentTable,
    starts: Option<StartsOf<'a, I>>,
}

impl<'a, I: SubstringIndex> Occurrences<'a, I> {
    pub(crate) fn new(index: &'a I, locus: Option<LocusOf<I>>) -> Self {
        let starts = locus.map(|locus| index.__primitives().starts_at(locus));
        Self { documents: index.__primitives().documents(), starts }
    }
}

/// The occurrences that start in these slots, for a structure's own methods.
pub fn occurrences<'a, I: SubstringIndex>(
    index: &'a I,
    starts: StartsOf<'a, I>,
) -> Occurrences<'a, I> {
    Occurrences { documents: index.__primitives().documents(), starts: Some(starts) }
}

impl<I: SubstringIndex> Iterator for Occurrences<'_, I> {
    type Item = Position;

    #[inline]
    fn next(&mut self) -> Option<Position> {
        Some(self.documents.position(self.starts.as_mut()?.next()?))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = self.starts.as_ref().map_or(0, ExactSizeIterator::len);
        (len, Some(len))
    }
}

impl<I: SubstringIndex> ExactSizeIterator for Occurrences<'_, I> {}
impl<I: SubstringIndex> FusedIterator for Occurrences<'_, I> {}

impl<I: SubstringIndex> Clone for Occurrences<'_, I> {
    fn clone(&self) -> Self {
        Self { documents: self.documents, starts: self.starts.clone() }
    }
}

impl<I: SubstringIndex> fmt::Debug for Occurrences<'_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Occurrences").field("len", &self.len()).finish_non_exhaustive()
    }
}

/// The occurrences in each shard, one shard after another.
#[derive(Clone, Debug)]
pub struct ShardOccurrences<'a, I: SubstringIndex + 'a> {
    /// Each shard's occurrences, and what to add to their documents and their offsets.
    pub(super) left: Vec<(Occurrences<'a, I>, Position)>,
}

impl<I: SubstringIndex> Iterator for ShardOccurrences<'_, I> {
    type Item = Position;

    #[inline]
    fn next(&mut self) -> Option<Position> {
        loop {
            let (occurrences, shift) = self.left.last_mut()?;
            if let Some(Position { document, offset }) = occurrences.next() {
                return Some(Position {
                    document: document + shift.document,
                    offset: offset + shift.offset,
                });
            }
            self.left.pop();
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = self.left.iter().map(|(occurrences, _)| occurrences.len()).sum();
        (len, Some(len))
    }
}

impl<I: SubstringIndex> ExactSizeIterator for ShardOccurrences<'_, I> {}
impl<I: SubstringIndex> FusedIterator for ShardOccurrences<'_, I> {}
