//! The questions about corpora, on every structure and on shards.

use std::collections::BTreeMap;

use endpos::analysis::*;
use endpos::{Index, Shards, Structure};
use endpos_core::internal::progress::Monitor;
use endpos_tests::brute;
use endpos_tests::texts::{all_short, for_seeded, natural, numbers};
use proptest::collection::vec;

use crate::shards::answers::cut;

/// Every structure, the succinct automaton without links, and two ways to cut the text into shards.
pub(super) fn forms(text: &Text) -> Vec<Shards> {
    let built = |structure, options| Index::with_options(text, structure, &options).unwrap().into();
    let whole = Structure::ALL.iter().map(|&structure| built(structure, Options::new()));
    let without_links = built(Structure::Succinct, Options::new().links(false));
    whole.chain([without_links, cut(text, usize::MAX), cut(text, 0x2492_4925)]).collect()
}

/// Runs a check on all short texts, and on seeded ones with runs, copies and wide states.
fn for_texts_and_queries(check: impl Fn(&Text, &[Shards], &[Vec<u8>])) {
    let queries = [vec![0, 0, 0, 1, 0, 1, 1, 2, 0, 1, 0, 0, 1, 1, 1, 1, 0], vec![], vec![1, 0]];
    for text in all_short().filter(|text| text.symbol_count() + text.document_count() <= 7) {
        check(&text, &forms(&text), &queries);
    }
    let piece = || vec((0..3u8, 1..4usize), 0..10);
    let spelled = |runs: &Vec<(u8, usize)>| -> Vec<u8> {
        runs.iter().flat_map(|&(symbol, len)| vec![symbol; len * len]).collect()
    };
    for_seeded(40, (vec(piece(), 0..7), vec(piece(), 0..3)), |(documents, queries)| {
        let documents = Vec::from_iter(documents.iter().map(spelled));
        let mut queries = Vec::from_iter(queries.iter().map(spelled));
        queries.push(documents.concat());
        let text = Text::from_documents(&documents);
        check(&text, &forms(&text), &queries);
    });
    // Many documents end with `a`, which many different symbols follow too.
    let wide =
        Text::from_documents((b'b'..b'z').map(|own| [b'a', own, b'a', b'a', own, b'b', b'a']));
    check(&wide, &forms(&wide), &[b"abaacbaaba".to_vec()]);
}

/// The context after some symbols, and what follows it.
fn predict(text: &Text, before: &[u8], max_n: usize) -> (usize, Vec<(u8, usize)>) {
    let allowed = &before[before.len().saturating_sub(max_n - 1)..];
    let context = brute::longest_suffix(allowed, |own| !brute::continuations(text, own).is_empty());
    (context.len(), brute::continuations(text, context))
}

#[test]
fn scores_against_brute_force() {
    for_texts_and_queries(|text, forms, queries| {
        for max_n in [1, 2, 4, usize::MAX] {
            let mut expected = Vec::new();
            for (query, symbols) in queries.iter().enumerate() {
                for (offset, symbol) in symbols.iter().enumerate() {
                    let (matched, next) = predict(text, &symbols[..offset], max_n);
                    let count = next.iter().find(|own| own.0 == *symbol).map_or(0, |own| own.1);
                    expected.push((
                        query,
                        offset,
                        matched,
                        count,
                        next.iter().map(|own| own.1).sum(),
                    ));
                }
            }
            for (form, index) in forms.iter().enumerate() {
                let scores = NgramModel::new(index).max_n(max_n).score(queries);
                let scores =
                    scores.map(|own| (own.query, own.offset, own.matched, own.count, own.total));
                assert_eq!(Vec::from_iter(scores), expected, "{form} {max_n} {text:?}");
            }
        }
    });
}

