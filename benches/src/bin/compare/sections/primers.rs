//! Short patterns with mismatches on both strands, beside Bowtie.

use std::path::Path;

use anyhow::Result;
use endpos_benches::call::Call;
use endpos_benches::corpus::load_bytes;
use endpos_benches::workload::Random;

use crate::dna::{random_piece, substitute};
use crate::measure::{Contest, FOR_TARGETS};
use crate::page::Part;
use crate::results::Results;
use crate::search::{self, Index};
use crate::setup::Setup;
use crate::targets::Bound::AtLeast;
use crate::targets::Targets;

const GENOME: &str = "ecoli.fa";
const PATTERNS: usize = 100_000;
const ARRAY: &str = "endpos, array";
const SUCCINCT: &str = "endpos, succinct";
const BOWTIE: &str = "`bowtie -v 2 -a`";
const PATTERN_LEN: usize = 20;
const MISMATCHES: usize = 2;

/// A hit is its pattern, record, offset, strand and mismatches.
fn hits_of_endpos(output: &str) -> Option<Vec<String>> {
    let hit = |row: &str| match row.split('\t').collect::<Vec<_>>()[..] {
        [pattern, _, record, offset, strand, mismatches] => {
            Some([pattern, record, offset, strand, mismatches].join(" "))
        }
        _ => None,
    };
    output.lines().map(hit).collect()
}

/// Bowtie gives a pattern's name, which is its number, and lists the mismatches.
fn hits_of_bowtie(output: &str, patterns: &[String]) -> Option<Vec<String>> {
    let hit = |row: &str| match row.split('\t').collect::<Vec<_>>()[..] {
        [name, strand, record, offset, _, _, _, mismatches] => {
            let pattern = patterns.get(name.parse::<usize>().ok()?)?;
            let mismatches = mismatches.matches('>').count();
            Some(format!("{pattern} {record} {offset} {strand} {mismatches}"))
        }
        _ => None,
    };
    output.lines().map(hit).collect()
}

pub(super) fn plan<'a>(setup: &'a Setup) -> Result<Vec<Contest<'a>>> {
    let genome = setup.corpus(GENOME)?.path;
    let text = load_bytes(&genome.to_string_lossy())?;
    let mut random = Random::new();
    // Pieces of the genome, with none to as many substitutions as the search allows.
    let pattern = |number: usize| {
        let mut pattern = random_piece(&text, PATTERN_LEN, &mut random);
        for _ in 0..number % (MISMATCHES + 1) {
            substitute(&mut pattern[random.below(PATTERN_LEN)], &mut random);
        }
        String::from_utf8(pattern)
    };
    let patterns = (0..setup.scaled(PATTERNS)).map(pattern).collect::<Result<Vec<_>, _>>()?;
    let folder = setup.scratch();
    let fasta = folder.join("patterns.fa");
    let records = patterns.iter().enumerate().map(|(number, own)| format!(">{number}\n{own}\n"));
    std::fs::write(&fasta, records.collect::<String>())?;

    let endpos = setup.endpos()?;
    let ours = |name, structure| {
        let index = Index::of_endpos(&endpos, &folder, structure, &genome);
        let words = format!(
            "find {{}} --patterns {{}} --mismatches {MISMATCHES} --both-strands --threads 1"
        );
        let find = Call::new(&endpos, &words, &[&index.path, &fasta]);
        search::contender(name, index, find, hits_of_endpos)
    };

    let builder = |path: &Path| Call::new("bowtie-build", "-q {} {}", &[&genome, path]);
    let index = Index::new(folder.join("bowtie"), builder);
    let words = format!("-v {MISMATCHES} -a -f -x {{}} {{}}");
    let bowtie = Call::new("bowtie", &words, &[&index.path, &fasta]);
    let parse = move |output: &str| hits_of_bowtie(output, &patterns);
    let bowtie = search::contender(BOWTIE, index, bowtie, parse).peer();

    let contenders = [ours(ARRAY, "array"), bowtie, ours(SUCCINCT, "succinct")];
    Ok(vec![Contest::new(GENOME, FOR_TARGETS, contenders)])
}

pub(super) fn render(results: &Results) -> Result<Vec<Part>> {
    let measured = results.of(GENOME);
    let mut targets = Targets::default();
    targets.add("on an array: speed over Bowtie's", AtLeast(2.0), &[GENOME], |_| {
        measured.ratio(BOWTIE, ARRAY, "seconds")
    });
    let table = search::table(measured, &[ARRAY, SUCCINCT, BOWTIE], "hits");
    Ok(vec![
        Part::new("benchmarks/genomes.md", "primers", table),
        targets.part("primers", results, GENOME),
    ])
}
