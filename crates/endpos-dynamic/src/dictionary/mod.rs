//! A set of words that changes, and the changes to it.

mod matches;
mod nesting;

use std::fmt;

use endpos_core::internal::values::memory_usage;
use endpos_core::{Error, MemoryUsage, Pattern, Symbol, Text};
use endpos_storage::{Table, narrow};
use nesting::WordStates;

use crate::explicit::{Explicit, LIMIT, ROOT, State};
use crate::refusals::{check_limit, empty_word};
use crate::steps::AutomatonSteps;
use crate::tour::Sequence;

pub use matches::Matches;

/// A set of words to find in texts, which takes and drops words at any time.
///
/// It answers as an Aho-Corasick automaton does, but a change costs amortised O(log m) for each
/// symbol of the word, where m is the size of all words, instead of a rebuild. A search takes
/// O(log m) for each symbol of the text, and leaves nothing behind. Sizes are known in O(1).
///
/// Its *size limit* is 500,000,000 symbols.
///
/// # Examples
///
/// ```
/// use endpos_dynamic::Dictionary;
///
/// let mut dictionary = Dictionary::<u8>::new();
/// for word in ["a", "ab", "bab"] {
///     dictionary.insert(word)?;
/// }
/// assert_eq!(dictionary.count_matches("ababab"), 8);
/// dictionary.remove("ab");
/// assert!(dictionary.matches("abab").eq([0..1, 2..3, 1..4]));
/// # Ok::<(), endpos_dynamic::Error>(())
/// ```
#[derive(Clone)]
pub struct Dictionary<S: Symbol = u8> {
    /// The suffix automaton of the stored words. A word is the longest string of its state, and
    /// that state's payload is the index of its last entry in `entries`.
    states: Explicit<S>,
    /// Knows which states are live words.
    tour: Sequence<WordStates>,
    /// The words inserted since the last rebuild, removed ones included.
    entries: Table<Entry>,
    /// Their symbols, end to end.
    symbols: Table<S>,
    /// No stored word is shorter.
    shortest: usize,
    live_words: usize,
    live_symbols: usize,
}

#[derive(Clone, Copy)]
struct Entry {
    state: State,
    start: u32,
}

impl<S: Symbol> Dictionary<S> {
    /// A dictionary with no words.
    pub fn new() -> Self {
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

    /// Adds a word, and says whether it is new. A repeated insert does nothing. Amortised
    /// O(word × log m).
    ///
    /// # Errors
    ///
    /// [`EmptyWord`](crate::ErrorKind::EmptyWord) if the word is empty, and
    /// [`TooLarge`](crate::ErrorKind::TooLarge) if it would pass the size limit. Nothing changes
    /// then.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::{Dictionary, ErrorKind};
    ///
    /// let mut dictionary = Dictionary::<u8>::new();
    /// assert_eq!((dictionary.insert("he")?, dictionary.insert("he")?), (true, false));
    /// assert_eq!(dictionary.insert("").unwrap_err().kind(), ErrorKind::EmptyWord);
    /// assert_eq!((dictionary.word_count(), dictionary.symbol_count()), (1, 2));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn insert(&mut self, word: impl Pattern<S>) -> Result<bool, Error> {
        let word = word.symbols();
        if word.is_empty() {
            return Err(empty_word());
        }
        if self.state_of_word(&word).is_some() {
            return Ok(false);
        }
        // The limit is on the live words, so removed ones give way.
        check_limit(self.live_symbols + word.len(), "symbols", LIMIT)?;
        if self.symbols.len() + word.len() > LIMIT {
            self.rebuild();
        }
        self.store(&word);
        Ok(true)
    }

    /// Removes a word, and says whether it was there. Amortised O(word × log m).
    ///
    /// Its states stay until more has been removed than is left. The call that tips that balance
    /// rebuilds the dictionary, and takes as long as inserting the live words did.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::Dictionary;
    ///
    /// let mut dictionary = Dictionary::<u8>::new();
    /// dictionary.insert("he")?;
    /// assert_eq!((dictionary.remove("he"), dictionary.remove("he")), (true, false));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn remove(&mut self, word: impl Pattern<S>) -> bool {
        let Some(state) = self.state_of_word(&word.symbols()) else {
            return false;
        };
        self.tour.set_word(state, false);
        self.live_words -= 1;
        self.live_symbols -= self.states.len(state);
        if self.symbols.len() > 2 * self.live_symbols {
            self.rebuild();
        }
        true
    }

    /// Whether this is one of the words, and not just part of one. O(word).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::Dictionary;
    ///
    /// let mut dictionary = Dictionary::<u8>::new();
    /// dictionary.insert("she")?;
    /// assert!(dictionary.contains_word("she") && !dictionary.contains_word("he"));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn contains_word(&self, word: impl Pattern<S>) -> bool {
        self.state_of_word(&word.symbols()).is_some()
    }

    /// The number of words.
    pub fn word_count(&self) -> usize {
        self.live_words
    }

    /// The number of symbols in all words together.
    pub fn symbol_count(&self) -> usize {
        self.live_symbols
    }

    /// A copy of the words, each a document, in the order of insertion. O(m).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::{Dictionary, Text};
    ///
    /// let mut dictionary = Dictionary::new();
    /// dictionary.insert("she")?;
    /// dictionary.insert("he")?;
    /// assert_eq!(dictionary.to_text(), Text::from_documents(["she", "he"]));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn to_text(&self) -> Text<S> {
        let live = self.entries.iter().enumerate().filter(|&(index, entry)| {
            self.tour.is_word(entry.state) && self.states.payload(entry.state) == index
        });
        Text::from_documents(live.map(|(_, entry)| {
            &self.symbols[entry.start as usize..][..self.states.len(entry.state)]
        }))
    }

    /// The bytes in use, the words included.
    pub fn memory_usage(&self) -> MemoryUsage {
        memory_usage([
            ("text", Some(self.symbols.bytes() + self.entries.bytes())),
            ("states", Some(self.states.bytes())),
            ("tour", Some(self.tour.bytes_with_bits())),
        ])
    }

    pub(crate) fn steps(&self) -> AutomatonSteps {
        AutomatonSteps { transitions: self.states.steps, tour: self.tour.steps }
    }

    fn state_of_word(&self, word: &[S]) -> Option<State> {
        let state = self.states.walk(word)?;
        (self.tour.is_word(state) && self.states.len(state) == word.len()).then_some(state)
    }

    fn store(&mut self, word: &[S]) {
        let mut state = ROOT;
        for &symbol in word {
            let growth = self.states.extend(state, symbol, |q| self.tour.prefetch_state(q));
            self.tour.grow(&growth);
            state = growth.state;
        }
        self.tour.set_word(state, true);
        self.states.set_payload(state, self.entries.len());
        self.entries.push(Entry { state, start: narrow(self.symbols.len()) });
        self.symbols.extend_from_slice(word);
        self.shortest = self.shortest.min(word.len());
        self.live_words += 1;
        self.live_symbols += word.len();
    }

    /// Starts afresh with the live words. The old states are freed first.
    fn rebuild(&mut self) {
        let words = self.to_text();
        let steps = self.steps();
        *self = Self::new();
        (self.states.steps, self.tour.steps) = (steps.transitions, steps.tour);
        words.documents().for_each(|word| self.store(word));
    }
}

impl<S: Symbol> Default for Dictionary<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S: Symbol> fmt::Debug for Dictionary<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Dictionary")
            .field("symbols", &self.live_symbols)
            .field("words", &self.live_words)
            .finish_non_exhaustive()
    }
}
