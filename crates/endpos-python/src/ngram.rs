//! The unbounded n-gram model.

use endpos::analysis::Score;
use endpos_app::with_budget;
use endpos_core::internal::progress::Monitor;
use pyo3::prelude::*;

use crate::call::{LONG, PyOptions};
use crate::error::Result;
use crate::index::Indexes;
use crate::matching::against;
use crate::values::{Numbers, sequence};

/// A row for each symbol, and the length of each query.
#[pyfunction]
pub(crate) fn score(
    index: &Indexes,
    queries: &Bound<'_, PyAny>,
    max_n: usize,
    options: PyOptions<'_>,
) -> Result<(Numbers, Numbers)> {
    against(index, queries, &options, move |index, queries, options| {
        let bytes = queries.symbol_count().saturating_mul(size_of::<[usize; 3]>());
        Monitor::new(options).holding(bytes.saturating_add(queries.bytes()))?;
        let mut rows = Vec::with_capacity(queries.symbol_count());
        for score in index.score(queries, max_n, options)? {
            let Score { matched, count, total, .. } = score?;
            rows.push([matched, count, total]);
        }
        Ok((Numbers(rows.into_flattened()), Numbers(queries.lens())))
    })
}

#[pyfunction]
pub(crate) fn sample<'py>(
    index: &Indexes,
    prompt: &Bound<'py, PyAny>,
    length: usize,
    max_n: usize,
    seed: u64,
    options: PyOptions<'_>,
) -> Result<Bound<'py, PyAny>> {
    let py = prompt.py();
    let prompt = index.read(prompt)?;
    // A draw lists all that follows its context.
    let drawn = index.run(py, LONG, &options, move |index, options| {
        Ok(index.sample(&prompt.symbols(), length, max_n, seed, &with_budget(options))?)
    })?;
    Ok(sequence(py, &drawn))
}
