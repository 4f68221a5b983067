//! The forms of the succinct automaton, and that it answers without its text.

use std::fs;

use endpos::prelude::*;

use crate::folder::Folder;
use crate::saved::{MERGED, genome};

fn with_genomes() -> Folder {
    Folder::with(&[("a.fa", &genome(60, 1)), ("b.fa", &genome(3, 2)), ("q.fa", &genome(1, 3))])
}

/// For each file of a sound index, whether it has links, and its sample rate.
fn forms(folder: &Folder, index: &str) -> Vec<(bool, usize)> {
    let form = |row: &str| {
        let file = folder.path().join(row.split('\t').next().unwrap());
        let index = SuccinctAutomaton::<u8>::open(file).unwrap();
        (index.has_links(), index.sample_rate())
    };
    folder.piped(&format!("verify {index}"), b"").lines().map(form).collect()
}

fn assert_same_answers(folder: &Folder, input: &str, expected: &str) {
    for line in MERGED {
        let answer = |input| folder.piped(&format!("{line} {input}"), b"");
        assert_eq!(answer(input), answer(expected), "{line} {input}");
    }
}

#[test]
fn a_file_has_the_form_that_is_asked_for_and_keeps_the_rest() {
    let folder = with_genomes();
    for (line, form) in [
        ("b.fa --structure succinct", (true, 32)),
        ("i --sample-rate 4", (true, 4)),
        ("i --no-links", (false, 4)),
        ("i --structure succinct", (false, 4)),
        ("b.fa --structure succinct --no-links --sample-rate 128", (false, 128)),
    ] {
        folder.piped(&format!("index {line} -o i"), b"");
        assert_eq!(forms(&folder, "i"), [form], "{line}");
    }
    assert_same_answers(&folder, "i", "b.fa");
    let stats = |line| folder.piped(&format!("stats {line}"), b"");
    assert_eq!(
        stats("i --sample-rate 2"),
        stats("b.fa --structure succinct --no-links --sample-rate 2")
    );
    assert_ne!(stats("i --sample-rate 2"), stats("i"));
}

#[test]
fn shards_keep_their_form_when_they_are_added_to_or_cut_anew() {
    let folder = with_genomes();
    let index = |line| folder.piped(&format!("index {line}"), b"");
    index("a.fa --structure succinct --no-links --sample-rate 8 --max-memory 150K -o s");
    let mut expected = forms(&folder, "s");
    assert!(expected.len() > 2 && expected.iter().all(|&form| form == (false, 8)));
    index("b.fa --append -o s");
    index("b.fa --append --sample-rate 64 -o s");
    index("b.fa --structure succinct -o linked");
    index("linked --append -o s");
    expected.extend([(false, 8), (false, 64), (false, 64)]);
    assert_eq!(forms(&folder, "s"), expected);
    assert_same_answers(&folder, "s --no-links", "a.fa b.fa b.fa b.fa");

    index("s -o copy");
    assert_eq!(forms(&folder, "copy"), expected);
    index("s --sample-rate 2 -o copy");
    assert_eq!(forms(&folder, "copy"), vec![(false, 2); expected.len()]);

    // The budget has no room for the whole text, which is decoded a part at a time.
    index("a.fa --structure succinct --sample-rate 16 -o whole");
    index("whole --max-memory 110K -o cut");
    let cut = forms(&folder, "cut");
    assert!(cut.len() > 4 && cut.iter().all(|&form| form == (true, 16)));
    assert_same_answers(&folder, "cut", "a.fa");
}

#[test]
fn its_options_are_refused_where_they_would_have_no_effect() {
    let folder = with_genomes();
    folder.piped("index b.fa -o array", b"");
    folder.piped("index a.fa --max-memory 600K -o arrays", b"");
    folder.piped("index a.fa --structure succinct --max-memory 150K -o s", b"");
    for (option, flag) in [("--no-links", "--no-links"), ("--sample-rate 8", "--sample-rate")] {
        for line in [
            "count b.fa -p a",
            "stats b.fa --structure tree",
            "count array -p a",
            "index array -o new",
            "index b.fa --max-memory 1M -o new",
            "index arrays -o new",
            "index s --structure array -o new",
            "index b.fa --append -o arrays",
        ] {
            let error = folder.error(&format!("{line} {option}"));
            assert!(error.contains(&format!("{flag} is for a succinct index")), "{line}: {error}");
        }
        for shards in ["arrays", "s"] {
            let error = folder.error(&format!("count {shards} -p a {option}"));
            assert!(
                error.contains(&format!("not converted in memory; leave out {flag}")),
                "{error}"
            );
        }
    }
    assert!(!folder.path().join("new").exists());
    for rate in [0, 24, 32768] {
        let output =
            folder.run(&format!("stats b.fa --structure succinct --sample-rate {rate}"), b"");
        assert!(String::from_utf8_lossy(&output.stderr).contains("a power of two from 1 to 16384"));
    }
}

/// Decoding the whole text starts with a check of the documents' directory. So a wrong entry there,
/// for a document that no answer lies in, stops just those commands that decode it.
#[test]
fn only_conversions_decode_the_whole_text() {
    let input = [&b">unasked\n"[..], &[b'N'; 600], b"\n", &genome(3, 1)].concat();
    let folder = Folder::with(&[("g.fa", &input), ("q.fa", &genome(1, 2))]);
    for form in ["", " --no-links"] {
        folder.piped(&format!("index g.fa --structure succinct{form} -o sound"), b"");
        let mut file = fs::read(folder.path().join("sound")).unwrap();
        let first_table = (48 + 32 * usize::from(file[20])).next_multiple_of(64);
        let directory = first_table + 64;
        file[directory] = 1;
        fs::write(folder.path().join("wrong"), file).unwrap();

        // `duplicates` reads all of the text, though only a piece at a time.
        let lines = MERGED.into_iter().filter(|line| !line.starts_with("duplicates"));
        for line in lines.chain(["stats", "find -p acg --both-strands --first"]) {
            let answer = |input| folder.piped(&format!("{line} {input} --no-verify"), b"");
            assert_eq!(answer("wrong"), answer("sound"), "{line}");
        }
        let error = folder.error("repeats wrong --no-verify");
        assert!(error.contains("the documents' bounds are wrong"), "{error}");
    }
}
