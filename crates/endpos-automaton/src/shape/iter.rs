use std::fmt;
use std::iter::FusedIterator;
use std::marker::PhantomData;

use endpos_array::internal::Starts;
use endpos_core::internal::text::Tape;
use endpos_core::{Position, Symbol};

use super::StateId;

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
