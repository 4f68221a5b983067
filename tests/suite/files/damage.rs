//! Files that are cut, changed or forged.

use endpos::prelude::*;
use endpos::{ErrorKind, FileInfo, Options, Verification};
use endpos_tests::files::{Scratch, bytes_of, map, reseal, tables, try_file, with_table};
use endpos_tests::texts::{for_seeded, natural, numbers};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index as Pick;

use super::{each_structure, small_text};

/// Both ways to open refuse the file, and name it.
fn is_refused<S: Symbol>(scratch: &Scratch) -> bool {
    [Index::<S>::open(&scratch.path), map(scratch, Verification::Checksums)]
        .iter()
        .all(|opened| opened.as_ref().is_err_and(|error| error.path() == Some(&scratch.path)))
}

#[test]
fn every_cut_and_every_flipped_byte_is_an_error() {
    let scratch = Scratch::in_memory();
    for index in each_structure(&small_text::<u8>()) {
        let (file, structure) = (bytes_of(&index), index.structure());
        scratch.write(&file);
        assert!(Index::<u8>::open(&scratch.path).is_ok());

        for len in (0..file.len()).chain([file.len() + 1]) {
            scratch.write(&[&file[..], &[0]].concat()[..len]);
            assert!(is_refused::<u8>(&scratch), "{structure} cut at {len}");
            assert!(map::<u8>(&scratch, Verification::Header).is_err(), "{structure} at {len}");
            let kind = if len == 0 { ErrorKind::NotAnIndex } else { ErrorKind::Damaged };
            assert_eq!(FileInfo::read(&scratch.path).unwrap_err().kind(), kind);
        }
        for place in 0..file.len() {
            for bits in [0xFF, 1 << (place % 7)] {
                let mut flipped = file.clone();
                flipped[place] ^= bits;
                scratch.write(&flipped);
                assert!(is_refused::<u8>(&scratch), "{structure}, byte {place} ^ {bits}");
            }
        }
    }
}

/// Large tables are checked in blocks, on several threads.
#[test]
fn damage_is_found_in_any_block() {
    let (scratch, text) = (Scratch::on_disk(), natural::<u8>(600_000, 30, 1));
    Index::new(text, Structure::Array).unwrap().save(&scratch.path).unwrap();
    let mut file = std::fs::read(&scratch.path).unwrap();
    let (_, lcp) = tables(&file).into_iter().find(|(name, _)| name == "lcp").unwrap();
    for place in [lcp.start, lcp.start + (1 << 20) - 1, lcp.start + (1 << 20), lcp.end - 1] {
        file[place] ^= 1;
        scratch.write(&file);
        let error = Index::<u8>::open(&scratch.path).unwrap_err().to_string();
        assert!(error.ends_with("table `lcp` fails its checksum"), "{error}");
        assert!(is_refused::<u8>(&scratch) && map::<u8>(&scratch, Verification::Header).is_ok());

        reseal(&mut file);
        scratch.write(&file);
        assert!(Index::<u8>::open(&scratch.path).is_ok());
        let error = map::<u8>(&scratch, Verification::Full).unwrap_err();
        assert_eq!((error.kind(), error.path()), (ErrorKind::Damaged, Some(&*scratch.path)));
        file[place] ^= 1;
        reseal(&mut file);
    }
}

/// Changes the 32 bits at a place, or as many of them as are in the file.
fn change(file: &mut [u8], place: usize, how: impl Fn(u32) -> u32) {
    let (mut word, len) = ([0; 4], 4.min(file.len() - place));
    word[..len].copy_from_slice(&file[place..][..len]);
    file[place..][..len].copy_from_slice(&how(u32::from_ne_bytes(word)).to_ne_bytes()[..len]);
}

/// Whatever `verify` lets pass is then compared with brute force, by `try_file`.
#[test]
fn verify_catches_each_wrong_word_under_right_checksums() {
    let scratch = Scratch::in_memory();
    for index in each_structure(&small_text::<u8>()) {
        let (file, structure) = (bytes_of(&index), index.structure());
        scratch.write(&file);
        assert!(try_file::<u8>(&scratch, |_, _| {}));

        let mut passed = Vec::new();
        for (name, table) in tables(&file) {
            for place in table.clone().step_by(4) {
                for how in [|w: u32| w.wrapping_add(1), |w: u32| w.wrapping_sub(1), |w| w ^ 1 << 30]
                {
                    let mut forged = file.clone();
                    change(&mut forged[..table.end], place, how);
                    reseal(&mut forged);
                    scratch.write(&forged);
                    if forged != file && try_file::<u8>(&scratch, |_, _| {}) {
                        passed.push(name.clone());
                    }
                }
            }
        }
        // These can change and still be an index of the text.
        let free = ["names", "name ends", "metadata", "open", "block shift", "lcp cap"];
        passed.retain(|name| !free.contains(&&**name));
        assert!(passed.is_empty(), "{structure}: {passed:?}");
    }
}

