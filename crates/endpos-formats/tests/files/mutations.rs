//! A mutated file is either refused by name, or read alike as a whole, in parts and when cleaned.

use endpos_formats::{AnyText, Format, Input, Reader, Unit};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::parts::all_parts;
use crate::samples::*;

#[derive(Clone, Debug)]
enum Edit {
    Set(u8),
    Insert(u8),
    Remove,
    Truncate,
    Repeat,
}

fn edits() -> impl Strategy<Value = Vec<(Index, Edit)>> {
    let byte = || prop_oneof![select(&b"\n\r >@+;#\"\\,[]{}-019Aa\0"[..]), any::<u8>()];
    let edit = prop_oneof![
        3 => byte().prop_map(Edit::Set),
        3 => byte().prop_map(Edit::Insert),
        2 => Just(Edit::Remove),
        1 => select(&[Edit::Truncate, Edit::Repeat][..]),
    ];
    vec((any::<Index>(), edit), 0..4)
}

fn mutated(mut file: Vec<u8>, edits: &[(Index, Edit)]) -> Vec<u8> {
    for (place, edit) in edits {
        let at = place.index(file.len() + 1);
        let one = at..file.len().min(at + 1);
        match *edit {
            Edit::Set(byte) => drop(file.splice(one, [byte])),
            Edit::Insert(byte) => file.insert(at, byte),
            Edit::Remove => drop(file.drain(one)),
            Edit::Truncate => file.truncate(at),
            Edit::Repeat => file.extend_from_within(at..),
        }
    }
    file
}

/// Cuts a range from each document, and compares with removing it from what was read.
fn check_cleaning(reader: &Reader, name: &str, file: &[u8], (from, to): (Index, Index)) {
    let folder = tempfile::tempdir().unwrap();
    let input = [Input::reader(name, file)];
    let (corpus, cleaner) = reader.read_for_cleaning(input, folder.path()).unwrap();
    let (mut expected, mut cuts, mut total) = (numbers(corpus.text()), Vec::new(), 0);
    for (number, document) in expected.iter_mut().enumerate() {
        let start = from.index(document.len() + 1);
        let cut = start..start + to.index(document.len() - start + 1);
        // A unit is a character, or else a symbol. It goes only if all of it is cut.
        let mut units = vec![1; document.len()];
        if matches!(corpus.text(), AnyText::U8(_)) {
            let bytes: Vec<u8> = document.iter().map(|&byte| byte as u8).collect();
            let lengths = bytes.utf8_chunks().flat_map(|chunk| {
                chunk.valid().chars().map(char::len_utf8).chain(chunk.invalid().iter().map(|_| 1))
            });
            units = lengths.collect();
        }
        let mut end = document.len();
        for len in units.into_iter().rev() {
            if cut.start + len <= end && end <= cut.end {
                total += document.drain(end - len..end).len();
            }
            end -= len;
        }
        cuts.push((number, cut));
    }
    assert_eq!(cleaner.write(cuts).unwrap(), total);
    let output = folder.path().read_dir().unwrap().next().unwrap().unwrap().path();
    let reader = if output.ends_with(name) { reader } else { &Reader::new() };
    assert_eq!(numbers(reader.read([Input::file(output)]).unwrap().text()), expected);
}

proptest! {
    #![proptest_config(seeded(800))]

    #[test]
    fn mutated_files(
        (format, name, file) in select(samples()),
        edits in edits(),
        unit in select(&[Unit::Byte, Unit::Byte, Unit::Char][..]),
        cut in any::<(Index, Index)>(),
    ) {
        let (file, reader) = (mutated(file, &edits), Reader::new().format(format).unit(unit));
        let parts = reader.read_parts([Input::reader(name, &file[..])]);
        match (read(&reader, name, &file), parts.and_then(|parts| all_parts(parts, 100))) {
            (Ok(text), Ok(parts)) => {
                prop_assert_eq!(documents(&text), parts.concat());
                check_cleaning(&reader, name, &file, cut);
            }
            (Err(error), Err(in_parts)) => {
                prop_assert!(error.to_string().starts_with(name));
                prop_assert_eq!(error.to_string(), in_parts.to_string());
                let holds_tokens = unit == Unit::Char && format != Format::Fasta;
                prop_assert!(!edits.is_empty() || holds_tokens);
            }
            other => prop_assert!(false, "{other:?}"),
        }
    }

    #[test]
    fn mutated_archives(compression in select(&COMPRESSIONS[..]), edits in edits()) {
        // Without its mark a file is not an archive.
        let mut file = packed(compression, b">a\nACGT\n");
        let body = file.split_off(10);
        file.extend(mutated(body, &edits));
        // The budget keeps a mutated header from asking for a huge window.
        match read(&Reader::new().memory_budget(1 << 20), "a.fa", &file) {
            Ok(text) => prop_assert!(numbers(&text).iter().all(|letters| letters == &[65, 67, 71, 84])),
            Err(error) => prop_assert!(!edits.is_empty() && error.to_string().starts_with("a.fa: ")),
        }
    }
}
