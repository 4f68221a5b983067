//! A Bloom filter of a text's windows. It rules out most windows that the text lacks,
//! and so saves searching the array for them.
//!
//! It is a *blocked* Bloom filter: the three bits of a window lie in one word, so a test costs one
//! cache miss. Windows are hashed in batches, so that those misses overlap.

use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::Tape;
use endpos_storage::{Table, prefetch};

use crate::{Error, Symbol};

/// Windows whose words are fetched together.
const BATCH: usize = 256;
/// Windows that are added between two reports.
const PIECE: usize = 1 << 14;
const BASE: u64 = 0x9E37_79B9_7F4A_7C15;

#[derive(Clone)]
pub(crate) struct WindowFilter {
    words: Table<u64>,
    len: usize,
}

impl WindowFilter {
    /// The filter of the windows of `len` > 0 symbols. It includes those that cross the end of a
    /// document, which can only cause a needless search.
    ///
    /// With 8 `bits` for each window, about 1 in 30 absent ones gets through, and with 16, 1 in 120.
    pub(crate) fn new<S: Symbol>(
        tape: &Tape<S>,
        len: usize,
        bits: usize,
        monitor: Monitor<'_>,
    ) -> Result<Self, Error> {
        let slots = tape.slots();
        let mut words = Table::<u64>::zeroed(Self::bytes_for(slots.len(), bits) / 8 + 1);
        let count = slots.len().saturating_sub(len - 1);
        // Each piece begins by hashing a whole window, so it has at least as many as that is long.
        let piece_len = PIECE.max(len);
        for start in (0..count).step_by(piece_len) {
            monitor.report("hashing windows", start, count)?;
            let words = &mut words[..];
            let end = count.min(start + piece_len);
            for batch in hashes(&slots[start..end + len - 1], len).chunks(BATCH) {
                batch.iter().for_each(|&hash| prefetch(words, word_of(hash, words)));
                batch.iter().for_each(|&hash| words[word_of(hash, words)] |= bits_of(hash));
            }
        }
        monitor.report("hashing windows", count, count)?;
        Ok(Self { words, len })
    }

    pub(crate) fn bytes_for(slots: usize, bits: usize) -> usize {
        (slots / 8).saturating_mul(bits)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.words.bytes()
    }

    /// For each window of `symbols`, whether it may be in the text.
    pub(crate) fn test<S: Symbol>(&self, symbols: &[S]) -> Vec<bool> {
        let words = &self.words[..];
        let mut passes = Vec::with_capacity(symbols.len());
        for batch in hashes(symbols, self.len).chunks(BATCH) {
            batch.iter().for_each(|&hash| prefetch(words, word_of(hash, words)));
            passes.extend(batch.iter().map(|&hash| has(words, hash)));
        }
        passes
    }

    /// Prepares to look for `run` > 0 windows in a row that may all be in the text.
    pub(crate) fn runs<S: Symbol>(&self, symbols: &[S], run: usize) -> Runs<'_> {
        let words = &self.words[..];
        let hashes = hashes(symbols, self.len);
        hashes.iter().step_by(run).for_each(|&hash| prefetch(words, word_of(hash, words)));
        Runs { words, hashes, run }
    }
}

/// Finds runs of windows that pass the filter. Each run has a window whose offset is a multiple of its
/// length, so mostly only those are tested, and the others cost no cache miss.
pub(crate) struct Runs<'a> {
    words: &'a [u64],
    hashes: Vec<u64>,
    run: usize,
}

impl Runs<'_> {
    /// The offset of the first run from `start` on.
    pub(crate) fn first_from(&self, mut start: usize) -> Option<usize> {
        let mut multiple = start.next_multiple_of(self.run);
        loop {
            if !has(self.words, *self.hashes.get(multiple)?) {
                start = multiple + 1;
            } else {
                let run = self.hashes.get(start..start + self.run)?;
                let Some(absent) = run.iter().rposition(|&hash| !has(self.words, hash)) else {
                    return Some(start);
                };
                start += absent + 1;
            }
            if start > multiple {
                multiple += self.run;
            }
        }
    }
}

/// The hash of each window.
///
/// It is a rolling polynomial, as in Rabin-Karp. With `B` for [`BASE`], the window `xyz` hashes to
/// `x·B³ + y·B² + z·B`, modulo 2^64. Between windows, `hash` holds the last `len - 1` symbols.
fn hashes<S: Symbol>(symbols: &[S], len: usize) -> Vec<u64> {
    let number = |&symbol: &S| u64::from(symbol.into());
    let push = |hash: u64, symbol: &S| hash.wrapping_add(number(symbol)).wrapping_mul(BASE);
    let (start, rest) = symbols.split_at(symbols.len().min(len - 1));
    let mut hash = start.iter().fold(0, push);
    let leaving_weight = start.iter().fold(BASE, |power, _| power.wrapping_mul(BASE));
    let mut hashes = vec![0; rest.len()];
    for ((window, entering), leaving) in hashes.iter_mut().zip(rest).zip(symbols) {
        *window = push(hash, entering);
        hash = window.wrapping_sub(number(leaving).wrapping_mul(leaving_weight));
    }
    hashes
}

#[inline(always)]
fn has(words: &[u64], hash: u64) -> bool {
    !words[word_of(hash, words)] & bits_of(hash) == 0
}

/// The top 32 bits of a hash choose its word, scaled by a multiplication instead of a division.
#[inline(always)]
fn word_of(hash: u64, words: &[u64]) -> usize {
    (((hash >> 32) * words.len() as u64) >> 32) as usize
}

/// The next 18 choose three bits of that word. The low bits of a product are poorly mixed, so they go
/// unused.
#[inline(always)]
fn bits_of(hash: u64) -> u64 {
    let bit = |shift: u32| 1 << ((hash >> shift) % 64);
    bit(26) | bit(20) | bit(14)
}