/// Rounds and the threads' pieces end inside these queries and between them.
#[test]
fn many_and_long_queries_score_as_each_does_alone() {
    let words = natural::<u8>(20_000, 6, 1);
    let text = Text::from_documents(words.chunks(3_000));
    let shards = cut(&text, 0b100);
    let short = natural::<u8>(30_000, 6, 2);
    let facts = |own: Score| (own.offset, own.matched, own.count, own.total);
    let alone = short.chunks(700).flat_map(|query| score(&shards, [query]).map(facts));
    assert!(score(&shards, short.chunks(700)).map(facts).eq(alone));

    // Byte 200 is not in the text, so the context starts anew after it.
    let automaton = SuffixAutomaton::new(&text).unwrap();
    let period = [&words[100..1_099], &[200]].concat();
    let once = Vec::from_iter(score(&automaton, [&period]).map(|own| (own.matched, own.total)));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let long = pool.install(|| Vec::from_iter(score(&automaton, [period.repeat(140)])));
    assert!(long.iter().map(|own| (own.matched, own.total)).eq(once.repeat(140)));
    assert!(long.iter().map(|own| own.offset).eq(0..140_000));
}

#[test]
fn a_sample_is_possible_and_the_same_on_every_form() {
    for_texts_and_queries(|text, forms, queries| {
        let prompt = &queries[0][..queries[0].len().min(5)];
        for (seed, max_n) in [(1, 1), (2, 3), (3, usize::MAX)] {
            let draw = |index| -> Vec<_> {
                NgramModel::new(index).max_n(max_n).sample(prompt, seed).take(8).collect()
            };
            let drawn = draw(&forms[0]);
            assert_eq!(drawn.len(), if text.symbol_count() == 0 { 0 } else { 8 });
            assert!(forms.iter().all(|index| draw(index) == drawn), "{text:?}");
            let whole = [prompt, &drawn].concat();
            for end in prompt.len()..whole.len() {
                assert!(
                    predict(text, &whole[..end], max_n).1.iter().any(|own| own.0 == whole[end])
                );
            }
        }
    });
}

#[test]
fn samples_follow_the_counts_and_keep_their_seeds() {
    let array =
        SuffixArray::new(Text::from_documents(["xa", "xb", "xb", "xc", "xc", "xc", "x"])).unwrap();
    let mut counts = BTreeMap::new();
    for seed in 0..6_000 {
        *counts.entry(sample(&array, "x", 1, seed)[0]).or_insert(0usize) += 1;
    }
    // Four standard deviations.
    let is_near = |(count, expected): (&usize, usize)| count.abs_diff(expected) < 160;
    assert!(counts.values().zip([1_000, 2_000, 3_000]).all(is_near), "{counts:?}");
    // People publish seeds, so a newer `rand` must not change this.
    assert_eq!(String::from_utf8(sample(&array, "", 24, 7)).unwrap(), "abxbxbxbxabbxaxabbbxccxc");
}

#[test]
fn the_most_frequent_continuations() {
    let array = SuffixArray::new(natural::<u8>(500, 30, 1)).unwrap();
    let mut all = brute::continuations(array.text(), &[]);
    all.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    for k in 0..all.len() + 2 {
        assert_eq!(array.continuations("").most_frequent(k), all[..k.min(all.len())]);
    }
}

/// How many symbols of a query lie in a window that passes a test.
fn covered(query: &[u8], window: usize, occurs: impl Fn(&[u8]) -> bool) -> usize {
    let mut is_covered = vec![false; query.len()];
    for (start, _) in query.windows(window).enumerate().filter(|(_, own)| occurs(own)) {
        is_covered[start..start + window].fill(true);
    }
    is_covered.into_iter().filter(|&own| own).count()
}

fn has(document: &[u8], pattern: &[u8]) -> bool {
    document.windows(pattern.len()).any(|own| own == pattern)
}