/// Only a long text has shortcuts.
#[test]
fn full_verification_finds_a_forged_shortcut() {
    let (scratch, full) = (Scratch::in_memory(), Options::new().verification(Verification::Full));
    let dna = Text::from(Vec::from_iter(numbers(1).map(|n| b"ACGT"[n % 4]).take(20_000)));
    let other = Text::from(natural::<u8>(20_000, 3, 1));
    for (structure, text, table) in [
        (Structure::Automaton, &dna, "k-mers"),
        (Structure::Automaton, &other, "shortcuts"),
        (Structure::Cdawg, &other, "shortcuts"),
        (Structure::Tree, &other, "shortcuts"),
    ] {
        let mut file = bytes_of(&Index::new(text, structure).unwrap());
        assert!(Index::<u8>::open_with(scratch.write(&file), &full).is_ok());
        let (_, place) = tables(&file).into_iter().find(|(name, _)| name == table).unwrap();
        assert!(!place.is_empty());
        change(&mut file, place.start + 8, |state| state + 1);
        reseal(&mut file);
        let error = Index::<u8>::open_with(scratch.write(&file), &full).unwrap_err();
        assert!(error.to_string().contains("shortcut"), "{structure}: {error}");
    }
}

fn mutated_files<S: Symbol>(cases: u32) {
    let texts = [small_text(), Text::from_documents(natural::<S>(300, 40, 2).chunks(130))];
    let files: Vec<_> = texts.iter().flat_map(each_structure).map(|i| bytes_of(&i)).collect();
    // Small numbers are other states and slots, which make cycles. The rest are out of range.
    let word =
        prop_oneof![0..12u32, 0..300u32, (0..300u32).prop_map(|w| w | 1 << 31), any::<u32>()];
    let changes = vec((any::<Pick>(), any::<bool>(), word), 1..6);
    let scratch = Scratch::in_memory();
    for_seeded(cases, (any::<Pick>(), changes), |(file, changes)| {
        let (file, mut mutant) = (file.get(&files), file.get(&files).clone());
        for (place, is_copy, word) in changes {
            let other = u32::from_ne_bytes(file.as_chunks().0[word as usize % (file.len() / 4)]);
            change(&mut mutant, place.index(file.len() / 4) * 4, |_| {
                if is_copy { other } else { word }
            });
        }
        scratch.write(&mutant);
        assert_eq!(is_refused::<S>(&scratch), mutant != *file);
        reseal(&mut mutant);
        scratch.write(&mutant);
        let is_sound = try_file::<S>(&scratch, |_, _| {});
        let full = Options::new().verification(Verification::Full);
        assert!(is_sound || Index::<S>::open_with(&scratch.path, &full).is_err());
    });
}

#[test]
fn mutated_files_end_every_call() {
    mutated_files::<u8>(800);
    mutated_files::<char>(300);
}

#[test]
fn characters_are_validated_even_without_checksums() {
    let scratch = Scratch::in_memory();
    for index in each_structure(&small_text::<char>()) {
        let file = bytes_of(&index);
        for (name, table) in tables(&file) {
            if name == "text" || name == "edge symbols" {
                let mut forged = file.clone();
                change(&mut forged, table.end - 4, |_| 0xD800);
                reseal(&mut forged);
                scratch.write(&forged);
                assert!(is_refused::<char>(&scratch), "{name}");
                assert!(map::<char>(&scratch, Verification::Header).is_err(), "{name}");
            }
        }
    }
}

/// A succinct automaton stores numbers, and makes a character of one only when it is read.
#[test]
fn a_succinct_automaton_never_gives_a_surrogate() {
    let index = Index::new(Text::from_chars("a\u{D7FF}"), Structure::Succinct).unwrap();
    let symbols = [u32::from('a'), 0xD800].map(u32::to_ne_bytes).concat();
    let forged = Index::<char>::from_bytes(&with_table(&bytes_of(&index), "symbols", &symbols));
    let forged = forged.unwrap();
    assert_eq!(forged.text(), &Text::from_chars("a\0"));
    assert_eq!(forged.verify().unwrap_err().kind(), ErrorKind::Damaged);
}

/// Sorting relies on the zero after each document, in code that checks no bounds.
#[test]
fn a_damaged_text_is_never_built_on() {
    let scratch = Scratch::in_memory();
    let text = Text::from_documents(["abab", "ba"]);
    let mut file = bytes_of(&Index::new(text, Structure::Array).unwrap());
    let (_, slots) = tables(&file).remove(0);
    file[slots.start + 4] = b'a';
    scratch.write(&file);
    let index = map::<u8>(&scratch, Verification::Header).unwrap();
    for &structure in Structure::ALL {
        assert_eq!(Index::new(index.text(), structure).unwrap_err().kind(), ErrorKind::Damaged);
    }
}
