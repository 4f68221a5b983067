//! Users' files. Any bytes are either refused, or read alike as a whole, in parts and when cleaned.
//!
//! The first byte chooses the format, the second the options, the third a range to cut, and the rest
//! is the file. `formats.dict` has the formats' words. Chance would never write a dataset, so for
//! those the rest is changes to a sound one.
#![no_main]

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Once;

use endpos_formats::{AnyParts, AnyText, ErrorKind, Format, Input, Reader, Symbol, Text, Unit};

/// Keeps archives and arrays of empty rows small.
const BUDGET: usize = 1 << 20;

macro_rules! table {
    ($name:literal) => {
        include_bytes!(concat!("../../../crates/endpos-formats/tests/datasets/", $name))
    };
}

/// Columns of those tables, in every layout.
const COLUMNS: [&str; 8] =
    ["text", "large", "view", "coded", "page.body", "ids", "narrow", "pairs"];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    // The libraries for tables panic on some damage, which endpos catches. libFuzzer's hook would
    // abort first. A panic that nothing catches still aborts.
    static UNHOOK: Once = Once::new();
    UNHOOK.call_once(|| drop(std::panic::take_hook()));

    let &[format, options, cut, ref file @ ..] = input else { return };
    let is_set = |bit: u8| options >> bit & 1 == 1;
    let format = Format::ALL[usize::from(format) % Format::ALL.len()];
    let cut = usize::from(cut % 16)..usize::from(cut % 16 + cut / 16);
    let mut reader = Reader::new().format(format).keep_case(is_set(3)).memory_budget(BUDGET);
    if matches!(format, Format::Parquet | Format::Arrow | Format::Megatron) {
        let folder = tempfile::tempdir().unwrap();
        let path = save_dataset(folder.path(), format, is_set(3), file);
        let reader = reader.field(COLUMNS[usize::from(options % 8)]).skip_bad_records(is_set(4));
        return check_dataset(&reader, &path, cut);
    }
    if is_set(4) {
        reader = reader.unit(Unit::Char);
    }
    if is_set(5) {
        reader = reader.field("a.b").name_field("id");
    }
    let input = || [Input::reader("file", file)];
    let whole = match reader.read(input()) {
        Ok(corpus) => documents(corpus.text()),
        Err(error) => {
            assert!(error.to_string().starts_with("file: ") || is_set(4), "{error}");
            return;
        }
    };

    check_parts(&reader, input(), &whole);

    // Writing files is slow, so only some inputs are cleaned.
    if is_set(6) && is_set(7) {
        clean(&reader, file, whole, cut);
    }
});

