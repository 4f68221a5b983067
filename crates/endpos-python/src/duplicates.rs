//! Duplicated ranges of a text, an index or shards, and the tasks that find them on a cluster.

use std::path::PathBuf;

use endpos::Options;
use endpos::analysis::{Copies, Duplicate, FoundDuplicates, internal};
use endpos_app::{Duplicates, Source, with_budget};
use endpos_core::internal::progress::Monitor;
use pyo3::prelude::*;

use crate::call::{LONG, PyOptions};
use crate::error::Result;
use crate::index::Indexes;
use crate::names::symbol_type_named;
use crate::symbols::width_of;
use crate::text::Text;
use crate::values::Numbers;

/// The least length, whether to keep first copies, and whether to keep words whole.
#[derive(Clone, Copy, FromPyObject)]
pub(crate) struct Asked(usize, bool, bool);

impl Asked {
    pub(crate) fn into_app(self) -> Duplicates {
        let Self(min_len, keep_first, whole_words) = self;
        let copies = if keep_first { Copies::AllButFirst } else { Copies::All };
        Duplicates { min_len, copies, whole_words }
    }
}

fn row(Duplicate { document, start, end, .. }: Duplicate) -> [usize; 4] {
    [document, start, end, end - start]
}

pub(crate) fn rows(found: &FoundDuplicates, options: &Options<'_>) -> Result<Numbers> {
    let count = found.range_count() as usize;
    Monitor::new(options).holding(count.saturating_mul(size_of::<[usize; 4]>()))?;
    let mut numbers = Vec::with_capacity(4 * count);
    for range in found.ranges() {
        numbers.extend(row(range?));
    }
    Ok(Numbers(numbers))
}

/// An array has the answer in its LCP values.
#[pyfunction]
pub(crate) fn duplicates_in_array(
    py: Python<'_>,
    index: &Indexes,
    asked: Asked,
    options: PyOptions<'_>,
) -> Result<Numbers> {
    let Duplicates { min_len, copies, .. } = asked.into_app();
    index.scan(py, &options, move |index, options| {
        Ok(Numbers(index.duplicates(min_len, copies, options)?.flat_map(row).collect()))
    })
}

#[pyfunction]
pub(crate) fn duplicates_in_index(
    py: Python<'_>,
    index: &Indexes,
    asked: Asked,
    options: PyOptions<'_>,
) -> Result<Numbers> {
    index.scan(py, &options, move |index, options| {
        rows(&asked.into_app().in_source(&Source::Saved(index.clone()), options)?, options)
    })
}

#[pyfunction]
pub(crate) fn duplicates_in_text(
    py: Python<'_>,
    text: &Text,
    asked: Asked,
    options: PyOptions<'_>,
) -> Result<Numbers> {
    let text = text.0.clone();
    options.run(py, text.size(), move |options| {
        rows(&asked.into_app().in_source(&Source::Documents(text), options)?, options)
    })
}

/// The tasks of a search on many machines.
#[pyclass(frozen, module = "endpos._endpos")]
pub(crate) struct SharedSearch {
    search: internal::SharedSearch,
    whole_words: bool,
}

#[pymethods]
impl SharedSearch {
    #[new]
    fn new(
        folder: PathBuf,
        symbol_type: &str,
        portions: usize,
        tasks: u64,
        asked: Asked,
    ) -> Result<Self> {
        let Duplicates { min_len, copies, whole_words } = asked.into_app();
        let width = width_of(symbol_type_named(symbol_type)?);
        let search = internal::SharedSearch { folder, width, portions, tasks, min_len, copies };
        Ok(Self { search, whole_words })
    }

    fn join_portions(&self, py: Python<'_>, options: PyOptions<'_>) -> Result<()> {
        let search = self.search.clone();
        options.run(py, LONG, move |options| Ok(search.join_portions(&with_budget(options))?))
    }

    fn run(&self, py: Python<'_>, step: u64, task: u64, options: PyOptions<'_>) -> Result<bool> {
        let search = self.search.clone();
        options.run(py, LONG, move |options| Ok(search.run(step, task, &with_budget(options))?))
    }

    fn finish(&self, py: Python<'_>, steps: u64, options: PyOptions<'_>) -> Result<Numbers> {
        let search = self.search.clone();
        let whole_words = self.whole_words;
        options.run(py, LONG, move |options| {
            rows(&search.finish(steps, whole_words, &with_budget(options))?, options)
        })
    }
}
