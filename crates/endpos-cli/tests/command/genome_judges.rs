//! Reads and primers against Bowtie, SeqKit, bwa and bedtools.
//!
//! The genomes have only A, C, G and T, since each of those programs has its own rule for N.

use std::collections::BTreeSet;
use std::process::Command;

use crate::folder::{Folder, random};

type Random<'a> = &'a mut dyn FnMut(usize) -> usize;

const PALINDROME: &[u8] = b"GAATTCGAATTC";

/// The gate installs the judges and sets `ENDPOS_NEEDS_JUDGES`. Elsewhere a test runs if its is there.
fn is_missing(judge: &str) -> bool {
    let is_missing = Command::new(judge).arg("--version").output().is_err();
    if is_missing {
        assert!(std::env::var_os("ENDPOS_NEEDS_JUDGES").is_none(), "{judge} is not installed");
        eprintln!("skipped: {judge} is not installed");
    }
    is_missing
}

fn judge(folder: &Folder, line: &str) -> String {
    let (program, arguments) = line.split_once(' ').unwrap();
    let mut command = Command::new(program);
    let output = command.args(arguments.split(' ')).current_dir(folder.path()).output().unwrap();
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// What `pick` makes of each row's columns, sorted. A row that comes twice stays twice.
fn rows(output: &str, pick: impl Fn(&[&str]) -> String) -> Vec<String> {
    let mut rows: Vec<_> =
        output.lines().map(|row| pick(&Vec::from_iter(row.split('\t')))).collect();
    rows.sort_unstable();
    rows
}

fn bases(len: usize, below: Random<'_>) -> Vec<u8> {
    (0..len).map(|_| b"ACGT"[below(4)]).collect()
}

/// A piece from either strand, with up to so many substitutions.
fn piece(of: &[u8], len: usize, changes: usize, below: Random<'_>) -> Vec<u8> {
    let mut piece = of[below(of.len() - len + 1)..][..len].to_vec();
    if below(2) == 0 {
        let pair = |base: &u8| b"TGCA"[b"ACGT".iter().position(|own| own == base).unwrap()];
        piece = piece.iter().rev().map(pair).collect();
    }
    (0..changes).for_each(|_| piece[below(len)] = b"ACGT"[below(4)]);
    piece
}

/// Three records with inexact repeats on both strands, a palindrome and a tandem repeat. Their
/// first and last 40 bases are their own.
fn genome(below: Random<'_>) -> Vec<Vec<u8>> {
    let repeat = bases(200, below);
    let record = |_| {
        let mut record = bases(40, below);
        for _ in 0..6 {
            record.extend(piece(&repeat, 30 + below(60), 2, below));
            record.extend(bases(below(50), below));
        }
        [&record, PALINDROME, &b"AC".repeat(14), &bases(40, below)].concat()
    };
    (0..3).map(record).collect()
}

fn fasta(prefix: &str, sequences: &[Vec<u8>]) -> Vec<u8> {
    let record = |(number, bases): (usize, &Vec<u8>)| {
        [format!(">{prefix}{number}\n").as_bytes(), bases, b"\n"].concat()
    };
    sequences.iter().enumerate().flat_map(record).collect()
}

/// Pieces of a genome, among them its records' ends and what lies across their joins.
fn primers(genome: &[Vec<u8>], below: Random<'_>) -> Vec<Vec<u8>> {
    let joined = genome.concat();
    let mut primers = vec![PALINDROME.to_vec(), b"AC".repeat(6)];
    primers.extend((0..40).map(|number| piece(&joined, 9 + below(14), number % 4, below)));
    for (record, next) in genome.iter().zip(&genome[1..]) {
        let end = &record[record.len() - 12..];
        primers.extend([end.to_vec(), next[..12].to_vec(), [&end[1..], &next[..1]].concat()]);
    }
    primers
}

fn folder_of(genome: &[Vec<u8>], queries: &[Vec<u8>]) -> Folder {
    Folder::with(&[("genome.fa", &fasta("chr", genome)), ("queries.fa", &fasta("q", queries))])
}

const FIND: &str = "find genome.fa --patterns queries.fa --both-strands";

#[test]
fn bowtie_finds_the_same_hits() {
    if is_missing("bowtie") {
        return;
    }
    let below = &mut random(1);
    let genome = genome(below);
    let folder = folder_of(&genome, &primers(&genome, below));
    judge(&folder, "bowtie-build -q genome.fa index");
    let mut fewer = 0;
    for most in 0..=3 {
        let theirs = judge(&folder, &format!("bowtie -v {most} -a -f -x index queries.fa"));
        let theirs = rows(&theirs, |row| {
            let mismatches = row[7].matches('>').count().to_string();
            [row[0], row[2], row[3], row[1], &mismatches].join(" ")
        });
        for structure in ["array", "succinct"] {
            let line = format!("{FIND} --names --mismatches {most} --structure {structure}");
            let ours = folder.piped(&line, b"");
            let ours = rows(&ours, |row| [row[6], row[2], row[3], row[4], row[5]].join(" "));
            assert_eq!(ours, theirs, "{line}");
        }
        assert!(theirs.len() > fewer + 20, "{most} mismatches add few hits");
        fewer = theirs.len();
    }
}

#[test]
fn seqkit_finds_the_same_sites_of_degenerate_primers() {
    if is_missing("seqkit") {
        return;
    }
    let below = &mut random(2);
    let genome = genome(below);
    let mut primers = primers(&genome, below);
    for primer in &mut primers {
        primer.truncate(12);
        for _ in 0..3 {
            let place = below(primer.len());
            primer[place] = b"RYSWKMBDHVN"[below(11)];
        }
    }
    // Each code alone, and a palindrome of codes.
    primers.extend(b"RYSWKMBDHVN".map(|code| vec![b'G', b'A', code, b'C', b'A']));
    primers.push(b"RAATTY".to_vec());
    let folder = folder_of(&genome, &primers);

    let theirs = judge(&folder, "seqkit locate -d --bed -f queries.fa genome.fa");
    let ours = folder.piped(&format!("{FIND} --iupac --bed"), b"");
    assert_eq!(rows(&ours, |row| row.join(" ")), rows(&theirs, |row| row.join(" ")));
    assert!(ours.lines().count() > 100);
}

#[test]
fn bedtools_reads_back_what_was_found() {
    if is_missing("bedtools") {
        return;
    }
    let below = &mut random(3);
    let genome = genome(below);
    let primers = primers(&genome, below);
    let folder = folder_of(&genome, &primers);
    let bed = folder.piped(&format!("{FIND} --mismatches 2 --bed"), b"");
    std::fs::write(folder.path().join("sites.bed"), &bed).unwrap();

    let sites = judge(&folder, "bedtools getfasta -s -tab -fi genome.fa -bed sites.bed");
    assert_eq!(sites.lines().count(), bed.lines().count());
    let mut kinds = BTreeSet::new();
    for (row, site) in bed.lines().zip(sites.lines()) {
        let row: Vec<_> = row.split('\t').collect();
        let primer = &primers[row[3][1..].parse::<usize>().unwrap()];
        let site = site.split_once('\t').unwrap().1.as_bytes();
        let mismatches = primer.iter().zip(site).filter(|(ours, theirs)| ours != theirs).count();
        assert_eq!((site.len(), &*mismatches.to_string()), (primer.len(), row[4]), "{row:?}");
        kinds.insert((mismatches, row[5]));
    }
    assert_eq!(kinds.len(), 6, "both strands have sites with 0, 1 and 2 mismatches");
}

#[test]
fn bwa_finds_the_same_spans() {
    if is_missing("bwa") {
        return;
    }
    let below = &mut random(4);
    let genome = genome(below);
    // bwa joins the records, so reads keep away from their ends. Each is a chimera of three pieces.
    let mut part = || {
        let record = &genome[below(3)];
        piece(&record[30..record.len() - 30], 10 + below(60), below(3), below)
    };
    let reads: Vec<_> = (0..100).map(|_| [part(), part(), part()].concat()).collect();
    let folder = folder_of(&genome, &reads);
    judge(&folder, "bwa index genome.fa");

    // A span is its read, start, end and count, and then its place if it has only one.
    let mut theirs = Vec::new();
    let mut read = "";
    let output = judge(&folder, "bwa fastmap -l 12 -w 1 genome.fa queries.fa");
    for line in output.lines() {
        match line.split('\t').collect::<Vec<_>>()[..] {
            ["SQ", name, _] => read = name,
            ["EM", ref span @ ..] => theirs.push(format!("{read} {}", span.join(" "))),
            _ => {}
        }
    }
    theirs.sort_unstable();
    let ours = "match genome.fa --query queries.fa --both-strands --min-length 12 --names";
    for structure in ["array", "cdawg", "succinct"] {
        let ours = rows(&folder.piped(&format!("{ours} --structure {structure}"), b""), |row| {
            let from_one = row[5].parse::<usize>().unwrap() + 1;
            let place = format!("{}:{}{from_one}", row[8], row[6]);
            [row[7], row[1], row[2], row[3], if row[3] == "1" { &place } else { "*" }].join(" ")
        });
        assert_eq!(ours, theirs, "{structure}");
    }
    for kind in [":+", ":-", "*"] {
        assert!(theirs.iter().filter(|span| span.contains(kind)).count() > 30, "{kind}");
    }
}
