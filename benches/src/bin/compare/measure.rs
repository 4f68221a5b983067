//! Runs contenders on a corpus, and checks their answers.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use endpos::{Symbol, Text};
use endpos_benches::trial::{Report, kilobytes};
use endpos_benches::{corpus, with_text};

use crate::contenders::Contender;
use crate::plan::{MAIN, OTHER};
use crate::results::{Measured, Outcome};
use crate::{benches, machine, process};

pub(crate) struct Runner {
    /// Where the standard corpora are.
    pub(crate) folder: PathBuf,
    pub(crate) timeout: Duration,
    /// Whether this is the succinct automaton's comparison.
    pub(crate) is_succinct: bool,
    pub(crate) quadfm: Option<PathBuf>,
}

impl Runner {
    fn find_corpus(&self, name: &str) -> Result<String> {
        let file = name.split(':').next().unwrap_or(name);
        let mut standard =
            MAIN.iter().chain(&OTHER).chain(&["ecoli.fa", "ecoli-k12.fa", "saureus9.fa"]);
        if Path::new(file).exists() || !standard.any(|&standard| standard == file) {
            return Ok(name.to_owned());
        }
        if !self.folder.join(file).exists() {
            let mut make = Command::new("bash");
            make.arg(benches().join("corpora.sh")).arg(&self.folder).stdout(std::io::stderr());
            ensure!(make.status()?.success(), "benches/corpora.sh could not make the corpora");
        }
        Ok(self.folder.join(name).display().to_string())
    }

    /// Runs the contenders in rounds, so that a slow minute of the machine costs each one run.
    pub(crate) fn measure(
        &self,
        contenders: &[&Contender],
        name: &str,
        runs: u32,
    ) -> Result<Measured> {
        fn size<S: Symbol>(text: Text<S>) -> (usize, usize) {
            (text.symbol_count(), size_of::<S>())
        }
        let corpus = &self.find_corpus(name)?;
        let (symbols, width) = with_text!(corpus::load(corpus)?, |text| size(text));
        let available = kilobytes("/proc/meminfo", "MemAvailable:").map_or(u64::MAX, |kb| kb << 10);
        let start = |contender: &&Contender| match contender.rough_bytes * symbols as u64 {
            needed if needed > available => Err("needs too much memory".to_owned()),
            _ => Ok(BTreeMap::new()),
        };
        let mut outcomes: Vec<Outcome> = contenders.iter().map(start).collect();
        let (mut agreed, mut latency) = (Agreed::default(), f64::INFINITY);
        for round in 1..=runs {
            latency = latency.min(machine::latency());
            for (contender, outcome) in contenders.iter().zip(&mut outcomes) {
                let Ok(best) = outcome else { continue };
                eprintln!("{name}: {}, run {round}", contender.name);
                process::warm_memory(contender.rough_bytes * symbols as u64);
                match process::run(contender, corpus, self).with_context(|| name.to_owned())? {
                    Ok(report) => {
                        agreed.check(contender.name, &report).with_context(|| name.to_owned())?;
                        for (column, cost) in report.costs {
                            let best = best.entry(column).or_insert(cost);
                            *best = cost.min(*best);
                        }
                    }
                    Err(reason) => *outcome = Err(reason),
                }
            }
        }
        let names = contenders.iter().map(|contender| contender.name.to_owned());
        Ok(Measured { symbols, width, latency, outcomes: names.zip(outcomes).collect() })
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
