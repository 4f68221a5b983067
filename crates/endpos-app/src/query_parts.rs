//! Queries that are read a part at a time.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use endpos::Symbol;
use endpos::analysis::Overlap;
use endpos_formats::internal::{self, with_index_bytes};
use endpos_formats::{Input, Note, Reader};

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

    /// After the last part, writes the queries to their [output](Source::open_queries_for) without the
    /// records that have a contaminated one. Gives the number of those records.
    pub fn write_without(self, contaminated: Contaminated) -> Result<usize> {
        let cleaner = each!(parts = self.parts => parts.into_cleaner())?;
        Ok(cleaner.write_without(contaminated.queries)?)
    }
}

impl Source {
    /// Opens what [`read_queries`](Self::read_queries) would read.
    pub fn open_queries(&self, reader: Reader, inputs: Vec<Input<'static>>) -> Result<QueryParts> {
        self.open_queries_for(reader, inputs, None)
    }

    /// The same, so that [some can be left out](QueryParts::write_without) of an output if one is given.
    pub fn open_queries_for(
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

/// The queries of which too much is covered.
pub struct Contaminated {
    max_share: f64,
    seen: usize,
    queries: Vec<usize>,
}

impl Contaminated {
    /// None yet. They are those whose covered share is above `max_share`.
    pub fn new(max_share: f64) -> Self {
        Self { max_share, seen: 0, queries: Vec::new() }
    }

    /// Looks at all queries of the next part.
    pub fn add(&mut self, overlaps: &[Overlap]) {
        let too_much = overlaps.iter().filter(|overlap| overlap.share() > self.max_share);
        self.queries.extend(too_much.map(|overlap| self.seen + overlap.query));
        self.seen += overlaps.len();
    }

    /// How many queries there are of these, and how many have been looked at.
    pub fn counts(&self) -> (usize, usize) {
        (self.queries.len(), self.seen)
    }
}
