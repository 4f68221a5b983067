//! Tells which of many recordings a noisy fragment came from, as a music search does.
//!
//! A recording is a sequence of tokens, one for each short stretch of sound. A fragment heard in a
//! noisy room has some tokens wrong, lost or added, so it occurs nowhere as a whole. But the runs
//! between its errors do, and each votes for the recording and the moment that it came from.
//!
//! `cargo run --release -p endpos-analysis --example identify`

use std::collections::BTreeMap;

use endpos_analysis::{Error, SuffixAutomaton, Text, maximal_matches};

const TOKENS: usize = 256;
const RECORDING_LEN: usize = 2000;
const FRAGMENT_LEN: usize = 60;
/// One token in this many is heard wrongly.
const NOISE: usize = 5;
/// Shorter runs occur by chance.
const MIN_RUN: usize = 3;
/// Runs agree if they put the fragment's start in the same stretch of this many tokens.
const SLACK: usize = 32;

/// For each fragment, the recording with the most votes, if any has one.
fn identify(catalogue: &SuffixAutomaton<u16>, fragments: &[Vec<u16>]) -> Vec<Option<usize>> {
    let mut votes = vec![BTreeMap::new(); fragments.len()];
    // A run that several recordings have says little.
    for run in maximal_matches(catalogue, fragments, MIN_RUN).filter(|run| run.count == 1) {
        let moment = run.source.offset.saturating_sub(run.start) / SLACK;
        *votes[run.query].entry((run.source.document, moment)).or_insert(0) += run.end - run.start;
    }
    let winner = |votes: BTreeMap<(usize, usize), usize>| {
        votes.into_iter().max_by_key(|&(_, tokens)| tokens).map(|((recording, _), _)| recording)
    };
    votes.into_iter().map(winner).collect()
}

/// Makes up a catalogue and a fragment of each recording, and counts those that are identified.
fn trial(recordings: usize) -> Result<usize, Error> {
    let mut state = 1u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % bound
    };
    let recordings: Vec<Vec<u16>> = (0..recordings)
        .map(|_| (0..RECORDING_LEN).map(|_| below(TOKENS) as u16).collect())
        .collect();
    let hear = |recording: &Vec<u16>| {
        let mut heard = Vec::new();
        for &token in &recording[below(RECORDING_LEN - FRAGMENT_LEN)..][..FRAGMENT_LEN] {
            match below(3 * NOISE) {
                0 => {}
                1 => heard.push(below(TOKENS) as u16),
                2 => heard.extend([token, below(TOKENS) as u16]),
                _ => heard.push(token),
            }
        }
        heard
    };
    let fragments: Vec<_> = recordings.iter().map(hear).collect();

    let catalogue = SuffixAutomaton::new(Text::from_documents(&recordings))?;
    let answers = identify(&catalogue, &fragments).into_iter().enumerate();
    Ok(answers.filter(|&(recording, answer)| answer == Some(recording)).count())
}

fn main() -> Result<(), Error> {
    let recordings = 2000;
    let right = trial(recordings)?;
    println!("{right} of {recordings} fragments identified, with 1 token in {NOISE} misheard");
    Ok(())
}

#[test]
fn noisy_fragments_are_identified() {
    assert_eq!(trial(50).unwrap(), 50);
}
