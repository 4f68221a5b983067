//! Under `Monitor::in_sections`, a finder has tiny chunks, runs and parts, spills to files at once,
//! and keeps three bits of each hash.

use endpos::analysis::internal::SharedSearch;
use endpos::analysis::*;
use endpos::{Index, Shards, Structure};
use endpos_core::internal::progress::Monitor;
use endpos_tests::brute;
use endpos_tests::files::Scratch;
use endpos_tests::texts::{for_seeded, natural};
use proptest::collection::vec;
use proptest::prelude::*;

use super::{array, at, for_texts};

fn found<S: Symbol>(
    text: &Text<S>,
    len: usize,
    copies: Copies,
    options: &Options<'_>,
) -> FoundDuplicates {
    let mut finder = DuplicateFinder::new(len, copies, options);
    finder.add_text(text).unwrap();
    finder.finish().unwrap()
}

fn rows(found: &FoundDuplicates) -> Vec<[usize; 3]> {
    let rows = found.ranges().map(Result::unwrap).map(|own| [own.document, own.start, own.end]);
    let rows = Vec::from_iter(rows);
    assert_eq!(found.range_count(), rows.len() as u64);
    assert_eq!(found.covered(), rows.iter().map(|row| (row[2] - row[1]) as u64).sum::<u64>());
    rows
}

fn ranges<S: Symbol>(array: &SuffixArray<S>, len: usize, copies: Copies) -> Vec<[usize; 3]> {
    duplicates(array, len, copies).map(|range| [range.document, range.start, range.end]).collect()
}

fn check_duplicates<S: Symbol>(text: &Text<S>) {
    let array = SuffixArray::new(text).unwrap();
    for (min_len, copies) in [0, 2, 3, 70, usize::MAX]
        .into_iter()
        .flat_map(|min_len| [Copies::All, Copies::AllButFirst].map(|copies| (min_len, copies)))
    {
        let mut expected: Vec<[usize; 3]> = Vec::new();
        for (document, symbols) in text.documents().enumerate() {
            for (start, window) in symbols.windows(min_len.max(1)).enumerate() {
                let (all, end) = (brute::occurrences(text, window), start + window.len());
                if all.len() == 1
                    || (copies == Copies::AllButFirst && all[0] == at(document, start))
                {
                    continue;
                }
                match expected.last_mut() {
                    Some(last) if last[0] == document && last[2] >= start => last[2] = end,
                    _ => expected.push([document, start, end]),
                }
            }
        }
        assert_eq!(ranges(&array, min_len, copies), expected);
        for options in [Options::new(), Monitor::in_sections()] {
            assert_eq!(rows(&found(text, min_len, copies, &options)), expected, "{options:?}");
        }
    }
}

#[test]
fn duplicates_against_brute_force() {
    for_texts!(check_duplicates);
    check_duplicates(&Text::from_documents([natural::<u8>(900, 9, 1), natural(700, 9, 1)]));
}

#[test]
fn known_duplicates() {
    let merged = ranges(&array(&["abcdXcdefYabcdef"]), 4, Copies::All);
    assert_eq!(merged, [[0, 0, 4], [0, 5, 9], [0, 10, 16]]);
    assert_eq!(ranges(&array(&["xabcdy", "zabcdw"]), 4, Copies::AllButFirst), [[1, 1, 5]]);
    assert_eq!(ranges(&array(&["aaaa"]), 2, Copies::AllButFirst), [[0, 1, 4]]);
    assert!(ranges(&array(&["xab", "cdy", "zab", "cdw"]), 3, Copies::All).is_empty());
    assert!(ranges(&array(&["abc"]), 2, Copies::All).is_empty());
}

fn agrees_with_the_array<S: Symbol>(text: &Text<S>, lens: &[usize], options: &Options<'_>) {
    let array = SuffixArray::new(text).unwrap();
    for &len in lens {
        for copies in [Copies::All, Copies::AllButFirst] {
            let own = rows(&found(text, len, copies, options));
            assert!(own == ranges(&array, len, copies), "{len} {copies:?}");
        }
    }
}

/// The search of many processes, with a portion for each document, and every task run twice.
fn in_tasks(text: &Text<u16>, min_len: usize) -> FoundDuplicates {
    let scratch = Scratch::in_memory();
    let folder = scratch.path.parent().unwrap();
    let options = Monitor::in_sections();
    let copies = Copies::AllButFirst;
    for (portion, symbols) in text.documents().enumerate() {
        let mut finder = DuplicateFinder::<u16>::new(min_len, copies, &options);
        finder.extend_from_slice(symbols).unwrap();
        SharedSearch::spool(folder, portion, finder).unwrap();
    }
    let portions = text.document_count();
    let search =
        SharedSearch { folder: folder.into(), width: 2, portions, tasks: 3, min_len, copies };
    search.join_portions(&options).unwrap();
    let goes_on = |&step: &u64| {
        let calls = [2, 0, 1, 0, 1, 2].map(|task| search.run(step, task, &options).unwrap());
        calls.contains(&true)
    };
    search.finish((0..).take_while(goes_on).count() as u64 + 1, false, &options).unwrap()
}

