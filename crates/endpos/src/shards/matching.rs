//! A match in shards is the longest of their matches, and occurs in those that have it.
//!
//! A match that no shard lengthens is not lengthened in any shard that has it. So each of those has
//! looked it up, and its count is whole.

use endpos_core::internal::{Found, Round, Wanted, map_on_threads, thread_count};

use super::queries::renumber;
use crate::Matcher;
use crate::prelude::*;

impl<S: Symbol> Matcher for Shards<S> {
    type Symbol = S;
    type Carry = Vec<<Index<S> as Matcher>::Carry>;

    fn empty_carry(&self) -> Self::Carry {
        self.indexes().iter().map(Matcher::empty_carry).collect()
    }

    fn match_round(&self, carry: &mut Self::Carry, symbols: &[Option<S>], wanted: Wanted) -> Round {
        if let [only] = self.indexes() {
            return only.match_round(&mut carry[0], symbols, wanted);
        }
        let (mut lens, mut best) = (vec![0; symbols.len()], vec![None; symbols.len()]);
        let mut shards = self.numbered().zip(carry).peekable();
        while shards.peek().is_some() {
            let rounds =
                map_on_threads(shards.by_ref().take(thread_count()), |((first, index), carry)| {
                    (first, index.match_round(carry, symbols, wanted))
                });
            rounds.into_iter().for_each(|(first, round)| merge(&mut lens, &mut best, round, first));
        }
        let found = best.into_iter().flatten().filter(|found| wanted.includes(&lens, found.index));
        Round { found: found.collect(), lens }
    }
}

/// Adds the round of a later shard to the longest matches so far.
fn merge(lens: &mut [usize], best: &mut [Option<Found>], round: Round, first_document: usize) {
    for ((longest, best), &len) in lens.iter_mut().zip(&mut *best).zip(&round.lens) {
        if len > *longest {
            (*longest, *best) = (len, None);
        }
    }
    for found in round.found {
        if round.lens[found.index] == lens[found.index] {
            let first = renumber(found.first, first_document);
            best[found.index].get_or_insert(Found { count: 0, first, ..found }).count +=
                found.count;
        }
    }
}
