//! Makes a record of each window of the suspects.

use super::Search;
use crate::Error;
use crate::duplicates::anchors::number;
use crate::duplicates::records::{Hashed, Windows, windows_of};
use crate::duplicates::sorter::{Sorted, Writer};

/// Hashes are polynomials modulo this prime (Karp and Rabin). Modulo 2^64, some texts would collide
/// under every base.
const PRIME: u64 = (1 << 61) - 1;

/// `a * b + c` modulo the prime, for numbers below it.
#[inline(always)]
fn multiply_add(a: u64, b: u64, c: u64) -> u64 {
    let whole = u128::from(a) * u128::from(b) + u128::from(c);
    let folded = (whole as u64 & PRIME) + (whole >> 61) as u64;
    folded.min(folded.wrapping_sub(PRIME))
}

struct Hasher<'a> {
    search: &'a Search<'a>,
    base: u64,
    /// What takes a window's first symbol out of its hash.
    removal: u64,
    bytes: Vec<u8>,
    hashed: Writer<'a>,
}

impl Search<'_> {
    /// Each round has its own hash function. A suspect may be listed more than once.
    pub(in crate::duplicates) fn hash_windows(
        &self,
        suspects: Sorted,
        round: u64,
    ) -> Result<Sorted, Error> {
        let base = xxhash_rust::xxh3::xxh3_64(&round.to_le_bytes()) % PRIME;
        let removal = PRIME - (1..self.window).fold(1, |power, _| multiply_add(power, base, 0));
        let hashed = self.sorter();
        // A suspect is about a quarter of a window's length of work.
        let parts = self.part_count(&suspects).max(suspects.len().min(4 * self.threads as u64));
        self.on_threads("hashing windows", parts, |numbers| {
            let mut hasher =
                Hasher { search: self, base, removal, bytes: Vec::new(), hashed: hashed.writer() };
            for part in numbers {
                let mut merge = suspects.merge(self.slot_part(part?, parts))?;
                let Some(mut joined) = merge.next()?.map(windows_of) else { continue };
                while let Some(own) = merge.next()?.map(windows_of) {
                    if own.start > joined.end || own.end > joined.end.max(joined.start + self.chunk)
                    {
                        hasher.add(std::mem::replace(&mut joined, own))?;
                    } else {
                        joined.end = own.end;
                    }
                }
                hasher.add(joined)?;
            }
            hasher.hashed.flush()
        })?;
        drop(suspects);
        hashed.finish(self.monitor)
    }
}

impl Hasher<'_> {
    fn add(&mut self, windows: Windows) -> Result<(), Error> {
        self.search.monitor.check_cancelled()?;
        self.search.read(&windows, &mut self.bytes)?;
        match self.search.spool.width {
            1 => self.roll::<1>(windows),
            2 => self.roll::<2>(windows),
            _ => self.roll::<4>(windows),
        }
    }

    fn roll<const W: usize>(&mut self, windows: Windows) -> Result<(), Error> {
        let symbols = self.bytes.as_chunks::<W>().0;
        let (front, lasts) = symbols.split_at(self.search.window as usize - 1);
        let mut hash = front.iter().fold(0, |hash, own| multiply_add(hash, self.base, number(own)));
        for (slot, (first, last)) in windows.zip(symbols.iter().zip(lasts)) {
            hash = multiply_add(hash, self.base, number(last));
            // Parts are cut by the high bits, which the last symbol has not reached.
            let spread = hash.wrapping_mul(0x9E37_79B9_7F4A_7C15) & self.search.hash_mask;
            self.hashed.push(Hashed { hash: spread, windows: slot..slot + 1 }.record())?;
            hash = multiply_add(number(first), self.removal, hash);
        }
        Ok(())
    }
}
