use std::io::{self, IsTerminal};
use std::path::{PathBuf, absolute};

use anyhow::{Result, bail};
use clap::Args;
use endpos::{Options, Structure};
use endpos_app::{Indexes, OverlapJob, OverlapPart, Text};

use super::{Inputs, Question};
use crate::advice::note;
use crate::help::examples;
use crate::interrupt::deferred;
use crate::is_closed_pipe;
use crate::loaded::Loaded;
use crate::options::{Common, Queries, has_extension, output_path, positive};
use crate::output::Output;
use crate::progress::with_progress;
use crate::rounds::{COPIES, Rewrite};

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
        if let Some(path) = &self.report {
            if !(has_extension(path, "html") || has_extension(path, "htm")) || path.is_dir() {
                bail!("{}: a report is a file whose name ends in .html", path.display());
            }
            if self.output.as_ref().map(absolute).transpose()? == Some(absolute(path)?) {
                bail!("{}: is given to both --report and --output", path.display());
            }
        }
        for path in self.output.iter().chain(&self.report) {
            self.common.check_output(path, &self.queries.files())?;
        }
        self.queries.stdin_uses()
    }
}

impl Question for Overlap {
    fn cleans_queries(&self) -> bool {
        self.output.is_some()
    }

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
        let mut rounds = input.queries(&self.queries, 0, COPIES, rewrite)?;
        // However many the queries, windows are found soonest in the array.
        let index = input.shards(Structure::Array)?;
        input.note_foreign_base(&index, rounds.first());
        let mut job = self.job(&index)?;
        let what = if self.report.is_some() { "a query, with the report," } else { "a query" };
        let writes_files = self.output.is_some() || self.report.is_some();
        let mut prints = true;
        rounds.for_each(&index, &mut |_, queries| {
            let options = input.options_beside(&index);
            let part = job.add(queries, &options).map_err(|error| running.blame(what, error))?;
            let printed = match self.sources {
                _ if !prints => Ok(()),
                true => self.print_sources(&job, &index, queries, part, &options, output),
                false => print(queries, &part, output),
            };
            match printed.and_then(|()| output.flush()) {
                // Whoever closes the pipe still wants the files.
                Err(error) if is_closed_pipe(&error) && writes_files => prints = false,
                printed => printed?,
            }
            Ok(())
        })?;

        if self.output.is_some() {
            let records = deferred(|| job.write_clean(rounds.parts))?;
            if !running.quiet {
                note(&self.summary(&job, records, index.symbol_noun()));
            }
        }
        job.finish(&input.options_beside(&index))
            .map_err(|error| running.blame("the report", error))
    }

    /// What `--output` has left out, and why.
    fn summary(&self, job: &OverlapJob, records: usize, symbol: &str) -> String {
        let noun = if records == 1 { "record" } else { "records" };
        let reason = match self.max_share > 0.0 {
            true => format!("above --max-share {}", self.max_share),
            false => format!("with a copied {}-{symbol} window", self.min_length),
        };
        let (some, all) = (job.contaminated_count(), job.query_count());
        format!("left out {records} {noun}; queries {reason}: {some} of {all}")
    }

    fn job(&self, index: &Indexes) -> Result<OverlapJob> {
        let mut job = OverlapJob::new(index, self.min_length);
        if self.output.is_some() {
            let option = format!("--min-length {}", self.min_length);
            let doubt = index.check_benchmark(self.min_length, &option)?;
            if let Some(doubt) = doubt.filter(|_| !self.common.running.quiet) {
                note(&doubt);
            }
            job.clean_above(self.max_share);
        }
        if let Some(path) = &self.report {
            job.report_to(path, &self.queries.files(), &self.common.inputs)?;
        }
        Ok(job)
    }

    fn print_sources(
        &self,
        job: &OverlapJob,
        index: &Indexes,
        queries: &Text,
        part: OverlapPart,
        options: &Options<'_>,
        output: &mut Output,
    ) -> Result<()> {
        let first_query = part.first_query;
        for source in job.sources(queries, part, options)? {
            let source =
                source.map_err(|error| self.common.running.blame("a query's sources", error))?;
            output.row(&[
                ("query", (first_query + source.query).into()),
                ("query_name", queries.name(source.query).into()),
                ("document", source.document.into()),
                ("name", index.name(source.document).into()),
                ("covered", source.covered.into()),
            ])?;
        }
        Ok(())
    }
}

fn print(queries: &Text, part: &OverlapPart, output: &mut Output) -> Result<()> {
    part.overlaps.iter().try_for_each(|overlap| {
        output.row(&[
            ("query", (part.first_query + overlap.query).into()),
            ("query_name", queries.name(overlap.query).into()),
            ("length", overlap.length.into()),
            ("covered", overlap.covered.into()),
            ("longest", overlap.longest.into()),
        ])
    })
}
