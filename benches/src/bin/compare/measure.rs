//! Holds contests in rounds, and checks their answers.

use std::path::Path;

use anyhow::Result;
use endpos_benches::report::Report;
use endpos_benches::rounds::turns;

use crate::results::{Measured, Outcome, Results, Round};
use crate::{Cli, machine};

/// The rounds where a target depends on a time, and elsewhere.
pub(crate) const FOR_TARGETS: usize = 5;
pub(crate) const USUAL: usize = 3;

pub(crate) struct Contender<'a> {
    name: String,
    is_peer: bool,
    is_once: bool,
    /// It is given the round's number.
    run: Box<dyn Fn(usize) -> Result<Report> + 'a>,
}

impl<'a> Contender<'a> {
    pub(crate) fn new(name: &str, run: impl Fn(usize) -> Result<Report> + 'a) -> Self {
        Self { name: name.to_owned(), is_peer: false, is_once: false, run: Box::new(run) }
    }

    /// It is another program, which may be missing.
    pub(crate) fn peer(self) -> Self {
        Self { is_peer: true, ..self }
    }

    /// It runs in the first round alone, for a figure that noise does not move.
    pub(crate) fn once(self) -> Self {
        Self { is_once: true, ..self }
    }

    pub(crate) fn named(self, name: &str) -> Self {
        Self { name: name.to_owned(), ..self }
    }
}

pub(crate) struct Contest<'a> {
    name: String,
    rounds: usize,
    contenders: Vec<Contender<'a>>,
}

impl<'a> Contest<'a> {
    pub(crate) fn new(
        name: &str,
        rounds: usize,
        contenders: impl IntoIterator<Item = Contender<'a>>,
    ) -> Self {
        Self { name: name.to_owned(), rounds, contenders: contenders.into_iter().collect() }
    }

    /// Forgets the saved rounds that a mended fault, or a program that is now there, has outdated.
    /// They are measured again whole, since a ratio needs runs of the same round.
    fn review(&self, measured: &mut Measured) {
        if is_wrong(measured) {
            measured.rounds.clear();
        }
        for Contender { name, run, .. } in &self.contenders {
            if measured.lacks(name) && run(0).is_ok() {
                measured.rounds.retain(|round| matches!(round.get(name), Some(Outcome::Done(_))));
            }
        }
    }

    fn next_round(&self, earlier: &[Round]) -> Round {
        let number = earlier.len();
        let mut round = Round::new();
        for turn in turns(number, self.contenders.len()) {
            let Contender { name, is_peer, is_once, run } = &self.contenders[turn];
            let outcome = match earlier.iter().rev().find_map(|round| round.get(name)) {
                Some(_) if *is_once => continue,
                Some(Outcome::Missing(reason)) => Outcome::Missing(reason.clone()),
                _ => {
                    eprintln!("{}, round {}: {name}", self.name, number + 1);
                    match run(number) {
                        Ok(report) => check(report, earlier.iter().chain([&round])),
                        Err(error) if *is_peer => Outcome::Missing(format!("{error:#}")),
                        Err(error) => Outcome::Wrong(format!("{error:#}")),
                    }
                }
            };
            if let Outcome::Missing(reason) | Outcome::Wrong(reason) = &outcome {
                eprintln!("{}: {name} has no result: {reason}", self.name);
            }
            round.insert(name.clone(), outcome);
        }
        round
    }
}

fn is_wrong(measured: &Measured) -> bool {
    measured.rounds.iter().flatten().any(|(_, outcome)| matches!(outcome, Outcome::Wrong(_)))
}

/// A report must agree with every answer so far.
fn check<'a>(report: Report, rounds: impl Iterator<Item = &'a Round>) -> Outcome {
    for (other, outcome) in rounds.flatten() {
        let Outcome::Done(theirs) = outcome else { continue };
        for (question, answer) in &report.answers {
            if let Some(agreed) = theirs.answers.get(question).filter(|&agreed| agreed != answer) {
                return Outcome::Wrong(format!("{question}: {answer}, but {other} says {agreed}"));
            }
        }
    }
    Outcome::Done(report)
}

