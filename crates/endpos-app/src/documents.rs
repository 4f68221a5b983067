//! Searching for documents by the patterns that they have.

use endpos::analysis::{DocumentMatch, DocumentQuery, search_documents_with};
use endpos::{Options, Symbol};
use endpos_formats::WrittenPattern;

use crate::any::each;
use crate::{Batch, Error, Indexes, Result};

/// A [`DocumentQuery`] of any symbol type.
pub struct DocumentSearch<'a> {
    /// What a document must have.
    pub patterns: &'a Batch,
    /// Whether one of those is enough.
    pub any: bool,
    /// What it must not have.
    pub without: &'a Batch,
    /// The most documents to give.
    pub limit: usize,
}

impl DocumentSearch<'_> {
    fn typed<S: Symbol>(&self) -> DocumentQuery<S> {
        let query = match self.any {
            true => DocumentQuery::any_of(self.patterns.sequences()),
            false => DocumentQuery::all_of(self.patterns.sequences()),
        };
        query.without(self.without.sequences()).limit(self.limit)
    }
}

impl Indexes {
    /// The documents that a search asks for, in order.
    pub fn search_documents(
        &self,
        search: &DocumentSearch<'_>,
        options: &Options<'_>,
    ) -> Result<Vec<DocumentMatch>> {
        Ok(
            each!(shards = &self.shards => search_documents_with(&**shards, &search.typed(), options))?,
        )
    }

    /// Written patterns as a batch. An id that is too large for the text's type becomes one that does
    /// not occur.
    pub fn batch_of(&self, patterns: &[WrittenPattern]) -> Result<Batch> {
        fn numbers<S: Symbol>(_: &endpos::Shards<S>, pattern: &WrittenPattern) -> Vec<Option<u32>> {
            pattern.each_symbol::<S>().into_iter().map(|symbol| symbol.map(Into::into)).collect()
        }
        let mut batch = Batch::new(self.symbol_type());
        for pattern in patterns {
            let own = each!(shards = &self.shards => numbers(shards, pattern)).into_iter();
            let own: Option<Vec<_>> =
                own.map(|number| number.or_else(|| self.absent_symbol())).collect();
            batch.push_numbers(&own.ok_or_else(|| {
                Error::Invalid(
                    "a pattern has an id that is too large for the text, which has every other"
                        .into(),
                )
            })?);
            batch.end_sequence();
        }
        Ok(batch)
    }
}
