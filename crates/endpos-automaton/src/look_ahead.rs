//! Fetches states before the construction needs them.
//!
//! On a large automaton, the construction spends its time waiting: each state that it visits is a
//! cache miss, and names the next. But it visits nearly the same states as a reader who matches
//! the new text against the automaton so far, and readers can start anywhere. So a few *scouts*
//! each read one stretch of the coming text. They take turns, a step at a time, and prefetch what
//! their next step needs, which lets their misses overlap with each other and with the building.
//!
//! This module says who reads what. A scout's steps are in `scout.rs`, here and in the CDAWG's crate.
//!
//! # Example
//!
//! To build slots 20,000 to 24,000 of a text of bytes, the first of the 12 scouts gets the stretch
//! `20_000..20_096`, the second `20_096..20_192`, and so on. Each starts at the root 12 slots
//! early, its *run-up*, and matches as a cursor does: a transition if there is one, and else a
//! suffix link. One that is done takes the next free stretch. After each turn of all scouts, the
//! construction moves on by as many slots as they have read beyond their run-ups, but stays 864
//! behind that sum: three quarters of the 12 stretches that are being read.
//!
//! # Invariant
//!
//! Scouts change nothing, and stand only on states that exist. One that goes astray, or that the
//! construction overtakes, costs only time: the automaton is the same with them and without.

use std::ops::Range;

/// Enough that what one prefetches has arrived by its next turn.
const SCOUTS: usize = 12;
/// The longest stretch. With more, what was fetched would leave the cache before its use.
const STRETCH: usize = 96;
/// How far before its stretch a scout starts, so that by then its match is as long as the
/// construction's. Matches are shorter in wide alphabets.
const fn run_up<S>() -> usize {
    if size_of::<S>() == 1 { 12 } else { 5 }
}

/// When to look ahead.
#[derive(Clone, Copy)]
pub struct Thresholds {
    /// A smaller graph is in the cache anyway.
    min_bytes: usize,
    /// In a shorter slice the run-ups would cost more than the scouts gain.
    min_slots: usize,
    /// Text whose matches break less often than once in this many symbols is mostly repeats.
    /// Their states lie side by side, and the processor fetches them unasked.
    max_match: usize,
}

impl Thresholds {
    /// Slots between two decisions on whether to look ahead.
    pub const WINDOW: usize = 1 << 14;

    /// As measured.
    pub const DEFAULT: Self = Self { min_bytes: 4 << 20, min_slots: 24, max_match: 16 };
    /// For tests.
    pub const ALWAYS: Self = Self { min_bytes: 0, min_slots: 0, max_match: usize::MAX };

    /// Whether scouts pay for the next `slots`, when matches last `match_len` symbols on average.
    #[inline]
    pub fn are_met(self, graph_bytes: usize, slots: usize, match_len: usize) -> bool {
        slots >= self.min_slots && graph_bytes >= self.min_bytes && match_len <= self.max_match
    }
}

/// The scouts of a range of slots. Each is at some place `P` in a graph, at first the default.
pub struct LookAhead<P> {
    /// Each scout's place, and the slots that it has still to read.
    scouts: [(P, Range<usize>); SCOUTS],
    /// The slots that no scout has been given.
    unassigned: Range<usize>,
    stretch: usize,
    run_up: usize,
    /// The slot up to which the scouts have probably been. It trails the sum of their steps by
    /// most of a stretch each, since they are spread over the text.
    scouted: isize,
}

impl<P: Default> LookAhead<P> {
    /// Scouts for some slots of a text of `S`.
    pub fn new<S>(slots: Range<usize>) -> Self {
        let stretch = slots.len().div_ceil(SCOUTS).clamp(6, STRETCH);
        Self {
            scouts: std::array::from_fn(|_| Default::default()),
            scouted: slots.start as isize - (SCOUTS * stretch * 3 / 4) as isize,
            unassigned: slots,
            stretch,
            run_up: run_up::<S>(),
        }
    }

    /// Gives each scout a turn, and returns the slot up to which the construction should go now.
    /// `step` gets a scout's place and its unread slots, and returns how many of those it has read.
    #[inline(always)]
    pub fn advance(&mut self, step: impl Fn(&mut P, Range<usize>) -> usize) -> usize {
        let mut all_done = true;
        for (place, unread) in &mut self.scouts {
            if unread.start >= unread.end {
                let Range { start, end } = self.unassigned;
                if start == end {
                    continue;
                }
                self.unassigned.start = end.min(start + self.stretch);
                *place = P::default();
                *unread = start.saturating_sub(self.run_up)..self.unassigned.start;
                // A run-up reads slots that another scout has, so it is no progress.
                self.scouted -= self.run_up as isize;
            }
            let read = step(place, unread.clone());
            unread.start += read;
            self.scouted += read as isize;
            all_done = false;
        }
        match all_done {
            true => self.unassigned.end,
            false => self.scouted.max(0) as usize,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_worked_example_is_right() {
        let mut look_ahead = LookAhead::<()>::new::<u8>(20_000..24_000);
        assert_eq!(look_ahead.advance(|(), _| 1), 20_000 - 864 - 12 * 12 + 12);
        assert_eq!(look_ahead.scouts[0].1, 20_000 - 12 + 1..20_096);
        assert_eq!(look_ahead.scouts[1].1, 20_096 - 12 + 1..20_192);
    }
}
