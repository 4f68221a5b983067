//! What a reader has been asked for, as plain data that the layers beneath it can read.

use crate::context::Context;
use crate::format::{Format, Unit};
use crate::parse::jsonl::Fields;
use crate::watch::Watch;

/// The methods of [`Reader`](crate::Reader) that set these say what they mean.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) format: Option<Format>,
    pub(crate) unit: Unit,
    pub(crate) keep_case: bool,
    pub(crate) ignore_case: bool,
    pub(crate) field: Option<String>,
    pub(crate) name_field: Option<String>,
    pub(crate) detects_sequences: bool,
    pub(crate) memory_budget: Option<usize>,
    /// What an index will take for each symbol and document.
    pub(crate) index_bytes: usize,
    pub(crate) watch: Option<Watch>,
}

impl Settings {
    /// The context for a new reading.
    pub(crate) fn context(&self) -> Context {
        Context::of_reader(self.memory_budget, self.index_bytes, self.watch.clone())
    }

    pub(crate) fn fields(&self) -> Fields {
        Fields { text: self.field.clone(), name: self.name_field.clone(), are_optional: false }
    }
}
