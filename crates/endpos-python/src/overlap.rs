//! How much of each query is copied from the text. Queries of any number come a part at a time.

use std::path::{Path, PathBuf};

use endpos::Options;
use endpos::analysis::internal::{Passage, PassageFinder, overlap_of_passages};
use endpos::analysis::{Overlap, OverlapSource};
use endpos_app::{OverlapJob, Text, TextBuilder};
use endpos_core::internal::progress::Monitor;
use endpos_formats::internal::with_options;
use endpos_formats::{Input, Note};
use pyo3::prelude::*;

use crate::batch::Source;
use crate::call::{LONG, PyOptions};
use crate::error::{Result, guarded};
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
    report: Option<(PathBuf, Vec<PathBuf>, Vec<PathBuf>)>,
}

/// The answer for the queries so far.
struct Answer {
    asked: Asked,
    job: OverlapJob,
    rows: Vec<usize>,
}

impl Answer {
    fn new(index: &endpos_app::Indexes, asked: Asked) -> Result<Self> {
        let mut job = OverlapJob::new(index, asked.min_length);
        if let Some((path, queries, text)) = &asked.report {
            job.report_to(path, queries, text)?;
        }
        Ok(Self { asked, job, rows: Vec::new() })
    }

    fn held_bytes(&self) -> usize {
        size_of_val(&self.rows[..]) + self.job.held_bytes()
    }

    /// Takes the next queries.
    fn add(&mut self, queries: &Text, options: &Options<'_>) -> Result<()> {
        // Progress within a part would start anew with each.
        let quiet = options.clone().on_progress(|_| ());
        let monitor = Monitor::new(&quiet);
        let beside_rows = monitor.holding(size_of_val(&self.rows[..]))?.remaining();
        let part = self.job.add(queries, &beside_rows)?;
        let first = part.first_query;
        if self.asked.sources {
            for source in self.job.sources(queries, part, &beside_rows)? {
                let OverlapSource { query, document, covered, .. } = source?;
                self.rows.extend([first + query, document, covered]);
                monitor.holding(self.held_bytes())?;
            }
        } else {
            let is_wanted = |own: &&Overlap| own.covered > 0 || !self.asked.only_covered;
            self.rows
                .extend(part.overlaps.iter().filter(is_wanted).flat_map(|own| row(first, own)));
            monitor.holding(self.held_bytes())?;
        }
        Ok(())
    }

    /// Writes the report, and gives the rows.
    fn finish(self, options: &Options<'_>) -> Result<Numbers> {
        self.job
            .finish(&Monitor::new(options).holding(size_of_val(&self.rows[..]))?.remaining())?;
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
            let is_brief = !answer.asked.sources && answer.asked.report.is_none();
            let size = if is_brief { part.size() * index.0.shard_count() } else { LONG };
            answer = index.run(py, size, &options, move |_, options| {
                answer.add(&part, options)?;
                Ok(answer)
            })?;
            let done = answer.job.query_count();
            options.report("matching", done as u64, expected.max(done) as u64)?;
        }
        let size = if answer.asked.report.is_some() { LONG } else { 0 };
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
    let mut parts = source.open_queries(reader, inputs, output.map(|(path, _)| path))?;
    let mut answer = Answer::new(index, asked)?;
    if let Some((_, max_share)) = output {
        answer.job.clean_above(max_share);
    }
    let mut notes = Vec::new();
    while let Some((queries, new_notes)) = parts.next(PART, answer.held_bytes())? {
        notes.extend(new_notes);
        answer.add(&queries, options)?;
    }
    if output.is_some() {
        answer.job.write_clean(parts)?;
    }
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
        let passages = index.passages(queries, &mut PassageFinder::new(min_length), options)?;
        Ok(Numbers(passages.into_iter().flat_map(row).collect()))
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
