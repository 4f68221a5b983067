//! Locates the copies of a long string together.
//!
//! In similar genomes or versions of a file, the same symbols mostly follow every copy of a string.
//! Their ranks then stay neighbours, so one transition takes the step for all, and one look at the samples
//! finds any that has arrived. Such a range is a *convoy*. Where its letters differ, those that have not
//! arrived walk on alone.

use std::ops::Range;

use endpos_storage::assert_sound;

use crate::alphabet::END;
use crate::positions::{Arrival, Locator};
use crate::wavelet::WALKERS;

/// The most ranks of a convoy.
const MAX_LEN: usize = u32::BITS as usize;
/// Fewer ranks are quicker alone.
const MIN_LEN: u32 = 3;
/// The most that wait to walk on alone, beside those of one turn.
const STRAGGLERS: usize = 1 << 10;

struct Convoy {
    tag: usize,
    start: usize,
    /// A bit for each rank from `start` on that has not arrived. The lowest is set.
    walking: u32,
    steps: usize,
}

impl Convoy {
    #[inline(always)]
    fn ranks(&self) -> Range<usize> {
        self.start..self.start + (u32::BITS - self.walking.leading_zeros()) as usize
    }
}

impl Locator<'_> {
    /// Visits the slots of some ranges in any order, each with its range's tag.
    pub(crate) fn each_in_convoys(
        self,
        ranges: impl Iterator<Item = (usize, Range<usize>)>,
        mut visit: impl FnMut(usize, usize),
    ) {
        let mut waiting = ranges.flat_map(|(tag, ranks)| {
            ranks.clone().step_by(MAX_LEN).map(move |start| {
                let walking = u32::MAX >> MAX_LEN.saturating_sub(ranks.end - start);
                Convoy { tag, start, walking, steps: 0 }
            })
        });
        let mut convoys = Vec::with_capacity(WALKERS);
        let mut stragglers = Vec::new();
        let mut arrivals = Vec::new();
        loop {
            convoys.extend(waiting.by_ref().take(WALKERS - convoys.len()));
            convoys
                .iter()
                .for_each(|convoy: &Convoy| self.positions.samples.prefetch(convoy.start));
            self.report(&mut arrivals, &mut visit);
            let is_done = convoys.is_empty();
            if is_done || stragglers.len() >= STRAGGLERS {
                self.each_tagged(stragglers.drain(..), &mut visit);
            }
            if is_done {
                return;
            }
            convoys.retain_mut(|convoy| {
                let goes_on =
                    convoy.walking.count_ones() >= MIN_LEN && self.take_turn(convoy, &mut arrivals);
                while !goes_on && convoy.walking != 0 {
                    let rank = convoy.start + convoy.walking.trailing_zeros() as usize;
                    stragglers.push((convoy.tag, rank, convoy.steps));
                    convoy.walking &= convoy.walking - 1;
                }
                goes_on
            });
        }
    }

    /// Adds those that have arrived, and steps the others if one letter follows them all.
    #[inline(always)]
    fn take_turn(self, convoy: &mut Convoy, arrivals: &mut Vec<Arrival<usize>>) -> bool {
        let rate = self.positions.rate;
        assert_sound(convoy.steps < rate);
        // A rank passes one sample in `rate` steps, so none arrives twice.
        self.positions.samples.each_in(convoy.ranks(), |rank, sample| {
            arrivals.push(Arrival { tag: convoy.tag, sample, steps: convoy.steps });
            convoy.walking &= !(1 << (rank - convoy.start));
        });
        if convoy.walking == 0 {
            return false;
        }
        let arrived = convoy.walking.trailing_zeros();
        convoy.start += arrived as usize;
        convoy.walking >>= arrived;

        let ranks = convoy.ranks();
        let (letter, next) = self.wavelet.step(ranks.start);
        if letter == END || self.wavelet.cross(ranks.clone(), letter).len() != ranks.len() {
            return false;
        }
        convoy.start = next;
        convoy.steps += 1;
        self.wavelet.prefetch_step(next);
        true
    }
}
