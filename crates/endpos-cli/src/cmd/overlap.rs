use std::io::{self, IsTerminal};
use std::path::{PathBuf, absolute};

use anyhow::{Result, bail};
use clap::Args;
use endpos::Options;
use endpos::analysis::internal::{Passage, overlap_of_passages};
use endpos_app::{Contaminated, Indexes, OverlapReport, Text};
use endpos_formats::internal::write_raw;

use super::{Inputs, Question};
use crate::advice::note;
use crate::help::examples;
use crate::interrupt::deferred;
use crate::is_closed_pipe;
use crate::loaded::Loaded;
use crate::options::{Common, Queries, has_extension, output_path, positive};
use crate::output::Output;
use crate::progress::with_progress;
use crate::rounds::Rewrite;

/// Measure how much of each query is copied from the text, and from which documents
///
/// A symbol of a query is covered if it lies in a window of --min-length that occurs in the text.
///
/// Queries may be of any size. To decontaminate a corpus, give the benchmark as the input and the
/// corpus as the query, with -o.
///
/// Columns: query, query_name, length, covered, longest (its longest match, if that is a window or
/// more). With --sources: query, query_name, document, name, covered.
#[derive(Args)]
#[command(after_help = examples(&[
    ("How much of each output is in a corpus", "endpos overlap corpus.jsonl --query output.jsonl"),
    ("Every document that it comes from", "endpos overlap corpus.jsonl --query output.jsonl --sources"),
    ("A page to hand to a colleague", "endpos overlap corpus.jsonl --query output.jsonl --report copied.html"),
    (
        "A corpus without the documents that share 30 bytes with other text",
        "endpos overlap output.jsonl --query corpus.jsonl --min-length 30 -o clean.jsonl",
    ),
]))]
pub(crate) struct Overlap {
    #[command(flatten)]
    queries: Queries,
    /// The length of a window
    #[arg(long, value_name = "L", default_value_t = 50, value_parser = positive)]
    min_length: usize,
    /// Print a row for each query and each document that share a window
    #[arg(long)]
    sources: bool,
    /// Also write the queries, in their format, without the contaminated ones; replaces an existing file
    #[arg(short, long, value_name = "PATH", value_parser = output_path())]
    output: Option<PathBuf>,
    /// The greatest covered share, from 0 to 1, of a query that -o keeps
    #[arg(long, value_name = "SHARE", default_value_t = 0.0, value_parser = share, requires = "output")]
    max_share: f64,
    /// Also write one page that shows each overlap beside its sources; replaces an existing file
    #[arg(long, value_name = "FILE.html", value_parser = output_path())]
    report: Option<PathBuf>,
    #[command(flatten)]
    common: Common,
}

fn share(written: &str) -> Result<f64, &'static str> {
    let share = written.parse().ok().filter(|share| (0.0..=1.0).contains(share));
    share.ok_or("expected a number from 0 to 1, such as 0.5")
}

impl Inputs for Overlap {
    fn common(&self) -> &Common {
        &self.common
    }

    fn reads_other_files(&self) -> bool {
        true
    }

    fn check(&self) -> Result<usize> {
        for path in self.output.iter().chain(&self.report) {
            self.common.check_output(path)?;
        }
        if let Some(path) = &self.report {
            if !(has_extension(path, "html") || has_extension(path, "htm")) || path.is_dir() {
                bail!("{}: a report is a file whose name ends in .html", path.display());
            }
            if self.output.as_ref().map(absolute).transpose()? == Some(absolute(path)?) {
                bail!("{}: is given to both --report and --output", path.display());
            }
            let mut queries = self.queries.files().iter().flat_map(|own| own.canonicalize());
            if path.canonicalize().is_ok_and(|page| queries.any(|own| page.starts_with(own))) {
                bail!("{}: is an input, which is never overwritten", path.display());
            }
        }
        self.queries.stdin_uses()
    }
}

impl Question for Overlap {
    fn answer(&self, input: &Loaded<'_>, output: &mut Output) -> Result<()> {
        // Rows and a bar would garble each other, and the rows show progress well enough.
        let has_bar = self.output.is_some() && !io::stdout().is_terminal();
        with_progress(self.common.is_quiet() || !has_bar, "reading", |shown| {
            self.run(input, shown, output)
        })
    }
}

