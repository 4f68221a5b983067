use std::collections::BTreeSet;

use endpos::analysis::*;
use endpos::{Index, Structure};
use endpos_tests::brute;
use endpos_tests::texts::{for_seeded, natural};
use proptest::collection::vec;

use super::{array, at, for_texts, substrings};

/// Each substring's first position, length and number of documents.
fn facts(substrings: Vec<CommonSubstring>) -> Vec<(Position, usize, usize)> {
    substrings.iter().map(|common| (common.first, common.len, common.documents)).collect()
}

fn check_common<S: Symbol>(text: &Text<S>) {
    let count = |starts: &[Position]| BTreeSet::from_iter(starts.iter().map(|p| p.document)).len();
    let all = substrings(text).into_iter();
    let mut all: Vec<_> =
        all.map(|(string, starts)| (starts[0], string.len(), count(&starts))).collect();
    all.sort();
    let longest = |k| -> Vec<_> {
        let enough = all.iter().copied().filter(|&(_, _, documents)| documents >= k);
        let longest = enough.clone().map(|(_, len, _)| len).max();
        enough.filter(|&(_, len, _)| Some(len) == longest).collect()
    };
    let common = CommonSubstrings::new(&SuffixArray::new(text).unwrap());
    for k in 0..text.document_count() + 2 {
        assert_eq!(facts(common.in_at_least(k)), longest(k));
    }
    assert_eq!(facts(common.in_all()), longest(text.document_count()));
    let firsts: Vec<_> = (1..).map_while(|k| longest(k).first().copied()).collect();
    assert_eq!(facts(common.first_for_every_k()), firsts);
}

#[test]
fn common_substrings_for_every_k() {
    for_texts!(check_common);
    for_seeded(200, vec(vec(0..3u8, 0..8), 0..14), |many| {
        check_common(&Text::from_documents(many))
    });

    let tied = CommonSubstrings::new(&array(&["abxcd", "cdyab"])).in_all();
    assert_eq!(facts(tied), [(at(0, 0), 2, 2), (at(0, 3), 2, 2)]);
    let every = CommonSubstrings::new(&array(&["abcde", "xbcdy", "zzcz"])).first_for_every_k();
    assert_eq!(facts(every), [(at(0, 0), 5, 1), (at(0, 1), 3, 2), (at(0, 2), 1, 3)]);
}

#[test]
fn a_motif_in_very_many_documents() {
    let noise = natural::<u8>(400_000, 4, 1);
    let documents = noise.chunks(8).map(|noise| [&noise[..4], b"motif", &noise[4..]].concat());
    let common = CommonSubstrings::new(&SuffixArray::new(Text::from_documents(documents)).unwrap());
    assert_eq!(facts(common.in_all()), [(at(0, 4), 5, 50_000)]);
}

fn check_context<S: Symbol>(text: &Text<S>) {
    let structure = Structure::ALL[text.symbol_count() % Structure::ALL.len()];
    let index = Index::new(text, structure).unwrap();
    for pattern in brute::substrings(text).into_keys().filter(|pattern| pattern.len() < 5) {
        let (starts, len) = (brute::occurrences(text, pattern), pattern.len());
        let by_document = starts.chunk_by(|a, b| a.document == b.document);
        let found = documents_containing(&index, pattern).into_iter();
        let expected = by_document.map(|starts| (starts[0], len, starts.len()));
        assert!(found.map(|there| (there.first, there.len, there.count)).eq(expected));

        let Some(&Position { document, offset }) = starts.first() else {
            return assert_eq!(extensions(&index, pattern), None);
        };
        let all_agree = |shift: &isize| {
            let symbol = |start: &Position| {
                text.document(start.document)?.get(start.offset.checked_add_signed(*shift)?)
            };
            starts
                .iter()
                .all(|start| symbol(start).is_some() && symbol(start) == symbol(&starts[0]))
        };
        let before = (1..).map(|back: isize| -back).take_while(all_agree).count();
        let after = (len as isize..).take_while(all_agree).count();
        let Extensions { left, right, two_sided, .. } = extensions(&index, pattern).unwrap();
        for (found, before, after) in
            [(left, before, 0), (right, 0, after), (two_sided, before, after)]
        {
            let expected = (at(document, offset - before), before + len + after, starts.len());
            assert_eq!((found.first, found.len, found.count), expected);
        }
    }
}

#[test]
fn a_patterns_documents_and_extensions() {
    for_texts!(check_context);
    assert_eq!(extensions(&array(&["abc"]), "ac"), None);
    assert_eq!(documents_containing(&array(&["abc"]), "ac"), []);
}
