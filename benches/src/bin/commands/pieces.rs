use std::ffi::OsStr;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use endpos::FileInfo;
use endpos::shards::Manifest;
use endpos_benches::trial::Report;

use crate::timed::{self, Run};

/// Each corpus, with the bytes of a symbol and of the budget for one.
const CORPORA: [(&str, u64, u64); 6] = [
    ("ecoli.txt", 1, 4),
    ("saureus9.txt", 1, 4),
    ("english.txt", 1, 4),
    ("code.txt", 1, 5),
    ("html.txt", 1, 5),
    ("tokens.u16", 2, 7),
];
const RUNS: usize = 2;

/// Builds succinct automata under a budget, and checks that they are those built without one.
pub(crate) fn compare(corpora: &Path, peers: &Path) -> Result<()> {
    println!("| Text | Budget | Peak | One thread | Over libsais | Two threads over one |");
    println!("|---|--:|--:|--:|--:|--:|");
    for (name, width, bytes) in CORPORA {
        let path = corpora.join(name);
        let symbols = path.metadata()?.len() / width;
        let folder = tempfile::tempdir()?;
        let index = |flags: &str, output: &Path| {
            let line = format!("index --structure succinct {flags} -o");
            let words = line.split(' ').map(OsStr::new).chain([output.as_ref(), path.as_ref()]);
            timed::run(timed::endpos()?, &Vec::from_iter(words), |_| Ok(()))
        };
        let whole = folder.path().join("whole");
        index("-q", &whole)?;

        let mut libsais = f64::INFINITY;
        let mut best: [Option<Run>; 2] = [None, None];
        for run in 0..RUNS {
            let arguments = ["--trial".as_ref(), "libsais".as_ref(), "--".as_ref(), path.as_ref()];
            let report: Report =
                serde_json::from_str(&timed::run(peers, &arguments, |_| Ok(()))?.output)?;
            libsais = libsais.min(*report.costs.get("build").context("libsais gave no time")?);
            for (threads, best) in (1..).zip(&mut best) {
                let shards = folder.path().join(format!("{run}-{threads}"));
                let own = index(
                    &format!("--threads {threads} --max-memory {}", bytes * symbols),
                    &shards,
                )?;
                let manifest = Manifest::read(&shards)?;
                let checksums =
                    manifest.files().map(|file| Ok(FileInfo::read(shards.join(file))?.checksum()));
                let checksums = checksums.collect::<Result<Vec<_>>>()?;
                ensure!(
                    checksums == [FileInfo::read(&whole)?.checksum()],
                    "{name}: the files differ"
                );
                if best.as_ref().is_none_or(|best| own.seconds < best.seconds) {
                    *best = Some(own);
                }
            }
        }
        let [one, two] = best.map(|run| run.expect("it ran"));
        let cost = one.seconds * 1e9 / symbols as f64;
        println!(
            "| `{name}` | {bytes} | {:.2} | {cost:.0} | {:.2}× | {:.2}× |",
            one.peak_mib.max(two.peak_mib) * f64::from(1 << 20) / symbols as f64,
            cost / libsais,
            one.seconds / two.seconds
        );
    }
    Ok(())
}
