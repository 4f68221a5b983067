//! Runs a contender as a child process.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};
use endpos_benches::trial::Report;

use crate::benches;
use crate::contenders::{Contender, QUADFM};
use crate::measure::Runner;

pub(crate) fn build_peers() -> Result<()> {
    let peers = benches().join("peers");
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.args(["build", "--release", "--target-dir"]).arg(peers.join("target")).current_dir(peers);
    ensure!(cargo.status()?.success(), "the peers did not build; `--only endpos` leaves them out");
    Ok(())
}

/// The contender's report, or why it gave none. Only a failure of endpos is an error.
pub(crate) fn run(
    contender: &Contender,
    corpus: &str,
    runner: &Runner,
) -> Result<Result<Report, String>> {
    let timeout = runner.timeout;
    let mut command = if contender.name == QUADFM {
        let Some(program) = &runner.quadfm else { return Ok(Err("not given".to_owned())) };
        Command::new(program)
    } else if contender.is_peer() {
        Command::new(benches().join("peers/target/release/endpos-peers"))
    } else {
        let mut own = Command::new(std::env::current_exe()?);
        own.args(runner.is_succinct.then_some("--succinct"));
        own
    };
    command.args(["--trial", contender.name, "--", corpus]).stdout(Stdio::piped());
    let (mut child, start) = (command.spawn()?, Instant::now());
    while child.try_wait()?.is_none() {
        if contender.is_peer() && start.elapsed() > timeout {
            child.kill()?;
            child.wait()?;
            return Ok(Err(format!("over {} s", timeout.as_secs())));
        }
        std::thread::sleep(Duration::from_millis(20));
    }
    let output = child.wait_with_output()?;
    match (output.status.success(), contender.is_peer()) {
        (true, _) => Ok(Ok(serde_json::from_slice(&output.stdout)?)),
        (false, true) => Ok(Err("cannot index it".to_owned())),
        (false, false) => bail!("{} failed: {}", contender.name, output.status),
    }
}

/// Touches and frees memory for the next contender to get.
///
/// A virtual machine hands idle memory back to its host, and the first touch of it then costs
/// several times the usual. That would fall on whoever happens to run after a small process.
pub(crate) fn warm_memory(bytes: u64) {
    // In huge pages where there are any, since those come from other free memory than small ones.
    let mut builder = endpos::TextBuilder::new();
    (0..bytes >> 20).for_each(|_| builder.extend_from_slice(&[1u8; 1 << 20][..]));
    std::hint::black_box(builder);
}
