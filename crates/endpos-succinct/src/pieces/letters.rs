//! The text in as few bits as its alphabet needs, so that one comparison covers many symbols.

use std::ops::{Range, RangeInclusive};

use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::Tape;
use endpos_core::{Error, Symbol};
use endpos_storage::{Table, prefetch};

use crate::alphabet::{Alphabet, END, Letter};

/// The last letters of a prefix as one number, with the very last in the highest place. So words
/// compare as their prefixes do. Where the document starts within a word, the rest is zero.
pub(super) type Word = u64;

/// The most bits of a word: what one read of 8 bytes holds from any bit on, in whole bytes.
pub(super) const WORD_BITS: u32 = 56;
/// The [`END`]s before the first slot, so that every slot has a whole word before it.
const PADDING: usize = 64;
/// The high bits of a word that a [sieve](Letters::sieve) looks at.
const SIEVED_BITS: u32 = 24;

/// Each slot's letter, from the low bits up. A document's last slot has [`END`], which is zero, and
/// so marks the start of the next.
pub(super) struct Letters {
    bytes: Table<u8>,
    width: u32,
    /// The letters of a word.
    pub(super) word_len: usize,
    /// The highest bit of each of those, and all their other bits.
    high_bits: u64,
    low_bits: u64,
    /// How many whole letters so many bits are.
    letters_in: [u8; 65],
}

impl Letters {
    /// The bits of a letter, if there are so many different ones.
    pub(super) fn width_for(letter_count: usize) -> u32 {
        letter_count.next_power_of_two().ilog2().max(1)
    }

    pub(super) fn new<S: Symbol>(
        tape: &Tape<S>,
        alphabet: &Alphabet,
        monitor: Monitor<'_>,
    ) -> Result<Self, Error> {
        const TASK: usize = 1 << 16;
        let len = tape.slot_count();
        let width = Self::width_for(alphabet.len());
        let bytes_of = |slots: usize| slots.div_ceil(8) * width as usize;
        let mut bytes = Table::zeroed(bytes_of(PADDING + len) + 8);
        let room = bytes[bytes_of(PADDING)..].chunks_mut(bytes_of(TASK));
        monitor.share(
            "packing",
            len,
            (0..len).step_by(TASK).zip(room),
            |(first, room), phase| {
                phase.in_pieces(first..len.min(first + TASK), |slots| {
                    let letter =
                        |slot| tape.symbol(slot).and_then(|symbol| alphabet.letter(symbol));
                    pack(slots.map(|slot| letter(slot).unwrap_or(END)), width, room);
                    0
                })
            },
        )?;

        let word_len = if monitor.is_in_sections() { 2 } else { WORD_BITS / width };
        let all_bits = (1 << (word_len * width)) - 1;
        let high_bits = (all_bits / ((1 << width) - 1)) << (width - 1);
        Ok(Self {
            bytes,
            width,
            word_len: word_len as usize,
            high_bits,
            low_bits: all_bits ^ high_bits,
            letters_in: std::array::from_fn(|bits| (bits as u32 / width).min(word_len) as u8),
        })
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes.bytes()
    }

    /// The bits that a word has.
    pub(super) fn word_bits(&self) -> u32 {
        self.word_len as u32 * self.width
    }

    /// The bits from those of a letter on, which is counted from the start of the padding.
    #[inline(always)]
    fn bits_from(&self, letter: usize) -> u64 {
        let bit = letter as u64 * u64::from(self.width);
        let at = (bit / 8) as usize;
        let eight = self.bytes[at..at + 8].try_into().expect("they are eight");
        u64::from_le_bytes(eight) >> (bit % 8)
    }

    /// The bits before those of such a letter, from the highest place down.
    #[inline(always)]
    fn bits_before(&self, letter: usize) -> u64 {
        let bit = letter as u64 * u64::from(self.width);
        let end = bit.div_ceil(8) as usize;
        let eight = self.bytes[end - 8..end].try_into().expect("they are eight");
        u64::from_le_bytes(eight) << (bit.wrapping_neg() % 8)
    }

