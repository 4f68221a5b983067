//! `TrieAutomaton`, against the trie's strings and the automaton of the word list.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::AtomicBool;

use endpos::prelude::*;
use endpos_dynamic::internal::AutomatonSteps;
use endpos_dynamic::{ErrorKind, Options, Trie, TrieAutomaton};
use endpos_tests::brute;
use endpos_tests::texts::{all_short, for_seeded, small};

use super::sorted;

fn agrees_with_the_word_list<S: Symbol>(text: Text<S>) {
    let trie = Trie::from_words(text.documents()).unwrap();
    let (automaton, listed) = (TrieAutomaton::new(&trie), SuffixAutomaton::new(&text).unwrap());
    assert_eq!(automaton.state_count(), listed.state_count());
    assert_eq!(automaton.transition_count(), listed.transition_count());
    assert_eq!(automaton.distinct_substrings(), listed.distinct_substrings());
    assert!(trie.node_count() <= 2 || automaton.state_count() <= 2 * trie.node_count() - 2);

    let words = automaton.to_text().unwrap();
    assert!(words == trie.to_text().unwrap());
    assert_eq!(sorted(words.documents()), Vec::from_iter(BTreeSet::from_iter(text.documents())));
    let strings: BTreeMap<_, _> = trie.nodes().map(|node| (node, trie.string(node))).collect();
    let prefixes = text.documents().flat_map(|word| (0..=word.len()).map(|len| &word[..len]));
    let prefixes = BTreeSet::from_iter(prefixes.chain([&[][..]]));
    assert_eq!(sorted(strings.values().map(Vec::as_slice)), Vec::from_iter(prefixes));
    assert_eq!(automaton.node_count(), strings.len());

    let ending = |pattern: &[S]| -> Vec<_> {
        trie.nodes().filter(|node| strings[node].ends_with(pattern)).collect()
    };
    let mut classes = BTreeMap::new();
    for pattern in brute::substrings(&text).into_keys() {
        let nodes = ending(pattern);
        assert_eq!(automaton.count(pattern), nodes.len());
        assert_eq!(sorted(automaton.occurrences(pattern)), nodes);
        assert_eq!(automaton.is_suffix(pattern), brute::is_suffix(&text, pattern));
        let count_with = |symbol| ending(&[pattern, &[symbol]].concat()).len();
        let symbols = listed.continuations(pattern).map(|(symbol, _)| symbol);
        assert!(automaton.continuations(pattern).eq(symbols.map(|s| (s, count_with(s)))));

        let longer = [pattern, &[S::default()]].concat();
        assert_eq!(automaton.contains(&longer), listed.contains(&longer));
        assert_eq!(automaton.occurrences(&longer).len(), automaton.count(&longer));
        // Strings with the same nodes share a state in the word list's automaton too.
        let state = listed.state_of(pattern);
        assert_eq!(*classes.entry(nodes).or_insert(state), state);
    }
    assert_eq!(classes.len(), automaton.state_count());
}

#[test]
fn all_short_lists_of_words() {
    all_short().filter(|text| text.symbol_count() <= 8).for_each(agrees_with_the_word_list);
}

#[test]
fn random_lists_of_words() {
    for_seeded(100, small::<u8>(), agrees_with_the_word_list);
    for_seeded(30, small::<char>(), agrees_with_the_word_list);
}

/// The words aⁱb for each i below `count`.
fn comb(count: usize) -> Trie {
    let mut trie = Trie::new();
    let mut spine = trie.root();
    for _ in 1..count {
        trie.add_child(spine, b'b').unwrap();
        spine = trie.add_child(spine, b'a').unwrap();
    }
    trie.add_child(spine, b'b').unwrap();
    trie
}

#[test]
fn the_work_follows_the_nodes_and_not_the_words() {
    let trie = comb(100_000);
    let automaton = TrieAutomaton::new(&trie);
    assert_eq!((trie.node_count(), automaton.state_count()), (200_000, 200_000));
    assert_eq!(["a", "b", "aab", "ba"].map(|p| automaton.count(p)), [99_999, 100_000, 99_998, 0]);
    assert_eq!(AutomatonSteps::of_trie(&automaton).transitions, 199_999);
    let error = automaton.to_text().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooLarge);
    assert!(error.to_string().contains("5000150000"), "{error}");
}

#[test]
fn transitions_can_be_quadratic() {
    let trie =
        Trie::from_words((1..=200).map(|last| [vec![0u8; 200], vec![last]].concat())).unwrap();
    assert_eq!(trie.node_count(), 401);
    assert_eq!(TrieAutomaton::new(&trie).transition_count(), 200 + 201 * 200);
}

#[test]
fn leaves_and_marked_nodes_are_the_words() {
    let mut trie = comb(2);
    assert!(trie.to_text().unwrap() == Text::from_documents(["b", "ab"]));
    trie.mark_word(trie.child(trie.root(), b'a').unwrap());
    assert!(trie.to_text().unwrap() == Text::from_documents(["b", "a", "ab"]));
}

#[test]
fn limits_stop_the_work() {
    let mut trie = comb(1_000);
    assert_eq!(trie.insert(vec![0; 500_000_000]).unwrap_err().kind(), ErrorKind::TooLarge);
    assert_eq!(trie.node_count(), 2_000);

    let build = |options| TrieAutomaton::with_options(&trie, &options).map_err(|e| e.kind());
    let (kept, stop) =
        (build(Options::new()).unwrap().memory_usage().total(), AtomicBool::new(true));
    assert_eq!(build(Options::new().cancel_on(&stop)).unwrap_err(), ErrorKind::Cancelled);
    assert_eq!(build(Options::new().memory_budget(kept)).unwrap_err(), ErrorKind::OverBudget);
    assert_eq!(build(Options::new().memory_budget(3 * kept)).unwrap().count("b"), 1_000);
}
