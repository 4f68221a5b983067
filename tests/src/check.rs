//! Compares every method of the shared trait with brute force.

use std::collections::BTreeSet;

use endpos::prelude::*;
use endpos_core::internal::query::Primitives;

use crate::{brute, routes, texts};

/// Counts as `count_many` does on a long text, however short this one is.
pub fn count_in_turns<I: SubstringIndex>(
    index: &I,
    patterns: impl IntoIterator<Item: AsRef<[I::Symbol]>>,
) -> Vec<usize> {
    let patterns: Vec<_> = patterns.into_iter().map(|p| p.as_ref().to_vec().into()).collect();
    let mut counts = vec![0; patterns.len()];
    if index.text().document_count() > 0 {
        let index = index.__primitives();
        index.count_batch(&patterns, &mut counts);
        let located = index.locate_batch(&patterns).into_iter();
        let located = located.map(|locus| locus.map_or(0, |locus| index.count_at(locus)));
        assert!(located.eq(counts.iter().copied()), "a batch locates what it counts");
    }
    counts
}

/// What is known about one pattern.
#[derive(Debug, PartialEq)]
struct Answers<S> {
    contains: bool,
    is_suffix: bool,
    count: usize,
    first: Option<Position>,
    last: Option<Position>,
    occurrences: Vec<Position>,
    continuations: Vec<(S, usize)>,
}

impl<S: Symbol> Answers<S> {
    fn by_scanning(text: &Text<S>, pattern: &[S]) -> Self {
        let occurrences = brute::occurrences(text, pattern);
        Self {
            contains: !occurrences.is_empty(),
            is_suffix: brute::is_suffix(text, pattern),
            count: occurrences.len(),
            first: occurrences.first().copied(),
            last: occurrences.last().copied(),
            occurrences,
            continuations: brute::continuations(text, pattern),
        }
    }

    fn by_asking(index: &impl SubstringIndex<Symbol = S>, pattern: &[S]) -> Self {
        Self {
            contains: index.contains(pattern),
            is_suffix: index.is_suffix(pattern),
            count: index.count(pattern),
            first: index.find(pattern),
            last: index.rfind(pattern),
            occurrences: sorted(index.occurrences(pattern)),
            continuations: index.continuations(pattern).collect(),
        }
    }
}

/// The positions in order, after checking the iterator's length.
pub fn sorted(positions: impl ExactSizeIterator<Item = Position>) -> Vec<Position> {
    let len = positions.len();
    let mut positions: Vec<_> = positions.collect();
    assert_eq!(positions.len(), len);
    positions.sort();
    positions
}

/// A failure's context. The text is shown only if it is short.
pub fn context<S: Symbol>(route: &str, text: &Text<S>) -> String {
    let documents: Vec<_> = text.documents().take_while(|_| text.symbol_count() < 200).collect();
    format!("route `{route}` on {text:?} {documents:?}")
}

/// Checks every index of a short text on every substring, and on patterns that just fail.
pub fn exhaustively<S: Symbol>(text: &Text<S>) {
    let substrings = brute::substrings(text);
    let mut patterns = BTreeSet::new();
    for &substring in substrings.keys() {
        patterns.insert(substring.to_vec());
        patterns.extend(texts::alphabet(2).into_iter().map(|s| [substring, &[s]].concat()));
    }
    // Across the end of a document, with and without what pads it.
    let documents: Vec<_> = text.documents().collect();
    patterns.extend([documents.concat(), documents.join(&S::default())]);

    let mut query: Vec<S> = documents.iter().rev().flat_map(|d| d.iter().copied()).collect();
    query.extend(query.clone().into_iter().rev().chain(S::from_number(254)));
    query.extend(documents.join(&S::default()));
    let distinct = Some(substrings.len() as u64 - 1);
    on_patterns(text, &Vec::from_iter(patterns), &query, distinct);
}

/// Checks every index of a text on these patterns and, with a cursor, on `query`.
pub fn on_patterns<S: Symbol>(
    text: &Text<S>,
    patterns: &[Vec<S>],
    query: &[S],
    distinct: Option<u64>,
) {
    on_indexes(&routes::indexes(text), text, patterns, query, distinct);
}

/// [`on_patterns`] for one index, against its own text.
pub fn index_on_patterns<S: Symbol>(
    name: &str,
    index: &Index<S>,
    patterns: &[Vec<S>],
    query: &[S],
) {
    on_indexes(&[(name, index.clone())], index.text(), patterns, query, None);
}

fn on_indexes<S: Symbol>(
    indexes: &[(&str, Index<S>)],
    text: &Text<S>,
    patterns: &[Vec<S>],
    query: &[S],
    distinct: Option<u64>,
) {
    let expected: Vec<_> = patterns.iter().map(|p| Answers::by_scanning(text, p)).collect();
    let counts: Vec<_> = expected.iter().map(|answers| answers.count).collect();
    let steps = cursor_steps(text, query);
    let distinct = distinct.unwrap_or(indexes[0].1.distinct_substrings());
    for (route, index) in indexes {
        let context = context(route, text);
        assert!(index.text().documents().eq(text.documents()), "{context}");
        assert_eq!(index.distinct_substrings(), distinct, "{context}");
        assert_eq!(index.count_many(patterns), counts, "{context}");
        assert_eq!(count_in_turns(index, patterns), counts, "{context}");
        for (pattern, expected) in patterns.iter().zip(&expected) {
            assert_eq!(&Answers::by_asking(index, pattern), expected, "{pattern:?}, {context}");
        }

        let (mut cursor, mut backing_off) = (index.cursor(), index.cursor());
        assert_eq!(cursor.count(), text.symbol_count() + text.document_count(), "{context}");
        for (&symbol, step) in query.iter().zip(&steps) {
            assert_eq!(cursor.push(symbol), step.len, "{query:?}, {context}");
            assert_eq!(cursor.count(), step.answers.count, "{query:?}, {context}");
            assert_eq!(sorted(cursor.occurrences()), step.answers.occurrences, "{context}");
            assert!(cursor.continuations().eq(step.answers.continuations.clone()), "{context}");

            assert_eq!(backing_off.push(symbol), step.len, "{query:?}, {context}");
            assert_eq!(backing_off.back_off(), step.backed_off_len, "{query:?}, {context}");
            assert!(backing_off.continuations().eq(step.backed_off.clone()), "{context}");
        }
    }
}

/// What a cursor knows after a push.
struct Step<S> {
    len: usize,
    answers: Answers<S>,
    backed_off_len: usize,
    backed_off: Vec<(S, usize)>,
}

fn cursor_steps<S: Symbol>(text: &Text<S>, query: &[S]) -> Vec<Step<S>> {
    let mut len = 0;
    let step = |end: usize| {
        // A match is at most one longer than the one before.
        let matched = brute::longest_match(text, &query[end - len..=end]);
        len = matched.len();
        let shorter = brute::longest_suffix(matched, |s| !brute::continuations(text, s).is_empty());
        Step {
            len,
            answers: Answers::by_scanning(text, matched),
            backed_off_len: shorter.len(),
            backed_off: brute::continuations(text, shorter),
        }
    };
    (0..query.len()).map(step).collect()
}
