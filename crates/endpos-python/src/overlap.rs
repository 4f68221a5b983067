//! How much of each query is copied from the text. Queries of any number come a part at a time.

use std::io::Write;
use std::path::{Path, PathBuf};

use endpos::Options;
use endpos::analysis::internal::{Passage, overlap_of_passages};
use endpos::analysis::{Overlap, OverlapSource};
use endpos_app::{Contaminated, OverlapReport, Text, TextBuilder};
use endpos_core::internal::progress::Monitor;
use endpos_formats::internal::with_options;
use endpos_formats::{Input, Note};
use endpos_storage::Replacement;
use pyo3::prelude::*;

use crate::batch::Source;
use crate::call::{LONG, PyOptions};
use crate::error::{Result, guarded, of_file};
use crate::index::Indexes;
use crate::matching::against;
use crate::symbols::Rules;
use crate::values::Numbers;

/// The symbols of files that are read at a time.
const PART: usize = 1 << 20;

/// Python's `OverlapQuestion`, which says what the fields mean.
#[derive(FromPyObject)]
pub(crate) struct Asked {
    min_length: usize,
    sources: bool,
    only_covered: bool,
    report: Option<(PathBuf, String, String)>,
}

/// The answer for the queries so far.
struct Answer {
    asked: Asked,
    rows: Vec<usize>,
    queries: usize,
    /// Its file is made at the start, so that a wrong path shows before the work.
    report: Option<(OverlapReport, Replacement, PathBuf)>,
}

impl Answer {
    fn new(index: &endpos_app::Indexes, mut asked: Asked) -> Result<Self> {
        let start = |(path, queries_name, text_name): (PathBuf, String, String)| -> Result<_> {
            let file = Replacement::create(&path).map_err(|error| of_file(&path, &error))?;
            let report = OverlapReport::new(index, asked.min_length);
            Ok((report.names(&queries_name, &text_name), file, path))
        };
        let report = asked.report.take().map(start).transpose()?;
        Ok(Self { asked, rows: Vec::new(), queries: 0, report })
    }

    fn held_bytes(&self) -> usize {
        size_of_val(&self.rows[..]) + self.report.as_ref().map_or(0, |own| own.0.held_bytes())
    }

    /// Takes the next queries, and gives their overlaps.
    fn add(
        &mut self,
        index: &endpos_app::Indexes,
        queries: &Text,
        options: &Options<'_>,
    ) -> Result<Vec<Overlap>> {
        // Progress within a part would start anew with each.
        let quiet = options.clone().on_progress(|_| ());
        let options = &Monitor::new(&quiet).holding(self.held_bytes())?.remaining();
        let min_len = self.asked.min_length;
        let first = self.queries;
        let passages = index.passages(queries, min_len, options)?;
        let overlaps = overlap_of_passages(queries.lens(), passages.clone());
        if self.asked.sources {
            for source in index.overlap_sources(queries, passages, min_len, options)? {
                let OverlapSource { query, document, covered, .. } = source?;
                self.rows.extend([first + query, document, covered]);
                Monitor::new(&quiet).holding(self.held_bytes())?;
            }
        } else {
            let wanted = overlaps.iter().filter(|own| own.covered > 0 || !self.asked.only_covered);
            self.rows.extend(wanted.flat_map(|own| row(first, own)));
        }
        if let Some((report, ..)) = &mut self.report {
            report.add(queries, options)?;
        }
        Monitor::new(&quiet).holding(self.held_bytes())?;
        self.queries += queries.document_count();
        Ok(overlaps)
    }

    /// Writes the report, and gives the rows.
    fn finish(self, options: &Options<'_>) -> Result<Numbers> {
        if let Some((report, mut file, path)) = self.report {
            let page = report.finish(options)?;
            Monitor::new(options).check_cancelled()?;
            let written = file.write_all(page.as_bytes()).and_then(|()| file.commit());
            written.map_err(|error| of_file(&path, &error))?;
        }
        Ok(Numbers(self.rows))
    }
}

