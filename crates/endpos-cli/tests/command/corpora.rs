//! `documents`, `score`, `sample`, `next --top` and `overlap`.

use std::fs;

use serde_json::json;

use crate::folder::{Folder, nowhere};

const CORPUS: &[u8] = br#"{"id": "a", "text": "the stone wall by the north gate"}
{"id": "b", "text": "a north wind"}
{"id": "c", "text": ""}
{"id": "d", "text": "stone soup, stone cold"}
"#;
const BENCHMARK: &[u8] = br#"{"n": "one", "question": "a north wind", "answer": "no"}
{"n": "two", "question": "why?", "answer": "cold stone soup"}
"#;

fn folder() -> Folder {
    let folder = Folder::with(&[("c.jsonl", CORPUS), ("b.jsonl", BENCHMARK)]);
    let lines = Vec::from_iter(CORPUS.split_inclusive(|&byte| byte == b'\n'));
    for (part, append) in lines.chunks(2).zip(["", " --append"]) {
        let line =
            format!("index - --format jsonl --name-field id --max-memory 1G -o shards{append}");
        folder.piped(&line, &part.concat());
    }
    folder
}

/// What a command prints of the corpus, which must be the same from every structure and from shards.
fn asked(folder: &Folder, command: &str, options: &str) -> String {
    let rows = folder.lines(&format!("{command} c.jsonl --name-field id {options}"));
    assert_eq!(folder.piped(&format!("{command} shards {options}"), b""), rows);
    rows
}

#[test]
fn documents_with_all_any_and_none() {
    let folder = folder();
    let rows = |options| asked(&folder, "documents", options);
    assert!(folder.error("documents c.jsonl --patterns - -q").contains("no pattern"));
    assert_eq!(rows("-p stone -p north"), "0\ta\t2\n");
    assert_eq!(rows("-p stone -p north --any"), "0\ta\t2\n1\tb\t1\n3\td\t2\n");
    assert_eq!(rows("-p stone -p north --any --without gate --limit 1 --names"), "1\tb\t1\n");
    assert_eq!(
        rows("-p cold -p soup --context 3 --json"),
        "{\"document\":3,\"name\":\"d\",\"count\":2,\"before\":\"ne \",\"text\":\"soup\",\"after\":\", s\"}\n"
    );
}

#[test]
fn an_id_that_is_too_large_is_in_no_document() {
    let folder = Folder::with(&[("t.u16", &[7, 0, 8, 0])]);
    let rows = |line: &str| folder.piped(line, b"");
    assert_eq!(rows("documents t.u16 -p 7 -p 65543"), "");
    assert_eq!(rows("documents t.u16 -p 7 -p 65543 --any --without 65544"), "0\tt.u16\t1\n");
    assert_eq!(rows("sample t.u16 -p 65543,7 --length 1"), "65543 7\t8\n");
    assert_eq!(rows("score t.u16 --query-text 7,8"), "0\t0\t7\t0\t1\t2\n0\t1\t8\t1\t1\t1\n");
    assert_eq!(rows("score t.u16 --query-text 65543"), "0\t0\t\t0\t0\t2\n");
}

#[test]
fn scores_samples_and_the_likeliest() {
    let folder = folder();
    // `d` only ends documents, so it is no context.
    let scores = "0\t0\tn\t0\t6\t66\n0\t1\td\t1\t1\t6\n0\t2\tx\t0\t0\t66\n";
    assert_eq!(asked(&folder, "score", "--query-text ndx"), scores);
    assert!(asked(&folder, "score", "--query-text sto --max-n 2").ends_with("\t2\to\t1\t3\t8\n"));
    assert_eq!(asked(&folder, "next", "-p t --top 3"), "t\t1\th\t4\nt\t1\to\t3\nt\t1\te\t1\n");
    assert_eq!(asked(&folder, "next", "-p o --top 3"), "o\t1\tn\t3\no\t1\tr\t2\no\t1\tl\t1\n");

    let two = asked(&folder, "sample", "-p t -p t --seed 4 --max-n 2 --length 30");
    let (first, second) = two.split_once('\n').unwrap();
    assert!(first.len() == 32 && !second.starts_with(first), "{two}");
    assert_eq!(asked(&folder, "sample", "-p t --seed 5 --max-n 2 --length 30"), second);
    assert_eq!(nowhere().json("sample --text '' -p a"), json!([{"pattern": "a", "text": ""}]));
}

