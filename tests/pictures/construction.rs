//! The recorded steps of the online construction, against the definitions.

use std::collections::BTreeMap;

use endpos::prelude::*;
use endpos_automaton::internal::trace;
use endpos_drawing::{Event, Moment, Sketch};
use endpos_tests::brute;

use crate::for_texts;

#[test]
fn after_each_symbol_the_automaton_is_that_of_the_text_so_far() {
    for_texts(|text| {
        let mut moments = trace(text);
        moments
            .retain(|m| matches!(m.event, Event::Start | Event::Document | Event::Linked { .. }));
        assert_eq!(moments.len(), (text.symbol_count() + text.document_count()).max(1));
        for Moment { end, states, .. } in moments {
            let mut documents: Vec<_> = text.documents().take(end.document + 1).collect();
            documents.last_mut().into_iter().for_each(|last| *last = &last[..end.offset]);
            let so_far = Text::from_documents(documents);
            let (ends, classes) = (brute::substrings(&so_far), brute::classes(&so_far));
            let longest = |string: &[u8]| Sketch::numbers(classes[&ends[string]].last().unwrap());

            assert_eq!(states.len(), classes.len());
            for (ends, class) in &classes {
                let string = class[0];
                let state = states.iter().find(|state| state.string == longest(string)).unwrap();
                let edges = brute::continuations(&so_far, string).into_iter();
                let edges =
                    edges.map(|(c, _)| (Sketch::numbers(&[c]), longest(&[string, &[c]].concat())));
                assert_eq!(state.edges, edges.collect::<Vec<_>>());
                assert_eq!(state.link, string.get(1..).map(longest));
                assert_eq!((state.shortest_len, &state.ends), (string.len(), ends));
                assert_eq!(state.is_accepting, brute::is_suffix(&so_far, string));
            }
        }
    });
}

/// The target of each state's transition on a symbol, or of its link, by number.
fn arrows(Moment { states, .. }: &Moment) -> BTreeMap<(usize, Option<u32>), usize> {
    let number =
        |string: &Vec<u32>| states.iter().position(|state| state.string == *string).unwrap();
    let mut arrows = BTreeMap::new();
    for (from, state) in states.iter().enumerate() {
        arrows.extend(state.edges.iter().map(|(label, to)| ((from, Some(label[0])), number(to))));
        arrows.extend(state.link.iter().map(|link| ((from, None), number(link))));
    }
    arrows
}

#[test]
fn each_step_changes_what_it_says_and_nothing_else() {
    for_texts(|text| {
        let (mut current, mut newest_clone) = (None, 0);
        for pair in trace(text).windows(2) {
            let Moment { event, end, .. } = pair[1];
            let symbol =
                text.document(end.document).unwrap()[..end.offset].last().map(|&c| c.into());
            let mut expected = arrows(&pair[0]);
            match event {
                Event::Start | Event::Document => {}
                Event::NewState { current: new, .. } => current = Some(new),
                Event::Inserted { p } => {
                    assert_eq!(expected.insert((p, symbol), current.unwrap()), None)
                }
                Event::Reached { p, q } => assert_eq!(expected[&(p, symbol)], q),
                Event::Split { q, clone } => {
                    let copies = arrows(&pair[0]).into_iter().filter(|((from, _), _)| *from == q);
                    expected.extend(copies.map(|((_, label), to)| ((clone, label), to)));
                    expected.insert((q, None), clone);
                    newest_clone = clone;
                }
                Event::Redirected { p } => {
                    assert_ne!(expected.insert((p, symbol), newest_clone).unwrap(), newest_clone);
                }
                Event::Linked { link } => {
                    expected.extend(current.take().map(|new| ((new, None), link)))
                }
            }
            assert_eq!(arrows(&pair[1]), expected, "{event:?}");
        }
    });
}

#[test]
fn the_running_example_ends_with_a_clone_and_two_redirects() {
    let moments = trace(&Text::from("abbcbc"));
    let last_symbol = moments.iter().filter(|moment| moment.end.offset == 6);
    // The states are ε, a, ab, abb, b, abbc, abbcb, abbcbc and bc.
    let expected = [
        Event::NewState { last: 6, current: 7 },
        Event::Inserted { p: 6 },
        Event::Reached { p: 4, q: 5 },
        Event::Split { q: 5, clone: 8 },
        Event::Redirected { p: 4 },
        Event::Redirected { p: 0 },
        Event::Linked { link: 8 },
    ];
    assert_eq!(last_symbol.map(|moment| moment.event).collect::<Vec<_>>(), expected);
}
