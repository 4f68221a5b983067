//! A long list of the digits 0 to 3, which says how often a digit occurs before any place. That is
//! the *rank* operation of succinct data structures, and here it reads one cache line.

use bytemuck::{Pod, Zeroable};
use endpos_core::Error;
use endpos_core::internal::file::{Contents, Loader};
use endpos_storage::{Table, prefetch};
use wide::u64x2;

use crate::popcount::Popcount;

/// Digits in half a line.
const HALF: usize = 112;
/// Digits in a line.
pub(crate) const LINE: usize = 2 * HALF;
/// Lines whose counts fit 16 bits, and so share one set of full counts.
const GROUP: usize = 256;

/// Four numbers of 128 bits, each as two words. The low 112 bits of each are a bit plane, and the
/// high 16 a count:
///
/// ```text
/// low bits of the first half's digits    zeros before the middle of the line
/// high bits of the first half's digits   ones
/// low bits of the second half's digits   twos
/// high bits of the second half's digits  threes
/// ```
///
/// Counting from the middle, forwards or back, looks at half of the line and so at two words.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Line([[u64; 2]; 4]);

const COUNT_SHIFT: usize = HALF - 64;
static EMPTY: Line = Line([[0; 2]; 4]);

/// For each place in a line and for its end, the bits of its half that lie between it and the middle.
/// Any byte is an index, which spares a check.
static BETWEEN: [[u64; 2]; 256] = {
    let mut masks = [[u64::MAX, (1 << (HALF - 64)) - 1]; 256];
    let mut place = 0;
    while place < LINE {
        let before = (1u128 << (place % HALF)) - 1;
        let mask = if place < HALF { (1 << HALF) - 1 - before } else { before };
        masks[place] = [mask as u64, (mask >> 64) as u64];
        place += 1;
    }
    masks
};

impl Line {
    /// The plane of a place's low bit, and its word and bit in that.
    #[inline(always)]
    fn locate(place: usize) -> (usize, usize, usize) {
        let half = usize::from(place >= HALF);
        let bit = place - half * HALF;
        (2 * half, bit / 64 % 2, bit % 64)
    }

    /// Sets a digit that is still zero.
    #[inline(always)]
    pub(crate) fn set(&mut self, place: usize, digit: usize) {
        let (plane, word, bit) = Self::locate(place);
        self.0[plane][word] |= (digit as u64 & 1) << bit;
        self.0[plane + 1][word] |= (digit as u64 >> 1) << bit;
    }

    #[inline(always)]
    fn get(&self, place: usize) -> usize {
        let (plane, word, bit) = Self::locate(place);
        (self.0[plane][word] >> bit & 1 | (self.0[plane + 1][word] >> bit & 1) << 1) as usize
    }

    /// A bit for each digit of a half that is `digit`, and others past the half's end.
    #[inline(always)]
    fn matches(&self, half: usize, digit: usize) -> u64x2 {
        /// All ones where a digit's bit is 0, so that the XOR is 1 where the plane agrees.
        static FLIPS: [[[u64; 2]; 2]; 4] =
            [[[!0; 2], [!0; 2]], [[0; 2], [!0; 2]], [[!0; 2], [0; 2]], [[0; 2], [0; 2]]];
        let agrees = |bit: usize| {
            u64x2::from_array(self.0[2 * half + bit]) ^ u64x2::from_array(FLIPS[digit][bit])
        };
        agrees(0) & agrees(1)
    }
}

/// A place in the list, as its line and its place in that.
#[derive(Clone, Copy, Default)]
pub(crate) struct Spot {
    line: usize,
    place: u8,
}

impl Spot {
    #[inline(always)]
    pub(crate) fn of(at: u64) -> Self {
        Self { line: (at / LINE as u64) as usize, place: (at % LINE as u64) as u8 }
    }

    /// The one that is further on, by less than a block's length.
    #[inline(always)]
    fn after(self, len: u64) -> Self {
        let place = (len as u32).wrapping_add(self.place.into());
        let line = self.line.wrapping_add((place / LINE as u32) as usize);
        Self { line, place: (place % LINE as u32) as u8 }
    }

    #[inline(always)]
    fn half(self) -> usize {
        usize::from(usize::from(self.place) >= HALF)
    }

    #[inline(always)]
    fn between(self) -> u64x2 {
        u64x2::from_array(BETWEEN[usize::from(self.place)])
    }
}

/// Any place may be asked about, even with tables from a damaged file: what is past the end reads
/// as zeros. `verify` relies on that to decode a text before it knows anything about it.
#[derive(Clone)]
pub(crate) struct Digits {
    lines: Table<Line>,
    /// How often each digit occurs before each group of lines.
    groups: Table<[u64; 4]>,
    pub(crate) popcount: Popcount,
}

