//! Megatron's `.bin` with its `.idx`.

use std::fs;
use std::path::{Path, PathBuf};

use endpos_formats::{AnyText, Format, Input, Reader};

use crate::cleaning::clean;
use crate::filtering::filter;
use crate::folders::folder_with;
use crate::portions::portion_sizes;
use crate::samples::*;

/// Each document's sequences.
type Dataset<'a> = &'a [&'a [&'a [u32]]];

const DATASET: Dataset<'_> = &[&[&[1, 2], &[], &[3, 0, 4]], &[], &[&[5, 0]], &[&[6], &[7]], &[&[]]];

/// The type's code and its width.
const U16: (u8, usize) = (8, 2);

/// The bytes of the two files.
fn pair((code, width): (u8, usize), dataset: Dataset<'_>) -> [Vec<u8>; 2] {
    let mut tokens = Vec::new();
    let mut lengths = Vec::new();
    let mut offsets = Vec::new();
    let mut boundaries = vec![0; 8];
    for document in dataset {
        for sequence in *document {
            lengths.extend((sequence.len() as i32).to_le_bytes());
            offsets.extend((tokens.len() as i64).to_le_bytes());
            let bytes = sequence.iter().map(|&id| u64::from(id).to_le_bytes());
            tokens.extend(bytes.flat_map(|id| id.into_iter().take(width)));
        }
        boundaries.extend((lengths.len() as i64 / 4).to_le_bytes());
    }
    let counts = [lengths.len() as u64 / 4, dataset.len() as u64 + 1].map(u64::to_le_bytes);
    let start = b"MMIDIDX\0\0\x01\0\0\0\0\0\0\0";
    [tokens, [&start[..], &[code], &counts.concat(), &lengths, &offsets, &boundaries].concat()]
}

fn saved(folder: &Path, [tokens, index]: &[Vec<u8>; 2]) -> PathBuf {
    save(folder, &[("a.bin", tokens), ("a.idx", index)]).remove(0)
}

fn written(tokens: &Path) -> [Vec<u8>; 2] {
    ["bin", "idx"].map(|extension| fs::read(tokens.with_extension(extension)).unwrap())
}

fn read_all(reader: &Reader, paths: &[&Path]) -> Vec<Vec<u32>> {
    numbers(reader.read(paths.iter().map(Input::file)).unwrap().text())
}

#[test]
fn a_document_is_its_sequences() {
    let folder = folder_with(&[]);
    let expected = Vec::from_iter(DATASET.iter().map(|document| document.concat()));
    let reader = Reader::new();
    for kind @ (_, width) in [(1, 1), (2, 1), (3, 2), (4, 4), (5, 8), U16] {
        let corpus =
            reader.read([Input::file(saved(folder.path(), &pair(kind, DATASET)))]).unwrap();
        assert_eq!((numbers(corpus.text()), notes(&corpus)), (expected.clone(), vec![]));
        assert_eq!(matches!(corpus.text(), AnyText::U16(_)), width <= 2);
    }
    let tokens = &folder.path().join("a.bin");
    let index = &folder.path().join("a.idx");
    fs::write(folder.path().join("README.md"), "# Tokens").unwrap();
    for paths in [&[&**index][..], &[tokens, index], &[folder.path()]] {
        assert_eq!(read_all(&reader, paths), expected);
        assert_eq!(read_all(&reader.clone().format(Format::Megatron), paths), expected);
    }
    assert_eq!(
        read_all(&reader.clone().exclude("a.bin").exclude("*.md"), &[folder.path()]).len(),
        0
    );
    assert_eq!(read_all(&reader.clone().format(Format::U16), &[tokens]), [expected.concat()]);
    assert_eq!(read_all(&reader.separator(0), &[tokens])[..4], [&[1, 2, 3][..], &[4], &[], &[5]]);
}

