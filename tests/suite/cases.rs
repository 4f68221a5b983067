//! Faults that users of substring indexes have met, with the right answers, on every index.

use endpos::prelude::*;
use endpos_tests::check::sorted;
use endpos_tests::routes::{arrays, automata, cdawgs, indexes};
use endpos_tests::texts::numbers;

fn at(document: usize, offset: usize) -> Position {
    Position { document, offset }
}

#[test]
fn counts() {
    let cases: &[(&str, &[&str], &str, usize)] = &[
        ("match at the very end", &["xxxyyy"], "y", 3),
        ("match at the very end", &["xxxyyy"], "yy", 2),
        ("beyond the last suffix", &["abc"], "z", 0),
        ("longer than the text", &["abc"], "abcd", 0),
        ("overlaps", &["aaaa"], "aa", 3),
        ("empty documents", &["p", "", "q", ""], "", 6),
        ("no documents", &[], "", 0),
        ("no documents", &[], "a", 0),
        ("no match across documents", &["xab", "cdy", "zab", "cdw"], "abc", 0),
        ("equal documents", &["ab", "ab"], "ab", 2),
    ];
    for &(kind, documents, pattern, count) in cases {
        for (route, index) in indexes(&Text::from_documents(documents)) {
            assert_eq!(index.count(pattern), count, "{kind}, {route}");
        }
    }
}

#[test]
fn empty_documents_keep_their_numbers() {
    for (route, index) in indexes(&Text::from_documents(["p", "", "q", ""])) {
        assert_eq!(index.find("q"), Some(at(2, 0)), "{route}");
    }
}

#[test]
fn every_value_is_data() {
    for (route, index) in indexes(&Text::from([0u8, 255, 0, 255])) {
        assert_eq!(index.count([0, 255]), 2, "{route}");
    }
    let wide = [0, 65_535, 65_536, u32::MAX];
    for (route, index) in indexes(&Text::from(wide)) {
        assert_eq!(index.count_many(wide.map(|token| [token])), [1; 4], "{route}");
    }
}

#[test]
fn sizes() {
    for (route, automaton) in automata(&Text::<u8>::default()) {
        assert_eq!(automaton.state_count(), 1, "no documents, {route}");
    }
    for (route, automaton) in automata(&Text::from_documents(["ab", "ab"])) {
        assert_eq!(automaton.state_count(), 3, "equal documents, {route}");
    }
    for (route, cdawg) in cdawgs(&Text::from_documents(["ab", "cb"])) {
        assert_eq!(cdawg.node_count(), 4, "equal subtrees that must not merge, {route}");
    }
}

#[test]
fn orders() {
    let in_one = |offsets: &[usize]| offsets.iter().map(|&offset| at(0, offset)).collect();
    for (text, expected) in [
        (Text::from_documents(["ab", "ab"]), vec![at(0, 0), at(1, 0), at(0, 1), at(1, 1)]),
        (Text::from([0u8, 255, 0, 255]), in_one(&[2, 0, 3, 1])),
        (Text::from("cacacaca"), in_one(&[7, 5, 3, 1, 6, 4, 2, 0])),
    ] {
        for (route, array) in arrays(&text) {
            assert_eq!(Vec::from_iter(array.suffixes()), expected, "{route}");
        }
    }
}

#[test]
fn bytes_and_characters() {
    for (route, index) in indexes(&Text::from("日本語日本")) {
        assert_eq!(sorted(index.occurrences("本")), [at(0, 3), at(0, 12)], "{route}");
    }
    for (route, index) in indexes(&Text::from_chars("日本語日本")) {
        assert_eq!(sorted(index.occurrences("本")), [at(0, 1), at(0, 4)], "{route}");
    }
}

#[test]
fn cursor() {
    for (route, index) in indexes(&Text::from_documents(["stone", "north"])) {
        let mut cursor = index.cursor();
        let steps = b"onerx".map(|symbol| (cursor.push(symbol), cursor.count()));
        assert_eq!(steps, [(1, 2), (2, 1), (3, 1), (1, 1), (0, 12)], "{route}");
    }
}

#[test]
fn a_deep_structure_fits_a_small_stack() {
    let work = || {
        let mut symbols = vec![b'a'; 1_000_000];
        symbols.push(b'b');
        for (route, index) in indexes(&Text::from(symbols)) {
            assert_eq!(index.count("aa"), 999_999, "{route}");
            assert_eq!(index.occurrences("aa").count(), 999_999, "{route}");
            assert_eq!(index.rfind("aa"), Some(at(0, 999_998)), "{route}");
            if let Index::Tree(tree) = &index {
                assert_eq!(tree.preorder(tree.root()).count(), tree.postorder(tree.root()).count());
            }
            let mut cursor = index.cursor();
            let longest = (0..1_500_000).map(|_| cursor.push(b'a')).max();
            assert_eq!((longest, cursor.push(b'c')), (Some(1_000_000), 0), "{route}");
        }
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_very_long_repeat() {
    let block: Vec<u8> = numbers(5).map(|number| number as u8).take(200_000).collect();
    let twice = block.repeat(2);
    for (route, index) in indexes(&Text::from(&twice)) {
        assert_eq!(index.longest_repeat_len(), 200_000, "{route}");
        assert_eq!(index.count(&block), 2, "{route}");
        assert_eq!(index.count(&twice[..200_001]), 1, "{route}");
    }
}

#[test]
fn iterators_outlive_their_patterns() {
    fn shareable<T: Send + Sync>(value: T) -> T {
        value
    }
    for (route, index) in shareable(indexes(&Text::from("banana"))) {
        let occurrences = shareable(index.occurrences(String::from("an")));
        let continuations = shareable(index.continuations(String::from("n")));
        assert_eq!((occurrences.count(), continuations.count()), (2, 1), "{route}");
    }
}
