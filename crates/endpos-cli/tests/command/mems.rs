//! `endpos mems` against MUMmer.

use std::process::Command;

use serde_json::json;

use crate::folder::{Folder, random};

fn small() -> Folder {
    Folder::with(&[
        ("two.fa", b">a first\nACGT\n>bb\nTGCA\n"),
        ("one.seq", b">r\nAAACCG\n"),
        ("q.fa", b">q1 first\nACGTtgca\n>q2\nTCGGTTT\n"),
    ])
}

/// The expected lines are MUMmer 3.23's.
#[test]
fn the_output_is_mummers() {
    let folder = small();
    let expected =
        "> q1\n  a          1         1         4\n  bb         1         5         4\n> q2\n";
    assert_eq!(folder.lines("mems -l 4 two.fa q.fa"), expected);
    assert_eq!(folder.lines("mems two.fa --query q.fa -l 4 -maxmatch"), expected);
    assert_eq!(
        folder.lines("mems -mum -b -c -l 6 one.seq q.fa"),
        "> q1\n> q1 Reverse\n> q2\n> q2 Reverse\n       1         7         6\n"
    );
    assert_eq!(
        folder.piped("mems -mumcand -r -s -F -L -l 6 - q.fa", b">r\naaaccg"),
        "> q1 Reverse  Len = 8\n> q2 Reverse  Len = 7\n  r         1         1         6\naaaccg\n"
    );
}

#[test]
fn rows_of_json_count_from_zero() {
    assert_eq!(
        small().json("mems -b -c -s -l 6 one.seq q.fa"),
        json!([{"query": 1, "query_name": "q2", "strand": "-", "start": 1, "length": 6,
            "document": 0, "name": "r", "offset": 0, "text": "AAACCG"}])
    );
}

#[test]
fn a_range_in_json_holds_the_match() {
    let (query, reverse) = ("TTCGGTTTGAAACCGTTTT", "AAAACGGTTTCAAACCGAA");
    for (flag, minus, letters) in [(" -c", query, "CGGTTT"), ("", reverse, "AAACCG")] {
        let rows = small().json(&format!("mems one.seq --query-text {query} -b -l 6{flag}"));
        let range = |row: usize| rows[row]["start"].as_u64().unwrap() as usize..;
        assert_eq!((&rows[0]["strand"], &query[range(0)][..6]), (&json!("+"), "AAACCG"));
        assert_eq!((&rows[1]["strand"], &minus[range(1)][..6]), (&json!("-"), letters));
    }
}

#[test]
fn a_saved_index_of_unparsed_records_is_refused() {
    let folder = Folder::with(&[
        ("a.seq", b">r\nAAACCG\n"),
        ("b.seq", b"@r\nAAACCG\n+\nIIIIII\n"),
        ("bare", b"AAACCG"),
    ]);
    let mems = "mems i --query-text AACC -l 4";
    for (inputs, expected) in [("a.seq", "--format fasta"), ("bare b.seq", "--format fastq")] {
        folder.piped(&format!("index {inputs} -q -o i"), b"");
        let message = folder.error(mems);
        assert!(message.starts_with("endpos: i: ") && message.contains(expected), "{message}");
    }
    for inputs in ["a.seq --format fasta", "bare"] {
        folder.piped(&format!("index {inputs} -o i"), b"");
        assert_eq!(folder.piped(mems, b""), "> 0\n       2         1         4\n");
    }
}

#[test]
fn a_literal_that_looks_like_a_flag_stays_as_it_is() {
    let found = small().piped("mems --text -mum --query-text -mum -mum -l 4", b"");
    assert_eq!(found, "> 0\n       1         1         4\n");
}

#[test]
fn flags_that_mummer_refuses() {
    for (flags, expected) in [
        ("-l 0 two.fa q.fa", "a whole number from 1"),
        ("-c two.fa q.fa", "required"),
        ("-b -r two.fa q.fa", "cannot be used with"),
        ("-mum -maxmatch two.fa q.fa", "cannot be used with"),
        ("-L --json two.fa q.fa", "cannot be used with"),
        ("-F --json two.fa q.fa", "cannot be used with"),
        ("two.fa", "no query"),
        ("--unit char two.fa q.fa", "sequences of bytes"),
    ] {
        let message = small().error(&format!("mems {flags}"));
        assert!(message.contains(expected), "{flags}: {message}");
    }
}