fn check_overlap(text: &Text, forms: &[Shards], queries: &[Vec<u8>], windows: &[usize]) {
    let occurs = |pattern: &[u8]| text.documents().any(|document| has(document, pattern));
    let longest_of = |query: &Vec<u8>| {
        (1..=query.len()).take_while(|&len| query.windows(len).any(occurs)).last().unwrap_or(0)
    };
    let longest = Vec::from_iter(queries.iter().map(longest_of));
    for &window in windows {
        let mut rows = Vec::new();
        let mut sources = Vec::new();
        for (query, symbols) in queries.iter().enumerate() {
            let longest = if longest[query] >= window { longest[query] } else { 0 };
            rows.push((query, symbols.len(), covered(symbols, window, occurs), longest));
            for (document, own) in text.documents().enumerate() {
                let covered = covered(symbols, window, |pattern| has(own, pattern));
                sources.extend((covered > 0).then_some((query, document, covered)));
            }
        }
        for (form, index) in forms.iter().enumerate() {
            let found = overlap(index, queries, window);
            let found = found.map(|own| (own.query, own.length, own.covered, own.longest));
            assert_eq!(Vec::from_iter(found), rows, "{form} {window} {text:?}");
            let found = overlap_sources(index, queries, window);
            let found = found.map(|own| (own.query, own.document, own.covered));
            assert_eq!(Vec::from_iter(found), sources, "{form} {window} {text:?}");
        }
    }
}

#[test]
fn overlap_and_its_sources_against_brute_force() {
    for_texts_and_queries(|text, forms, queries| {
        check_overlap(text, forms, queries, &[1, 2, 3, 5, 6, 9])
    });
}

/// Whole periods are skipped. Some documents have only some of a period's windows.
#[test]
fn sources_of_periodic_text() {
    for period in [&b"a"[..], b"ab", b"aab", b"abcde", b"abaabab"] {
        let run =
            |from: usize, len| Vec::from_iter(period.iter().copied().cycle().skip(from).take(len));
        let pieces = (0..period.len()).flat_map(|from| [5, 6, 7, 8, 30].map(|len| run(from, len)));
        let text = Text::from_documents(pieces.chain([[&b"x"[..], &run(0, 20), b"y"].concat()]));
        let query = |len| [&b"x"[..], &run(0, len), b"y", &run(1, 33)].concat();
        check_overlap(&text, &forms(&text)[..2], &Vec::from_iter((40..47).map(query)), &[5, 7]);
    }
}

/// A copy of each length about a window, at each place among the probes, amid what occurs nowhere.
#[test]
fn probes_miss_no_window() {
    let source = Vec::from_iter(0..40);
    let text = Text::from_documents([&source[..25], &source[10..]]);
    let copy = |(before, len): (usize, usize)| {
        [&vec![99; before], &source[8..8 + len], &[99][..]].concat()
    };
    let queries =
        Vec::from_iter((0..7).flat_map(|before| (6..22).map(move |len| (before, len))).map(copy));
    check_overlap(&text, &forms(&text), &queries, &[7, 8, 11, 12]);
}

/// What each query shares by its matching statistics: its covered symbols, and its longest match.
fn overlap_by_cursor(array: &SuffixArray, queries: &[Vec<u8>], window: usize) -> Vec<[usize; 2]> {
    let mut rows = vec![[0; 2]; queries.len()];
    let mut covered_to = vec![0; queries.len()];
    for found in matching_statistics(array, queries).filter(|own| own.len >= window) {
        let [covered, longest] = &mut rows[found.query];
        *covered += found.len.min(found.end - covered_to[found.query]);
        *longest = found.len.max(*longest);
        covered_to[found.query] = found.end;
    }
    rows
}

/// The first query has hundreds of jumps, and the filter tests it in several pieces. In the second the
/// longest match is hidden between two others. The run uses up its allowance.
#[test]
fn jumps_in_an_array_find_what_a_cursor_does() {
    let words = natural::<u8>(3_000, 4, 1);
    let ladder = Vec::from_iter(100..200);
    let rungs = [&ladder[..40], &ladder[7..80], &ladder[25..82], &[9; 600]];
    let array = SuffixArray::new(Text::from_documents(words.chunks(300).chain(rungs))).unwrap();
    let mixed = [&natural::<u8>(3_000, 4, 2)[..], &[99; 1_100], &words[100..1_700]].concat();
    let queries = [mixed, ladder, vec![9; 2_000], vec![], words[..700].to_vec()];
    for window in [1, 4, 9, 14, 290, 1_200] {
        let expected = overlap_by_cursor(&array, &queries, window);
        // The second budget has no room for the filter, whose half it would pass.
        for options in [Options::new(), Options::new().memory_budget(15_000)] {
            let found = overlap_with(&array, &queries, window, &options).unwrap();
            let found = Vec::from_iter(found.iter().map(|own| [own.covered, own.longest]));
            assert_eq!(found, expected, "{window}");
        }
    }
}

