//! Finds the words among a state's ancestors in the link tree, in O(log n) however deep it is.
//!
//! In the Euler tour, a state's ancestors are the brackets that have opened before it and not yet
//! closed. Here only the brackets of words count, and all others weigh nothing. With the words `a`,
//! `da`, `ba` and `cba`, those are:
//!
//! ```text
//! (a (ba (cba )cba )ba (da )da )a
//! ```
//!
//! Before `da` opens come `((())`. Striking out the pairs leaves one `(`, so one word is above it:
//! `a`.

use bitvec::slice::BitSlice;
use endpos_storage::Table;

use crate::explicit::{ROOT, State};
use crate::tour::{Item, Kind, Sequence, Sum, Weights};

/// What is left of a range of brackets when the matching pairs are struck out. It is always some
/// closing brackets and then some opening ones, such as `)))((`, so two counts describe it.
#[derive(Clone, Copy)]
pub(super) struct Unpaired {
    closing: u32,
    opening: u32,
}

impl Sum for Unpaired {
    const ZERO: Self = Self { closing: 0, opening: 0 };

    #[inline(always)]
    fn then(self, next: Self) -> Self {
        // Only where the two ranges meet can new pairs form: `)((` and then `)(` leave `)((`.
        let pairs = self.opening.min(next.closing);
        Self {
            closing: self.closing + next.closing - pairs,
            opening: self.opening + next.opening - pairs,
        }
    }
}

/// Whether each state's longest string is a word. States past the end are not words.
#[derive(Clone, Default)]
pub(super) struct WordStates(Table<usize>);

impl WordStates {
    #[inline(always)]
    fn has(&self, state: State) -> bool {
        BitSlice::<usize>::from_slice(&self.0).get(state.index()).is_some_and(|bit| *bit)
    }

    pub(super) fn give_back(&mut self, allowance: &mut usize) {
        self.0.give_back(allowance);
    }
}

impl Weights for WordStates {
    type Sum = Unpaired;

    #[inline(always)]
    fn of(&self, bracket: Item) -> Unpaired {
        let is_word = self.has(bracket.state());
        let opens = bracket.kind() == Kind::Open;
        Unpaired { closing: (is_word & !opens).into(), opening: (is_word & opens).into() }
    }
}

impl Sequence<WordStates> {
    #[inline(always)]
    pub(super) fn is_word(&self, state: State) -> bool {
        self.weights.has(state)
    }

    pub(super) fn set_word(&mut self, state: State, is_word: bool) {
        let words = &mut self.weights.0;
        words.resize(words.len().max(state.index() / usize::BITS as usize + 1), 0);
        BitSlice::<usize>::from_slice_mut(words).set(state.index(), is_word);
        self.revise(Item::open(state), |_| None);
        self.revise(Item::close(state), |_| None);
    }

    /// How many of a state's proper ancestors are words: those that have opened and not closed.
    pub(super) fn words_above(&self, state: State) -> usize {
        self.between(Item::open(ROOT), Item::open(state)).opening as usize
    }

    /// The nearest proper ancestor that is a word: going back, the first bracket that is left open.
    pub(super) fn word_above(&self, state: State) -> Option<State> {
        self.search_back(Item::open(state), |range| range.opening > 0).map(Item::state)
    }

    pub(super) fn bytes_with_bits(&self) -> usize {
        self.bytes() + self.weights.0.bytes()
    }
}
