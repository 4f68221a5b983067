use std::fmt;
use std::iter::FusedIterator;
use std::marker::PhantomData;

use crate::internal::{Locus, Tape};
use crate::{Position, SubstringIndex};

/// The iterator of [`SubstringIndex::occurrences`]. It borrows the index, not the pattern.
pub struct Occurrences<'a, I: SubstringIndex + 'a> {
    pub(crate) tape: &'a Tape<I::Symbol>,
    pub(crate) starts: Option<I::Starts<'a>>,
}

impl<'a, I: SubstringIndex> Occurrences<'a, I> {
    pub(crate) fn new(index: &'a I, locus: Option<Locus<I::Place>>) -> Self {
        Self { tape: Tape::of(index.text()), starts: locus.map(|locus| index.starts_at(locus)) }
    }
}

impl<I: SubstringIndex> Iterator for Occurrences<'_, I> {
    type Item = Position;

    #[inline]
    fn next(&mut self) -> Option<Position> {
        Some(self.tape.position(self.starts.as_mut()?.next()?))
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
        Self { tape: self.tape, starts: self.starts.clone() }
    }
}

impl<I: SubstringIndex> fmt::Debug for Occurrences<'_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Occurrences").field("len", &self.len()).finish_non_exhaustive()
    }
}

/// The iterator of [`SubstringIndex::continuations`]. It borrows the index, not the pattern.
pub struct Continuations<'a, I: SubstringIndex> {
    sorted: std::vec::IntoIter<(I::Symbol, usize)>,
    index: PhantomData<&'a I>,
}

impl<'a, I: SubstringIndex> Continuations<'a, I> {
    pub(crate) fn new(index: &'a I, locus: Option<Locus<I::Place>>) -> Self {
        let mut all = locus.map_or_else(Vec::new, |locus| index.continuations_at(locus));
        all.sort_unstable_by_key(|&(symbol, _)| symbol);
        Self { sorted: all.into_iter(), index: PhantomData }
    }
}

impl<I: SubstringIndex> Iterator for Continuations<'_, I> {
    type Item = (I::Symbol, usize);

    fn next(&mut self) -> Option<Self::Item> {
        self.sorted.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.sorted.size_hint()
    }
}

impl<I: SubstringIndex> ExactSizeIterator for Continuations<'_, I> {}
impl<I: SubstringIndex> FusedIterator for Continuations<'_, I> {}

impl<I: SubstringIndex> Clone for Continuations<'_, I> {
    fn clone(&self) -> Self {
        Self { sorted: self.sorted.clone(), index: PhantomData }
    }
}

impl<I: SubstringIndex> fmt::Debug for Continuations<'_, I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.sorted.as_slice()).finish()
    }
}
