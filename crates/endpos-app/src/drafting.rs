//! An index as a source of drafts.

use std::sync::Arc;

use endpos::dynamic::DraftCorpus;

use crate::Indexes;
use crate::any::each;

impl Indexes {
    /// The same indexes, shared, for a cache to draft from.
    pub fn draft_corpus(&self) -> Arc<dyn DraftCorpus> {
        each!(shards = &self.shards => shards.clone())
    }
}
