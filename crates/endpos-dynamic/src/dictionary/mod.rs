//! A set of words that changes, and the changes to it.

mod matches;
mod nesting;
mod stored;

use std::fmt;

use endpos_core::internal::values::memory_usage;
use endpos_core::{Error, MemoryUsage, Pattern, Symbol, Text};
use stored::Stored;

use crate::explicit::LIMIT;
use crate::generations::Generations;
use crate::refusals::{check_limit, empty_word};
use crate::steps::AutomatonSteps;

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
    stored: Generations<Stored<S>>,
}

impl<S: Symbol> Dictionary<S> {
    /// A dictionary with no words.
    pub fn new() -> Self {
        Self { stored: Generations::new(Stored::new()) }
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
        if self.stored.state_of_word(&word).is_some() {
            return Ok(false);
        }
        // The limit is on the live words, so removed ones give way.
        check_limit(self.stored.live_symbols + word.len(), "symbols", LIMIT)?;
        if self.stored.symbols.len() + word.len() > LIMIT {
            self.stored.rebuild_at_once();
        }
        self.stored.insert(&word);
        self.stored.pay(word.len());
        Ok(true)
    }

    /// Removes a word, and says whether it was there. Amortised O(word × log m).
    ///
    /// Its states stay until more has been removed than is left. Then a rebuild begins, of which
    /// each change does a share: it copies four symbols for each that it adds or removes.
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
        let word = word.symbols();
        if !self.stored.remove(&word) {
            return false;
        }
        if let Some(successor) = self.stored.successor() {
            successor.remove(&word);
        }
        self.stored.pay(word.len());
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
        self.stored.state_of_word(&word.symbols()).is_some()
    }

    /// The number of words.
    pub fn word_count(&self) -> usize {
        self.stored.live_words
    }

    /// The number of symbols in all words together.
    pub fn symbol_count(&self) -> usize {
        self.stored.live_symbols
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
        Text::from_documents(self.stored.words())
    }

    /// The bytes in use, the words included. While a rebuild is under way, the component `rebuild`
    /// is the second automaton.
    pub fn memory_usage(&self) -> MemoryUsage {
        let current = self.stored.components().map(|(name, bytes)| (name, Some(bytes)));
        memory_usage(current.into_iter().chain([("rebuild", self.stored.other_bytes())]))
    }

    pub(crate) fn steps(&self) -> AutomatonSteps {
        self.stored.steps()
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
            .field("symbols", &self.stored.live_symbols)
            .field("words", &self.stored.live_words)
            .finish_non_exhaustive()
    }
}
