//! Runs the benchmarks in rounds, and publishes them. `docs/benchmarks.md` gives the method.
//!
//! A *section* plans contests and renders their results. A *contest* is some contenders on one
//! input, which take turns in each round and must give the same answers.

mod contenders;
mod dna;
mod machine;
mod measure;
mod page;
mod plots;
mod results;
mod search;
mod sections;
mod setup;
mod table;
mod targets;

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Result, ensure};
use clap::Parser;
use clap::builder::{PossibleValue, PossibleValuesParser};

use crate::page::Part;
use crate::results::{Outcome, Results};
use crate::sections::{SECTIONS, Section};
use crate::setup::Setup;

/// Measures contenders in turns, checks that their answers agree, and prints or publishes the tables.
#[derive(Parser)]
struct Cli {
    /// What to measure [default: all but the long ones]
    #[arg(value_parser = section_names())]
    sections: Vec<String>,
    /// Rewrite the tables and plots in docs/
    #[arg(long)]
    publish: bool,
    /// Keep the rounds that are saved in target/benchmarks, and measure the rest
    #[arg(long)]
    resume: bool,
    /// Measure nothing, and use the saved rounds
    #[arg(long, conflicts_with_all = ["resume", "rounds"])]
    render: bool,
    /// The number of rounds, instead of each section's five or three
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..))]
    rounds: Option<u16>,
    /// Publish a section even if another program is missing from it
    #[arg(long, requires = "publish")]
    allow_missing: bool,
    /// Try the runner: one round on a hundredth of each text, published in a copy of the docs
    #[arg(long)]
    smoke: bool,
    /// Compare the structures on a file, FILE:LENGTH, or generated text such as run:1000000
    #[arg(long, conflicts_with_all = ["sections", "publish", "smoke"])]
    text: Vec<String>,
    /// Only the contenders whose name contains one of these
    #[arg(long, value_delimiter = ',', conflicts_with_all = ["publish", "resume"])]
    only: Vec<String>,
    #[command(flatten)]
    paths: Paths,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Where things are")]
struct Paths {
    /// The standard corpora, which are made if they are missing [default: target/corpora]
    #[arg(long, value_name = "FOLDER")]
    corpora: Option<PathBuf>,
    /// The command [default: this checkout's, which is built]
    #[arg(long, value_name = "PROGRAM")]
    endpos: Option<PathBuf>,
    /// A Python that can import this checkout's package, and the other packages
    #[arg(long, value_name = "PROGRAM", default_value = "python3")]
    python: PathBuf,
    /// The programs `endpos` and `released` of release 0.1.0
    #[arg(long, value_name = "FOLDER")]
    release_folder: Option<PathBuf>,
    /// ropebwt3
    #[arg(long, value_name = "PROGRAM")]
    ropebwt3: Option<PathBuf>,
    /// A program that runs QuadFm's trial
    #[arg(long, value_name = "PROGRAM")]
    quadfm: Option<PathBuf>,
    /// GPT-2's tokenizer.json
    #[arg(long, value_name = "FILE")]
    tokenizer: Option<PathBuf>,
}

fn section_names() -> PossibleValuesParser {
    let value = |section: &Section| PossibleValue::new(section.name).help(section.about);
    PossibleValuesParser::new(SECTIONS.iter().map(value))
}

/// The workspace's folder.
fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the crate is in a workspace")
}

fn main() -> Result<()> {
    let cli = Cli::parse();
    if cli.publish && !cli.smoke && !cli.render {
        machine::check_plain_build()?;
    }
    let is_chosen = |section: &&Section| match &cli.sections[..] {
        [] => !section.is_long,
        names => names.iter().any(|name| name == section.name),
    };
    let chosen: Vec<_> = match cli.text.is_empty() {
        true => SECTIONS.iter().filter(is_chosen).collect(),
        false => vec![&sections::ANY_TEXT],
    };
    let setup = Setup::new(&cli)?;
    // All at once, so that resuming an interrupted run cannot take older rounds for its own.
    if !cli.resume && !cli.render {
        chosen.iter().try_for_each(|section| Results::set_aside(&setup.saved(section.name)))?;
    }

    let mut summary = String::new();
    let mut failures = 0;
    for section in chosen {
        let start = Instant::now();
        let outcome = run(section, &setup);
        failures += usize::from(outcome.is_err());
        let outcome = outcome.map_or_else(|error| format!("FAILED: {error:#}"), |()| "done".into());
        let line = format!("{:<15}{:>6} s  {outcome}\n", section.name, start.elapsed().as_secs());
        eprint!("{line}");
        summary += &line;
    }
    eprint!("\n{summary}");
    ensure!(failures == 0, "{failures} of the sections failed; `--resume` keeps their good rounds");
    Ok(())
}

/// Measures what a section lacks, and then prints or publishes it.
fn run(section: &Section, setup: &Setup) -> Result<()> {
    let cli = setup.cli;
    let saved = setup.saved(section.name);
    let mut results = Results::load(&saved)?;
    let is_done = results.is_complete && cli.rounds.is_none();
    if !cli.render && !is_done {
        setup.clear_scratch()?;
        let measured = (section.plan)(setup)
            .and_then(|contests| measure::hold(contests, &mut results, &saved, cli));
        setup.clear_scratch()?;
        measured?;
    }
    ensure!(!results.contests.is_empty(), "no rounds are saved");
    let wrong = results.faults(|outcome| matches!(outcome, Outcome::Wrong(_)));
    ensure!(wrong.is_empty(), "{wrong}");
    let missing = results.faults(|outcome| matches!(outcome, Outcome::Missing(_)));

    let parts = (section.render)(&results)?;
    if !cli.publish {
        parts.iter().for_each(Part::print);
        return Ok(());
    }
    ensure!(results.has_all_rounds, "its run was interrupted; finish it with `--resume`");
    ensure!(missing.is_empty() || cli.allow_missing, "not published, as it lacks {missing}");
    page::rewrite(&parts, &setup.docs())
}
