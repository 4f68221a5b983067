//! What comes back from a file, and what is said about a file that is something else.

use std::path::Path;
use std::sync::atomic::AtomicBool;

use endpos::prelude::*;
use endpos::{AnyIndex, Error, ErrorKind, FileInfo, Options, SymbolType, Verification};
use endpos_core::internal::file::Header;
use endpos_tests::check::context;
use endpos_tests::files::{Scratch, bytes_of, map, reseal};
use endpos_tests::texts::{all_short, natural};
use endpos_tests::{for_small_texts, routes};

use super::{each_structure, small_text};

fn every_route_verifies<S: Symbol>(text: &Text<S>) {
    for (route, index) in routes::indexes(text) {
        index.verify().unwrap_or_else(|error| panic!("{error}: {}", context(route, text)));
    }
}

#[test]
fn sound_indexes_verify() {
    all_short().step_by(23).chain([Text::default()]).for_each(|text| every_route_verifies(&text));
    for_small_texts!(20, every_route_verifies);
    every_route_verifies(&Text::from_documents(natural::<u16>(8000, 2000, 1).chunks(700)));
}

#[test]
fn everything_comes_back() {
    let scratch = Scratch::in_memory();
    for text in [small_text::<u8>(), Text::default(), Text::from("")] {
        for index in each_structure(&text) {
            index.save(&scratch.path).unwrap();
            let info = FileInfo::read(&scratch.path).unwrap();
            assert_eq!((info.structure(), info.symbol_type()), (index.structure(), SymbolType::U8));
            assert_eq!(info.symbol_count(), text.symbol_count());
            assert_eq!(info.document_count(), text.document_count());

            let file = std::fs::read(&scratch.path).unwrap();
            assert_eq!(info.file_len(), file.len() as u64);
            for opened in [Index::open(&scratch.path), map(&scratch, Verification::Full)] {
                let opened = opened.unwrap();
                assert_eq!(opened.memory_usage(), index.memory_usage());
                assert_eq!(opened.text(), &text);
                assert_eq!(bytes_of(&opened), file);
            }
        }
    }
}

#[test]
fn the_checksum_tells_files_apart() {
    let scratch = Scratch::in_memory();
    let checksum = |text: &str| {
        SuffixArray::new(text).unwrap().save(&scratch.path).unwrap();
        FileInfo::read(&scratch.path).unwrap().checksum()
    };
    assert_eq!(checksum("abc"), checksum("abc"));
    assert_ne!(checksum("abc"), checksum("abd"));
}

#[test]
fn a_mapped_index_grows_without_changing_its_file() {
    let (scratch, symbols) = (Scratch::in_memory(), natural::<u8>(3000, 40, 1));
    let whole = SuffixArray::new(&symbols).unwrap();
    for index in each_structure(&Text::from(&symbols[..2000])) {
        index.save(&scratch.path).unwrap();
        let grown: Index = match map(&scratch, Verification::Header).unwrap() {
            Index::Automaton(automaton) => {
                let mut online = automaton.into_online();
                online.extend_from_slice(&symbols[2000..]).unwrap();
                online.finish().into()
            }
            Index::Cdawg(cdawg) => {
                let mut online = cdawg.into_online();
                online.extend_from_slice(&symbols[2000..]).unwrap();
                online.finish().into()
            }
            _ => continue,
        };
        grown.verify().unwrap();
        assert_eq!(grown.text(), whole.text());
        assert_eq!(grown.count_many(symbols.windows(3)), whole.count_many(symbols.windows(3)));
        assert_eq!(std::fs::read(&scratch.path).unwrap(), bytes_of(&index));
    }
}

#[test]
fn a_closed_document_stays_closed() {
    let scratch = Scratch::in_memory();
    let (mut automaton, mut cdawg) = (OnlineAutomaton::<u8>::new(), OnlineCdawg::<u8>::new());
    automaton.end_document().unwrap();
    automaton.finish().save(&scratch.path).unwrap();
    assert!(!SuffixAutomaton::<u8>::open(&scratch.path).unwrap().into_online().is_document_open());
    cdawg.end_document().unwrap();
    cdawg.finish().save(&scratch.path).unwrap();
    assert!(!Cdawg::<u8>::open(&scratch.path).unwrap().into_online().is_document_open());
}