fn check_parts(reader: &Reader, input: [Input<'_>; 1], whole: &[Vec<u32>]) {
    let mut parts = Vec::new();
    let size = whole.iter().map(Vec::len).max().unwrap_or(0) + 1;
    macro_rules! drain {
        ($($variant:ident),*) => {
            match reader.clone().memory_budget(4 * BUDGET).read_parts(input).unwrap() {
                $(AnyParts::$variant(mut rest) => while let Some(part) = rest.next_part(size).unwrap() {
                    parts.extend(numbers(&part));
                })*
            }
        };
    }
    drain!(U8, U16, U32, Char);
    assert_eq!(parts, whole);
}

/// Saves a sound dataset with some changes, each of which is two bytes of place and one of value.
fn save_dataset(folder: &Path, format: Format, is_stream: bool, changes: &[u8]) -> PathBuf {
    let (name, mut file) = match format {
        Format::Parquet => ("a.parquet", table!("rows.parquet").to_vec()),
        Format::Arrow if is_stream => ("a.arrow", table!("rows.arrow").to_vec()),
        Format::Arrow => ("a.feather", table!("rows.feather").to_vec()),
        _ => {
            fs::write(folder.join("a.bin"), [1, 0, 2, 0, 3, 0, 4, 0, 5, 0, 6, 0]).unwrap();
            ("a.idx", megatron_index())
        }
    };
    for &[low, high, value] in changes.as_chunks().0 {
        let place = usize::from(u16::from_le_bytes([low, high])) % file.len();
        file[place] = value;
    }
    fs::write(folder.join(name), file).unwrap();
    folder.join(if format == Format::Megatron { "a.bin" } else { name })
}

/// Six `u16` tokens, in three sequences and two documents.
fn megatron_index() -> Vec<u8> {
    let start = b"MMIDIDX\0\0\x01\0\0\0\0\0\0\0\x08";
    let counts = [3, 3].map(u64::to_le_bytes);
    let lengths = [2, 1, 3].map(u32::to_le_bytes);
    let offsets_and_boundaries = [0, 4, 6, 0, 2, 3].map(u64::to_le_bytes);
    [start, counts.as_flattened(), lengths.as_flattened(), offsets_and_boundaries.as_flattened()]
        .concat()
}

fn check_dataset(reader: &Reader, path: &Path, cut: Range<usize>) {
    let folder = tempfile::tempdir().unwrap();
    let output = folder.path().join(path.file_name().unwrap());
    let (corpus, cleaner) = match reader.read_for_cleaning([Input::file(path)], &output) {
        Ok(read) => read,
        Err(error) => return assert!(error.path().is_some(), "{error}"),
    };
    let mut expected = documents(corpus.text());
    check_parts(reader, [Input::file(path)], &expected);
    match cleaner.write(cut_from(&mut expected, &cut)) {
        Ok(_) => {
            assert_eq!(documents(reader.read([Input::file(output)]).unwrap().text()), expected)
        }
        // The damage may be in another column, which only cleaning reads.
        Err(error) => assert!(error.path().is_some() && !output.exists(), "{error}"),
    }
}

/// Takes a range out of the documents that have it, and lists those cuts.
fn cut_from(documents: &mut [Vec<u32>], cut: &Range<usize>) -> Vec<(usize, Range<usize>)> {
    let mut cuts = Vec::new();
    // Other cuts may shrink to keep characters whole.
    let is_plain =
        |document: &[u32]| document.get(cut.clone()).is_some_and(|s| s.iter().all(|&n| n < 128));
    for (number, document) in documents.iter_mut().enumerate().filter(|(_, d)| is_plain(d)) {
        document.drain(cut.clone());
        cuts.push((number, cut.clone()));
    }
    cuts
}

fn clean(reader: &Reader, file: &[u8], mut expected: Vec<Vec<u32>>, cut: Range<usize>) {
    let folder = tempfile::tempdir().unwrap();
    let input = [Input::reader("file", file)];
    let (_, cleaner) = reader.read_for_cleaning(input, folder.path()).unwrap();
    if let Err(error) = cleaner.write(cut_from(&mut expected, &cut)) {
        // A FASTA sequence cannot be made to start as a comment does.
        assert!(error.kind() == ErrorKind::Malformed && error.to_string().ends_with("sequence"));
        return;
    }
    let output = folder.path().read_dir().unwrap().next().unwrap().unwrap().path();
    // Data that now starts with the mark of an encoding or an archive reads as that.
    let start = fs::read(&output).unwrap().into_iter().next();
    if matches!(start, Some(0 | 0x1F | 0x28 | 0x42 | 0x50..=0x5F | 0x89 | 0xEF | 0xFD..)) {
        return;
    }
    let reader = if output.ends_with("file") { reader } else { &Reader::new() };
    assert_eq!(documents(reader.read([Input::file(output)]).unwrap().text()), expected);
}

fn numbers<S: Symbol>(text: &Text<S>) -> Vec<Vec<u32>> {
    text.documents()
        .map(|document| document.iter().map(|&symbol| symbol.into()).collect())
        .collect()
}

fn documents(text: &AnyText) -> Vec<Vec<u32>> {
    match text {
        AnyText::U8(text) => numbers(text),
        AnyText::U16(text) => numbers(text),
        AnyText::U32(text) => numbers(text),
        AnyText::Char(text) => numbers(text),
    }
}
