//! The array and what goes with it, against sorting by comparison.

use endpos::prelude::*;
use endpos_tests::check::context;
use endpos_tests::texts::{all_short, alphabet, natural};
use endpos_tests::{brute, for_small_texts, routes};

fn has_the_defined_arrays<S: Symbol>(text: &Text<S>) {
    let sorted = brute::sorted_suffixes(text);
    let suffixes: Vec<_> =
        sorted.iter().map(|&(position, _)| brute::suffix(text, position)).collect();
    let mut by_position: Vec<_> = (0..sorted.len()).collect();
    by_position.sort_by_key(|&rank| sorted[rank].0);
    let before = |&(Position { document, offset }, _): &(Position, usize)| {
        let symbols = text.document(document).unwrap();
        symbols[(offset + symbols.len() - 1) % symbols.len()]
    };
    // Every position, the documents' ends included; the raw array numbers these.
    let places = brute::occurrences(text, &[]);
    let some = || places.iter().copied().step_by(places.len() / 40 + 1);
    for (route, array) in routes::arrays(text) {
        let context = context(route, text);
        assert!(array.suffixes().zip(array.lcp()).eq(sorted.iter().copied()), "{context}");
        assert!(array.sorted_suffixes().eq(sorted.iter().copied()), "{context}");
        assert!(array.bwt().eq(sorted.iter().map(before)), "{context}");
        assert!(array.inverse().eq(by_position.iter().copied()), "{context}");
        let raw = array.raw_suffixes().as_u32_slice().unwrap();
        assert!(raw.iter().map(|&slot| places[slot as usize]).eq(array.suffixes()), "{context}");
        assert_eq!((array.suffix(sorted.len()), array.lcp().get(sorted.len())), (None, None));
        for a in some() {
            let suffix = brute::suffix(text, a);
            let found = array.rank(a).and_then(|rank| array.suffix(rank));
            assert_eq!(found, (!suffix.is_empty()).then_some(a), "{context}");
            for b in some() {
                let common = brute::common_prefix(suffix, brute::suffix(text, b)).len();
                assert_eq!(array.common_prefix_len(a, b), Some(common), "{context}");
            }
            let outside = Position { offset: a.offset + suffix.len() + 1, ..a };
            assert_eq!((array.common_prefix_len(a, outside), array.rank(outside)), (None, None));

            for (len, last) in (0..=suffix.len().min(20)).zip(alphabet::<S>(7).into_iter().cycle())
            {
                for pattern in [suffix[..len].to_vec(), [&suffix[..len], &[last]].concat()] {
                    let start = suffixes.partition_point(|&suffix| suffix < &pattern[..]);
                    let len =
                        suffixes[start..].partition_point(|suffix| suffix.starts_with(&pattern));
                    assert_eq!(array.range(&pattern), start..start + len, "{pattern:?}, {context}");
                }
            }
        }
    }
}

#[test]
fn all_short_texts() {
    all_short().for_each(|text| has_the_defined_arrays(&text));
}

#[test]
fn several_documents_of_every_symbol_type() {
    for_small_texts!(100, has_the_defined_arrays);
}

/// With and without zeros, which decides how the documents are sorted.
#[test]
fn long_texts() {
    let bytes = natural::<u8>(20_000, 4, 1);
    has_the_defined_arrays(&Text::from(&bytes));
    has_the_defined_arrays(&Text::from_documents(bytes.chunks(9)));
    let letters: Vec<u8> = bytes.iter().map(|byte| b'a' + byte % 5).collect();
    has_the_defined_arrays(&Text::from_documents(letters.chunks(9)));
    let tokens: Vec<u16> = natural::<u16>(20_000, 900, 1).iter().map(|token| token | 1).collect();
    has_the_defined_arrays(&Text::from_documents(tokens.chunks(30)));
    has_the_defined_arrays(&Text::from_documents(natural::<u32>(20_000, 900, 1).chunks(3000)));
}
