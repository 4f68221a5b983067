//! Takes a search's first steps at once, by the table that suits the text.

mod kmers;
mod shortcuts;

use std::borrow::Cow;

use endpos_core::internal::file::{Contents, Loader};
use endpos_core::internal::text::Tape;
use endpos_core::{Error, Symbol};
use kmers::Kmers;

use crate::graph::{Graph, State};

pub use shortcuts::Shortcuts;

/// A build leaves one of the two empty. Shortcuts are read only if there are no k-mers.
#[derive(Clone)]
pub(crate) struct HeadStarts {
    kmers: Kmers,
    shortcuts: Shortcuts,
}

impl HeadStarts {
    pub(crate) fn new<S: Symbol>(graph: &Graph<S>, tape: &Tape<S>) -> Self {
        let kmers = Kmers::new(graph, tape);
        let walk = |string: &[S]| Some((graph.walk(tape, string)?.to_word(), string.len()));
        let shortcuts =
            if kmers.is_empty() { Shortcuts::new(tape, walk) } else { Shortcuts::default() };
        Self { kmers, shortcuts }
    }

    /// A state on a pattern's path if the pattern occurs, and the symbols up to it.
    #[inline(always)]
    pub(crate) fn find<S: Symbol>(&self, pattern: &[S]) -> (State, usize) {
        if !self.kmers.is_empty() {
            return self.kmers.read(self.kmers.entry(pattern));
        }
        let (word, read) = self.shortcuts.find(pattern, State::ROOT.to_word());
        (State::of_word(word), read)
    }

    /// Visits each pattern with what [`find`](Self::find) gives for it. It first starts to load
    /// the entries of all.
    #[inline(always)]
    pub(crate) fn find_each<'a, S: Symbol>(
        &self,
        patterns: &'a [Cow<'_, [S]>],
        mut visit: impl FnMut(&'a [S], State, usize),
    ) {
        if self.kmers.is_empty() {
            patterns.iter().for_each(|pattern| self.shortcuts.prefetch(pattern));
            for pattern in patterns {
                let (word, read) = self.shortcuts.find(pattern, State::ROOT.to_word());
                visit(pattern, State::of_word(word), read);
            }
            return;
        }
        let entries = Vec::from_iter(patterns.iter().map(|pattern| self.kmers.entry(pattern)));
        for (pattern, entry) in patterns.iter().zip(entries) {
            let (state, read) = self.kmers.read(entry);
            visit(pattern, state, read);
        }
    }

    /// Checks that neither table can change an answer. The graph must be known to be right.
    pub(crate) fn check<S: Symbol>(&self, graph: &Graph<S>, tape: &Tape<S>) -> Result<(), Error> {
        self.kmers.check(graph, tape)?;
        // The automaton never compares the symbols that a shortcut skips with the text. So by the
        // end of the key, a walk that takes the shortcut must be where one from the root is, or
        // both must have failed.
        self.shortcuts.check(|key: &[S], word, len| {
            let state = State::of_word(word);
            graph.has(state) && graph.walk_from(tape, state, &key[len..]) == graph.walk(tape, key)
        })
    }

    pub(crate) fn bytes(&self) -> usize {
        self.kmers.bytes() + self.shortcuts.bytes()
    }

    pub(crate) fn store<'a>(&'a self, contents: &mut Contents<'a>) {
        self.kmers.store(contents);
        self.shortcuts.store(contents);
    }

    pub(crate) fn load(loader: &mut Loader<'_>) -> Result<Self, Error> {
        Ok(Self { kmers: Kmers::load(loader)?, shortcuts: Shortcuts::load(loader)? })
    }
}
