//! How the answers of shards become the answer of one index.
//!
//! A match in shards is the longest of their matches, and occurs in those that have it. A match
//! that no shard lengthens is not lengthened in any shard that has it. So each of those has looked
//! it up, and its count is whole.

use endpos_core::internal::{Found, Round, Wanted};

use super::queries::renumber;

/// Adds a shard's counts of some patterns to the others'.
pub fn add_counts(totals: &mut [usize], counts: &[usize]) {
    totals.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
}

/// The longest match at each symbol of a round, in the shards that have been added.
#[derive(Debug)]
pub struct Longest {
    lens: Vec<usize>,
    /// Empty until a shard has looked a match up.
    best: Vec<Option<Found>>,
}

impl Longest {
    /// No match yet, at any of so many symbols.
    pub fn new(symbols: usize) -> Self {
        Self { lens: vec![0; symbols], best: Vec::new() }
    }

    /// Adds the round of a later shard, whose documents are numbered from `first_document`.
    pub fn add(&mut self, round: Round, first_document: usize) {
        let Self { lens, best } = self;
        if !round.found.is_empty() {
            best.resize(lens.len(), None);
        }
        for ((best, longest), len) in best.iter_mut().zip(&*lens).zip(&round.lens) {
            if len > longest {
                *best = None;
            }
        }
        lens.iter_mut().zip(&round.lens).for_each(|(longest, &len)| *longest = len.max(*longest));
        for found in round.found {
            if round.lens[found.index] == lens[found.index] {
                let first = renumber(found.first, first_document);
                best[found.index].get_or_insert(Found { count: 0, first, ..found }).count +=
                    found.count;
            }
        }
    }

    /// The round of all the shards, with every match that they looked up.
    pub fn finish(self) -> Round {
        self.keeping(Wanted::All)
    }

    pub(super) fn keeping(self, wanted: Wanted) -> Round {
        let Self { lens, best } = self;
        let found = best.into_iter().flatten().filter(|found| wanted.includes(&lens, found.index));
        Round { found: found.collect(), lens }
    }
}
