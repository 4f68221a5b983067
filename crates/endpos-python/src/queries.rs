//! The questions about patterns.

use endpos::{Position, Shards, Symbol};
use numpy::prelude::*;
use numpy::{Element, PyArray2, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::any::{Any, each};
use crate::batch::{Batch, Source};
use crate::error::Result;
use crate::index::Indexes;
use crate::job::{BRIEF, Control, on_threads};
use crate::symbols::plain_array;
use crate::values::{Counts, Numbers, columns, counts, in_order};

/// Evaluates `$body` with the shards, and with the pattern as their symbols.
macro_rules! ask {
    ($shards:ident = $index:ident, $pattern:ident => $body:expr) => {
        $index.reading(|rules| {
            Ok(each!($shards = &$index.shards => {
                let $pattern = &rules.read($pattern)?[..];
                $body
            }))
        })
    };
}

#[pyfunction]
pub(crate) fn contains(index: &Indexes, pattern: &Bound<'_, PyAny>) -> Result<bool> {
    ask!(shards = index, pattern => shards.contains(pattern))
}

#[pyfunction]
pub(crate) fn is_suffix(index: &Indexes, pattern: &Bound<'_, PyAny>) -> Result<bool> {
    ask!(shards = index, pattern => shards.is_suffix(pattern))
}

#[pyfunction]
pub(crate) fn count(index: &Indexes, pattern: &Bound<'_, PyAny>) -> Result<usize> {
    ask!(shards = index, pattern => shards.count(pattern))
}

#[pyfunction]
pub(crate) fn find(
    index: &Indexes,
    pattern: &Bound<'_, PyAny>,
    last: bool,
) -> Result<Option<(usize, usize)>> {
    let found = ask!(shards = index, pattern => match last {
        true => shards.rfind(pattern),
        false => shards.find(pattern),
    })?;
    Ok(found.map(|Position { document, offset }| (document, offset)))
}

#[pyfunction]
pub(crate) fn continuations(index: &Indexes, pattern: &Bound<'_, PyAny>) -> Result<Counts> {
    let symbol_type = index.shards.symbol_type();
    ask!(shards = index, pattern => counts(symbol_type, shards.continuations(pattern)))
}

#[pyfunction]
pub(crate) fn occurrences(
    py: Python<'_>,
    index: &Indexes,
    pattern: &Bound<'_, PyAny>,
    limit: usize,
) -> Result<Numbers> {
    index.reading(|rules| {
        each!(shards = &index.shards => {
            let (shards, pattern) = (shards.clone(), rules.read(pattern)?);
            Control::default().run(py, shards.count(&pattern[..]).min(limit), move |watch| {
                let found = shards.occurrences(&pattern[..]).take(limit);
                watch.list(found, |at| columns(Some(at))).map(in_order)
            })
        })
    })
}

/// Counts the rows of an array where they lie, if they have the shards' own symbol type.
fn count_rows<S: Symbol + Element>(
    shards: &Shards<S>,
    patterns: &Bound<'_, PyAny>,
    control: &Control<'_>,
) -> Result<Option<Numbers>> {
    if patterns.cast::<PyArray2<S>>().is_err() {
        return Ok(None);
    }
    let array: PyReadonlyArray2<'_, S> = plain_array(patterns, 2)?.extract()?;
    let (&[rows, width @ (1..)], Ok(symbols)) = (array.shape(), array.as_slice()) else {
        return Ok(None);
    };
    // This thread does the counting, so a round must be brief, but long enough to keep all busy.
    let round = (BRIEF / shards.indexes().len().max(1)).max(1 << 10).min((1 << 24) / width + 1);
    let (py, mut all) = (patterns.py(), Vec::with_capacity(rows));
    for some in symbols.chunks(round * width) {
        all.extend(py.detach(|| on_threads(|| Ok(shards.count_many(some.chunks_exact(width)))))?);
        py.check_signals()?;
        control.report(("counting", all.len() as u64, rows as u64))?;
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
    control: Control<'_>,
) -> Result<Numbers> {
    index.reading(|rules| {
        let in_place = match &index.shards {
            Any::U8(shards) if !rules.folds_case => count_rows(shards, patterns, &control)?,
            Any::U16(shards) => count_rows(shards, patterns, &control)?,
            Any::U32(shards) => count_rows(shards, patterns, &control)?,
            _ => None,
        };
        if let Some(counts) = in_place {
            return Ok(counts);
        }
        let (mut source, mut all) = (Source::new(patterns)?, Vec::new());
        each!(shards = &index.shards => {
            let mut batch = Batch::default();
            while source.append_some(&rules, &mut batch)? {
                let (size, shards) = (batch.len() * index.shard_count(), shards.clone());
                (batch, all) = control.run(py, size, move |_| {
                    all.extend(shards.count_many(batch.iter()));
                    batch.clear();
                    Ok((batch, all))
                })?;
                control.report(("counting", all.len() as u64, expected.max(all.len()) as u64))?;
            }
        });
        Ok(Numbers(all))
    })
}
