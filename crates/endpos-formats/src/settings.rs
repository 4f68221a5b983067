//! What a reader has been asked for, as plain data that the layers beneath it can read.

use crate::context::Context;
use crate::error::Error;
use crate::format::{Format, Unit};
use crate::parse::jsonl::Fields;
use crate::progress::SharedOptions;
use crate::source::Source;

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
    /// For progress and cancellation only.
    pub(crate) options: Option<SharedOptions>,
}

impl Settings {
    /// The context for a new reading.
    pub(crate) fn context(&self) -> Context {
        Context::for_index(self.memory_budget, self.index_bytes)
    }

    /// Starts the phase in which these sources are read, before any of them is opened.
    pub(crate) fn start_reading(
        &self,
        sources: &[Source<'_>],
        context: &Context,
    ) -> Result<(), Error> {
        let total = sources.iter().map(|source| source.counted_bytes).fold(0, u64::saturating_add);
        context.start_phase(self.options.as_ref(), "reading", total)
    }

    pub(crate) fn fields(&self) -> Fields {
        Fields { text: self.field.clone(), name: self.name_field.clone(), are_optional: false }
    }
}
