use endpos::analysis::*;
use endpos::{Index, Shards, Structure, SuccinctAutomaton};
use endpos_tests::brute;
use endpos_tests::texts::{all_short, all_strings, for_seeded, natural, small};

use super::{array, at};

/// A match's query, start, position in the reference and length.
type Facts = (usize, usize, Position, usize);

fn find<S: Symbol>(
    finder: &MemFinder<'_, S>,
    queries: &[Vec<S>],
    wanted: Uniqueness,
) -> Vec<Facts> {
    finder.find(queries, wanted).map(|mem| (mem.query, mem.start, mem.reference, mem.len)).collect()
}

fn search<M: Matcher>(
    index: &M,
    len: usize,
    queries: &[Vec<M::Symbol>],
    wanted: Uniqueness,
) -> Vec<Facts> {
    let search = MemSearch::new(index, len, wanted, &Options::new()).unwrap();
    search
        .find(queries)
        .map(Result::unwrap)
        .map(|mem| (mem.query, mem.start, mem.reference, mem.len))
        .collect()
}

/// Every structure, and shards of mixed ones, give the matches of one array in every mode.
fn check_others<S: Symbol>(text: &Text<S>, queries: &[Vec<S>], min_lens: &[usize]) {
    let no_links = Index::with_options(text, Structure::Succinct, &Options::new().links(false));
    let whole = Structure::ALL.iter().map(|&own| Index::new(text, own)).chain([no_links]);
    let mut all = Vec::from_iter(whole.map(|index| Shards::from(index.unwrap())));
    for structures in [[Structure::Array; 2], [Structure::Succinct, Structure::Array]] {
        let shard = |(own, &structure)| Index::new(Text::from_documents([own]), structure).unwrap();
        all.push(Shards::new(text.documents().zip(structures.iter().cycle()).map(shard)));
    }
    let array = SuffixArray::new(text).unwrap();
    for &min_len in min_lens {
        for wanted in [Uniqueness::None, Uniqueness::InReference, Uniqueness::InBoth] {
            let expected = find(&MemFinder::new(&array, min_len), queries, wanted);
            for (route, shards) in all.iter().enumerate() {
                assert!(
                    search(shards, min_len, queries, wanted) == expected,
                    "{route} {min_len} {wanted:?}"
                );
            }
        }
    }
}

/// The matches by their definition, among the pairs of a start and a position that `tried` gives.
fn by_definition<S: Symbol>(
    text: &Text<S>,
    queries: &[Vec<S>],
    tried: impl Fn(&[S]) -> Vec<Position>,
) -> Vec<Facts> {
    let mut all = Vec::new();
    for (query, symbols) in queries.iter().enumerate() {
        for start in 0..symbols.len() {
            let (before, rest) = symbols.split_at(start);
            for position in tried(rest) {
                let there = text.document(position.document).unwrap().split_at(position.offset);
                if before.is_empty() || before.last() != there.0.last() {
                    let len = rest.iter().zip(there.1).take_while(|(a, b)| a == b).count();
                    all.push((query, start, position, len));
                }
            }
        }
    }
    all
}

fn check<S: Symbol>(text: &Text<S>, queries: &[Vec<S>]) {
    let array = SuffixArray::new(text).unwrap();
    let all = by_definition(text, queries, |rest| brute::occurrences(text, &rest[..1]));
    let is_unique_in = |text: &Text<S>, &(query, start, _, len): &Facts| {
        brute::occurrences(text, &queries[query][start..start + len]).len() == 1
    };
    for min_len in [0, 2, 3, 5, usize::MAX] {
        let finder = MemFinder::new(&array, min_len);
        let mut expected: Vec<_> = all.iter().copied().filter(|mem| mem.3 >= min_len).collect();
        assert_eq!(find(&finder, queries, Uniqueness::None), expected);
        expected.retain(|mem| is_unique_in(text, mem));
        assert_eq!(find(&finder, queries, Uniqueness::InReference), expected);
        expected.retain(|mem| is_unique_in(&Text::from(queries[mem.0].clone()), mem));
        expected.sort_by_key(|&(query, _, position, _)| (query, position));
        assert_eq!(find(&finder, queries, Uniqueness::InBoth), expected);
    }
}

#[test]
fn short_texts_against_brute_force() {
    let queries: Vec<_> = all_strings(&[0, 1], 5).collect();
    all_short().filter(|text| text.symbol_count() <= 5).for_each(|text| check(&text, &queries));
    let joined = [queries.concat(), vec![1, 0], vec![]];
    let texts = all_short().filter(|text| text.symbol_count() <= 5);
    texts.for_each(|text| check_others(&text, &joined, &[1, 3]));
}