#[test]
fn periodic_text_and_equal_documents_across_every_boundary() {
    let periodic = (vec(0..3u16, 1..9), 1..14usize).prop_map(|(unit, times)| unit.repeat(times));
    let pieces = vec(prop_oneof![vec(0..4u16, 0..30), periodic], 1..5);
    let documents = vec(vec(0..5usize, 0..4), 1..5);
    for_seeded(60, (pieces, documents, 1..30usize), |(pieces, documents, len)| {
        let piece = |pick: &usize| pieces[pick % pieces.len()].clone();
        let join = |picks: &Vec<usize>| Vec::from_iter(picks.iter().flat_map(piece));
        let text = Text::from_documents(documents.iter().map(join));
        agrees_with_the_array(&text, &[len], &Monitor::in_sections());
        agrees_with_the_array(&text, &[len], &Options::new());
        let expected = ranges(&SuffixArray::new(&text).unwrap(), len, Copies::AllButFirst);
        assert_eq!(rows(&in_tasks(&text, len)), expected);
    });
}

#[test]
fn a_text_of_many_chunks_under_a_budget_smaller_than_itself() {
    let words = natural::<u8>(300_000, 30, 1);
    let mut edited = words[50_000..200_000].to_vec();
    edited.iter_mut().step_by(777).for_each(|symbol| *symbol = 200);
    let run = [vec![0; 100_000], b"abcab".repeat(20_000)].concat();
    let text = Text::from_documents([&words[..], &edited, &[], &run, &words[..90_000]]);
    let options = Options::new().memory_budget(300_000);
    agrees_with_the_array(&text, &[9, 100, 5_000], &options);
    assert!(found(&text, 100, Copies::All, &options).scratch_bytes() > 600_000);
    assert_eq!(found(&text, 100, Copies::All, &Options::new()).scratch_bytes(), 0);

    let mut finder = DuplicateFinder::new(80_000, Copies::All, &options);
    finder.add_text(&text).unwrap();
    assert_eq!(finder.finish().unwrap_err().kind(), ErrorKind::OverBudget);
}

#[test]
fn shards_give_their_documents_and_names() {
    let documents = [(None, "xabcdy"), (Some(""), ""), (Some("z"), "zabcdw"), (None, "abcd")];
    for &structure in Structure::ALL {
        let index = |documents: &[(Option<&str>, &str)]| {
            let mut builder = TextBuilder::<u8>::new();
            for &(name, symbols) in documents {
                builder.start_document(name);
                builder.extend_from_slice(symbols);
            }
            Index::new(builder.finish(), structure).unwrap()
        };
        let mut finder = DuplicateFinder::new(4, Copies::AllButFirst, &Options::new());
        finder.add_index(&Shards::new(documents.chunks(2).map(index))).unwrap();
        let found = finder.finish().unwrap();
        assert_eq!(rows(&found), [[2, 1, 5], [3, 0, 4]]);
        let names = Vec::from_iter((0..5).map(|document| found.name(document).unwrap()));
        assert_eq!(names, [None, Some("".into()), Some("z".into()), None, None]);
    }
}

#[test]
fn whole_words_are_those_inside_a_range() {
    let word = prop::sample::select(vec!["a", "é", "ab", " ", " ", "\n"]);
    let long_word = Just("b".repeat(300));
    let document = vec(prop_oneof![30 => word.prop_map(String::from), 1 => long_word], 0..30);
    for_seeded(150, (vec(document, 1..4), 1..8usize), |(documents, len)| {
        let documents = documents.iter().map(|words| Vec::from_iter(words.concat().chars()));
        let text = Text::from_documents(documents);
        let shrink = |[document, start, end]: [usize; 3]| {
            let mut offset = 0;
            let words = text.document(document)?.split(|own| own.is_whitespace()).map(|word| {
                offset += word.len() + 1;
                offset - 1 - word.len()..offset - 1
            });
            let is_held = |word: &std::ops::Range<usize>| start <= word.start && word.end <= end;
            let held = Vec::from_iter(words.filter(|word| !word.is_empty()).filter(is_held));
            Some([document, held.first()?.start, held.last()?.end])
        };
        let all = ranges(&SuffixArray::new(&text).unwrap(), len, Copies::All);
        let mut finder = DuplicateFinder::new(len, Copies::All, &Options::new()).whole_words(true);
        finder.add_text(&text).unwrap();
        assert_eq!(
            rows(&finder.finish().unwrap()),
            Vec::from_iter(all.into_iter().filter_map(shrink))
        );
    });
    let tokens = DuplicateFinder::<u16>::new(1, Copies::All, &Options::new()).whole_words(true);
    assert_eq!(tokens.finish().unwrap_err().kind(), ErrorKind::Unsupported);
}
