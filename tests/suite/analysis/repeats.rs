use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use endpos::analysis::*;
use endpos_tests::brute;
use endpos_tests::texts::natural;

use super::{array, at, for_texts, substrings};

/// A substring's first position, length and count.
type Facts = (Position, usize, usize);

fn facts(substring: Substring) -> Facts {
    (substring.first, substring.len, substring.count)
}

fn all_facts<S: Symbol>(text: &Text<S>) -> Vec<Facts> {
    substrings(text)
        .iter()
        .map(|(string, starts)| (starts[0], string.len(), starts.len()))
        .collect()
}

fn ranked(all: impl Iterator<Item = Facts>, by: RankBy) -> Vec<Facts> {
    let mut all: Vec<_> = all.collect();
    all.sort_by_key(|&(first, len, count)| match by {
        RankBy::Length => (Reverse(len), first, len),
        RankBy::Count => (Reverse(count), first, len),
        _ => (Reverse(len * count), first, len),
    });
    all
}

fn check_best<S: Symbol>(text: &Text<S>) {
    let (array, all) = (SuffixArray::new(text).unwrap(), all_facts(text));
    let best = |times, by| {
        ranked(all.iter().copied().filter(|&(_, _, count)| count >= times), by).first().copied()
    };
    assert_eq!(longest_repeat(&array).map(facts), best(2, RankBy::Length));
    for times in [0, 1, 3, 5, usize::MAX] {
        assert_eq!(longest_occurring(&array, times).map(facts), best(times, RankBy::Length));
    }
    assert_eq!(greatest_coverage(&array).map(facts), best(1, RankBy::Coverage));
    assert_eq!(greatest_repeat_coverage(&array).map(facts), best(2, RankBy::Coverage));
}

#[test]
fn the_best_substrings() {
    for_texts!(check_best);
    let best = greatest_coverage(&array(&["abab"])).unwrap();
    assert_eq!((best.coverage(), facts(best)), (4, (at(0, 0), 2, 2)));
}

fn check_maximal<S: Symbol>(text: &Text<S>) {
    let (array, all) = (SuffixArray::new(text).unwrap(), substrings(text));
    let mut lengthened = BTreeSet::new();
    for (string, starts) in &all {
        let parts = [&string[1..], &string[..string.len() - 1]];
        lengthened.extend(parts.map(|part| (part, starts.len())));
    }
    let maximal: Vec<Facts> = (all.iter())
        .filter(|(string, starts)| {
            starts.len() > 1 && !lengthened.contains(&(string, starts.len()))
        })
        .map(|(string, starts)| (starts[0], string.len(), starts.len()))
        .collect();
    for by in [RankBy::Length, RankBy::Count, RankBy::Coverage] {
        for (min_len, min_count, top) in [(0, 0, usize::MAX), (2, 3, 9), (1, 2, 2), (1, 2, 0)] {
            let filter = RepeatFilter::new().by(by).min_len(min_len).min_count(min_count).top(top);
            let passing = maximal.iter().filter(|m| m.1 >= min_len && m.2 >= min_count).copied();
            let mut expected = ranked(passing, by);
            expected.truncate(top);
            assert_eq!(maximal_repeats(&array, filter).map(facts).collect::<Vec<_>>(), expected);
        }
    }
}

#[test]
fn maximal_repeats_are_filtered_and_ranked() {
    for_texts!(check_maximal);
}

#[test]
fn a_very_long_repeat() {
    let block = natural::<u8>(200_000, 200, 1);
    let longest = longest_repeat(&SuffixArray::new(block.repeat(2)).unwrap());
    assert_eq!(longest.map(facts), Some((at(0, 0), 200_000, 2)));
}

fn check_distinct<S: Symbol>(text: &Text<S>) {
    let (array, all) = (SuffixArray::new(text).unwrap(), all_facts(text));
    let mut by_length = vec![0; text.documents().map(<[S]>::len).max().unwrap_or(0) + 1];
    all.iter().for_each(|&(_, len, _)| by_length[len] += 1);
    assert_eq!(distinct_by_length(&array), by_length);

    let sorted = SortedSubstrings::new(&array);
    for k in 0..all.len() + 2 {
        let expected = k.checked_sub(1).and_then(|index| all.get(index)).copied();
        assert_eq!(sorted.kth(k as u64).map(facts), expected);
    }
    assert_eq!(sorted.kth(u64::MAX), None);
}

#[test]
fn distinct_substrings_by_length_and_in_order() {
    for_texts!(check_distinct);
    check_distinct(&Text::from_documents([natural::<u8>(150, 3, 1), vec![], natural(90, 3, 2)]));
    let banana = array(&["banana"]);
    assert_eq!(SortedSubstrings::new(&banana).kth(5).unwrap().symbols(banana.text()), b"anana");
}

fn check_classes<S: Symbol>(text: &Text<S>) {
    let automaton = SuffixAutomaton::new(text).unwrap();
    for min_count in [0, 2, 3] {
        let mut expected = BTreeMap::new();
        for (ends, strings) in brute::classes(text) {
            let strings: Vec<_> = strings.into_iter().filter(|string| !string.is_empty()).collect();
            if let Some(longest) = strings.last().filter(|_| ends.len() >= min_count) {
                expected.insert(ends, (strings[0].len()..=longest.len(), longest.to_vec()));
            }
        }
        for_each_class(&automaton, min_count, |class| {
            let ends: Vec<_> = class.ends().collect();
            assert_eq!(expected.remove(&ends), Some((class.lens(), class.longest().to_vec())));
            assert_eq!(class.count(), ends.len());
            for from in [at(0, 3), at(0, usize::MAX), at(1, 0), at(1, 2), at(9, 0)] {
                assert_eq!(class.next_end(from), ends.iter().copied().find(|&end| end >= from));
            }
        });
        assert_eq!(expected, BTreeMap::new());
    }
}

#[test]
fn the_walk_visits_each_class_once() {
    for_texts!(check_classes);
}

fn check_non_overlapping<S: Symbol>(text: &Text<S>) {
    let most = |(string, starts): (&[S], Vec<Position>)| {
        let mut free = at(0, 0);
        let fits = |start: &Position| {
            let fits = *start >= free;
            free = if fits { at(start.document, start.offset + string.len()) } else { free };
            fits
        };
        starts.into_iter().filter(fits).count()
    };
    let most: Vec<_> = substrings(text).into_iter().map(most).collect();
    let automaton = SuffixAutomaton::new(text).unwrap();
    for times in [0, 1, 2, 3, 4, 7, usize::MAX] {
        let expected = most.iter().filter(|&&most| most >= times).count();
        assert_eq!(count_non_overlapping(&automaton, times), expected as u64);
    }
}

#[test]
fn occurrences_that_do_not_overlap() {
    for_texts!(check_non_overlapping);
    for len in [7, 1_000_000] {
        let automaton = SuffixAutomaton::new(vec![b'a'; len]).unwrap();
        assert_eq!(count_non_overlapping(&automaton, 3), len as u64 / 3);
    }
}