#[test]
fn mummer_4s_flags_change_no_match() {
    let folder = small();
    let expected = folder.piped("mems -maxmatch -b -l 4 two.fa q.fa", b"");
    for flags in ["-threads 2", "-qthreads 3", "-threads=1 -qthreads=2 -k 1", "-k 3 -q"] {
        let line = format!("mems -maxmatch {flags} -b -l 4 two.fa q.fa");
        assert_eq!(folder.piped(&line, b""), expected);
    }
    let (rows, notes) = folder.noted("mems -maxmatch -b -l 4 -k 3 two.fa q.fa", b"");
    assert!(rows == expected && notes.starts_with("endpos: note: -k has no effect"), "{notes}");
    for flag in ["-threads", "-qthreads", "-k"] {
        assert!(folder.error(&format!("mems {flag} 0 two.fa q.fa")).contains("invalid value '0'"));
    }
}

fn plot_in(folder: &Folder) -> String {
    let path = folder.path().join("p.svg");
    let svg = std::fs::read_to_string(&path).unwrap();
    std::fs::remove_file(path).unwrap();
    svg
}

/// The x and y of one strand's lowest pixel and of its highest, in eighths of the plot.
fn extent(svg: &str, strand: &str) -> [usize; 4] {
    let (_, path) = svg.split_once(&format!("class=\"solid {strand}\" d=\"M")).unwrap();
    let runs = path.split('"').next().unwrap().split('M');
    let numbers = |run: &str| run.split([' ', 'h']).map(|own| own.parse().unwrap()).collect();
    let runs: Vec<Vec<usize>> = runs.map(numbers).collect();
    // Rows come from the bottom.
    let [lowest, highest] = [&runs[0], &runs[runs.len() - 1]];
    [lowest[0], lowest[1], highest[0], highest[1]].map(|pixel| (pixel + 50) / 100)
}

#[test]
fn the_plot_has_each_strand_where_the_files_have_it() {
    let folder = Folder::with(&[
        ("r.fa", b">one\nGATTACAGGCTC\n><two>\nAACCGTAGTCCA\n"),
        ("q.fa", b">a&b\nNNNGATTACAGGCTCNNN\n>none\n\n>inverted\nTGGACTACGGTTNNNNNNNNNNNNNNNNNN\n"),
    ]);
    let rows = folder.piped("mems -b -l 10 r.fa q.fa", b"");
    assert_eq!(folder.piped("mems -b -l 10 r.fa q.fa --plot p.svg", b""), rows);
    let svg = plot_in(&folder);
    // An eighth is 3 bases across and 6 up. The inverted record starts at 18.
    assert_eq!(extent(&svg, "reverse"), [8, 3, 4, 5]);
    let [left, _, right, _] = extent(&svg, "forward");
    assert_eq!([left, right], [0, 4]);
    let words = ["one", "&lt;two&gt;", "a&amp;b", "inverted", "Query (bases), 3 records"];
    for text in words.into_iter().chain(["1 forward match", "1 reverse match"]) {
        assert!(svg.contains(&format!(">{text}</text>")), "{text}");
    }

    folder.piped("index r.fa --max-memory 20M -o shards", b"");
    for other in ["r.fa q.fa -c", "r.fa --query q.fa --json", "shards q.fa"] {
        folder.piped(&format!("mems -b -l 10 {other} --plot p.svg"), b"");
        assert!(plot_in(&folder) == svg, "{other}");
    }
    folder.piped("mems -r -l 10 r.fa q.fa --plot p.svg", b"");
    assert_eq!(extent(&plot_in(&folder), "reverse"), [8, 3, 4, 5]);
}

/// The queries fill two rounds, and the rows of the first fill the output's buffer.
#[test]
fn the_plot_is_whole_though_the_pipe_closes() {
    let read = format!(">read\nGATTACAGGCTC{}\n", "N".repeat(300));
    let folder =
        Folder::with(&[("r.fa", b">r\nGATTACAGGCTC\n"), ("q.fa", read.repeat(4000).as_bytes())]);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = folder.command("mems -l 12 r.fa q.fa --plot p.svg");
    let output = command.stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    let svg = plot_in(&folder);
    assert!(svg.contains(">4,000 forward matches<") && svg.contains("(Mb), 4,000 records"));
}

