//! Asks an index that may be damaged everything that there is to ask.

use std::cell::Cell;
use std::hint::black_box;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use endpos::Verification;
use endpos::analysis::matching_statistics;
use endpos::prelude::*;

use super::{Scratch, map};
use crate::check;

/// Maps a file without checking it, and puts it through every query, walk and conversion, and
/// through `more`. Says whether it opens and verifies.
///
/// # Panics
///
/// If opening or verifying panics, if a file that verifies gives a wrong answer or panics, or if
/// any file gives an answer too large to hold.
pub fn try_file<S: Symbol>(scratch: &Scratch, more: impl Fn(&Probe<S>, &Index<S>)) -> bool {
    let Ok(index) = map::<S>(scratch, Verification::Header) else { return false };
    let mut limit = scratch.path.metadata().unwrap().len() as usize;
    if let Index::Succinct(own) = &index {
        // Its text can be longer than its file, and have two states for each symbol.
        limit += 2 * (own.symbol_count() + own.document_count());
    }
    let probe = Probe::new(&index, limit);
    if probe.is_verified {
        check::index_on_patterns("a file that verifies", &index, &probe.patterns, &probe.query);
    }
    probe.queries(&index);
    probe.shape(&index);
    more(&probe, &index);
    for &structure in Structure::ALL {
        probe.attempt(|| probe.queries(&index.convert(structure)));
    }
    assert!(!probe.has_overrun.get(), "an iterator is far longer than the file");
    probe.is_verified
}

/// Runs calls on one index, and forgives their panics unless the index verifies.
pub struct Probe<S> {
    is_verified: bool,
    /// More items than any answer from this file should have.
    limit: usize,
    has_overrun: Cell<bool>,
    patterns: Vec<Vec<S>>,
    /// Pieces of the text, in an order that makes a match break often.
    pub query: Vec<S>,
}

thread_local!(static IS_QUIET: Cell<bool> = const { Cell::new(false) });

/// Runs a call that may panic, without the message.
fn quietly(call: impl FnOnce()) {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_QUIET.get() {
                usual(info);
            }
        }));
    });
    let was_quiet = IS_QUIET.replace(true);
    let _ = panic::catch_unwind(AssertUnwindSafe(call));
    IS_QUIET.set(was_quiet);
}

impl<S: Symbol> Probe<S> {
    fn new(index: &Index<S>, limit: usize) -> Self {
        let mut symbols = Vec::new();
        quietly(|| symbols.extend(index.text().documents().flatten().take(48)));
        let pieces = [1, 2, 7].into_iter().flat_map(|len| symbols.chunks(len).take(8));
        let patterns: Vec<_> = pieces.map(<[S]>::to_vec).chain([Vec::new()]).collect();
        let query = symbols.iter().chain(symbols.rchunks(5).flatten()).copied().collect();
        let is_verified = index.verify().is_ok();
        Self { is_verified, limit, has_overrun: Cell::new(false), patterns, query }
    }

    /// Runs one call.
    pub fn attempt<T>(&self, call: impl FnOnce() -> T) {
        let call = || drop(black_box(call()));
        if self.is_verified { call() } else { quietly(call) }
    }

    /// Runs an iterator to its end, and notes if it is, or claims to be, too long.
    pub fn drain(&self, mut items: impl Iterator) {
        if items.size_hint().0 > self.limit
            || items.by_ref().map(black_box).nth(self.limit).is_some()
        {
            self.has_overrun.set(true);
        }
    }

