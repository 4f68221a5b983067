//! The library as WebAssembly without a system: no files, threads or clock, and a `usize` of 32
//! bits. Overflow checks are on, so a sum that needs more bits is a failure.

mod host;

use endpos::prelude::*;
use endpos::{ErrorKind, Options};
use endpos_tests::files::reseal;
use endpos_tests::texts::{all_short, natural};
use endpos_tests::{check, known};

const _: () = assert!(usize::BITS == 32);

fn main() {
    std::panic::set_hook(Box::new(|panic| host::print(&panic.to_string())));
    for (name, test) in [
        ("short texts by every route", short_texts as fn()),
        ("long texts of each symbol type by every route", long_texts),
        ("known answers, and counts beyond 32 bits", known_answers),
        ("the frozen fixtures, from bytes", fixtures),
        ("lengths beyond 32 bits in a file", large_lengths),
    ] {
        test();
        host::print(&format!("{name}: ok"));
    }
}

fn short_texts() {
    all_short().filter(|text| text.symbol_count() <= 8).for_each(|text| check::exhaustively(&text));
}

fn long_texts() {
    long_text::<u8>(4);
    long_text::<u8>(60);
    long_text::<u16>(3_000);
    long_text::<u32>(3_000);
    long_text::<char>(300);
}

/// Long enough for shortcuts and k-mers, and for the square of its length to overflow.
fn long_text<S: Symbol>(alphabet_size: usize) {
    let symbols = natural::<S>(70_000, alphabet_size, 1);
    let text = Text::from_documents(symbols.chunks(67_000));
    check::on_patterns(&text, &patterns(&symbols), &query(&symbols), None);
    for &structure in Structure::ALL {
        let bytes = bytes_of(&Index::new(&text, structure).unwrap());
        assert_eq!(opened_and_asked::<S>(&bytes), text);
    }
    let small = Index::with_options(&text, Structure::Succinct, &Options::new().links(false));
    assert_eq!(opened_and_asked::<S>(&bytes_of(&small.unwrap())), text);
}

fn known_answers() {
    let rows: Vec<_> = known::rows().filter_map(|row| Some((row.literal()?, row))).collect();
    assert!(!rows.is_empty());
    for (text, row) in rows {
        assert_eq!(known::measure(&text), row.expected, "{}", row.input);
    }

    // In aⁿbⁿ, the substrings are the aⁱbʲ with i and j up to n, less the empty one.
    let n = 70_000;
    let text = Text::from([b"a".repeat(n), b"b".repeat(n)].concat());
    for &structure in Structure::ALL {
        let built = Index::new(&text, structure).unwrap();
        let opened = Index::<u8>::from_bytes(&bytes_of(&built)).unwrap();
        opened.verify().unwrap();
        assert_eq!(opened.distinct_substrings(), (n as u64 + 1).pow(2) - 1, "{structure}");
    }
}

fn fixtures() {
    // One of each structure and symbol type, and seven long ones.
    assert_eq!(host::files().count(), 27);
    for file in host::files() {
        match AnyIndex::from_bytes(&file).unwrap() {
            AnyIndex::U8(_) => drop(opened_and_asked::<u8>(&file)),
            AnyIndex::U16(_) => drop(opened_and_asked::<u16>(&file)),
            AnyIndex::U32(_) => drop(opened_and_asked::<u32>(&file)),
            _ => drop(opened_and_asked::<char>(&file)),
        }
    }
}

/// Cut to 32 bits, each of these lengths would be the right one again.
fn large_lengths() {
    const SYMBOLS: usize = 24;
    const DOCUMENTS: usize = 32;
    const FIRST_TABLE: usize = 56;
    let file = bytes_of(&Index::new("banana", Structure::Array).unwrap());
    let stated_len = file.len() as u64 + (1 << 32);
    for (field, kind, part) in [
        (SYMBOLS, ErrorKind::Unsupported, "4294967302 symbols".to_owned()),
        (DOCUMENTS, ErrorKind::Unsupported, "4294967297 documents".to_owned()),
        (FIRST_TABLE, ErrorKind::Damaged, format!("at {} bytes for {stated_len}", file.len())),
    ] {
        let mut forged = file.clone();
        forged[field + 4] = 1;
        reseal(&mut forged);
        let error = AnyIndex::from_bytes(&forged).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(&part), "{error:?}");
    }
}

fn bytes_of<S: Symbol>(index: &Index<S>) -> Vec<u8> {
    let mut bytes = Vec::new();
    index.write_to(&mut bytes).unwrap();
    bytes
}

/// Verifies a file, compares its answers with brute force, and gives its text.
fn opened_and_asked<S: Symbol>(file: &[u8]) -> Text<S> {
    let index = Index::<S>::from_bytes(file).unwrap();
    index.verify().unwrap();
    let symbols: Vec<_> = index.text().documents().flatten().copied().collect();
    check::index_on_patterns(
        index.structure().name(),
        &index,
        &patterns(&symbols),
        &query(&symbols),
    );
    index.text().clone()
}

/// Pieces of a text, and their reversals, of which the longer ones seldom occur.
fn patterns<S: Symbol>(symbols: &[S]) -> Vec<Vec<S>> {
    let pieces = [1, 3, 6, 9, 30].into_iter().flat_map(|len| symbols.rchunks(len).take(10));
    pieces.flat_map(|piece| [piece.to_vec(), piece.iter().rev().copied().collect()]).collect()
}

/// Two pieces of a text, so that the match breaks off between them.
fn query<S: Symbol>(symbols: &[S]) -> Vec<S> {
    [&symbols[100..120], &symbols[40..60]].concat()
}
