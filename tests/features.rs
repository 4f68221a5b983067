//! What the features switch: the sorting, the tables' memory, mapping and threads. It is a program
//! of its own, so that it is quick to compile again without them.

use std::path::Path;

use endpos::analysis::matching_statistics;
use endpos::prelude::*;
use endpos::{Options, Verification};
use endpos_tests::texts::{all_short, for_seeded, natural, small};

fn check_order<S: Symbol>(text: &Text<S>) {
    let mut expected = Vec::new();
    for (document, symbols) in text.documents().enumerate() {
        let suffix = |offset| (&symbols[offset..], Position { document, offset });
        expected.extend((0..symbols.len()).map(suffix));
    }
    expected.sort();
    let array = SuffixArray::new(text).unwrap();
    assert!(array.suffixes().eq(expected.into_iter().map(|(_, position)| position)));
}

#[test]
fn suffixes_are_sorted() {
    all_short().for_each(|text| check_order(&text));
    for_seeded(200, small::<u32>(), |text| check_order(&text));
    check_order(&Text::from_documents(natural::<u32>(50_000, 3_000, 1).chunks(20_000)));
}

#[test]
#[expect(unsafe_code, reason = "mapping a file")]
fn large_indexes_are_built_saved_mapped_and_asked() {
    let (folder, symbols) = (tempfile::tempdir().unwrap(), natural::<u8>(600_000, 20, 1));
    let patterns: Vec<_> = symbols.chunks(6).take(3_000).collect();
    let mut counts = std::collections::HashMap::<_, usize>::new();
    symbols.windows(6).for_each(|window| *counts.entry(window).or_default() += 1);
    for &structure in Structure::ALL {
        let path = folder.path().join(structure.name());
        Index::new(symbols.clone(), structure).unwrap().save(&path).unwrap();
        // SAFETY: the folder is this test's own.
        let index = unsafe { Index::<u8>::map(&path) }.unwrap();
        let expected = patterns.iter().map(|pattern| counts[pattern]);
        assert!(index.count_many(&patterns).into_iter().eq(expected));
        let lens = matching_statistics(&index, [&symbols[..70_000]]).map(|found| found.len);
        assert!(lens.eq(1..=70_000));
    }
}

#[test]
#[cfg(target_endian = "little")]
fn the_fixtures_open() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/v1");
    let options = Options::new().verification(Verification::Full);
    assert_eq!(Shards::<u8>::open_with(folder, &options).unwrap().count("fox"), 4);
}
