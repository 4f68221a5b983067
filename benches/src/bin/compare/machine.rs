//! The machine and the build that the figures are from.

use std::fs;
use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};
use endpos_benches::trial::kilobytes;
use endpos_storage::Table;

use crate::root;

/// The nanoseconds of a read whose address depends on the read before, in 256 MiB of huge pages.
pub(crate) fn latency() -> f64 {
    const LINES: u32 = 1 << 22;
    const READS: u32 = 1 << 19;
    // This generator goes through every line before it repeats.
    let next = |line: u32| line.wrapping_mul(1_664_525).wrapping_add(1_013_904_223) % LINES;
    let lines: Table<[u32; 16]> = (0..LINES).map(|line| [next(line); 16]).collect();
    let start = Instant::now();
    std::hint::black_box((0..READS).fold(0, |line, _| lines[line as usize][0]));
    start.elapsed().as_nanos() as f64 / f64::from(READS)
}

/// A sentence on the hardware, the system and the compiler.
pub(crate) fn describe() -> Result<String> {
    let read = |path| fs::read_to_string(path).unwrap_or_default();
    let between = |text: String, start: &str, end: char| {
        let value = text.split_once(start).and_then(|(_, rest)| rest.split(end).next());
        value.map_or("unknown", |value| value.trim_matches([':', ' ', '\t'])).to_owned()
    };
    let processor = between(read("/proc/cpuinfo"), "model name", '\n');
    let kind = if read("/proc/cpuinfo").contains(" hypervisor") { "virtual " } else { "" };
    let huge_pages = between(read("/sys/kernel/mm/transparent_hugepage/enabled"), "[", ']');
    let rust = String::from_utf8(Command::new("rustc").arg("--version").output()?.stdout)?;
    Ok(format!(
        "The machine has {} {kind}cores ({processor}) and {} GiB. It runs {}, with transparent \
         huge pages\nset to `{huge_pages}`, and Rust {}.",
        std::thread::available_parallelism()?,
        kilobytes("/proc/meminfo", "MemTotal:").unwrap_or(0).div_ceil(1 << 20),
        std::env::consts::OS.replace("linux", "Linux"),
        between(rust, "rustc ", ' '),
    ))
}

/// Published figures are what any dependent crate gets from `cargo build --release`.
pub(crate) fn check_plain_build() -> Result<()> {
    ensure!(!cfg!(debug_assertions), "run it with --release");
    ensure!(option_env!("RUSTFLAGS").is_none_or(str::is_empty), "it was built with RUSTFLAGS");
    let manifest = fs::read_to_string(root().join("Cargo.toml"))?;
    ensure!(!tunes_release(&manifest), "the workspace changes the release profile");
    Ok(())
}

/// Leaving another project's crate unoptimised does not count, since it cannot flatter endpos.
fn tunes_release(manifest: &str) -> bool {
    let mut tables = manifest.split("\n[").filter_map(|own| own.strip_prefix("profile.release"));
    let is_harmless =
        |line: &str| line.is_empty() || line.starts_with('#') || line.ends_with(".opt-level = 0");
    tables.any(|own| !own.strip_prefix(".package]").is_some_and(|own| own.lines().all(is_harmless)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn this_workspace_may_publish_and_a_tuned_one_may_not() {
        let manifest = fs::read_to_string(root().join("Cargo.toml")).unwrap();
        assert!(!tunes_release(&manifest));
        assert!(tunes_release(&format!("{manifest}\n[profile.release]\nlto = true\n")));
        assert!(tunes_release("\n[profile.release.package]\nendpos.codegen-units = 1\n"));
    }
}
