//! The `endpos` command. It parses, calls the libraries and prints.

mod advice;
mod arenas;
mod cmd;
mod help;
mod interrupt;
mod loaded;
mod mistake;
mod options;
mod output;
mod panics;
mod progress;
mod rounds;

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::error::ErrorKind;
use clap::{CommandFactory, FromArgMatches, Parser};

use crate::cmd::Command;
use crate::help::examples;

/// Exact substring questions about text, genomes and tokens
///
/// A command indexes its inputs in memory, answers and exits, or opens an index that "endpos index"
/// has saved. Inputs are raw bytes, lines, FASTA, FASTQ, JSON Lines, Parquet, Arrow or token ids,
/// compressed or not. They become documents, and no match crosses from one document into the next.
///
/// Documents and offsets count from 0, and a range does not include its end. Rows are a table on a
/// terminal, tab-separated without a header in a pipe, or JSON with --json.
///
/// The exit status is 0 on success, even if nothing matches, and 2 on any error.
#[derive(Parser)]
#[command(name = "endpos", version, max_term_width = 100)]
#[command(after_help = examples(&[
    ("Count a pattern", "endpos count --text banana -p ana"),
    ("Search both strands of a genome", "endpos find genome.fa -p GATTACA --both-strands"),
    (
        "Remove repeated passages from a corpus",
        "endpos duplicates corpus.jsonl --keep-first -o clean.jsonl",
    ),
    ("See a command's options, columns and examples", "endpos find --help"),
]))]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const FAILURE: u8 = 2;

fn main() -> ExitCode {
    arenas::limit();
    let mut arguments: Vec<_> = std::env::args_os().collect();
    cmd::respell_mummer_flags(&mut arguments);
    let matches = match Cli::command().try_get_matches_from(&arguments) {
        Ok(matches) => matches,
        Err(error) => return usage(&error, &arguments),
    };
    let done = match (Cli::from_arg_matches(&matches), matches.subcommand()) {
        (Ok(cli), Some((name, matches))) => panics::catching(|| cli.command.run(name, matches)),
        (Ok(_), None) => unreachable!("a command is required"),
        (Err(error), _) => return usage(&error, &arguments),
    };
    status(done)
}

fn status(done: Result<()>) -> ExitCode {
    match done {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => fail(&advice::with_remedy(&error)),
    }
}

/// Prints help, or a mistake in the arguments as one line.
fn usage(error: &clap::Error, arguments: &[OsString]) -> ExitCode {
    if !error.use_stderr() {
        return status(error.print().context(output::STREAM));
    }
    if error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand {
        let _ = error.print();
        return ExitCode::from(FAILURE);
    }
    fail(&mistake::describe(error, arguments))
}

fn fail(message: &str) -> ExitCode {
    let _ = writeln!(io::stderr(), "endpos: {}", output::without_controls(message));
    ExitCode::from(FAILURE)
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}
