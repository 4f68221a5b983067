//! The iterators that merge the shards' answers.

use std::iter::FusedIterator;

use crate::prelude::*;

/// A shard's occurrences, and what to add to their documents and to their offsets.
type Shifted<'a, S> = (crate::Occurrences<'a, Index<S>>, usize, usize);

/// The iterator of [`Shards::occurrences`]. It borrows the shards, not the pattern.
#[derive(Clone, Debug)]
pub struct Occurrences<'a, S: Symbol> {
    left: Vec<Shifted<'a, S>>,
}

impl<'a, S: Symbol> Occurrences<'a, S> {
    pub(super) fn new(shards: impl Iterator<Item = Shifted<'a, S>>) -> Self {
        Self { left: shards.collect() }
    }
}

impl<S: Symbol> Iterator for Occurrences<'_, S> {
    type Item = Position;

    #[inline]
    fn next(&mut self) -> Option<Position> {
        loop {
            let (occurrences, documents, offsets) = self.left.last_mut()?;
            if let Some(Position { document, offset }) = occurrences.next() {
                return Some(Position {
                    document: document + *documents,
                    offset: offset + *offsets,
                });
            }
            self.left.pop();
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = self.left.iter().map(|(occurrences, ..)| occurrences.len()).sum();
        (len, Some(len))
    }
}

impl<S: Symbol> ExactSizeIterator for Occurrences<'_, S> {}
impl<S: Symbol> FusedIterator for Occurrences<'_, S> {}

/// The iterator of [`Shards::continuations`].
#[derive(Clone, Debug)]
pub struct Continuations<S> {
    sorted: std::vec::IntoIter<(S, usize)>,
}

impl<S: Symbol> Continuations<S> {
    pub(super) fn new(counts: impl Iterator<Item = (S, usize)>) -> Self {
        let mut all: Vec<_> = counts.collect();
        all.sort_by_key(|&(symbol, _)| symbol);
        all.dedup_by(|(symbol, count), (kept, total)| {
            *total += if symbol == kept { *count } else { 0 };
            symbol == kept
        });
        Self { sorted: all.into_iter() }
    }
}

impl<S> Iterator for Continuations<S> {
    type Item = (S, usize);

    fn next(&mut self) -> Option<(S, usize)> {
        self.sorted.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.sorted.size_hint()
    }
}

impl<S> ExactSizeIterator for Continuations<S> {}
impl<S> FusedIterator for Continuations<S> {}
