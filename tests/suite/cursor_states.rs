//! A cursor's state is that of its match, in each of the three graphs.

use std::fmt::Debug;
use std::sync::Arc;

use endpos::prelude::*;
use endpos_automaton::{HasStates, OwnedCursor};
use endpos_tests::check::context;
use endpos_tests::texts::all_short;
use endpos_tests::{brute, for_small_texts};

fn follows_the_match<S: Symbol, I>(index: I, state_of: impl Fn(&I, &[S]) -> Option<I::State>)
where
    I: HasStates<State: PartialEq + Debug> + SubstringIndex<Symbol = S>,
{
    let index = Arc::new(index);
    let text = index.text();
    let context = context(std::any::type_name::<I>(), text);
    // Matches that run to the end of a document, break often, and fall back to nothing.
    let forwards = text.documents().rev().flatten().copied();
    let query = forwards.clone().chain(forwards.rev()).chain(S::from_number(254));
    let query: Vec<S> = query.chain([S::default()]).collect();

    let mut cursor = index.cursor();
    let mut owned = OwnedCursor::new(index.clone());
    let expect = |states: [I::State; 2], matched: &[S]| {
        assert_eq!(states.map(Some), [state_of(&index, matched); 2], "{matched:?}, {context}");
    };
    expect([cursor.state(), owned.state()], &[]);
    for (end, &symbol) in query.iter().enumerate() {
        let matched = brute::longest_match(text, &query[..=end]);
        assert_eq!([cursor.push(symbol), owned.push(symbol)], [matched.len(); 2], "{context}");
        expect([cursor.state(), owned.state()], matched);

        let shorter = brute::longest_suffix(matched, |s| !brute::continuations(text, s).is_empty());
        let mut cursor = cursor.clone();
        let mut owned = owned.clone();
        assert_eq!([cursor.back_off(), owned.back_off()], [shorter.len(); 2], "{context}");
        expect([cursor.state(), owned.state()], shorter);
    }
    cursor.reset();
    owned.reset();
    expect([cursor.state(), owned.state()], &[]);
}

fn in_each_graph<S: Symbol>(text: &Text<S>) {
    follows_the_match(SuffixAutomaton::new(text).unwrap(), |graph, string| graph.state_of(string));
    follows_the_match(Cdawg::new(text).unwrap(), |graph, string| graph.locus(string));
    follows_the_match(SuffixTree::new(text).unwrap(), |graph, string| graph.locus(string));
}

#[test]
fn all_short_texts() {
    all_short().filter(|text| text.symbol_count() <= 9).for_each(|text| in_each_graph(&text));
}

#[test]
fn several_documents_of_every_symbol_type() {
    for_small_texts!(30, in_each_graph);
}
