//! Leaving whole records out.

use std::fs;
use std::path::Path;

use endpos_formats::internal::{QueryParts, advice};
use endpos_formats::{Error, Format, Input, Notation, Reader, Symbol, Text};

use crate::folders::folder_with;
use crate::samples::*;

/// Reads queries to a text of `S`, a few at a time, and writes them without some.
pub(crate) fn filter<S: Symbol>(
    reader: &Reader,
    inputs: Vec<Input<'_>>,
    output: &Path,
    listed: &[usize],
) -> Result<usize, Error> {
    let notation = Notation::of(&Text::<S>::from(Vec::new()));
    let mut parts = QueryParts::<S>::open_for_cleaning(reader, &notation, inputs, output, || None)?;
    while parts.next(3, 0)?.is_some() {}
    parts.into_cleaner()?.write_without(listed.to_vec())
}

fn filtered<S: Symbol>(reader: &Reader, name: &str, file: &[u8], listed: &[usize]) -> Vec<u8> {
    let folder = folder_with(&[]);
    let output = folder.path().join(name);
    filter::<S>(reader, vec![Input::reader(name, file)], &output, listed).unwrap();
    fs::read(output).unwrap()
}

/// Checks every choice of records, each of which is given with its number of documents.
fn check<S: Symbol>(reader: &Reader, name: &str, records: &[(&[u8], usize)]) {
    let file = Vec::from_iter(records.iter().flat_map(|record| record.0).copied());
    let owners = records.iter().enumerate().flat_map(|(owner, record)| vec![owner; record.1]);
    let owners = Vec::from_iter(owners);
    for choice in 0..1 << owners.len() {
        let listed = Vec::from_iter((0..owners.len()).filter(|query| choice >> query & 1 == 1));
        let is_kept = |&record: &usize| listed.iter().all(|&query| owners[query] != record);
        let kept = (0..records.len()).filter(is_kept).flat_map(|record| records[record].0);
        let written = filtered::<S>(reader, name, &file, &listed);
        assert!(written.iter().eq(kept), "{name} {listed:?} {}", written.escape_ascii());
    }
}

#[test]
fn records_stay_byte_for_byte() {
    let plain = Reader::new();
    let long = [&[b'a'; 200_000][..], b"\n"].concat();
    let as_lines = plain.clone().query_format(Format::Lines);
    check::<u8>(&as_lines, "a", &[(b"one\r\n", 1), (b"\n", 1), (&long, 1)]);
    check::<u8>(&plain, "a.txt", &[(b"one\n\xFF", 1)]);
    check::<u8>(&plain, "a.fa", &[(b">a x\nac gt\nA\n;c\n\n", 1), (b">b\n", 1), (b">c\nT\n", 1)]);
    let wrapped = b"@a x\r\nac\r\ngt\r\n+a\r\n@1\r\n+2\r\n";
    check::<u8>(&plain, "a.fq", &[(wrapped, 1), (b"@b\n\n+\n\n", 1), (b"@c\nT\n+\n#\n", 1)]);
    let skipping = plain.clone().skip_bad_records(true);
    check::<u8>(&skipping, "a.fq", &[(b"@a\nAC\n+\n1\n", 1), (b"@c\nT\n+\n#\n", 1)]);
    let sound = b"{\"text\" : \"\\u00e9\", \"n\": 1.50}\r\n";
    check::<u8>(&skipping, "a.jsonl", &[(b"{cut\n", 1), (sound, 1), (b"{\"text\":[1]}\n", 1)]);
}

#[test]
fn a_record_goes_with_any_of_its_documents() {
    let fields = Reader::new().query_field("q").query_field("a");
    let item = b"{\"q\": \"why\", \"a\": \"so\"}\n";
    check::<u8>(&fields, "items", &[(item, 2), (b"{\"a\": \"\", \"q\": \"\"}\n", 2)]);

    let separated = Reader::new().separator(0).skip_bad_records(true);
    let lists: [(&[u8], usize); 3] = [
        (b"{\"text\": [-1, 0, 1]}\n", 1),
        (b"{\"text\": [1, 0, 2, 0]}\n", 2),
        (b"{\"text\": []}\n", 1),
    ];
    check::<u32>(&separated, "a.jsonl", &lists);
}

#[test]
fn a_document_of_tokens_goes_with_its_separator() {
    let separated = Reader::new().separator(0);
    let long = [&[7; 1 << 16][2..], &[0, 0]].concat();
    check::<u16>(
        &separated,
        "a.u16",
        &[(&long, 1), (&[0, 0], 1), (&[2, 0, 0, 0], 1), (&[3, 0], 1)],
    );
    check::<u16>(&Reader::new(), "a.u16", &[(&[1, 0, 0, 0, 2, 0], 1)]);
    let run = npy("|u1", "False", "(5,)", &[1, 0, 2, 3, 0]);
    let expected = npy("|u1", "False", "(3,)", &[2, 3, 0]);
    assert_eq!(filtered::<u16>(&separated, "a.npy", &run, &[0]), expected);
}

