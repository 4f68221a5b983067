//! Many binary searches at once, in lockstep.
//!
//! One search is a chain of cache misses, and of branches that cannot be predicted. Here a group of
//! searches takes one step each, in a loop without such branches, and each prefetches the text for
//! its next step. That has arrived by the time the loop comes round again.

use std::borrow::Cow;
use std::hint::select_unpredictable;
use std::ops::Range;

use endpos_core::Symbol;
use endpos_storage::prefetch;

use crate::SuffixArray;
use crate::search::Search;

/// Searches in a group. A few take many more steps than the rest, and enough of those must be left
/// to overlap.
pub(crate) const GROUP: usize = 128;

/// The symbols that follow the last pattern, so that vectors of 16 bytes can be read to its end.
pub(crate) const fn padding<S>() -> usize {
    16 / size_of::<S>()
}

/// A suffix that has the longest common prefix with a pattern, and that prefix's length.
#[derive(Clone, Copy, Default)]
pub(crate) struct Closest {
    pub(crate) rank: usize,
    pub(crate) shared: usize,
}

impl<S: Symbol> SuffixArray<S> {
    /// The ranks of the suffixes that start with each pattern.
    pub(crate) fn search_each(&self, patterns: &[Cow<'_, [S]>]) -> Vec<Range<usize>> {
        let mut ranges = Vec::with_capacity(patterns.len());
        // A group's patterns are copied end to end, so that a vector may be read past the end of one.
        let mut symbols = Vec::with_capacity(1 << 10);
        let mut places = Vec::with_capacity(GROUP);
        for patterns in patterns.chunks(GROUP) {
            symbols.clear();
            places.clear();
            for pattern in patterns {
                places.push(symbols.len()..symbols.len() + pattern.len());
                symbols.extend_from_slice(pattern);
            }
            symbols.resize(symbols.len() + padding::<S>(), S::default());

            let found = self.closest_to_each(&symbols, &places);
            for &Closest { rank, .. } in &found {
                prefetch(&self.sorted.lcp, rank);
                prefetch(&self.sorted.lcp, rank + 8);
            }
            for (pattern, Closest { rank, shared }) in patterns.iter().zip(found) {
                ranges.push(if shared == pattern.len() { self.around(rank, shared) } else { 0..0 });
            }
        }
        ranges
    }

    /// The closest suffix to each of a group of patterns. Those are ranges of `symbols`, which goes
    /// on for the [`padding`] after the last.
    pub(crate) fn closest_to_each(&self, symbols: &[S], patterns: &[Range<usize>]) -> Vec<Closest> {
        let suffixes = &self.sorted.suffixes[..];
        let mut found = vec![Closest::default(); patterns.len()];
        if suffixes.is_empty() {
            return found;
        }
        let strings = patterns.iter().map(|pattern| &symbols[pattern.clone()]);
        let start = |ranks: Range<usize>| {
            // The closest suffix is next to the pattern's place in the order, so it may be one of
            // the two samples that enclose the ranks.
            let ranks = ranks.start.saturating_sub(1)..suffixes.len().min(ranks.end + 1);
            let search = Search { ranks, shared: [0; 2] };
            search.next_middles().into_iter().for_each(|next| prefetch(suffixes, next));
            prefetch(suffixes, search.middle());
            search
        };
        let mut searches =
            Vec::from_iter(self.samples.narrow_each(strings, suffixes.len()).map(start));
        searches.iter().for_each(|search| self.prefetch_text(suffixes[search.middle()] as usize));

        let mut active = Vec::from_iter(0..patterns.len());
        while !active.is_empty() {
            let mut kept = 0;
            for turn in 0..active.len() {
                let index = active[turn];
                let search = &mut searches[index];
                let Range { start, end } = patterns[index];
                let rank = search.middle();
                let padded = &symbols[start..end + padding::<S>()];
                let comparison =
                    self.compare(suffixes[rank] as usize, padded, end - start, search.known());
                let own = Closest { rank, shared: comparison.shared };
                let best = &mut found[index];
                *best = select_unpredictable(own.shared >= best.shared, own, *best);

                search.halve(comparison);
                let goes_on = (own.shared < end - start) & !search.ranks.is_empty();
                // A search that is over prefetches what it has just read, which costs nothing.
                let next = select_unpredictable(goes_on, search.middle(), rank);
                self.prefetch_text(suffixes[next] as usize + search.known());
                search.next_middles().into_iter().for_each(|next| prefetch(suffixes, next));
                // Writing each search and counting only those that go on avoids a branch.
                active[kept] = index;
                kept += usize::from(goes_on);
            }
            active.truncate(kept);
        }
        found
    }
}
