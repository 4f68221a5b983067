//! `DynamicAutomaton`: counts and occurrences after every change.

use std::collections::BTreeSet;

use endpos::prelude::*;
use endpos_dynamic::internal::AutomatonSteps;
use endpos_dynamic::{DraftOptions, DynamicAutomaton, ErrorKind};
use endpos_tests::brute;
use endpos_tests::texts::{all_strings, natural, numbers};

use super::model::{Model, after_all_short_changes, after_random_changes, during_rebuilds};
use super::sorted;

fn agrees_on<S: Symbol>(model: &Model<S>, patterns: impl IntoIterator<Item: AsRef<[S]>>) {
    let (automaton, text) = (&model.automaton, model.text());
    assert!(automaton.to_text() == text);
    assert_eq!(automaton.symbol_count(), text.symbol_count());
    assert_eq!(automaton.document_count(), text.document_count());
    assert!(automaton.document_ids().eq(model.documents.keys().copied()));
    assert!(automaton.document_ids().filter_map(|id| automaton.document(id)).eq(text.documents()));
    for pattern in patterns {
        let pattern = pattern.as_ref();
        let history = model.history(pattern);
        assert_eq!(automaton.count(pattern), history.len(), "{pattern:?}");
        assert_eq!(automaton.contains(pattern), !history.is_empty(), "{pattern:?}");
        assert_eq!(automaton.first_occurrence(pattern), history.first().copied(), "{pattern:?}");
        assert_eq!(automaton.latest_occurrence(pattern), history.last().copied(), "{pattern:?}");
        assert_eq!(sorted(automaton.occurrences(pattern)), sorted(history));
        let continuations = Vec::from_iter(automaton.continuations(pattern));
        assert_eq!(continuations, brute::continuations(&text, pattern), "{pattern:?}");
    }
}

#[test]
fn all_short_sequences_of_changes() {
    let patterns: Vec<_> = all_strings(&[0, 1], 4).collect();
    after_all_short_changes(6, |model| agrees_on(model, &patterns));
}

fn agrees_on_every_substring<S: Symbol>(model: &Model<S>, earlier: &[Vec<S>]) {
    let live = model.documents.values().map(|(symbols, _)| symbols);
    let text = Text::from_documents(live.chain(earlier));
    agrees_on(model, brute::substrings(&text).into_keys());
}

#[test]
fn random_sequences_of_changes() {
    after_random_changes::<u8>(60, agrees_on_every_substring);
    after_random_changes::<char>(20, agrees_on_every_substring);
}

#[test]
fn changes_in_the_middle_of_a_rebuild() {
    during_rebuilds(30, agrees_on_every_substring);
}

/// Long enough for a tour of several levels, and for several rebuilds.
#[test]
fn long_documents_come_and_go() {
    let fibonacci = (1..60_000u32).map(|i| (f64::from(i) * 0.618_033_988_749_895).fract() < 0.618);
    let fibonacci = fibonacci.map(u8::from).collect();
    for source in [natural::<u8>(60_000, 200, 1), natural(60_000, 2, 2), vec![0; 60_000], fibonacci]
    {
        let (mut model, mut numbers) = (Model::default(), numbers(3));
        let mut below = |bound: usize| numbers.next().unwrap() % bound;
        for (round, piece) in source.chunks(40).enumerate() {
            if below(10) == 0 {
                model.open();
            }
            let id = model.pick(below(100));
            piece.iter().for_each(|&symbol| model.push(id, symbol));
            if model.documents.len() > 12 {
                let id = model.pick(below(4));
                model.remove(id);
            }
            if round % 60 == 0 {
                let starts = [0, 1, 2, 3, 5, 8, 13, 30].map(|len| (below(40 * round + 1), len));
                agrees_on(&model, starts.map(|(start, len)| &source[start..start + len]));
            }
        }
    }
}

fn with_documents(documents: &[&str]) -> (DynamicAutomaton, Vec<endpos_dynamic::DocumentId>) {
    let mut automaton = DynamicAutomaton::new();
    let add = |document| {
        let id = automaton.open_document().unwrap();
        automaton.extend_from_slice(id, document).unwrap();
        id
    };
    let ids = documents.iter().map(add).collect();
    (automaton, ids)
}

#[test]
fn counts_after_growth() {
    let (mut automaton, ids) = with_documents(&["ab"]);
    assert_eq!(automaton.count("ab"), 1);
    automaton.extend_from_slice(ids[0], "ab").unwrap();
    assert_eq!(automaton.count("ab"), 2);
}

#[test]
fn interleaved_documents_stay_apart() {
    let (mut automaton, ids) = with_documents(&["a", "x"]);
    automaton.push(ids[0], b'b').unwrap();
    assert_eq!((automaton.count("ab"), automaton.count("ax")), (1, 0));
}

