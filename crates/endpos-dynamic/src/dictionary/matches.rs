//! Finding the words in a text.
//!
//! At each position, the suffix automaton of the words gives the longest suffix of the text so far
//! that is part of a word. The words that end at this position are suffixes of that match, so they
//! lie along its suffix links. With the words `he`, `she` and `hers`, the match after `ushe` is
//! `she`. That is a word, and its suffix link leads to `he`, which is another.
//!
//! Aho-Corasick stores an output link from each state to the next such word. Here one insertion
//! could change a great many of those, so the next word is looked up instead: along a few suffix
//! links, and then in the Euler tour.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Range;

use endpos_core::internal::query::Locus;
use endpos_core::{Pattern, Symbol};

use super::Dictionary;
use crate::explicit::{EMPTY, State};

/// Suffix links to follow before asking the tour. Most chains are shorter than this, and a link
/// costs far less than a sum.
const LINKS: usize = 8;

impl<S: Symbol> Dictionary<S> {
    /// How often the words occur in a text, all together and overlaps included. O(text × log m),
    /// however many matches there are.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::Dictionary;
    ///
    /// let mut dictionary = Dictionary::<u8>::new();
    /// dictionary.insert("aa")?;
    /// assert_eq!(dictionary.count_matches("aaaa"), 3);
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn count_matches(&self, text: impl Pattern<S>) -> u64 {
        let mut locus = EMPTY;
        let words_ending = |&symbol| {
            locus = self.stored.states.follow(locus, symbol);
            self.count_words(self.first_whole_state(locus)) as u64
        };
        text.symbols().iter().map(words_ending).sum()
    }

    /// The range of each occurrence of a word in a text, lazily: by ascending end, and then from
    /// the longest word to the shortest. O(log m) for each symbol and each match.
    ///
    /// Offsets are in symbols, so in characters for a dictionary of `char`. The iterator keeps a
    /// copy of the text.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_dynamic::Dictionary;
    ///
    /// let mut dictionary = Dictionary::<u8>::new();
    /// for word in ["he", "she", "hers"] {
    ///     dictionary.insert(word)?;
    /// }
    /// let text = "ushers";
    /// assert!(dictionary.matches(text).map(|range| &text[range]).eq(["she", "he", "hers"]));
    /// # Ok::<(), endpos_dynamic::Error>(())
    /// ```
    pub fn matches(&self, text: impl Pattern<S>) -> Matches<'_, S> {
        let text = text.symbols().into_owned();
        Matches { dictionary: self, text, end: 0, locus: EMPTY, word: None }
    }

    /// The first state, from a match's own along its suffix links, whose longest string is a suffix
    /// of the match.
    ///
    /// A word is always the longest string of its state, but a match need not be. With only the
    /// word `she`, the match `he` is in the state of `she`, and that word must not be reported.
    #[inline(always)]
    fn first_whole_state(&self, locus: Locus<State>) -> State {
        if self.stored.states.len(locus.place) == locus.len {
            locus.place
        } else {
            self.stored.states.link(locus.place)
        }
    }

    /// The number of words among a state and its suffix links.
    #[inline(always)]
    fn count_words(&self, mut state: State) -> usize {
        let mut count = 0;
        for _ in 0..LINKS {
            // Links lead to ever shorter strings, so no word is left.
            if self.stored.states.len(state) < self.stored.shortest {
                return count;
            }
            count += usize::from(self.stored.tour.is_word(state));
            state = self.stored.states.link(state);
        }
        count + usize::from(self.stored.tour.is_word(state)) + self.stored.tour.words_above(state)
    }

    /// The first word among a state and its suffix links.
    #[inline(always)]
    fn first_word(&self, mut state: State) -> Option<State> {
        let mut links = 0..LINKS;
        while !self.stored.tour.is_word(state) {
            if self.stored.states.len(state) <= self.stored.shortest {
                return None;
            }
            if links.next().is_none() {
                return self.stored.tour.word_above(state);
            }
            state = self.stored.states.link(state);
        }
        Some(state)
    }
}

/// The iterator of [`Dictionary::matches`].
#[derive(Clone)]
pub struct Matches<'a, S: Symbol> {
    dictionary: &'a Dictionary<S>,
    text: Vec<S>,
    /// The symbols read so far.
    end: usize,
    /// Their longest suffix that is part of a word.
    locus: Locus<State>,
    /// The next word that ends there.
    word: Option<State>,
}

impl<S: Symbol> Iterator for Matches<'_, S> {
    type Item = Range<usize>;

    fn next(&mut self) -> Option<Range<usize>> {
        let dictionary = self.dictionary;
        loop {
            if let Some(word) = self.word {
                self.word = dictionary.first_word(dictionary.stored.states.link(word));
                return Some(self.end - dictionary.stored.states.len(word)..self.end);
            }
            self.locus = dictionary.stored.states.follow(self.locus, *self.text.get(self.end)?);
            self.end += 1;
            self.word = dictionary.first_word(dictionary.first_whole_state(self.locus));
        }
    }
}

impl<S: Symbol> FusedIterator for Matches<'_, S> {}

impl<S: Symbol> fmt::Debug for Matches<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matches").field("read", &self.end).finish_non_exhaustive()
    }
}
