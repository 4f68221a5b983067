use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use endpos::analysis::maximal_matches;
use endpos::prelude::*;
use endpos_benches::call::Call;
use endpos_benches::report::Report;
use endpos_benches::workload::Random;

use super::scan::{TAIL, scan};

const CHROMOSOMES: usize = 24;
const PATTERNS: usize = 40 * CHROMOSOMES;
const READS: usize = 4_000 * CHROMOSOMES;
const READ_LEN: usize = 150;

fn add_bases(bases: &mut Vec<u8>, len: usize, random: &mut Random) {
    for _ in 0..len.div_ceil(8) {
        let bits = random.below(1 << 16);
        bases.extend((0..8).map(|place| b"ACGT"[bits >> (2 * place) & 3]));
    }
}

/// Changes about one base in `period`.
fn mutate(bases: &mut [u8], period: usize, random: &mut Random) {
    for _ in 0..bases.len().div_ceil(period) {
        bases[random.below(bases.len())] = b"ACGT"[random.below(4)];
    }
}

/// Random bases, with what makes a genome hard: a gap, which in the first is a tenth of it; 2% of a
/// satellite; 10% of one short repeat that has diverged; and 4% of nearly exact long copies.
fn chromosome(number: usize, len: usize) -> Vec<u8> {
    let mut family = Vec::new();
    add_bases(&mut family, 304, &mut Random::new());
    let mut random = Random::seeded(number as u64);
    let mut bases = vec![b'N'; len / if number == 0 { 10 } else { 100 }];
    let satellite = bases.len();
    bases.extend(family[..171].iter().rev().cycle().take(len / 50));
    mutate(&mut bases[satellite..], 100, &mut random);
    let unique = bases.len();
    while bases.len() < len {
        add_bases(&mut bases, random.below(5_400) + 1, &mut random);
        let start = bases.len();
        if random.below(400) == 0 {
            let source = unique + random.below(start - unique);
            bases.extend_from_within(source..start.min(source + 50_000));
            mutate(&mut bases[start..], 1_000, &mut random);
        } else {
            bases.extend(&family);
            mutate(&mut bases[start..], 8, &mut random);
        }
    }
    bases.truncate(len);
    bases
}

/// Builds one succinct automaton in a new folder, and compares its answers with a scan's.
pub(crate) fn run(size: usize, endpos: &Path, folder: &Path) -> Result<Report> {
    let len = size.div_ceil(CHROMOSOMES);
    let chromosomes = || (0..CHROMOSOMES).map(|number| chromosome(number, len));
    let words = "index - --format lines --structure succinct --max-memory 18G -o {}";
    let built = Call::new(endpos, words, &[folder]).feed(|input| {
        chromosomes()
            .try_for_each(|own| input.write_all(&own).and_then(|()| input.write_all(b"\n")))
    })?;
    let shards = Shards::<u8>::open(folder)?;
    let [Index::Succinct(index)] = shards.indexes() else {
        anyhow::bail!("the budget has made {} shards", shards.indexes().len());
    };
    let mut report = built.report();
    report.cost("symbols", index.symbol_count() as f64);
    report.cost("bytes", index.memory_usage().total() as f64);

    let mut random = Random::new();
    let mut patterns = Vec::new();
    let mut reads = Vec::new();
    for (number, bases) in chromosomes().enumerate() {
        // No pattern is in the gap, whose every place the scan would have to list.
        let mut piece = |piece_len: usize| {
            let start = len / 10 + random.below(len - len / 10 - piece_len);
            start..start + piece_len
        };
        for pattern in 0..PATTERNS / CHROMOSOMES {
            patterns.push(bases[piece(TAIL + 4 + pattern)].to_vec());
            let offsets = piece(1_000);
            let read_back =
                index.piece(number, offsets.clone()).context("a document is missing")?;
            ensure!(read_back == bases[offsets], "a piece differs from the text");
        }
        reads.extend((0..READS / CHROMOSOMES).map(|_| bases[piece(READ_LEN)].to_vec()));
    }
    let mut expected = vec![Vec::new(); patterns.len()];
    scan(chromosomes(), &patterns, |pattern, at| expected[pattern].push(at));
    let mut past_32_bits = 0;
    for (pattern, expected) in patterns.iter().zip(&expected) {
        let mut found = Vec::from_iter(index.occurrences(pattern));
        found.sort();
        ensure!(index.count(pattern) == expected.len() && found == *expected, "positions differ");
        ensure!(
            (index.find(pattern), index.rfind(pattern))
                == (found.first().copied(), found.last().copied())
        );
        past_32_bits +=
            found.iter().filter(|at| (at.document * len + at.offset) as u64 >> 32 > 0).count();
    }
    report.cost("positions", expected.iter().map(Vec::len).sum::<usize>() as f64);
    report.cost("past 32 bits", past_32_bits as f64);

    let mut time = |what: &str, count: usize, work: &dyn Fn() -> usize| {
        let start = Instant::now();
        let result = work();
        report.cost(format!("µs: {what}"), start.elapsed().as_secs_f64() * 1e6 / count as f64);
        result
    };
    let starts = Vec::from_iter(reads.iter().map(|read| &read[..32]));
    let single =
        time("A count of 32 bases", READS, &|| starts.iter().map(|own| index.count(own)).sum());
    let batch = time("The same in a batch, on two threads", READS, &|| {
        index.count_many(&starts).iter().sum()
    });
    ensure!(single == batch, "the counts differ");
    let whole = maximal_matches(index, &reads, READ_LEN).count();
    ensure!(whole == READS, "a read does not match");
    reads.iter_mut().for_each(|read| mutate(read, 75, &mut random));
    time("The spans of 19 of a read of 150 bases with two errors, on two threads", READS, &|| {
        maximal_matches(index, &reads, 19).count()
    });
    Ok(report)
}
