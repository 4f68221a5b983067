//! `endpos mems`, which takes the flags of MUMmer's `mummer` and finds what it finds.

mod plot;
mod report;

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use clap::{ArgMatches, Args};
use endpos::analysis::{Mem, Uniqueness};
use endpos::{Structure, SymbolType};
use endpos_app::{MemSearch, Source, mummer_strand};
use plot::Plot;
use report::{Block, Report, Style, bytes};

use super::Inputs;
use crate::advice::note;
use crate::help::examples;
use crate::is_closed_pipe;
use crate::loaded::Loaded;
use crate::options::{Common, Queries, output_path, positive};
use crate::output::Output;
use crate::progress::with_progress;
use crate::rounds::COPIES;

/// List maximal exact matches between genomes, with MUMmer's flags and output
///
/// Without --query, the first input is the reference and the rest are queries. MUMmer's spellings
/// -mum, -mumreference, -mumcand, -maxmatch, -threads and -qthreads work too.
///
/// Under a header for each query and strand, a line has a match's position in the reference and in
/// the query, both from 1, and its length. JSON counts from 0, and has the keys query, query_name,
/// strand, start, length, document, name and offset. A reverse match's position counts along the
/// query's reverse complement, unless -c is given.
#[derive(Args)]
#[command(after_help = examples(&[
    (
        "Unique matches on both strands, and their dot plot",
        "endpos mems -mum -b -c reference.fa query.fa --plot pair.svg",
    ),
    (
        "All matches of 30 letters or more, as JSON",
        "endpos mems -maxmatch -l 30 reference.fa query.fa --json",
    ),
]))]
#[command(mut_arg("inputs", |arg| {
    arg.help("The reference, which may be a saved index, and then the queries")
}))]
pub(crate) struct Mems {
    #[command(flatten)]
    queries: Queries,
    /// Only matches that are unique in the reference and in their query
    #[arg(long, group = "uniqueness")]
    mum: bool,
    /// Only matches that are unique in the reference; the default. Also spelt --mumcand
    #[arg(long, alias = "mumcand", group = "uniqueness")]
    mumreference: bool,
    /// All maximal matches
    #[arg(long, group = "uniqueness")]
    maxmatch: bool,
    /// Only matches of at least this length
    #[arg(short = 'l', long, value_name = "L", default_value_t = 20, value_parser = positive)]
    min_length: usize,
    /// Match both strands of each query
    #[arg(short = 'b', long, group = "strands")]
    both_strands: bool,
    /// Match only each query's reverse complement
    #[arg(short = 'r', long, group = "strands")]
    reverse: bool,
    /// Match only A, C, G and T
    #[arg(short = 'n', long)]
    acgt_only: bool,
    #[command(flatten)]
    style: Style,
    /// Also draw the matches as a dot plot; replaces an existing file
    #[arg(long, value_name = "FILE.svg", value_parser = output_path())]
    plot: Option<PathBuf>,
    /// MUMmer 4's threads for queries; as --threads, and the greater of the two counts
    #[arg(long, value_name = "N", help_heading = "Resources")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    qthreads: Option<u16>,
    /// MUMmer 4's sampling of suffixes, which changes no match; accepted and ignored
    #[arg(short = 'k', value_name = "N", value_parser = positive, help_heading = "Resources")]
    sparseness: Option<usize>,
    #[command(flatten)]
    common: Common,
}

const MUMMER_FLAGS: [&str; 7] =
    ["-mum", "-mumreference", "-mumcand", "-maxmatch", "-threads", "-qthreads", "-help"];

/// Gives MUMmer's long flags the second dash that they lack.
pub(crate) fn respell_mummer_flags(arguments: &mut [OsString]) {
    let [_, command, arguments @ ..] = arguments else { return };
    if command != "mems" {
        return;
    }
    let mut arguments = arguments.iter_mut();
    while let Some(argument) = arguments.next() {
        match argument.to_str() {
            Some("--") => break,
            // Their values may look like flags.
            Some("--text" | "--query-text") => _ = arguments.next(),
            Some(flag) if MUMMER_FLAGS.contains(&flag.split('=').next().unwrap_or(flag)) => {
                *argument = format!("-{flag}").into();
            }
            _ => {}
        }
    }
}

impl Inputs for Mems {
    fn common(&self) -> &Common {
        &self.common
    }

    fn reads_other_files(&self) -> bool {
        true
    }

    fn check(&self) -> Result<usize> {
        if let Some(path) = &self.plot {
            plot::check_path(path, &self.common, &self.queries)?;
        }
        self.queries.stdin_uses()
    }
}

