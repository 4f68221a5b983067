//! What has been measured.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use crate::machine;

/// A contender's best costs by column, or why it has none.
pub(crate) type Outcome = Result<BTreeMap<String, f64>, String>;

/// One corpus.
#[derive(Serialize, Deserialize)]
pub(crate) struct Measured {
    pub(crate) symbols: usize,
    /// The bytes in a symbol.
    pub(crate) width: usize,
    /// The least time of a dependent read from memory between the runs, in nanoseconds.
    pub(crate) latency: f64,
    pub(crate) outcomes: BTreeMap<String, Outcome>,
}

impl Measured {
    pub(crate) fn cost(&self, contender: &str, column: &str) -> Option<f64> {
        self.outcomes.get(contender)?.as_ref().ok()?.get(column).copied()
    }

    /// One contender's cost divided by another's.
    pub(crate) fn ratio(&self, above: &str, below: &str, column: &str) -> Option<f64> {
        Some(self.cost(above, column)? / self.cost(below, column)?)
    }
}

/// The whole comparison.
#[derive(Serialize, Deserialize)]
pub(crate) struct Results {
    pub(crate) machine: String,
    pub(crate) runs: u32,
    pub(crate) corpora: BTreeMap<String, Measured>,
}

impl Results {
    pub(crate) fn new(runs: u32) -> Result<Self> {
        Ok(Self { machine: machine::describe()?, runs, corpora: BTreeMap::new() })
    }

    pub(crate) fn load(path: &Path) -> Result<Self> {
        let json = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
        Ok(serde_json::from_slice(&json)?)
    }

    pub(crate) fn save(&self, path: &Path) -> Result<()> {
        path.parent().map(fs::create_dir_all).transpose()?;
        Ok(fs::write(path, serde_json::to_vec_pretty(self)?)?)
    }

    /// Where and how often it was measured.
    pub(crate) fn method(&self) -> String {
        format!("{} A figure is the best of {} runs.\n", self.machine, self.runs)
    }

    /// Some of the plan's corpora, with their names.
    pub(crate) fn of<'a>(&'a self, names: &[&'a str]) -> Vec<(&'a str, &'a Measured)> {
        names.iter().map(|&name| (name, &self.corpora[name])).collect()
    }
}
