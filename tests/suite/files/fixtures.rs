//! Files as releases wrote them. They never change; `docs/index-files.md` says how to add some.
#![cfg(target_endian = "little")]

use std::path::Path;

use endpos::prelude::*;
use endpos::shards::Manifest;
use endpos::{Options, SymbolType, Verification};
use endpos_tests::check::index_on_patterns;
use endpos_tests::files::{Scratch, bytes_of, reseal};
use endpos_tests::texts::natural;

use super::text_of;

/// Long enough that every table but the shortcuts and k-mers has entries. The fixtures hold it,
/// so it never changes.
const DOCUMENTS: &[(Option<&str>, &str)] = &[
    (Some("verse"), "she sells sea shells by the sea shore; the shells she sells are sea shells"),
    (None, ""),
    (Some("größer"), "_~_~__ the quick brown fox jumps over the lazy dog ~"),
    (Some(""), "abababababababababababababababababababababababababababababababababababababab"),
    (None, "she sells sea shells by the sea shore; the shells she sells are sea shells"),
    (None, "sea shells"),
];

/// Whether a fixture that is missing should be written.
fn is_wanted(path: &Path) -> bool {
    std::env::var_os("ENDPOS_WRITE_FIXTURES").is_some() && !path.exists()
}

fn fixtures_open<S: Symbol>() {
    let (text, symbol_type) = (text_of::<S>(DOCUMENTS), SymbolType::of::<S>());
    let symbols: Vec<S> = text.documents().flatten().copied().collect();
    let patterns = [1, 2, 5, 30].into_iter().flat_map(|len| symbols.chunks(len));
    let patterns: Vec<_> = patterns.map(<[S]>::to_vec).collect();
    for &structure in Structure::ALL {
        let name = format!("fixtures/v1/{structure}-{symbol_type}.endpos");
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(&name);
        if is_wanted(&path) {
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

/// The folder's manifest joins four of the files of bytes.
fn shards_open() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/v1");
    if is_wanted(&folder.join("shards.manifest")) {
        let files = ["automaton", "cdawg", "tree", "array"].map(|own| format!("{own}-u8.endpos"));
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

/// Only a longer text has shortcuts, or for DNA k-mers. These files are kept compressed.
#[test]
fn files_of_version_1_with_shortcuts_open() {
    for (structure, kind, letters) in [
        (Structure::Automaton, "dna", &b"ACGT"[..]),
        (Structure::Automaton, "words", b" etaoinsr"),
        (Structure::Cdawg, "words", b" etaoinsr"),
        (Structure::Tree, "words", b" etaoinsr"),
    ] {
        let name = format!("fixtures/v1-long/{structure}-{kind}.endpos.zst");
        let (path, scratch) =
            (Path::new(env!("CARGO_MANIFEST_DIR")).join(&name), Scratch::in_memory());
        if is_wanted(&path) {
            let numbers = natural::<u8>(17_000, 20, 1).into_iter();
            let text: Vec<_> = numbers.map(|n| letters[usize::from(n) % letters.len()]).collect();
            let file = bytes_of(&Index::new(text, structure).unwrap());
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(&path, zstd::encode_all(&file[..], 19).unwrap()).unwrap();
        }

        let file = zstd::decode_all(std::fs::File::open(&path).unwrap()).unwrap();
        std::fs::write(&scratch.path, file).unwrap();
        let full = Options::new().verification(Verification::Full);
        let index = Index::<u8>::open_with(&scratch.path, &full).unwrap();
        let usage = index.memory_usage();
        assert!(
            usage.components().any(|(table, bytes)| table == "shortcuts" && bytes > 1000),
            "{name}"
        );
        let symbols = index.text().document(0).unwrap();
        let pieces = [3, 6, 9, 30].into_iter().flat_map(|len| symbols.chunks(len).take(50));
        let patterns: Vec<_> = pieces.map(<[u8]>::to_vec).collect();
        index_on_patterns(&name, &index, &patterns, &symbols[40..140]);
    }
}

/// Only a longer text has several blocks and groups of lines, summaries, and large LCP values,
/// and only DNA has k-mers.
#[test]
fn long_succinct_files_of_version_1_open() {
    for (kind, has_links, sample_rate) in
        [("links", true, 32), ("no-links", false, 128), ("dna", true, 32)]
    {
        let name = format!("fixtures/v1-long/succinct-{kind}.endpos.zst");
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(&name);
        if is_wanted(&path) {
            let mut words = natural::<u8>(60_000, 20, 1);
            if kind == "dna" {
                words.iter_mut().for_each(|own| *own = b"ACGT"[usize::from(*own) % 4]);
            }
            let text = Text::from_documents([&words[..], &[], &words[1_000..8_000]]);
            let options = Options::new().links(has_links).sample_rate(sample_rate);
            let file = bytes_of(&Index::with_options(text, Structure::Succinct, &options).unwrap());
            std::fs::write(&path, zstd::encode_all(&file[..], 19).unwrap()).unwrap();
        }

        let file = zstd::decode_all(std::fs::File::open(&path).unwrap()).unwrap();
        let index = SuccinctAutomaton::<u8>::from_bytes(&file).unwrap();
        index.verify().unwrap();
        assert_eq!((index.has_links(), index.sample_rate()), (has_links, sample_rate));
        assert_eq!((index.symbol_count(), index.longest_repeat_len()), (67_000, 7_000));
        let usage = index.memory_usage();
        let has_kmers = usage.components().any(|(name, bytes)| name == "shortcuts" && bytes > 500);
        assert!(has_kmers || kind != "dna");
        let symbols = index.piece(2, 0..1_500).unwrap();
        let pieces = [3, 6, 9, 30].into_iter().flat_map(|len| symbols.chunks(len).take(10));
        let patterns: Vec<_> = pieces.map(<[u8]>::to_vec).collect();
        let query = [&symbols[700..760], &symbols[40..80]].concat();
        index_on_patterns(&name, &index.into(), &patterns, &query);
    }
}
