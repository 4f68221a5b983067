//! A Bloom filter of the text's windows, which spares the search for most that are absent.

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
    /// The filter of the windows of `len` > 0 symbols. Those that cross documents do no harm.
    pub(super) fn new<S: Symbol>(
        tape: &Tape<S>,
        len: usize,
        monitor: Monitor<'_>,
    ) -> Result<Self, Error> {
        let slots = tape.slots();
        let mut words = Table::<u64>::zeroed(slots.len() / WINDOWS_PER_WORD + 1);
        let mut marks = marks(slots, len, words.len());
        monitor.in_pieces("hashing windows", slots.len(), |piece| {
            let (words, mut piece) = (&mut words[..], marks.by_ref().take(piece.len()));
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
        let (words, mut marks) = (&self.words[..], marks(symbols, self.len, self.words.len()));
        let (mut passes, mut batch) = (Vec::new(), Vec::with_capacity(BATCH));
        while fetch(words, &mut marks, &mut batch) {
            passes.extend(batch.iter().map(|&(word, bits)| words[word] & bits == bits));
        }
        passes
    }
}

/// Takes the next batch of marks and starts to load their words. Says whether there were any.
#[inline]
fn fetch(
    words: &[u64],
    marks: &mut impl Iterator<Item = (usize, u64)>,
    batch: &mut Vec<(usize, u64)>,
) -> bool {
    batch.clear();
    batch.extend(marks.take(BATCH).inspect(|&(word, _)| prefetch(words, word)));
    !batch.is_empty()
}

/// For each window, a word of the filter and three bits in it, from a rolling polynomial hash.
fn marks<S: Symbol>(symbols: &[S], len: usize, words: usize) -> impl Iterator<Item = (usize, u64)> {
    let number = |&symbol: &S| u64::from(symbol.into());
    let push = move |hash: u64, symbol: &S| hash.wrapping_add(number(symbol)).wrapping_mul(BASE);
    let (start, rest) = symbols.split_at(symbols.len().min(len - 1));
    let mut hash = start.iter().fold(0, push);
    let oldest = start.iter().fold(BASE, |power, _| power.wrapping_mul(BASE));
    rest.iter().zip(symbols).map(move |(entering, leaving)| {
        let window = push(hash, entering);
        hash = window.wrapping_sub(number(leaving).wrapping_mul(oldest));
        let word = (((window >> 32) * words as u64) >> 32) as usize;
        let bit = |shift: u32| 1 << ((window >> shift) % 64);
        (word, bit(26) | bit(20) | bit(14))
    })
}