#[test]
fn seeded_texts_against_brute_force() {
    fn check_pair<S: Symbol>((text, other): (Text<S>, Text<S>)) {
        let joined = text.documents().rev().flatten().copied().collect();
        let queries = Vec::from_iter(other.documents().map(<[S]>::to_vec).chain([joined]));
        check(&text, &queries);
        check_others(&text, &queries, &[0, 3, 5, usize::MAX]);
    }
    for_seeded(100, (small::<u8>(), small()), check_pair);
    for_seeded(100, (small::<u32>(), small()), check_pair);
}

/// The query has several stretches, and matches of thousands of symbols with forks inside them.
#[test]
fn long_related_sequences() {
    const MIN_LEN: usize = 30;
    let genome = natural::<u8>(50_000, 60, 1);
    let mutant = |period| -> Vec<u8> {
        (1..).zip(&genome).map(|(at, &symbol)| symbol ^ u8::from(at % period == 0)).collect()
    };
    let text = Text::from_documents([mutant(9_000), mutant(700), genome[5_000..20_000].to_vec()]);
    let queries = [[&genome[..], &mutant(41), &mutant(9_000)].concat(), mutant(13_000)];
    let array = SuffixArray::new(&text).unwrap();
    let mut expected = by_definition(&text, &queries, |rest| {
        rest.get(..MIN_LEN).map_or_else(Vec::new, |window| array.occurrences(window).collect())
    });
    expected.sort();
    let finder = MemFinder::new(&array, MIN_LEN);
    assert_eq!(find(&finder, &queries, Uniqueness::None), expected);
    check_others(&text, &queries, &[MIN_LEN]);
    let string = |&(query, start, _, len): &Facts| &queries[query][start..start + len];
    expected.retain(|mem| array.count(string(mem)) == 1);
    assert_eq!(find(&finder, &queries, Uniqueness::InReference), expected);
    let by_query = queries.each_ref().map(|query| SuffixArray::new(query.clone()).unwrap());
    expected.retain(|mem| by_query[mem.0].count(string(mem)) == 1);
    expected.sort_by_key(|&(query, _, position, _)| (query, position));
    assert_eq!(find(&finder, &queries, Uniqueness::InBoth), expected);
}

/// All 10¹⁰ pairs of positions match, and one on each diagonal is maximal.
#[test]
fn a_run_takes_time_for_its_matches_only() {
    let (len, min_len) = (100_000, 20);
    let array = SuffixArray::new(vec![b'N'; len]).unwrap();
    let found = find(&MemFinder::new(&array, min_len), &[vec![b'N'; len]], Uniqueness::None);
    let down = (0..=len - min_len).map(|offset| (0, 0, at(0, offset), len - offset));
    let across = (1..=len - min_len).map(|start| (0, start, at(0, 0), len - start));
    assert!(found.iter().copied().eq(down.chain(across)));

    let queries = [vec![b'N'; len]];
    let succinct = SuccinctAutomaton::new(array.text()).unwrap();
    assert!(search(&succinct, min_len, &queries, Uniqueness::None) == found);
    // Both shards pause within one offset, again and again.
    let both = SuffixArray::new(Text::from_documents([&queries[0]; 2])).unwrap();
    let shards = Shards::new([array.clone().into(), array.into()]);
    let expected = find(&MemFinder::new(&both, min_len), &queries, Uniqueness::None);
    assert!(search(&shards, min_len, &queries, Uniqueness::None) == expected);
}

/// A batch has room for fewer matches than start at one offset of a query.
#[test]
fn many_queries_with_many_matches_pause() {
    let copies = (0..600u32).flat_map(|flank| [1, 2, 3, 4, 5, 10 + flank]);
    let text = Text::from(Vec::from_iter(copies));
    let queries = Vec::from_iter((0..400).map(|flank| vec![9, 1, 2, 3, 10 + flank, 1, 2, 3, 4]));
    let expected =
        find(&MemFinder::new(&SuffixArray::new(&text).unwrap(), 3), &queries, Uniqueness::None);
    assert_eq!(expected.len(), 400 * 2 * 600);
    assert!(
        search(&SuccinctAutomaton::new(&text).unwrap(), 3, &queries, Uniqueness::None) == expected
    );
}

#[test]
fn matches_stay_in_their_record() {
    let reference = array(&["ACGT", "TGCA"]);
    let found = find(&MemFinder::new(&reference, 3), &[b"ACGTTGCA".to_vec()], Uniqueness::None);
    assert_eq!(found, [(0, 0, at(0, 0), 4), (0, 4, at(1, 0), 4)]);
}
