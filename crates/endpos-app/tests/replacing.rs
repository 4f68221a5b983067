//! Replacing a saved index. A reader's progress reports stand in for the moment at which another
//! process does so.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use endpos::prelude::*;
use endpos::shards::Writer;
use endpos::{Error, Options};
use endpos_app::Saved;

const OLD: [&str; 2] = ["banana", "mango"];
#[cfg(unix)]
const NEW: [&str; 3] = ["pear", "plum", "papaya"];

/// Makes a shard of each document.
fn build(folder: &Path, documents: &[&str]) -> Result<(), Error> {
    let options = Options::new();
    let mut writer = Writer::create(folder, Structure::Array, &options)?;
    documents.iter().try_for_each(|&document| writer.add(&Text::from(document)))?;
    writer.finish().map(drop)
}

/// Options that run `change` in the middle of the first file that is read.
fn meanwhile<'a>(change: impl Fn() + Send + Sync + 'a) -> Options<'a> {
    let has_run = AtomicBool::new(false);
    Options::new().on_progress(move |_| {
        if !has_run.swap(true, Relaxed) {
            change();
        }
    })
}

#[test]
#[cfg(unix)]
fn shards_that_are_replaced_while_they_are_opened_are_the_new_ones() {
    let root = tempfile::tempdir().unwrap();
    let folder = root.path();
    let replacing = || {
        build(folder, &OLD).unwrap();
        meanwhile(|| build(folder, &NEW).unwrap())
    };
    assert_eq!(Shards::<u8>::open_with(folder, &replacing()).unwrap().count("p"), 4);
    for maps in [false, true] {
        let (shards, listing) = Saved::at(folder).open_listed(maps, &replacing()).unwrap();
        assert_eq!((shards.symbol_count(), listing.files.len()), (14, 3));
    }
}

#[test]
fn shards_that_are_appended_meanwhile_are_neither_opened_nor_listed() {
    let root = tempfile::tempdir().unwrap();
    build(root.path(), &OLD).unwrap();
    let appending = meanwhile(|| {
        let options = Options::new();
        let mut writer = Writer::append(root.path(), Structure::Array, &options).unwrap();
        writer.add(&Text::from("fig")).unwrap();
        writer.finish().unwrap();
    });
    let (shards, listing) = Saved::at(root.path()).open_listed(false, &appending).unwrap();
    assert_eq!((shards.symbol_count(), listing.files.len()), (11, 2));
    assert_eq!(Saved::at(root.path()).list().unwrap().files.len(), 3);
}

#[test]
#[cfg(unix)]
fn a_file_may_be_replaced_by_one_of_another_symbol_type() {
    let root = tempfile::tempdir().unwrap();
    let path = root.path().join("index");
    SuffixArray::new("banana").unwrap().save(&path).unwrap();
    let replacing = meanwhile(|| SuffixArray::new([7u16]).unwrap().save(&path).unwrap());
    let (index, listing) = Saved::at(&path).open_listed(true, &replacing).unwrap();
    assert_eq!(
        (index.symbol_type(), listing.files[0].1.symbol_count()),
        (endpos::SymbolType::U16, 1)
    );
}

#[test]
#[cfg(unix)]
fn a_reader_notices_shards_that_went_and_came_back() {
    let root = tempfile::tempdir().unwrap();
    build(root.path(), &OLD).unwrap();
    let mut tries = 0;
    let result = endpos::internal::Edition::read(root.path(), |_| {
        tries += 1;
        if tries == 1 {
            build(root.path(), &NEW).and_then(|()| build(root.path(), &OLD)).unwrap();
        }
        Err::<(), _>(tries)
    });
    assert_eq!(result, Err(2));
}
