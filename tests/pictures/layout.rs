use endpos::prelude::*;
use endpos_automaton::internal::trace;
use endpos_drawing::{Picture, Steps};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn check_all(string: &[u8]) {
    let text = Text::from_documents(string.split(|&byte| byte == b','));
    let all = DrawOptions::new().suffix_links(true).end_positions(true);
    for options in [DrawOptions::new(), all] {
        for &structure in Structure::ALL {
            let drawing = Index::new(&text, structure).unwrap().draw(options).unwrap();
            assert!(Picture::of(&drawing).is_clear(), "{drawing:?}");
        }
    }
    assert!(Steps::record(&text, all, trace).unwrap().is_clear(), "{string:?}");
}

#[test]
fn nothing_overlaps_in_short_texts() {
    for len in 0..=6 {
        for n in 0..3usize.pow(len) {
            check_all(&(0..len).map(|place| b"ab,"[n / 3usize.pow(place) % 3]).collect::<Vec<_>>());
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 16,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn nothing_overlaps_in_long_texts(string in vec(prop::sample::select(b"aaabbc\xff,"), 0..=63)) {
        check_all(&string);
    }
}
