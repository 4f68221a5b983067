//! The commands that look things up, and what all commands share.

use std::fs::{self, File};
use std::io::Read;

use serde_json::json;

use crate::folder::{Folder, STRUCTURES, nowhere};

#[test]
fn stats() {
    let mut row = nowhere().json("stats --text ab --text '' --text ab --text b")[0].take();
    assert!(row["bytes"].take().as_u64().unwrap() > 5);
    let expected = json!({"structure": "automaton", "symbols": 5, "documents": 4, "nodes": 4,
        "edges": 3, "distinct_substrings": 3, "longest_repeat": 2, "bytes": null});
    assert_eq!(row, expected);
    assert!(nowhere().lines("stats --text banana").contains("\nnodes\t10\nedges\t11\n"));
}

#[test]
fn stats_of_each_structure() {
    let sizes =
        [json!([18, 24]), json!([6, 12]), json!([17, 16]), json!([null, null]), json!([18, 24])];
    for (structure, size) in STRUCTURES.into_iter().zip(sizes) {
        let row = &nowhere().json(&format!("stats --text mississippi --structure {structure}"))[0];
        assert_eq!(
            (&row["structure"], json!([row["nodes"], row["edges"]])),
            (&json!(structure), size)
        );
        assert_eq!([&row["distinct_substrings"], &row["longest_repeat"]], [53, 4]);
    }
}

#[test]
fn array_as_rows_and_files() {
    let folder = Folder::with(&[("t.bwt", b"banana")]);
    assert_eq!(folder.lines("array --text ab --text ab"), "0\t0\t0\n1\t0\t2\n0\t1\t0\n1\t1\t1\n");
    assert_eq!(
        folder.json("array t.bwt --bwt")[2],
        json!({"document": 0, "offset": 1, "lcp": 3, "bwt": "b"})
    );
    let written = |line: &str, name: &str| {
        assert_eq!(folder.lines(&format!("{line} -o {name}")), "");
        fs::read(folder.path().join(name)).unwrap()
    };
    assert_eq!(written("array t.bwt", "out.bwt"), b"nnbaaa");
    assert_eq!(written("array --text 日本 --unit char", "out.bwt"), "本日".as_bytes());
    assert_eq!(written("array --text 1,258 --format u16", "out.bwt"), [2, 1, 1, 0]);
    let npy = written("array --text aa --bwt", "out.npy");
    assert!(npy.starts_with(b"\x93NUMPY") && String::from_utf8_lossy(&npy).contains("(2, 4"));
    assert!(npy.ends_with([0i64, 1, 0, 97, 0, 0, 1, 97].map(i64::to_ne_bytes).as_flattened()));

    assert!(folder.error("array t.bwt -o ./t.bwt").contains("is an input"));
    assert!(folder.error("array t.bwt -o out.txt").contains(".npy or .bwt"));
    assert!(folder.error("array t.bwt -o missing/out.npy").contains("missing/out.npy: its folder"));
}

#[test]
fn count_keeps_the_order_of_the_patterns() {
    let folder = Folder::with(&[("patterns", b"\xEF\xBB\xBFy\r\n\r\nyy\r\n")]);
    let counts =
        folder.piped("count - -p z --patterns patterns -p '' -p -x --threads 2", b"-xxyyy");
    assert_eq!(counts, "z\t0\ny\t3\nyy\t2\n\t7\n-x\t1\n");
    assert_eq!(folder.piped("count --text aaaa --patterns -", b"aa\n"), "aa\t3\n");
}

#[test]
fn documents_keep_the_order_of_the_inputs() {
    let folder = Folder::with(&[("a.txt", b"xq"), ("b.FA", b">r1 x\nAQ\n")]);
    assert_eq!(
        folder.json("find a.txt --text q b.FA -p q -p Q --quiet"),
        json!([
            {"pattern": "q", "document": 0, "name": "a.txt", "offset": 1},
            {"pattern": "q", "document": 1, "name": null, "offset": 0},
            {"pattern": "Q", "document": 2, "name": "r1", "offset": 1},
        ])
    );
    assert_eq!(folder.piped("find - --format lines -p q", b"p\n\nq\n\n"), "q\t2\t\t0\n");
}

#[test]
fn find_selects_and_shows_context() {
    let offsets = |flags: &str| -> Vec<u64> {
        let rows = nowhere().json(&format!("find --text abaabaaabaaaab -p a {flags}"));
        rows.as_array().unwrap().iter().map(|row| row["offset"].as_u64().unwrap()).collect()
    };
    assert_eq!(offsets("--quiet"), [0, 2, 3, 5, 6, 7, 9, 10, 11, 12]);
    assert_eq!(offsets("--first"), [0]);
    assert_eq!(offsets("--last"), [12]);
    assert_eq!(offsets("--limit 3"), [0, 2, 3]);
    assert!(offsets("--limit 0").is_empty());
    let context = nowhere().lines("find --text z --text xabyyy -p ab --context 2");
    assert_eq!(context, "ab\t1\t\t1\tx\tyy\n");
}

#[test]
fn bytes_and_characters() {
    let find = "find --text 日本語日本 -p 本";
    assert_eq!(nowhere().lines(find), "本\t0\t\t3\n本\t0\t\t12\n");
    assert_eq!(nowhere().lines(&format!("{find} --unit char")), "本\t0\t\t1\n本\t0\t\t4\n");
    assert_eq!(nowhere().lines("next --text 日本語日本 -p 日 --unit char"), "日\t1\t本\t2\n");
}

