//! FASTQ and JSON Lines.

use endpos_formats::{AnyText, Input, Reader};

use crate::samples::*;

#[test]
fn fastq_however_saved() {
    let clean = "@a first\nACGTNN\n+\n@III+I\n@b\n\n+\n\n@c\nT\n+\n#\n";
    let untidy = "Run 7, lane 2\n# note\n\n@a first\nac gt\nnn\n+a first\n@III \n+I\n\n\n\
                  \u{FEFF}@b\n+b\n# a note\n@c\n\nt\n\n+\n\n#\n\n";
    for file in [clean, untidy].into_iter().flat_map(as_saved) {
        assert_eq!(shown(&bytes(&Reader::new(), "X.FQ", &file)), "a=ACGTNN b= c=T");
    }
    let kept = bytes(&Reader::new().keep_case(true), "x.fastq", b"@a\nAc\n+\nII");
    assert_eq!(shown(&kept), "a=Ac");
}

#[test]
fn broken_fastq_names_the_line() {
    for (file, expected) in [
        ("@a\nAC\n", "line 2: record `a` has no `+` line after its sequence"),
        ("@a\nAC\n@b\nAC\n+\nII\n", "line 3: record `a` has no `+` line after its sequence"),
        ("@a\nAC\n+b\nII\n", "line 3: the `+` line of record `a` names another record"),
        ("@a\nAC\n+\n", "line 3: record `a` has 2 letters but 0 qualities"),
        ("@a\nAC\n+\nIII\n", "line 4: record `a` has 2 letters but 3 qualities"),
        ("@a\nAC\n+\nI\n@b\nA\n+\nI\n", "line 5: record `a` has 2 letters but 1 qualities"),
        ("@a\nA\n+\nI\n##\n", "line 5: a FASTQ record must start with `@`, but this line is `##`"),
        ("AC\n+\nII\n", "line 1: a FASTQ record must start with `@`, but this line is `AC`"),
        (">a b\nAC\n", "line 1: a FASTQ record must start with `@`, but this line is `>a b`"),
        ("@a\nACG\n+\nI I\n", "line 4: record `a` has white space where its qualities should be"),
        ("@a\nA@b\n", "line 2: `@` cannot be part of a sequence"),
        ("just some words\n", "not FASTQ: no line starts with `@`"),
    ] {
        assert_eq!(message(&Reader::new(), "x.fq", file.as_bytes()), format!("x.fq: {expected}"));
    }
}

#[test]
fn json_lines_however_saved() {
    let clean = "{\"id\":\"a\",\"text\":\"é\\n😀\"}\n{\"id\":7,\"text\":\"\"}\n{\"id\":null,\"text\":\"z\"}\n";
    let untidy = "# export\n\n { \"t\\u0065xt\" : \"\\u00e9\\n\\ud83d\\ude00\", \"id\": \"a\" } \n\n\
                  \u{FEFF}{\"x\": {\"text\": 1}, \"id\": 7, \"text\": \"\"}\n{\"id\":null,\"text\":\"z\"}\n \n";
    for file in [clean, untidy].into_iter().flat_map(as_saved) {
        let text = bytes(&Reader::new().name_field("id"), "X.JSONL", &file);
        assert_eq!(shown(&text), "a=é\n😀 7= =z");
    }
    let nested = br#"{"a": {"b": "inner", "c": {"d": 1}}, "a.b": "own"}"#;
    let reader = Reader::new().field("a.b").name_field("a.c.d");
    assert_eq!(shown(&bytes(&reader, "x.ndjson", nested)), "1=own");
}

#[test]
fn lists_are_tokens_whatever_comes_before_them() {
    let file = b"{\"text\": [ ]}\n{\"text\": [0, 4294967295 ,7.0]}\n";
    let inputs = [
        Input::literal("5"),
        Input::reader("a.jsonl", &b"\n"[..]),
        Input::reader("b.jsonl", &file[..]),
    ];
    let corpus = Reader::new().read(inputs).unwrap();
    assert!(matches!(corpus.text(), AnyText::U32(_)));
    assert_eq!(numbers(corpus.text()), [vec![5], vec![], vec![0, u32::MAX, 7]]);

    let inputs = [Input::reader("a.txt", &b""[..]), Input::reader("b.jsonl", &file[..])];
    let mixed = Reader::new().read(inputs).unwrap_err().to_string();
    assert_eq!(mixed, "b.jsonl: holds u32 tokens, but an earlier input holds text");
}

