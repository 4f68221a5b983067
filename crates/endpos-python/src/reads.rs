//! Matching DNA and RNA on both strands, or with gaps that match nothing.

use std::borrow::Cow;

use endpos::analysis::Strand;
use endpos_app::{MemSearch, ReadMatcher, Symbols, mummer_strand};
use endpos_core::internal::progress::Monitor;
use pyo3::prelude::*;

use crate::approximate::sign;
use crate::call::{LONG, PyOptions};
use crate::error::Result;
use crate::index::Indexes;
use crate::matching::{against, novelty_table, read_queries, span_row, uniqueness_named};
use crate::values::Numbers;

/// The rows of `maximal_matches`, and on both strands each one's strand.
#[pyfunction]
pub(crate) fn read_matches(
    index: &Indexes,
    reads: &Bound<'_, PyAny>,
    min_length: usize,
    both_strands: bool,
    acgt_only: bool,
    options: PyOptions<'_>,
) -> Result<Numbers> {
    against(index, reads, &options, move |index, reads, options| {
        let matcher = ReadMatcher::new(index, both_strands, acgt_only)?;
        let mut rows = Vec::new();
        for (span, strand) in matcher.maximal_matches(reads, min_length, options)? {
            rows.extend(span_row(span));
            rows.extend(both_strands.then(|| sign(strand)));
        }
        Ok(Numbers(rows))
    })
}

#[pyfunction]
pub(crate) fn read_novelty(
    index: &Indexes,
    reads: &Bound<'_, PyAny>,
    max_n: usize,
    both_strands: bool,
    acgt_only: bool,
    options: PyOptions<'_>,
) -> Result<Numbers> {
    against(index, reads, &options, move |index, reads, options| {
        let matcher = ReadMatcher::new(index, both_strands, acgt_only)?;
        Ok(novelty_table(&matcher.novelty(reads, options)?, max_n))
    })
}

/// The SVG of the queries' maximal exact matches.
#[pyfunction]
pub(crate) fn dot_plot(
    index: &Indexes,
    queries: &Bound<'_, PyAny>,
    names: Vec<Option<String>>,
    min_length: usize,
    uniqueness: &str,
    both_strands: bool,
    options: PyOptions<'_>,
) -> Result<String> {
    let uniqueness = uniqueness_named(uniqueness)?;
    if both_strands {
        index.0.check_letters()?;
    }
    let text = read_queries(index, queries, &options)?;
    index.run(queries.py(), LONG, &options, move |index, options| {
        let search = MemSearch::new(index, min_length, uniqueness, options)?;
        let mut plot = index.dot_plot();
        for (number, query) in (0..).map_while(|number| text.document(number)).enumerate() {
            plot.start_query(names.get(number).and_then(Option::as_deref), query.len());
            let reverse = both_strands.then(|| (reverse_complement(&query), Strand::Reverse));
            for (bases, strand) in [(query, Strand::Forward)].into_iter().chain(reverse) {
                for mem in search.find(Box::new([bases].into_iter())) {
                    plot.add(mem?, strand);
                }
            }
            Monitor::new(options).report("plotting", number + 1, text.document_count())?;
        }
        Ok(plot.to_svg())
    })
}

/// The other strand of some letters, as the command's `mems` takes it.
fn reverse_complement(letters: &Symbols<'_>) -> Symbols<'static> {
    let of_bytes = |bytes: Vec<u8>| mummer_strand(Cow::Owned(bytes), true, None);
    match letters {
        Symbols::U8(bytes) => of_bytes(bytes.to_vec()),
        Symbols::Char(chars) => {
            let bytes = chars.iter().map(|&letter| u8::try_from(letter).unwrap_or(b'N'));
            let Symbols::U8(bytes) = of_bytes(bytes.collect()) else { unreachable!() };
            Symbols::Char(bytes.iter().copied().map(char::from).collect())
        }
        _ => unreachable!("tokens have been refused"),
    }
}
