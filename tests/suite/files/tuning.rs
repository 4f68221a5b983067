//! Shortcuts, k-mers and samples as another tuning would build them, written from their
//! description in `docs/index-files.md`. True ones verify, and false ones are refused.

use endpos::prelude::*;
use endpos::{Error, ErrorKind, Options, Verification};
use endpos_tests::check::index_on_patterns;
use endpos_tests::files::{Scratch, bytes_of, tables, with_table};
use endpos_tests::texts::{natural, numbers};

const GRAPHS: [Structure; 3] = [Structure::Automaton, Structure::Cdawg, Structure::Tree];

/// An index and its file, to try other tables in.
struct Original<S: Symbol> {
    index: Index<S>,
    file: Vec<u8>,
    /// The documents with a zero between them, so that some pieces cross an end and do not occur.
    slots: Vec<S>,
}

impl<S: Symbol> Original<S> {
    fn new(symbols: &[S], structure: Structure) -> Self {
        let documents: Vec<_> = symbols.chunks(97).collect();
        let index = Index::new(Text::from_documents(&documents), structure).unwrap();
        Self { file: bytes_of(&index), slots: documents.join(&S::default()), index }
    }

    fn open_with(&self, changes: &[(&str, &[u8])]) -> Result<Index<S>, Error> {
        let change = |file: Vec<u8>, &(name, bytes): &(&str, &[u8])| with_table(&file, name, bytes);
        let file = changes.iter().fold(self.file.clone(), change);
        let full = Options::new().verification(Verification::Full);
        Index::open_with(Scratch::in_memory().write(&file), &full)
    }

    /// The changed file verifies, and answers as brute force does.
    fn accepts(&self, case: &str, changes: &[(&str, &[u8])]) {
        let case = format!("{}, {case}", self.index.structure());
        let index = self.open_with(changes).unwrap_or_else(|error| panic!("{case}: {error}"));
        let pieces = [1, 3, 8, 11].into_iter().flat_map(|len| self.slots.windows(len).take(200));
        let mut patterns: Vec<_> = pieces.map(<[S]>::to_vec).collect();
        patterns.extend(self.slots.chunks(9).take(50).map(|p| p.iter().rev().copied().collect()));
        patterns.push(Vec::new());
        index_on_patterns(&case, &index, &patterns, &self.slots[80..110]);
    }

    fn refuses(&self, case: &str, changes: &[(&str, &[u8])]) {
        let kind = self.open_with(changes).err().map(|error| error.kind());
        assert_eq!(kind, Some(ErrorKind::Damaged), "{}, {case}", self.index.structure());
    }

    /// The number that the file has for the state or stored node that a string leads to exactly.
    fn place(&self, string: &[S]) -> Option<u32> {
        let index = &self.index;
        let branches = index.is_suffix(string) || index.continuations(string).count() > 1;
        let is_node = string.is_empty() || (index.count(string) > 1 && branches);
        let place = match index {
            Index::Automaton(_) if index.count(string) == 1 => {
                let start = index.find(string)?;
                (1 << 31) + 98 * start.document + start.offset + string.len()
            }
            Index::Automaton(automaton) => automaton.state_of(string)?.index(),
            Index::Cdawg(cdawg) if is_node => cdawg.locus(string)?.index(),
            Index::Tree(tree) if is_node => {
                // The file has the nodes in post-order, and ids count from the root, which is last.
                let (_, nodes) = tables(&self.file).into_iter().find(|table| table.0 == "nodes")?;
                nodes.len() / 16 - 2 - tree.locus(string)?.index()
            }
            _ => return None,
        };
        Some(place as u32)
    }

    /// The true entry for a key that goes as far as it can, but no further than `most` symbols.
    fn shortcut(&self, key: &[S], most: usize) -> Shortcut {
        let mut lens = (0..=most.min(key.len())).rev();
        let (place, len) = lens.find_map(|len| Some((self.place(&key[..len])?, len))).unwrap();
        Shortcut::new(key, place, len)
    }
}

#[derive(Clone, Copy)]
struct Shortcut {
    key: u64,
    place: u32,
    len: u16,
    width: u16,
}

impl Shortcut {
    fn new<S: Symbol>(key: &[S], place: u32, len: usize) -> Self {
        let mut bytes = [0; 8];
        for (bytes, &symbol) in bytes.chunks_mut(size_of::<S>()).zip(key) {
            let number: u32 = symbol.into();
            bytes.copy_from_slice(&number.to_le_bytes()[..size_of::<S>()]);
            if cfg!(target_endian = "big") {
                bytes.reverse();
            }
        }
        Self {
            key: u64::from_le_bytes(bytes),
            place,
            len: len as u16,
            width: size_of_val(key) as u16,
        }
    }
}