impl Digits {
    /// Takes lines that have their digits, and fills in their counts.
    pub(crate) fn new(mut lines: Table<Line>, popcount: Popcount) -> Self {
        // The place after the last digit has a rank too.
        lines.push(EMPTY);
        lines.shrink_to_fit();
        let mut totals = [0; 4];
        let count_group = |group: &mut [Line]| {
            let before = totals;
            for line in group {
                for digit in 0..4 {
                    let whole = |half| line.matches(half, digit) & u64x2::from_array(BETWEEN[0]);
                    let [first, second] = [0, 1].map(|half| popcount.ones(whole(half).to_array()));
                    line.0[digit][1] |= (totals[digit] - before[digit] + first) << COUNT_SHIFT;
                    totals[digit] += first + second;
                }
            }
            before
        };
        let groups = lines.chunks_mut(GROUP).map(count_group).collect();
        Self { lines, groups, popcount }
    }

    /// How often a digit occurs before a place.
    #[inline(always)]
    pub(crate) fn rank(&self, digit: usize, at: u64) -> u64 {
        self.rank_at(digit % 4, Spot::of(at))
    }

    #[inline(always)]
    fn rank_at(&self, digit: usize, spot: Spot) -> u64 {
        let line = self.line(spot);
        self.rank_in(line, spot, digit, line.matches(spot.half(), digit))
    }

    /// How often a digit occurs before a place, and among the `len` from there.
    #[inline(always)]
    pub(crate) fn rank_and_count(&self, digit: usize, spot: Spot, len: u64) -> (u64, u64) {
        let line = self.line(spot);
        let matches = line.matches(spot.half(), digit);
        let rank = self.rank_in(line, spot, digit, matches);
        let end = len.wrapping_add(spot.place.into());
        // Most ranges are narrow, and then their count is a mask away.
        if end <= (HALF + spot.half() * HALF) as u64 {
            let inside = matches & (spot.between() ^ Spot { place: end as u8, ..spot }.between());
            return (rank, self.popcount.ones(inside.to_array()));
        }
        (rank, self.rank_at(digit, spot.after(len)).wrapping_sub(rank))
    }

    /// The digit at a place, and how often it occurs before that.
    #[inline(always)]
    pub(crate) fn digit_and_rank(&self, at: u64) -> (usize, u64) {
        let spot = Spot::of(at);
        let line = self.line(spot);
        let digit = line.get(spot.place.into());
        (digit, self.rank_in(line, spot, digit, line.matches(spot.half(), digit)))
    }

    #[inline(always)]
    fn line(&self, spot: Spot) -> &Line {
        self.lines.get(spot.line).unwrap_or(&EMPTY)
    }

    #[inline(always)]
    fn rank_in(&self, line: &Line, spot: Spot, digit: usize, matches: u64x2) -> u64 {
        let before_group = self.groups.get(spot.line / GROUP).map_or(0, |counts| counts[digit]);
        let before_middle = before_group.wrapping_add(line.0[digit][1] >> COUNT_SHIFT);
        let between = self.popcount.ones((matches & spot.between()).to_array());
        // In the first half this negates, without a branch that would be wrong half of the time.
        let sign = (spot.half() as u64).wrapping_sub(1);
        before_middle.wrapping_add((between ^ sign).wrapping_sub(sign))
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, at: u64) {
        prefetch(&self.lines, Spot::of(at).line);
    }

    /// Asks for the lines at both ends of `len` places.
    #[inline(always)]
    pub(crate) fn prefetch_ends(&self, spot: Spot, len: u64) {
        prefetch(&self.lines, spot.line);
        if len >= (LINE as u64).wrapping_sub(spot.place.into()) {
            prefetch(&self.lines, spot.after(len).line);
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.lines.bytes() + self.groups.bytes()
    }

    pub(crate) fn store<'a>(&'a self, contents: &mut Contents<'a>) {
        contents.table("digits", &self.lines);
        contents.table("digit counts", &self.groups);
    }

    pub(crate) fn load(loader: &mut Loader<'_>) -> Result<Self, Error> {
        let lines: Table<Line> = loader.table("digits")?;
        let groups = loader.table_of_len("digit counts", lines.len().div_ceil(GROUP))?;
        Ok(Self { lines, groups, popcount: Popcount::fastest() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_place_of_several_groups_has_its_ranks() {
        let len = 2 * GROUP * LINE + 2 * LINE;
        let mixed = |at: usize| (at.wrapping_mul(at) % 1009 + at / 500) % 4;
        for digit_at in [mixed, |_| 3, |_| 0] {
            let mut lines = Table::<Line>::zeroed(len / LINE);
            (0..len).for_each(|at| lines[at / LINE].set(at % LINE, digit_at(at)));
            for popcount in [Popcount::fastest(), Popcount::PORTABLE] {
                let digits = Digits::new(lines.clone(), popcount);
                let mut counts = [0; 4];
                for at in 0..len {
                    assert_eq!([0, 1, 2, 3].map(|digit| digits.rank(digit, at as u64)), counts);
                    let digit = digit_at(at);
                    assert_eq!(digits.digit_and_rank(at as u64), (digit, counts[digit]));
                    let end = len.min(at + at % 251);
                    let (start, width) = (Spot::of(at as u64), (end - at) as u64);
                    let count = (at..end).filter(|&other| digit_at(other) == digit).count() as u64;
                    assert_eq!(digits.rank_and_count(digit, start, width), (counts[digit], count));
                    counts[digit] += 1;
                }
                assert_eq!([0, 1, 2, 3].map(|digit| digits.rank(digit, len as u64)), counts);
            }
        }
    }
}
