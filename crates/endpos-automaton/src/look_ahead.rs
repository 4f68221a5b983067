//! Fetches states before the construction needs them.
//!
//! On a large automaton, the construction spends its time waiting: each state that it visits is a
//! cache miss, and names the next. But it visits nearly the same states as a reader who matches
//! the new text against the automaton so far, and readers can start anywhere. So a few *scouts*
//! each read one stretch of the coming text. They take turns, a step at a time, and prefetch what
//! their next step needs, which lets their misses overlap with each other and with the building.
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

use std::hint::select_unpredictable;
use std::ops::Range;

use endpos_core::Symbol;
use endpos_core::internal::text::Tape;

use crate::graph::{CloneId, Graph, Kind, State};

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
pub(crate) struct Thresholds {
    /// A smaller graph is in the cache anyway.
    min_bytes: usize,
    /// In a shorter slice the run-ups would cost more than the scouts gain.
    min_slots: usize,
    /// Text whose matches break less often than once in this many symbols is mostly repeats.
    /// Their states lie side by side, and the processor fetches them unasked.
    max_match: usize,
}

impl Thresholds {
    pub(crate) const DEFAULT: Self = Self { min_bytes: 4 << 20, min_slots: 24, max_match: 16 };
    pub(crate) const ALWAYS: Self = Self { min_bytes: 0, min_slots: 0, max_match: usize::MAX };

    /// Whether scouts pay for the next `slots`, when matches last `match_len` symbols on average.
    #[inline]
    pub(crate) fn are_met(self, graph_bytes: usize, slots: usize, match_len: usize) -> bool {
        slots >= self.min_slots && graph_bytes >= self.min_bytes && match_len <= self.max_match
    }
}

/// The scouts of a range of slots.
pub(crate) struct LookAhead {
    scouts: [Scout; SCOUTS],
    /// The slots that no scout has been given.
    unassigned: Range<usize>,
    stretch: usize,
    /// The slot up to which the scouts have probably been. It trails the sum of their steps by
    /// most of a stretch each, since they are spread over the text.
    scouted: isize,
}

impl LookAhead {
    pub(crate) fn new(slots: Range<usize>) -> Self {
        let stretch = slots.len().div_ceil(SCOUTS).clamp(6, STRETCH);
        Self {
            scouts: [const { Scout::new(0..0) }; SCOUTS],
            scouted: slots.start as isize - (SCOUTS * stretch * 3 / 4) as isize,
            unassigned: slots,
            stretch,
        }
    }

    /// Gives each scout a turn, and returns the slot up to which the construction should go now.
    #[inline(always)]
    pub(crate) fn advance<S: Symbol>(&mut self, graph: &Graph<S>, tape: &Tape<S>) -> usize {
        let mut all_done = true;
        for scout in &mut self.scouts {
            if scout.slots.is_empty() {
                let Range { start, end } = self.unassigned;
                if start == end {
                    continue;
                }
                self.unassigned.start = end.min(start + self.stretch);
                *scout = Scout::new(start.saturating_sub(run_up::<S>())..self.unassigned.start);
                // A run-up reads slots that another scout has, so it is no progress.
                self.scouted -= run_up::<S>() as isize;
            }
            self.scouted += isize::from(scout.step(graph, tape));
            all_done = false;
        }
        match all_done {
            true => self.unassigned.end,
            false => self.scouted.max(0) as usize,
        }
    }
}

struct Scout {
    state: State,
    /// What it has still to read.
    slots: Range<usize>,
    /// Whether the state's spilled transition on the next symbol has been prefetched.
    waited: bool,
}

impl Scout {
    const fn new(slots: Range<usize>) -> Self {
        Self { state: State::ROOT, slots, waited: false }
    }

    /// Takes one transition or link, and says whether that read a symbol. The end of a document
    /// passes for a symbol here.
    #[inline(always)]
    fn step<S: Symbol>(&mut self, graph: &Graph<S>, tape: &Tape<S>) -> bool {
        let symbol = tape.slots()[self.slots.start];
        let link = graph.link(self.state);
        // A split reads the link too, so it is wanted whether or not the scout takes it.
        graph.prefetch_clone(link);
        let target = match self.state.kind() {
            Kind::Clone(clone) => {
                // A spilled transition is a second cache miss, which gets a turn of its own.
                // The root's transitions are used so often that they stay in the cache.
                self.waited = !self.waited
                    && clone != CloneId::ROOT
                    && graph.prefetch_transition(clone, symbol);
                if self.waited {
                    return false;
                }
                graph.get(clone, symbol)
            }
            Kind::Prefix(slot) => {
                // The tape runs ahead of the graph, so the next prefix state may not exist yet.
                let goes_on = (tape.slots()[slot] == symbol) & (slot + 1 < graph.slot_count());
                select_unpredictable(goes_on, Some(State::prefix(slot + 1)), None)
            }
        };
        // The root has no link to fall back on, so there a symbol that does not fit is skipped.
        let read = target.is_some() | (self.state == State::ROOT);
        self.slots.start += usize::from(read);
        self.state =
            select_unpredictable(target.is_some(), target.unwrap_or(State::ROOT), link.into());
        graph.prefetch_state(tape, self.state);
        read
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_worked_example_is_right() {
        let text = crate::Text::from(vec![1u8; 24_000]);
        let mut look_ahead = LookAhead::new(20_000..24_000);
        assert_eq!(look_ahead.scouted, 20_000 - 864);
        // In an empty graph, each scout skips one symbol in each turn.
        look_ahead.advance(&Graph::new(), Tape::of(&text));
        assert_eq!(look_ahead.scouts[0].slots, 20_000 - 12 + 1..20_096);
        assert_eq!(look_ahead.scouts[1].slots, 20_096 - 12 + 1..20_192);
    }
}