#[test]
fn a_mapped_index_converts_and_outlives_its_file() {
    let (scratch, text) = (Scratch::in_memory(), small_text::<u8>());
    for index in each_structure(&text) {
        index.save(&scratch.path).unwrap();
        let mapped = map::<u8>(&scratch, Verification::Header).unwrap();
        SuffixArray::new("another").unwrap().save(&scratch.path).unwrap();
        let converted: Vec<_> = Structure::ALL.iter().map(|&to| mapped.convert(to)).collect();
        drop(mapped);
        for converted in converted {
            assert_eq!(bytes_of(&converted), bytes_of(&index.convert(converted.structure())));
            assert_eq!(converted.text().reversed(), text.reversed());
        }
    }
}

#[track_caller]
fn assert_error(error: Error, path: &Path, kind: ErrorKind, part: &str) {
    let message = error.to_string();
    assert_eq!((error.kind(), error.path()), (kind, Some(path)), "{message}");
    assert!(message.starts_with(&format!("{}: ", path.display())), "{message}");
    assert!(message.contains(part), "{message}");
}

#[test]
fn errors_name_the_file_and_the_cause() {
    use ErrorKind::*;

    let scratch = Scratch::in_memory();
    let (path, folder) = (&*scratch.path, scratch.path.parent().unwrap());
    let refusal = |path| AnyIndex::open(path).unwrap_err();
    assert_eq!(refusal(path).io_error().unwrap().kind(), std::io::ErrorKind::NotFound);
    assert_error(refusal(path), path, Io, "cannot read");
    assert_error(refusal(folder), folder, NotAnIndex, "folder");
    assert_error(refusal(scratch.write(b"banana")), path, NotAnIndex, "not an endpos index");

    let file = bytes_of(&Index::new([1u32, 2], Structure::Tree).unwrap());
    scratch.write(&file);
    let error = SuffixArray::<u32>::open(path).unwrap_err();
    assert_error(error, path, WrongStructure, "is tree, not array");
    assert_error(Index::<char>::open(path).unwrap_err(), path, WrongSymbolType, "u32, not char");
    assert_error(refusal(scratch.write(&file[..file.len() - 1])), path, Damaged, "cut short");

    for (place, byte, part) in [
        (8, 2, "format version 2, which is newer"),
        (12, b'<' + b'>' - file[12], "byte order"),
        (13, 8, "ids of 8 bytes"),
        (14, 8, "symbol type"),
        (16, 9, "structure number 9"),
        (28, 1, "4294967298 symbols"),
    ] {
        let mut other = file.clone();
        other[place] = byte;
        reseal(&mut other);
        assert_error(refusal(scratch.write(&other)), path, Unsupported, part);
    }
}

#[test]
fn an_index_file_is_known_by_its_extension_or_its_label() {
    let scratch = Scratch::in_memory();
    let index = bytes_of(&Index::new("a", Structure::Array).unwrap());
    for (name, bytes, expected) in [
        ("a.endpos", &b"text"[..], true),
        ("a.ENDPOS", b"", true),
        ("a.bin", &index, true),
        ("a.bin", &index[..8], true),
        ("a.txt", b"endpos is a library", false),
        ("endpos", b"", false),
    ] {
        let path = scratch.path.with_file_name(name);
        std::fs::write(&path, bytes).unwrap();
        assert_eq!(Header::is_index_file(&path), expected, "{name}");
    }
    std::fs::create_dir(&scratch.path).unwrap();
    assert!(!Header::is_index_file(&scratch.path));
    assert!(!Header::is_index_file(scratch.path.with_file_name("missing")));
}

#[test]
fn opening_and_verifying_obey_their_options() {
    let (scratch, stop) = (Scratch::in_memory(), AtomicBool::new(true));
    for index in each_structure(&Text::from(natural::<u8>(5000, 30, 1))) {
        index.save(&scratch.path).unwrap();
        let kept = index.memory_usage().total();
        for (options, kind) in [
            (Options::new().cancel_on(&stop), ErrorKind::Cancelled),
            (Options::new().memory_budget(kept - 1), ErrorKind::OverBudget),
        ] {
            assert_eq!(Index::<u8>::open_with(&scratch.path, &options).unwrap_err().kind(), kind);
            assert_eq!(index.verify_with(&options).unwrap_err().kind(), kind);
        }
        assert!(
            Index::<u8>::open_with(&scratch.path, &Options::new().memory_budget(kept + 99)).is_ok()
        );
    }
}
