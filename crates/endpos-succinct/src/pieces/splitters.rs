//! Cuts the sorted order into pieces of about equal size, and finds the prefixes of some pieces.

use std::hint::select_unpredictable;
use std::ops::Range;

use endpos_core::Error;
use endpos_core::internal::progress::Monitor;
use endpos_storage::narrow;

use super::letters::{SIEVED, Word};
use super::order::Order;
use super::refine::Row;
use super::ties::Tie;

/// Prefixes that are drawn for each piece. More would make the pieces more even.
const DRAWS: usize = 8;
/// Binary searches that take turns, so that none waits for its last read.
const LANES: usize = 8;

/// The first prefix of each piece but the first. These are whole prefixes, and not just words, so a
/// million that end alike are cut as evenly as any others.
pub(super) struct Splitters<'a> {
    order: &'a Order,
    words: Vec<Word>,
    slots: Vec<usize>,
    ties: Vec<Tie>,
}

/// The prefixes of some pieces that end in one stretch of the text.
pub(super) struct Found {
    first_slot: usize,
    /// From that slot, piece by piece.
    offsets: Vec<u32>,
    starts: Vec<u32>,
}

impl Found {
    /// The slots in a piece, which is counted from the first that was looked for.
    pub(super) fn slots(&self, piece: usize) -> impl ExactSizeIterator<Item = usize> {
        let offsets = &self.offsets[self.starts[piece] as usize..self.starts[piece + 1] as usize];
        offsets.iter().map(|&offset| self.first_slot + offset as usize)
    }
}

impl<'a> Splitters<'a> {
    /// For a text of `len` slots, in pieces of about `piece_len`.
    pub(super) fn new(order: &'a Order, len: usize, piece_len: usize) -> Self {
        // One from each stretch, at a scrambled offset: a fixed one could fall in step with the text.
        let stretch = piece_len.div_ceil(DRAWS);
        let draw = |number: usize| {
            let scrambled = (number as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            let scrambled = (scrambled ^ scrambled >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40;
            Row::at(number * stretch + scrambled as usize % stretch)
        };
        let mut drawn = Vec::from_iter((0..len / stretch).map(draw));
        order.sort(&mut drawn);
        let step = piece_len / stretch;
        let slots = Vec::from_iter(drawn.iter().step_by(step).skip(1).map(|row| row.slot()));
        let words = Vec::from_iter(slots.iter().map(|&slot| order.letters.word(slot)));
        Self { ties: Tie::each(order, &slots, &words, 0), order, words, slots }
    }

    pub(super) fn piece_count(&self) -> usize {
        self.slots.len() + 1
    }

    /// Scans some slots for the prefixes of some pieces.
    pub(super) fn find(
        &self,
        pieces: Range<usize>,
        slots: Range<usize>,
        monitor: Monitor<'_>,
    ) -> Result<Found, Error> {
        const BATCH: usize = 1 << 10;
        let least = pieces.start.checked_sub(1).map_or(0, |splitter| self.words[splitter]);
        let most = self.words.get(pieces.end - 1).map_or(Word::MAX, |&word| word);
        let sieve = self.order.letters.sieve(least..=most);
        // A tie is asked at its first splitter, which may belong to an earlier round.
        let first_splitter = self.words.partition_point(|&word| word < least);
        let words = &self.words[first_splitter..pieces.end.min(self.words.len())];

        let mut found = Vec::new();
        let mut starts = vec![0; pieces.len() + 2];
        let mut candidates = Vec::with_capacity(BATCH);
        for first in (slots.start / SIEVED * SIEVED..slots.end).step_by(BATCH) {
            monitor.check_cancelled()?;
            candidates.clear();
            for first in (first..slots.end.min(first + BATCH)).step_by(SIEVED) {
                let mut passed = sieve(first) & u64::MAX << slots.start.saturating_sub(first);
                passed &= u64::MAX >> (first + SIEVED).saturating_sub(slots.end);
                while passed != 0 {
                    candidates.push(first + passed.trailing_zeros() as usize);
                    passed &= passed - 1;
                }
            }
            for few in candidates.chunks(LANES) {
                let word = |lane: usize| self.order.letters.word(few[lane.min(few.len() - 1)]);
                let own = std::array::from_fn(word);
                let below = count_below(words, own);
                for (lane, &slot) in few.iter().enumerate() {
                    let next = first_splitter + below[lane];
                    let piece = if self.words.get(next) == Some(&own[lane]) {
                        self.ties[next].piece_of(slot, self.order, &self.slots, next, &pieces)
                    } else {
                        Some(next)
                    };
                    if let Some(piece) = piece.filter(|piece| pieces.contains(piece)) {
                        found.push([narrow(piece - pieces.start), narrow(slot - slots.start)]);
                        starts[piece - pieces.start + 2] += 1;
                    }
                }
            }
        }

        // A counting sort. Each start is a place too late, until its piece's entries have moved it.
        (1..starts.len()).for_each(|piece| starts[piece] += starts[piece - 1]);
        let mut offsets = vec![0; found.len()];
        for [piece, offset] in found {
            let next = &mut starts[piece as usize + 1];
            offsets[*next as usize] = offset;
            *next += 1;
        }
        Ok(Found { first_slot: slots.start, offsets, starts })
    }
}

/// How many of some sorted words are below each of a few.
#[inline(always)]
fn count_below(sorted: &[Word], words: [Word; LANES]) -> [usize; LANES] {
    let mut counts = [0; LANES];
    let mut unknown = sorted.len();
    while unknown > 0 {
        let half = unknown.div_ceil(2);
        for (count, word) in counts.iter_mut().zip(words) {
            *count = select_unpredictable(sorted[*count + half - 1] < word, *count + half, *count);
        }
        unknown -= half;
    }
    counts
}
