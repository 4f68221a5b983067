//! Sub-automata, and the dynamic automaton's states, against the classes of end positions.

use std::collections::{BTreeMap, BTreeSet};

use endpos::prelude::*;
use endpos_tests::brute;
use endpos_tests::texts::{all_short, for_seeded, small};

use super::model::{Model, after_all_short_changes, after_random_changes, during_rebuilds};
use super::sorted;

/// The longest string of each substring's class.
fn representatives(text: &Text) -> BTreeMap<&[u8], &[u8]> {
    let classes = brute::classes(text).into_values();
    classes
        .flat_map(|class| Vec::from_iter(class.iter().map(|&s| (s, class[class.len() - 1]))))
        .collect()
}

/// The classes of a string's substrings, in order.
fn classes_within<'a>(string: &[u8], classes: &BTreeMap<&[u8], &'a [u8]>) -> Vec<&'a [u8]> {
    let ranges = (0..=string.len()).flat_map(|end| (0..=end).map(move |start| start..end));
    BTreeSet::from_iter(ranges.map(|range| classes[&string[range]])).into_iter().collect()
}

fn finished_agrees(text: Text) {
    let (automaton, classes) = (SuffixAutomaton::new(&text).unwrap(), representatives(&text));
    for state in automaton.states() {
        assert_eq!(automaton.sub_automaton(state).next(), Some(state));
        let found = automaton.sub_automaton(state).map(|state| automaton.longest_string(state));
        assert_eq!(sorted(found), classes_within(automaton.longest_string(state), &classes));
    }
}

#[test]
fn of_the_finished_automaton() {
    all_short().filter(|text| text.symbol_count() <= 9).for_each(finished_agrees);
    for_seeded(50, small::<u8>(), finished_agrees);
}

fn dynamic_agrees(model: &Model<u8>, earlier: &[Vec<u8>]) {
    let (automaton, text) = (&model.automaton, model.text());
    let classes = representatives(&text);
    assert_eq!(automaton.state_of([]), Some(automaton.initial_state()));
    for gone in earlier.iter().filter(|string| !classes.contains_key(&string[..])) {
        assert_eq!(automaton.state_of(gone), None);
    }
    for (&string, &longest) in &classes {
        let state = automaton.state_of(string).unwrap();
        assert_eq!((state.longest_string(), state.longest_len()), (longest, longest.len()));
        if string != longest {
            assert_eq!(Some(state), automaton.state_of(longest));
            continue;
        }
        let mut shorter = (1..=string.len()).map(|start| &string[start..]);
        let link = shorter.find(|suffix| classes[suffix] != longest);
        assert_eq!(state.suffix_link(), link.and_then(|link| automaton.state_of(link)));
        assert_eq!(state.shortest_len(), link.map_or(0, |link| link.len() + 1));
        let prefix = string.split_last().and_then(|(_, prefix)| automaton.state_of(prefix));
        assert_eq!(state.prefix_link(), prefix);
        assert_eq!(state.count(), model.history(string).len());

        assert_eq!(state.sub_automaton().next(), Some(state));
        let found = state.sub_automaton().map(|state| state.longest_string());
        assert_eq!(sorted(found), classes_within(string, &classes));
    }
}

#[test]
fn of_the_dynamic_automaton_whatever_was_removed() {
    after_all_short_changes(6, |model| dynamic_agrees(model, &[]));
    after_random_changes(40, dynamic_agrees);
    during_rebuilds(5, dynamic_agrees);
}
