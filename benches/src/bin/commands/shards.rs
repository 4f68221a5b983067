use std::ffi::OsStr;
use std::path::Path;

use anyhow::{Result, ensure};
use endpos::shards::Manifest;
use endpos_benches::workload::Random;

use crate::scan::{TAIL, scan};
use crate::timed;

const DOCUMENT_LEN: usize = 1 << 20;
const PATTERNS: usize = 1000;

/// The same documents each time.
fn documents(count: usize) -> impl Iterator<Item = Vec<u8>> {
    let mut random = Random::new();
    let mut letters = move || {
        let bits = random.below(1 << 16);
        std::array::from_fn::<_, 8, _>(|place| b"ACGT"[bits >> (2 * place) & 3])
    };
    (0..count).map(move |_| (0..DOCUMENT_LEN / 8).flat_map(|_| letters()).collect())
}

pub(crate) fn build(folder: &Path, count: usize, max_memory: &str) -> Result<()> {
    ensure!(!folder.exists() && count > 0, "expected a new folder and some documents");
    let endpos = timed::endpos()?;
    let command =
        |words: &str, feed: &(dyn Fn(&mut dyn std::io::Write) -> std::io::Result<()> + Sync)| {
            let arguments: Vec<_> =
                words.split(' ').map(OsStr::new).chain([folder.as_ref()]).collect();
            timed::run(&endpos, &arguments, feed)
        };
    let built =
        command(&format!("index - --format lines --max-memory {max_memory} -o"), &|input| {
            documents(count).try_for_each(|letters| {
                input.write_all(&letters).and_then(|()| input.write_all(b"\n"))
            })
        })?;
    let (symbols, shards) = (count * DOCUMENT_LEN, Manifest::read(folder)?.files().len());
    println!(
        "{symbols} symbols in {shards} shards: {:.0} s, {:.0} ns a symbol, peak {:.0} MiB",
        built.seconds,
        built.seconds * 1e9 / symbols as f64,
        built.peak_mib
    );

    let patterns = patterns(count);
    let mut expected = vec![0; patterns.len()];
    scan(documents(count), &patterns, |pattern, _| expected[pattern] += 1);
    for flags in ["--quiet", "--no-verify"] {
        let counted = command(&format!("count --patterns - {flags}"), &|input| {
            input.write_all(&patterns.join(&b'\n'))
        })?;
        let counts = counted.output.lines().map(|row| row.rsplit('\t').next()?.parse().ok());
        ensure!(counts.eq(expected.iter().copied().map(Some)), "the counts differ from the scan's");
        let total: usize = expected.iter().sum();
        println!(
            "count {flags}: {PATTERNS} counts that sum to {total} are right: {:.2} s",
            counted.seconds
        );
    }
    Ok(std::fs::remove_dir_all(folder)?)
}

/// Pieces of 10 to 33 letters from all over the documents. Every fifth has a letter changed.
fn patterns(count: usize) -> Vec<Vec<u8>> {
    let (mut random, mut patterns) = (Random::new(), Vec::new());
    for (done, letters) in (1..).zip(documents(count)) {
        while patterns.len() < PATTERNS * done / count {
            let len = TAIL + random.below(24);
            let mut pattern = letters[random.below(DOCUMENT_LEN - len)..][..len].to_vec();
            if patterns.len() % 5 == 0 {
                pattern[0] = if pattern[0] == b'A' { b'C' } else { b'A' };
            }
            patterns.push(pattern);
        }
    }
    patterns
}
