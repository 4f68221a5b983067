//! Broken records that are skipped.

use std::fs;

use endpos_formats::internal::QueryParts;
use endpos_formats::{Input, Reader, Unit};

use crate::samples::*;

/// Each mixture of sound records, which hold `AC`, and broken ones keeps every record's number, and
/// is written back as it was.
fn check(reader: Reader, name: &str, sound: &str, broken: &[&[u8]]) {
    let folder = tempfile::tempdir().unwrap();
    let output = folder.path().join(name);
    let skipping = reader.clone().skip_bad_records(true);
    for &broken in broken {
        for bits in 1..7 {
            let is_broken = |record: usize| bits >> record & 1 == 1;
            let file = (0..3).map(|own| if is_broken(own) { broken } else { sound.as_bytes() });
            let file = file.collect::<Vec<_>>().concat();
            let shown = file.escape_ascii().to_string();
            assert!(read(&reader, name, &file).is_err(), "{shown}");

            let input = Input::reader(name, Trickle(&file));
            let (corpus, cleaner) = skipping.read_for_cleaning([input], &output).unwrap();
            let expected = [0, 1, 2].map(|own| if is_broken(own) { vec![] } else { vec![65, 67] });
            assert_eq!(numbers(corpus.text()), expected, "{shown}");
            let [note] = &notes(&corpus)[..] else { panic!("{shown}") };
            assert!(note.starts_with(&format!("{} broken", u32::count_ones(bits))), "{note}");
            assert!(note.contains("written to the output as") && note.contains("unchecked"));
            cleaner.write([]).unwrap();
            assert_eq!(fs::read(&output).unwrap().escape_ascii().to_string(), shown);
        }
    }
}

#[test]
fn json_lines() {
    let texts: &[&[u8]] = &[
        b"{\"text\":\"cut \\ud83d\"}\n",
        b"{\"text\":\"cut\n",
        b"{\"text\":null}\n",
        b"{\"body\":\"AC\"}\n",
        b"{\"text\":\"\xE9\"}\n",
        b"\0\0\0\n",
    ];
    check(Reader::new(), "a.jsonl", "{\"text\":\"AC\"}\n", texts);
    let ids: &[&[u8]] = &[b"{\"text\":[1,-1]}\n", b"{\"text\":[1,4294967296]}\n"];
    check(Reader::new(), "a.jsonl", "{\"text\":[65,67]}\n", ids);
}

#[test]
fn sequences() {
    let reads: &[&[u8]] = &[
        b"@b\nACGTA\n+\nII\n",
        b"@b\nACGT\n+\nIIIII\n",
        b"@b\nACGTACGT\n+\n",
        b"@b\nACGT\n",
        b"@b\nAC\xE9T\n+\n@III\n",
    ];
    check(Reader::new(), "a.fq", "@a\nAC\n+\n@I\n", reads);
    check(Reader::new(), "a.fa", ">a\nA\nC\n", &[b">b\nAC\nG\0T\nAC\n"]);

    // The header after it is just as long as the qualities that are missing.
    let short =
        bytes(&Reader::new().skip_bad_records(true), "a.fq", b"@a\nACGT\n+\nII\n@b\nAC\n+\nII");
    assert_eq!(shown(&short), "a= b=AC");
}

#[test]
fn lines_of_characters() {
    check(lines().unit(Unit::Char), "a.txt", "AC\n", &[b"caf\xE9\n"]);
}

#[test]
fn only_a_cleaner_says_that_they_are_written() {
    let folder = tempfile::tempdir().unwrap();
    let reader = Reader::new().skip_bad_records(true);
    let input = || vec![Input::reader("a.jsonl", &b"{\"text\":\"a\"}\n{\"text\":\"\\ud83d\"}"[..])];
    let corpus = reader.read(input()).unwrap();
    assert!(notes(&corpus)[0].starts_with("1 broken record is read as an empty document: a.jsonl"));
    let output = folder.path().join("b.jsonl");
    let parts =
        QueryParts::<u8>::open_for_cleaning(&reader, corpus.notation(), input(), &output, || None);
    let (_, notes) = parts.unwrap().next(usize::MAX, 0).unwrap().unwrap();
    assert!(notes[0].to_string().contains("written to the output as it is, unchecked: a.jsonl"));
}

#[test]
fn sound_files_are_read_the_same() {
    for (format, name, file) in samples() {
        let reader = Reader::new().format(format);
        let skipping = reader.clone().skip_bad_records(true);
        assert_eq!(read(&skipping, name, &file).unwrap(), read(&reader, name, &file).unwrap());
    }
}

#[test]
fn skipping_hides_neither_a_wrong_option_nor_a_cut_archive() {
    let reader = Reader::new().skip_bad_records(true);
    let file = b"{\"text\":\"a\"}\n{\"text\":\"b\"}\n";
    assert!(message(&reader.clone().field("txet"), "a.jsonl", file).contains("no field `txet`"));
    assert!(message(&reader.clone().name_field("di"), "a.jsonl", file).contains("no field `di`"));
    assert!(message(&reader, "a.jsonl", &packed("gz", file)[..25]).contains("cut short"));
}