    /// The letter that follows the prefix which ends at a slot.
    #[inline(always)]
    pub(super) fn after(&self, slot: usize) -> Letter {
        self.bits_from(PADDING + slot) as Letter & ((1 << self.width) - 1)
    }

    /// The word of the prefix that ends at a slot.
    #[inline(always)]
    pub(super) fn word(&self, slot: usize) -> Word {
        let word =
            self.bits_from(PADDING + slot - self.word_len) & (self.high_bits | self.low_bits);
        // Adding carries into a letter's high bit if any other is set.
        let ends = !(((word & self.low_bits) + self.low_bits) | word) & self.high_bits;
        if ends == 0 { word } else { word & (u64::MAX << ends.ilog2()) }
    }

    /// What gives a bit for each of at most 64 slots, which is set if its word is in a range, and
    /// for a few others too. It looks at high bits only, so that one read serves several slots.
    pub(super) fn sieve(&self, words: RangeInclusive<Word>) -> impl Fn(Range<usize>) -> u64 {
        let unseen = u64::MAX >> SIEVED_BITS;
        let [least, most] = [words.start(), words.end()].map(|own| own << (64 - self.word_bits()));
        let least = least & !unseen;
        // Where a word has zeros before its document's start, the text has another document.
        let span = (most | most.wrapping_sub(1) | unseen) - least;
        let slots_of_read = ((WORD_BITS - SIEVED_BITS) / self.width + 1) as usize;
        move |slots| {
            let (mut passed, mut end) = (0, slots.end);
            while end > slots.start {
                let count = slots_of_read.min(end - slots.start);
                let mut bits = self.bits_before(PADDING + end - 1);
                for _ in 0..count {
                    passed = passed << 1 | u64::from(bits.wrapping_sub(least) <= span);
                    bits <<= self.width;
                }
                end -= count;
            }
            passed
        }
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, slot: usize) {
        prefetch(&self.bytes, ((PADDING + slot) as u64 * u64::from(self.width) / 8) as usize - 4);
    }

    /// Whether a word reaches the start of its document.
    #[inline(always)]
    pub(super) fn is_last(&self, word: Word) -> bool {
        word & ((1 << self.width) - 1) == 0
    }

    /// How many symbols two words share.
    #[inline(always)]
    pub(super) fn shared(&self, a: Word, b: Word) -> usize {
        if a == b {
            return self.word_len - usize::from(self.letters_in[a.trailing_zeros() as usize]);
        }
        let equal_bits = (a ^ b).leading_zeros() - (u64::BITS - self.word_bits());
        self.letters_in[equal_bits as usize].into()
    }

    /// Reads two prefixes backwards until their words differ, reach a document's start, or have
    /// covered `limit` symbols. Gives the number of words before those, and the two.
    #[inline(always)]
    pub(super) fn mismatch(&self, a: usize, b: usize, limit: usize) -> (usize, [Word; 2]) {
        let mut skipped = 0;
        loop {
            let depth = skipped * self.word_len;
            let words = [self.word(a - depth), self.word(b - depth)];
            if words[0] != words[1] || self.is_last(words[0]) || depth + self.word_len >= limit {
                return (skipped, words);
            }
            skipped += 1;
        }
    }
}

/// Writes letters of `width` bits end to end.
fn pack(letters: impl Iterator<Item = Letter>, width: u32, room: &mut [u8]) {
    let mut waiting = 0u64;
    let mut bits = 0;
    let mut at = 0;
    for letter in letters {
        waiting |= u64::from(letter) << bits;
        bits += width;
        if bits >= 32 {
            room[at..at + 4].copy_from_slice(&(waiting as u32).to_le_bytes());
            waiting >>= 32;
            bits -= 32;
            at += 4;
        }
    }
    let rest = bits.div_ceil(8) as usize;
    room[at..at + rest].copy_from_slice(&waiting.to_le_bytes()[..rest]);
}
