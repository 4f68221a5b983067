//! `--max-memory` is a promise, and input of any size goes through in rounds.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use crate::folder::{Folder, random};

const BUDGET_MIB: usize = 30;
/// What docs/command.md allows the program beside its budget.
const ALLOWANCE_MIB: usize = 32;
/// The part of that which an optimised program takes before any work.
const PROGRAM_MIB: usize = 10;

fn bases(len: usize, seed: u64) -> Vec<u8> {
    let mut random = random(seed);
    (0..len).map(|_| b"ACGT"[random(4)]).collect()
}

fn numbers(count: usize) -> Vec<u8> {
    (0..count).flat_map(|number| format!("{number}\n").into_bytes()).collect()
}

/// The lines that a command prints or else its error, and its peak in MiB. A shell starts it, since
/// a child's peak begins at its parent's.
fn measure(folder: &Folder, limit: &str, line: &str) -> (Result<usize, String>, usize) {
    let script = format!("{limit} exec time -q -f %M -o peak \"$0\" {line} -q >rows");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_endpos")]).current_dir(folder.path());
    let output = shell.output().unwrap();
    let error = String::from_utf8(output.stderr).unwrap();
    assert!(matches!(output.status.code(), Some(0 | 2)), "{line}: {error}");
    let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    let rows = if output.status.success() { Ok(read("rows").lines().count()) } else { Err(error) };
    (rows, read("peak").trim().parse::<usize>().unwrap() / 1024)
}

fn has_time() -> bool {
    let is_there = Command::new("time").args(["-q", "true"]).output().is_ok();
    assert!(is_there || std::env::var_os("ENDPOS_NEEDS_JUDGES").is_none(), "GNU time is missing");
    is_there
}

#[test]
fn every_command_keeps_its_budget_or_refuses() {
    const RUN: usize = 1_800_000;
    const MANY: usize = 700_000;
    if !has_time() {
        return;
    }
    let reference = bases(20_000, 1);
    let read = |number: usize| [&reference[number % 19_000..][..200], b"\n"].concat();
    let reads: Vec<_> = (0..150_000).flat_map(read).collect();
    let ids: Vec<_> = (0..RUN as u32).flat_map(|id| (id * 2_003).to_le_bytes()).collect();
    let half = bases(40 << 20, 2);
    let copy = |flank: &[u8]| [b"N", &reference[..20], b"N", flank].concat();
    let folder = Folder::with(&[
        ("copies.txt", &Vec::from_iter(half[..8_000].chunks(4).flat_map(copy))),
        ("hits.txt", &[&reference[..20], b"\n"].concat().repeat(1_000)),
        ("N.txt", &vec![b'N'; RUN]),
        ("n.txt", &numbers(MANY)),
        ("ref.txt", &reference),
        ("reads.txt", &reads),
        ("ids.u32", &ids),
        ("large.txt", &[&half[..], &half[5..]].concat()),
        ("genome.txt", &half[..7 << 20]),
    ]);
    let twenty = "N".repeat(20);
    // The rows that a command must give, or nothing if it may refuse.
    let cases = [
        ("find N.txt -p N", Some(RUN)),
        ("find N.txt -p N --both-strands --limit 9", Some(9)),
        ("count --text 123 --patterns n.txt", Some(MANY)),
        ("find --text 123 --patterns n.txt", Some(6)),
        ("next --text 123 --patterns n.txt", Some(3)),
        ("match ref.txt --query reads.txt --query-format lines", Some(150_000)),
        ("novelty ref.txt --query reads.txt --query-format lines", Some(10)),
        ("mems ref.txt --query reads.txt --query-format lines", Some(300_000)),
        (&format!("mems -maxmatch N.txt --query-text {twenty}"), Some(RUN - 18)),
        (
            "mems -maxmatch copies.txt --structure succinct --query hits.txt --query-format lines",
            Some(1_000 * 2_001),
        ),
        ("duplicates N.txt", Some(1)),
        ("duplicates large.txt --keep-first -o clean.txt", Some(1)),
        ("duplicates n.txt --format lines --min-length 6", Some(0)),
        ("index genome.txt --structure succinct -o succinct", Some(0)),
        ("index n.txt --format lines -o shards", Some(0)),
        ("match ref.txt --query large.txt", None),
        (&format!("mems -maxmatch N.txt --structure succinct --query-text {twenty}"), None),
        ("count N.txt -p N --structure cdawg", None),
        ("count N.txt -p N --structure automaton", None),
        ("count N.txt -p N --structure tree", None),
        ("count ids.u32 -p 0", None),
        ("match N.txt --query N.txt", None),
        ("novelty N.txt --query N.txt", None),
        ("stats N.txt", None),
        ("array N.txt", None),
        ("repeats N.txt --top 0 --min-length 1799990", None),
        ("repeats N.txt --by count", None),
        ("common N.txt --text NN", None),
        ("factorize N.txt", None),
    ];
    // This program is unoptimised and far larger, and the system decides how much of it is resident.
    let (_, idle) = measure(&folder, "", "count --text a -p a");
    let most = BUDGET_MIB + ALLOWANCE_MIB + idle.saturating_sub(PROGRAM_MIB);
    for (line, expected) in cases {
        let (rows, peak) =
            measure(&folder, "", &format!("{line} --max-memory {BUDGET_MIB}M --threads 2"));
        assert!(peak <= most, "{line}: {peak} MiB, of {most}");
        match expected {
            Some(expected) => assert_eq!(rows, Ok(expected), "{line}"),
            None => assert!(
                rows.as_ref().err().is_none_or(|own| own.contains("budget")),
                "{line}: {rows:?}"
            ),
        }
    }
    assert!(fs::read(folder.path().join("clean.txt")).unwrap() == half);
    assert_eq!(folder.piped("verify succinct", b"").lines().count(), 1);
}