/// A table of `size` entries. Of the shortcuts that share an entry, the first keeps it.
fn shortcut_table(size: usize, shortcuts: &[Shortcut]) -> Vec<u8> {
    let mut table = vec![Vec::from([0; 16]); size];
    for &Shortcut { key, place, len, width } in shortcuts.iter().rev() {
        let hash = (key ^ key >> 29).wrapping_add(width.into()).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let fields: [&[u8]; 4] =
            [&key.to_ne_bytes(), &place.to_ne_bytes(), &len.to_ne_bytes(), &width.to_ne_bytes()];
        table[((u128::from(hash) * size as u128) >> 64) as usize] = fields.concat();
    }
    table.concat()
}

fn other_shortcuts<S: Symbol>() {
    for structure in GRAPHS {
        let original = Original::new(&natural::<S>(600, 5, 1), structure);
        for (size, widths, most) in [
            (1, &[4][..], 8),
            (37, &[4, 6, 8], 8),
            (5000, &[1, 2, 3, 4, 5, 6, 7, 8], 8),
            (500, &[4, 8], 1),
            (500, &[8], 0),
        ] {
            let widths = widths.iter().filter(|&width| width % size_of::<S>() == 0);
            let keys = widths.flat_map(|width| original.slots.windows(width / size_of::<S>()));
            let shortcuts: Vec<_> = keys.map(|key| original.shortcut(key, most)).collect();
            let case = format!("{size} entries of up to {most} symbols");
            original.accepts(&case, &[("shortcuts", &shortcut_table(size, &shortcuts))]);
        }
    }
}

#[test]
fn shortcuts_of_any_size_width_and_reach_verify() {
    other_shortcuts::<u8>();
    other_shortcuts::<u16>();
    other_shortcuts::<char>();
}

#[test]
fn a_long_text_verifies_with_less_of_its_tables() {
    let words = natural::<u8>(17_000, 3, 1);
    let dna = Vec::from_iter(numbers(1).map(|n| b"ACGT"[n % 4]).take(17_000));
    let cases = GRAPHS.map(|structure| (structure, &words, "shortcuts"));
    for (structure, symbols, name) in cases.into_iter().chain([(GRAPHS[0], &dna, "k-mers")]) {
        let original = Original::new(symbols, structure);
        let (_, place) = tables(&original.file).into_iter().find(|table| table.0 == name).unwrap();
        let table = &original.file[place];
        original.accepts("no table", &[(name, &[])]);
        // This is not what a build makes, so each of the build's own entries is checked.
        original.accepts("one entry less", &[(name, &table[..table.len() - 16])]);
    }
}

#[test]
fn false_shortcuts_are_refused() {
    for structure in GRAPHS {
        let original = Original::new(&natural::<u8>(600, 5, 1), structure);
        let place = |string: &[u8]| original.place(string).filter(|&place| place < 1 << 31);
        let key = original.slots.windows(4).find(|key| place(key).is_some()).unwrap();
        let right = original.shortcut(key, 4);
        let other = original.slots.windows(4).filter_map(place).find(|&p| p != right.place);
        let other = other.unwrap();
        let root = original.place(&[]).unwrap();
        original.accepts("the true entry", &[("shortcuts", &shortcut_table(1, &[right]))]);
        for (case, wrong) in [
            ("another place", Shortcut { place: other, ..right }),
            ("the root", Shortcut { place: root, ..right }),
            ("no such node", Shortcut { place: 1 << 30, ..right }),
            ("no such slot", Shortcut { place: u32::MAX, ..right }),
            ("too few symbols", Shortcut { len: 0, ..right }),
            ("more symbols than the key has", Shortcut { len: 5, ..right }),
            ("a key that is too wide", Shortcut { width: 9, ..right }),
            ("bytes past the width", Shortcut { key: right.key | 1 << 60, ..right }),
            ("an unused entry that is not zeros", Shortcut { width: 0, ..right }),
            ("an absent key at no node", Shortcut::new(b"none", 1 << 30, 4)),
            ("an absent key at the root", Shortcut::new(b"none", root, 4)),
        ] {
            original.refuses(case, &[("shortcuts", &shortcut_table(1, &[wrong]))]);
        }

        // Only the automaton takes the skipped symbols on trust.
        let absent = shortcut_table(1, &[Shortcut::new(b"none", right.place, 4)]);
        if structure == Structure::Automaton {
            original.refuses("an absent key at a state", &[("shortcuts", &absent)]);
        } else {
            let index = original.open_with(&[("shortcuts", &absent)]).unwrap();
            let tails = original.slots.windows(6);
            let patterns: Vec<_> = tails.map(|tail| [b"none", tail].concat()).collect();
            index_on_patterns("an absent key at a node", &index, &patterns, key);
        }
    }
}

