//! The texts that proptest draws and shrinks.

use endpos::prelude::*;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::texts::alphabet;

/// Several short documents that share pieces, over few symbols or many.
pub fn small<S: Symbol>() -> impl Strategy<Value = Text<S>> {
    prop_oneof![1..4usize, 4..60usize].prop_flat_map(|size| {
        let pieces = vec(vec(prop::sample::select(alphabet::<S>(size)), 0..5), 1..12);
        (pieces, vec(vec(0..12usize, 0..9), 0..5)).prop_map(|(pieces, documents)| {
            let join = |picks: &Vec<usize>| -> Vec<S> {
                picks.iter().flat_map(|pick| pieces[pick % pieces.len()].clone()).collect()
            };
            Text::from_documents(documents.iter().map(join))
        })
    })
}

/// Runs `check` on `cases` values of a strategy, the same ones each time, shrinking a failure.
pub fn for_seeded<T: Strategy>(cases: u32, strategy: T, check: impl Fn(T::Value)) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_time: 20_000,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&strategy, |value| {
        check(value);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

/// Runs a function that is generic over the symbol type on [`small`] texts of every type.
#[macro_export]
macro_rules! for_small_texts {
    ($cases:expr, $check:ident) => {{
        use $crate::texts::{for_seeded, small};
        for_seeded($cases, small::<u8>(), |text| $check(&text));
        for_seeded($cases, small::<u16>(), |text| $check(&text));
        for_seeded($cases, small::<u32>(), |text| $check(&text));
        for_seeded($cases, small::<char>(), |text| $check(&text));
    }};
}
