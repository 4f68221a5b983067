//! A Bloom filter of the reference's windows. It rules out most windows that the reference lacks,
//! and so saves searching the array for them.
//!
//! It is a *blocked* Bloom filter: the three bits of a window lie in one word, so a test costs one
//! cache miss. Windows are hashed in batches, so that those misses overlap.

use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::Tape;
use endpos_storage::{Table, prefetch};

use crate::{Error, Symbol};

/// Windows for each word of the filter. At 8 bits a window, about 1 in 30 absent ones gets through.
const WINDOWS_PER_WORD: usize = 8;
/// Windows whose words are fetched together.
const BATCH: usize = 256;
const BASE: u64 = 0x9E37_79B9_7F4A_7C15;

#[derive(Clone)]
pub(super) struct WindowFilter {
    words: Table<u64>,
    len: usize,
}

impl WindowFilter {
    /// The filter of the windows of `len` > 0 symbols. It includes those that cross the end of a
    /// document, which can only cause a needless search.
    pub(super) fn new<S: Symbol>(
        tape: &Tape<S>,
        len: usize,
        monitor: Monitor<'_>,
    ) -> Result<Self, Error> {
        let slots = tape.slots();
        let mut words = Table::<u64>::zeroed(slots.len() / WINDOWS_PER_WORD + 1);
        let mut masks = masks(slots, len, words.len());
        monitor.in_pieces("hashing windows", slots.len(), |piece| {
            let words = &mut words[..];
            let mut piece = masks.by_ref().take(piece.len());
            let mut batch = Vec::with_capacity(BATCH);
            while fetch(words, &mut piece, &mut batch) {
                batch.iter().for_each(|&(word, bits)| words[word] |= bits);
            }
            Ok(())
        })?;
        Ok(Self { words, len })
    }

    pub(super) fn bytes_for(slots: usize) -> usize {
        slots / WINDOWS_PER_WORD * 8
    }

    /// For each window of `symbols`, whether it may be in the text.
    pub(super) fn test<S: Symbol>(&self, symbols: &[S]) -> Vec<bool> {
        let words = &self.words[..];
        let mut masks = masks(symbols, self.len, self.words.len());
        let mut passes = Vec::new();
        let mut batch = Vec::with_capacity(BATCH);
        while fetch(words, &mut masks, &mut batch) {
            passes.extend(batch.iter().map(|&(word, bits)| words[word] & bits == bits));
        }
        passes
    }
}

/// Takes the next batch of masks and starts to load their words. Says whether there were any.
#[inline]
fn fetch(
    words: &[u64],
    masks: &mut impl Iterator<Item = (usize, u64)>,
    batch: &mut Vec<(usize, u64)>,
) -> bool {
    batch.clear();
    batch.extend(masks.take(BATCH).inspect(|&(word, _)| prefetch(words, word)));
    !batch.is_empty()
}

/// For each window, the index of a word of the filter, and a mask of three bits in that word.
///
/// The hash is a rolling polynomial, as in Rabin-Karp. With `B` for [`BASE`], the window `xyz`
/// hashes to `x·B³ + y·B² + z·B`, modulo 2^64. Between windows, `hash` holds the last `len - 1`
/// symbols.
fn masks<S: Symbol>(symbols: &[S], len: usize, words: usize) -> impl Iterator<Item = (usize, u64)> {
    let number = |&symbol: &S| u64::from(symbol.into());
    let push = move |hash: u64, symbol: &S| hash.wrapping_add(number(symbol)).wrapping_mul(BASE);
    let (start, rest) = symbols.split_at(symbols.len().min(len - 1));
    let mut hash = start.iter().fold(0, push);
    let leaving_weight = start.iter().fold(BASE, |power, _| power.wrapping_mul(BASE));
    rest.iter().zip(symbols).map(move |(entering, leaving)| {
        let window = push(hash, entering);
        hash = window.wrapping_sub(number(leaving).wrapping_mul(leaving_weight));
        // The low bits of a product are poorly mixed, so they go unused. The top 32 choose the
        // word, scaled by a multiplication instead of a division, and the next 18 choose the bits.
        let word = (((window >> 32) * words as u64) >> 32) as usize;
        let bit = |shift: u32| 1 << ((window >> shift) % 64);
        (word, bit(26) | bit(20) | bit(14))
    })
}