#[test]
fn broken_json_lines_name_the_line() {
    for (second, expected) in [
        (r#"{"id": 1, "body": 2}"#, "the record has no field `text`; it has `id`, `body`"),
        (r#"{"text": [1], "text": [2]}"#, "the record has the field `text` twice"),
        (r#"{"text": [1, -2]}"#, "field `text` holds the negative token id `-2` at index 1"),
        (r#"{"text": [7.05, 1]}"#, "field `text` holds the invalid token id `7.05` at index 0"),
        (r#"{"text": [0, 18446744073709551616]}"#, "field `text` holds the invalid token id `18"),
        (r#"{"text": [1.5]}"#, "field `text` holds the invalid token id `1.5` at index 0"),
        (r#"{"text": [4294967296]}"#, "token id 4294967296 at offset 0 of its document does not"),
        (r#"{"text": "a"}"#, "field `text` must be a list of token ids, as in the first record"),
        (r#"{"text": [1"#, "invalid JSON at column 11: the line ends inside a list"),
        (r#"{"text": []} {"text": []}"#, "invalid JSON at column 14: trailing characters"),
        ("[1]", "a record must be a JSON object on one line, but this line is `[1]`"),
    ] {
        let file = format!("{{\"text\": []}}\n\n{second}\n");
        let message = message(&Reader::new(), "x.jsonl", file.as_bytes());
        assert!(message.starts_with(&format!("x.jsonl: line 3: {expected}")), "{message}");
    }
    let named = Reader::new().name_field("id");
    for (file, expected) in [
        (&br#"{"text": null}"#[..], "must be a string or a list of token ids, but it is `null`"),
        (br#"{"text": "a"}"#, "the record has no field `id`"),
        (br#"{"text": "a", "id": []}"#, "field `id` must be a string, a number or null"),
        (br#"{"text": "\ud83d.", "id": 1}"#, "half of a surrogate pair"),
        (b"{\"text\": \"\xE9\"}", "line 1: invalid UTF-8 at byte offset 10"),
    ] {
        let message = message(&named, "x.jsonl", file);
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn other_fields_may_hold_what_python_writes_for_floats() {
    let file = br#"{"a": NaN, "b": [Infinity, -Infinity], "c": {"d": NaN, "text": "\\NaN\"NaN"}}"#;
    assert_eq!(shown(&bytes(&Reader::new().field("c.text"), "x.jsonl", file)), r#"=\NaN"NaN"#);
    let as_id = message(&Reader::new(), "x.jsonl", br#"{"text": [1, NaN]}"#);
    assert!(as_id.ends_with("holds the invalid token id `NaN` at index 1"));
    assert!(
        message(&Reader::new(), "x.jsonl", br#"{"a": 1NaN, "text": ""}"#).contains("invalid JSON")
    );
}

#[test]
fn a_file_without_records_is_noted() {
    let files = [("a.fq", "@a\nA\n+\nI"), ("b.fq", "\n"), ("c.fa", ">c"), ("d.fa", "")];
    let corpus = Reader::new().read(files.map(|(name, file)| Input::reader(name, file.as_bytes())));
    assert_eq!(notes(&corpus.unwrap()), ["b.fq (and 1 more): holds no documents"]);
}

#[test]
fn a_long_list_is_whole() {
    let ids: Vec<u32> = (0..140_000).collect();
    let file = format!("{{\"text\": {ids:?}}}");
    let corpus = Reader::new().read([Input::reader("x.jsonl", file.as_bytes())]).unwrap();
    assert!(numbers(corpus.text()) == [ids]);
}

#[test]
fn deep_json_does_not_recurse() {
    let file =
        format!("{{\"x\": {}{}, \"text\": \"a\"}}", "[".repeat(200_000), "]".repeat(200_000));
    assert_eq!(shown(&bytes(&Reader::new(), "x.jsonl", file.as_bytes())), "=a");
}
