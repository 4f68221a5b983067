//! Reads any number of queries, some at a time.

use std::sync::{Arc, LazyLock};

use endpos_core::{Symbol, Text};

use crate::advice::Role;
use crate::collector::Collector;
use crate::decoder::{Decoder, Store};
use crate::documents::Documents;
use crate::error::Error;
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
        let documents = documents.map_err(|error| error.given_as(Role::Query))?;
        let part = Collector::new(&documents.context);
        let mut decoder = Decoder::new(Filling { part, size: 0, full: None });
        let absent = LazyLock::new(absent);
        decoder.stand_in = Some(Arc::new(move || *absent));
        Ok(Self { documents, decoder, is_done: false })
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
