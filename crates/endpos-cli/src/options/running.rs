//! Threads, memory and progress.

use std::cell::OnceCell;

use anyhow::{Result, anyhow};
use clap::Args;
use endpos::{ErrorKind, Options, Verification};
use endpos_app::{Error, Indexes, Listing, Saved, default_budget};

use super::values::parse_size;
use crate::panics;
use crate::progress::with_progress;

/// The options of every command that does long work.
#[derive(Args)]
pub(crate) struct Running {
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", help_heading = "Resources")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// The most memory to use, such as 500M or 2G [default: all that is free]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = "Resources")]
    pub(crate) max_memory: Option<usize>,
    /// Read a saved index into memory instead of mapping it, as on a network file system
    #[arg(long, help_heading = "Index")]
    pub(crate) no_mmap: bool,
    /// Show no progress and no notes
    #[arg(long, short, help_heading = "Output")]
    pub(crate) quiet: bool,
    /// The memory that was free at the start.
    #[arg(skip)]
    available: OnceCell<usize>,
}

impl Running {
    pub(crate) fn start_threads(&self) -> Result<()> {
        let Some(threads) = self.threads else { return Ok(()) };
        endpos_app::start_threads(threads.into()).map_err(panics::explain)
    }

    pub(crate) fn budget(&self) -> usize {
        self.max_memory.unwrap_or_else(|| *self.available.get_or_init(default_budget))
    }

    /// Runs long work within the budget, showing its progress. The `mapped` bytes of a saved index
    /// come on top, since the system can drop them at any time.
    pub(crate) fn run<T>(
        &self,
        mapped: usize,
        work: impl FnOnce(Options<'_>) -> Result<T, Error>,
    ) -> Result<T> {
        let options = Options::new().memory_budget(self.budget().saturating_add(if self.no_mmap {
            0
        } else {
            mapped
        }));
        with_progress(self.quiet, "working", |show| work(options.on_progress(show))).map_err(
            |error| match &error {
                Error::Index(cause) if cause.kind() == ErrorKind::OverBudget => {
                    self.over_budget(&error)
                }
                _ => error.into(),
            },
        )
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
