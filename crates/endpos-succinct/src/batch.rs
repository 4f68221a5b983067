//! Counts many patterns at once. Their searches take turns, a level at a time, and each prefetches
//! the line that it will read in its next turn.

use std::borrow::Cow;
use std::ops::{ControlFlow, Range};

use endpos_core::Symbol;

use crate::SuccinctAutomaton;
use crate::wavelet::{Crossing, WALKERS};

/// A count that is under way.
struct Search<'a, S> {
    crossing: Crossing,
    /// The symbols after the one that is being taken.
    rest: &'a [S],
    count: &'a mut usize,
}

impl<S: Symbol> SuccinctAutomaton<S> {
    pub(crate) fn count_in_turns(&self, patterns: &[Cow<'_, [S]>], counts: &mut [usize]) {
        let seed = |pattern: &Cow<'_, [S]>| {
            self.kmers.number(pattern).inspect(|&number| self.kmers.prefetch(number))
        };
        let seeds: Vec<_> = patterns.iter().map(seed).collect();
        let mut waiting =
            patterns.iter().zip(seeds).zip(counts).filter_map(|((own, seed), count)| {
                let (ranks, mut rest) = self.skip_kmer(own, seed);
                match self.begin_next(ranks, &mut rest) {
                    ControlFlow::Continue(crossing) => {
                        return Some(Search { crossing, rest, count });
                    }
                    ControlFlow::Break(found) => *count = found,
                }
                None
            });
        let mut flying: Vec<_> = waiting.by_ref().take(WALKERS).collect();
        while !flying.is_empty() {
            flying.retain_mut(|search| {
                let Some(ranks) = self.wavelet.advance(&mut search.crossing) else {
                    self.wavelet.prefetch(&search.crossing);
                    return true;
                };
                match self.begin_next(ranks, &mut search.rest) {
                    ControlFlow::Continue(crossing) => search.crossing = crossing,
                    ControlFlow::Break(found) => {
                        *search.count = found;
                        return waiting.next().map(|next| *search = next).is_some();
                    }
                }
                true
            });
        }
    }

    /// Begins to take the first of `rest` from a state, or else gives the pattern's count.
    #[inline(always)]
    fn begin_next(&self, ranks: Range<usize>, rest: &mut &[S]) -> ControlFlow<usize, Crossing> {
        let Some(&symbol) = rest.split_off_first().filter(|_| !ranks.is_empty()) else {
            return ControlFlow::Break(ranks.len());
        };
        match self.alphabet.letter(symbol) {
            Some(letter) => ControlFlow::Continue(self.begin(ranks, letter)),
            None => ControlFlow::Break(0),
        }
    }
}
