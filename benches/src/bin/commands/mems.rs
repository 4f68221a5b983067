use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::timed::{self, Run};

/// Flags, with the number of matches of 20 or more and their summed length.
const CASES: [(&str, usize, usize); 4] = [
    ("-mumreference", 49_674, 3_464_201),
    ("-mum", 48_763, 3_414_674),
    ("-maxmatch", 58_878, 3_810_082),
    ("-maxmatch -b -c", 68_128, 4_147_869),
];
const RUNS: usize = 3;

pub(crate) fn compare(corpora: &Path) -> Result<()> {
    let (endpos, genomes) =
        (timed::endpos()?, ["ecoli.fa", "ecoli-k12.fa"].map(|name| corpora.join(name)));
    println!(
        "| Flags | matches | MUMmer | endpos, one thread | two threads |\n|---|--:|--:|--:|--:|"
    );
    for (flags, count, summed) in CASES {
        let best = |program: &OsStr, before: &str| -> Result<Run> {
            let words = before.split_whitespace().chain(flags.split(' ')).chain(["-l", "20"]);
            let arguments: Vec<_> =
                words.map(OsStr::new).chain(genomes.iter().map(AsRef::as_ref)).collect();
            let runs = (0..RUNS).map(|_| timed::run(program, &arguments, |_| Ok(())));
            let runs = runs.collect::<Result<Vec<_>>>()?;
            runs.into_iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds)).context("no run")
        };
        let theirs = best("mummer".as_ref(), "")?;
        let expected = matches(&theirs.output);
        let len = |(_, line): &(_, &str)| line.rsplit(' ').next()?.parse::<usize>().ok();
        ensure!((expected.len(), expected.iter().map(len).sum()) == (count, Some(summed)));
        print!("| `{flags}` | {count} | {:.2} s, {:.0} MiB |", theirs.seconds, theirs.peak_mib);
        for threads in [1, 2] {
            let ours = best(endpos.as_ref(), &format!("mems --threads {threads}"))?;
            ensure!(matches(&ours.output) == expected, "the matches of {flags} differ");
            let ratio = theirs.seconds / ours.seconds;
            print!(" {:.2} s ({ratio:.1}×), {:.0} MiB |", ours.seconds, ours.peak_mib);
        }
        println!();
    }
    Ok(())
}

/// Each match's line with the header above it.
fn matches(output: &str) -> BTreeSet<(&str, &str)> {
    let blocks = output.split('>').filter_map(|block| block.split_once('\n'));
    blocks.flat_map(|(header, lines)| lines.lines().map(move |line| (header, line))).collect()
}
