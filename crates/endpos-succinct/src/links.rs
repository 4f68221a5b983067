//! Suffix links, from the LCP array in half a byte a rank.
//!
//! `lcp[r]` is how many last symbols the prefix of rank `r` shares with the one before. Inside a
//! state's range every value is at least its longest length, and at its two edges they are less than
//! its shortest. The greater of those two is the length of its suffix link, whose range reaches on
//! both sides to the next smaller value:
//!
//! ```text
//! lcp     0 1 2 [2 5 4] 1 0      the state is ranks 3..6, with the edges 2 and 1
//! link      [1 2 2 5 4] 1        so its link has the length 2, and is ranks 1..6
//! ```
//!
//! **Small values.** A block of 64 ranks stores its least value, and each rank how far it is above
//! that, in four bits. The greatest of those codes only says "this much or more".
//!
//! **Large values.** If the same letter follows two neighbours, they are neighbours again once they
//! have taken it, and share one symbol more. So a large value is found by stepping on, until a rank's
//! value is small for its block or is stored. It is stored where the letters differ, and at each
//! sampled position, which bounds the walk (Sirén's sampled LCP). Large values come from repeats,
//! in which letters seldom differ, so few are stored on any kind of text.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use endpos_array::internal::Minima;
use endpos_core::Error;
use endpos_core::internal::error::ensure;
use endpos_core::internal::file::{Contents, Loader};
use endpos_storage::{Table, assert_sound, prefetch};

use crate::sparse::{Names, Sparse};
use crate::wavelet::Wavelet;

pub(crate) const BLOCK: usize = 64;
/// The greatest code of four bits.
pub(crate) const CAP: u32 = 15;
const LARGE: Names = ["greatest lcp", "large lcp ranks", "large lcp starts", "large lcp"];

/// The codes of a block, as four bit planes from the lowest.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(32))]
pub(crate) struct Codes([u64; 4]);

impl Codes {
    /// The codes of a block's values, with the least of those.
    pub(crate) fn of(values: &[u32; BLOCK], cap: u32) -> (Self, u32) {
        let least = values.iter().copied().fold(u32::MAX, u32::min);
        let codes = values.map(|value| (value - least).min(cap) as u8);
        let mut planes = [0; 4];
        for (byte, &eight) in codes.as_chunks().0.iter().enumerate() {
            for (bit, plane) in planes.iter_mut().enumerate() {
                // The product gathers the lowest bit of each byte in its highest byte.
                let bits = u64::from_le_bytes(eight) >> bit & 0x0101_0101_0101_0101;
                *plane |= bits.wrapping_mul(0x0102_0408_1020_4080) >> 56 << (8 * byte);
            }
        }
        (Self(planes), least)
    }

    #[inline(always)]
    fn get(&self, place: usize) -> usize {
        (0..4).map(|bit| (self.0[bit] >> place & 1) << bit).sum::<u64>() as usize
    }

    /// A bit for each code below `bound`, which is at most 15. It compares all 64 at once, from the
    /// lowest bit up: a higher bit that differs overrules what came before.
    #[inline(always)]
    pub(crate) fn below(&self, bound: usize) -> u64 {
        (0..4).fold(0, |is_below, bit| {
            let bound_has_bit = (bound as u64 >> bit & 1).wrapping_neg();
            (!self.0[bit] & is_below) | (bound_has_bit & (!self.0[bit] | is_below))
        })
    }
}

/// The ranks from the one after the last have the value 0, as the first has. So every range has two
/// edges, and every search for a smaller value ends.
#[derive(Clone)]
pub(crate) struct Links {
    codes: Table<Codes>,
    least: Table<u32>,
    minima: Minima,
    large: Sparse,
    /// The code for "this much or more". Tests lower it.
    pub(crate) cap: u32,
}

impl Links {
    pub(crate) fn new(codes: Table<Codes>, least: Table<u32>, large: Sparse, cap: u32) -> Self {
        Self { minima: Minima::new(&least), codes, least, large, cap }
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, ranks: Range<usize>) {
        for edge in [ranks.start, ranks.end] {
            prefetch(&self.codes, edge / BLOCK);
            prefetch(&self.least, edge / BLOCK);
        }
    }

    /// If a state has a large value at an edge: the nearest state among its links that has none, provided
    /// that lies in the same block. No large value need be known for that.
    #[inline(always)]
    pub(crate) fn around_large(&self, ranks: Range<usize>) -> Option<Range<usize>> {
        let block = ranks.start / BLOCK;
        if ranks.end / BLOCK != block {
            return None;
        }
        let small = self.codes[block].below(self.cap as usize);
        let start = (small & u64::MAX >> (BLOCK - 1 - ranks.start % BLOCK)).checked_ilog2()?;
        let end = (small & u64::MAX << (ranks.end % BLOCK)).trailing_zeros();
        let around = block * BLOCK + start as usize..block * BLOCK + end as usize;
        (end < u64::BITS && around != ranks).then_some(around)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.codes.bytes() + self.least.bytes() + self.minima.bytes() + self.large.bytes()
    }

