//! One generation of a dictionary: the live words, and those removed since it was begun.

use endpos_core::Symbol;
use endpos_storage::{Table, narrow};

use super::nesting::WordStates;
use crate::explicit::{Explicit, ROOT, State};
use crate::generations::Generation;
use crate::steps::AutomatonSteps;
use crate::tour::Sequence;

#[derive(Clone)]
pub(super) struct Stored<S: Symbol> {
    /// The suffix automaton of the stored words. A word is the longest string of its state, and
    /// that state's payload is the index of its last entry in `entries`.
    pub(super) states: Explicit<S>,
    /// Knows which states are live words.
    pub(super) tour: Sequence<WordStates>,
    /// The words in the order of insertion, removed ones included.
    entries: Table<Entry>,
    /// Their symbols, and the beginnings of words that were removed while they were being copied.
    pub(super) symbols: Table<S>,
    /// No stored word is shorter.
    pub(super) shortest: usize,
    pub(super) live_words: usize,
    pub(super) live_symbols: usize,
}

#[derive(Clone, Copy)]
struct Entry {
    state: State,
    start: u32,
}

/// A copy can stop inside a word, since one word may be most of the dictionary.
#[derive(Clone, Default)]
pub(super) struct Cursor {
    entry: usize,
    /// The successor's state for as much of that word as it has, unless that is nothing.
    state: Option<State>,
}

impl<S: Symbol> Stored<S> {
    pub(super) fn new() -> Self {
        Self {
            states: Explicit::default(),
            tour: Sequence::of_root(WordStates::default()),
            entries: Table::new(),
            symbols: Table::new(),
            shortest: usize::MAX,
            live_words: 0,
            live_symbols: 0,
        }
    }

    pub(super) fn state_of_word(&self, word: &[S]) -> Option<State> {
        let state = self.states.walk(word)?;
        (self.tour.is_word(state) && self.states.len(state) == word.len()).then_some(state)
    }

    /// The live words, in the order of insertion.
    pub(super) fn words(&self) -> impl Iterator<Item = &[S]> + Clone {
        (0..self.entries.len()).filter_map(|entry| self.live_word(entry))
    }

    /// Adds a word that is not live.
    pub(super) fn insert(&mut self, word: &[S]) {
        let state = self.spell(ROOT, word);
        self.end_word(state);
    }

    /// Says whether the word was there.
    pub(super) fn remove(&mut self, word: &[S]) -> bool {
        let Some(state) = self.state_of_word(word) else {
            return false;
        };
        self.tour.set_word(state, false);
        self.live_words -= 1;
        self.live_symbols -= word.len();
        true
    }

    pub(super) fn components(&self) -> [(&'static str, usize); 3] {
        [
            ("text", self.symbols.bytes() + self.entries.bytes()),
            ("states", self.states.bytes()),
            ("tour", self.tour.bytes_with_bits()),
        ]
    }

    fn live_word(&self, entry: usize) -> Option<&[S]> {
        let Entry { state, start } = self.entries[entry];
        let is_live = self.tour.is_word(state) && self.states.payload(state) == entry;
        is_live.then(|| &self.symbols[start as usize..][..self.states.len(state)])
    }

    /// Goes on with the word that has reached `state`.
    fn spell(&mut self, mut state: State, symbols: &[S]) -> State {
        for &symbol in symbols {
            let growth = self.states.extend(state, symbol, |q| self.tour.prefetch_state(q));
            self.tour.grow(&growth);
            state = growth.state;
        }
        self.symbols.extend_from_slice(symbols);
        state
    }

    fn end_word(&mut self, state: State) {
        let len = self.states.len(state);
        self.tour.set_word(state, true);
        self.states.set_payload(state, self.entries.len());
        self.entries.push(Entry { state, start: narrow(self.symbols.len() - len) });
        self.shortest = self.shortest.min(len);
        self.live_words += 1;
        self.live_symbols += len;
    }
}

impl<S: Symbol> Generation for Stored<S> {
    type Cursor = Cursor;

    fn fresh(&self) -> Self {
        Self::new()
    }

    fn is_empty(&self) -> bool {
        self.live_words == 0
    }

    fn is_wasteful(&self) -> bool {
        self.symbols.len() > 2 * self.live_symbols
    }

    fn copy(&mut self, successor: &mut Self, cursor: &mut Cursor, mut symbols: usize) -> bool {
        while symbols > 0 && cursor.entry < self.entries.len() {
            let state = cursor.state.take().unwrap_or(ROOT);
            if let Some(word) = self.live_word(cursor.entry) {
                let rest = &word[successor.states.len(state)..];
                let state = successor.spell(state, &rest[..rest.len().min(symbols)]);
                if rest.len() > symbols {
                    cursor.state = Some(state);
                    return false;
                }
                successor.end_word(state);
                symbols -= rest.len();
            } else {
                symbols -= 1;
            }
            cursor.entry += 1;
        }
        cursor.entry == self.entries.len()
    }

    fn give_back(&mut self, allowance: &mut usize) {
        self.states.give_back(allowance);
        self.tour.give_back(allowance);
        self.tour.weights.give_back(allowance);
        self.entries.give_back(allowance);
        self.symbols.give_back(allowance);
    }

    fn bytes(&self) -> usize {
        self.components().iter().map(|(_, bytes)| bytes).sum()
    }

    fn steps(&self) -> AutomatonSteps {
        AutomatonSteps { transitions: self.states.steps, tour: self.tour.steps }
    }
}