#[test]
fn overlap_numbers_the_queries_of_later_batches() {
    let array = SuffixArray::new("the stone wall").unwrap();
    let queries = || (0..70_000).map(|query| if query % 30_000 == 9_999 { "a stone" } else { "" });
    let found = overlap_with(&array, queries(), 6, &Options::new()).unwrap();
    assert!(found.iter().map(|own| own.query).eq(0..70_000));
    assert!(
        found
            .iter()
            .filter(|own| own.covered == 6)
            .map(|own| own.query)
            .eq([9_999, 39_999, 69_999])
    );
    assert!(overlap_sources(&array, queries(), 6).map(|own| own.query).eq([9_999, 39_999, 69_999]));
}

fn check_documents(text: &Text, forms: &[Shards], patterns: &[&[u8]], without: &[&[u8]]) {
    let in_document = |patterns: &[&[u8]], document| -> Vec<Vec<_>> {
        let own = |pattern: &&[u8]| {
            let all = brute::occurrences(text, pattern).into_iter();
            all.filter(|at| at.document == document).map(|at| (at.offset, pattern.len())).collect()
        };
        patterns.iter().map(own).collect()
    };
    for needs_all in [true, false] {
        let row = |document| {
            let found = in_document(patterns, document);
            let having = found.iter().filter(|own| !own.is_empty()).count();
            let is_wanted = if needs_all { having == patterns.len() } else { having > 0 };
            let is_clean = in_document(without, document).concat().is_empty();
            let earliest = found.concat().into_iter().min().unwrap_or_default();
            (is_wanted && is_clean).then(|| (document, found.concat().len(), earliest))
        };
        let expected = Vec::from_iter((0..text.document_count()).filter_map(row));
        let query = if needs_all {
            DocumentQuery::all_of(patterns)
        } else {
            DocumentQuery::any_of(patterns)
        };
        for limit in [0, 1, 3, usize::MAX] {
            let query = query.clone().without(without).limit(limit);
            for (form, index) in forms.iter().enumerate() {
                // In sections, a limit always starts from the earliest occurrences.
                let found = search_documents_with(index, &query, &Monitor::in_sections()).unwrap();
                assert_eq!(found, search_documents(index, &query));
                let found =
                    found.iter().map(|own| (own.document, own.count, (own.offset, own.len)));
                let expected = &expected[..limit.min(expected.len())];
                assert_eq!(Vec::from_iter(found), expected, "{form} {query:?} {text:?}");
            }
        }
    }
}

#[test]
fn documents_against_brute_force() {
    for_texts_and_queries(|text, forms, _| {
        check_documents(text, forms, &[&[0], &[1, 0]], &[]);
        check_documents(text, forms, &[&[0, 0], &[], &[0, 0]], &[&[1, 1], &[9]]);
        check_documents(text, forms, &[&[1], &[9]], &[]);
        check_documents(text, forms, &[], &[&[0, 1]]);
    });
}

/// A rare pattern leaves few documents, which are read. One of many occurrences is listed.
#[test]
fn documents_with_rare_and_frequent_patterns() {
    let words = natural::<u8>(3_000, 6, 3);
    let text = Text::from_documents(words.chunks(60));
    let forms = forms(&text);
    let mut numbers = numbers(1);
    let mut piece = |len: usize| &words[numbers.next().unwrap() % (words.len() - len)..][..len];
    for len in 1..9 {
        check_documents(&text, &forms, &[piece(1), piece(len + 3), piece(2)], &[piece(len)]);
    }
}

/// The document is read in pieces, and the occurrences overlap across their ends.
#[test]
fn a_long_document_is_read_whole() {
    let long = [&b"rare"[..], &b"ab".repeat(40_000)].concat();
    let array = SuffixArray::new(Text::from_documents([&long[..], b"ababa"])).unwrap();
    let found = search_documents(&array, &DocumentQuery::all_of(["ababa", "rare"]));
    assert!(found.iter().map(|own| (own.document, own.count)).eq([(0, 39_999)]));
}
