//! The commands that analyse a text, or compare queries with it.

use std::fs;

use serde_json::json;

use crate::folder::{Folder, nowhere};

#[test]
fn repeats_are_ranked_and_filtered() {
    let texts = |flags: &str| -> Vec<String> {
        let rows = nowhere().lines(&format!("repeats --text mississippi {flags}"));
        rows.lines().map(|row| row.rsplit('\t').next().unwrap().to_owned()).collect()
    };
    assert_eq!(texts("--top 0"), ["issi", "i", "s", "p"]);
    assert_eq!(texts("--by count"), ["i", "s", "issi", "p"]);
    assert_eq!(texts("--by coverage --top 2"), ["issi", "i"]);
    assert_eq!(texts("--min-count 3 --min-length 0"), ["i", "s"]);
    assert_eq!(texts("--min-length 2 --min-count 0"), ["issi"]);
    assert_eq!(nowhere().lines("repeats --text aaaaaaaaaaaaaaa").lines().count(), 10);
    assert_eq!(
        nowhere().json("repeats --text ПБ"),
        json!([{"length": 1, "count": 2, "document": 0, "offset": 0, "text": "\\xd0", "hex": "d0"}])
    );
    assert_eq!(
        nowhere().json("repeats --format u32 --text 70000,1,70000")[0]["text"],
        json!([70000])
    );
}

#[test]
fn common_substrings() {
    assert_eq!(
        nowhere().lines("common --text abxcd --text cdyab"),
        "2\t2\t0\t0\tab\n2\t2\t0\t3\tcd\n"
    );
    let three = "common --text abcde --text xbcdy --text zzcz";
    assert_eq!(
        nowhere().json(&format!("{three} --min-documents 2")),
        json!([{"length": 3, "documents": 2, "document": 0, "offset": 1, "text": "bcd"}])
    );
    assert_eq!(nowhere().json(&format!("{three} --every-k"))[2]["k"], 3);
    assert_eq!(nowhere().lines(&format!("{three} --min-documents 4")), "");
    assert_eq!(nowhere().lines(&format!("{three} --text ''")), "");
}

#[test]
fn queries_are_read_as_the_text_was() {
    let folder = Folder::with(&[
        ("g.fa", b">a\nSTone\n>b\nnorth\n"),
        ("q.fa", b">empty\n>q\r\nonERx\r\n"),
        ("t.u16", &[7, 0, 0, 0, 0x70, 0x11]),
        ("q.jsonl", b"{\"text\": [7, 70000, 4464]}\n"),
        ("empty", b""),
    ]);
    assert_eq!(
        folder.json("match g.fa --query q.fa --min-length 2"),
        json!([{"query": 1, "start": 0, "end": 3, "count": 1, "document": 0, "offset": 2}])
    );
    let novelty = "1\t1\t5\n2\t2\t4\n3\t2\t3\n4\t2\t2\n5\t1\t1\n6\t0\t0\n";
    assert_eq!(folder.lines("novelty g.fa --query q.fa --max-n 6"), novelty);
    assert_eq!(folder.piped("novelty g.fa --query - --max-n 6", b"onerx"), novelty);
    assert_eq!(folder.lines("match t.u16 --query q.jsonl"), "0\t0\t1\t1\t0\t0\n0\t2\t3\t1\t0\t2\n");
    assert_eq!(folder.lines("match g.fa --query empty -q"), "");
    assert_eq!(
        folder.json("novelty g.fa --query empty -q")[9],
        json!({"n": 10, "novel": 0, "total": 0})
    );
}

#[test]
fn duplicates_are_listed_and_cut() {
    let folder = Folder::with(&[("in.txt", "abcП\nabcБ\n".as_bytes())]);
    assert_eq!(
        nowhere().json("duplicates --text xabcdy --text zabcdw --min-length 4 --keep-first"),
        json!([{"document": 1, "start": 1, "end": 5}])
    );
    assert_eq!(nowhere().lines("duplicates --text abc --min-length 2"), "");
    let (rows, notes) =
        nowhere().noted("duplicates --text aa --min-length 1 --structure tree", b"");
    assert!(rows == "0\t0\t2\n" && notes.contains("--structure has no effect"), "{notes}");
    let cleaning = "duplicates in.txt --format lines --min-length 3 -o";
    assert_eq!(folder.lines(&format!("{cleaning} out.txt -q")), "0\t0\t4\n1\t0\t4\n");
    let note = folder.noted(&format!("{cleaning} out.txt"), b"").1;
    assert_eq!(note, "endpos: note: removed 6 of 10 symbols (60.0%)\n");
    let words = "duplicates --text a\tbc\td --text x\tbc\tde --min-length 3 --whole-words";
    assert_eq!(nowhere().lines(words), "0\t2\t6\n1\t2\t4\n");
    assert_eq!(fs::read_to_string(folder.path().join("out.txt")).unwrap(), "П\nБ\n");
    assert!(folder.error(&format!("{cleaning} ./in.txt")).contains("is an input"));
}

/// The folder itself must stay: it may be a mount point, or open in a shell.
#[test]
#[cfg(unix)]
fn cleaned_documents_fill_an_empty_folder() {
    use std::os::unix::fs::MetadataExt;

    let (inputs, folder) = (Folder::with(&[("a.txt", b"abab")]), nowhere());
    let identity = || fs::metadata(folder.path()).unwrap().ino();
    let (before, mut command) =
        (identity(), folder.command("duplicates --min-length 2 --keep-first -o ."));
    assert!(command.arg(inputs.path().join("a.txt")).output().unwrap().status.success());
    assert_eq!((identity(), fs::read_dir(folder.path()).unwrap().count()), (before, 1));
    assert_eq!(fs::read(folder.path().join("a.txt")).unwrap(), b"ab");
}

#[test]
fn factors() {
    assert_eq!(
        nowhere().json("factorize --text a --text aaa"),
        json!([
            {"document": 0, "offset": 0, "length": 1, "source_document": null, "source": null, "symbol": "a"},
            {"document": 1, "offset": 0, "length": 1, "source_document": 0, "source": 0, "symbol": null},
            {"document": 1, "offset": 1, "length": 2, "source_document": 1, "source": 0, "symbol": null},
        ])
    );
}

#[test]
fn senseless_requests_are_errors() {
    for (line, expected) in [
        ("common --text a --min-documents 0", "a whole number from 1"),
        ("duplicates --text a --min-length 0", "a whole number from 1"),
        ("duplicates --text a -o -", "a file's name"),
        ("novelty --text a --query-text a --max-n 0", "a whole number from 1"),
        ("match --text a", "no query"),
        ("match --text a --query missing", "missing: "),
        ("novelty - --query -", "standard input can be read only once"),
    ] {
        let message = nowhere().error(line);
        assert!(message.contains(expected), "{line}: {message}");
    }
}

#[test]
#[cfg(unix)]
fn only_a_terminal_shortens_a_long_text() {
    for (len, is_whole) in [(200, true), (201, false)] {
        let text = format!("<{}>", "é".repeat(len - 2));
        let folder = Folder::with(&[("a", text.as_bytes()), ("b", text.as_bytes())]);
        let short = format!("<{0}[…]{0}>", "é".repeat(29));
        let screen = crate::terminal::run(folder.path(), "endpos common a b").1;
        assert!(screen.ends_with(&format!("  {}\n", if is_whole { &text } else { &short })));
        assert!(folder.piped("common a b", b"").ends_with(&format!("\t{text}\n")));
        assert_eq!(folder.json("common a b")[0]["text"], text);
    }
}
