use endpos::analysis::internal::in_order;
use endpos::analysis::*;
use endpos::{Index, Structure};
use endpos_core::internal::progress::Monitor;
use endpos_tests::brute;
use endpos_tests::texts::natural;

use super::for_texts;

/// In sections, a limit below the count is always searched for.
fn check<S: Symbol>(text: &Text<S>, patterns: &[&[S]], limits: &[usize]) {
    for &structure in Structure::ALL {
        let index = Index::with_options(text, structure, &Monitor::in_sections()).unwrap();
        for pattern in patterns {
            let all = brute::occurrences(text, pattern);
            for &limit in limits {
                let expected = &all[..limit.min(all.len())];
                let options = Monitor::in_sections();
                let searched = in_order(&index, pattern.to_vec(), limit, &options);
                assert!(searched.map(Result::unwrap).eq(expected.iter().copied()), "{structure}");
                assert!(earliest_occurrences(&index, pattern, limit) == expected, "{structure}");
            }
        }
    }
}

#[test]
fn the_earliest_occurrences_against_brute_force() {
    fn check_short<S: Symbol>(text: &Text<S>) {
        let last = text.documents().next_back().unwrap_or_default();
        let patterns = Vec::from_iter((0..3).map(|len| &last[..len.min(last.len())]));
        check(text, &patterns, &[0, 2, 3, usize::MAX]);
    }
    for_texts!(check_short);
    let words = natural::<u8>(30_000, 5, 1);
    let text = Text::from_documents([&words[..], &[0; 3_000], &words[..9_000]]);
    check(
        &text,
        &[&[], &words[..1], &words[7..9], &words[..12], &[0; 4]],
        &[2, 30, 700, usize::MAX],
    );
}

/// The inverse pays only where very long matches break again and again, as on a run.
#[test]
fn an_array_builds_its_inverse_only_within_the_budget() {
    let array = SuffixArray::new([natural::<u8>(47_000, 20, 1), vec![7; 3_000]].concat()).unwrap();
    let queries = [vec![7; 5_000]];
    let bytes = array.memory_usage().total();
    let tight = novelty_with(&array, &queries, &Options::new().memory_budget(bytes + 100_000));
    assert_eq!(array.memory_usage().total(), bytes);
    let roomy = novelty_with(&array, &queries, &Options::new().memory_budget(bytes + 300_000));
    assert!(array.memory_usage().total() > bytes);
    assert_eq!(tight.unwrap().ngrams(5), roomy.unwrap().ngrams(5));
}
