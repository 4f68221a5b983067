//! Tokens that are split at a separator.

use std::fs;

use endpos_formats::{AnyParts, Input, Reader};

use crate::samples::*;

fn as_files(ids: &[u32]) -> [(&'static str, Vec<u8>); 4] {
    let narrow: Vec<_> = ids.iter().flat_map(|&id| (id as u16).to_le_bytes()).collect();
    let big: Vec<_> = ids.iter().flat_map(|id| id.to_be_bytes()).collect();
    [
        ("a.u16", narrow),
        ("a.u32", ids.iter().flat_map(|id| id.to_le_bytes()).collect()),
        ("a.npy", npy(">i4", "False", &format!("({},)", ids.len()), &big)),
        ("a.jsonl", format!("{{\"text\":{ids:?}}}\n").into()),
    ]
}

#[test]
fn every_short_file_is_split_and_cleaned() {
    let folder = tempfile::tempdir().unwrap();
    let reader = Reader::new().separator(2);
    for bits in 1..128u32 {
        let ids: Vec<_> =
            (0..bits.ilog2()).map(|at| if bits >> at & 1 == 1 { 2 } else { 10 + at }).collect();
        let mut expected: Vec<_> = ids.split(|&id| id == 2).map(Vec::from).collect();
        expected.truncate(expected.len() - usize::from(ids.ends_with(&[2])));
        // Each document loses its last token.
        let cuts = expected.iter().enumerate().filter(|(_, own)| !own.is_empty());
        let cuts = cuts.map(|(document, own)| (document, own.len() - 1..own.len()));
        let is_kept = |&at: &usize| ids[at] == 2 || ids.get(at + 1).is_some_and(|&next| next != 2);
        let kept: Vec<_> = (0..ids.len()).filter(is_kept).map(|at| ids[at]).collect();

        for (name, file) in as_files(&ids) {
            let output = folder.path().join(name);
            let input = Input::reader(name, &file[..]);
            let (corpus, cleaner) = reader.read_for_cleaning([input], &output).unwrap();
            assert_eq!(numbers(corpus.text()), expected, "{name}");
            cleaner.write(cuts.clone()).unwrap();
            let written = read(&Reader::new(), name, &fs::read(output).unwrap()).unwrap();
            assert_eq!(numbers(&written), std::slice::from_ref(&kept), "{name}");
        }
    }
}

#[test]
fn a_long_file_is_read_in_parts() {
    let ids: Vec<u32> = (0..100_000).map(|at| at % 7).collect();
    let [_, (name, file), ..] = as_files(&ids);
    let parts = Reader::new().separator(6).read_parts([Input::reader(name, &file[..])]).unwrap();
    let AnyParts::U32(mut parts) = parts else { panic!() };
    let mut documents = Vec::new();
    while let Some(part) = parts.next_part(100).unwrap() {
        documents.extend(part.documents().map(Vec::from));
    }
    assert!(documents.iter().eq(ids.split(|&id| id == 6)));
}
