//! A *round* of matching is a few hundred thousand symbols of the queries, which are matched in one
//! call. It is the unit of memory, of progress, and of merging shards.

use endpos_storage::thread_count;

use super::lanes::TASK;
use crate::Position;

/// Which matches of a round to look up in the text. Empty ones never are.
#[derive(Clone, Copy, Debug)]
pub enum Wanted {
    /// None: the lengths are enough.
    Lengths,
    /// All of them.
    All,
    /// Those of at least this length that the next symbol does not lengthen, or that end the round.
    Maximal(usize),
}

impl Wanted {
    /// Whether the match that ends with the symbol at `index` is wanted.
    #[inline]
    pub fn includes(self, lens: &[usize], index: usize) -> bool {
        let len = lens[index];
        len > 0
            && match self {
                Self::Lengths => false,
                Self::All => true,
                Self::Maximal(min_len) => len >= min_len && lens.get(index + 1) <= Some(&len),
            }
    }
}

/// The matches of a round.
#[derive(Debug, Default)]
pub struct Round {
    /// For each symbol, the length of the longest match that ends with it.
    pub lens: Vec<usize>,
    /// The wanted matches, in order.
    pub found: Vec<Found>,
}

impl Round {
    /// The symbols that a round should have, to keep every thread busy.
    pub fn ideal_len() -> usize {
        4 * TASK * thread_count()
    }

    /// What one index would find in a round of `len` symbols, from what each shard found. The
    /// shards come in order, each with the number of its first document.
    ///
    /// The match in all shards is the longest of their matches, and occurs in those that have it.
    /// Each of those has looked it up if it is wanted, because a match that no shard lengthens is
    /// not lengthened in that shard either. So its count is whole.
    pub fn merged(len: usize, shards: impl Iterator<Item = (usize, Self)>, wanted: Wanted) -> Self {
        let mut lens = vec![0; len];
        // It stays empty until a shard has looked a match up, so lengths alone do not pay for it.
        let mut best: Vec<Option<Found>> = Vec::new();
        for (first_document, round) in shards {
            if !round.found.is_empty() {
                best.resize(len, None);
            }
            for ((best, longest), own) in best.iter_mut().zip(&lens).zip(&round.lens) {
                if own > longest {
                    *best = None;
                }
            }
            lens.iter_mut()
                .zip(&round.lens)
                .for_each(|(longest, &own)| *longest = own.max(*longest));
            for found in round.found {
                if round.lens[found.index] == lens[found.index] {
                    let first = found.first.after_documents(first_document);
                    let merged =
                        best[found.index].get_or_insert(Found { count: 0, first, ..found });
                    merged.count += found.count;
                }
            }
        }
        let found = best.into_iter().flatten().filter(|found| wanted.includes(&lens, found.index));
        Self { found: found.collect(), lens }
    }
}

/// Where a match is in the text.
#[derive(Clone, Copy, Debug)]
pub struct Found {
    /// The index in the round of its last symbol.
    pub index: usize,
    /// How often it occurs.
    pub count: usize,
    /// Its first occurrence.
    pub first: Position,
}
