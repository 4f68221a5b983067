use std::cmp::Reverse;

use endpos::analysis::*;
use endpos::{Index, Structure};
use endpos_tests::brute;
use endpos_tests::texts::{all_short, all_strings, for_seeded, natural, small};

use super::{array, at};

/// A query, a range of it, and that range's count and first position in the text.
type Facts = (usize, usize, usize, usize, Option<Position>);

fn of_match(m: Match) -> Facts {
    (m.query, m.end - m.len, m.end, m.count, m.source)
}

fn of_span(span: Span) -> Facts {
    (span.query, span.start, span.end, span.count, Some(span.source))
}

/// Checks every question, given the longest match that ends with each symbol of the queries.
fn check_answers<S: Symbol>(index: &Index<S>, queries: &[Vec<S>], matches: &[Facts]) {
    assert!(matching_statistics(index, queries).map(of_match).eq(matches.iter().copied()));

    let last_of_each_start =
        matches.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).flat_map(<[_]>::last);
    let spans = last_of_each_start.copied().filter(|span| span.1 < span.2);
    for min_len in [0, 3] {
        let expected = spans.clone().filter(|span| span.2 - span.1 >= min_len);
        assert!(maximal_matches(index, queries, min_len).map(of_span).eq(expected));
    }
    let longest = spans.min_by_key(|span| (Reverse(span.2 - span.1), span.4));
    assert_eq!(longest_common_substring(index, queries).map(of_span), longest);

    let novelty = novelty(index, queries);
    for n in [1, 2, 3, 7, 1000, usize::MAX] {
        let ngrams = matches.iter().filter(|m| m.2 >= n);
        let novel = ngrams.clone().filter(|m| m.2 - m.1 < n).count();
        let counts = novelty.ngrams(n);
        assert_eq!((counts.novel, counts.total), (novel as u64, ngrams.count() as u64));
    }
    assert_eq!(novelty.ngrams(0).total, 0);
}

fn check<S: Symbol>(text: &Text<S>, queries: &[Vec<S>]) {
    let mut matches = Vec::new();
    for (query, symbols) in queries.iter().enumerate() {
        for end in 1..=symbols.len() {
            let found = brute::longest_match(text, &symbols[..end]);
            let mut starts = brute::occurrences(text, found);
            starts.retain(|_| !found.is_empty());
            matches.push((query, end - found.len(), end, starts.len(), starts.first().copied()));
        }
    }
    for &structure in Structure::ALL {
        check_answers(&Index::new(text, structure).unwrap(), queries, &matches);
    }
}

#[test]
fn short_texts_against_brute_force() {
    let queries: Vec<_> =
        all_strings(&[0, 1], 4).chain([vec![0, 1, 2, 0, 0, 1, 0, 1, 1]]).collect();
    all_short().filter(|text| text.symbol_count() <= 5).for_each(|text| check(&text, &queries));
    check(&Text::from("abc"), &[]);
}

#[test]
fn seeded_texts_against_brute_force() {
    /// The queries are another text's documents, and the text's own joined, over several lanes.
    fn check_pair<S: Symbol>((text, other): (Text<S>, Text<S>)) {
        let joined = text.documents().flatten().copied().cycle().take(150).collect();
        check(&text, &Vec::from_iter(other.documents().map(<[S]>::to_vec).chain([joined])));
    }
    for_seeded(40, (small::<u8>(), small()), check_pair);
    for_seeded(40, (small::<u32>(), small()), check_pair);
}

/// Matches cross lanes, tasks and rounds, and queries end at their edges. The cursor, which has its
/// own tests against brute force, is the judge.
#[test]
fn long_queries_agree_with_the_cursor_on_any_threads() {
    let symbols = natural::<u8>(140_000, 20, 1);
    let mut queries = vec![natural((1 << 17) - 1, 20, 2), symbols.clone(), vec![]];
    queries.extend(natural(9_000, 22, 3).chunks(127).map(<[u8]>::to_vec));
    check_with_a_cursor(symbols.into(), &queries);
}

/// Matches of several lanes break: where a copy differs, at a document's end, and at every symbol
/// of a run that is longer than the text's.
#[test]
fn long_matches_that_break_agree_with_the_cursor() {
    let original = natural::<u8>(9_000, 20, 1);
    let changed = |places: &[usize]| {
        let mut copy = original.clone();
        places.iter().for_each(|&place| copy[place] ^= 1);
        copy
    };
    let text = Text::from_documents([&original[..], &changed(&[2_500, 6_000])[700..], &[0; 2_100]]);
    let queries = [changed(&[2_500, 5_120, 8_191]), original.repeat(2), vec![0; 2_400]];
    check_with_a_cursor(text, &queries);
}

fn check_with_a_cursor(text: Text<u8>, queries: &[Vec<u8>]) {
    let automaton = SuffixAutomaton::new(text).unwrap();
    let mut matches = Vec::new();
    for (query, symbols) in queries.iter().enumerate() {
        let mut cursor = automaton.cursor();
        for (end, &symbol) in (1..).zip(symbols) {
            let len = cursor.push(symbol);
            let first = cursor.occurrences().min().filter(|_| len > 0);
            matches.push((query, end - len, end, first.map_or(0, |_| cursor.count()), first));
        }
    }
    for (&structure, threads) in Structure::ALL.iter().zip([1, 3, 2, 1, 2]) {
        let index = Index::new(automaton.text(), structure).unwrap();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| check_answers(&index, queries, &matches));
    }
}

#[test]
fn known_answers() {
    let index = array(&["stone", "north"]);
    let novelty = novelty(&index, ["onerx"]);
    let counts = (1..=4).map(|n| novelty.ngrams(n)).map(|counts| (counts.novel, counts.total));
    assert!(counts.eq([(1, 5), (2, 4), (2, 3), (2, 2)]));
    let spans = maximal_matches(&index, ["", "onerx"], 1).map(of_span);
    assert!(spans.eq([(1, 0, 3, 1, Some(at(0, 2))), (1, 3, 4, 1, Some(at(1, 2)))]));
    assert_eq!(longest_common_substring(&index, [""]), None);
}
