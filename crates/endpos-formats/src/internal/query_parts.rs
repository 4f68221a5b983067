//! Reads any number of queries, some at a time.

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use endpos_core::{Symbol, SymbolType, Text};

use crate::advice::Role;
use crate::clean::{Cleaner, Originals};
use crate::collector::Collector;
use crate::decoder::{Decoder, Store};
use crate::documents::Documents;
use crate::error::{Access, Error, fail};
use crate::input::Input;
use crate::notation::Notation;
use crate::note::Note;
use crate::reader::Reader;

type Noted<S> = (Text<S>, Vec<Note>);

/// The queries of [`read_wide_queries`](super::read_wide_queries), as one text after another.
pub struct QueryParts<'a, S: Symbol> {
    documents: Documents<'a>,
    decoder: Decoder<'a, S, Filling<S>>,
    is_done: bool,
    cleaning: Option<(Originals, PathBuf)>,
}

impl<'a, S: Symbol> QueryParts<'a, S> {
    /// Opens the inputs.
    ///
    /// # Errors
    ///
    /// As [`Reader::read_queries`].
    pub fn open(
        reader: &Reader,
        notation: &Notation,
        inputs: Vec<Input<'a>>,
        absent: impl FnOnce() -> Option<S> + Send + 'a,
    ) -> Result<Self, Error> {
        let documents = reader.query_documents::<S>(notation, inputs);
        Ok(Self::new(documents.map_err(|error| error.given_as(Role::Query))?, absent))
    }

    /// The same, and keeps the inputs ready for a [`Cleaner`] that writes them to `output`.
    ///
    /// # Errors
    ///
    /// As [`Reader::read_queries`], and as [`Reader::read_for_cleaning`] for the output.
    pub fn open_for_cleaning(
        reader: &Reader,
        notation: &Notation,
        inputs: Vec<Input<'a>>,
        output: &Path,
        absent: impl FnOnce() -> Option<S> + Send + 'a,
    ) -> Result<Self, Error> {
        let settings = &reader.settings;
        let notation = Notation { symbols: SymbolType::of::<S>(), ..settings.of_queries(notation) };
        let opened = Originals::open_queries(settings, notation, inputs, output);
        let (originals, documents) = opened.map_err(|error| error.given_as(Role::Query))?;
        Ok(Self { cleaning: Some((originals, output.to_owned())), ..Self::new(documents, absent) })
    }

    fn new(documents: Documents<'a>, absent: impl FnOnce() -> Option<S> + Send + 'a) -> Self {
        let part = Collector::new(&documents.context);
        let mut decoder = Decoder::new(Filling { part, size: 0, full: None });
        let absent = LazyLock::new(absent);
        decoder.stand_in = Some(Arc::new(move || *absent));
        Self { documents, decoder, is_done: false, cleaning: None }
    }

    /// The next whole queries that reach `size` symbols plus documents, or all that are left, with
    /// the notes on them. There is at least one part. `held` bytes of the reader's budget are in
    /// other use.
    ///
    /// # Errors
    ///
    /// As [`Reader::read_queries`].
    pub fn next(&mut self, size: usize, held: usize) -> Result<Option<Noted<S>>, Error> {
        if self.is_done {
            return Ok(None);
        }
        self.decoder.store.size = size.max(1);
        self.decoder.store.part.held_elsewhere = held;
        let text = loop {
            let step = self.documents.step(&mut self.decoder);
            self.is_done = !step.map_err(|error| error.given_as(Role::Query))?;
            match self.decoder.store.full.take() {
                Some(text) => break text,
                None if self.is_done => break self.decoder.store.part.take(String::new()),
                None => {}
            }
        };
        Ok(Some((text, self.documents.context.take_notes())))
    }

    /// The cleaner of queries that were [opened for one](Self::open_for_cleaning). It is meant for
    /// [`write_without`](Cleaner::write_without), whose documents are the queries of all parts. Any
    /// note on the output has come with the first part.
    ///
    /// # Errors
    ///
    /// If the queries were not opened so, or some part has not been read.
    pub fn into_cleaner(self) -> Result<Cleaner, Error> {
        let Some((originals, output)) = self.cleaning.filter(|_| self.is_done) else {
            return fail(Access::Unread);
        };
        Cleaner::new(originals, &self.documents, &output, self.documents.context.asked())
    }
}

struct Filling<S: Symbol> {
    part: Collector<S>,
    size: usize,
    full: Option<Text<S>>,
}

impl<S: Symbol> Store<S> for Filling<S> {
    fn start(&mut self, name: Option<&str>) -> Result<(), Error> {
        // Names and places count too, or a million empty queries would be one part.
        if self.part.slots() + self.part.overhead() / 4 >= self.size {
            self.full = Some(self.part.take(String::new()));
        }
        self.part.start(name)
    }

    fn extend(&mut self, symbols: &[S]) -> Result<(), Error> {
        self.part.extend(symbols)
    }
}
