//! Every method of the shared trait, on every index, against brute force.

use endpos::prelude::*;
use endpos_tests::check::{count_in_turns, exhaustively, on_patterns};
use endpos_tests::files::Scratch;
use endpos_tests::texts::{all_short, alphabet, natural, numbers};
use endpos_tests::{for_small_texts, known, routes};

#[test]
fn all_short_texts() {
    all_short().for_each(|text| exhaustively(&text));
}

#[test]
fn several_documents_of_every_symbol_type() {
    for_small_texts!(100, exhaustively);
}

/// Long enough for wide states, huge pages and the default look-ahead.
fn long_text<S: Symbol>(len: usize, alphabet_size: usize, document_len: usize) {
    let symbols = natural::<S>(len, alphabet_size, 1);
    let piece = |(start, size): (usize, usize)| symbols[start % (len - 300)..][..size].to_vec();
    let mut patterns: Vec<_> =
        numbers(2).zip([1, 2, 3, 5, 9, 30, 250].repeat(12)).map(piece).collect();
    let query = [&patterns[..6].concat()[..], &natural(30, alphabet_size, 3)].concat();
    patterns.extend(alphabet(5).into_iter().map(|symbol| vec![symbol]).chain([Vec::new()]));
    on_patterns(&Text::from_documents(symbols.chunks(document_len)), &patterns, &query, None);
}

#[test]
fn long_texts() {
    long_text::<u8>(200_000, 4, usize::MAX);
    long_text::<u8>(30_000, 256, 1000);
    long_text::<u8>(30_000, 20, 7);
    long_text::<u16>(50_000, 50_000, 20_000);
    long_text::<u32>(50_000, 100_000, usize::MAX);
    long_text::<char>(20_000, 3000, 100);
}

#[test]
fn a_state_with_50_000_transitions_is_cloned() {
    // `1 0` is followed by every symbol. When `0` comes alone, its state is copied.
    let mut symbols: Vec<u32> = (2..50_002).flat_map(|symbol| [1, 0, symbol << 12]).collect();
    symbols.extend([0, 7]);
    for (route, index) in routes::indexes(&Text::from(symbols)) {
        let wide = (2..50_002).map(|symbol| (symbol << 12, 1));
        assert!(index.continuations([1, 0]).eq(wide.clone()), "{route}");
        assert!(index.continuations([0]).eq([(7, 1)].into_iter().chain(wide)), "{route}");
    }
}

#[test]
fn batches_do_not_depend_on_threads() {
    let symbols = natural::<u8>(80_000, 30, 4);
    let patterns = || (0..symbols.len() - 9).map(|i| &symbols[i..i + i % 9]);
    for (route, index) in routes::indexes(&Text::from(&symbols[..50_000])) {
        let expected: Vec<_> = patterns().map(|pattern| index.count(pattern)).collect();
        for threads in [1, 3] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            assert!(pool.install(|| index.count_many(patterns())) == expected, "{route}");
        }
    }
}

#[test]
fn files_do_not_depend_on_threads() {
    let text = Text::from_documents(natural::<u8>(400_000, 30, 5).chunks(150_000));
    let scratch = Scratch::in_memory();
    for &structure in Structure::ALL {
        let [one, two, five] = [1, 2, 5].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| Index::new(&text, structure)).unwrap().save(&scratch.path).unwrap();
            std::fs::read(&scratch.path).unwrap()
        });
        assert!(one == two && one == five, "{structure}");
    }
}

/// Frequent beginnings have shortcuts, also where a zero may be a symbol or a document's end.
#[test]
fn patterns_that_have_shortcuts() {
    fn check<S: Symbol>(words: &[[u32; 3]], document_len: usize) {
        // A rare symbol, as an N is in a genome.
        let word =
            |n: usize| if n.is_multiple_of(97) { [78; 3] } else { words[n / 97 % words.len()] };
        let all = numbers(7).flat_map(word).filter_map(S::from_number).take(20_000);
        let all: Vec<S> = all.collect();
        let text = Text::from_documents(all.chunks(document_len));
        // Some of these cross from one document into the next.
        let with_ends = all.chunks(document_len).collect::<Vec<_>>().join(&S::default());
        let pieces = (0..240).map(|i| with_ends[i * 7..][..[2, 4, 7, 8, 9, 20][i % 6]].to_vec());
        let patterns: Vec<_> = pieces.collect();
        let count = |pattern: &Vec<S>| {
            let windows = text.documents().flat_map(|document| document.windows(pattern.len()));
            windows.filter(|window| window == pattern).count()
        };
        let expected: Vec<_> = patterns.iter().map(count).collect();
        for &structure in Structure::ALL {
            let index = Index::new(&text, structure).unwrap();
            let has_shortcuts = index
                .memory_usage()
                .components()
                .any(|(name, bytes)| name == "shortcuts" && bytes > 0);
            assert_eq!(has_shortcuts, structure != Structure::Array);
            assert_eq!(count_in_turns(&index, &patterns), expected, "{structure}");
            for (pattern, &count) in patterns.iter().zip(&expected) {
                assert_eq!([index.count(pattern), index.occurrences(pattern).len()], [count; 2]);
            }
        }
    }
    for document_len in [5, 11, usize::MAX] {
        // Text of four symbols has a table of its own in the automaton.
        for words in
            [[[0, 0, 0], [0, 255, 0], [255, 255, 0]], [[0, 1, 2], [2, 255, 255], [1, 0, 1]]]
        {
            check::<u8>(&words, document_len);
            check::<u16>(&words, document_len);
            check::<u32>(&words, document_len);
        }
    }
}

/// On a long text that does not repeat, each `new` takes its other route.
#[test]
fn every_structure_converts_to_every_other() {
    let large: Vec<u8> = numbers(6).map(|number| number as u8 % 7).take(330_000).collect();
    for text in
        [Text::from_documents(large.chunks(150_000)), Text::from_documents(["ab", "", "cb"])]
    {
        let online = SuffixAutomaton::new(&text).unwrap().into_online();
        let patterns: Vec<_> = text.documents().flat_map(|d| d.chunks(7).take(500)).collect();
        let expected = online.finish().count_many(&patterns);
        let indexes: Vec<_> =
            Structure::ALL.iter().map(|&s| Index::new(&text, s).unwrap()).collect();
        for (from, to) in indexes.iter().flat_map(|from| indexes.iter().map(move |to| (from, to))) {
            let converted = from.convert(to.structure());
            assert_eq!(converted.structure(), to.structure());
            // A succinct automaton would walk all its states for this, and is built from the text.
            if to.structure() != Structure::Succinct {
                assert_eq!(converted.edge_count(), to.edge_count());
            }
            assert!(converted.count_many(&patterns) == expected);
            if [from, to].iter().any(|index| index.structure() == Structure::Succinct) {
                assert!(*converted.text() == text);
            } else {
                let start = |text: &Text| text.document(0).map(<[u8]>::as_ptr);
                assert_eq!(start(converted.text()), start(&text), "the text is shared");
            }
        }
    }
}

#[test]
fn small_known_answers() {
    let mut checked = 0;
    for row in known::rows() {
        if let Some(text) = row.literal() {
            assert_eq!(known::measure(&text), row.expected, "{}", row.input);
            checked += 1;
        }
    }
    assert_eq!(checked, 22);
}
