//! Files that earlier releases wrote. `docs/index-files.md` says how to rewrite them.
#![cfg(target_endian = "little")]

use std::path::Path;

use endpos::prelude::*;
use endpos::shards::Manifest;
use endpos::{Options, SymbolType, Verification};
use endpos_tests::check::index_on_patterns;
use endpos_tests::files::reseal;

use super::text_of;

/// Long enough that every table has entries. The fixtures hold it, so it never changes.
const DOCUMENTS: &[(Option<&str>, &str)] = &[
    (Some("verse"), "she sells sea shells by the sea shore; the shells she sells are sea shells"),
    (None, ""),
    (Some("größer"), "_~_~__ the quick brown fox jumps over the lazy dog ~"),
    (Some(""), "abababababababababababababababababababababababababababababababababababababab"),
    (None, "she sells sea shells by the sea shore; the shells she sells are sea shells"),
    (None, "sea shells"),
];

fn fixtures_open<S: Symbol>() {
    let (text, symbol_type) = (text_of::<S>(DOCUMENTS), SymbolType::of::<S>());
    let symbols: Vec<S> = text.documents().flatten().copied().collect();
    let patterns = [1, 2, 5, 30].into_iter().flat_map(|len| symbols.chunks(len));
    let patterns: Vec<_> = patterns.map(<[S]>::to_vec).collect();
    for &structure in Structure::ALL {
        let name = format!("fixtures/v1/{structure}-{symbol_type}.endpos");
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(&name);
        if std::env::var_os("ENDPOS_WRITE_FIXTURES").is_some() {
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            Index::new(&text, structure).unwrap().save(&path).unwrap();
        }

        let any = AnyIndex::open_with(&path, &Options::new().verification(Verification::Full));
        let any = any.unwrap();
        assert_eq!((any.structure(), any.symbol_type()), (structure, symbol_type));
        assert_eq!(any.metadata(), text.metadata());
        let index = Index::<S>::open(&path).unwrap();
        assert_eq!(index.text(), &text);
        index_on_patterns(&name, &index, &patterns, &symbols[40..140]);

        let (file, mut resealed) = (std::fs::read(&path).unwrap(), std::fs::read(&path).unwrap());
        reseal(&mut resealed);
        assert!(resealed == file, "the checksums of {name} are as documented");
    }
}

/// The folder's manifest joins the files of bytes.
fn shards_open() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/v1");
    if std::env::var_os("ENDPOS_WRITE_FIXTURES").is_some() {
        let files = Structure::ALL.iter().map(|structure| format!("{structure}-u8.endpos"));
        Manifest::join(&folder, files).unwrap();
    }
    let shards = Shards::<u8>::open(folder).unwrap();
    assert_eq!((shards.count("fox"), shards.name(DOCUMENTS.len())), (4, Some("verse")));
}

#[test]
fn files_of_version_1_open() {
    fixtures_open::<u8>();
    fixtures_open::<u16>();
    fixtures_open::<u32>();
    fixtures_open::<char>();
    shards_open();
}
