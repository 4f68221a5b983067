//! Short patterns with mismatches on both strands, beside Bowtie.

use std::path::Path;

use anyhow::Result;
use endpos_benches::workload::Random;

use crate::contest::{Call, Contender, Index, hold};
use crate::dna::{random_piece, read_genome, substitute};
use crate::timed;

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

pub(crate) fn compare(corpora: &Path, count: usize, rounds: usize) -> Result<()> {
    let genome = corpora.join("ecoli.fa");
    let text = read_genome(&genome)?;
    let mut random = Random::new();
    // Pieces of the genome, with none to as many substitutions as the search allows.
    let pattern = |number: usize| {
        let mut pattern = random_piece(&text, PATTERN_LEN, &mut random);
        for _ in 0..number % (MISMATCHES + 1) {
            substitute(&mut pattern[random.below(PATTERN_LEN)], &mut random);
        }
        String::from_utf8(pattern)
    };
    let patterns = (0..count).map(pattern).collect::<Result<Vec<_>, _>>()?;
    let folder = tempfile::tempdir()?;
    let fasta = folder.path().join("patterns.fa");
    let records = patterns.iter().enumerate().map(|(number, own)| format!(">{number}\n{own}\n"));
    std::fs::write(&fasta, records.collect::<String>())?;

    let mut ours = Vec::new();
    for structure in ["array", "succinct"] {
        let index = Index::of_endpos(folder.path(), structure, &genome)?;
        let words = format!(
            "find {{}} --patterns {{}} --mismatches {MISMATCHES} --both-strands --threads 1"
        );
        let search = Call::new(timed::endpos()?, &words, &[&index.path, &fasta]);
        ours.push(Contender { name: structure.into(), index, search, parser: &hits_of_endpos });
    }

    let builder = |path: &Path| Call::new("bowtie-build", "-q {} {}", &[&genome, path]);
    let index = Index::build(folder.path().join("bowtie"), builder)?;
    let words = format!("-v {MISMATCHES} -a -f -x {{}} {{}}");
    let search = Call::new("bowtie", &words, &[&index.path, &fasta]);
    let name = format!("`bowtie -v {MISMATCHES} -a`");
    let parser = &|output: &str| hits_of_bowtie(output, &patterns);

    let hits = hold(&ours, &[Contender { name, index, search, parser }], rounds)?;
    println!("\nAll give the same {hits} hits for {count} patterns.");
    Ok(())
}
