//! Threads, memory and progress.

use std::cell::OnceCell;

use anyhow::{Result, anyhow};
use clap::Args;
use endpos::{ErrorKind, Options, Verification};
use endpos_app::{Error, Indexes, Listing, Saved, budget_within_limits, default_budget};

use super::values::parse_size;
use crate::advice::window_remedy;
use crate::panics;
use crate::progress::with_progress;

/// The options of every command that does long work.
#[derive(Args)]
pub(crate) struct Running {
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", help_heading = "Resources")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,
    /// The most memory to use, such as 500M or 2G [default: all that is free]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = "Resources")]
    pub(crate) max_memory: Option<usize>,
    /// Read a saved index into memory instead of mapping it, as on a network file system
    #[arg(long, help_heading = "Index")]
    pub(crate) no_mmap: bool,
    /// Show no progress and no notes
    #[arg(long, short, help_heading = "Output")]
    pub(crate) quiet: bool,
    /// It is settled once, since the free memory changes.
    #[arg(skip)]
    budget: OnceCell<usize>,
}

impl Running {
    pub(crate) fn start_threads(&self) -> Result<()> {
        let Some(threads) = self.threads else { return Ok(()) };
        endpos_app::start_threads(threads.into()).map_err(panics::explain)
    }

    pub(crate) fn budget(&self) -> usize {
        *self
            .budget
            .get_or_init(|| self.max_memory.map_or_else(default_budget, budget_within_limits))
    }

    /// Runs long work within the budget, showing its progress. The `mapped` bytes of a saved index
    /// come on top, since the system can drop them at any time.
    pub(crate) fn run<T>(
        &self,
        mapped: usize,
        work: impl FnOnce(Options<'_>) -> Result<T, Error>,
    ) -> Result<T> {
        self.run_within(self.budget_beside(mapped), work)
    }

    pub(crate) fn run_within<T>(
        &self,
        budget: usize,
        work: impl FnOnce(Options<'_>) -> Result<T, Error>,
    ) -> Result<T> {
        let done = with_progress(self.quiet, "working", |shown| work(shown.memory_budget(budget)));
        done.map_err(|error| match &error {
            Error::Index(cause) if cause.kind() == ErrorKind::OverBudget => {
                self.over_budget(&error)
            }
            _ => error.into(),
        })
    }

    /// The budget of work that counts a saved index with so many bytes.
    pub(crate) fn budget_beside(&self, mapped: usize) -> usize {
        self.budget().saturating_add(if self.no_mmap { 0 } else { mapped })
    }

    /// Says what needs the memory, if an error is that of the budget.
    pub(crate) fn blame(&self, what: &str, error: Error) -> anyhow::Error {
        let place = match &error {
            Error::Index(cause) if cause.kind() == ErrorKind::OverBudget => String::new(),
            Error::Input(cause)
                if cause.kind() == endpos_formats::ErrorKind::OverBudget
                    && window_remedy(cause, 1).is_none() =>
            {
                cause.path().map(|path| format!("{}: ", path.display())).unwrap_or_default()
            }
            _ => return error.into(),
        };
        self.would_pass(&format!("{place}{what}"))
    }

    pub(crate) fn would_pass(&self, what: &str) -> anyhow::Error {
        let remedy = if self.max_memory.is_some() { "; raise --max-memory" } else { "" };
        anyhow!("{what} would pass the memory budget of {}{remedy}", self.budget())
    }

    /// Maps or reads a saved index.
    pub(crate) fn open(
        &self,
        saved: Saved<'_>,
        verification: Verification,
    ) -> Result<(Indexes, Listing)> {
        panics::suspect(saved.path, verification);
        self.run(0, |options| saved.open_listed(!self.no_mmap, &options.verification(verification)))
    }

    pub(super) fn over_budget(&self, error: &dyn std::error::Error) -> anyhow::Error {
        let budget = match self.max_memory {
            Some(_) => "; raise --max-memory, or",
            None => ", which is the memory that is free;",
        };
        anyhow!("{error}{budget} build shards with `endpos index --max-memory SIZE -o FOLDER`")
    }
}
