use std::iter::FusedIterator;

use endpos_core::internal::query::ShardOccurrences;

use crate::prelude::*;

/// The iterator of [`Shards::occurrences`]. It borrows the shards, not the pattern.
#[derive(Clone, Debug)]
pub struct Occurrences<'a, S: Symbol>(pub(super) ShardOccurrences<'a, Index<S>>);

impl<S: Symbol> Iterator for Occurrences<'_, S> {
    type Item = Position;

    #[inline]
    fn next(&mut self) -> Option<Position> {
        self.0.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<S: Symbol> ExactSizeIterator for Occurrences<'_, S> {}
impl<S: Symbol> FusedIterator for Occurrences<'_, S> {}
