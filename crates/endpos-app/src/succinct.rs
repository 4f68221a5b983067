//! What sets a succinct automaton apart: it has several forms, and no text to hand over.

use endpos::{Index, Options, SuccinctAutomaton, Symbol, Text, TextBuilder};
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::Primitives;

use crate::any::each;
use crate::{Indexes, Result};

/// The options that a succinct automaton was built with.
#[derive(Clone, Copy)]
pub(crate) struct Form {
    has_links: bool,
    sample_rate: usize,
}

impl Form {
    /// An index's form, if it is succinct.
    pub(crate) fn of<S: Symbol>(index: &Index<S>) -> Option<Self> {
        let Index::Succinct(index) = index else { return None };
        Some(Self { has_links: index.has_links(), sample_rate: index.sample_rate() })
    }

    /// The options, with `form` for whatever they leave open.
    pub(crate) fn fill_in<'a>(form: Option<Self>, options: &Options<'a>) -> Options<'a> {
        let Some(form) = form else { return options.clone() };
        let asked = Monitor::new(options);
        (options.clone())
            .links(asked.links().unwrap_or(form.has_links))
            .sample_rate(asked.sample_rate().unwrap_or(form.sample_rate))
    }
}

impl Indexes {
    pub(crate) fn form(&self, shard: usize) -> Option<Form> {
        each!(shards = &self.shards => Form::of(&shards.indexes()[shard]))
    }

    /// Whether each succinct shard has the links and the sample rate that the options ask for, if
    /// they do.
    pub fn is_as_asked(&self, options: &Options<'_>) -> bool {
        let asked = Monitor::new(options);
        (0..self.shard_count()).filter_map(|shard| self.form(shard)).all(|form| {
            asked.links().is_none_or(|links| links == form.has_links)
                && asked.sample_rate().is_none_or(|rate| rate == form.sample_rate)
        })
    }
}

/// Decodes the documents from `first` on, as many as fit in `size` symbols plus documents, and at
/// least one if there is one. The whole text may be many times the memory budget.
pub(crate) fn decode_part<S: Symbol>(
    index: &SuccinctAutomaton<S>,
    first: usize,
    size: usize,
    options: &Options<'_>,
) -> Result<Text<S>> {
    const PIECE: usize = 1 << 20;
    let monitor = Monitor::new(options);
    let mut builder = TextBuilder::new();
    builder.set_metadata(index.documents().metadata());
    let mut taken = 0;
    for document in first..index.document_count() {
        let len = index.document_len(document).unwrap_or(0);
        if taken > 0 && taken + len >= size {
            break;
        }
        builder.start_document(index.name(document));
        for start in (0..len).step_by(PIECE) {
            let piece = index.piece(document, start..start + PIECE).unwrap_or_default();
            builder.extend_from_slice(&piece);
            monitor.check_cancelled()?;
        }
        taken += len + 1;
    }
    Ok(builder.finish())
}
