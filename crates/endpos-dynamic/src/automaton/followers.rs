//! Which symbols have followed a state most often.

use std::cmp::Reverse;

use endpos_core::Symbol;
use endpos_core::internal::query::Locus;

use super::DocumentId;
use super::marks::Tally;
use super::stored::Stored;
use super::wide::WIDE;
use crate::cache::{Automaton, Step};
use crate::explicit::{ROOT, State};
use crate::ranking::{Entry, Ranking};

/// `followed` is always the tally of the state's `Followed` marks.
impl<S: Symbol> Stored<S> {
    /// The transition on the symbol that was pushed at this time.
    pub(super) fn pushed_at(&self, state: State, time: usize) -> Option<(S, State)> {
        let symbol = *self.prefix(time).last()?;
        Some((symbol, self.states.get(state, symbol)?))
    }

    /// The transition that occurs most often, and of those the earliest.
    pub(super) fn most_frequent(&self, state: State, followed: Tally) -> Option<(S, State)> {
        if let Some(ranking) = self.ranking(state, followed) {
            return self.transition(state, ranking.best()?);
        }
        let (symbol, target) = self.pushed_at(state, followed.earliest()?)?;
        // With half of the occurrences, the earliest cannot be beaten, and it wins a tie. That
        // saves counting every transition.
        if 2 * self.tour.count(target) >= followed.count() {
            return Some((symbol, target));
        }
        self.count_all(state, 1, 1).pop().map(|(symbol, target, _)| (symbol, target))
    }

    /// The first `limit` transitions in that order that occur at least `least` times, which is not
    /// zero, with their counts.
    pub(super) fn top(
        &self,
        state: State,
        followed: Tally,
        least: usize,
        limit: usize,
    ) -> Vec<(S, State, usize)> {
        let Some(ranking) = self.ranking(state, followed) else {
            return self.count_all(state, least, limit);
        };
        let counted = |entry: Entry| {
            let (symbol, target) = self.transition(state, entry)?;
            Some((symbol, target, entry.count as usize))
        };
        ranking.top(least, limit).into_iter().filter_map(counted).collect()
    }

    fn count_all(&self, state: State, least: usize, limit: usize) -> Vec<(S, State, usize)> {
        let mut all = Vec::from_iter(self.tour.counts(self.states.transitions(state)));
        all.sort_unstable_by_key(|&(_, _, count)| Reverse(count));
        // Only those that may be among the first need their times.
        let last = all.get(limit.saturating_sub(1));
        let least = last.map_or(least, |&(_, _, count)| count.max(least));
        all.retain(|&(_, _, count)| count >= least);
        all.sort_by_cached_key(|&(_, target, count)| {
            (Reverse(count), self.tour.marks(target).ends.earliest())
        });
        all.truncate(limit);
        all
    }

    /// The ranking of a state's shortest string, and so of all its strings.
    fn ranking(&self, state: State, followed: Tally) -> Option<&Ranking<true>> {
        if self.states.degree(state) < WIDE {
            return None;
        }
        let (_, before) = self.prefix(followed.earliest()?).split_last()?;
        let len = if state == ROOT { 0 } else { self.states.len(self.states.link(state)) + 1 };
        self.wide.followers(&before[before.len() - len..])
    }

    fn transition(&self, state: State, entry: Entry) -> Option<(S, State)> {
        let symbol = S::from_number(entry.symbol)?;
        Some((symbol, self.states.get(state, symbol)?))
    }
}

impl Automaton for Stored<u32> {
    type State = State;

    const ROOT: State = ROOT;

    fn document(&self, id: DocumentId) -> Option<(&[u32], State)> {
        let document = &self.documents[self.index_of(id)?];
        Some((&document.symbols, document.state))
    }

    fn len(&self, state: State) -> usize {
        self.states.len(state)
    }

    fn link(&self, state: State) -> State {
        self.states.link(state)
    }

    fn count(&self, state: State) -> usize {
        self.tour.count(state)
    }

    fn follow(&self, from: Locus<State>, token: u32) -> Locus<State> {
        self.states.follow(from, token)
    }

    fn best_step(&self, state: State) -> Option<Step<State>> {
        let (token, place) = self.most_frequent(state, self.tour.marks(state).followed)?;
        Some(Step { token, count: self.tour.count(place), place })
    }

    fn top_steps(&self, state: State, least: usize, limit: usize) -> Vec<Step<State>> {
        let top = self.top(state, self.tour.marks(state).followed, least, limit);
        top.into_iter().map(|(token, place, count)| Step { token, count, place }).collect()
    }
}
