//! Searches for many patterns at once.
//!
//! The searches take turns, a level of a transition at a time, so that their cache misses overlap. What
//! is left of the cost is instructions, so the loop does nothing else: the table of k-mers is read
//! beforehand, and a search keeps only what its next turn needs.

use std::borrow::Cow;
use std::ops::Range;

use endpos_core::Symbol;

use crate::SuccinctAutomaton;
use crate::wavelet::{Crossing, WALKERS};

struct Search<'a, S> {
    crossing: Crossing,
    unread: &'a [S],
    pattern: usize,
}

impl<S: Symbol> SuccinctAutomaton<S> {
    /// The ranks of each pattern. Those of one that does not occur are empty, and may be anywhere.
    pub(crate) fn ranks_of_each(&self, patterns: &[Cow<'_, [S]>]) -> Vec<Range<usize>> {
        let kmer = |pattern: &Cow<'_, [S]>| {
            self.kmers.number(pattern).inspect(|&number| self.kmers.prefetch(number))
        };
        let kmers = Vec::from_iter(patterns.iter().map(kmer));
        let begun = Vec::from_iter(kmers.into_iter().map(|kmer| self.skip_kmer(kmer)));
        let mut waiting =
            patterns.iter().zip(begun).enumerate().map(|(pattern, (symbols, begun))| {
                let (ranks, skipped) = begun;
                Search { crossing: Crossing::arrived(ranks), unread: &symbols[skipped..], pattern }
            });

        let mut found = vec![0..0; patterns.len()];
        let mut searches = Vec::from_iter(waiting.by_ref().take(WALKERS));
        while !searches.is_empty() {
            let mut has_gaps = false;
            for search in &mut searches {
                let Some(ranks) = self.take_turn(search) else { continue };
                found[search.pattern] = ranks;
                match waiting.next() {
                    Some(next) => *search = next,
                    None => (search.pattern, has_gaps) = (usize::MAX, true),
                }
            }
            if has_gaps {
                searches.retain(|search| search.pattern != usize::MAX);
            }
        }
        found
    }

    /// Reads a level and prefetches the next, or gives the pattern's ranks.
    #[inline(always)]
    fn take_turn(&self, search: &mut Search<'_, S>) -> Option<Range<usize>> {
        let ranks = self.wavelet.resume(&mut search.crossing)?;
        let Some((&symbol, rest)) = search.unread.split_first() else { return Some(ranks) };
        match self.alphabet.letter(symbol) {
            Some(letter) if !ranks.is_empty() => {
                search.crossing = self.wavelet.begin(ranks, letter)
            }
            _ => return Some(0..0),
        }
        search.unread = rest;
        None
    }
}
