//! Searching for documents by the patterns that they have.

use endpos::analysis::DocumentMatch;
use endpos_app::{Batch, DocumentSearch};
use pyo3::prelude::*;

use crate::batch::Source;
use crate::call::{LONG, PyOptions};
use crate::error::Result;
use crate::index::Indexes;
use crate::symbols::Rules;
use crate::values::Numbers;

/// They are one question, so they are held together.
fn all_of(patterns: &Bound<'_, PyAny>, rules: &Rules<'_>) -> Result<Batch> {
    let mut source = Source::new(patterns)?;
    let mut batch = rules.batch();
    while source.extend(rules, &mut batch)? {
        rules.check_room(&batch, batch.sequence_count())?;
    }
    Ok(batch)
}

#[pyfunction]
pub(crate) fn search_documents(
    index: &Indexes,
    patterns: &Bound<'_, PyAny>,
    any: bool,
    without: &Bound<'_, PyAny>,
    limit: usize,
    options: PyOptions<'_>,
) -> Result<Numbers> {
    let py = patterns.py();
    let rules = Rules::against(&index.0).for_patterns().within(options.budget());
    let patterns = index.guarded(|| all_of(patterns, &rules))?;
    let without = index.guarded(|| all_of(without, &rules))?;
    index.run(py, LONG, &options, move |index, options| {
        let search = DocumentSearch { patterns: &patterns, any, without: &without, limit };
        let row =
            |DocumentMatch { document, count, offset, len, .. }| [document, count, offset, len];
        Ok(Numbers(index.search_documents(&search, options)?.into_iter().flat_map(row).collect()))
    })
}
