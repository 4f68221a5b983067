//! The questions about a whole text. Each answer is a table.

use endpos::Position;
use endpos::analysis::{CommonFilter, CommonSubstring, Factor, RankBy, RepeatFilter, Substring};
use endpos_app::Error;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;

use crate::call::{LONG, PyOptions};
use crate::error::Result;
use crate::index::Indexes;
use crate::loops;
use crate::names::{choose, symbol_type_named};
use crate::text::Text;
use crate::values::{MISSING, Numbers};

fn row(Substring { first, len, count, .. }: Substring) -> [usize; 4] {
    [first.document, first.offset, len, count]
}

fn table(substrings: impl IntoIterator<Item = Substring>) -> Numbers {
    Numbers(substrings.into_iter().flat_map(row).collect())
}

/// The substring of the greatest length or coverage among those with `times` occurrences. For
/// coverage, that is 1 or 2.
#[pyfunction]
pub(crate) fn best_substring(
    py: Python<'_>,
    index: &Indexes,
    by_coverage: bool,
    times: usize,
) -> Result<Numbers> {
    index.scan(py, &PyOptions::default(), move |index, _| {
        Ok(table(match by_coverage {
            true => index.greatest_coverage(times > 1)?,
            false => index.longest_occurring(times)?,
        }))
    })
}

#[pyfunction]
pub(crate) fn maximal_repeats(
    py: Python<'_>,
    index: &Indexes,
    by: &str,
    top: Option<usize>,
    least: (usize, usize),
    acgt_only: bool,
    options: PyOptions<'_>,
) -> Result<Numbers> {
    use RankBy::{Count, Coverage, Length};
    let by = choose("by", by, &[("length", Length), ("count", Count), ("coverage", Coverage)])?;
    let (min_length, min_count) = least;
    let filter = RepeatFilter::new().by(by).min_len(min_length).min_count(min_count);
    let filter = top.map_or(filter, |top| filter.top(top));
    let filter = filter.acgt_only(acgt_only);
    if acgt_only {
        index.0.check_letters()?;
    }
    index.scan(py, &options, move |index, options| {
        loops::list(options, index.maximal_repeats(filter, options)?, row).map(Numbers)
    })
}

#[pyfunction]
pub(crate) fn distinct_by_length(
    py: Python<'_>,
    index: &Indexes,
    options: PyOptions<'_>,
) -> Result<Numbers> {
    let counts =
        index.scan(py, &options, |index, options| Ok(index.distinct_by_length(options)?))?;
    Ok(Numbers(counts.into_iter().map(|count| count as usize).collect()))
}

#[pyfunction]
pub(crate) fn sorted_substrings(
    py: Python<'_>,
    index: &Indexes,
    ks: Vec<u64>,
    options: PyOptions<'_>,
) -> Result<Numbers> {
    index.scan(py, &options, move |index, options| {
        let found = index.sorted_substrings(&ks, options)?;
        if let Some((k, _)) = ks.iter().zip(&found).find(|(_, found)| found.is_none()) {
            let last = index.distinct_substrings()?;
            let beyond = format!("the substrings are numbered from 1 to {last}, not {k}");
            return Err(PyIndexError::new_err(beyond).into());
        }
        Ok(table(found.into_iter().flatten()))
    })
}

#[pyfunction]
pub(crate) fn count_non_overlapping(
    py: Python<'_>,
    index: &Indexes,
    times: usize,
    options: PyOptions<'_>,
) -> Result<u64> {
    index.scan(py, &options, move |index, options| Ok(index.count_non_overlapping(times, options)?))
}

/// The longest substring of each class, with the length of the shortest, by first occurrence.
#[pyfunction]
pub(crate) fn classes(
    py: Python<'_>,
    index: &Indexes,
    min_count: usize,
    options: PyOptions<'_>,
) -> Result<Numbers> {
    index.scan(py, &options, move |index, options| {
        let mut rows = Vec::new();
        index.for_each_class(min_count, options, &mut |end, lens, count| {
            let (shortest, len) = lens.into_inner();
            rows.push([end.document, end.offset - len, len, count, shortest]);
        })?;
        rows.sort_unstable();
        Ok(Numbers(rows.into_flattened()))
    })
}

