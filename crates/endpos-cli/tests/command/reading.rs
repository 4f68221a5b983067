//! The options that say how files become documents, and `--both-strands`.

use serde_json::json;

use crate::folder::{Folder, nowhere};

/// `>a`, `GATTACA`, as gzip writes it.
const GZIP: &[u8] = b"\x1F\x8B\x08\0\0\0\0\0\x02\x03\xB3\x4B\xE4\x72\x77\x0C\x09\x71\x74\x76\xE4\x02\0\x6E\x39\xFB\x79\x0B\0\0\0";

#[test]
fn json_lines_by_field_and_name() {
    let file = br#"{"id": "x", "body": "Banana", "ids": [7, 70000, 7]}"#;
    let folder = Folder::with(&[("a.jsonl", file)]);
    let found = folder.lines("find a.jsonl --field body --name-field id --ignore-case -p bAN");
    assert_eq!(found, "bAN\t0\tx\t0\n");
    assert_eq!(folder.piped("count - --format jsonl --field ids -p 70000,7", file), "70000 7\t1\n");
    assert!(
        folder.error("count a.jsonl -p a").contains("a.jsonl: line 1: the record has no field")
    );
    assert!(folder.error("count a.jsonl -p a --ignore-case --keep-case").contains("--keep-case"));
}

#[test]
fn folders_and_compressed_standard_input() {
    let folder = Folder::with(&[("b.fq", b"@b\ntta\n+\nIII\n"), ("a.fa.gz", GZIP)]);
    assert_eq!(folder.piped("find . -p tta", b""), "tta\t0\ta\t2\ntta\t1\tb\t0\n");
    assert_eq!(folder.piped("count - --format fasta -p a", GZIP), "a\t3\n");
    let cut = folder.run("count - -p a", &GZIP[..15]);
    let expected = "endpos: standard input: the gzip data is cut short at byte offset 15\n";
    assert_eq!((cut.status.code(), &cut.stderr[..]), (Some(2), expected.as_bytes()));
}

#[test]
fn raw_input_that_looks_like_fasta_is_noted() {
    let output = nowhere().run("count - -p >", GZIP);
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(0), &b">\t1\n"[..]));
    let expected = "endpos: note: standard input: looks like FASTA, but every byte is read as \
                    data; did you mean --format fasta?\n";
    assert_eq!(String::from_utf8_lossy(&output.stderr), expected);
    assert_eq!(nowhere().piped("count - -p > --quiet", GZIP), ">\t1\n");
}

#[test]
#[cfg(target_os = "linux")]
fn endless_input_stops_before_memory_runs_out() {
    let script = "ulimit -v 300000; exec \"$0\" count /dev/zero -p 1 --format $1 --threads 1";
    for format in ["u32", "jsonl"] {
        let arguments = ["-c", script, env!("CARGO_BIN_EXE_endpos"), format];
        let output = std::process::Command::new("sh").args(arguments).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(2), "{message}");
        assert!(message.starts_with("endpos: /dev/zero: ") && message.contains("memory"));
    }
}

#[test]
fn both_strands() {
    let folder = Folder::with(&[("a.fa", b">a\nGTTAACGTT\n"), ("rna.fa", b">r\nGUU\n")]);
    assert_eq!(
        folder.json("count a.fa --both-strands -p aac -p ACGT"),
        json!([
            {"pattern": "aac", "count": 3, "forward": 1, "reverse": 2},
            {"pattern": "ACGT", "count": 2, "forward": 1, "reverse": 1},
        ])
    );
    let find = |more: &str| {
        let rows = folder.piped(&format!("find a.fa --both-strands {more}"), b"");
        rows.lines().map(|row| row.split('\t').skip(3).collect()).collect::<Vec<String>>()
    };
    assert_eq!(find("-p AAC"), ["0-", "3+", "6-"]);
    assert_eq!(find("-p ACGT"), ["4+", "4-"]);
    assert_eq!(find("-p AAC --first"), ["0-"]);
    assert_eq!(find("-p GTT --last"), ["6+"]);
    assert_eq!(find("-p AAC --limit 2 --context 1"), ["0-A", "3+TG"]);
    assert_eq!(folder.piped("count rna.fa --both-strands -p AAC", b""), "AAC\t1\t0\t1\n");
    let protein = folder.error("count a.fa --both-strands -p MEK");
    assert!(protein.contains("pattern `MEK`: `E` is not a nucleotide"));
    assert!(folder.error("find --format u16 --text 1 -p 1 --both-strands").contains("tokens"));
}

#[test]
fn tables_by_column_and_name() {
    let parquet = include_bytes!("../../../endpos-formats/tests/datasets/rows.parquet");
    let arrow = include_bytes!("../../../endpos-formats/tests/datasets/rows.arrow");
    let folder = Folder::with(&[("a.parquet", parquet)]);
    let found = folder.json("find a.parquet --field page.body --name-field id -p three");
    assert_eq!((&found[0]["document"], &found[0]["name"]), (&json!(4), &json!("14")));
    assert_eq!(folder.piped("count - -p two", parquet), "two\t2\n");
    assert_eq!(folder.piped("count - --format arrow --field ids -p 8,9", arrow), "8 9\t1\n");
    assert!(folder.error("count a.parquet --field body -p a").contains("`page.body`"));

    folder.noted("overlap --text three --query a.parquet --min-length 5 -o b.parquet", b"");
    assert_eq!(folder.piped("count b.parquet -p three -p two", b""), "three\t0\ntwo\t2\n");
}
