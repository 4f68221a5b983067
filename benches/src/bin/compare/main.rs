//! Compares endpos with other libraries. `docs/benchmarks.md` gives the method.

mod contenders;
mod machine;
mod measure;
mod ours;
mod page;
mod plan;
mod plots;
mod process;
mod results;
mod succinct;
mod table;
mod targets;
mod threads;

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::Parser;
use endpos_benches::trial::Trial;
use endpos_benches::{clock, corpus, with_text};

use crate::contenders::{COMPRESSED, CONTENDERS, Contender, THREADS};
use crate::measure::Runner;
use crate::results::Results;

/// Measures each contender in its own process, checks that their answers agree, and prints ratios.
#[derive(Parser)]
struct Cli {
    /// Files, names of the standard corpora, FILE:LENGTH for the start of one, or KIND:LENGTH for
    /// generated text, such as run:1000000
    #[arg(default_values = plan::MAIN)]
    corpora: Vec<String>,
    /// Only the contenders whose name contains one of these
    #[arg(long, value_delimiter = ',', default_value = "", hide_default_value = true)]
    only: Vec<String>,
    /// Compare the succinct automaton with other compressed indexes instead
    #[arg(long)]
    succinct: bool,
    /// A program that runs QuadFm's trial, as docs/benchmarks.md describes
    #[arg(long, value_name = "PROGRAM", requires = "succinct")]
    quadfm: Option<PathBuf>,
    /// Run the whole comparison, and rewrite the figures and plots of docs/benchmarks.md
    #[arg(long, conflicts_with_all = ["corpora", "only"])]
    publish: bool,
    /// Keep what an interrupted --publish has measured, which is in target/
    #[arg(long, requires = "publish")]
    resume: bool,
    /// Runs of each contender; the best counts
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Seconds after which another library's run is given up [default: 90, or 600 with --succinct]
    #[arg(long)]
    timeout: Option<u64>,
    /// Where the standard corpora are, or are to be made [default: target/corpora]
    #[arg(long, value_name = "FOLDER")]
    folder: Option<PathBuf>,
    /// Be the process of one of endpos's contenders
    #[arg(long, hide = true)]
    trial: Option<String>,
}

fn benches() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn main() -> Result<()> {
    let cli = Cli::parse();
    if let Some(name) = &cli.trial {
        let corpus = &cli.corpora[0];
        return clock::pool(1)?.install(|| {
            with_text!(corpus::load(corpus)?, |text| {
                Trial::run(corpus, text, |trial, text| match cli.succinct {
                    true => succinct::run(name, trial, &text),
                    false => ours::run(name, trial, text),
                })
            })
        });
    }
    let folder = cli.folder.unwrap_or_else(|| benches().join("../target/corpora"));
    let timeout = Duration::from_secs(cli.timeout.unwrap_or(if cli.succinct { 600 } else { 90 }));
    let runner = Runner { folder, timeout, is_succinct: cli.succinct, quadfm: cli.quadfm };
    if cli.publish {
        return publish(&runner, cli.runs, cli.resume);
    }

    let is_chosen = |contender: &&Contender| {
        cli.only.iter().any(|part| contender.name.to_lowercase().contains(&part.to_lowercase()))
    };
    let all = if cli.succinct { COMPRESSED } else { CONTENDERS };
    let contenders: Vec<_> = all.iter().filter(is_chosen).collect();
    ensure!(!contenders.is_empty(), "no contender's name contains {:?}", cli.only);
    if contenders.iter().any(|contender| contender.is_peer()) {
        process::build_peers()?;
    }
    for name in &cli.corpora {
        let measured = runner.measure(&contenders, name, cli.runs)?;
        let table = match cli.succinct {
            true => table::side_by_side(COMPRESSED, &measured, &succinct::COLUMNS),
            false => table::comparison(&measured),
        };
        println!("### {name}: {} symbols\n\n{table}", measured.symbols);
        if measured.outcomes.contains_key(THREADS) {
            println!("{}", table::threads(&[(name, &measured)]));
        }
    }
    Ok(())
}

fn publish(runner: &Runner, runs: u32, resume: bool) -> Result<()> {
    machine::check_plain_build()?;
    process::build_peers()?;
    let (file, steps): (_, fn(_) -> _) = match runner.is_succinct {
        true => ("succinct.json", succinct::steps),
        false => ("comparison.json", plan::steps),
    };
    let saved = benches().join("../target").join(file);
    let mut results = if resume { Results::load(&saved)? } else { Results::new(runs)? };
    for (corpus, mut contenders, runs) in steps(results.runs) {
        let mut done =
            results.corpora.get(corpus).map(|done| done.outcomes.clone()).unwrap_or_default();
        contenders.retain(|contender| !done.contains_key(contender.name));
        if !contenders.is_empty() {
            let mut measured = runner.measure(&contenders, corpus, runs)?;
            measured.outcomes.append(&mut done);
            results.corpora.insert(corpus.to_owned(), measured);
            results.save(&saved)?;
        }
    }
    let docs = benches().join("../docs");
    let parts = if runner.is_succinct {
        succinct::parts(&results)
    } else {
        plots::draw(&results, &docs.join("plots"))?;
        page::parts(&results)?
    };
    page::rewrite(&parts, &docs.join("benchmarks.md"))
}
