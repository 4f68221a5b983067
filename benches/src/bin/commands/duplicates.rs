use std::ffi::OsStr;
use std::path::Path;

use anyhow::{Result, ensure};
use endpos::Options;
use endpos::analysis::{Copies, DuplicateFinder};
use endpos_benches::workload::Random;

use crate::timed::{self, Run};

const DOCUMENT_LEN: usize = 4095;
/// One document in so many has a copy of a piece of an earlier one.
const PLANTED: usize = 5;

/// A document's own letters, and the offsets of the piece that is copied from it or into it.
fn document(number: usize) -> (Vec<u8>, std::ops::Range<usize>) {
    let mut random = Random::seeded(number as u64);
    let len = 100 + random.below(3000);
    let start = 1 + random.below(DOCUMENT_LEN - len - 1);
    let mut letters = || {
        let bits = random.below(1 << 20);
        std::array::from_fn::<_, 5, _>(|place| b"etaoinshrdlcu   "[bits >> (4 * place) & 15])
    };
    ((0..DOCUMENT_LEN / 5).flat_map(|_| letters()).collect(), start..start + len)
}

/// No two documents have the same source, and no source has a copy itself.
fn source_of(number: usize) -> Option<usize> {
    let copy = number / PLANTED;
    (number % PLANTED == PLANTED - 1).then_some(copy / 2 * PLANTED + copy % 2)
}

/// Pipes in text whose duplicates are known, since a `|` on each side keeps a copy from going on.
pub(crate) fn planted(gigabytes: usize, max_memory: &str) -> Result<()> {
    let count = gigabytes * 1_000_000_000 / (DOCUMENT_LEN + 1);
    let line = format!(
        "duplicates - --format lines --min-length 100 --keep-first --max-memory {max_memory}"
    );
    let arguments = Vec::from_iter(line.split(' ').map(OsStr::new));
    let run = timed::run(timed::endpos()?, &arguments, |input| {
        let mut input = std::io::BufWriter::with_capacity(1 << 16, input);
        (0..count).try_for_each(|number| {
            let (mut letters, piece) = document(number);
            if let Some(source) = source_of(number) {
                letters[piece.start - 1..=piece.end].fill(b'|');
                letters[piece.clone()].copy_from_slice(&document(source).0[piece]);
            }
            letters.push(b'\n');
            std::io::Write::write_all(&mut input, &letters)
        })
    })?;
    let copies = (0..count).filter(|&number| source_of(number).is_some());
    let expected = copies.map(|number| {
        let piece = document(number).1;
        format!("{number}\t{}\t{}", piece.start, piece.end)
    });
    ensure!(run.output.lines().eq(expected), "the ranges differ from those that were planted");
    println!(
        "{} planted copies in {gigabytes} GB are right: {:.0} s, peak {:.0} MiB",
        count / PLANTED,
        run.seconds,
        run.peak_mib
    );
    Ok(())
}

/// Compares a budget of a quarter of the text with another `endpos` that has the whole array.
pub(crate) fn compare(corpora: &Path, baseline: &Path) -> Result<()> {
    println!("| Text | Length | In an array | One thread | Two threads | Scratch |");
    println!("|---|--:|--:|--:|--:|--:|");
    for name in ["english.txt", "code.txt", "html.txt"] {
        let path = corpora.join(name);
        let text = std::fs::read(&path)?;
        let budget = text.len() / 4;
        for len in [100, 500] {
            let best = |program: &Path, flags: String| {
                let line = format!("duplicates --format raw --min-length {len} {flags}");
                let arguments =
                    Vec::from_iter(line.split(' ').map(OsStr::new).chain([path.as_ref()]));
                let runs = (0..3).map(|_| timed::run(program, &arguments, |_| Ok(())));
                let runs = runs.collect::<Result<Vec<Run>>>()?.into_iter();
                anyhow::Ok(runs.min_by(|a, b| a.seconds.total_cmp(&b.seconds)).expect("it ran"))
            };
            let array = best(baseline, "--threads 1".into())?;
            let ours = |threads| {
                best(&timed::endpos()?, format!("--threads {threads} --max-memory {budget}"))
            };
            let (one, two) = (ours(1)?, ours(2)?);
            ensure!([&one, &two].iter().all(|own| own.output == array.output), "the rows differ");

            let mut finder =
                DuplicateFinder::new(len, Copies::All, &Options::new().memory_budget(budget));
            finder.extend_from_slice(&text)?;
            let scratch = finder.finish()?.scratch_bytes() as f64 / text.len() as f64;
            println!(
                "| `{name}` | {len} | {:.2} s, {:.0} MiB | {:.2} s ({:.1}×), {:.0} MiB | {:.2} s ({:.2}×), {:.0} MiB | {scratch:.2} |",
                array.seconds,
                array.peak_mib,
                one.seconds,
                array.seconds / one.seconds,
                one.peak_mib,
                two.seconds,
                one.seconds / two.seconds,
                two.peak_mib
            );
        }
    }
    Ok(())
}
