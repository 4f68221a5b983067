//! The raw results of a section's rounds, which are saved as they come.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use endpos_benches::report::Report;
use endpos_benches::rounds::Samples;
use serde::{Deserialize, Serialize};

/// How one run of a contender ended.
#[derive(Serialize, Deserialize)]
pub(crate) enum Outcome {
    Done(Report),
    /// Another program is not installed, or cannot do it.
    Missing(String),
    /// endpos failed, or the answers differ.
    Wrong(String),
}

/// The outcome of each contender.
pub(crate) type Round = BTreeMap<String, Outcome>;

/// The rounds of one contest.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Measured {
    pub(crate) rounds: Vec<Round>,
}

impl Measured {
    fn reports<'a>(&'a self, contender: &str) -> impl Iterator<Item = Option<&'a Report>> {
        self.rounds.iter().map(move |round| match round.get(contender) {
            Some(Outcome::Done(report)) => Some(report),
            _ => None,
        })
    }

    /// The first that a contender gave.
    pub(crate) fn report(&self, contender: &str) -> Option<&Report> {
        self.reports(contender).flatten().next()
    }

    pub(crate) fn cost(&self, contender: &str, column: &str) -> Samples {
        self.reports(contender).map(|report| report?.get(column)).collect()
    }

    /// One contender's cost divided by another's.
    pub(crate) fn ratio(&self, above: &str, below: &str, column: &str) -> Samples {
        self.cost(above, column) / self.cost(below, column)
    }

    /// The rest of the names of a contender's columns that start with a prefix, in their order.
    pub(crate) fn columns(&self, contender: &str, prefix: &str) -> Vec<&str> {
        let costs = self.report(contender).into_iter().flat_map(|report| &report.costs);
        costs.filter_map(|(column, _)| column.strip_prefix(prefix)).collect()
    }

    /// Whether a contender was to take part, and did not in some round.
    pub(crate) fn lacks(&self, contender: &str) -> bool {
        self.rounds.iter().any(|round| matches!(round.get(contender), Some(Outcome::Missing(_))))
    }

    /// A paragraph that says how the figures were taken, and who is missing from them.
    pub(crate) fn caption(&self) -> String {
        let method = match self.rounds.len() {
            1 => "One run.".to_owned(),
            count => format!("The median of {count} rounds, with the range in brackets."),
        };
        let names: BTreeSet<_> = self.rounds.iter().flat_map(Round::keys).collect();
        let missing = names.into_iter().filter(|name| self.lacks(name));
        let notes = missing.map(|name| format!(" **{name} was not measured.**"));
        format!("{method}{}\n\n", notes.collect::<String>())
    }
}

/// One section.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Results {
    pub(crate) machine: String,
    /// Whether the last run got to its end, with every contender.
    pub(crate) has_all_rounds: bool,
    /// Whether it also had the usual rounds and no fault, so that resuming need not even plan it.
    pub(crate) is_complete: bool,
    pub(crate) contests: BTreeMap<String, Measured>,
}

impl Results {
    /// A file that does not exist has no rounds.
    pub(crate) fn load(path: &Path) -> Result<Self> {
        if !path.exists() {
            return Ok(Self::default());
        }
        serde_json::from_slice(&fs::read(path)?).with_context(|| path.display().to_string())
    }

    /// The file is replaced whole, so an interruption loses at most the round in progress.
    pub(crate) fn save(&self, path: &Path) -> Result<()> {
        let partial = path.with_extension("partial");
        fs::write(&partial, serde_json::to_vec(self)?)?;
        Ok(fs::rename(partial, path)?)
    }

    pub(crate) fn set_aside(path: &Path) -> Result<()> {
        if path.exists() {
            fs::rename(path, path.with_extension("old"))?;
        }
        Ok(())
    }

    /// A contest that was not held has no rounds.
    pub(crate) fn of(&self, contest: &str) -> &Measured {
        static NONE: Measured = Measured { rounds: Vec::new() };
        self.contests.get(contest).unwrap_or(&NONE)
    }

    /// Each contender with an outcome of some kind, and its first reason.
    pub(crate) fn faults(&self, is_wanted: fn(&Outcome) -> bool) -> String {
        let mut faults = BTreeMap::new();
        for (contest, measured) in &self.contests {
            for (name, outcome) in measured.rounds.iter().flatten() {
                if let Outcome::Missing(reason) | Outcome::Wrong(reason) = outcome
                    && is_wanted(outcome)
                {
                    faults.entry(name).or_insert(format!("{name} on {contest} ({reason})"));
                }
            }
        }
        Vec::from_iter(faults.into_values()).join("; ")
    }
}

#[test]
fn a_ratio_is_taken_within_each_round() {
    let done = |time| Outcome::Done(Report { costs: vec![("t".into(), time)], ..<_>::default() });
    let round = |(a, b)| Round::from([("a".into(), done(a)), ("b".into(), done(b))]);
    let mut rounds = Vec::from([(2.0, 1.0), (9.0, 3.0), (8.0, 8.0)].map(round));
    rounds.push(Round::from([("a".into(), done(99.0)), ("b".into(), Outcome::Missing("".into()))]));
    let measured = Measured { rounds };
    // The ratio of the medians would be 2.83.
    assert_eq!(crate::table::ratio(&measured.ratio("a", "b", "t")), "2.00× (1.00–3.00)");
    assert_eq!(measured.cost("a", "t").median(), Some(8.5));
    assert!(measured.caption().contains("b was not measured"));
}