    fn queries(&self, index: &Index<S>) {
        self.attempt(|| {
            let text = index.text();
            self.drain((0..text.document_count()).map(|number| text.name(number)));
        });
        self.attempt(|| {
            (index.count_many(&self.patterns), check::count_in_turns(index, &self.patterns))
        });
        self.attempt(|| self.drain(matching_statistics(index, [&self.query])));
        self.attempt(|| (index.node_count(), index.edge_count(), index.longest_repeat_len()));
        for pattern in &self.patterns {
            self.attempt(|| (index.count(pattern), index.is_suffix(pattern)));
            self.attempt(|| (index.find(pattern), index.rfind(pattern)));
            self.attempt(|| self.drain(index.occurrences(pattern)));
            self.attempt(|| self.drain(index.continuations(pattern)));
        }
        self.attempt(|| {
            let mut cursor = index.cursor();
            self.drain(self.query.iter().map(|&s| (cursor.push(s), cursor.clone().back_off())));
        });
    }

    /// What each structure has of its own.
    fn shape(&self, index: &Index<S>) {
        match index {
            Index::Automaton(automaton) => {
                self.attempt(|| self.drain(automaton.topological_order()));
                self.attempt(|| self.queries(&SuffixTree::from_reversed(automaton).into()));
                self.each(
                    || automaton.states(),
                    |state| {
                        self.drain(automaton.transitions(state));
                        self.drain(automaton.end_positions(state));
                        self.drain(automaton.link_children(state));
                        self.drain(std::iter::successors(Some(state), |&s| {
                            automaton.prefix_link(s)
                        }));
                    },
                );
                self.attempt(|| {
                    let mut online = automaton.clone().into_online();
                    online.extend_from_slice(&self.query).unwrap();
                    self.queries(&online.finish().into());
                });
            }
            Index::Cdawg(cdawg) => {
                self.attempt(|| self.drain(cdawg.sorted_suffixes()));
                self.attempt(|| cdawg.clone().into_online().extend_from_slice(&self.query));
                self.each(
                    || cdawg.nodes(),
                    |node| {
                        self.drain(cdawg.edges(node));
                        self.drain(cdawg.occurrences_at(node));
                        black_box((cdawg.suffix_link(node), cdawg.string(node)));
                    },
                );
            }
            Index::Tree(tree) => {
                self.attempt(|| self.drain(tree.preorder(tree.root())));
                self.attempt(|| self.drain(tree.postorder(tree.root())));
                self.attempt(|| self.queries(&tree.to_reversed_automaton().into()));
                self.each(
                    || tree.nodes(),
                    |node| {
                        self.drain(tree.children(node));
                        self.drain(tree.suffixes_at(node));
                        self.drain(std::iter::successors(Some(node), |&node| tree.parent(node)));
                        black_box((tree.suffix_link(node), tree.edge_label(node)));
                        black_box(tree.lowest_common_ancestor(node, tree.root()));
                    },
                );
            }
            Index::Array(array) => {
                self.attempt(|| self.drain(array.suffixes().zip(array.bwt()).zip(array.inverse())));
                self.attempt(|| self.queries(&SuffixAutomaton::from_reversed(array).into()));
                self.each(
                    || array.suffixes(),
                    |position| {
                        let start = Position { document: 0, offset: 0 };
                        black_box((array.rank(position), array.common_prefix_len(start, position)));
                    },
                );
            }
            Index::Succinct(automaton) => {
                self.each(
                    || 0..automaton.document_count(),
                    |document| drop(black_box(automaton.piece(document, 1..usize::MAX))),
                );
                self.each(
                    || automaton.states(),
                    |state| {
                        self.drain(automaton.transitions(state));
                        self.drain(automaton.end_positions(state));
                        black_box((automaton.is_accepting(state), automaton.suffix_link(state)));
                        black_box((automaton.shortest_len(state), automaton.longest_string(state)));
                    },
                );
            }
            _ => unreachable!("every structure is probed"),
        }
    }

    /// Runs a call on each item, as far as the items can be listed.
    fn each<I: Iterator + Clone>(&self, items: impl FnOnce() -> I, call: impl Fn(I::Item)) {
        self.attempt(|| {
            let items = items();
            self.drain(items.clone());
            items.take(self.limit).for_each(|item| self.attempt(|| call(item)));
        });
    }
}
