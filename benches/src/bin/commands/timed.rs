use std::ffi::OsStr;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

pub(crate) struct Run {
    pub(crate) seconds: f64,
    pub(crate) peak_mib: f64,
    pub(crate) output: String,
}

pub(crate) fn endpos() -> Result<PathBuf> {
    let path = std::env::current_exe()?.with_file_name("endpos");
    ensure!(path.exists(), "first run `cargo build --release -p endpos-cli`");
    Ok(path)
}

/// Runs a program under GNU `time`, which gives its peak memory, while `feed` writes its input.
pub(crate) fn run(
    program: impl AsRef<OsStr>,
    arguments: &[&OsStr],
    feed: impl FnOnce(&mut dyn Write) -> io::Result<()> + Send,
) -> Result<Run> {
    let mut command = Command::new("time");
    command.args(["-f", "%M"]).arg(program).args(arguments);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let started = Instant::now();
    let mut child = command.spawn().context("GNU time is needed")?;
    let mut stdin = child.stdin.take().context("no pipe")?;
    let output = std::thread::scope(|scope| {
        // A program that stops reading has failed, and says why.
        scope.spawn(move || feed(&mut stdin).ok());
        child.wait_with_output()
    })?;
    let (seconds, errors) = (started.elapsed().as_secs_f64(), String::from_utf8(output.stderr)?);
    ensure!(output.status.success(), "{errors}");
    let kibibytes: f64 = errors.lines().last().context("no peak")?.parse()?;
    Ok(Run { seconds, peak_mib: kibibytes / 1024.0, output: String::from_utf8(output.stdout)? })
}