#[test]
fn the_first_query_and_the_index_share_the_budget() {
    let folder = Folder::with(&[("a.txt", &bases(2 << 20, 1)), ("q.txt", &vec![b'N'; 12 << 20])]);
    for command in ["match", "novelty", "mems"] {
        let run = |query| folder.run(&format!("{command} a.txt {query} --max-memory 32M"), b"");
        assert!(run("--query-text N").status.success());
        let error = String::from_utf8(run("--query q.txt").stderr).unwrap();
        assert!(error.contains("memory budget"), "{command}: {error}");
    }
}

#[test]
fn nothing_aborts_under_a_limit_on_addresses() {
    if !has_time() {
        return;
    }
    let folder = Folder::with(&[("n.txt", &numbers(1_500_000))]);
    folder.piped("index --text 1 --max-memory 1M -o shards", b"");
    for (limit, line, rows) in [
        ("ulimit -v 200000;", "index n.txt --format lines --append -o shards --threads 2", 0),
        ("ulimit -v 400000;", "count n.txt -p 1 --threads 16", 1),
    ] {
        assert_eq!(measure(&folder, limit, line).0, Ok(rows), "{line}");
    }
    let (rows, _) =
        measure(&folder, "ulimit -v 150000;", "stats n.txt --max-memory 4G --threads 2");
    assert!(rows.unwrap_err().contains("budget"));
}

#[test]
fn rows_come_before_the_input_ends() {
    let folder = Folder::with(&[]);
    for (line, first_row) in [
        ("count --text banana --patterns -", "ana\t2"),
        ("match --text banana --query - --query-format lines", "0\t0\t3\t2\t0\t1"),
    ] {
        let mut child = folder.command(line).stderr(Stdio::null()).spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        // It ends when the command has gone.
        let writer =
            std::thread::spawn(move || while input.write_all(&b"ana\n".repeat(999)).is_ok() {});
        let first = BufReader::new(child.stdout.take().unwrap()).lines().next();
        assert_eq!(first.unwrap().unwrap(), first_row);
        assert!(child.wait().unwrap().success());
        writer.join().unwrap();
    }
}

#[test]
fn numbers_run_on_from_round_to_round() {
    let queries = [b"an\n".repeat(400_000), b"nab\n".to_vec()].concat();
    let patterns = [numbers(100_000), b"x\n".to_vec()].concat();
    let folder = Folder::with(&[("q.txt", &queries), ("p.txt", &patterns)]);
    let with_queries = |line| {
        folder.piped(&format!("{line} --text banana --query q.txt --query-format lines"), b"")
    };
    assert!(with_queries("match").ends_with("400000\t0\t2\t2\t0\t2\n400000\t2\t3\t1\t0\t0\n"));
    assert_eq!(with_queries("novelty --max-n 2"), "1\t0\t800003\n2\t1\t400002\n");
    assert!(with_queries("mems -l 3").ends_with("> 399999\n> 400000\n"));
    let failed = folder.run("count --text 1 --format u32 --patterns p.txt", b"");
    assert!(String::from_utf8(failed.stderr).unwrap().contains("p.txt: line 100001"));
}

#[test]
fn a_scratch_folder_that_fails_is_named_and_nothing_is_left() {
    let folder = Folder::with(&[("a.txt", &bases(3 << 20, 1))]);
    let scratch = folder.path().join("scratch");
    let run = |limit: &str| {
        let script =
            format!("trap '' XFSZ; {limit} exec \"$0\" duplicates a.txt --max-memory 1M -o out");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_endpos")]).current_dir(folder.path());
        String::from_utf8(shell.env("TMPDIR", &scratch).output().unwrap().stderr).unwrap()
    };
    fs::create_dir(&scratch).unwrap();
    // A limit on the size of files stands in for a full disk.
    let error = run("ulimit -f 2000;");
    assert!(
        error.contains("scratch: cannot write a scratch file") && error.contains("TMPDIR"),
        "{error}"
    );
    assert!(!folder.path().join("out").exists());
    assert_eq!(run(""), "endpos: note: removed 0 of 3145728 symbols (0.0%)\n");
    assert_eq!(fs::read_dir(&scratch).unwrap().count(), 0);
}