impl Mems {
    pub(super) fn run(
        mut self,
        command: &str,
        matches: &ArgMatches,
        output: &mut Output,
    ) -> Result<()> {
        if self.queries.is_empty() && self.common.inputs.len() > 1 {
            self.queries.bare = self.common.inputs.split_off(1);
        }
        // `mummer` takes FASTA under any name.
        self.common.reading.detects_sequences = true;
        // MUMmer has threads within a query and threads between queries. Here one pool does both.
        self.common.running.threads = self.common.running.threads.max(self.qthreads);
        let source = self.load(matches)?;
        if self.sparseness.is_some_and(|every| every > 1) && !self.common.running.quiet {
            note("-k has no effect: for a smaller index, give --structure succinct");
        }
        if source.symbol_type() != SymbolType::U8 {
            bail!("`mems` compares sequences of bytes, not tokens or characters");
        }
        self.check_saved(&source)?;
        let input = Loaded::new(command, matches, &self.common, source);
        // A strand that differs from the query is one more copy of it.
        let copies = COPIES + usize::from(self.both_strands || self.reverse || self.acgt_only);
        let mut rounds = input.queries(&self.queries, 0, copies, None)?;
        let absent_byte = || u8::try_from(input.source.absent_symbol()?).ok();
        let unmatchable = (self.acgt_only)
            .then(|| absent_byte().context("-n needs a reference that lacks some byte"))
            .transpose()?;
        let reference = input.shards(Structure::Array)?;
        // A succinct automaton is too large to convert, and the array is the quickest of the rest.
        let reference = match reference.structures()[..] {
            [only] if only != Structure::Succinct => input.convert(reference, Structure::Array)?,
            _ => reference,
        };
        input.note_foreign_base(&reference, rounds.first());
        let running = &self.common.running;
        let mut plot = self.plot.as_deref().map(|path| Plot::new(path, &reference));
        let plot_bytes = plot.as_ref().map_or(0, Plot::table_bytes);
        let budget = input.budget().checked_sub(plot_bytes);
        let budget = budget.ok_or_else(|| running.would_pass("the plot"))?;
        let search = with_progress(running.quiet, "working", |shown| {
            let options = shown.memory_budget(budget);
            MemSearch::new(&reference, self.min_length, self.uniqueness(), &options)
        });
        let search =
            search.map_err(|error| running.blame("the tables for finding matches", error))?;
        rounds.table_bytes = search.table_bytes() + plot_bytes;

        let strands: &[bool] = match (self.both_strands, self.reverse) {
            (true, _) => &[false, true],
            (_, true) => &[true],
            _ => &[false],
        };
        let report = Report::new(self.style, &reference);
        // Whoever closes the pipe still wants the plot.
        let is_still_open = |printed: Result<()>| match printed {
            Err(error) if is_closed_pipe(&error) && self.plot.is_some() => Ok(false),
            printed => printed.map(|()| true),
        };
        let mut prints = true;
        rounds.for_each(&reference, &mut |first_query, queries| {
            let blocks = (0..queries.document_count()).flat_map(|query| {
                strands.iter().map(move |&is_reverse| Block {
                    queries,
                    first_query,
                    query,
                    is_reverse,
                })
            });
            let sequences = blocks.clone().map(|block| {
                mummer_strand(bytes(queries.document(block.query)), block.is_reverse, unmatchable)
            });
            let mut mems = search.find(Box::new(sequences)).peekable();
            for (number, block) in blocks.enumerate() {
                let is_due =
                    |mem: &Result<Mem, _>| !mem.as_ref().is_ok_and(|mem| mem.query > number);
                let explain = |error| running.blame("the matches of one offset of a query", error);
                plot.iter_mut().for_each(|plot| plot.start(block));
                let mut of_block = std::iter::from_fn(|| mems.next_if(is_due)).map(|mem| {
                    let mem = mem.map_err(explain)?;
                    plot.iter_mut().for_each(|plot| plot.add(block, mem));
                    Ok(mem)
                });
                prints = prints && is_still_open(report.write(block, &mut of_block, output))?;
                // What was not printed is still drawn.
                of_block.try_for_each(|mem| mem.map(drop))?;
            }
            prints = prints && is_still_open(output.flush())?;
            Ok(())
        })?;
        plot.map_or(Ok(()), Plot::write)
    }

    /// `index` reads a file as raw bytes under a name by which this command would find records.
    fn check_saved(&self, source: &Source) -> Result<()> {
        match source.unparsed_sequences() {
            Some(format) => bail!(
                "{}: holds {format} that was indexed as raw bytes, so positions would count its \
                 headers and line breaks; index it again with --format {}",
                self.common.inputs[0].display(),
                format.name()
            ),
            None => Ok(()),
        }
    }

    fn uniqueness(&self) -> Uniqueness {
        match (self.mum, self.maxmatch) {
            (true, _) => Uniqueness::InBoth,
            (_, true) => Uniqueness::None,
            _ => Uniqueness::InReference,
        }
    }
}
