use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

use endpos_storage::narrow;

/// An iterator over states or nodes of a structure. Each step, and `nth`, takes O(1).
///
/// # Examples
///
/// ```
/// use endpos::prelude::*;
///
/// let automaton = SuffixAutomaton::new("banana")?;
/// assert!(automaton.states().map(|state| state.index()).eq(0..automaton.state_count()));
/// # Ok::<(), endpos::Error>(())
/// ```
#[derive(Clone)]
pub struct Ids<'a, T> {
    /// The ids' numbers, if they are not simply the indices.
    list: Option<&'a [u32]>,
    remaining: Range<usize>,
    /// The id of a number. A trait for this would show in the public bounds.
    id: fn(u32) -> T,
}

/// The ids with the numbers in `list`, or without one, with the first `count` numbers.
#[inline]
pub fn ids<T>(list: Option<&[u32]>, count: usize, id: fn(u32) -> T) -> Ids<'_, T> {
    Ids { list, remaining: 0..count, id }
}

impl<T> Ids<'_, T> {
    #[inline]
    fn at(&self, index: usize) -> T {
        (self.id)(self.list.map_or_else(|| narrow(index), |list| list[index]))
    }
}

impl<T> Iterator for Ids<'_, T> {
    type Item = T;

    #[inline]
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

impl<T> DoubleEndedIterator for Ids<'_, T> {
    #[inline]
    fn next_back(&mut self) -> Option<T> {
        self.remaining.next_back().map(|index| self.at(index))
    }
}

impl<T> ExactSizeIterator for Ids<'_, T> {}
impl<T> FusedIterator for Ids<'_, T> {}

impl<T: Clone + fmt::Debug> fmt::Debug for Ids<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
