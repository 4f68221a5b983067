//! The succinct automaton is the suffix automaton, and holds its text without storing it.

use std::collections::HashMap;

use endpos::Options;
use endpos::analysis::internal::Matching;
use endpos::analysis::maximal_matches;
use endpos::prelude::*;
use endpos_tests::routes::succinct_automata;
use endpos_tests::texts::{all_strings, for_seeded};
use proptest::collection::vec;
use proptest::prelude::*;

/// States, transitions and links correspond one to one, with the same lengths and positions.
fn check_shape<S: Symbol>(text: &Text<S>) {
    let automaton = SuffixAutomaton::new(text).unwrap();
    for (route, index) in succinct_automata(text) {
        let twin = |state| (state, index.state_of(automaton.longest_string(state)).unwrap());
        let twins: HashMap<_, _> = automaton.states().map(twin).collect();
        let mut expected: Vec<_> = twins.values().copied().collect();
        let mut listed: Vec<_> = index.states().collect();
        expected.sort();
        listed.sort();
        assert_eq!(listed, expected, "{route}");
        assert!(listed.windows(2).all(|pair| pair[0] != pair[1]), "{route}");
        assert_eq!(index.state_count(), automaton.state_count(), "{route}");
        assert_eq!(index.transition_count(), automaton.transition_count(), "{route}");
        assert_eq!(index.initial_state(), twins[&automaton.initial_state()]);

        for (&state, &twin) in &twins {
            let targets = automaton.transitions(state).map(|(symbol, own)| (symbol, twins[&own]));
            assert!(index.transitions(twin).eq(targets.clone()), "{route}");
            targets.for_each(|(symbol, own)| assert_eq!(index.transition(twin, symbol), Some(own)));
            assert_eq!(
                index.suffix_link(twin),
                automaton.suffix_link(state).map(|own| twins[&own])
            );
            assert_eq!(index.shortest_len(twin), automaton.shortest_len(state), "{route}");
            assert_eq!(index.longest_string(twin), automaton.longest_string(state), "{route}");
            assert_eq!(index.is_accepting(twin), automaton.is_accepting(state), "{route}");
            assert_eq!(index.occurrence_count(twin), automaton.occurrence_count(state));
            let mut ends = [
                index.end_positions(twin).collect(),
                Vec::from_iter(automaton.end_positions(state)),
            ];
            ends.iter_mut().for_each(|own| own.sort());
            assert_eq!(ends[0], ends[1], "{route}");
        }
        assert!(!has_decoded(&index), "{route}");
        assert_eq!(&index.to_text(), text, "{route}");
    }
}

fn has_decoded<S: Symbol>(index: &SuccinctAutomaton<S>) -> bool {
    index.memory_usage().components().any(|(name, _)| name == "text")
}

#[test]
fn short_lists_of_documents_have_the_automatons_shape() {
    check_shape(&Text::<u8>::default());
    for string in all_strings(b"\0b,", 7) {
        check_shape(&Text::from_documents(string.split(|&byte| byte == b',')));
    }
}

#[test]
fn seeded_texts_have_it_too() {
    let id = prop_oneof![8 => 0..3u32, 2 => 0..40u32, 1 => u32::MAX - 3..=u32::MAX];
    let repeated =
        (vec(id.clone(), 0..20), 1..12usize).prop_map(|(unit, times)| unit.repeat(times));
    let document = vec(prop_oneof![vec(id, 0..60), repeated], 0..4).prop_map(|own| own.concat());
    for_seeded(60, vec(document, 1..4), |documents| check_shape(&Text::from_documents(documents)));
}

#[test]
fn every_piece_is_read_back() {
    let text = Text::from_documents(["", "abracadabra\0\0", "", "cadabra", "a"]);
    for (route, index) in succinct_automata(&text) {
        for (document, symbols) in text.documents().enumerate() {
            for (start, end) in (0..16).flat_map(|start| (0..16).map(move |end| (start, end))) {
                let expected = symbols.iter().take(end).skip(start).copied().collect();
                assert_eq!(index.piece(document, start..end), Some(expected), "{route}");
            }
        }
        assert_eq!(index.piece(5, 0..0), None);
        assert_eq!(index.text(), &text);
        assert!(has_decoded(&index));
    }
}

/// Repeatable numbers.
fn random(mut state: u64) -> impl FnMut() -> u32 {
    move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 32) as u32
    }
}

fn match_lengths<I: SubstringIndex>(index: &I, query: &[I::Symbol]) -> Vec<usize> {
    Matching { index, queries: &Text::from(query), options: &Options::new() }.lengths().unwrap()
}

