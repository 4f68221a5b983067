//! A hash of each window, from that of the one before (Karp and Rabin).

use std::ops::Range;

use super::anchors::number;

/// Hashes are polynomials modulo this prime. Modulo 2^64, some texts would collide under every base.
const PRIME: u64 = (1 << 61) - 1;

/// `a * b + c` modulo the prime, for numbers below it.
#[inline(always)]
fn multiply_add(a: u64, b: u64, c: u64) -> u64 {
    let whole = u128::from(a) * u128::from(b) + u128::from(c);
    let folded = (whole as u64 & PRIME) + (whole >> 61) as u64;
    folded.min(folded.wrapping_sub(PRIME))
}

pub(super) struct RollingHash {
    window: usize,
    base: u64,
    /// What takes a window's first symbol out of its hash.
    removal: u64,
}

impl RollingHash {
    /// Each seed gives another function.
    pub(super) fn new(window: usize, seed: u64) -> Self {
        let base = xxhash_rust::xxh3::xxh3_64(&seed.to_le_bytes()) % PRIME;
        let removal = PRIME - (1..window).fold(1, |power, _| multiply_add(power, base, 0));
        Self { window, base, removal }
    }

    /// The hashes of the windows at some offsets of symbols of `W` bytes.
    #[inline(always)]
    pub(super) fn of<const W: usize>(
        &self,
        symbols: &[[u8; W]],
        windows: Range<usize>,
    ) -> impl Iterator<Item = u64> {
        let symbols = &symbols[windows.start..windows.end + self.window - 1];
        let (front, lasts) = symbols.split_at(self.window - 1);
        let mut rest = front.iter().fold(0, |hash, own| multiply_add(hash, self.base, number(own)));
        symbols.iter().zip(lasts).map(move |(first, last)| {
            let hash = multiply_add(rest, self.base, number(last));
            rest = multiply_add(number(first), self.removal, hash);
            // The high bits are what counts, and the last symbol has not reached those.
            hash.wrapping_mul(0x9E37_79B9_7F4A_7C15)
        })
    }
}
