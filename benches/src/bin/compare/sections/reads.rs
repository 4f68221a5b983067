//! Super-maximal exact matches of reads on both strands, beside bwa and ropebwt3.

use std::collections::HashSet;
use std::path::Path;
use std::rc::Rc;

use anyhow::{Result, bail, ensure};
use endpos::Text;
use endpos_benches::call::Call;
use endpos_benches::corpus::load_bytes;
use endpos_benches::workload::Random;

use crate::dna::{BASES, random_piece, reverse_complement, substitute};
use crate::measure::{Contender, Contest, FOR_TARGETS};
use crate::page::Part;
use crate::results::Results;
use crate::search::{self, Index};
use crate::setup::Setup;
use crate::table::number;
use crate::targets::Bound::{AtLeast, AtMost};
use crate::targets::Targets;

const GENOME: &str = "saureus9.fa";
const SUCCINCT: &str = "endpos, succinct";
const SAMPLED: &str = "The same with `--sample-rate 16`";
const CDAWG: &str = "endpos, CDAWG";
const BWA: &str = "`bwa fastmap`";
const BWA_COUNTING: &str = "`bwa fastmap -w 0`";
const ROPEBWT3: &str = "`ropebwt3 mem`";

const READS: usize = 50_000;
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

/// FASTQ whose reads are named by their numbers. Those that bwa might match wrongly are left out.
fn simulate(genome: &Text<u8>, count: usize) -> Result<String> {
    let made_up = made_up_windows(genome)?;
    let qualities = "I".repeat(READ_LEN);
    let mut random = Random::new();
    let mut fastq = String::new();
    let mut number = 0;
    while number < count {
        let mut read = random_piece(genome, READ_LEN, &mut random);
        for base in &mut read {
            if random.below(ERROR_EVERY) == 0 {
                substitute(base, &mut random);
            }
        }
        if !read.windows(MIN_LEN).any(|window| made_up.contains(window)) {
            fastq += &format!("@{number}\n{}\n+\n{qualities}\n", str::from_utf8(&read)?);
            number += 1;
        }
    }
    Ok(fastq)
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

pub(super) fn plan<'a>(setup: &'a Setup) -> Result<Vec<Contest<'a>>> {
    let genome = setup.corpus(GENOME)?.path;
    let folder = setup.scratch();
    let reads = folder.join("reads.fq");
    std::fs::write(
        &reads,
        simulate(&load_bytes(&genome.to_string_lossy())?, setup.scaled(READS))?,
    )?;

    let endpos = setup.endpos()?;
    let ours = |name, structure| {
        let index = Index::of_endpos(&endpos, &folder, structure, &genome);
        let words =
            format!("match {{}} --query {{}} --both-strands --min-length {MIN_LEN} --threads 1");
        let call = Call::new(&endpos, &words, &[&index.path, &reads]);
        search::contender(name, index, call, spans_of_rows)
    };

    let builder = |path: &Path| Call::new("bwa", "index -p {} {}", &[path, &genome]);
    let index = Index::new(folder.join("bwa"), builder);
    // By default bwa locates up to 20 occurrences, where endpos locates one and ropebwt3 none.
    let bwa = |name, flags| {
        let words = format!("fastmap -l {MIN_LEN} {flags} {{}} {{}}");
        let call = Call::new("bwa", &words, &[&index.path, &reads]);
        search::contender(name, Rc::clone(&index), call, spans_of_bwa).peer()
    };

    let ropebwt3 = match &setup.cli.paths.ropebwt3 {
        Some(program) => {
            let builder = |path: &Path| Call::new(program, "build -d -o {} {}", &[path, &genome]);
            let index = Index::new(folder.join("ropebwt3"), builder);
            let words = format!("mem -l {MIN_LEN} -t 1 {{}} {{}}");
            let call = Call::new(program, &words, &[&index.path, &reads]);
            search::contender(ROPEBWT3, index, call, spans_of_rows)
        }
        None => Contender::new(ROPEBWT3, |_| bail!("--ropebwt3 was not given")),
    };
    let contenders = [
        bwa(BWA_COUNTING, "-w 0"),
        bwa(BWA, ""),
        ours(SUCCINCT, "succinct"),
        ropebwt3.peer(),
        ours(SAMPLED, "succinct --sample-rate 16"),
        ours(CDAWG, "cdawg"),
    ];
    Ok(vec![Contest::new(GENOME, FOR_TARGETS, contenders)])
}

pub(super) fn render(results: &Results) -> Result<Vec<Part>> {
    let measured = results.of(GENOME);
    let mut targets = Targets::default();
    for (own, name) in [(SUCCINCT, "succinct"), (SAMPLED, "with `--sample-rate 16`")] {
        for peer in [BWA, ROPEBWT3] {
            targets.add(
                &format!("{name}: speed over that of {peer}"),
                AtLeast(3.0),
                &[GENOME],
                |_| measured.ratio(peer, own, "seconds"),
            );
        }
        targets.add(&format!("{name}: index over bwa's"), AtMost(1.0), &[GENOME], |_| {
            measured.ratio(own, BWA, "index")
        });
    }
    let programs = [SUCCINCT, SAMPLED, CDAWG, BWA, BWA_COUNTING, ROPEBWT3];
    let answers = format!("spans and counts for {} reads", number(READS as f64));
    let table = search::table(measured, &programs, &answers);
    Ok(vec![
        Part::new("benchmarks/genomes.md", "reads", table),
        targets.part("reads", results, GENOME),
    ])
}
