//! The questions about patterns.

use endpos::{Position, SymbolType};
use endpos_app::{Symbols, most_frequent};
use numpy::prelude::*;
use numpy::{Element, PyArray2, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::batch::Source;
use crate::call::{BRIEF, PyOptions};
use crate::error::Result;
use crate::index::Indexes;
use crate::loops::list;
use crate::symbols::{Rules, plain_array};
use crate::values::{Counts, Numbers, columns, counts, in_order};

#[pyfunction]
pub(crate) fn contains(index: &Indexes, pattern: &Bound<'_, PyAny>) -> Result<bool> {
    index.ask(pattern, |pattern| Ok(index.0.contains(&pattern.symbols())))
}

#[pyfunction]
pub(crate) fn is_suffix(index: &Indexes, pattern: &Bound<'_, PyAny>) -> Result<bool> {
    index.ask(pattern, |pattern| Ok(index.0.is_suffix(&pattern.symbols())))
}

#[pyfunction]
pub(crate) fn count(index: &Indexes, pattern: &Bound<'_, PyAny>) -> Result<usize> {
    index.ask(pattern, |pattern| Ok(index.0.count(&pattern.symbols())))
}

#[pyfunction]
pub(crate) fn find(
    index: &Indexes,
    pattern: &Bound<'_, PyAny>,
    last: bool,
) -> Result<Option<(usize, usize)>> {
    let find = if last { endpos_app::Indexes::rfind } else { endpos_app::Indexes::find };
    let found = index.ask(pattern, |pattern| Ok(find(&index.0, &pattern.symbols())))?;
    Ok(found.map(|Position { document, offset }| (document, offset)))
}

#[pyfunction]
pub(crate) fn continuations(
    index: &Indexes,
    pattern: &Bound<'_, PyAny>,
    top: Option<usize>,
) -> Result<Counts> {
    let found = index.ask(pattern, |pattern| Ok(index.0.continuations(&pattern.symbols())))?;
    Ok(counts(index.0.symbol_type(), keep_top(found, top)))
}

pub(crate) fn keep_top(counts: Vec<(u32, usize)>, top: Option<usize>) -> Vec<(u32, usize)> {
    match top {
        Some(top) => most_frequent(counts, top),
        None => counts,
    }
}

#[pyfunction]
pub(crate) fn occurrences(
    py: Python<'_>,
    index: &Indexes,
    pattern: &Bound<'_, PyAny>,
    limit: usize,
) -> Result<Numbers> {
    index.ask(pattern, |pattern| {
        let size = index.0.count(&pattern.symbols()).min(limit);
        index.run(py, size, &PyOptions::default(), move |index, options| {
            let found = index.occurrences(&pattern.symbols()).take(limit);
            list(options, found, |at| columns(Some(at))).map(in_order)
        })
    })
}

/// Counts the rows of an array where they lie, if they are of `S`, the index's own symbol type.
fn count_rows<S: Element>(
    index: &endpos_app::Indexes,
    patterns: &Bound<'_, PyAny>,
    options: &PyOptions<'_>,
) -> Result<Option<Numbers>>
where
    for<'a> Symbols<'a>: From<&'a [S]>,
{
    if patterns.cast::<PyArray2<S>>().is_err() {
        return Ok(None);
    }
    let array: PyReadonlyArray2<'_, S> = plain_array(patterns, 2)?.extract()?;
    let (&[rows, width @ (1..)], Ok(symbols)) = (array.shape(), array.as_slice()) else {
        return Ok(None);
    };
    // This thread does the counting, so a round must be brief, but long enough to keep all busy.
    let round = (BRIEF / index.shard_count().max(1)).max(1 << 10).min((1 << 24) / width + 1);
    let py = patterns.py();
    let mut all = Vec::with_capacity(rows);
    for some in symbols.chunks(round * width) {
        let some = Symbols::from(some);
        all.extend(py.detach(|| index.count_rows(&some, width)));
        py.check_signals()?;
        options.report("counting", all.len() as u64, rows as u64)?;
    }
    Ok(Some(Numbers(all)))
}

/// Reads and counts the patterns in rounds, so that their copies stay small and in the cache.
#[pyfunction]
pub(crate) fn count_many(
    py: Python<'_>,
    index: &Indexes,
    patterns: &Bound<'_, PyAny>,
    expected: usize,
    options: PyOptions<'_>,
) -> Result<Numbers> {
    index.guarded(|| {
        let own = &index.0;
        let in_place = match own.symbol_type() {
            _ if own.notation().folds_case() => None,
            SymbolType::U8 => count_rows::<u8>(own, patterns, &options)?,
            SymbolType::U16 => count_rows::<u16>(own, patterns, &options)?,
            SymbolType::U32 => count_rows::<u32>(own, patterns, &options)?,
            SymbolType::Char => None,
        };
        if let Some(counts) = in_place {
            return Ok(counts);
        }
        let rules = Rules::against(own).for_patterns();
        let mut source = Source::new(patterns)?;
        let mut batch = rules.batch();
        let mut all = Vec::new();
        while source.refill(&rules, &mut batch)? {
            let size = batch.sequence_count() * own.shard_count();
            (batch, all) = index.run(py, size, &options, move |index, _| {
                all.extend(index.count_many(&batch));
                Ok((batch, all))
            })?;
            options.report("counting", all.len() as u64, expected.max(all.len()) as u64)?;
        }
        Ok(Numbers(all))
    })
}