#[test]
fn cleaning_writes_both_files() {
    let folder = folder_with(&[]);
    let at = |name: &str| folder.path().join(name);
    let inputs = || vec![Input::file(saved(folder.path(), &pair(U16, DATASET)))];
    clean(&Reader::new(), inputs(), &at("cut.bin"), &[(0, 1..3), (3, 0..1)]).unwrap();
    let cut: Dataset<'_> = &[&[&[1], &[], &[0, 4]], &[], &[&[5, 0]], &[&[], &[7]], &[&[]]];
    assert_eq!(written(&at("cut.bin")), pair(U16, cut));

    let separated = Reader::new().separator(0);
    clean(&separated, inputs(), &at("folder/"), &[(1, 0..1), (4, 1..2)]).unwrap();
    let cut: Dataset<'_> = &[&[&[1, 2], &[], &[3, 0]], &[], &[&[5, 0]], &[&[6], &[]], &[&[]]];
    assert_eq!(written(&at("folder/a.bin")), pair(U16, cut));
    assert_eq!(filter::<u16>(&separated, inputs(), &at("kept.bin"), &[1, 4]).unwrap(), 2);
    assert_eq!(written(&at("kept.bin")), pair(U16, &[DATASET[1], DATASET[2], DATASET[4]]));

    for name in ["out", "out.u16", "out.bin.gz", "out.idx"] {
        let error = Reader::new().read_for_cleaning(inputs(), at(name)).unwrap_err();
        assert!(error.to_string().ends_with("must end with .bin"), "{error}");
    }
    fs::hard_link(at("a.idx"), at("linked.idx")).unwrap();
    let error = Reader::new().read_for_cleaning(inputs(), at("linked.bin")).unwrap_err();
    assert!(error.to_string().contains("linked.idx: is an input"), "{error}");
}

#[test]
fn modes_and_missing_boundaries_are_kept() {
    let folder = folder_with(&[]);
    let unbounded = |dataset: Dataset<'_>, modes: &[u8]| {
        let [tokens, mut index] = pair(U16, dataset);
        index.truncate(index.len() - 8 * dataset.len());
        index[26] = 1;
        [tokens, [&index, modes].concat()]
    };
    let input = saved(folder.path(), &unbounded(&[&[&[1, 2], &[3], &[4]]], &[7, 8, 9]));
    assert_eq!(read_all(&Reader::new(), &[&input]), [&[1, 2][..], &[3], &[4]]);
    let output = folder.path().join("b.bin");
    filter::<u16>(&Reader::new(), vec![Input::file(input)], &output, &[1]).unwrap();
    assert_eq!(written(&output), unbounded(&[&[&[1, 2], &[4]]], &[7, 9]));
}

#[test]
fn any_division_gives_each_document_once() {
    let folder = folder_with(&[]);
    let paths = [saved(folder.path(), &pair(U16, &DATASET.repeat(20)))];
    for size in [1, 2, 7, 50] {
        let sizes = portion_sizes(&Reader::new(), &paths, size);
        assert!(
            sizes.len() >= 6 && sizes.iter().all(|&own| own as u64 <= size.max(9)),
            "{sizes:?}"
        );
    }
}

#[test]
fn an_index_that_disagrees_is_named() {
    let folder = folder_with(&[]);
    let [tokens, index] = pair(U16, DATASET);
    let message = |tokens: &[u8], index: &[u8]| {
        let input = Input::file(saved(folder.path(), &[tokens.to_vec(), index.to_vec()]));
        Reader::new().format(Format::Megatron).read([input]).unwrap_err().to_string()
    };
    let short = message(&tokens[2..], &index);
    assert!(
        short.contains("a.bin: has 16 bytes") && short.ends_with("a.idx describes 18"),
        "{short}"
    );
    for len in 0..index.len() {
        assert!(message(&tokens, &index[..len]).contains("a.idx: "), "{len}");
    }
    for place in 0..index.len() {
        let mut damaged = index.clone();
        damaged[place] ^= 0x40;
        assert!(message(&tokens, &damaged).contains("a.idx"), "{place}");
    }

    let missing = |reader: Reader, name: &str, other: &str| {
        saved(folder.path(), &pair(U16, DATASET));
        fs::remove_file(folder.path().join(other)).unwrap();
        reader.read([Input::file(folder.path().join(name))]).unwrap_err().to_string()
    };
    assert!(missing(Reader::new(), "a.idx", "a.bin").ends_with("a.bin are missing"));
    let asked = Reader::new().format(Format::Megatron);
    assert!(missing(asked, "a.bin", "a.idx").ends_with("a.idx is missing"));
}
