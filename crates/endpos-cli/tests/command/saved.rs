//! Saved indexes and shards, as outputs and as inputs.

use std::collections::BTreeMap;
use std::fs;
use std::time::Instant;

use serde_json::json;

use crate::folder::{Folder, STRUCTURES, random};

/// FASTA records of 1,000 letters, in lower case.
pub(crate) fn genome(records: usize, seed: u64) -> Vec<u8> {
    let mut below = random(seed);
    let record = |number| {
        let letters: String = (0..1000).map(|_| ['a', 'c', 'g', 't'][below(4)]).collect();
        format!(">s{seed}r{number}\n{letters}\n")
    };
    (0..records).map(record).collect::<String>().into()
}

fn files(folder: &Folder, name: &str) -> BTreeMap<std::ffi::OsString, Vec<u8>> {
    let entries = fs::read_dir(folder.path().join(name)).unwrap().flatten();
    let shown = entries.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    shown.map(|entry| (entry.file_name(), fs::read(entry.path()).unwrap())).collect()
}

pub(crate) const MERGED: [&str; 9] = [
    "count -p acgt -p '' --both-strands",
    "find -p gattac --context 3",
    "find -p acg --last",
    "next -p acgtacgtacgtacgt --backoff",
    "match --query q.fa --min-length 9",
    "novelty --query q.fa",
    "duplicates --min-length 9",
    "mems -l 9 --query q.fa",
    "mems -maxmatch -b -l 7 --query q.fa",
];
const WHOLE: [&str; 4] = ["array", "repeats", "common", "factorize"];

#[test]
fn every_command_takes_a_saved_index() {
    let folder = Folder::with(&[("g.fa", &genome(3, 1)), ("q.fa", &genome(1, 2))]);
    let answers = |input: &str| -> Vec<_> {
        MERGED
            .iter()
            .chain(&WHOLE)
            .map(|line| folder.piped(&format!("{line} {input}"), b""))
            .collect()
    };
    let expected = answers("g.fa");
    assert!(expected.iter().all(|answer| !answer.is_empty()));
    folder.piped("index g.fa -o saved", b"");
    for structure in STRUCTURES {
        assert_eq!(folder.piped(&format!("index saved -o saved --structure {structure}"), b""), "");
        assert!(
            answers(if structure == "tree" { "saved --no-verify" } else { "saved" }) == expected
        );
        assert!(folder.lines("stats saved").starts_with(&format!("structure\t{structure}\n")));
        assert_eq!(folder.piped("verify saved", b""), format!("saved\t{structure}\t3000\t3\n"));
    }
}

#[test]
fn a_saved_index_keeps_its_symbols() {
    let folder = Folder::with(&[]);
    folder.piped("index --text 日本語日本 --unit char -o c.endpos", b"");
    assert_eq!(folder.lines("find c.endpos -p 本"), "本\t0\t\t1\n本\t0\t\t4\n");
    assert!(folder.error("find c.endpos -p 本 --unit byte").contains("without --unit byte"));
    folder.piped("index --text 0,1,4464 --format u16 -o t.endpos", b"");
    assert_eq!(folder.json("count t.endpos -p 70000")[0], json!({"pattern": [70000], "count": 0}));
    assert_eq!(folder.lines("novelty t.endpos --query-text 1,70000 --max-n 1"), "1\t1\t2\n");
}

#[test]
fn a_format_beside_a_saved_index_is_noted() {
    let folder = Folder::with(&[]);
    folder.piped("index --text a\nb -o i", b"");
    let output = folder.run("count i -p a\nb --format lines", b"");
    assert_eq!(output.stdout, b"a\\nb\t1\n");
    assert_eq!(
        output.stderr,
        b"endpos: note: i: is a saved index, which --format does not change\n"
    );
}

#[test]
fn index_describes_its_files_in_json() {
    let folder = Folder::with(&[("g.fa", &genome(60, 1))]);
    assert_eq!(
        folder.piped("index g.fa -o g.endpos --json", b""),
        "{\"file\":\"g.endpos\",\"structure\":\"array\",\"symbols\":60000,\"documents\":60}\n"
    );
    let rows = folder.piped("index g.fa --max-memory 600K -o shards --json", b"");
    assert!(rows.lines().count() > 1);
    assert_eq!(rows, folder.piped("verify shards --json", b""));
}

#[test]
#[cfg(unix)]
fn verify_shows_the_sound_files_before_an_error() {
    let folder = Folder::with(&[("bad", b"text")]);
    let script = "endpos index --text ab -o good; endpos verify good bad";
    let (status, screen) = crate::terminal::run(folder.path(), script);
    let rows = "file  structure  symbols  documents\ngood  array            2          1\n";
    assert!(screen.starts_with(&format!("{rows}endpos: bad: ")), "{screen}");
    assert_eq!(status.code(), Some(2));
}