#[test]
fn removal_takes_effect_at_once() {
    // The long third document puts off the rebuild.
    for documents in [&["abab", "ab"][..], &["abab", "ab", "xxxxxxxx"]] {
        let (mut automaton, ids) = with_documents(documents);
        automaton.remove_document(ids[0]).unwrap();
        assert_eq!((automaton.count("ab"), automaton.count("ba")), (1, 0));
    }
}

#[test]
fn the_counts_that_every_index_must_give() {
    let count = |documents: &[&str], pattern: &str| with_documents(documents).0.count(pattern);
    assert_eq!(["y", "yy"].map(|pattern| count(&["xxxyyy"], pattern)), [3, 2]);
    assert_eq!(["z", "abcd"].map(|pattern| count(&["abc"], pattern)), [0, 0]);
    assert_eq!(count(&["aaaa"], "aa"), 3);
    assert_eq!(count(&["p", "", "q", ""], ""), 6);
    assert_eq!(count(&[], ""), 0);
    assert_eq!(count(&["xab", "cdy", "zab", "cdw"], "abc"), 0);
    assert_eq!(count(&["ab", "ab"], "ab"), 2);

    let (mut wide, tokens) = (DynamicAutomaton::<u32>::new(), [0, 65_535, 65_536, u32::MAX]);
    let id = wide.open_document().unwrap();
    wide.extend_from_slice(id, tokens).unwrap();
    assert!(wide.continuations([]).eq(tokens.map(|token| (token, 1))));
}

#[test]
fn a_removed_or_foreign_id_is_an_error() {
    let (mut automaton, ids) = with_documents(&["abcdef", "a", "abcdefghijk"]);
    let (foreign, mut twin) = (with_documents(&["a"]).1[0], automaton.clone());
    let only_in_twin = twin.open_document().unwrap();
    // The first removal leaves its document stored, and the second rebuilds.
    for removed in [ids[1], ids[2]] {
        automaton.remove_document(removed).unwrap();
        automaton.open_document().unwrap();
        let before = automaton.to_text();
        for id in [removed, foreign, only_in_twin] {
            let errors = [
                automaton.push(id, b'a').unwrap_err(),
                automaton.extend_from_slice(id, "").unwrap_err(),
                automaton.remove_document(id).unwrap_err(),
                automaton.draft(id, DraftOptions::new(1)).unwrap_err(),
            ];
            assert_eq!(errors.map(|error| error.kind()), [ErrorKind::UnknownDocument; 4]);
            assert_eq!(automaton.document(id), None);
        }
        assert!(automaton.to_text() == before);
    }
    assert_eq!(twin.document(ids[1]), Some(&b"a"[..]));
}

#[test]
fn passing_the_size_limit_changes_nothing() {
    let (mut automaton, ids) = with_documents(&["ab"]);
    // Zeroed memory that nothing reads costs nothing.
    let error = automaton.extend_from_slice(ids[0], vec![0; 499_999_998]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooLarge);
    let message = "that makes 500000001 symbols plus documents, past the limit of 500000000";
    assert_eq!(error.to_string(), message);
    assert!(automaton.to_text() == Text::from("ab"));
}

#[test]
fn memory_follows_the_live_text() {
    let (mut automaton, mut sizes) = (DynamicAutomaton::new(), BTreeSet::new());
    for document in natural::<u8>(100_000, 30, 1).chunks(100) {
        let id = automaton.open_document().unwrap();
        automaton.extend_from_slice(id, document).unwrap();
        if automaton.document_count() > 20 {
            let oldest = automaton.document_ids().next().unwrap();
            automaton.remove_document(oldest).unwrap();
        }
        sizes.insert(automaton.memory_usage().total());
    }
    assert!(sizes.last().unwrap() < &(3 * 150 * 2_100), "{:?}", sizes.last());
    for id in Vec::from_iter(automaton.document_ids()) {
        automaton.remove_document(id).unwrap();
    }
    assert_eq!(automaton.memory_usage(), DynamicAutomaton::<u8>::new().memory_usage());
}

#[test]
fn a_long_run_takes_few_steps_and_little_stack() {
    let deep = || {
        let (mut automaton, ids) = with_documents(&[&"a".repeat(1_000_000)]);
        automaton.push(ids[0], b'b').unwrap();
        assert_eq!(automaton.count("aa"), 999_999);
        let steps = AutomatonSteps::of_dynamic(&automaton);
        assert!(steps.transitions <= 2_000_001 && steps.tour < 15_000_000, "{steps:?}");
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(deep).unwrap().join().unwrap();
}