#[test]
fn rows_stay_an_array() {
    let expected = npy("|u1", "False", "(2, 3)", &[1, 0, 2, 6, 7, 8]);
    let rows = npy("|u1", "False", "(3, 3)", &[1, 0, 2, 3, 4, 5, 6, 7, 8]);
    let columns = npy("|u1", "True", "(3, 3)", &[1, 3, 6, 0, 4, 7, 2, 5, 8]);
    assert_eq!(filtered::<u16>(&Reader::new(), "a.npy", &rows, &[1]), expected);
    assert_eq!(filtered::<u16>(&Reader::new(), "a.npy", &columns, &[1]), expected);
    assert_eq!(filtered::<u16>(&Reader::new().separator(0), "a.npy", &rows, &[2]), expected);
    let none = npy("|u1", "False", "(0, 3)", &[]);
    assert_eq!(filtered::<u16>(&Reader::new(), "a.npy", &rows, &[0, 1, 2]), none);
}

#[test]
fn files_and_literals_go_whole() {
    let folder = folder_with(&[("in/a.png", b"\x89PNG\0"), ("in/b.txt", b"b"), ("in/c/d", b"d")]);
    let at = |name: &str| folder.path().join(name);
    let reader = Reader::new();
    assert_eq!(filter::<u8>(&reader, vec![Input::file(at("in"))], &at("out"), &[0, 2]).unwrap(), 2);
    assert_eq!(at("out").read_dir().unwrap().count(), 1);
    assert_eq!(fs::read(at("out/b.txt")).unwrap(), b"b");

    let literals = || ["1 2", "3", "[4, 5]"].map(Input::literal).into();
    filter::<u8>(&reader, literals(), &at("text"), &[1]).unwrap();
    filter::<u32>(&reader, literals(), &at("ids"), &[1]).unwrap();
    assert_eq!(["text", "ids"].map(|name| fs::read(at(name)).unwrap()), [b"1 2\n[4, 5]\n"; 2]);
}

#[test]
fn a_file_of_records_is_not_left_out_as_one_document() {
    let files: [(&str, &[u8], &str); 4] = [
        ("in/a.csv", b"id,text\n1,one\n2,two\n", "query_format=lines"),
        ("in/b.json", b"[{\"text\": \"one\"}, {\"text\": \"two\"}]", "jq -c"),
        ("in/c.txt", b">a\nACGT\n>b\nACGT\n", "query_format=fasta"),
        ("in/d.zip", b"PK\x03\x04\0\0", "unpack or convert it"),
    ];
    let folder = folder_with(&files.map(|(name, file, _)| (name, file)));
    let at = |name: &str| folder.path().join(name);
    let spell = |option: &str, value: Option<&str>| format!("{option}={}", value.unwrap_or(""));
    let raw = Reader::new().query_format(Format::Raw);
    for (number, (name, file, remedy)) in files.into_iter().enumerate() {
        for (input, listed) in [(name, 0), ("in", number)] {
            let inputs = vec![Input::file(at(input))];
            let error = filter::<u8>(&Reader::new(), inputs, &at("out"), &[listed]).unwrap_err();
            let message = format!("{error}{}", advice(&error, spell));
            assert!(message.contains("all of it would be left out") && message.contains(remedy));
            assert!(error.path() == Some(&at(name)) && !at("out").exists(), "{message}");
        }
        assert_eq!(filtered::<u8>(&Reader::new(), &name[3..], file, &[]), file);
        assert_eq!(filtered::<u8>(&raw, &name[3..], file, &[0]), b"");
    }
}

#[test]
fn a_wrong_output_or_list_is_refused() {
    let folder = folder_with(&[("a.fa", b">a\nA\n>b\nC\n")]);
    let at = |name: &str| folder.path().join(name);
    let inputs = || vec![Input::file(at("a.fa"))];
    let reader = Reader::new();
    for listed in [&[1, 0][..], &[2]] {
        let error = filter::<u8>(&reader, inputs(), &at("b.fa"), listed).unwrap_err();
        assert!(error.to_string().contains("must be in order and exist"));
    }
    let notation = Notation::of(&Text::from(*b"A"));
    let open = |name| {
        QueryParts::<u8>::open_for_cleaning(&reader, &notation, inputs(), &at(name), || None)
    };
    assert!(open("a.fa").err().unwrap().to_string().contains("is an input"));
    assert!(open("b.jsonl").err().unwrap().to_string().contains("written as FASTA"));
    assert!(open("b.fa").unwrap().into_cleaner().is_err());
    assert!(!at("b.fa").exists());
}
