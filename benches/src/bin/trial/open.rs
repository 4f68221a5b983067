//! The time to save an index, and to open it and count, by each way of opening.

use std::path::Path;

use anyhow::{Result, ensure};
use endpos::prelude::*;
use endpos::{Options, Verification};
use endpos_benches::clock::{self, pool};
use endpos_benches::report::Report;
use endpos_benches::rounds::turns;
use endpos_benches::workload::Workload;

/// A name, whether to map, and how much to check.
const WAYS: [(&str, bool, Verification); 3] = [
    ("`open`", false, Verification::Checksums),
    ("`map`", true, Verification::Checksums),
    ("`map`, header only", true, Verification::Header),
];

/// Saves an array in `folder`, and then times each way to open it.
pub(crate) fn run(report: &mut Report, text: &Text, round: usize, folder: &Path) -> Result<()> {
    let folder = tempfile::tempdir_in(folder)?;
    let path = folder.path().join("index.endpos");

    let (built, building) = timed(|| Ok(Index::new(text, Structure::Array)?))?;
    report.cost("build", building);
    report.cost("save", timed(|| Ok(built.save(&path)?))?.1);
    report.cost("verify", timed(|| Ok(built.verify()?))?.1);
    report.cost("bytes", path.metadata()?.len() as f64);
    let patterns = Workload::new(text, 200_000).patterns;
    let counts = built.count_many(&patterns);
    let questions = Questions { patterns, counts };
    report.cost("count", questions.nanoseconds_each(&built)?);
    drop(built);

    for turn in turns(round, WAYS.len()) {
        let (name, maps, verification) = WAYS[turn];
        let open = || open(&path, maps, verification);
        let milliseconds = |threads| {
            let (_, seconds) = pool(threads)?.install(|| timed(|| questions.ask_first(open()?)))?;
            anyhow::Ok(seconds * 1e3)
        };
        if cfg!(target_os = "linux") {
            evict(&path)?;
            report.cost(format!("from disk: {name}"), milliseconds(2)?);
        }
        // This brings the file back into the cache.
        drop(Index::<u8>::open(&path)?);
        for (column, threads) in [("cached, 1 thread", 1), ("cached, 2 threads", 2)] {
            report.cost(format!("{column}: {name}"), milliseconds(threads)?);
        }
        report.cost(format!("later counts: {name}"), questions.nanoseconds_each(&open()?)?);
    }
    Ok(())
}

#[allow(unsafe_code)]
fn open(path: &Path, maps: bool, verification: Verification) -> Result<Index> {
    let options = Options::new().verification(verification);
    if maps {
        // SAFETY: the file is in a folder of this run's own, and is written once.
        return Ok(unsafe { Index::map_with(path, &options) }?);
    }
    Ok(Index::open_with(path, &options)?)
}

/// Patterns, with the counts that the index gave before it was saved.
struct Questions {
    patterns: Vec<Vec<u8>>,
    counts: Vec<usize>,
}

impl Questions {
    /// Gives the index back, so that dropping it is not timed.
    fn ask_first(&self, index: Index) -> Result<Index> {
        ensure!(index.count(&self.patterns[0]) == self.counts[0], "a count is wrong");
        Ok(index)
    }

    /// The second of two passes, since the first also maps the pages of a mapped file.
    fn nanoseconds_each(&self, index: &Index) -> Result<f64> {
        let pass = || {
            let counts = self.patterns.iter().map(|pattern| index.count(pattern));
            ensure!(counts.eq(self.counts.iter().copied()), "a count is wrong");
            Ok(())
        };
        pass()?;
        Ok(timed(pass)?.1 * 1e9 / self.patterns.len() as f64)
    }
}

/// The result of work that can fail, and its seconds.
fn timed<T>(work: impl FnOnce() -> Result<T>) -> Result<(T, f64)> {
    let (result, time) = clock::timed(work);
    Ok((result?, time.as_secs_f64()))
}

/// Drops a file from the system's cache, on Linux.
fn evict(path: &Path) -> Result<()> {
    let _file = std::fs::File::open(path)?;
    #[cfg(target_os = "linux")]
    rustix::fs::fadvise(_file, 0, None, rustix::fs::Advice::DontNeed)?;
    Ok(())
}
