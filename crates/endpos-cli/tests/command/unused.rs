//! An option that has no effect is told, and one that has some is not.

use crate::folder::Folder;

fn folder() -> Folder {
    let folder = Folder::with(&[("a.txt", b"abc"), ("b.jsonl", br#"{"id": 1, "text": "ab"}"#)]);
    folder.piped("index a.txt -o .saved", b"");
    folder
}

#[test]
fn an_option_without_effect_is_noted() {
    let folder = folder();
    for (line, option) in [
        ("count a.txt -p a", "--field text"),
        ("count a.txt -p a", "--name-field id"),
        ("count a.txt -p a", "--keep-case"),
        ("count a.txt -p a", "--skip-bad-records"),
        ("count a.txt -p a", "--include *.txt"),
        ("count a.txt -p a", "--query-field text"),
        ("count --text a -p a", "--format lines"),
        ("count .saved -p a", "--separator 0"),
        ("count .saved --patterns a.txt", "--field text"),
        ("match a.txt --query a.txt", "--field text"),
        ("match a.txt --query-text a", "--query-format fasta"),
        ("match a.txt --query a.txt", "--query-name-field id"),
        ("match .saved --query b.jsonl", "--name-field di"),
        ("index a.txt --max-memory 20M -o .shards", "--exclude x"),
    ] {
        let (rows, notes) = folder.noted(&format!("{line} {option}"), b"");
        let flag = option.split(' ').next().unwrap();
        assert!(
            notes.starts_with(&format!("endpos: note: {flag} has no effect")),
            "{line}: {notes}"
        );
        assert_eq!((rows, notes.lines().count()), (folder.piped(line, b""), 1));
    }
    assert!(folder.error("count a.txt -p a --no-mmap").contains("--no-mmap is for a saved index"));
}

#[test]
fn an_option_may_be_meant_for_either_side() {
    let folder = folder();
    folder
        .piped("match a.txt --query b.jsonl --field text --name-field id --skip-bad-records", b"");
    folder
        .piped("match b.jsonl --query a.txt --field text --name-field id --skip-bad-records", b"");
    folder.piped("match .saved --query . --include *.txt --format lines", b"");
}

#[test]
fn a_saved_index_may_be_read_instead_of_mapped() {
    let folder = folder();
    folder.piped("index a.txt --max-memory 20M -o shards", b"");
    for saved in [".saved", "shards"] {
        assert_eq!(folder.piped(&format!("count {saved} -p bc --no-mmap"), b""), "bc\t1\n");
        folder.piped(&format!("verify {saved} --no-mmap"), b"");
    }
    // Only what is read counts against the budget.
    folder.piped("index - -o large", &b"ab".repeat(20_000));
    folder.piped("count large -p a --max-memory 100K", b"");
    assert!(folder.error("count large -p a --max-memory 100K --no-mmap").contains("--max-memory"));
}

#[test]
fn an_index_of_an_empty_pipe_is_noted() {
    for line in ["index - -o .saved", "index - --max-memory 20M -o shards"] {
        assert!(folder().noted(line, b"").1.contains("standard input was empty"));
    }
}
