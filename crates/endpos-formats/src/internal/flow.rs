//! Reads documents of any size without holding one.

use std::path::{Path, PathBuf};

use endpos_core::{Symbol, SymbolType};

use super::divide::Portion;
use crate::clean::{Cleaner, Originals};
use crate::decoder::{Decoder, Store};
use crate::documents::Documents;
use crate::error::Error;
use crate::input::Input;
use crate::notation::Notation;
use crate::note::Note;
use crate::reader::Reader;

/// What a [`Flow`] gives next.
pub enum Piece<'a, S> {
    /// A document starts, with this name.
    Start(Option<&'a str>),
    /// It goes on with these symbols.
    Symbols(&'a [S]),
}

/// Inputs that are open, and are passed on a piece at a time. The reader's budget limits only what a
/// format must hold whole, such as a JSON record.
pub struct Flow<'a> {
    documents: Documents<'a>,
    cleaning: Option<(Originals, PathBuf)>,
}

impl<'a> Flow<'a> {
    /// Opens inputs. With an `output`, they are kept ready for a [`Cleaner`] that writes there.
    ///
    /// # Errors
    ///
    /// As [`Reader::read_for_cleaning`].
    pub fn open(
        reader: &Reader,
        inputs: Vec<Input<'a>>,
        output: Option<&Path>,
    ) -> Result<Self, Error> {
        let Some(output) = output else {
            return Ok(Self { documents: reader.documents(inputs)?, cleaning: None });
        };
        let (originals, documents) = Originals::open(&reader.settings, inputs, output)?;
        Ok(Self { documents, cleaning: Some((originals, output.to_owned())) })
    }

    /// Opens a portion of some inputs, as [`Portion::read`] does.
    ///
    /// # Errors
    ///
    /// As there.
    pub fn of_portion(portion: &Portion, reader: &Reader, notation: &str) -> Result<Self, Error> {
        Ok(Self { documents: portion.documents(reader, notation)?, cleaning: None })
    }

    /// What their documents are made of.
    pub fn symbol_type(&self) -> SymbolType {
        self.documents.notation.symbols
    }

    /// How they are read.
    pub fn notation(&self) -> &Notation {
        &self.documents.notation
    }

    /// Gives all pieces to `take`. `S` is the flow's symbol type.
    ///
    /// # Errors
    ///
    /// As [`Reader::read_for_cleaning`], or the first of `take`.
    pub fn drain<S: Symbol, E: From<Error>>(
        mut self,
        take: &mut dyn FnMut(Piece<'_, S>) -> Result<(), E>,
    ) -> Result<(Option<Cleaner>, Vec<Note>), E> {
        let mut decoder = Decoder::new(Taker { take, result: Ok(()) });
        while self.documents.step(&mut decoder)? {
            std::mem::replace(&mut decoder.store.result, Ok(()))?;
        }
        let budget = self.documents.context.asked();
        let cleaner = |(originals, output): (Originals, PathBuf)| {
            Cleaner::new(originals, &self.documents, &output, budget)
        };
        let cleaner = self.cleaning.map(cleaner).transpose()?;
        Ok((cleaner, self.documents.context.take_notes()))
    }
}

/// Keeps the caller's error away from the parser, which would blame it on the file.
struct Taker<'a, S, E> {
    take: &'a mut dyn FnMut(Piece<'_, S>) -> Result<(), E>,
    result: Result<(), E>,
}

impl<S, E> Taker<'_, S, E> {
    fn give(&mut self, piece: Piece<'_, S>) -> Result<(), Error> {
        if self.result.is_ok() {
            self.result = (self.take)(piece);
        }
        Ok(())
    }
}

impl<S, E> Store<S> for Taker<'_, S, E> {
    fn start(&mut self, name: Option<&str>) -> Result<(), Error> {
        self.give(Piece::Start(name))
    }

    fn extend(&mut self, symbols: &[S]) -> Result<(), Error> {
        self.give(Piece::Symbols(symbols))
    }
}
