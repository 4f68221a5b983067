//! Compares endpos with other libraries. `docs/benchmarks.md` gives the method.

mod contenders;
mod process;
mod table;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use endpos_benches::trial::{Report, Trial, kilobytes};
use endpos_benches::{corpus, with_text};

use crate::contenders::{CONTENDERS, Contender};

/// Measures each contender in its own process, checks that their answers agree, and prints ratios.
#[derive(Parser)]
struct Cli {
    /// Files, names of the standard corpora, or KIND:LENGTH for generated text, such as run:1000000
    #[arg(default_values = ["ecoli.txt", "english-10m.txt", "tokens.u16", "html-10m.txt"])]
    corpora: Vec<String>,
    /// Only the contenders whose name contains one of these
    #[arg(long, value_delimiter = ',', default_value = "", hide_default_value = true)]
    only: Vec<String>,
    /// Runs of each contender; the best counts
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// Seconds after which a run is given up
    #[arg(long, default_value_t = 300)]
    timeout: u64,
    /// Where the standard corpora are, or are to be made [default: target/corpora]
    #[arg(long, value_name = "FOLDER")]
    folder: Option<PathBuf>,
    /// Be the process of one of endpos's contenders
    #[arg(long, hide = true)]
    trial: Option<String>,
}

const STANDARD: [&str; 12] = [
    "code.txt",
    "ecoli-k12.fa",
    "ecoli.fa",
    "ecoli.txt",
    "english-10m.txt",
    "english.txt",
    "html-10m.txt",
    "html.txt",
    "protein.fa",
    "saureus9.fa",
    "saureus9.txt",
    "tokens.u16",
];

fn benches() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn main() -> Result<()> {
    let cli = Cli::parse();
    if let Some(name) = &cli.trial {
        let corpus = &cli.corpora[0];
        return with_text!(corpus::load(corpus)?, |text| {
            Trial::run(corpus, text, |trial, text| contenders::run(name, trial, text))
        });
    }
    let chosen = |c: &&Contender| cli.only.iter().any(|part| c.name.contains(part));
    let contenders: Vec<_> = CONTENDERS.iter().filter(chosen).collect();
    ensure!(!contenders.is_empty(), "no contender's name contains {:?}", cli.only);
    let paths = cli.corpora.iter().map(|name| cli.find_corpus(name)).collect::<Result<Vec<_>>>()?;
    if contenders.iter().any(|contender| contender.is_peer()) {
        process::build_peers()?;
    }
    for (name, path) in cli.corpora.iter().zip(paths) {
        let symbols = with_text!(corpus::load(&path)?, |text| text.symbol_count());
        let outcomes = cli.measure(&contenders, &path, symbols).with_context(|| name.clone())?;
        println!("### {name}: {symbols} symbols\n\n{}", table::render(&outcomes));
    }
    Ok(())
}

/// A contender's best costs, or why it has none.
type Outcome = (&'static Contender, Result<BTreeMap<String, f64>, String>);

impl Cli {
    fn find_corpus(&self, name: &str) -> Result<String> {
        if Path::new(name).exists() || !STANDARD.contains(&name) {
            return Ok(name.to_owned());
        }
        let folder = self.folder.clone().unwrap_or_else(|| benches().join("../target/corpora"));
        if !folder.join(name).exists() {
            let mut make = Command::new("bash");
            make.arg(benches().join("corpora.sh")).arg(&folder).stdout(std::io::stderr());
            ensure!(make.status()?.success(), "benches/corpora.sh could not make the corpora");
        }
        Ok(folder.join(name).display().to_string())
    }

    /// Runs the contenders in rounds, so that a slow minute of the machine costs each one run.
    fn measure(
        &self,
        contenders: &[&'static Contender],
        corpus: &str,
        symbols: usize,
    ) -> Result<Vec<Outcome>> {
        let available = kilobytes("/proc/meminfo", "MemAvailable:").map_or(u64::MAX, |kb| kb << 10);
        let start = |&contender: &&'static Contender| match contender.rough_bytes * symbols as u64 {
            needed if needed > available => (contender, Err("needs too much memory".to_owned())),
            _ => (contender, Ok(BTreeMap::new())),
        };
        let mut outcomes: Vec<Outcome> = contenders.iter().map(start).collect();
        let mut agreed = Agreed::default();
        for round in 1..=self.runs {
            for (contender, outcome) in &mut outcomes {
                let Ok(best) = outcome else { continue };
                eprintln!("{corpus}: {}, run {round}", contender.name);
                process::warm_memory(contender.rough_bytes * symbols as u64);
                match process::run(contender, corpus, Duration::from_secs(self.timeout))? {
                    Ok(report) => {
                        agreed.check(contender.name, &report)?;
                        for (column, cost) in report.costs {
                            let best = best.entry(column).or_insert(cost);
                            *best = cost.min(*best);
                        }
                    }
                    Err(reason) => *outcome = Err(reason),
                }
            }
        }
        Ok(outcomes)
    }
}

/// Each answer so far, and who gave it first.
#[derive(Default)]
struct Agreed(BTreeMap<String, (&'static str, u64)>);

impl Agreed {
    fn check(&mut self, name: &'static str, report: &Report) -> Result<()> {
        for (question, &answer) in &report.answers {
            let (first, agreed) = *self.0.entry(question.clone()).or_insert((name, answer));
            ensure!(
                answer == agreed,
                "{question}: {name} says {answer}, but {first} says {agreed}"
            );
        }
        Ok(())
    }
}

#[test]
fn a_different_answer_stops_the_comparison() {
    let report = |n| Report { answers: [("counts".to_owned(), n)].into(), ..Report::default() };
    let mut agreed = Agreed::default();
    assert!(agreed.check("a", &report(1)).and(agreed.check("b", &report(1))).is_ok());
    let error = agreed.check("c", &report(2)).unwrap_err();
    assert_eq!(error.to_string(), "counts: c says 2, but a says 1");
}
