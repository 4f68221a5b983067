//! The whole job of `overlap`: each query's row, its sources, the report and the cleaned output.

use std::path::{Path, PathBuf, absolute};

use endpos::Options;
use endpos::analysis::internal::{Passage, PassageFinder, overlap_of_passages};
use endpos::analysis::{Overlap, OverlapSource};
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::ShardList;
use endpos_formats::internal::{check_writable, write_raw};

use crate::any::each;
use crate::report::OverlapReport;
use crate::{Error, Indexes, QueryParts, Result, Stream, Text};

/// Compares any number of queries with a text, a part at a time. Their numbers run on from one part
/// to the next.
pub struct OverlapJob {
    indexes: Indexes,
    min_len: usize,
    finder: PassageFinder,
    query_count: usize,
    /// The covered share above which a query is contaminated.
    max_share: f64,
    contaminated: Vec<usize>,
    report: Option<(OverlapReport, PathBuf)>,
}

/// What one part of the queries shares with the text.
pub struct OverlapPart {
    /// The number of its first query. Its rows count from that one.
    pub first_query: usize,
    /// A row for each query.
    pub overlaps: Vec<Overlap>,
    passages: Vec<Passage>,
}

impl OverlapJob {
    /// A job for windows of `min_len` symbols, which writes nothing.
    pub fn new(indexes: &Indexes, min_len: usize) -> Self {
        Self {
            indexes: indexes.clone(),
            min_len,
            finder: PassageFinder::new(min_len),
            query_count: 0,
            max_share: f64::INFINITY,
            contaminated: Vec::new(),
            report: None,
        }
    }

    /// Has [`write_clean`](Self::write_clean) leave out the queries whose covered share is above this.
    /// [`Indexes::check_benchmark`] says whether that can be trusted.
    pub fn clean_above(&mut self, max_share: f64) {
        self.max_share = max_share;
    }

    /// Has [`finish`](Self::finish) write a page, whose heading names the files of the queries and
    /// of the text. A path that cannot be written fails now, before the work.
    pub fn report_to(&mut self, path: &Path, queries: &[PathBuf], text: &[PathBuf]) -> Result<()> {
        check_writable(path)?;
        let report = OverlapReport::new(&self.indexes, self.min_len);
        let report = report.names(&in_words(queries, "the queries"), &in_words(text, "the text"));
        self.report = Some((report, path.to_owned()));
        Ok(())
    }

    /// How many queries it has taken.
    pub fn query_count(&self) -> usize {
        self.query_count
    }

    /// How many of those are contaminated.
    pub fn contaminated_count(&self) -> usize {
        self.contaminated.len()
    }

    /// About how many bytes it keeps from part to part. Its calls count them against their budget.
    pub fn held_bytes(&self) -> usize {
        self.finder.bytes() + self.answer_bytes()
    }

    fn answer_bytes(&self) -> usize {
        let report = self.report.as_ref().map_or(0, |(report, _)| report.held_bytes());
        report + size_of_val(&self.contaminated[..])
    }

    /// Takes the next queries. After an error the files would be incomplete.
    pub fn add(&mut self, queries: &Text, options: &Options<'_>) -> Result<OverlapPart> {
        let monitor = Monitor::new(options);
        // The finder counts its own bytes.
        let for_finder = monitor.holding(self.answer_bytes())?.remaining();
        let passages = self.indexes.passages(queries, &mut self.finder, &for_finder)?;
        let overlaps = overlap_of_passages(queries.lens(), passages.clone());
        let for_report = monitor.holding(self.held_bytes())?.remaining();
        if let Some((report, _)) = &mut self.report {
            report.add(queries, &passages, &overlaps, &for_report)?;
        }
        let first_query = self.query_count;
        let too_much = overlaps.iter().filter(|overlap| overlap.share() > self.max_share);
        self.contaminated.extend(too_much.map(|overlap| first_query + overlap.query));
        self.query_count += overlaps.len();
        monitor.holding(self.held_bytes())?;
        Ok(OverlapPart { first_query, overlaps, passages })
    }

    /// Each query and document that share a window, for the part that these queries gave.
    pub fn sources<'a>(
        &'a self,
        queries: &'a Text,
        part: OverlapPart,
        options: &'a Options<'a>,
    ) -> Result<Stream<'a, Result<OverlapSource>>> {
        self.indexes.overlap_sources(queries, part.passages, self.min_len, options)
    }

    /// After the last of these parts, writes them to their [output](crate::Source::open_queries)
    /// without the records that have a contaminated query. Gives the number of those records.
    pub fn write_clean(&self, parts: QueryParts) -> Result<usize> {
        Ok(parts.into_cleaner()?.write_without(self.contaminated.iter().copied())?)
    }

    /// Writes the report, if one was asked for.
    pub fn finish(self, options: &Options<'_>) -> Result<()> {
        let Some((report, path)) = self.report else { return Ok(()) };
        let page = report.finish(options)?;
        Monitor::new(options).check_cancelled()?;
        Ok(write_raw(path, page.bytes())?)
    }
}

impl Indexes {
    /// Checks a text whose copies are to be removed from the queries, since what can match nothing
    /// would leave the output looking clean. It refuses one in which no document is as long as a window,
    /// and gives a note if some are not. `option` is how the user has written that length.
    pub fn check_benchmark(&self, min_len: usize, option: &str) -> Result<Option<String>> {
        if self.symbol_count() == 0 {
            let message = "the index has no text, so the output would leave nothing out";
            return Err(Error::Invalid(message.into()));
        }
        let tables: Vec<_> =
            each!(shards = &self.shards => ShardList::of(&**shards).document_tables().collect());
        let lens = tables.into_iter().flat_map(|table| table.extents()).map(|extent| extent.len());
        let (short, longest) = lens.fold((0, 0), |(short, longest), len| {
            (short + usize::from((1..min_len).contains(&len)), longest.max(len))
        });
        let (all, noun) = (self.document_count(), self.symbol_noun());
        if longest < min_len {
            return Err(Error::Invalid(format!(
                "{option} counts {noun}s, and the index's longest document has {longest}, so the \
                 output would leave nothing out"
            )));
        }
        Ok((short > 0).then(|| {
            format!(
                "{short} of the index's {all} documents are shorter than {option} {noun}s, so copies \
                 of those stay unless you lower it"
            )
        }))
    }
}

/// What a report calls some files. It goes to other people, so it leaves out their folders.
fn in_words(paths: &[PathBuf], otherwise: &str) -> String {
    let first = paths.first().filter(|path| path.as_os_str() != "-");
    let first = first.and_then(|path| absolute(path).ok());
    match (first.as_deref().and_then(Path::file_name), paths.len()) {
        (None, _) => otherwise.to_owned(),
        (Some(name), 1) => name.display().to_string(),
        (Some(name), count) => format!("{} and {} more", name.display(), count - 1),
    }
}
