//! Searching for documents by the patterns that they have.

use endpos::analysis::{DocumentMatch, DocumentQuery, search_documents_with};
use endpos::{Options, Symbol};

use crate::any::each;
use crate::{Batch, Indexes, Result};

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
}
