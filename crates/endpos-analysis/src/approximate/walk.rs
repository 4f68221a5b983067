//! Finds a pattern's occurrences with at most k mismatches by *suffix filters* (Kärkkäinen and Na,
//! 2007).
//!
//! Cut the pattern into k + 1 pieces. One of them must match exactly, and more is true: there is a
//! piece from which on the mismatches grow like a staircase, with none in that piece, at most one in
//! the first two, at most two in the first three, and so on. So the index is walked from each piece to
//! the pattern's end, within that bound. For k = 2:
//!
//! ```text
//! pattern    GATTA CAGGC TCAACCGTTA
//! walk 0     0     ≤ 1   ≤ 2
//! walk 1           0     ≤ 1
//! walk 2                 0
//! ```
//!
//! A walk branches only once its string is rare. The last has only its own piece to rule places out,
//! so that piece is the longest. What a walk leaves are *candidates*, which are compared with the text.

use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::{Locus, Primitives};

use super::pattern::{BLOCK, differences};
use super::{ApproximatePattern, Hit};
use crate::{Error, Symbol};

/// What a walk costs, in symbols of a scan of the text.
#[derive(Clone, Copy)]
struct Costs {
    step: usize,
    candidate: usize,
    /// With so few occurrences, a string's candidates cost less than walking on.
    few: usize,
}

const WITH_TEXT: Costs = Costs { step: 128, candidate: 4, few: 160 };
/// A succinct automaton takes dozens of steps to locate a candidate and to read it.
const WITHOUT_TEXT: Costs = Costs { step: 4, candidate: 64, few: 0 };

/// The occurrences in order, unless a scan of the text would be quicker or they pass the budget.
pub(super) fn walk<S: Symbol, I: Primitives<S>>(
    index: &I,
    pattern: &ApproximatePattern<S>,
    most: usize,
    monitor: Monitor<'_>,
) -> Result<Option<Vec<Hit>>, Error> {
    if pattern.len() < most.saturating_add(2) {
        return Ok(None);
    }
    let mut costs = if index.stored_text().is_some() { WITH_TEXT } else { WITHOUT_TEXT };
    let mut allowance = index.documents().slot_count();
    if monitor.is_in_sections() {
        costs.few = costs.few.min(2);
        allowance = usize::MAX;
    }
    let piece_len = piece_len(index, pattern, most, costs);
    // The list may be half empty.
    let most_hits = monitor.room() / (2 * size_of::<Hit>());
    let mut filters = Filters { index, pattern, most, piece_len, hits: Vec::new() };

    let mut waiting = Vec::new();
    let mut steps = 0usize;
    for first in 0..=most {
        waiting.extend(filters.begin(first).map(|locus| (locus, 0)));
        while let Some((locus, mismatches)) = waiting.pop() {
            let place = first * piece_len + locus.len;
            let count = index.count_at(locus);
            let is_last = place == pattern.len() || count <= costs.few;
            let cost = if is_last { count.saturating_mul(costs.candidate) } else { costs.step };
            if cost > allowance || (is_last && filters.hits.len() + count > most_hits) {
                return Ok(None);
            }
            allowance -= cost;
            steps += 1;
            if steps.is_multiple_of(1 << 10) {
                monitor.check_cancelled()?;
            }

            if is_last {
                filters.check(locus, first, mismatches);
            } else if mismatches < filters.piece_of(place) - first {
                index.for_each_longer(locus, &mut |symbol, longer| {
                    waiting
                        .push((longer, mismatches + usize::from(pattern.differs(place, symbol))));
                });
            } else {
                let longer =
                    pattern.set(place).iter().filter_map(|&own| index.lengthen(locus, own));
                waiting.extend(longer.map(|longer| (longer, mismatches)));
            }
        }
    }
    filters.hits.sort_unstable();
    Ok(Some(filters.hits))
}

