//! The states of a growing automaton against their definition, after every change.

use std::collections::{BTreeMap, BTreeSet};

use endpos::prelude::*;
use endpos_automaton::OnlineStateId;
use endpos_tests::check::context;
use endpos_tests::texts::all_short;
use endpos_tests::{brute, for_small_texts};

/// Every id that an automaton has issued, by its state's longest string.
type Issued<S> = BTreeMap<Vec<S>, OnlineStateId>;

fn states_are_the_classes<S: Symbol>(online: &OnlineAutomaton<S>, issued: &mut Issued<S>) {
    let text = online.to_text();
    let context = context("online", &text);
    let state_of = |string: &[S]| online.state_of(string).unwrap();
    let symbols = BTreeSet::from_iter(text.documents().flatten().copied().chain([S::default()]));
    let classes = brute::classes(&text);
    for strings in classes.values() {
        let shortest = strings[0];
        let longest = strings[strings.len() - 1];
        // The id from the first time that the state was seen must still be its id.
        let state = *issued.entry(longest.to_vec()).or_insert_with(|| state_of(longest));
        assert!(strings.iter().all(|string| state_of(string) == state), "{context}");
        assert_eq!(online.longest_string(state), longest, "{context}");
        assert_eq!(online.longest_len(state), longest.len(), "{context}");
        assert_eq!(online.shortest_len(state), shortest.len(), "{context}");
        assert_eq!(online.suffix_link(state), shortest.get(1..).map(state_of), "{context}");

        let next = brute::continuations(&text, longest).into_iter().map(|(symbol, _)| symbol);
        let out: BTreeMap<_, _> = next.map(|s| (s, state_of(&[longest, &[s]].concat()))).collect();
        for symbol in &symbols {
            assert_eq!(online.transition(state, *symbol), out.get(symbol).copied(), "{context}");
        }
        assert!(online.transitions(state).eq(out), "{context}");
    }

    // No state is ever lost, no two share an id, and no other is listed.
    let counts = [issued.len(), online.state_count(), online.states().count()];
    assert_eq!(counts, [classes.len(); 3], "{context}");
    let listed = BTreeSet::from_iter(online.states());
    assert_eq!(listed.len(), classes.len(), "{context}");
    assert!(issued.values().all(|state| listed.contains(state)), "{context}");
    assert_eq!([online.states().next(), online.state_of([])], [Some(online.initial_state()); 2]);

    let open = text.documents().next_back().filter(|_| online.is_document_open());
    assert_eq!(online.last_state(), state_of(open.unwrap_or(&[])), "{context}");
}

fn after_every_push<S: Symbol>(text: &Text<S>) {
    let mut online = OnlineAutomaton::new();
    let mut issued = Issued::new();
    states_are_the_classes(&online, &mut issued);
    for document in text.documents() {
        online.start_document(None).unwrap();
        states_are_the_classes(&online, &mut issued);
        for &symbol in document {
            online.push(symbol).unwrap();
            states_are_the_classes(&online, &mut issued);
        }
        online.end_document().unwrap();
    }
    states_are_the_classes(&online.clone(), &mut issued);
}

/// A graph from sorted suffixes numbers its clones differently, and has its first ends restored.
fn after_resuming<S: Symbol>(text: &Text<S>) {
    let reversed = SuffixArray::new(text.reversed()).unwrap();
    let mut online = SuffixAutomaton::from_reversed(&reversed).into_online();
    let mut issued = Issued::new();
    states_are_the_classes(&online, &mut issued);
    for document in text.documents().take(2) {
        online.extend_from_slice(document).unwrap();
        states_are_the_classes(&online, &mut issued);
        online.end_document().unwrap();
    }
}

#[test]
fn all_short_texts() {
    // A binary string's prefixes are checked on the way, so the longest stand for all.
    let is_needed = |text: &Text| text.document_count() != 1 || text.symbol_count() == 12;
    all_short().filter(is_needed).for_each(|text| after_every_push(&text));
    all_short().filter(|text| text.symbol_count() <= 6).for_each(|text| after_resuming(&text));
}

#[test]
fn several_documents_of_every_symbol_type() {
    for_small_texts!(25, after_every_push);
    for_small_texts!(25, after_resuming);
}