#[test]
fn shards_answer_as_one_index_or_refuse() {
    let folder =
        Folder::with(&[("a.fa", &genome(60, 1)), ("b.fa", &genome(9, 2)), ("q.fa", &genome(1, 3))]);
    folder.piped("index - --format fasta --max-memory 600K -o shards", &genome(60, 1));
    let before = files(&folder, "shards");
    folder.piped("index b.fa --append --structure cdawg -o shards", b"");
    let after = files(&folder, "shards");
    assert!(before.len() > 4 && after.len() == before.len() + 1);
    folder.piped("index shards --structure automaton -o converted", b"");
    for line in MERGED {
        let expected = folder.piped(&format!("{line} a.fa b.fa"), b"");
        for shards in ["shards", "converted"] {
            assert_eq!(folder.piped(&format!("{line} {shards}"), b""), expected);
        }
    }
    assert_eq!(folder.piped("verify shards", b"").lines().count(), after.len() - 1);
    for line in WHOLE.into_iter().chain(["stats"]) {
        let command = line.split(' ').next().unwrap();
        let expected = format!("shards: `{command}` cannot be merged exactly");
        assert!(folder.error(&format!("{line} shards")).contains(&expected));
    }
    for (line, expected) in [
        ("index b.fa --keep-case --append -o shards", "differ from the new ones"),
        ("index --format u16 --text 1 --append -o shards", "symbol type is u8, not u16"),
        ("index b.fa --max-memory 20K -o shards", "document `s2r0` has more than"),
        ("count shards -p a --structure tree", "`endpos index --structure tree`"),
        ("index shards --append -o shards", "shards: is an input"),
        ("index b.fa -o shards", "give --max-memory"),
        ("count shards/shards.manifest -p a", "give their folder"),
    ] {
        let message = folder.error(line);
        assert!(message.contains(expected), "{line}: {message}");
    }
    assert!(files(&folder, "shards") == after);
}

#[test]
fn shards_of_short_records_with_long_names_in_the_working_folder() {
    let records: String = (0..3000).map(|number| format!(">{number:0200}\nACGT\n")).collect();
    let folder = Folder::with(&[]);
    folder.piped("index - --format fasta --max-memory 1M -o .", records.as_bytes());
    assert_eq!(folder.piped("count . -p cg", b""), "cg\t3000\n");
}

#[test]
fn mistakes_and_damage_are_errors() {
    let folder = Folder::with(&[("text", &[b'a'; 100_000]), ("empty.endpos", b"")]);
    folder.piped("index --text mississippi --structure automaton -o i.endpos", b"");
    let whole = fs::read(folder.path().join("i.endpos")).unwrap();
    fs::write(folder.path().join("cut"), &whole[..whole.len() - 1]).unwrap();
    for (line, expected) in [
        ("count cut -p a --no-verify", "cut: the index is damaged"),
        ("count empty.endpos -p a", "empty.endpos: "),
        ("verify text", "text: not an endpos index"),
        ("verify .", "not a folder of shards"),
        ("count i.endpos text -p a", "must be the only input"),
        ("count i.endpos -p a --ignore-case", "saved without --ignore-case"),
        ("count i.endpos -p a --unit char", "saved without --unit char"),
        ("count i.endpos -p a --name-field id", "which --name-field cannot change"),
        ("count i.endpos -p a --structure tree --max-memory 1", "over the memory budget"),
        ("duplicates i.endpos -o out", "give the files it was made from"),
        ("index text -o ./text", "is an input"),
        ("index . -o inside", "inside the input folder"),
        ("index text -o no/where", "its folder does not exist"),
        ("index text --append -o i.endpos", "needs a folder of shards"),
        ("index text --max-memory 1G -o i.endpos", "shards take a folder"),
        ("count text -p a --max-memory 800K", "text: the index needs at least 900009 bytes"),
        ("count text -p a --max-memory 800K", "`endpos index --max-memory SIZE"),
    ] {
        let message = folder.error(line);
        assert!(message.contains(expected), "{line}: {message}");
    }

    // Unverified damage may give a wrong answer, but a failed check is still one line.
    let mut blamed = 0;
    for place in (whole.len() / 2..whole.len()).step_by(23) {
        let mut bytes = whole.clone();
        bytes[place] ^= 0x40;
        fs::write(folder.path().join("bad"), bytes).unwrap();
        assert!(folder.error("count bad -p a").starts_with("endpos: bad: "));
        let line = "match bad --no-verify --query-text mississippisipsimssis";
        if !folder.run(line, b"").status.success() {
            blamed += usize::from(folder.error(line).contains("run `endpos verify`"));
        }
    }
    assert!(blamed > 0);
}

#[test]
fn builds_killed_at_random_moments_lose_nothing() {
    let folder = Folder::with(&[("old.fa", &genome(5, 1)), ("new.fa", &genome(150, 2))]);
    let count = |input: &str| folder.run(&format!("count {input} -p acg -p ''"), b"");
    let (old, new, mut below) = (count("old.fa").stdout, count("new.fa").stdout, random(3));
    for (flags, output, has_old) in [
        ("-q", "file", true),
        ("--max-memory 1M", "shards", true),
        ("--max-memory 1M", "fresh", false),
    ] {
        let build = |input, output: &str| format!("index {input} {flags} -o {output}");
        let (started, clean) = (Instant::now(), format!("{output}-clean"));
        folder.piped(&build("new.fa", &clean), b"");
        let time = started.elapsed();
        if has_old {
            folder.piped(&build("old.fa", output), b"");
        }
        for round in 1..=8 {
            let mut child = folder.command(&build("new.fa", output)).spawn().unwrap();
            std::thread::sleep(time.mul_f64(below(15 * round) as f64 / 100.0));
            child.kill().and_then(|()| child.wait()).unwrap();
            let found = count(output);
            let is_refused = found.status.code() == Some(2) && found.stdout.is_empty();
            assert!(found.stdout == new || if has_old { found.stdout == old } else { is_refused });
        }
        folder.piped(&build("new.fa", output), b"");
        assert_eq!(count(output).stdout, new);
        if !has_old {
            assert!(files(&folder, output) == files(&folder, &clean));
        }
    }
}