#[test]
fn overlap_of_a_benchmark_with_a_corpus() {
    let folder = folder();
    let queries =
        "--query b.jsonl --query-field question --query-field answer --query-name-field n";
    assert_eq!(
        asked(&folder, "overlap", &format!("{queries} --min-length 6")),
        "0\tone\t12\t12\t12\n1\tone\t2\t0\t0\n2\ttwo\t4\t0\t0\n3\ttwo\t15\t11\t10\n"
    );
    assert_eq!(
        asked(&folder, "overlap", &format!("{queries} --min-length 6 --sources")),
        "0\tone\t0\ta\t7\n0\tone\t1\tb\t12\n3\ttwo\t0\ta\t7\n3\ttwo\t3\td\t11\n"
    );
}

#[test]
fn a_corpus_is_written_without_its_contaminated_documents() {
    let folder = folder();
    let lines = Vec::from_iter(CORPUS.split_inclusive(|&byte| byte == b'\n'));
    let written = || fs::read(folder.path().join("o.jsonl")).unwrap();
    let line =
        "overlap b.jsonl --field question --min-length 6 -o o.jsonl --query-field text --query";
    let (rows, notes) = folder.noted(&format!("{line} c.jsonl"), b"");
    assert_eq!(rows, "0\t\t32\t7\t7\n1\t\t12\t12\t12\n2\t\t0\t0\t0\n3\t\t22\t0\t0\n");
    assert!(notes.contains("2 records; queries with a copied 6-byte window: 2 of 4"), "{notes}");
    assert_eq!(written(), lines[2..].concat());

    assert!(notes.contains("1 of the index's 2 documents are shorter"), "{notes}");
    assert!(folder.error("overlap --text '' --query c.jsonl -o o.jsonl").contains("no text"));
    let too_short = folder.error("overlap --text stone --query c.jsonl -o o.jsonl");
    assert!(too_short.contains("50 counts bytes, and the index's longest document has 5"));

    // A share that equals the limit stays.
    folder.noted(&format!("{line} - --query-format jsonl --max-share 0.21875"), CORPUS);
    assert_eq!(written(), [lines[0], lines[2], lines[3]].concat());

    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = folder.command(&format!("{line} c.jsonl --max-share 1"));
    assert!(command.stdout(writer).output().unwrap().status.success());
    assert_eq!(written(), CORPUS);

    for (options, cause) in [
        ("-o c.jsonl", "is an input"),
        ("-o b.jsonl", "is an input"),
        ("--max-share 0.5", "--output"),
        ("-o o.jsonl --max-share 50", "from 0 to 1"),
        ("--report c.jsonl", ".html"),
    ] {
        let error = folder.error(&format!(
            "overlap b.jsonl --field question --query-field text --query c.jsonl {options}"
        ));
        assert!(error.contains(cause), "{error}");
    }
}

/// The corpus is several rounds, whose documents are numbered on.
#[test]
fn a_long_corpus_is_cleaned_in_rounds() {
    let record = |number: usize| match number % 997 {
        5 => "it has the secret answer in it\n".to_owned(),
        _ => format!("{number:0>600}\n"),
    };
    let corpus = String::from_iter((0..5_000).map(record));
    let folder = Folder::with(&[("c.txt", corpus.as_bytes()), ("b.txt", b"the secret answer")]);
    folder.noted("overlap b.txt --query c.txt --query-format lines --min-length 15 -o o.txt", b"");
    let kept = String::from_iter((0..5_000).filter(|number| number % 997 != 5).map(record));
    assert!(fs::read_to_string(folder.path().join("o.txt")).unwrap() == kept);
}

#[test]
fn a_report_is_the_same_from_shards_and_replaces_no_query() {
    let folder = folder();
    let page = |input: &str| {
        let queries = "--query b.jsonl --query-field answer --query-name-field n";
        folder.piped(&format!("overlap {input} {queries} --min-length 6 --report r.html"), b"");
        fs::read_to_string(folder.path().join("r.html")).unwrap()
    };
    let whole = page("c.jsonl --name-field id");
    assert!(whole.contains("stone soup") && whole.contains("b.jsonl"));
    assert_eq!(page("shards"), whole.replace("c.jsonl", "shards"));
    assert!(folder.error("overlap shards --query r.html --report r.html").contains("is an input"));
}
