//! No call does much more than its own work, however much is stored.

use std::collections::VecDeque;

use endpos_dynamic::internal::AutomatonSteps;
use endpos_dynamic::{Dictionary, DraftCache, DynamicAutomaton, MemoryUsage};
use endpos_tests::texts::natural;

use super::is_rebuilding;

const PIECE: usize = 20;

/// Keeps `kept` pieces while three times as many pass, and then removes them all. A rebuild in one
/// call would take many times the steps that are allowed here, and free megabytes.
fn never_pauses<T, K>(
    mut it: T,
    kept: usize,
    mut add: impl FnMut(&mut T, &[u32]) -> K,
    remove: impl Fn(&mut T, K),
    measure: impl Fn(&T) -> (AutomatonSteps, MemoryUsage),
) {
    let text = natural::<u32>(3 * kept * PIECE, 500, 1);
    let mut pieces = text.chunks(PIECE);
    let mut live = VecDeque::new();
    let (mut steps, empty) = measure(&it);
    let mut bytes = empty.total();
    let mut calls_in_rebuilds = 0;
    loop {
        if live.len() <= kept
            && let Some(piece) = pieces.next()
        {
            live.push_back(add(&mut it, piece));
        } else if let Some(oldest) = live.pop_front() {
            remove(&mut it, oldest);
        } else {
            break;
        }
        let (now, memory) = measure(&it);
        let taken = now.transitions + now.tour - steps.transitions - steps.tour;
        assert!(taken < 150 * PIECE as u64, "{taken} steps");
        // Adding a document is two calls, and each may free a piece.
        assert!(bytes < memory.total() + (9 << 18), "from {bytes} bytes to {memory:?}");
        assert!(memory.total() < 10_000 + 800 * PIECE * live.len(), "{memory:?}, {}", live.len());
        calls_in_rebuilds += usize::from(is_rebuilding(&memory));
        (steps, bytes) = (now, memory.total());
    }
    assert!(calls_in_rebuilds > kept / 30, "{calls_in_rebuilds}");
    assert_eq!(measure(&it).1, empty);
}

#[test]
fn an_automaton() {
    let add = |automaton: &mut DynamicAutomaton<u32>, piece: &[u32]| {
        let id = automaton.open_document().unwrap();
        automaton.extend_from_slice(id, piece).unwrap();
        id
    };
    never_pauses(
        DynamicAutomaton::new(),
        1_200,
        add,
        |automaton, id| automaton.remove_document(id).unwrap(),
        |automaton| (AutomatonSteps::of_dynamic(automaton), automaton.memory_usage()),
    );
}

#[test]
fn a_dictionary() {
    let add = |dictionary: &mut Dictionary<u32>, word: &[u32]| {
        dictionary.insert(word).unwrap();
        word.to_vec()
    };
    never_pauses(
        Dictionary::new(),
        1_200,
        add,
        |dictionary, word| _ = dictionary.remove(word),
        |dictionary| (AutomatonSteps::of_dictionary(dictionary), dictionary.memory_usage()),
    );
}

#[test]
fn a_cache() {
    let add = |cache: &mut DraftCache, response: &[u32]| {
        let request = cache.start_request(&[]).unwrap();
        cache.add_response(request, response).unwrap();
        cache.stop_request(request).unwrap();
        request
    };
    never_pauses(
        DraftCache::new(),
        300,
        add,
        |cache, request| cache.evict_response(request).unwrap(),
        |cache| (AutomatonSteps::of_cache(cache), cache.memory_usage()),
    );
}

/// An eviction frees memory in proportion to its tokens, and that must keep up with the waste.
#[test]
fn a_cache_of_long_responses_shrinks_as_it_drains() {
    const LEN: usize = 4_096;
    let mut cache = DraftCache::new();
    let add = |response: &[u32]| {
        let request = cache.start_request(&[]).unwrap();
        cache.add_response(request, response).unwrap();
        cache.stop_request(request).unwrap();
        request
    };
    let requests = Vec::from_iter(natural::<u32>(100 * LEN, 500, 1).chunks(LEN).map(add));
    for (left, request) in (0..requests.len()).rev().zip(requests) {
        cache.evict_response(request).unwrap();
        let memory = cache.memory_usage();
        assert!(memory.total() < 10_000 + 800 * LEN * left, "{memory:?}, {left}");
    }
}
