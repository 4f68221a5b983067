//! The automaton from the sorted suffixes of the reversed text.
//!
//! The link tree is the suffix tree of the reversed text, so each interval of that text's LCP array
//! is a clone, and its range of the array is the clone's end positions. What is left to find are
//! the transitions, which in the tree are called Weiner links.
//!
//! A state has a transition on a symbol if one of its children has. If only one has, the two lead
//! to the same state. If several have, the string with that symbol added has occurrences that
//! differ before it, so it is the longest string of a clone. Adding the same symbol keeps strings
//! in order, so that clone is simply the next among those whose strings end with the symbol.

use std::ops::Range;

use endpos_array::internal::{Alphabet, Intervals, Sorted, fold_intervals};
use endpos_core::internal::{Monitor, Table, Tape, assert_sound, narrow, prefetch};
use endpos_core::{Error, Symbol};

use crate::finished::Parts;
use crate::graph::{CloneId, Graph, State};

/// The automaton of `tape`, given the sorted suffixes of its reverse.
pub(crate) fn build<S: Symbol>(
    tape: &Tape<S>,
    reversed: Sorted,
    monitor: Monitor<'_>,
) -> Result<Parts<S>, Error> {
    let monitor = monitor.holding(reversed.bytes())?;
    let distinct_substrings = reversed.distinct_substrings(tape);
    let Sorted { suffixes: mut ends, lcp } = reversed;
    ends.iter_mut().for_each(|slot| *slot = narrow(tape.mirror(*slot as usize)));

    let alphabet = Alphabet::of(tape.slots());
    let by_code = || Table::zeroed(alphabet.size());
    let mut numbers =
        Numbers { tape, ends: &ends, alphabet: &alphabet, clones: 1, firsts: by_code() };
    fold_intervals(&lcp, &mut numbers, "counting states", monitor)?;

    let mut states = States {
        tape,
        ends: &ends,
        alphabet: &alphabet,
        graph: Graph::with_prefixes(ends.len()),
        starts: Table::zeroed(numbers.clones),
        next_clones: numbers.firsts,
        places: by_code(),
        pending: Vec::new(),
        transition_count: 0,
    };
    fold_intervals(&lcp, &mut states, "building", monitor)?;
    let States { graph, starts, .. } = states;
    Ok(Parts { graph, ends, starts, distinct_substrings })
}

/// Numbers the clones in post-order, to find the first that ends with each symbol.
struct Numbers<'a, S: Symbol> {
    tape: &'a Tape<S>,
    ends: &'a [u32],
    alphabet: &'a Alphabet,
    clones: usize,
    firsts: Table<u32>,
}

impl<S: Symbol> Intervals for Numbers<'_, S> {
    /// A subtree's first rank, and the number of its first clone.
    type Child = (u32, u32);

    #[inline]
    fn leaf(&mut self, rank: usize) -> (u32, u32) {
        (narrow(rank), narrow(self.clones))
    }

    #[inline]
    fn interval(&mut self, depth: usize, _: Range<usize>, children: &[(u32, u32)]) -> (u32, u32) {
        if depth > 0 {
            self.clones += 1;
            return children[0];
        }
        for &(rank, first) in &children[self.tape.document_count()..] {
            let symbol = self.tape.slots()[self.ends[rank as usize] as usize - 1];
            self.firsts[self.alphabet.code(symbol)] = first;
        }
        (0, 0)
    }

    fn bytes(&self) -> usize {
        self.firsts.bytes()
    }
}

/// Makes the states.
struct States<'a, S: Symbol> {
    tape: &'a Tape<S>,
    ends: &'a [u32],
    alphabet: &'a Alphabet,
    graph: Graph<S>,
    starts: Table<u32>,
    /// For each symbol, the next clone that ends with it and that no transition has reached.
    next_clones: Table<u32>,
    /// The transitions of the states that have no parent yet, state after state.
    pending: Vec<Transition<S>>,
    /// For each symbol, where in `pending` it was put last.
    places: Table<u32>,
    /// Below three for each slot, unless the suffixes are from a damaged file.
    transition_count: usize,
}

#[derive(Clone, Copy)]
struct Transition<S> {
    symbol: S,
    target: State,
    /// Whether a second child has been seen to have it.
    is_shared: bool,
}

impl<S: Symbol> States<'_, S> {
    /// Replaces the pending transitions from `first` on with their union.
    #[inline]
    fn unite(&mut self, first: usize) {
        let mut end = first;
        for i in first..self.pending.len() {
            let transition = self.pending[i];
            let code = self.alphabet.code(transition.symbol);
            let place = (self.places[code] as usize).wrapping_sub(first);
            match self.pending[first..end].get_mut(place) {
                Some(kept) if kept.symbol == transition.symbol => {
                    if !std::mem::replace(&mut kept.is_shared, true) {
                        kept.target = CloneId::new(self.next_clones[code] as usize).into();
                        self.next_clones[code] += 1;
                    }
                }
                _ => {
                    self.places[code] = narrow(end);
                    self.pending[end] = Transition { is_shared: false, ..transition };
                    end += 1;
                }
            }
        }
        self.pending.truncate(end);
    }
}

impl<S: Symbol> Intervals for States<'_, S> {
    /// A state, and where its pending transitions start.
    type Child = (State, u32);

    #[inline]
    fn leaf(&mut self, rank: usize) -> (State, u32) {
        if let Some(&later) = self.ends.get(rank + 24) {
            prefetch(self.tape.slots(), later as usize);
            prefetch(self.graph.leaf_links(), later as usize);
        }
        let (slot, first) = (self.ends[rank] as usize, narrow(self.pending.len()));
        if let Some(symbol) = self.tape.symbol(slot) {
            self.pending.push(Transition {
                symbol,
                target: State::prefix(slot + 1),
                is_shared: false,
            });
        }
        (State::prefix(slot), first)
    }

    #[inline]
    fn interval(
        &mut self,
        len: usize,
        ranks: Range<usize>,
        children: &[(State, u32)],
    ) -> (State, u32) {
        let first = children.first().map_or(0, |&(_, first)| first);
        self.unite(first as usize);
        let transitions = self.pending[first as usize..].iter().map(|t| (t.symbol, t.target));
        self.transition_count += transitions.len();
        assert_sound(self.transition_count / 3 <= self.ends.len());
        let clone = self.graph.push_state(len, ranks.len(), transitions);
        self.starts[clone.index()] = narrow(ranks.start);
        children.iter().for_each(|&(child, _)| self.graph.set_link(child, clone));
        (clone.into(), first)
    }

    fn bytes(&self) -> usize {
        self.graph.bytes() + self.starts.bytes() + size_of_val(&self.pending[..])
    }
}
