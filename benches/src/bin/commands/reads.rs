//! Super-maximal exact matches of reads on both strands, beside bwa and ropebwt3.

use std::collections::HashSet;
use std::path::Path;

use anyhow::{Result, ensure};
use endpos::Text;
use endpos_benches::workload::Random;

use crate::contest::{Call, Contender, Index, hold};
use crate::dna::{BASES, random_piece, read_genome, reverse_complement, substitute};
use crate::timed;

const READ_LEN: usize = 150;
const MIN_LEN: usize = 19;
/// One base in so many is substituted.
const ERROR_EVERY: usize = 100;

/// The windows of [`MIN_LEN`] that bwa's text may have where the genome has none. It joins the
/// records, follows them with their reverse complement, and puts a random base for each N.
///
/// A match that only bwa finds holds one of these, so for a read without any the answers are equal.
fn made_up_windows(genome: &Text<u8>) -> Result<HashSet<Vec<u8>>> {
    let forward = genome.documents().collect::<Vec<_>>().concat();
    let joined = [&forward[..], &reverse_complement(&forward)].concat();
    let gaps: Vec<_> = (0..forward.len()).filter(|&at| !BASES.contains(&forward[at])).collect();
    ensure!(gaps.windows(2).all(|two| two[1] - two[0] >= MIN_LEN), "the genome has runs of N");

    let mut windows = HashSet::new();
    let mut add = |stretch: &[u8]| {
        for window in stretch.windows(MIN_LEN) {
            windows.extend([window.to_vec(), reverse_complement(window)]);
        }
    };
    let mut join = 0;
    for record in genome.documents() {
        join += record.len();
        add(&joined[join.saturating_sub(MIN_LEN - 1)..join + MIN_LEN - 1]);
    }
    for gap in gaps {
        for &base in BASES {
            let before = &joined[gap.saturating_sub(MIN_LEN - 1)..gap];
            add(&[before, &[base], &joined[gap + 1..gap + MIN_LEN]].concat());
        }
    }
    Ok(windows)
}

/// FASTQ whose reads are named by their numbers, and how many others were drawn and left out.
fn simulate(genome: &Text<u8>, count: usize) -> Result<(String, usize)> {
    let made_up = made_up_windows(genome)?;
    let qualities = "I".repeat(READ_LEN);
    let mut random = Random::new();
    let mut fastq = String::new();
    let mut number = 0;
    let mut left_out = 0;
    while number < count {
        let mut read = random_piece(genome, READ_LEN, &mut random);
        for base in &mut read {
            if random.below(ERROR_EVERY) == 0 {
                substitute(base, &mut random);
            }
        }
        if read.windows(MIN_LEN).any(|window| made_up.contains(window)) {
            left_out += 1;
        } else {
            fastq += &format!("@{number}\n{}\n+\n{qualities}\n", str::from_utf8(&read)?);
            number += 1;
        }
    }
    Ok((fastq, left_out))
}

/// The rows of endpos and of ropebwt3 both start with the read, start, end and count.
fn spans_of_rows(output: &str) -> Option<Vec<String>> {
    let span = |row: &str| Some(row.split('\t').collect::<Vec<_>>().get(..4)?.join(" "));
    output.lines().map(span).collect()
}

/// A line `SQ` names a read, and each line `EM` after it has a start, an end and a count.
fn spans_of_bwa(output: &str) -> Option<Vec<String>> {
    let mut read = None;
    let mut spans = Vec::new();
    for line in output.lines() {
        match line.split('\t').collect::<Vec<_>>()[..] {
            ["SQ", name, ..] => read = Some(name),
            ["EM", start, end, count, ..] => spans.push([read?, start, end, count].join(" ")),
            _ => {}
        }
    }
    Some(spans)
}

pub(crate) fn compare(
    corpora: &Path,
    ropebwt3: Option<&Path>,
    count: usize,
    rounds: usize,
) -> Result<()> {
    let genome = corpora.join("saureus9.fa");
    let folder = tempfile::tempdir()?;
    let reads = folder.path().join("reads.fq");
    let (fastq, left_out) = simulate(&read_genome(&genome)?, count)?;
    std::fs::write(&reads, fastq)?;

    let mut ours = Vec::new();
    for structure in ["succinct", "succinct --sample-rate 8", "cdawg"] {
        let index = Index::of_endpos(folder.path(), structure, &genome)?;
        let words =
            format!("match {{}} --query {{}} --both-strands --min-length {MIN_LEN} --threads 1");
        let search = Call::new(timed::endpos()?, &words, &[&index.path, &reads]);
        ours.push(Contender { name: structure.into(), index, search, parser: &spans_of_rows });
    }

    let mut theirs = Vec::new();
    let builder = |path: &Path| Call::new("bwa", "index -p {} {}", &[path, &genome]);
    let index = Index::build(folder.path().join("bwa"), builder)?;
    // By default bwa locates up to 20 occurrences, where endpos locates one and ropebwt3 none.
    for flags in ["", " -w 0"] {
        let words = format!("fastmap -l {MIN_LEN}{flags} {{}} {{}}");
        let search = Call::new("bwa", &words, &[&index.path, &reads]);
        let name = format!("`bwa fastmap{flags}`");
        theirs.push(Contender { name, index: index.clone(), search, parser: &spans_of_bwa });
    }
    if let Some(program) = ropebwt3 {
        let builder = |path: &Path| Call::new(program, "build -d -o {} {}", &[path, &genome]);
        let index = Index::build(folder.path().join("ropebwt3"), builder)?;
        let words = format!("mem -l {MIN_LEN} -t 1 {{}} {{}}");
        let search = Call::new(program, &words, &[&index.path, &reads]);
        let name = "`ropebwt3 mem`".into();
        theirs.push(Contender { name, index, search, parser: &spans_of_rows });
    }

    let spans = hold(&ours, &theirs, rounds)?;
    println!("\nAll give the same {spans} spans and counts for {count} reads.");
    println!("{left_out} more reads were left out, as bwa might match them across a join or an N.");
    Ok(())
}
