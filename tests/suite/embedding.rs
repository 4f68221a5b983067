//! An index inside a user's program: as bytes, behind a trait object, and beside its cursor.

use std::io::{self, Write};
use std::sync::Arc;

use endpos::prelude::*;
use endpos::{ErrorKind, SymbolType};
use endpos_tests::check::sorted;
use endpos_tests::files::bytes_of;
use endpos_tests::texts::{all_short, for_seeded, small};
use endpos_tests::{brute, for_small_texts};

fn written<S: Symbol>(index: &Index<S>) -> Vec<u8> {
    let mut bytes = Vec::new();
    index.write_to(&mut bytes).unwrap();
    bytes
}

fn check_bytes<S: Symbol>(text: &Text<S>) {
    for &structure in Structure::ALL {
        let index = Index::new(text, structure).unwrap();
        let bytes = written(&index);
        assert_eq!(bytes, bytes_of(&index));
        for shift in [0, 1, 3] {
            let shifted = [&vec![0; shift], &bytes[..]].concat();
            let copy = Index::<S>::from_bytes(&shifted[shift..]).unwrap();
            assert!(copy.text() == text && copy.verify().is_ok() && written(&copy) == bytes);
        }
    }
}

#[test]
fn bytes_are_those_of_the_file_and_load_at_any_alignment() {
    for_small_texts!(10, check_bytes);
}

#[test]
fn a_released_file_can_be_included() {
    let any = AnyIndex::from_bytes(include_bytes!("../fixtures/v1/cdawg-char.endpos")).unwrap();
    assert_eq!((any.structure(), any.symbol_type()), (Structure::Cdawg, SymbolType::Char));
    assert!(any.verify().is_ok());
}

#[test]
fn bytes_are_checked_as_a_file_is() {
    let bytes = written(&Index::new("banana", Structure::Array).unwrap());
    let kind = |bytes: &[u8]| SuffixArray::<u8>::from_bytes(bytes).unwrap_err().kind();
    assert_eq!([kind(b""), kind(b"banana")], [ErrorKind::NotAnIndex; 2]);
    assert_eq!(kind(&[&bytes[..], &[0]].concat()), ErrorKind::Damaged);
    for place in 1..bytes.len() {
        assert_eq!(kind(&bytes[..place]), ErrorKind::Damaged, "cut at {place}");
        let mut changed = bytes.clone();
        changed[place] ^= 1;
        assert!(SuffixArray::<u8>::from_bytes(&changed).is_err(), "changed at {place}");
    }
    assert_eq!(Cdawg::<u8>::from_bytes(&bytes).unwrap_err().kind(), ErrorKind::WrongStructure);
    let tokens = SuffixArray::<u16>::from_bytes(&bytes);
    assert_eq!(tokens.unwrap_err().kind(), ErrorKind::WrongSymbolType);
}

#[test]
fn a_writers_failure_is_reported() {
    let index = SuffixArray::new("banana").unwrap();
    let full = index.write_to(&mut [0; 100][..]).unwrap_err();
    assert_eq!((full.kind(), full.path()), (ErrorKind::Io, None));
    assert_eq!(full.io_error().map(io::Error::kind), Some(io::ErrorKind::WriteZero));

    // A buffer that is dropped would keep its failure to itself.
    let mut room = [0; 100];
    let mut buffered = io::BufWriter::with_capacity(1 << 20, &mut room[..]);
    assert!(index.write_to(&mut buffered).is_err() && buffered.flush().is_err());
}

fn check_objects(text: &Text) {
    let indexes: [Box<dyn DynIndex<u8> + Send + Sync>; 5] = [
        Box::new(SuffixAutomaton::new(text).unwrap()),
        Box::new(Cdawg::new(text).unwrap()),
        Box::new(SuffixTree::new(text).unwrap()),
        Box::new(SuffixArray::new(text).unwrap()),
        Box::new(Index::new(text, Structure::Tree).unwrap()),
    ];
    let substrings = brute::substrings(text);
    let patterns: Vec<_> = substrings.keys().copied().take(20).chain([&[1, 2, 1][..]]).collect();
    for index in &indexes {
        assert!(index.text() == text && index.memory_usage().total() >= text.symbol_count());
        let distinct = substrings.keys().filter(|string| !string.is_empty()).count();
        assert_eq!(index.distinct_substrings(), distinct as u64);
        for (&pattern, count) in patterns.iter().zip(index.count_many(&patterns)) {
            let all = brute::occurrences(text, pattern);
            assert_eq!([count, index.count(pattern)], [all.len(); 2]);
            assert_eq!(index.contains(pattern), !all.is_empty());
            assert_eq!(
                index.is_suffix(pattern),
                text.documents().any(|own| own.ends_with(pattern))
            );
            assert_eq!(index.find(pattern).as_ref(), all.first());
            assert_eq!(index.rfind(pattern).as_ref(), all.last());
            assert!(index.continuations(pattern).eq(brute::continuations(text, pattern)));
            assert_eq!(sorted(index.occurrences(pattern)), all);
        }
    }
}

/// The cursor outlives every other handle of its index.
fn check_owned_cursor(text: &Text) {
    let mut cursor = OwnedCursor::new(Arc::new(Cdawg::new(text).unwrap()));
    let query: Vec<_> = text.documents().flatten().rev().copied().chain([2, 0, 1]).collect();
    for end in 1..=query.len() {
        let longest = brute::longest_match(text, &query[..end]);
        assert_eq!([cursor.push(query[end - 1]), cursor.match_len()], [longest.len(); 2]);
        let all = brute::occurrences(text, longest);
        assert_eq!((cursor.count(), sorted(cursor.occurrences())), (all.len(), all));
        assert!(cursor.continuations().eq(brute::continuations(text, longest)));
        let continued =
            brute::longest_suffix(longest, |s| !brute::continuations(text, s).is_empty());
        assert_eq!(cursor.clone().back_off(), continued.len());
    }
    cursor.reset();
    assert_eq!((cursor.match_len(), cursor.count()), (0, cursor.index().count("")));
}

#[test]
fn objects_and_owned_cursors_answer_as_brute_force_does() {
    let check = |text: Text| {
        check_objects(&text);
        check_owned_cursor(&text);
    };
    all_short().filter(|text| text.symbol_count() + text.document_count() <= 7).for_each(check);
    for_seeded(100, small::<u8>(), check);
}
