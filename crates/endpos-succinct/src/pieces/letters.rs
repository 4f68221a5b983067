//! The text in as few bits as its alphabet needs, so that one comparison covers many symbols.

use std::ops::RangeInclusive;

use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::Tape;
use endpos_core::{Error, Symbol};
use endpos_storage::{Table, prefetch};
use wide::u8x16;

use crate::alphabet::{Alphabet, END, Letter};

/// The last letters of a prefix as one number, with the very last in the highest place. So words
/// compare as their prefixes do. Where the document starts within a word, the rest is zero.
pub(super) type Word = u64;

/// The most bits of a word: what one read of 8 bytes holds from any bit on, in whole bytes.
pub(super) const WORD_BITS: u32 = 56;
const WORD_BYTES: usize = WORD_BITS as usize / 8;
/// The [`END`]s before the first slot, so that every slot has a whole word before it.
const PADDING: usize = 64;
/// The slots that a [sieve](Letters::sieve) takes at once.
pub(super) const SIEVED: usize = 64;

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
        let mut bytes = Table::zeroed(bytes_of(PADDING + len + SIEVED) + 8);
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

    /// The letter that follows the prefix which ends at a slot.
    #[inline(always)]
    pub(super) fn after(&self, slot: usize) -> Letter {
        self.bits_from(PADDING + slot) as Letter & ((1 << self.width) - 1)
    }

    /// The letters before a slot, which may be of several documents.
    #[inline(always)]
    fn before(&self, slot: usize) -> u64 {
        self.bits_from(PADDING + slot - self.word_len) & (self.high_bits | self.low_bits)
    }

    /// The high bit of each of those that is an [`END`].
    #[inline(always)]
    fn ends(&self, letters: u64) -> u64 {
        // Adding carries into a letter's high bit if any other is set.
        !(((letters & self.low_bits) + self.low_bits) | letters) & self.high_bits
    }

    #[inline(always)]
    fn to_word(&self, letters: u64) -> Word {
        self.ends(letters).checked_ilog2().map_or(letters, |last| letters & (u64::MAX << last))
    }

    /// The word of the prefix that ends at a slot.
    #[inline(always)]
    pub(super) fn word(&self, slot: usize) -> Word {
        self.to_word(self.before(slot))
    }

    /// What gives a bit for each of [`SIEVED`] slots, from a multiple of that on. It is set if the
    /// slot's word is in a range, and for a few others too.
    pub(super) fn sieve(&self, words: RangeInclusive<Word>) -> impl Fn(usize) -> u64 {
        let [least, most] = [words.start(), words.end()].map(|own| own << (64 - self.word_bits()));
        // Where a word has zeros before its document's start, the text has another document.
        let span = (most | most.wrapping_sub(1)) - least;
        move |first| {
            let bytes = &self.bytes[(PADDING + first) / 8 * self.width as usize - 8..];
            // With a constant width every offset and shift is one too, which is far less work.
            macro_rules! for_widths {
                ($($width:literal)*) => {
                    match self.width {
                        $($width => sieve(bytes, $width, least, span),)*
                        width => sieve(bytes, width as usize, least, span),
                    }
                };
            }
            for_widths!(3 4 5 6 7 8 15 16 17)
        }
    }

    #[inline(always)]
    fn byte_of(&self, slot: usize) -> usize {
        ((PADDING + slot) as u64 * u64::from(self.width) / 8) as usize
    }

    /// Asks for the word before a slot and the letter after it, which may be in two cache lines.
    #[inline(always)]
    pub(super) fn prefetch(&self, slot: usize) {
        prefetch(&self.bytes, self.byte_of(slot) - WORD_BYTES);
        prefetch(&self.bytes, self.byte_of(slot) + WORD_BYTES);
    }

    /// Asks for the cache lines of about a period of the cover before a slot.
    #[inline(always)]
    pub(super) fn prefetch_far(&self, slot: usize) {
        let step = 8 * self.width.min(8) as usize;
        (0..5).for_each(|line| prefetch(&self.bytes, self.byte_of(slot).wrapping_sub(line * step)));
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
        let is_bytes = self.width == 8 && self.word_len == WORD_BYTES;
        let mut skipped = if is_bytes { self.equal_words_of_bytes(a, b, limit) } else { 0 };
        loop {
            let depth = skipped * self.word_len;
            let [own, other] = [self.before(a - depth), self.before(b - depth)];
            if (own ^ other) | self.ends(own) != 0 || depth + self.word_len >= limit {
                return (skipped, [self.to_word(own), self.to_word(other)]);
            }
            skipped += 1;
        }
    }

    /// The number of words that [`mismatch`](Self::mismatch) passes, where letters are whole bytes and
    /// can be compared as vectors.
    #[inline(always)]
    fn equal_words_of_bytes(&self, a: usize, b: usize, limit: usize) -> usize {
        let before = |slot: usize| {
            u8x16::from_array(*self.bytes[..PADDING + slot].last_chunk().expect("it is padded"))
        };
        let mut depth = 0;
        while depth < limit {
            let own = before(a - depth);
            let equal = own.simd_eq(before(b - depth)).to_bitmask();
            let goes_on = (equal & !own.simd_eq(u8x16::ZERO).to_bitmask()) as u16;
            if goes_on != u16::MAX {
                depth += goes_on.leading_ones() as usize;
                break;
            }
            depth += 16;
        }
        depth.min(limit.saturating_sub(1)) / WORD_BYTES
    }
}

/// A bit for each of [`SIEVED`] letters from the ninth byte on: whether the bits before it, from the
/// highest place down, are at most `span` above `least`.
#[inline(always)]
fn sieve(bytes: &[u8], width: usize, least: u64, span: u64) -> u64 {
    let mut passed = 0;
    for eight in (0..SIEVED / 8).rev() {
        let bytes = &bytes[eight * width..][..width + 8];
        for bit in (0..8).rev().map(|letter| letter * width) {
            let before = bytes[bit.div_ceil(8)..][..8].try_into().expect("they are eight");
            let before = u64::from_le_bytes(before) << (bit.wrapping_neg() % 8);
            passed = 2 * passed + u64::from(before.wrapping_sub(least) <= span);
        }
    }
    passed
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

#[test]
fn bytes_are_compared_as_their_words_are() {
    let unit = Vec::from_iter(0..=200u8);
    let mut changed = unit.repeat(2);
    changed[150] = 0;
    let text = endpos_core::Text::from_documents([&unit.repeat(2), &changed, &unit]);
    let options = endpos_core::Options::new();
    let alphabet = Alphabet::of(&text).unwrap();
    let letters = Letters::new(Tape::of(&text), &alphabet, Monitor::new(&options)).unwrap();
    // The same offset of the first document and of each other one, and a period further on.
    let pairs =
        (0..=402).map(|a| (a, a + 403)).chain((0..=201).flat_map(|a| [(a, a + 806), (a, a + 201)]));
    for ((a, b), limit) in pairs.flat_map(|pair| [0, 1, 7, 8, 16, 100, 256].map(|own| (pair, own)))
    {
        let words = |skipped: usize| [a, b].map(|slot| letters.word(slot - skipped * WORD_BYTES));
        let stops = |&skipped: &usize| {
            let [own, other] = words(skipped);
            own != other || letters.is_last(own) || (skipped + 1) * WORD_BYTES >= limit
        };
        let skipped = (0..).find(stops).unwrap();
        assert_eq!(letters.mismatch(a, b, limit), (skipped, words(skipped)), "{a} {b} {limit}");
    }
}