fn row(first: usize, &Overlap { query, length, covered, longest, .. }: &Overlap) -> [usize; 4] {
    [first + query, length, covered, longest]
}

/// The rows for queries from Python, of which there are `expected` if that is known.
#[pyfunction]
pub(crate) fn overlap(
    index: &Indexes,
    queries: &Bound<'_, PyAny>,
    expected: usize,
    asked: Asked,
    options: PyOptions<'_>,
) -> Result<Numbers> {
    let py = queries.py();
    index.guarded(|| {
        let rules = Rules::against(&index.0).keeping_offsets(true).within(options.budget());
        let mut answer = Answer::new(&index.0, asked)?;
        let mut source = Source::new(queries)?;
        let mut batch = rules.batch();
        while source.refill(&rules, &mut batch)? {
            rules.check_room(&batch, 0)?;
            let names = source.names_of_last(batch.sequence_count());
            let mut builder = TextBuilder::new(index.0.symbol_type(), names);
            builder.add(&batch);
            let part = builder.finish("")?;
            // Even a short query may have millions of sources.
            let is_brief = !answer.asked.sources && answer.report.is_none();
            let size = if is_brief { part.size() * index.0.shard_count() } else { LONG };
            answer = index.run(py, size, &options, move |index, options| {
                answer.add(index, &part, options)?;
                Ok(answer)
            })?;
            let done = answer.queries;
            options.report("matching", done as u64, expected.max(done) as u64)?;
        }
        let size = if answer.report.is_some() { LONG } else { 0 };
        index.run(py, size, &options, move |_, options| answer.finish(options))
    })
}

/// The rows for queries from files, and notes. With an output and a greatest share, it also writes
/// the files without the queries that pass that.
pub(crate) fn of_files(
    index: &endpos_app::Indexes,
    reader: endpos_formats::Reader,
    paths: &[PathBuf],
    asked: Asked,
    output: Option<(&Path, f64)>,
    options: &Options<'static>,
) -> Result<(Numbers, Vec<Note>)> {
    let reader = with_options(reader, options.clone());
    let inputs = paths.iter().map(Input::file).collect();
    let source = endpos_app::Source::Saved(index.clone());
    let mut parts = source.open_queries_for(reader, inputs, output.map(|(path, _)| path))?;
    let mut contaminated = output.map(|(_, max_share)| Contaminated::new(max_share));
    let mut answer = Answer::new(index, asked)?;
    let mut notes = Vec::new();
    while let Some((queries, new_notes)) = parts.next(PART, answer.held_bytes())? {
        notes.extend(new_notes);
        let overlaps = answer.add(index, &queries, options)?;
        if let Some(contaminated) = &mut contaminated {
            contaminated.add(&overlaps);
        }
    }
    contaminated.map(|contaminated| parts.write_without(contaminated)).transpose()?;
    Ok((answer.finish(options)?, notes))
}

/// Rows of a query, a covered range of it and the longest match there: a worker's share of the answer.
#[pyfunction]
pub(crate) fn passages(
    index: &Indexes,
    queries: &Bound<'_, PyAny>,
    min_length: usize,
    options: PyOptions<'_>,
) -> Result<Numbers> {
    against(index, queries, &options, move |index, queries, options| {
        let row = |Passage { query, range, longest }| [query, range.start, range.end, longest];
        Ok(Numbers(
            index.passages(queries, min_length, options)?.into_iter().flat_map(row).collect(),
        ))
    })
}

/// The overlap of queries of these lengths, from all workers' `passages`.
#[pyfunction]
pub(crate) fn merge_passages(py: Python<'_>, rows: Numbers, lengths: Numbers) -> Result<Numbers> {
    let passage =
        |&[query, start, end, longest]: &[usize; 4]| Passage { query, range: start..end, longest };
    py.detach(|| {
        guarded(|| {
            let passages = rows.0.as_chunks().0.iter().map(passage).collect();
            let overlaps = overlap_of_passages(lengths.0, passages);
            Ok(Numbers(overlaps.iter().flat_map(|own| row(0, own)).collect()))
        })
    })
}