    pub(crate) fn store<'a>(&'a self, contents: &mut Contents<'a>) {
        contents.number("lcp cap", self.cap);
        contents.table("lcp codes", &self.codes);
        contents.table("least lcp", &self.least);
        self.minima.store("lcp minima", contents);
        self.large.store(LARGE, contents);
    }

    /// Takes those of `len` prefixes.
    pub(crate) fn load(len: usize, loader: &mut Loader<'_>) -> Result<Self, Error> {
        let cap = loader.number("lcp cap")?;
        ensure((1..=CAP).contains(&cap), "its LCP codes are too large")?;
        let blocks = len / BLOCK + 1;
        Ok(Self {
            cap,
            codes: loader.table_of_len("lcp codes", blocks)?,
            least: loader.table_of_len("least lcp", blocks)?,
            minima: Minima::load("lcp minima", blocks, loader)?,
            large: Sparse::load(LARGE, len, loader)?,
        })
    }
}

/// The links, with what finding a large value takes.
#[derive(Clone, Copy)]
pub(crate) struct Lcp<'a> {
    pub(crate) links: &'a Links,
    pub(crate) wavelet: &'a Wavelet,
    pub(crate) sample_rate: usize,
}

impl Lcp<'_> {
    /// A rank's value if its code tells it.
    #[inline(always)]
    fn small(self, rank: usize) -> Option<usize> {
        let code = self.links.codes[rank / BLOCK].get(rank % BLOCK);
        (code < self.links.cap as usize).then(|| self.links.least[rank / BLOCK] as usize + code)
    }

    #[inline(always)]
    pub(crate) fn at(self, rank: usize) -> usize {
        self.small(rank).unwrap_or_else(|| self.large(rank))
    }

    #[inline(never)]
    fn large(self, mut rank: usize) -> usize {
        let mut steps = 0;
        loop {
            if let Some(value) = self.small(rank).or_else(|| self.links.large.get(rank)) {
                assert_sound(value >= steps);
                return value - steps;
            }
            rank = self.wavelet.step(rank).1;
            steps += 1;
            assert_sound(steps < self.sample_rate);
        }
    }

    /// The suffix link of a state that is not the initial one, and that link's longest length. It
    /// gives no range if the length is 0.
    #[inline]
    pub(crate) fn link(self, ranks: Range<usize>) -> Option<(Range<usize>, usize)> {
        let left = self.at(ranks.start);
        let right = self.at(ranks.end);
        let len = left.max(right);
        if len == 0 {
            return None;
        }
        let start = if left < len { ranks.start } else { self.previous_below(ranks.start, len) };
        let end = if right < len { ranks.end } else { self.next_below(ranks.end, len) };
        Some((start..end, len))
    }

    /// The last rank before `rank` whose value is below `bound`.
    #[inline(always)]
    fn previous_below(self, rank: usize, bound: usize) -> usize {
        let Links { least, minima, .. } = self.links;
        let mut block = rank / BLOCK;
        let mut wanted = !(u64::MAX << (rank % BLOCK));
        loop {
            if let Some(found) = self.find_below(block, wanted, bound, u64::ilog2) {
                return found;
            }
            block = minima.previous_below(least, block, bound).expect("the first value is 0");
            wanted = u64::MAX;
        }
    }

    /// The first rank after `rank` whose value is below `bound`.
    #[inline(always)]
    fn next_below(self, rank: usize, bound: usize) -> usize {
        let Links { least, minima, .. } = self.links;
        let mut block = rank / BLOCK;
        let mut wanted = u64::MAX << (rank % BLOCK) << 1;
        loop {
            if let Some(found) = self.find_below(block, wanted, bound, u64::trailing_zeros) {
                return found;
            }
            block = minima.next_below(least, block + 1, bound).expect("the last value is 0");
            wanted = u64::MAX;
        }
    }

    /// Of the `wanted` places of a block whose values are below `bound`, the one that `nearest`
    /// picks.
    #[inline(always)]
    fn find_below(
        self,
        block: usize,
        wanted: u64,
        bound: usize,
        nearest: impl Fn(u64) -> u32,
    ) -> Option<usize> {
        let cap = self.links.cap as usize;
        let code = bound.checked_sub(self.links.least[block] as usize)?;
        let sure = self.links.codes[block].below(code.min(cap));
        // Beyond the cap the codes cannot tell, and large values are looked up one by one.
        let mut candidates = wanted & if code > cap { u64::MAX } else { sure };
        while candidates != 0 {
            let place = nearest(candidates);
            let rank = block * BLOCK + place as usize;
            if sure >> place & 1 == 1 || self.large(rank) < bound {
                return Some(rank);
            }
            candidates ^= 1 << place;
        }
        None
    }

    /// The least value of some ranks, of which there is at least one.
    pub(crate) fn least(self, ranks: Range<usize>) -> usize {
        let Links { least, minima, .. } = self.links;
        let whole = ranks.start.div_ceil(BLOCK)..ranks.end / BLOCK;
        let (mut best, parts) = match whole.is_empty() {
            true => (usize::MAX, [ranks, 0..0]),
            false => {
                let parts = [ranks.start..whole.start * BLOCK, whole.end * BLOCK..ranks.end];
                (minima.of(least, whole), parts)
            }
        };
        // Small values come first, since they spare looking up most large ones.
        let others = parts.into_iter().flatten();
        best = others.clone().filter_map(|rank| self.small(rank)).fold(best, usize::min);
        for rank in others {
            if least[rank / BLOCK] as usize + (self.links.cap as usize) < best {
                best = best.min(self.at(rank));
            }
        }
        best
    }
}
