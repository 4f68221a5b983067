//! Queries that are read a part at a time.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use endpos::Symbol;
use endpos_formats::internal::{self, with_index_bytes};
use endpos_formats::{Cleaner, Input, Note, Reader};

use crate::any::{any, each, with_type};
use crate::{Result, Source, Text};

/// Queries of any number, which are read a part at a time.
pub struct QueryParts {
    parts: any!(internal::QueryParts<'static>),
    stand_in: Arc<OnceLock<u32>>,
}

impl QueryParts {
    /// As [`internal::QueryParts::next`].
    pub fn next(&mut self, size: usize, held: usize) -> Result<Option<(Text, Vec<Note>)>> {
        each!(parts = &mut self.parts; wrap => {
            Ok(parts.next(size, held)?.map(|(text, notes)| (Text(wrap(text)), notes)))
        })
    }

    /// Where the symbol that stands for ids too large for the text is noted, once there has been one.
    pub fn stand_in(&self) -> Arc<OnceLock<u32>> {
        self.stand_in.clone()
    }

    /// After the last part, what writes the queries to their output.
    pub(crate) fn into_cleaner(self) -> Result<Cleaner> {
        Ok(each!(parts = self.parts => parts.into_cleaner())?)
    }
}

impl Source {
    /// Opens what [`read_queries`](Self::read_queries) would read. With an output, they can then be
    /// [written there](crate::OverlapJob::write_clean) without some.
    pub fn open_queries(
        &self,
        reader: Reader,
        inputs: Vec<Input<'static>>,
        output: Option<&Path>,
    ) -> Result<QueryParts> {
        use internal::QueryParts as Typed;
        let notation = self.notation();
        let source = self.clone();
        let stand_in = Arc::new(OnceLock::new());
        let noted = stand_in.clone();
        let absent = move || source.absent_symbol().inspect(|&number| _ = noted.set(number));
        let parts = with_type!(S = self.symbol_type(); wrap => {
            let reader = with_index_bytes(reader, size_of::<S>());
            let absent = move || S::from_number(absent()?);
            wrap(match output {
                Some(output) => Typed::open_for_cleaning(&reader, &notation, inputs, output, absent)?,
                None => Typed::open(&reader, &notation, inputs, absent)?,
            })
        });
        Ok(QueryParts { parts, stand_in })
    }
}