#[test]
fn next_backs_off_only_when_asked() {
    let next = "next --text abacab -p a -p xa -p cab";
    assert_eq!(nowhere().lines(next), "a\t1\tb\t2\na\t1\tc\t1\n");
    let backed_off = nowhere().lines(&format!("{next} --backoff"));
    assert!(backed_off.ends_with("xa\t1\tb\t2\nxa\t1\tc\t1\ncab\t2\ta\t1\n"));
    assert_eq!(nowhere().lines("next --text aa -p z --backoff"), "z\t0\ta\t2\n");
}

#[test]
fn tokens() {
    let folder = Folder::with(&[("t.u16", &[7, 0, 0x70, 0x11, 7, 0, 0, 0])]);
    // 70000 is 4464 in its low 16 bits.
    assert_eq!(
        folder.json("count t.u16 -p 70000 -p 7,4464 -p 7"),
        json!([
            {"pattern": [70000], "count": 0},
            {"pattern": [7, 4464], "count": 1},
            {"pattern": [7], "count": 2},
        ])
    );
    assert_eq!(
        folder.json("next t.u16 -p 4464,70000,7 --backoff")[0],
        json!({"pattern": [4464, 70000, 7], "matched": 1, "symbol": 0, "count": 1})
    );
    assert_eq!(folder.lines("find t.u16 -p 0 --context 2"), "0\t0\tt.u16\t3\t4464 7\t\n");
}

#[test]
fn fasta_and_its_patterns_fold_case() {
    let folder = Folder::with(&[("g.fa", b">a\nacG\nT\n")]);
    assert_eq!(folder.lines("count g.fa -p acgt -p ACGT"), "acgt\t1\nACGT\t1\n");
    assert_eq!(folder.lines("count g.fa -p acGT -p ACGT --keep-case"), "acGT\t1\nACGT\t0\n");
}

#[test]
fn text_stays_text() {
    let folder = Folder::with(&[("t", b"\t\x1b\\\xC2\x9B\"a\xFF\n")]);
    assert_eq!(
        folder.lines("find t -p a --context 9"),
        "a\t0\tt\t6\t\\t\\x1b\\\\\\u{9b}\"\t\\xff\\n\n"
    );
    assert!(folder.lines("find t -p a --context 9 --json").is_ascii());
    assert_eq!(
        folder.json("find t -p a --context 3")[0],
        json!({"pattern": "a", "document": 0, "name": "t", "offset": 6, "before": "\u{9b}\"",
            "after": "\\xff\n", "hex": "61", "before_hex": "c29b22", "after_hex": "ff0a"})
    );
    assert_eq!(
        folder.json("next t -p a")[0],
        json!({"pattern": "a", "matched": 1, "symbol": "\\xff", "count": 1, "hex": "ff",
            "pattern_hex": "61"})
    );
}

#[test]
fn only_symbols_get_hex_keys() {
    let folder = Folder::with(&[("t", b"\xFFAC")]);
    assert_eq!(
        folder.json("find t -p AC --both-strands --context 1")[0],
        json!({"pattern": "AC", "document": 0, "name": "t", "offset": 1, "strand": "+",
            "before": "\\xff", "after": "", "hex": "4143", "before_hex": "ff", "after_hex": ""})
    );
}

#[test]
fn each_error_is_one_line() {
    let folder =
        Folder::with(&[("latin", b"caf\xE9s"), ("odd.u16", b"abc"), ("text", &[7; 99_999])]);
    fs::create_dir(folder.path().join("folder")).unwrap();
    File::create(folder.path().join("huge")).unwrap().set_len(3 << 30).unwrap();
    for (line, expected) in [
        ("stats missing", "endpos: missing: "),
        ("stats new\nline\x1b", "endpos: new\\nline\\x1b: "),
        ("stats latin --unit char", "latin: invalid UTF-8 at byte offset 3"),
        ("stats huge", "huge: the text has at least 3221225473 symbols plus documents, past"),
        ("stats odd.u16", "odd.u16: 3 bytes"),
        ("stats text --max-memory 1M", "over the memory budget of 1048576"),
        ("stats - -", "standard input can be read only once"),
        ("count - --patterns -", "standard input can be read only once"),
        ("count latin --patterns folder", "folder: is a folder"),
        ("count --format u16 --text 1 -p x", "pattern `x`: `x` is not a token id"),
        ("count -p a", "no input"),
        ("count latin", "--pattern"),
        ("find latin -p a --first --last", "cannot be used with"),
        ("stats latin --format docx", "possible values: auto, raw"),
        ("stats latin --threads 0", "--threads"),
        ("stats latin --no-verify", "--no-verify is for a saved index"),
        ("stats missing --no-verify", "endpos: missing: "),
        (
            "stats latin --format lines --field body",
            "--field is for JSON Lines, not --format lines",
        ),
        ("stats --format u16 --text 1 --ignore-case", "--ignore-case is for text, not tokens"),
        ("index --format u16 --text 1 --keep-case --max-memory 1G -o out", "is for text"),
        ("cuont", "'count'"),
    ] {
        let message = folder.error(line);
        assert!(message.contains(expected), "{line}: {message}");
    }
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let folder = Folder::with(&[("text", &[b'a'; 200_000])]);
    for line in ["find text -p a", "find text -p a --json"] {
        let mut child = folder.command(line).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}
