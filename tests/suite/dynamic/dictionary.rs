//! `Dictionary`, against a list of words and a scan.

use std::ops::Range;

use endpos::prelude::*;
use endpos_dynamic::{Dictionary, ErrorKind};
use endpos_tests::texts::{all_strings, alphabet, for_seeded, natural, numbers};
use proptest::collection::vec;
use proptest::prelude::*;

use super::is_rebuilding;

#[derive(Clone, Default)]
struct Model<S: Symbol> {
    dictionary: Dictionary<S>,
    words: Vec<Vec<S>>,
}

impl<S: Symbol> Model<S> {
    fn change(&mut self, insert: bool, word: &[S]) {
        let held = self.words.iter().any(|other| other == word);
        assert_eq!(self.dictionary.contains_word(word), held);
        if insert {
            assert_eq!(self.dictionary.insert(word).unwrap(), !held);
            self.words.extend((!held).then(|| word.to_vec()));
        } else {
            assert_eq!(self.dictionary.remove(word), held);
            self.words.retain(|other| other != word);
        }
    }

    fn agrees_on(&self, text: &[S]) {
        let mut expected: Vec<Range<usize>> = Vec::new();
        for end in 0..=text.len() {
            let ending = self.words.iter().filter(|word| text[..end].ends_with(word));
            expected.extend(ending.map(|word| end - word.len()..end));
        }
        expected.sort_by_key(|range| (range.end, range.start));
        assert_eq!(self.dictionary.count_matches(text), expected.len() as u64);
        assert_eq!(Vec::from_iter(self.dictionary.matches(text)), expected);

        let words = Text::from_documents(&self.words);
        assert!(self.dictionary.to_text() == words);
        assert_eq!(self.dictionary.word_count(), words.document_count());
        assert_eq!(self.dictionary.symbol_count(), words.symbol_count());
    }
}

#[test]
fn all_short_sequences_of_changes() {
    let words: Vec<_> = all_strings(&[0, 1], 3).skip(1).collect();
    // Every binary string of length 4 occurs in it.
    let text = [0, 0, 0, 0, 1, 0, 0, 1, 1, 0, 1, 0, 1, 1, 1, 1, 0, 0, 0, 2, 1];
    for picks in all_strings(&Vec::from_iter(0..words.len() as u8), 4) {
        let mut model = Model::default();
        for word in picks.iter().map(|&pick| &words[usize::from(pick)]) {
            model.change(!model.words.contains(word), word);
        }
        model.agrees_on(&text);
    }
}

/// The words are pieces of the text, which has a periodic part and so long chains of links.
fn random_changes<S: Symbol>(cases: u32) {
    let text = (1..8usize).prop_flat_map(|size| {
        let piece = |len| vec(prop::sample::select(alphabet::<S>(size)), len);
        (piece(0..12), piece(1..3), piece(1..12))
            .prop_map(|(a, b, c)| [a, b.repeat(16), c].concat())
    });
    let change = (prop::bool::weighted(0.65), 0..60usize, prop_oneof![1..4usize, 1..40usize]);
    for_seeded(cases, (text, vec(change, 0..50)), |(text, changes)| {
        let mut model = Model::default();
        for (insert, start, len) in changes {
            let piece = text.iter().copied().skip(start % text.len()).take(len).collect();
            let held = model.words.get(start).or(model.words.get(start % 8)).filter(|_| !insert);
            model.change(insert, &held.cloned().unwrap_or(piece));
            model.agrees_on(&text);
        }
    });
}

#[test]
fn random_sequences_of_changes() {
    random_changes::<u8>(150);
    random_changes::<char>(30);
}

/// Short changes carry the rebuild on, so they also land while a word is half copied.
#[test]
fn changes_in_the_middle_of_a_rebuild() {
    let changes = vec((0..8usize, vec(0..2u8, 1..3)), 60);
    for_seeded(60, (vec(0..2u8, 40), changes), |(text, changes)| {
        let mut model = Model::default();
        let long = [&text[..3], &text[..9], &text[5..], &text[20..]];
        long.iter().for_each(|word| model.change(true, word));
        // The first of these is not quite waste enough.
        for waste in [vec![2; model.dictionary.symbol_count()], vec![2]] {
            model.change(true, &waste);
            model.change(false, &waste);
        }
        assert!(is_rebuilding(&model.dictionary.memory_usage()));
        for (pick, short) in &changes {
            let word = long.get(*pick).copied().filter(|_| short[..] == [0]).unwrap_or(short);
            model.change(!model.dictionary.contains_word(word), word);
            model.agrees_on(&text);
        }
    });
}

/// Enough states for a tour of several levels, with words far apart along the links.
#[test]
fn long_words_in_repetitive_text() {
    for text in [vec![0; 4_000], [0, 1, 0].repeat(1_400), natural::<u8>(4_000, 2, 1)] {
        let (mut model, mut numbers) = (Model::default(), numbers(2));
        let mut below = |bound: usize| numbers.next().unwrap() % bound;
        for round in 1..=120 {
            let start = below(1_000);
            model.change(true, &text[start..=start + (below(3_000) >> (3 * below(4)))]);
            if model.words.len() > 20 {
                model.change(false, &model.words[below(20)].clone());
            }
            if round % 30 == 0 {
                model.agrees_on(&text);
            }
        }
    }
}

#[test]
fn matches_follow_a_removal() {
    let mut dictionary = Dictionary::<u8>::new();
    assert!(["a", "ab", "bab"].iter().all(|word| dictionary.insert(word).unwrap()));
    assert_eq!(dictionary.count_matches("ababab"), 8);
    assert!(dictionary.remove("ab"));
    assert_eq!(dictionary.count_matches("ababab"), 5);
}

#[test]
fn offsets_are_in_symbols() {
    let (mut bytes, mut chars) = (Dictionary::<u8>::new(), Dictionary::<char>::new());
    assert!(bytes.insert("本").unwrap() && chars.insert("本").unwrap());
    assert!(bytes.matches("日本語日本").eq([3..6, 12..15]));
    assert!(chars.matches("日本語日本").eq([1..2, 4..5]));
}

#[test]
fn a_refused_word_changes_nothing() {
    let mut dictionary = Dictionary::<u8>::new();
    dictionary.insert("ab").unwrap();
    let before = dictionary.memory_usage();
    assert_eq!(dictionary.insert("").unwrap_err().kind(), ErrorKind::EmptyWord);
    assert_eq!(dictionary.insert(vec![0; 499_999_999]).unwrap_err().kind(), ErrorKind::TooLarge);
    assert!(!dictionary.insert("ab").unwrap() && !dictionary.remove("") && !dictionary.remove("b"));
    assert_eq!((dictionary.count_matches("abab"), dictionary.memory_usage()), (2, before));
}

#[test]
fn memory_follows_the_live_words() {
    let (mut dictionary, source) = (Dictionary::new(), natural::<u8>(100_000, 30, 1));
    let words: Vec<_> = source.chunks(20).collect();
    for (index, word) in words.iter().enumerate() {
        dictionary.insert(word).unwrap();
        index.checked_sub(50).map(|oldest| dictionary.remove(words[oldest]));
        assert!(dictionary.memory_usage().total() < 3 * 150 * 1_000);
    }
    words.iter().for_each(|word| _ = dictionary.remove(word));
    assert_eq!(dictionary.memory_usage(), Dictionary::<u8>::new().memory_usage());
}
