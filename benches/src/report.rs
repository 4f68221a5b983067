//! What the runner asks of a trial's process, and what that prints. `benches/python/workload.py`
//! has the same for Python.

use std::collections::BTreeMap;

use clap::Parser;
use serde::{Deserialize, Serialize};

/// Runs one contender once, and prints its report. The runner `compare` starts this program.
#[derive(Clone, Parser)]
pub struct Request {
    /// Who or what is measured
    pub contender: String,
    /// A file, or KIND:LENGTH for generated text
    pub corpus: String,
    /// What to measure of an index, separated by commas
    #[arg(default_value = "build,count")]
    pub columns: String,
    /// The round's number, from which a trial of several contenders takes their order
    #[arg(default_value_t = 0)]
    pub round: usize,
    /// Programs and folders that the trial needs
    pub paths: Vec<std::path::PathBuf>,
}

impl Request {
    /// Reads the process's arguments, and ends it with a message if they are wrong.
    pub fn from_arguments() -> Self {
        Self::parse()
    }
}

/// What one run of a contender has given.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Report {
    /// Times, sizes and counts with the names of their columns, in the order for a table.
    pub costs: Vec<(String, f64)>,
    /// What every contender that computes it must agree on.
    pub answers: BTreeMap<String, u64>,
    /// Markdown, from a trial that holds its own rounds.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub table: String,
}

impl Report {
    /// Records a cost. The mean of nothing is left out, since JSON has no such number.
    ///
    /// # Panics
    ///
    /// If the column has one already.
    pub fn cost(&mut self, column: impl Into<String>, value: f64) {
        let column = column.into();
        assert!(self.get(&column).is_none(), "`{column}` was measured twice");
        if value.is_finite() {
            self.costs.push((column, value));
        }
    }

    /// The cost in a column.
    pub fn get(&self, column: &str) -> Option<f64> {
        self.costs.iter().find(|(name, _)| name == column).map(|&(_, value)| value)
    }

    /// Records an answer.
    ///
    /// # Panics
    ///
    /// If the contender has given another.
    pub fn answer(&mut self, question: &str, value: u64) {
        let earlier = self.answers.insert(question.to_owned(), value);
        assert!(earlier.is_none_or(|earlier| earlier == value), "two different {question}");
    }

    /// Writes it for the runner, as a line of JSON.
    ///
    /// # Errors
    ///
    /// If it cannot be encoded.
    pub fn print(&self) -> anyhow::Result<()> {
        println!("{}", serde_json::to_string(self)?);
        Ok(())
    }
}
