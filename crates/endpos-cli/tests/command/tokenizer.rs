//! People type text and read text, and the index holds tokens.

use std::fs;

use serde_json::{Value, json};

use crate::folder::Folder;

/// Byte-level, as GPT-2's: `Ġ` is a space, and `Ã©` the two bytes of `é`.
const TOKENS: [&str; 14] =
    ["t", "o", "b", "e", "Ġ", "Ċ", "Ã", "©", "to", "Ġto", "Ġb", "Ġbe", "s", "!"];

fn folder(files: &[(&str, &[u8])]) -> Folder {
    let vocab: Value = TOKENS.into_iter().zip(0..).collect();
    let level = json!({"type": "ByteLevel", "add_prefix_space": false, "trim_offsets": true});
    let bytes = json!({"pre_tokenizer": level, "decoder": level,
        "model": {"type": "BPE", "vocab": vocab, "merges": ["t o", "Ġ to", "Ġ b", "Ġb e"]}});
    let words = json!({"pre_tokenizer": {"type": "Whitespace"},
        "model": {"type": "WordLevel", "vocab": {"[UNK]": 0, "to": 1, "be": 2}, "unk_token": "[UNK]"}});
    let folder = Folder::with(files);
    fs::write(folder.path().join("t.json"), bytes.to_string()).unwrap();
    fs::write(folder.path().join("words.json"), words.to_string()).unwrap();
    folder
}

const TEXT: (&str, &[u8]) = ("a.txt", "to be to beé\n".as_bytes());
/// The same as ids.
const IDS: (&str, &[u8]) = ("a.u16", &[8, 0, 11, 0, 9, 0, 11, 0, 6, 0, 7, 0, 5, 0]);

#[test]
fn text_and_its_ids_give_the_same_answers_saved_or_not() {
    let folder = folder(&[TEXT, IDS, ("p.txt", b" be\n"), ("q.u32", &[9, 0, 0, 0, 11, 0, 0, 0])]);
    folder.piped("index a.txt --tokenizer t.json -o text.endpos", b"");
    folder.piped("index a.u16 --tokenizer t.json --max-memory 50M -o shards", b"");
    folder.piped("index a.u16 -o plain.endpos", b"");
    let given = ["a.txt", "a.u16", "plain.endpos", "text.endpos"];
    let given = given.map(|input| format!("{input} --tokenizer t.json"));
    for input in given.iter().map(String::as_str).chain(["text.endpos", "shards"]) {
        let ask = |line: &str| folder.piped(&format!("{line} {input}"), b"");
        assert_eq!(ask("count --patterns p.txt -p to"), " be\t2\nto\t1\n");
        assert_eq!(ask("next --patterns p.txt"), " be\t1\t\\xc3\t1\n be\t1\t to\t1\n");
        assert_eq!(ask("repeats --structure cdawg"), "1\t2\t0\t1\t be\n");
        assert_eq!(
            ask("match --query-text é --query q.u32"),
            "0\t0\t2\t1\t0\t4\n1\t0\t2\t1\t0\t2\n"
        );
        assert_eq!(ask("next --ids -p 8,11"), "8 11\t2\t9\t1\n");
    }
}

#[test]
fn json_has_the_text_the_ids_and_the_bytes_of_half_a_character() {
    let folder = folder(&[TEXT, ("b.txt", b"to be")]);
    assert_eq!(
        folder.json("find a.txt --tokenizer t.json -p é --context 2"),
        json!([{"pattern": "é", "pattern_ids": [6, 7], "document": 0, "name": "a.txt", "offset": 4,
            "before": " to be", "before_ids": [9, 11], "after": "\n", "after_ids": [5]}])
    );
    assert_eq!(
        folder.json("score a.txt --tokenizer t.json --query-text é")[1],
        json!({"query": 0, "offset": 1, "symbol": "\\xa9", "symbol_id": 7, "hex": "a9",
            "matched": 1, "count": 1, "total": 1})
    );
    assert_eq!(
        folder.json("sample b.txt --tokenizer words.json -p to --length 1"),
        json!([{"pattern": "to", "pattern_ids": [1], "text": " be", "text_ids": [2]}])
    );
}

#[test]
fn a_note_says_why_tokens_miss_what_the_text_has() {
    let folder = folder(&[TEXT, ("p.txt", b"to \nss\n"), ("b.txt", b"to be")]);
    let notes = |line: &str| folder.noted(line, b"").1;
    for command in ["count", "documents"] {
        assert_eq!(
            notes(&format!("{command} a.txt --tokenizer t.json -p be -p to")),
            "endpos: note: pattern `be` does not occur, but it does with a leading space, which \
             gives other tokens\n"
        );
    }
    assert!(notes("count a.txt --tokenizer t.json --patterns p.txt").contains("space at its end"));
    assert!(notes("count a.txt --tokenizer words.json -p zebra").contains("does not know"));
    assert_eq!(notes("count b.txt --tokenizer words.json -p be"), "");
    assert_eq!(notes("count a.txt --tokenizer t.json -p ss"), "");
    assert_eq!(notes("count a.txt --tokenizer t.json -p be --quiet"), "");
}

#[test]
fn appending_uses_the_saved_tokenizer_and_refuses_another() {
    let folder = folder(&[TEXT, IDS]);
    folder.piped("index a.txt --tokenizer t.json --max-memory 50M -o shards", b"");
    folder.piped("index a.u16 --max-memory 50M -o plain", b"");
    folder.piped("index a.txt a.u16 --append -o shards", b"");
    folder.piped("index --text é --tokenizer t.json --append -o shards", b"");
    folder.piped("index a.txt -o bytes.endpos", b"");
    for (line, cause) in [
        ("index a.txt --tokenizer words.json --append -o shards", "shards: was built with another"),
        ("index a.txt --tokenizer t.json --append -o plain", "plain: was built without a tok"),
        ("index plain --append -o shards", "the new documents have none"),
        ("index plain --tokenizer t.json -o more", "cannot gain a tokenizer"),
        ("count shards --tokenizer words.json -p to", "shards: was built with another"),
        ("count bytes.endpos --tokenizer t.json -p to", "bytes.endpos: holds text and not tokens"),
        ("count a.txt --tokenizer a.txt -p to", "a.txt: not a usable tokenizer.json"),
        ("count a.txt --ids -p 1", "--ids is for tokens"),
        ("duplicates a.txt --tokenizer t.json -o t.json", "t.json: is an input"),
    ] {
        let error = folder.error(line);
        assert!(error.contains(cause), "{line}: {error}");
    }
    fs::remove_file(folder.path().join("t.json")).unwrap();
    assert_eq!(folder.piped("count shards -p é", b""), "é\t4\n");
}

#[test]
fn duplicates_are_cut_from_the_original_text() {
    let records = "{\"text\": \"to be to bes\"}\n{\"id\": 2, \"text\": \"sto be to be!\"}\n";
    let folder = folder(&[]);
    let clean = |options: &str| {
        let line = format!(
            "duplicates - --format jsonl --tokenizer t.json --min-length 3 --keep-first -q \
             -o out.jsonl{options}"
        );
        let rows = folder.piped(&line, records.as_bytes());
        (rows, fs::read_to_string(folder.path().join("out.jsonl")).unwrap())
    };
    let with = |text| records.replace("sto be to be!", text);
    assert_eq!(clean(""), ("1\t1\t5\n".into(), with("s!")));
    // `sto` and `be!` are words, and only a part of each repeats.
    assert_eq!(clean(" --whole-words"), ("1\t2\t4\n".into(), with("sto be!")));
}
