use std::str::Utf8Chunk;

use endpos_core::internal::{Monitor, check_size};
use endpos_core::{Symbol, Text, TextBuilder};

use crate::error::{self, Error};

/// A text being read, kept within the size limit and the memory budget. It stops an endless input.
pub(crate) struct Collector<'a, S: Symbol> {
    builder: TextBuilder<S>,
    monitor: Monitor<'a>,
    /// The memory that the documents take besides their symbols.
    overhead: usize,
}

impl<'a, S: Symbol> Collector<'a, S> {
    pub(crate) fn new(monitor: Monitor<'a>) -> Self {
        Self { builder: TextBuilder::new(), monitor, overhead: 0 }
    }

    /// Checks that `more` symbols plus documents would fit.
    pub(crate) fn check_room(&self, more: u64) -> Result<(), Error> {
        let size = (self.builder.symbol_count() + self.builder.document_count()) as u64;
        let size = size.saturating_add(more);
        check_size(size).map_err(error::limit)?;
        let bytes = (size as usize).saturating_mul(size_of::<S>()).saturating_add(self.overhead);
        self.monitor.holding(bytes).map(drop).map_err(error::limit)
    }

    pub(crate) fn start_document(&mut self, name: Option<&str>) -> Result<(), Error> {
        self.overhead += size_of::<u64>() + name.map_or(0, |name| size_of::<u64>() + name.len());
        self.check_room(1)?;
        self.builder.start_document(name);
        Ok(())
    }

    pub(crate) fn extend(&mut self, symbols: &[S]) -> Result<(), Error> {
        self.check_room(symbols.len() as u64)?;
        self.builder.extend_from_slice(symbols);
        Ok(())
    }

    pub(crate) fn finish(self) -> Text<S> {
        self.builder.finish()
    }
}

/// Bytes as a document's name, with `\xNN` for those that are not UTF-8.
pub(crate) fn as_name(bytes: &[u8]) -> String {
    let escape =
        |chunk: Utf8Chunk<'_>| format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii());
    bytes.utf8_chunks().map(escape).collect()
}
