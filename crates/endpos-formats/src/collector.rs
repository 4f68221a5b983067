//! Gathers documents into one text.

use endpos_core::internal::error::check_size;
use endpos_core::{Symbol, Text, TextBuilder};

use crate::context::Context;
use crate::decoder::Store;
use crate::error::{self, Error};

/// A text being read, kept within the size limit and the memory budget. It stops an endless input.
pub(crate) struct Collector<S: Symbol> {
    builder: TextBuilder<S>,
    context: Context,
    /// The memory that the documents take besides their symbols.
    overhead: usize,
    /// The documents that have an entry in the table of names: all up to the last named one.
    name_entries: usize,
    /// Whether the text may pass the size limit, which its reader then keeps for each document.
    pub(crate) is_large: bool,
    /// The bytes of the budget that the caller uses meanwhile.
    pub(crate) held_elsewhere: usize,
}

impl<S: Symbol> Collector<S> {
    pub(crate) fn new(context: &Context) -> Self {
        Self {
            builder: TextBuilder::new(),
            context: context.clone(),
            overhead: 0,
            name_entries: 0,
            is_large: false,
            held_elsewhere: 0,
        }
    }

    /// The number of symbols plus documents.
    pub(crate) fn slots(&self) -> usize {
        self.builder.symbol_count() + self.builder.document_count()
    }

    /// The memory that the documents take besides their symbols.
    pub(crate) fn overhead(&self) -> usize {
        self.overhead
    }

    /// Checks that `more` symbols plus documents would fit.
    pub(crate) fn check_room(&self, more: u64) -> Result<(), Error> {
        let slots = (self.slots() as u64).saturating_add(more);
        if !self.is_large {
            check_size(slots).map_err(error::limit)?;
        }
        let bytes = (slots as usize).saturating_mul(size_of::<S>());
        self.context
            .hold_text(bytes.saturating_add(self.overhead + self.held_elsewhere), slots as usize)
    }

    /// Gives the text, and starts a new one.
    pub(crate) fn take(&mut self, metadata: String) -> Text<S> {
        let mut builder = std::mem::replace(self, Self::new(&self.context)).builder;
        builder.set_metadata(metadata);
        builder.finish()
    }
}

impl<S: Symbol> Store<S> for Collector<S> {
    fn start(&mut self, name: Option<&str>) -> Result<(), Error> {
        self.overhead += size_of::<u64>();
        if let Some(name) = name {
            let entries = self.builder.document_count() + 1;
            self.overhead += (entries - self.name_entries) * size_of::<u64>() + name.len();
            self.name_entries = entries;
        }
        self.check_room(1)?;
        self.builder.start_document(name);
        Ok(())
    }

    fn extend(&mut self, symbols: &[S]) -> Result<(), Error> {
        self.check_room(symbols.len() as u64)?;
        self.builder.extend_from_slice(symbols);
        Ok(())
    }
}
