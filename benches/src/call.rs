//! Times a whole process.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::report::Report;

/// A program with its arguments.
pub struct Call {
    program: PathBuf,
    arguments: Vec<PathBuf>,
}

/// A call that has succeeded.
pub struct Run {
    /// By the wall clock.
    pub seconds: f64,
    /// The most memory that the process held.
    pub peak_mib: f64,
    /// All of its standard output.
    pub output: String,
}

impl Run {
    /// A report with the columns `seconds` and `peak`.
    pub fn report(&self) -> Report {
        let mut report = Report::default();
        report.cost("seconds", self.seconds);
        report.cost("peak", self.peak_mib);
        report
    }
}

impl Call {
    /// The words are split at spaces, and each `{}` among them is the next of the paths.
    ///
    /// # Panics
    ///
    /// If there are too few paths.
    pub fn new(program: impl AsRef<Path>, words: &str, paths: &[&Path]) -> Self {
        let mut paths = paths.iter();
        let argument = |word| match word {
            "{}" => paths.next().expect("each {} has a path").into(),
            _ => PathBuf::from(word),
        };
        Self {
            program: program.as_ref().into(),
            arguments: words.split_whitespace().map(argument).collect(),
        }
    }

    /// Runs it without input.
    ///
    /// # Errors
    ///
    /// As [`feed`](Self::feed).
    pub fn run(&self) -> Result<Run> {
        self.feed(|_| Ok(()))
    }

    /// Runs it under GNU `time`, which gives its peak memory, while `feed` writes its input.
    ///
    /// # Errors
    ///
    /// If it fails, or has not ended after an hour.
    pub fn feed(&self, feed: impl FnOnce(&mut dyn Write) -> io::Result<()> + Send) -> Result<Run> {
        let mut command = Command::new("time");
        command.args(["-f", "%M", "timeout", "--foreground", "1h"]);
        command.arg(&self.program).args(&self.arguments);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let started = Instant::now();
        let mut child = command.spawn().context("GNU time is needed")?;
        let mut stdin = child.stdin.take().context("no pipe")?;
        let output = std::thread::scope(|scope| {
            // A program that stops reading has failed, and says why.
            scope.spawn(move || feed(&mut stdin).ok());
            child.wait_with_output()
        })?;
        let seconds = started.elapsed().as_secs_f64();

        let errors = String::from_utf8_lossy(&output.stderr);
        let (errors, peak) = errors.trim().rsplit_once('\n').unwrap_or(("", errors.trim()));
        ensure!(output.status.success(), "{}: {errors}", self.program.display());
        let peak_mib = peak.parse::<f64>().context("`time` gave no peak")? / 1024.0;
        Ok(Run { seconds, peak_mib, output: String::from_utf8(output.stdout)? })
    }
}
