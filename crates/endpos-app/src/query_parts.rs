//! Queries that are read a part at a time.

use endpos::Symbol;
use endpos_formats::internal::{self, with_index_bytes};
use endpos_formats::{Input, Note, Reader};

use crate::any::{any, each, with_type};
use crate::{Result, Source, Text};

/// Queries of any number, which are read a part at a time.
pub struct QueryParts(any!(internal::QueryParts<'static>));

impl QueryParts {
    /// As [`internal::QueryParts::next`].
    pub fn next(&mut self, size: usize, held: usize) -> Result<Option<(Text, Vec<Note>)>> {
        each!(parts = &mut self.0; wrap => {
            Ok(parts.next(size, held)?.map(|(text, notes)| (Text(wrap(text)), notes)))
        })
    }
}

impl Source {
    /// Opens what [`read_queries`](Self::read_queries) would read.
    pub fn open_queries(&self, reader: Reader, inputs: Vec<Input<'static>>) -> Result<QueryParts> {
        with_type!(S = self.symbol_type(); wrap => {
            let reader = with_index_bytes(reader, size_of::<S>());
            let source = self.clone();
            let absent = move || S::from_number(source.absent_symbol()?);
            Ok(QueryParts(wrap(internal::QueryParts::open(&reader, &self.notation(), inputs, absent)?)))
        })
    }
}
