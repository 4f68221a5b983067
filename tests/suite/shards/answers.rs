use endpos::analysis::internal::{Matching, novelty_of_lengths};
use endpos::analysis::{
    documents_containing, earliest_occurrences, extensions, matching_statistics, maximal_matches,
    novelty,
};
use endpos::prelude::*;
use endpos_tests::brute;
use endpos_tests::texts::{all_short, for_seeded, natural, small};

/// The text cut after each document whose bit in `cuts` is set, in shards of changing structures.
/// A cut after the last leaves a shard without documents.
pub(crate) fn cut(text: &Text, cuts: usize) -> Shards {
    let mut parts = vec![Vec::new()];
    for (document, symbols) in text.documents().enumerate() {
        parts.last_mut().unwrap().push(symbols);
        parts.extend((cuts >> (document % 32) & 1 == 1).then(Vec::new));
    }
    let structures = Structure::ALL.iter().cycle().skip(text.symbol_count() % Structure::ALL.len());
    let index = |(part, &structure)| Index::new(Text::from_documents(part), structure).unwrap();
    Shards::new(parts.into_iter().zip(structures).map(index))
}

fn sorted(positions: impl ExactSizeIterator<Item = Position>) -> Vec<Position> {
    let (len, mut all) = (positions.len(), Vec::from_iter(positions));
    assert_eq!(all.len(), len);
    all.sort();
    all
}

fn check(text: &Text, shards: &Shards, query: &[u8]) {
    let documents = 0..=text.document_count();
    assert!(documents.clone().all(|document| shards.document(document) == text.document(document)));
    assert_eq!(
        (shards.document_count(), shards.symbol_count()),
        (*documents.end(), text.symbol_count())
    );

    let patterns: Vec<_> = (1..5).flat_map(|len| query.windows(len)).chain([&[][..]]).collect();
    for (&pattern, count) in patterns.iter().zip(shards.count_many(&patterns)) {
        let all = brute::occurrences(text, pattern);
        assert_eq!([count, shards.count(pattern)], [all.len(); 2]);
        assert_eq!(shards.contains(pattern), !all.is_empty());
        assert_eq!(
            shards.is_suffix(pattern),
            text.documents().any(|whole| whole.ends_with(pattern))
        );
        assert_eq!(
            [shards.find(pattern), shards.rfind(pattern)],
            [all.first(), all.last()].map(Option::<&_>::copied)
        );
        assert_eq!(sorted(shards.occurrences(pattern)), all);
        for limit in [0, 1, 2, usize::MAX] {
            assert_eq!(earliest_occurrences(shards, pattern, limit), all[..limit.min(all.len())]);
        }
        assert!(shards.continuations(pattern).eq(brute::continuations(text, pattern)));
    }

    let mut cursor = shards.cursor();
    let mut owned = OwnedCursor::new(std::sync::Arc::new(shards.clone()));
    for end in 1..=query.len() {
        let longest = brute::longest_match(text, &query[..end]);
        let continued =
            brute::longest_suffix(longest, |s| !brute::continuations(text, s).is_empty());
        assert_eq!(cursor.push(query[end - 1]), longest.len());
        assert_eq!((owned.push(query[end - 1]), owned.count()), (longest.len(), cursor.count()));
        assert_eq!(owned.back_off(), continued.len());
        assert_eq!(sorted(owned.occurrences()), brute::occurrences(text, continued));
        let before = cursor.clone();
        assert_eq!(cursor.back_off(), continued.len());
        for (cursor, string) in [(&before, longest), (&cursor, continued)] {
            let all = brute::occurrences(text, string);
            assert_eq!((cursor.match_len(), cursor.count()), (string.len(), all.len()));
            assert_eq!(sorted(cursor.occurrences()), all);
            assert!(cursor.continuations().eq(brute::continuations(text, string)));
        }
    }
    cursor.reset();
    assert_eq!(cursor.count(), text.symbol_count() + text.document_count());
    check_matching(text, shards, query);
}

/// One index, which has its own tests against brute force, is the judge.
fn check_matching(text: &Text, shards: &Shards, query: &[u8]) {
    let (one, queries) = (Index::new(text, Structure::Automaton).unwrap(), [query, &[], query]);
    assert!(matching_statistics(shards, &queries).eq(matching_statistics(&one, &queries)));
    for min_len in [1, 3] {
        assert!(
            maximal_matches(shards, &queries, min_len).eq(maximal_matches(&one, &queries, min_len))
        );
    }
    for pattern in (1..4).flat_map(|len| query.windows(len).take(12)).chain([&[][..]]) {
        assert_eq!(extensions(shards, pattern), extensions(&one, pattern));
        assert_eq!(documents_containing(shards, pattern), documents_containing(&one, pattern));
    }
    let (merged, whole) = (novelty(shards, queries), novelty(&one, queries));
    assert!((1..9).all(|n| merged.ngrams(n) == whole.ngrams(n)));

    let (documents, options) = (Text::from_documents(queries), endpos::Options::new());
    let lens =
        Matching { index: shards, queries: &documents, options: &options }.lengths().unwrap();
    assert!(matching_statistics(&one, &queries).map(|found| found.len).eq(lens.iter().copied()));
    let replayed = novelty_of_lengths(&lens, &queries.map(<[u8]>::len));
    assert!((1..9).all(|n| replayed.ngrams(n) == whole.ngrams(n)));
}

#[test]
fn short_lists_of_documents() {
    let query = [0, 0, 0, 1, 0, 1, 1, 1, 0, 0, 2, 1];
    for text in all_short().filter(|text| text.document_count() != 1 && text.symbol_count() < 6) {
        check(&text, &cut(&text, if text.symbol_count() % 2 == 0 { !0 } else { 0b10 }), &query);
    }
    check(&Text::default(), &Shards::new([]), &query);
}

#[test]
fn seeded_texts() {
    for_seeded(200, (small::<u8>(), 0..16usize), |(text, cuts)| {
        let query: Vec<_> = text.documents().rev().flatten().copied().collect();
        check(&text, &cut(&text, cuts), &query);
    });
}

#[test]
fn matches_that_cross_rounds() {
    let symbols = natural::<u8>(90_000, 12, 1);
    let text = Text::from_documents([&symbols[..40_000], &symbols[20_000..], &symbols[50_000..]]);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    pool.install(|| check_matching(&text, &cut(&text, 0b11), &symbols));
}