#[test]
fn a_wrong_path_for_the_plot_is_refused_before_anything_is_read() {
    let folder = Folder::with(&[("r.svg", b">r\nACGT\n"), ("q.svg", b">q\nACGT\n")]);
    std::fs::create_dir(folder.path().join("reads.svg")).unwrap();
    for (arguments, expected) in [
        ("r.svg missing --plot r.svg", "never overwritten"),
        ("missing q.svg --plot ./q.svg", "never overwritten"),
        ("missing --query q.svg --plot q.svg", "never overwritten"),
        ("missing reads.svg --plot reads.svg/p.svg", "inside the input folder"),
        ("missing q.svg --plot nowhere/p.svg", "its folder does not exist"),
        ("missing q.svg --plot p.png", "ends in .svg"),
        ("missing q.svg --plot reads.svg", "is a file"),
        ("r.svg q.svg --plot p.svg --max-memory 5M", "the plot would pass the memory budget"),
    ] {
        let message = folder.error(&format!("mems {arguments}"));
        assert!(message.contains(expected), "{arguments}: {message}");
    }
    assert_eq!(std::fs::read(folder.path().join("q.svg")).unwrap(), b">q\nACGT\n");
}

/// Records that are made of pieces of one sequence, on both strands and with other letters between.
fn records(name: &str, seed: u64) -> Vec<u8> {
    let (mut same, mut below) = (random(0), random(seed));
    let source: Vec<u8> = (0..400).map(|_| b"ACGTACGTACGTacgtNRy"[same(19)]).collect();
    let pair = |letter: &u8| {
        b"TGCANYR"[b"ACGTNRY".iter().position(|l| l.eq_ignore_ascii_case(letter)).unwrap()]
    };
    let mut file = Vec::new();
    for record in 0..1 + seed % 3 {
        file.extend(format!(">{name}{} more\n", "x".repeat(record as usize)).bytes());
        for _ in 0..12 {
            let piece = &source[below(340)..][..1 + below(60)];
            match below(6) {
                0 | 1 => file.extend(piece.iter().rev().map(pair)),
                2 => file.extend(piece.iter().chain(&b"NNNNNNNNNNNN"[below(12)..])),
                3 => file.extend(piece.iter().chain([&b"KMSWBDHVUX"[below(10)]])),
                _ => file.extend(piece),
            }
            file.push(b'\n');
        }
    }
    file
}

/// Each block's lines in sorted order, after its header.
fn blocks(output: &str) -> Vec<Vec<&str>> {
    let mut blocks: Vec<Vec<_>> = output.split("> ").map(|block| block.lines().collect()).collect();
    blocks.iter_mut().skip(1).for_each(|lines| lines[1..].sort_unstable());
    blocks
}

/// The gate installs MUMmer and sets `ENDPOS_NEEDS_JUDGES`. Elsewhere this runs if it is there.
#[test]
fn mummer_finds_the_same_matches() {
    if Command::new("mummer").output().is_err() {
        assert!(std::env::var_os("ENDPOS_NEEDS_JUDGES").is_none(), "mummer is not installed");
        return eprintln!("skipped: mummer is not installed");
    }
    let mut lines = 0;
    for seed in 1..7 {
        let folder =
            Folder::with(&[("r.fa", &records("r", seed)), ("q.fa", &records("q", 100 + seed / 2))]);
        for uniqueness in ["-mum", "-mumreference", "-maxmatch"] {
            for flags in ["-l 8 -b", "-l 5 -b -c -n -L", "-l 12 -r -s -F"] {
                let arguments = format!("{uniqueness} {flags} r.fa q.fa");
                let mut mummer = Command::new("mummer");
                let theirs = mummer.args(arguments.split(' ')).current_dir(folder.path()).output();
                let theirs = String::from_utf8(theirs.unwrap().stdout).unwrap();
                let ours = folder.piped(&format!("mems {arguments}"), b"");
                assert_eq!(blocks(&ours), blocks(&theirs), "seed {seed}: {arguments}");
                lines += ours.lines().count();
            }
        }
    }
    assert!(lines > 2000);
}
