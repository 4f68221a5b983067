//! `--names`, and the names of patterns.

use serde_json::Value;

use crate::folder::Folder;

fn folder() -> Folder {
    Folder::with(&[
        ("r.fa", b">r\nGATTACAGGCTCAACC\n>s\nGATTAC\n"),
        ("q.fa", b">read\nGATTACA\n"),
        ("p.tsv", b"fwd\tGATTACA\n"),
        ("p.jsonl", br#"{"id": "fwd", "text": "GATTACA", "seq": "GGC"}"#),
    ])
}

#[test]
fn patterns_keep_their_names() {
    let folder = folder();
    assert_eq!(folder.lines("count r.fa --patterns p.tsv"), "GATTACA\t1\n");
    assert_eq!(
        folder.lines("count r.fa --patterns p.tsv -p GGC --patterns q.fa --names"),
        "GATTACA\t1\tfwd\nGGC\t1\t\nGATTACA\t1\tread\n"
    );
    folder.piped("index r.fa -o saved", b"");
    for input in ["r.fa", "saved"] {
        let line = format!("count {input} --patterns p.jsonl --names");
        assert_eq!(folder.lines(&format!("{line} --name-field id")), "GATTACA\t1\tfwd\n");
        assert_eq!(folder.lines(&format!("{line} --field seq")), "GGC\t1\t\n");
        assert_eq!(
            folder.lines(&format!("{line} --query-field seq --query-name-field id")),
            "GGC\t1\tfwd\n"
        );
    }
}

#[test]
fn names_come_last_and_json_always_has_them() {
    let folder = folder();
    for (line, names) in [
        ("count r.fa --patterns p.tsv --both-strands", &[("pattern_name", "fwd")][..]),
        ("find r.fa --patterns p.tsv --context 1", &[("pattern_name", "fwd")]),
        ("next r.fa --patterns p.tsv", &[("pattern_name", "fwd")]),
        ("match r.fa --query q.fa", &[("query_name", "read"), ("name", "r")]),
        ("duplicates r.fa --min-length 6 --keep-first", &[("name", "s")]),
        ("repeats r.fa --top 1", &[("name", "r")]),
        ("common r.fa", &[("name", "r")]),
        ("factorize q.fa", &[("name", "read")]),
        ("array q.fa", &[("name", "read")]),
    ] {
        let added: String = names.iter().map(|(_, name)| format!("\t{name}")).collect();
        let expected = folder.lines(line).replace('\n', &format!("{added}\n"));
        assert_eq!(folder.lines(&format!("{line} --names")), expected);
        let json = folder.lines(&format!("{line} --json"));
        let first: Value = serde_json::from_str(json.lines().next().unwrap()).unwrap();
        names.iter().for_each(|(key, name)| assert_eq!(first[key], *name, "{line}"));
    }
}