#[test]
fn keys_that_are_not_whole_symbols_are_refused() {
    for structure in GRAPHS {
        let original = Original::new(&natural::<char>(600, 5, 1), structure);
        let right = original.shortcut(&['a'], 0);
        original.accepts("the true entry", &[("shortcuts", &shortcut_table(1, &[right]))]);
        for wrong in [Shortcut { width: 6, ..right }, Shortcut { key: 0xFFFF_FFFF, ..right }] {
            original.refuses("no symbols", &[("shortcuts", &shortcut_table(1, &[wrong]))]);
        }
    }
}

fn dna_automaton() -> Original<u8> {
    let dna = Vec::from_iter(numbers(1).map(|n| b"ACGT"[n % 4]).take(600));
    Original::new(&dna, Structure::Automaton)
}

/// The first `len` entries of a table of k-mers.
fn kmers(original: &Original<u8>, bases: &[u8; 4], len: usize) -> Vec<u32> {
    let mut strings = vec![Vec::new()];
    for entry in 1..len {
        strings.push([&strings[(entry - 1) / 4][..], &[bases[(entry - 1) % 4]]].concat());
    }
    strings[..len].iter().map(|string| original.place(string).unwrap_or(0)).collect()
}

fn word_bytes(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_ne_bytes()).collect()
}

#[test]
fn kmers_of_any_length_and_bases_verify() {
    let original = dna_automaton();
    // Whole levels for k = 0, 1, 3 and 7, and a table that stops within a level.
    for (bases, len) in
        [(b"ACGT", 1), (b"ACGT", 5), (b"TGCA", 85), (b"ACGT", 21_845), (b"\0CAN", 50)]
    {
        let mut table = kmers(&original, bases, len);
        original.accepts("full", &[("bases", bases), ("k-mers", &word_bytes(&table))]);
        table.iter_mut().step_by(3).for_each(|entry| *entry = 0);
        original.accepts("with gaps", &[("bases", bases), ("k-mers", &word_bytes(&table))]);
    }
}

#[test]
fn false_kmers_are_refused() {
    let original = dna_automaton();
    let right = kmers(&original, b"ACGT", 1365);
    let absent = right.iter().rposition(|&state| state == 0).filter(|&entry| entry > 0).unwrap();
    for (case, changes) in [
        ("the empty string", &[(0, right[1])][..]),
        ("another state", &[(5, right[6])]),
        ("another state below a gap", &[(1, 0), (5, right[1])]),
        ("a string that does not occur", &[(absent, right[1])]),
        ("no such clone", &[(2, 1 << 30)]),
        ("no such slot", &[(1364, u32::MAX)]),
    ] {
        let mut wrong = right.clone();
        changes.iter().for_each(|&(entry, state)| wrong[entry] = state);
        original.refuses(case, &[("bases", b"ACGT"), ("k-mers", &word_bytes(&wrong))]);
    }
    for bases in [b"CAGT", b"AAGT", &[0; 4]] {
        original.refuses("other bases", &[("bases", bases), ("k-mers", &word_bytes(&right))]);
    }
}

/// The samples of an array whose symbols are 0 to 3, and so take two bits each.
fn samples(original: &Original<u8>, stride: usize) -> Vec<u8> {
    let documents = original.index.text().documents();
    let mut suffixes: Vec<_> = documents.flat_map(|d| (0..=d.len()).map(|i| &d[i..])).collect();
    suffixes.sort();
    let key = |suffix: &&[u8]| -> u64 {
        (0..32).zip(*suffix).map(|(i, &symbol)| u64::from(symbol) << (62 - 2 * i)).sum()
    };
    suffixes.iter().step_by(stride).map(key).flat_map(u64::to_ne_bytes).collect()
}

fn array_of_four_symbols() -> Original<u8> {
    Original::new(&Vec::from_iter(numbers(1).map(|n| (n % 4) as u8).take(900)), Structure::Array)
}

#[test]
fn samples_of_any_stride_verify() {
    let original = array_of_four_symbols();
    assert!(with_table(&original.file, "samples", &samples(&original, 32)) == original.file);
    original.accepts("no samples", &[("samples", &[])]);
    for stride in [1, 2, 3, 16, 24, 64, 512, 4096] {
        original.accepts(&format!("stride {stride}"), &[("samples", &samples(&original, stride))]);
    }
}

#[test]
fn false_samples_are_refused() {
    let original = array_of_four_symbols();
    let right = samples(&original, 16);
    for place in [0, 100, right.len() - 1] {
        let mut wrong = right.clone();
        wrong[place] ^= 1;
        original.refuses("another key", &[("samples", &wrong)]);
    }
    original.refuses("half of the samples", &[("samples", &right[..8 * 29])]);
    for count in [700, 2000] {
        original.refuses("a count that no stride gives", &[("samples", &vec![0; 8 * count])]);
    }
    original.refuses("another least symbol", &[("least symbol", &1u32.to_ne_bytes())]);
}
