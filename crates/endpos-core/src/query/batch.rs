//! Counts many patterns at once.
//!
//! One search is a chain of cache misses, each waiting for the one before. Different searches do
//! not depend on each other, so a structure's `count_batch` lets them take turns: each prefetches
//! what it needs next, and by its next turn that has arrived. This module shares the patterns among
//! threads.

use std::borrow::Cow;

use endpos_storage::map_on_threads;

use super::Primitives;
use super::index::has_documents;
use crate::{Pattern, SubstringIndex, Symbol};

/// The index of a shorter text is in the cache, where taking turns only costs time.
const MIN_SYMBOLS: usize = 1 << 17;
/// Patterns taken from the caller's iterator at a time, which bounds the memory held for them.
const ROUND: usize = 1 << 16;
/// Patterns in one thread's task.
const TASK: usize = 1 << 10;

/// Counts a round of patterns into `counts`, which are zero, on all threads.
pub(super) fn count_round<I: SubstringIndex>(
    index: &I,
    round: &[Cow<'_, [I::Symbol]>],
    counts: &mut [usize],
) {
    if !has_documents(index) {
        return;
    }
    let index = index.__primitives();
    let is_small = index.documents().symbol_count() < MIN_SYMBOLS;
    map_on_threads(round.chunks(TASK).zip(counts.chunks_mut(TASK)), |(patterns, counts)| {
        if !is_small {
            return index.count_batch(patterns, counts);
        }
        for (pattern, count) in patterns.iter().zip(counts) {
            *count = index.count_one(pattern);
        }
    });
}

/// A count for each pattern. `count` gets the patterns a round at a time, each with a zero to
/// change.
#[inline]
pub(super) fn count_in_rounds<S: Symbol>(
    patterns: impl IntoIterator<Item = impl Pattern<S>>,
    mut count: impl FnMut(&[Cow<'_, [S]>], &mut [usize]),
) -> Vec<usize> {
    let mut patterns = patterns.into_iter().fuse();
    let mut counts = Vec::new();
    loop {
        let round: Vec<_> = patterns.by_ref().take(ROUND).collect();
        if round.is_empty() {
            return counts;
        }
        let done = counts.len();
        counts.resize(done + round.len(), 0);
        count(&Vec::from_iter(round.iter().map(Pattern::symbols)), &mut counts[done..]);
    }
}
