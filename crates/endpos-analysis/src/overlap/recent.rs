//! Remembers the ranks of the windows that were last searched for.
//!
//! What a corpus shares with a benchmark is mostly boilerplate, which comes again and again. A search
//! among the few suffixes that start with its window takes a third of the steps of a whole one.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use endpos_array::internal::Ranked;
use endpos_core::internal::text::bytes_of;
use xxhash_rust::xxh3::xxh3_64;

use crate::Symbol;

const MAX_ENTRIES: usize = 1 << 16;

/// A hash table that all threads share, in which a new entry replaces an old one.
///
/// An entry has the first rank, the number of ranks, and 16 bits of the hash. It is always all ranks of
/// some window, so if one of those suffixes starts with the wanted window, they are its ranks.
pub(super) struct Recent(Vec<AtomicU64>);

impl Recent {
    /// An empty one for a text of so many slots. It takes at most half a byte for each.
    pub(super) fn new(slots: usize) -> Self {
        Self((0..(slots / 16).clamp(1, MAX_ENTRIES)).map(|_| AtomicU64::new(0)).collect())
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.0[..])
    }

    /// The length of the longest prefix of `symbols` that occurs, if that is a window or more, and
    /// otherwise something less than a window.
    pub(super) fn match_len<S: Symbol>(
        &self,
        ranked: Ranked<'_, S>,
        symbols: &[S],
        window: usize,
    ) -> usize {
        let hash = xxh3_64(bytes_of(&symbols[..window]));
        let entry = &self.0[(((hash >> 32) * self.0.len() as u64) >> 32) as usize];
        if let Some(ranks) = unpack(entry.load(Relaxed), hash as u16)
            && let (_, len) = ranked.closest(ranks, 0, symbols)
            && len >= window
        {
            return len;
        }
        let (rank, len) = ranked.closest(ranked.near(&symbols[..window]), 0, symbols);
        if len >= window {
            entry.store(pack(ranked.around(rank, window), hash as u16), Relaxed);
        }
        len
    }
}

/// Ranks that are too many for an entry are stored as none.
fn pack(ranks: Range<usize>, check: u16) -> u64 {
    let count = u16::try_from(ranks.len()).unwrap_or(0);
    (ranks.start as u64) << 32 | u64::from(count) << 16 | u64::from(check)
}

fn unpack(entry: u64, check: u16) -> Option<Range<usize>> {
    let start = (entry >> 32) as usize;
    (entry as u16 == check).then(|| start..start + usize::from((entry >> 16) as u16))
}
