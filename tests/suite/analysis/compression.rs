use endpos::analysis::*;
use endpos_tests::brute;
use endpos_tests::texts::natural;

use super::{array, at, for_texts};

fn check_factors<S: Symbol>(text: &Text<S>) {
    let mut expected = Vec::new();
    for (document, symbols) in text.documents().enumerate() {
        let mut offset = 0;
        while offset < symbols.len() {
            let (at, rest) = (at(document, offset), &symbols[offset..]);
            let copies =
                (1..=rest.len()).map(|len| (len, brute::occurrences(text, &rest[..len])[0]));
            let longest = copies.take_while(|&(_, source)| source < at).last();
            expected.push(match longest {
                Some((len, source)) => Factor::Copy { at, len, source },
                None => Factor::Literal { at, symbol: rest[0] },
            });
            offset += longest.map_or(1, |(len, _)| len);
        }
    }
    let factors: Vec<_> = factorize(&SuffixArray::new(text).unwrap()).collect();
    assert_eq!(factors, expected);
    assert_eq!(&decode(factors, text.document_count()).unwrap(), text);
}

#[test]
fn factors_are_greedy_and_decode_to_the_text() {
    for_texts!(check_factors);
    check_factors(&Text::from_documents([natural::<u8>(900, 9, 1), natural(700, 9, 2)]));
    let expected = [
        Factor::Literal { at: at(0, 0), symbol: b'a' },
        Factor::Literal { at: at(0, 1), symbol: b'b' },
        Factor::Copy { at: at(0, 2), len: 4, source: at(0, 0) },
        Factor::Copy { at: at(0, 6), len: 1, source: at(0, 1) },
    ];
    assert!(factorize(&array(&["abababb"])).eq(expected));
}

#[test]
fn the_decoder_names_what_is_wrong() {
    let literal = |at| Factor::Literal { at, symbol: b'a' };
    let copy = |at, len, source| Factor::Copy { at, len, source };
    for (last, expected) in [
        (literal(at(1, 2)), "factor 2 does not start"),
        (literal(at(1, 0)), "factor 2 does not start"),
        (literal(at(0, 1)), "factor 2 does not start"),
        (literal(at(3, 0)), "factor 2 is past the last document"),
        (copy(at(1, 1), 1, at(1, 1)), "factor 2 copies"),
        (copy(at(1, 1), 2, at(0, 0)), "factor 2 copies"),
        (copy(at(1, 1), 1, at(2, 0)), "factor 2 copies"),
        (copy(at(1, 1), 1, at(1, usize::MAX)), "factor 2 copies"),
        (copy(at(1, 1), usize::MAX, at(1, 0)), "past the limit"),
    ] {
        let error = decode([literal(at(0, 0)), literal(at(1, 0)), last], 3).unwrap_err();
        assert!(error.to_string().contains(expected), "{last:?}: {error}");
        assert_eq!(error.kind() == ErrorKind::InvalidFactor, expected.starts_with("factor"));
    }
    assert_eq!(decode::<u8>([], usize::MAX).unwrap_err().kind(), ErrorKind::TooLarge);
}