/// The length of each piece but the last. Long ones make the walks short, but they must leave the last
/// enough to be rare. That one never needs more than twice the others' length.
fn piece_len<S: Symbol>(
    index: &impl Primitives<S>,
    pattern: &ApproximatePattern<S>,
    most: usize,
    costs: Costs,
) -> usize {
    let least = pattern.len() / (most + 2);
    let leaves_enough = |&len: &usize| {
        pattern
            .plain()
            .is_some_and(|plain| index.count_one(&plain[most * len..]) <= costs.few.max(1))
    };
    let even = pattern.len() / (most + 1);
    (least + 1..=even).rev().take(3).find(leaves_enough).unwrap_or(least)
}

struct Filters<'a, S, I> {
    index: &'a I,
    pattern: &'a ApproximatePattern<S>,
    most: usize,
    /// The length of each piece but the last, which has the rest.
    piece_len: usize,
    hits: Vec<Hit>,
}

impl<S: Symbol, I: Primitives<S>> Filters<'_, S, I> {
    fn piece_of(&self, place: usize) -> usize {
        (place / self.piece_len).min(self.most)
    }

    /// Where the walk from a piece starts. Plain symbols are located at once, which is quicker.
    fn begin(&self, first: usize) -> Option<Locus<I::Place>> {
        let Some(plain) = self.pattern.plain() else { return Some(self.index.empty_locus()) };
        let rest = &plain[first * self.piece_len..];
        self.index.locate(if first == self.most { rest } else { &rest[..self.piece_len] })
    }

    /// Keeps the occurrences of a string that are part of an occurrence of the pattern. The walk from
    /// the piece `first` has come to it, with so many mismatches.
    fn check(&mut self, locus: Locus<I::Place>, first: usize, mismatches: usize) {
        let Self { index, pattern, most, .. } = *self;
        let len = pattern.len();
        let starts = index.starts_at(locus);
        if locus.len == len {
            return self.hits.extend(starts.map(|slot| Hit { slot, mismatches }));
        }
        let shift = first * self.piece_len;
        let slots = starts.filter_map(|start| start.checked_sub(shift));
        let Some(stored) = index.stored_text().map(|tape| tape.slots()) else {
            return slots.for_each(|slot| self.check_one(slot, first));
        };
        // Nearly all candidates fail, so this loop is kept short enough for their reads to overlap.
        let block = pattern.plain().and_then(<[S]>::first_chunk::<BLOCK>);
        slots.for_each(|slot| {
            let Some(window) = stored.get(slot..slot + len) else { return };
            let may_match = match block.zip(window.first_chunk()) {
                Some((block, window)) => differences(block, window) <= most,
                None => pattern.mismatches(window, most).is_some(),
            };
            if may_match {
                self.check_one(slot, first);
            }
        });
    }

    #[inline(never)]
    fn check_one(&mut self, slot: usize, first: usize) {
        let documents = self.index.documents();
        let end = slot + self.pattern.len();
        if end > documents.extent(documents.document_of(slot)).end {
            return;
        }
        let window = self.index.symbols(slot..end);
        if let Some(mismatches) = self.pattern.mismatches(&window, self.most)
            && self.first_staircase(&window) == first
        {
            self.hits.push(Hit { slot, mismatches });
        }
    }

    /// The first piece from which an occurrence's mismatches keep to the staircase. Several walks may
    /// find an occurrence, and only that piece's reports it.
    ///
    /// Go through the pieces, one up for each mismatch and one down at each piece's end. The staircase
    /// holds from a piece if all later pieces end below its start. The first such is the last highest.
    fn first_staircase(&self, window: &[S]) -> usize {
        let mut height = 0isize;
        let mut highest = (0, 0);
        for (place, &symbol) in window[..self.most * self.piece_len].iter().enumerate() {
            height += isize::from(self.pattern.differs(place, symbol));
            if (place + 1).is_multiple_of(self.piece_len) {
                height -= 1;
                highest = highest.max((height, self.piece_of(place) + 1));
            }
        }
        highest.1
    }
}
