use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

use crate::internal::Id;

/// An iterator over states or nodes of a structure.
#[derive(Clone)]
pub struct Ids<'a, T> {
    /// The ids to give, if they are not simply the indices.
    pub(crate) list: Option<&'a [T]>,
    pub(crate) remaining: Range<usize>,
}

impl<T: Id> Ids<'_, T> {
    fn at(&self, index: usize) -> T {
        self.list.map_or_else(|| T::from_index(index), |list| list[index])
    }
}

impl<T: Id> Iterator for Ids<'_, T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.remaining.next().map(|index| self.at(index))
    }

    fn nth(&mut self, n: usize) -> Option<T> {
        self.remaining.nth(n).map(|index| self.at(index))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.remaining.size_hint()
    }
}

impl<T: Id> DoubleEndedIterator for Ids<'_, T> {
    fn next_back(&mut self) -> Option<T> {
        self.remaining.next_back().map(|index| self.at(index))
    }
}

impl<T: Id> ExactSizeIterator for Ids<'_, T> {}
impl<T: Id> FusedIterator for Ids<'_, T> {}

impl<T: Id + fmt::Debug> fmt::Debug for Ids<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