/// On texts of many blocks, groups of lines and sections, at their real sizes.
fn agrees_with_the_array<S: Symbol>(text: Text<S>, query: &[S]) {
    let array = SuffixArray::new(&text).unwrap();
    let lens = match_lengths(&array, query);
    for links in [true, false] {
        let index = SuccinctAutomaton::with_options(&text, &Options::new().links(links)).unwrap();
        assert!(match_lengths(&index, query) == lens);
        assert_eq!(index.distinct_substrings(), array.distinct_substrings());
        assert_eq!(Some(index.longest_repeat_len()), array.lcp().iter().max());
        let patterns = (0..query.len() - 40)
            .step_by(query.len() / 40)
            .zip([0, 1, 2, 5, 12, 40].into_iter().cycle());
        let patterns: Vec<_> = patterns.map(|(at, len)| &query[at..at + len]).collect();
        assert_eq!(index.count_many(&patterns), array.count_many(&patterns));
        // Most of these do not occur, and their ranges run empty at any level of a letter's code.
        let backwards: Vec<_> = query.iter().rev().copied().take(2_000).collect();
        let absent: Vec<_> = backwards.windows(6).collect();
        assert!(index.count_many(&absent) == array.count_many(&absent));
        for pattern in patterns {
            assert_eq!(
                (index.find(pattern), index.rfind(pattern)),
                (array.find(pattern), array.rfind(pattern))
            );
            assert!(index.continuations(pattern).eq(array.continuations(pattern)));
        }
        assert!(!has_decoded(&index));
        index.verify().unwrap();
        assert!(index.to_text() == text);
    }
}

#[test]
fn similar_genomes_with_a_few_unknown_bases() {
    let mut random = random(1);
    let genome: Vec<_> = (0..65_535).map(|_| b"ACGT"[random() as usize % 4]).collect();
    let mut mutated =
        |_| -> Vec<u8> {
            genome
                .iter()
                .map(|&base| {
                    if random().is_multiple_of(700) {
                        b"ACGTN"[random() as usize % 5]
                    } else {
                        base
                    }
                })
                .collect()
        };
    // With their ends, the documents fill the sections exactly.
    let text = Text::from_documents((0..4).map(&mut mutated));
    let index = SuccinctAutomaton::new(&text).unwrap();
    let transitions = index.memory_usage().components().find(|(name, _)| *name == "transitions");
    assert!(transitions.unwrap().1 < text.symbol_count() * 3 / 8);
    agrees_with_the_array(text, &mutated(0)[..20_000]);
}

/// The copies of a span are located together until a change or a document's end parts them. Some spans
/// have more copies than walk together, and in all there are more stragglers than wait at a time.
#[test]
fn spans_with_many_copies_name_the_first() {
    let mut random = random(4);
    let genome: Vec<_> = (0..300).map(|_| b"ACGT"[random() as usize % 4]).collect();
    let mut copy = |number: usize| -> Vec<u8> {
        let bases = genome[number * 7 % 40..300 - number % 11].iter();
        bases.map(|&base| if random().is_multiple_of(400) { b'N' } else { base }).collect()
    };
    let text = Text::from_documents((0..50).map(&mut copy));
    let queries = Vec::from_iter(genome.windows(20).chain(genome.windows(200)));
    let expected = Vec::from_iter(maximal_matches(&SuffixArray::new(&text).unwrap(), &queries, 10));
    for rate in [4, 32] {
        let index = SuccinctAutomaton::with_options(&text, &Options::new().sample_rate(rate));
        assert!(maximal_matches(&index.unwrap(), &queries, 10).eq(expected.iter().copied()));
    }
}

#[test]
fn a_vocabulary_of_200_000_over_all_of_u32() {
    let mut random = random(2);
    let mut id = || (random() >> (14 + random() % 18)).wrapping_mul(0x9E37_79B9);
    let rare = (0..200_000u32).map(|id| id.wrapping_mul(0x9E37_79B9));
    let ids: Vec<_> = rare.chain((0..100_000).map(|_| id())).collect();
    let query: Vec<_> =
        ids[199_000..201_000].iter().copied().chain((0..3_000).map(|_| id())).collect();
    agrees_with_the_array(Text::from(ids), &query);
}

#[test]
fn many_tiny_documents() {
    let mut random = random(3);
    let mut word = |_| Vec::from_iter((0..random() % 4).map(|_| (random() % 30) as u8));
    let text = Text::from_documents((0..100_000).map(&mut word));
    agrees_with_the_array(text, &(0..2_000).flat_map(word).collect::<Vec<_>>());
}

#[test]
fn matches_that_stay_long() {
    for unit in [&b"a"[..], b"abaab"] {
        let run = unit.repeat(100_000 / unit.len());
        agrees_with_the_array(Text::from(run.clone()), &run.repeat(2));
    }
}

#[test]
fn conversions_keep_the_text_and_the_options() {
    let mut builder = TextBuilder::new();
    builder.set_metadata("kept");
    for (name, document) in [(Some("b"), "banana"), (None, ""), (Some("n"), "nab")] {
        builder.start_document(name);
        builder.extend_from_slice(document.as_bytes());
    }
    let text = builder.finish();
    let direct = SuccinctAutomaton::from(&SuffixAutomaton::new(&text).unwrap());
    assert_eq!(SuffixAutomaton::from(&direct).text(), &text);
    assert_eq!(SuffixArray::from(&direct).text(), &text);
    let form = |index: &Index| match index {
        Index::Succinct(own) => (own.has_links(), own.sample_rate()),
        _ => panic!("{index:?}"),
    };
    for &structure in Structure::ALL {
        let options = Options::new().links(false).sample_rate(9);
        let small = Index::new(&text, structure)
            .unwrap()
            .convert_with(Structure::Succinct, &options)
            .unwrap();
        assert_eq!(form(&small.convert(Structure::Succinct)), (false, 8));
        assert_eq!(
            form(&small.convert_with(Structure::Succinct, &Options::new().links(true)).unwrap()),
            (true, 8)
        );
        let back = small.convert(structure);
        assert_eq!((back.structure(), back.text()), (structure, &text));
    }
}
