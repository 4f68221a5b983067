//! Every way to arrive at an index.

use endpos::prelude::*;
use endpos_automaton::internal::eager_online;

/// The automaton of a text by each route, with the route's name.
pub fn automata<S: Symbol>(text: &Text<S>) -> Vec<(&'static str, SuffixAutomaton<S>)> {
    let by_symbol = |mut online: OnlineAutomaton<S>, document: &[S]| {
        document.iter().for_each(|&symbol| online.push(symbol).unwrap());
        online
    };
    let by_slice = |mut online: OnlineAutomaton<S>, document: &[S]| {
        online.extend_from_slice(document).unwrap();
        online
    };
    let resumed = |online, document: &[S]| {
        let (front, back) = document.split_at(document.len() / 2);
        by_slice(by_slice(online, front).finish().into_online(), back)
    };
    vec![
        ("new", SuffixAutomaton::new(text).unwrap()),
        ("pushed", feed(OnlineAutomaton::new(), text, by_symbol)),
        ("slices, looking ahead", feed(eager_online(), text, by_slice)),
        ("finished and resumed", feed(OnlineAutomaton::new(), text, resumed)),
        ("new, then online", SuffixAutomaton::new(text).unwrap().into_online().finish()),
    ]
}

fn feed<S: Symbol>(
    mut online: OnlineAutomaton<S>,
    text: &Text<S>,
    add: impl Fn(OnlineAutomaton<S>, &[S]) -> OnlineAutomaton<S>,
) -> SuffixAutomaton<S> {
    for document in text.documents() {
        online = add(online, document);
        online.end_document().unwrap();
    }
    online.finish()
}

/// An index of a text by each route to each structure, with the route's name.
pub fn indexes<S: Symbol>(text: &Text<S>) -> Vec<(&'static str, SuffixAutomaton<S>)> {
    automata(text)
}