/// The left, the right and the two-sided extension, or no rows.
#[pyfunction]
pub(crate) fn extensions(index: &Indexes, pattern: &Bound<'_, PyAny>) -> Result<Numbers> {
    let found = index.ask(pattern, |symbols| {
        index.run(pattern.py(), LONG, &PyOptions::default(), move |index, _| {
            Ok(index.extensions(&symbols.symbols()))
        })
    })?;
    Ok(table(found.into_iter().flat_map(|found| [found.left, found.right, found.two_sided])))
}

#[pyfunction]
pub(crate) fn documents_containing(index: &Indexes, pattern: &Bound<'_, PyAny>) -> Result<Numbers> {
    index.ask(pattern, |symbols| {
        let size = index.0.count(&symbols.symbols());
        index.run(pattern.py(), size, &PyOptions::default(), move |index, _| {
            Ok(table(index.documents_containing(&symbols.symbols())))
        })
    })
}

/// The longest substrings of so many documents, or the first for every number.
#[pyfunction]
pub(crate) fn common_substrings(
    py: Python<'_>,
    index: &Indexes,
    min_documents: Option<usize>,
    groups: Option<Vec<usize>>,
    acgt_only: bool,
    options: PyOptions<'_>,
) -> Result<Numbers> {
    let filter = groups.into_iter().fold(CommonFilter::new(), CommonFilter::groups);
    let filter = filter.acgt_only(acgt_only);
    if acgt_only {
        index.0.check_letters()?;
    }
    index.scan(py, &options, move |index, options| {
        let all = index.common_substrings(&filter, options)?;
        let found = min_documents.map_or_else(|| all.first_for_every_k(), |k| all.in_at_least(k));
        let row = |CommonSubstring { first, len, documents, .. }| {
            [first.document, first.offset, len, documents]
        };
        Ok(Numbers(found.into_iter().flat_map(row).collect()))
    })
}

fn factor_row(factor: Factor<u32>) -> [usize; 6] {
    match factor {
        Factor::Literal { at, symbol } => {
            [at.document, at.offset, 1, MISSING, MISSING, symbol as usize]
        }
        Factor::Copy { at, len, source } => {
            [at.document, at.offset, len, source.document, source.offset, MISSING]
        }
    }
}

fn factor_of(row: &[usize; 6]) -> std::result::Result<Factor<u32>, Error> {
    let &[document, offset, len, source_document, source_offset, symbol] = row;
    let at = Position { document, offset };
    if source_document != MISSING {
        let source = Position { document: source_document, offset: source_offset };
        return Ok(Factor::Copy { at, len, source });
    }
    let symbol = u32::try_from(symbol).ok().filter(|_| len == 1);
    let neither = || format!("the factor at ({document}, {offset}) is neither a copy nor a symbol");
    Ok(Factor::Literal { at, symbol: symbol.ok_or_else(|| Error::Invalid(neither()))? })
}

#[pyfunction]
pub(crate) fn factorize(
    py: Python<'_>,
    index: &Indexes,
    options: PyOptions<'_>,
) -> Result<Numbers> {
    index.scan(py, &options, |index, options| {
        let placed = index.factorize(options)?.map(factor_row).scan(0, |done, row| {
            *done += row[2];
            Some((*done, row))
        });
        let phase = ("factorising", index.symbol_count());
        loops::table(options, phase, placed, |_, placed| placed.0, |placed| placed.1).map(Numbers)
    })
}

#[pyfunction]
pub(crate) fn decode(
    py: Python<'_>,
    factors: Numbers,
    documents: usize,
    symbol_type: &str,
) -> Result<Text> {
    let symbol_type = symbol_type_named(symbol_type)?;
    PyOptions::default().run(py, LONG, move |_| {
        let factors = Box::new(factors.0.as_chunks().0.iter().map(factor_of));
        Ok(Text(endpos_app::Text::decode(factors, documents, symbol_type)?))
    })
}
