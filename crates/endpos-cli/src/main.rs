//! The `endpos` command. It parses, calls the libraries and prints.

mod cmd;
mod job;
mod options;
mod output;
mod patterns;
mod progress;
mod queries;
mod reading;
mod size;
mod source;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, FromArgMatches, Parser};

use crate::cmd::Command;

/// Exact substring questions about text, genomes and tokens.
#[derive(Parser)]
#[command(name = "endpos", version, after_help = "Example: endpos count genome.fa -p GATTACA")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const FAILURE: u8 = 2;

fn main() -> ExitCode {
    let mut arguments: Vec<_> = std::env::args_os().collect();
    cmd::respell_mummer_flags(&mut arguments);
    let matches = match Cli::command().try_get_matches_from(arguments) {
        Ok(matches) => matches,
        Err(error) => return usage(&error),
    };
    let done = match (Cli::from_arg_matches(&matches), matches.subcommand()) {
        (Ok(cli), Some((name, matches))) => cli.command.run(name, matches),
        (Ok(_), None) => unreachable!("a command is required"),
        (Err(error), _) => return usage(&error),
    };
    match done {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => fail(&format!("{error:#}")),
    }
}

/// Prints help, or a mistake in the arguments as one line.
fn usage(error: &clap::Error) -> ExitCode {
    if !error.use_stderr() {
        let _ = error.print();
        return ExitCode::SUCCESS;
    }
    if error.kind() == ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand {
        let _ = error.print();
        return ExitCode::from(FAILURE);
    }
    let message = error.render().to_string();
    let is_footer = |line: &str| line.starts_with("Usage:") || line.starts_with("For more info");
    let lines = message.lines().map(str::trim).take_while(|line| !is_footer(line));
    let message = lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ");
    fail(&format!("{} (see --help)", message.trim_start_matches("error: ")))
}

fn fail(message: &str) -> ExitCode {
    let _ = writeln!(io::stderr(), "endpos: {}", output::without_controls(message));
    ExitCode::from(FAILURE)
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}
