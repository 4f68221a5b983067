use std::fmt;
use std::iter::FusedIterator;
use std::sync::Arc;

use super::ShardMatch;
use crate::{Continuations, HasStates, Matcher, Position};

/// A [`Cursor`](crate::Cursor) that shares its index instead of borrowing it, so that it can live
/// in a struct or move to a thread. It works on one index or on shards.
///
/// Each method means and costs what `Cursor`'s of the same name does, for each shard. A clone
/// shares the index, and takes O(shards).
///
/// # Examples
///
/// ```
/// use std::sync::Arc;
///
/// use endpos::prelude::*;
///
/// struct Model {
///     context: OwnedCursor<SuffixAutomaton>,
/// }
///
/// let index = Arc::new(SuffixAutomaton::new("banana")?);
/// let mut model = Model { context: OwnedCursor::new(index) };
/// let next = std::thread::spawn(move || {
///     model.context.push(b'n');
///     model.context.continuations().next()
/// });
/// assert_eq!(next.join().unwrap(), Some((b'a', 2)));
/// # Ok::<(), endpos::Error>(())
/// ```
pub struct OwnedCursor<I: Matcher> {
    index: Arc<I>,
    matched: ShardMatch<I::__Shard>,
}

impl<I: Matcher> OwnedCursor<I> {
    /// A cursor that has read nothing yet.
    pub fn new(index: Arc<I>) -> Self {
        Self { matched: ShardMatch::new(I::__shards(&index)), index }
    }

    /// The index that it reads. O(1).
    pub fn index(&self) -> &Arc<I> {
        &self.index
    }

    /// Reads one more symbol and returns the match's new length.
    #[inline]
    pub fn push(&mut self, symbol: I::Symbol) -> usize {
        self.matched.push(I::__shards(&self.index), symbol)
    }

    /// Shortens the match to its longest suffix that some symbol follows, and returns that length.
    pub fn back_off(&mut self) -> usize {
        self.matched.back_off(I::__shards(&self.index))
    }

    /// Forgets everything that was read.
    pub fn reset(&mut self) {
        self.matched.reset(I::__shards(&self.index));
    }

    /// The length of the match.
    pub fn match_len(&self) -> usize {
        self.matched.match_len()
    }

    /// How often the match occurs.
    pub fn count(&self) -> usize {
        self.matched.count(I::__shards(&self.index))
    }

    /// Where the match occurs, lazily and in no particular order.
    pub fn occurrences(&self) -> impl ExactSizeIterator<Item = Position> + FusedIterator {
        self.matched.occurrences(I::__shards(&self.index))
    }

    /// What follows the match, in symbol order.
    pub fn continuations(&self) -> Continuations<'_, I::Symbol> {
        self.matched.continuations(I::__shards(&self.index))
    }
}

impl<I: HasStates> OwnedCursor<I> {
    /// The state of the match, or in a tree or a CDAWG the first node at or below it.
    pub fn state(&self) -> I::State {
        self.matched.state(&self.index)
    }
}

impl<I: Matcher> Clone for OwnedCursor<I> {
    fn clone(&self) -> Self {
        Self { index: self.index.clone(), matched: self.matched.clone() }
    }
}

impl<I: Matcher> fmt::Debug for OwnedCursor<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OwnedCursor").field("match_len", &self.match_len()).finish_non_exhaustive()
    }
}
