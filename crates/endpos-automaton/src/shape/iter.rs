use std::fmt;
use std::iter::FusedIterator;
use std::marker::PhantomData;
use std::ops::Range;

use endpos_core::internal::{Starts, Tape};
use endpos_core::{Position, Symbol};

use super::StateId;

/// An iterator over states of a [`SuffixAutomaton`](crate::SuffixAutomaton).
#[derive(Clone)]
pub struct States<'a> {
    /// The states to give, if they are not simply the indices.
    list: Option<&'a [StateId]>,
    remaining: Range<usize>,
}

impl<'a> States<'a> {
    pub(super) fn first(count: usize) -> Self {
        Self { list: None, remaining: 0..count }
    }

    pub(super) fn listed(list: &'a [StateId]) -> Self {
        Self { list: Some(list), remaining: 0..list.len() }
    }

    fn at(&self, index: usize) -> StateId {
        self.list.map_or(StateId::new(index), |list| list[index])
    }
}

impl Iterator for States<'_> {
    type Item = StateId;

    fn next(&mut self) -> Option<StateId> {
        self.nth(0)
    }

    fn nth(&mut self, n: usize) -> Option<StateId> {
        self.remaining.nth(n).map(|index| self.at(index))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.remaining.size_hint()
    }
}

impl DoubleEndedIterator for States<'_> {
    fn next_back(&mut self) -> Option<StateId> {
        self.remaining.next_back().map(|index| self.at(index))
    }
}

impl ExactSizeIterator for States<'_> {}
impl FusedIterator for States<'_> {}

impl fmt::Debug for States<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

/// The iterator of [`SuffixAutomaton::transitions`](crate::SuffixAutomaton::transitions).
#[derive(Clone, Debug)]
pub struct Transitions<'a, S: Symbol> {
    sorted: std::vec::IntoIter<(S, StateId)>,
    automaton: PhantomData<&'a ()>,
}

impl<S: Symbol> Transitions<'_, S> {
    pub(super) fn new(mut all: Vec<(S, StateId)>) -> Self {
        all.sort_unstable();
        Self { sorted: all.into_iter(), automaton: PhantomData }
    }
}

impl<S: Symbol> Iterator for Transitions<'_, S> {
    type Item = (S, StateId);

    fn next(&mut self) -> Option<Self::Item> {
        self.sorted.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.sorted.size_hint()
    }
}

impl<S: Symbol> DoubleEndedIterator for Transitions<'_, S> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.sorted.next_back()
    }
}

impl<S: Symbol> ExactSizeIterator for Transitions<'_, S> {}
impl<S: Symbol> FusedIterator for Transitions<'_, S> {}

/// The iterator of [`SuffixAutomaton::end_positions`](crate::SuffixAutomaton::end_positions).
#[derive(Clone)]
pub struct EndPositions<'a, S: Symbol> {
    tape: &'a Tape<S>,
    slots: Starts<'a>,
}

impl<'a, S: Symbol> EndPositions<'a, S> {
    pub(super) fn new(tape: &'a Tape<S>, slots: Starts<'a>) -> Self {
        Self { tape, slots }
    }
}

impl<S: Symbol> Iterator for EndPositions<'_, S> {
    type Item = Position;

    fn next(&mut self) -> Option<Position> {
        Some(self.tape.position(self.slots.next()?))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.slots.size_hint()
    }
}

impl<S: Symbol> ExactSizeIterator for EndPositions<'_, S> {}
impl<S: Symbol> FusedIterator for EndPositions<'_, S> {}

impl<S: Symbol> fmt::Debug for EndPositions<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