impl Overlap {
    fn run(&self, input: &Loaded<'_>, shown: Options<'static>, output: &mut Output) -> Result<()> {
        let running = &self.common.running;
        let rewrite = self.output.as_deref().map(|path| Rewrite { path, options: shown });
        let (rounds, index) = input.queries_and_index_for(&self.queries, rewrite)?;
        input.note_foreign_base(&index, rounds.first());
        if self.output.is_some() {
            self.check_benchmark(&index)?;
        }
        let mut contaminated = Contaminated::new(self.max_share);
        let mut report = self.report.is_some().then(|| self.new_report(&index));
        let writes_files = self.output.is_some() || self.report.is_some();
        let mut prints = true;
        let parts = rounds.drain(&index, &mut |first_query, queries| {
            let options = input.options_beside(&index);
            let passages = index.passages(queries, self.min_length, &options);
            let passages = passages.map_err(|error| running.blame("a query", error))?;
            let overlaps = overlap_of_passages(queries.lens(), passages.clone());
            if self.output.is_some() {
                contaminated.add(&overlaps);
            }
            if let Some(report) = &mut report {
                report
                    .add(queries, &options)
                    .map_err(|error| running.blame("the report", error))?;
                if report.held_bytes() > input.room_beside(&index) {
                    return Err(running.would_pass("the report"));
                }
            }
            let round = Round { first_query, queries };
            let printed = match self.sources {
                _ if !prints => Ok(()),
                true => self.print_sources(&round, &index, passages, &options, output),
                false => overlaps.iter().try_for_each(|overlap| round.print(overlap, output)),
            };
            match printed.and_then(|()| output.flush()) {
                // Whoever closes the pipe still wants the files.
                Err(error) if is_closed_pipe(&error) && writes_files => prints = false,
                printed => printed?,
            }
            Ok(())
        })?;

        if self.output.is_some() {
            let (dropped, all) = contaminated.counts();
            let records = deferred(|| parts.write_without(contaminated))?;
            if !running.quiet {
                let noun = if records == 1 { "record" } else { "records" };
                note(&format!(
                    "left out {records} {noun}; queries above --max-share: {dropped} of {all}"
                ));
            }
        }
        if let Some((report, path)) = report.zip(self.report.as_ref()) {
            let page = report.finish(&input.options_beside(&index));
            write_raw(path, page.map_err(|error| running.blame("the report", error))?.bytes())?;
        }
        Ok(())
    }

    /// What can match nothing would leave the output looking clean.
    fn check_benchmark(&self, index: &Indexes) -> Result<()> {
        if index.symbol_count() == 0 {
            bail!("the input has no text, so -o would leave nothing out");
        }
        let short = index.documents_below(self.min_length);
        if short > 0 && !self.common.running.quiet {
            note(&format!(
                "{short} of the input's {} documents are shorter than --min-length {}, so copies of those stay",
                index.document_count(),
                self.min_length,
            ));
        }
        Ok(())
    }

    fn new_report(&self, index: &Indexes) -> OverlapReport {
        let queries = in_words(self.queries.files(), "the queries");
        let text = in_words(&self.common.inputs, "the text");
        OverlapReport::new(index, self.min_length).names(&queries, &text)
    }

    fn print_sources(
        &self,
        round: &Round<'_>,
        index: &Indexes,
        passages: Vec<Passage>,
        options: &Options<'_>,
        output: &mut Output,
    ) -> Result<()> {
        for source in index.overlap_sources(round.queries, passages, self.min_length, options)? {
            let source =
                source.map_err(|error| self.common.running.blame("a query's sources", error))?;
            output.row(&[
                ("query", (round.first_query + source.query).into()),
                ("query_name", round.queries.name(source.query).into()),
                ("document", source.document.into()),
                ("name", index.name(source.document).into()),
                ("covered", source.covered.into()),
            ])?;
        }
        Ok(())
    }
}

/// What a report calls some inputs. It goes to other people, so it leaves out their folders.
fn in_words(paths: &[PathBuf], otherwise: &str) -> String {
    let name =
        paths.first().filter(|path| path.as_os_str() != "-").and_then(|path| path.file_name());
    match (name, paths.len()) {
        (None, _) => otherwise.to_owned(),
        (Some(name), 1) => name.display().to_string(),
        (Some(name), count) => format!("{} and {} more", name.display(), count - 1),
    }
}

/// The queries that are held at a time.
struct Round<'a> {
    first_query: usize,
    queries: &'a Text,
}

impl Round<'_> {
    fn print(&self, overlap: &endpos::analysis::Overlap, output: &mut Output) -> Result<()> {
        output.row(&[
            ("query", (self.first_query + overlap.query).into()),
            ("query_name", self.queries.name(overlap.query).into()),
            ("length", overlap.length.into()),
            ("covered", overlap.covered.into()),
            ("longest", overlap.longest.into()),
        ])
    }
}
