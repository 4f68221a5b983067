//! What queries share with the text.

use endpos::Options;
use endpos::analysis::{self, Match, Mem, Novelty, Span, Uniqueness};
use endpos_app::{MemSearch, Text, TextBuilder};
use pyo3::prelude::*;

use crate::batch::add_all;
use crate::call::{LONG, PyOptions};
use crate::error::{Result, invalid};
use crate::index::Indexes;
use crate::loops::table;
use crate::names::choose;
use crate::symbols::Rules;
use crate::values::{Numbers, columns};

pub(crate) fn read_queries(
    index: &Indexes,
    queries: &Bound<'_, PyAny>,
    options: &PyOptions<'_>,
) -> Result<Text> {
    let mut builder = TextBuilder::new(index.0.symbol_type(), None);
    index.guarded(|| {
        add_all(
            queries,
            Rules::against(&index.0).keeping_offsets(true).within(options.budget()),
            &mut builder,
        )
    })?;
    Ok(builder.finish("")?)
}

/// Reads the queries, and runs work that matches each of their symbols once in each shard.
pub(crate) fn against<T: Send + 'static>(
    index: &Indexes,
    queries: &Bound<'_, PyAny>,
    options: &PyOptions<'_>,
    work: impl FnOnce(&endpos_app::Indexes, &Text, &Options<'_>) -> Result<T> + Send + 'static,
) -> Result<T> {
    let text = read_queries(index, queries, options)?;
    let size = text.size() * index.0.shard_count();
    index.run(queries.py(), size, options, move |index, options| work(index, &text, options))
}

/// The match lengths, end to end, and the length of each query.
#[pyfunction]
pub(crate) fn match_lengths(
    index: &Indexes,
    queries: &Bound<'_, PyAny>,
    options: PyOptions<'_>,
) -> Result<(Numbers, Numbers)> {
    against(index, queries, &options, |index, queries, options| {
        Ok((Numbers(index.match_lengths(queries, options)?), Numbers(queries.lens())))
    })
}

/// A row for each symbol, and the length of each query.
#[pyfunction]
pub(crate) fn matching_statistics(
    index: &Indexes,
    queries: &Bound<'_, PyAny>,
    options: PyOptions<'_>,
) -> Result<(Numbers, Numbers)> {
    against(index, queries, &options, |index, queries, options| {
        let mut rows = Vec::with_capacity(queries.symbol_count());
        for found in index.matching_statistics(queries, options)? {
            let Match { len, count, source, .. } = found?;
            let [document, offset] = columns(source);
            rows.push([len, count, document, offset]);
        }
        Ok((Numbers(rows.into_flattened()), Numbers(queries.lens())))
    })
}

pub(crate) fn span_row(Span { query, start, end, count, source, .. }: Span) -> [usize; 7] {
    [query, start, end, end - start, count, source.document, source.offset]
}

#[pyfunction]
pub(crate) fn maximal_matches(
    index: &Indexes,
    queries: &Bound<'_, PyAny>,
    min_length: usize,
    options: PyOptions<'_>,
) -> Result<Numbers> {
    against(index, queries, &options, move |index, queries, options| {
        let spans = index.maximal_matches(queries, min_length, options)?;
        let rows = spans.map(|span| Ok(span_row(span?))).collect::<Result<Vec<_>>>()?;
        Ok(Numbers(rows.into_flattened()))
    })
}

#[pyfunction]
pub(crate) fn longest_common_substring(
    index: &Indexes,
    queries: &Bound<'_, PyAny>,
    options: PyOptions<'_>,
) -> Result<Option<[usize; 7]>> {
    against(index, queries, &options, |index, queries, options| {
        Ok(index.longest_common_substring(queries, options)?.map(span_row))
    })
}

pub(crate) fn novelty_table(novelty: &Novelty, max_n: usize) -> Numbers {
    let row = |n| {
        let counts = novelty.ngrams(n);
        [n, counts.novel as usize, counts.total as usize]
    };
    Numbers((1..=max_n).flat_map(row).collect())
}

#[pyfunction]
pub(crate) fn novelty(
    index: &Indexes,
    queries: &Bound<'_, PyAny>,
    max_n: usize,
    options: PyOptions<'_>,
) -> Result<Numbers> {
    against(index, queries, &options, move |index, queries, options| {
        Ok(novelty_table(&index.novelty(queries, usize::MAX, options)?, max_n))
    })
}

/// The novelty of queries whose match lengths were found elsewhere.
#[pyfunction]
pub(crate) fn novelty_of_lengths(
    py: Python<'_>,
    lengths: Numbers,
    query_lengths: Numbers,
    max_n: usize,
) -> Result<Numbers> {
    if lengths.0.len() != query_lengths.0.iter().sum::<usize>() {
        return Err(invalid("there must be a match length for each symbol"));
    }
    PyOptions::default().run(py, lengths.0.len(), move |_| {
        let novelty = analysis::internal::novelty_of_lengths(&lengths.0, &query_lengths.0);
        Ok(novelty_table(&novelty, max_n))
    })
}

pub(crate) fn uniqueness_named(name: &str) -> Result<Uniqueness> {
    use Uniqueness::{InBoth, InReference};
    let choices = [("none", Uniqueness::None), ("in_reference", InReference), ("in_both", InBoth)];
    choose("uniqueness", name, &choices)
}

#[pyfunction]
pub(crate) fn mems(
    index: &Indexes,
    queries: &Bound<'_, PyAny>,
    min_length: usize,
    uniqueness: &str,
    options: PyOptions<'_>,
) -> Result<Numbers> {
    let uniqueness = uniqueness_named(uniqueness)?;
    let text = read_queries(index, queries, &options)?;
    index.run(queries.py(), LONG, &options, move |index, options| {
        let search = MemSearch::new(index, min_length, uniqueness, options)?;
        let wanted = (0..).map_while(|query| text.document(query));
        let mut failure = None;
        let mems = search.find(Box::new(wanted));
        let before = |done: &mut usize, len| Some(std::mem::replace(done, *done + len));
        let starts: Vec<_> = text.lens().into_iter().scan(0, before).collect();
        let rows = table(
            options,
            ("matching", text.symbol_count()),
            mems.map_while(|mem| mem.map_err(|error| failure = Some(error)).ok()),
            |_, mem| starts[mem.query] + mem.start,
            |Mem { query, start, len, reference, .. }| {
                [query, start, len, reference.document, reference.offset]
            },
        );
        failure.map_or(Ok(()), Err)?;
        rows.map(Numbers)
    })
}
