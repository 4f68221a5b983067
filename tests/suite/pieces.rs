//! A succinct automaton that is sorted in pieces has the bytes of one that is sorted at once.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use endpos::prelude::*;
use endpos::{ErrorKind, Options};
use endpos_core::internal::progress::Monitor;
use endpos_tests::files::bytes_of;
use endpos_tests::texts::{all_short, for_seeded, natural};
use proptest::collection::vec;
use proptest::prelude::*;

/// In sections, words have two letters, the cover's period is 8, and a piece has about 3 prefixes.
fn check_tiny<S: Symbol>(text: &Text<S>) {
    let options = Monitor::in_sections();
    let array = SuffixArray::new(text.reversed()).unwrap();
    let at_once = SuccinctAutomaton::from_reversed_with(&array, &options).unwrap();
    let in_pieces = SuccinctAutomaton::with_options(text, &options).unwrap();
    assert!(bytes_of(&in_pieces.into()) == bytes_of(&at_once.into()));
}

#[test]
fn short_texts_periodic_texts_and_equal_documents() {
    all_short().for_each(|text| check_tiny(&text));
    let id = prop_oneof![8 => 0..3u32, 1 => 0..600u32, 1 => Just(u32::MAX)];
    let periodic =
        (vec(id.clone(), 1..17), 1..20usize).prop_map(|(unit, times)| unit.repeat(times));
    let pieces = vec(prop_oneof![vec(id, 0..40), periodic], 1..5);
    for_seeded(300, (pieces, vec(vec(0..5usize, 0..4), 1..7)), |(pieces, documents)| {
        let piece = |pick: &usize| pieces[pick % pieces.len()].clone();
        let join = |picks: &Vec<usize>| Vec::from_iter(picks.iter().flat_map(piece));
        check_tiny(&Text::from_documents(documents.iter().map(join)));
    });
}

#[test]
fn letters_of_every_width() {
    for width in (1..=9).chain(15..=17) {
        let ids = Vec::from_iter((1..=1u32 << (width - 1)).map(|id| id.wrapping_mul(0x9E37_79B9)));
        let drawn = natural::<u32>(300, ids.len().min(200), 1).into_iter();
        let drawn = Vec::from_iter(drawn.map(|own| ids[own as usize % ids.len()]));
        check_tiny(&Text::from_documents([&drawn[..], &ids, &drawn[..100]]));
    }
}

/// At the real sizes, under a budget that the whole array would pass.
fn check<S: Symbol>(text: &Text<S>, options: Options<'_>) {
    let at_once = SuccinctAutomaton::with_options(text, &options).unwrap();
    let was_in_pieces = AtomicBool::new(false);
    let budget = (2 * size_of::<S>() + 5) * (text.symbol_count() + 8 * text.document_count());
    let options = options.memory_budget(budget).on_progress(|progress| {
        was_in_pieces.fetch_or(progress.phase() == "sorting prefixes", Relaxed);
    });
    let in_pieces = SuccinctAutomaton::with_options(text, &options).unwrap();
    assert!(was_in_pieces.load(Relaxed));
    assert!(bytes_of(&in_pieces.into()) == bytes_of(&at_once.into()));
}

#[test]
fn long_texts_with_runs_copies_and_periods() {
    let bases = natural::<u8>(120_000, 20, 1).into_iter().map(|own| b"ACGT"[usize::from(own) % 4]);
    let bases = Vec::from_iter(bases);
    let genome = [&bases[..], &[b'N'; 100_000], &bases[..50_000], &bases[..256].repeat(200)];
    check(&Text::from(genome.concat()), Options::new());
    check(&Text::from(vec![0u8; 300_000]), Options::new().links(false).sample_rate(1 << 14));
    let page = natural::<u8>(700, 200, 2);
    check(&Text::from_documents(vec![page; 1_000]), Options::new());
    let tokens = natural::<u32>(150_000, 3_000, 3);
    check(
        &Text::from_documents([&tokens[..], &[], &tokens[500..]]),
        Options::new().sample_rate(64),
    );
}

#[test]
fn every_phase_can_be_cancelled_and_a_small_budget_is_refused() {
    let text = Text::from(natural::<u8>(300_000, 20, 1).repeat(2));
    let options = Options::new().memory_budget(3_500_000);
    for phase in ["packing", "sorting a sample", "measuring a sample", "sorting prefixes"] {
        let stop = AtomicBool::new(false);
        let options = options.clone().cancel_on(&stop).on_progress(|progress| {
            stop.fetch_or(progress.phase() == phase, Relaxed);
        });
        let error = SuccinctAutomaton::with_options(&text, &options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Cancelled, "{phase}");
    }
    let error = SuccinctAutomaton::with_options(&text, &options.memory_budget(1_500_000));
    assert_eq!(error.unwrap_err().kind(), ErrorKind::OverBudget);
}