/// Adds the rounds that the results lack, and saves them after each.
pub(crate) fn hold(
    mut contests: Vec<Contest>,
    results: &mut Results,
    saved: &Path,
    cli: &Cli,
) -> Result<()> {
    let is_chosen = |contender: &Contender| {
        let has = |part: &String| contender.name.to_lowercase().contains(&part.to_lowercase());
        cli.only.is_empty() || cli.only.iter().any(has)
    };
    for contest in &mut contests {
        contest.contenders.retain(is_chosen);
        if contest.rounds > 1 {
            contest.rounds =
                cli.rounds.or(cli.smoke.then_some(1)).map_or(contest.rounds, usize::from);
        }
        contest.review(results.contests.entry(contest.name.clone()).or_default());
    }
    results.machine = machine::describe()?;
    results.has_all_rounds = false;
    results.is_complete = false;

    // A round goes through all contests. That spreads each one's rounds over the whole time, and
    // keeps a ratio between two texts within a round.
    for number in 0..contests.iter().map(|contest| contest.rounds).max().unwrap_or(0) {
        for contest in contests.iter().filter(|contest| number < contest.rounds) {
            let measured = results.contests.get_mut(&contest.name).expect("it was reviewed");
            if measured.rounds.len() == number && !is_wrong(measured) {
                measured.rounds.push(contest.next_round(&measured.rounds));
                results.save(saved)?;
            }
        }
    }
    // What `--only` leaves out must not be published later as if it were whole.
    results.has_all_rounds = cli.only.is_empty();
    results.is_complete =
        results.has_all_rounds && cli.rounds.is_none() && results.faults(|_| true).is_empty();
    results.save(saved)
}

#[cfg(test)]
mod tests {
    use std::cell::{Cell, RefCell};

    use clap::Parser;

    use super::*;

    fn answering(answer: u64) -> Result<Report> {
        Ok(Report { answers: [("counts".to_owned(), answer)].into(), ..Report::default() })
    }

    #[test]
    fn a_different_answer_is_a_fault() {
        let contenders = [("a", 1), ("b", 1), ("c", 2)];
        let contenders = contenders.map(|(name, n)| Contender::new(name, move |_| answering(n)));
        let round = Contest::new("text", 1, contenders).next_round(&[]);
        assert!(matches!(&round["b"], Outcome::Done(_)));
        assert!(matches!(&round["c"], Outcome::Wrong(why) if why == "counts: 2, but a says 1"));
    }

    #[test]
    fn rounds_alternate_and_are_resumed() {
        let folder = tempfile::tempdir().unwrap();
        let saved = folder.path().join("section.json");
        let order = RefCell::new(String::new());
        let is_installed = Cell::new(false);
        let run = |rounds: &str| {
            let contender = |name: &'static str| {
                let order = &order;
                let is_there = name != "p" || is_installed.get();
                Contender::new(name, move |_| {
                    anyhow::ensure!(is_there, "not installed");
                    order.borrow_mut().push_str(name);
                    answering(1)
                })
            };
            let contest =
                Contest::new("text", 3, [contender("a"), contender("b"), contender("p").peer()]);
            let mut results = Results::load(&saved).unwrap();
            hold(vec![contest], &mut results, &saved, &Cli::parse_from(["", "--rounds", rounds]))
                .unwrap();
            (order.take(), results.faults(|_| true).is_empty())
        };
        assert_eq!(run("2"), ("abba".into(), false));
        assert_eq!(run("3"), ("ba".into(), false));
        // One run shows that the peer is there now, and then its rounds start again.
        is_installed.set(true);
        assert_eq!(run("3"), (["p", "abp", "pba", "bpa"].concat(), true));
    }
}
