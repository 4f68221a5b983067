use std::cell::RefCell;
use std::rc::Rc;

use anyhow::{Result, ensure};
use endpos::Symbol;
use endpos_benches::trial::Trial;
use general_sam::{
    BTreeTransTable, ConstructiveTransitionTable, GeneralSam, HashTransTable, IterAsChain,
    SAM_ROOT_NODE_ID,
};
use rusty_dawg::cdawg::{Cdawg, TopologicalCounter};
use rusty_dawg::dawg::Dawg;
use rusty_dawg::graph::avl_graph::node::NodeRef;
use rusty_dawg::memory_backing::{CacheConfig, RamBacking};
use rusty_dawg::weight::DefaultWeight;
use serde::Serialize;
use serde::de::DeserializeOwned;

pub fn general_btree<S: Symbol>(trial: &mut Trial<S>, symbols: &[S]) -> Result<()> {
    general::<S, BTreeTransTable<S>>(trial, symbols)
}

pub fn general_hash<S: Symbol>(trial: &mut Trial<S>, symbols: &[S]) -> Result<()> {
    general::<S, HashTransTable<S>>(trial, symbols)
}

/// general-sam keeps no counts or positions. Its build also sorts the states topologically.
fn general<S: Symbol, T: ConstructiveTransitionTable<KeyType = S>>(
    trial: &mut Trial<S>,
    symbols: &[S],
) -> Result<()> {
    let sam =
        &*trial.build(|| GeneralSam::<T>::from_trie(IterAsChain::from(symbols.iter().copied())));
    let states = SAM_ROOT_NODE_ID..sam.num_of_nodes();
    trial.answer_for_one_document("states", || states.len() as u64);
    trial.answer_for_one_document("distinct substrings", || {
        let len = |id| sam.get_node(id).map_or(0, |node| node.max_suffix_len() as u64);
        let link = |id| sam.get_node(id).map_or(0, |node| node.get_suffix_parent_id());
        states.map(|id| len(id) - len(link(id))).sum()
    });
    trial.contains(|pattern| !sam.get_root_state().feed_ref(pattern).is_nil());
    Ok(())
}

/// rusty-dawg's DAWG keeps counts but no positions. It gets room for the largest possible graph, so
/// it never copies its tables; what it does not touch is not counted.
pub fn rusty_dawg<S: Symbol + Serialize + DeserializeOwned>(
    trial: &mut Trial<S>,
    symbols: &[S],
) -> Result<()> {
    let dawg = &*trial.build(|| {
        let (n, backing) = (symbols.len(), RamBacking::default());
        let mut dawg: Dawg<S, DefaultWeight> =
            Dawg::with_capacity_mb(backing, None, 2 * n, 3 * n, CacheConfig::none());
        dawg.build(symbols);
        dawg
    });
    trial.answer_for_one_document("states", || dawg.node_count() as u64);
    trial.count(|pattern| {
        let step = |state, &symbol| dawg.transition(state, symbol, false);
        let state = pattern.iter().try_fold(dawg.get_initial(), step);
        state.map_or(0, |state| dawg.get_node(state).get_count())
    });
    let (mut state, mut len) = (dawg.get_initial(), 0);
    trial.cursor(|symbol| {
        let (next, next_len) = dawg.transition_and_count(state, symbol, len);
        (state, len) = (next.expect("a failure ends at the initial state"), next_len);
        len as usize
    });
    Ok(())
}

/// rusty-dawg's CDAWG takes `u16` alone, and reserves the greatest for the end. It keeps counts but
/// no positions.
pub fn rusty_cdawg<S: Symbol>(trial: &mut Trial<S>, symbols: &[S]) -> Result<()> {
    let token = |symbol: S| symbol.into() as u16;
    ensure!(symbols.iter().all(|&symbol| token(symbol) < u16::MAX), "the text has its end token");
    let cdawg = &*trial.build(|| {
        let tokens: Vec<u16> = symbols.iter().copied().map(token).chain([u16::MAX]).collect();
        let (n, tokens) = (tokens.len(), Rc::new(RefCell::new(tokens)));
        let mut cdawg: Cdawg = Cdawg::with_capacity_mb(
            tokens,
            RamBacking::default(),
            n + 2,
            2 * n,
            CacheConfig::none(),
        );
        cdawg.build();
        TopologicalCounter::new_ram().fill_counts(&mut cdawg);
        cdawg
    });
    trial.count(|pattern| {
        let found = pattern.iter().try_fold(cdawg.get_initial(), |state, &symbol| {
            Some(cdawg.transition_and_count(state, token(symbol)))
                .filter(|next| next.length > state.length)
        });
        found.map_or(0, |state| cdawg.get_suffix_count(state))
    });
    let mut state = cdawg.get_initial();
    trial.cursor(|symbol| {
        state = cdawg.transition_and_count(state, token(symbol));
        state.length as usize
    });
    Ok(())
}
