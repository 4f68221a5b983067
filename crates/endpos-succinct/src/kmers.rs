//! The states of all strings of `k` bases, so that a search on DNA skips its first `k` steps.
//!
//! The *bases* are the text's four commonest symbols, whatever they are. A search that starts with
//! any other symbol, such as an `N`, takes every step.

use std::ops::Range;

use endpos_core::internal::error::ensure;
use endpos_core::internal::file::{Contents, Loader};
use endpos_core::{Error, Symbol};

use crate::alphabet::{Alphabet, Letter};
use crate::packed::Packed;
use crate::wavelet::Wavelet;

const MAX_LEN: u32 = 12;
/// The digit of a symbol that is no base.
const OTHER: u8 = 4;

#[derive(Clone)]
pub(crate) struct Kmers {
    /// This is `k`. A text that is not like DNA has 0, and so only the empty string's state.
    pub(crate) len: u32,
    bases: [u8; 4],
    /// Each byte's place among the bases.
    digits: [u8; 256],
    /// Where each string's ranks start and end. Its last base is the highest digit of its number, so
    /// the ranks rise.
    bounds: Packed,
}

impl Kmers {
    /// The greatest `k` whose table is at most a tenth of a byte for each of so many slots.
    pub(crate) fn len_for(slots: usize) -> u32 {
        (slots / 64).max(1).ilog(4).min(MAX_LEN)
    }

    /// Those of `len` bases, if bases are three quarters of the text.
    pub(crate) fn new(alphabet: &Alphabet, wavelet: &Wavelet, slots: usize, len: u32) -> Self {
        let count = |letter| wavelet.cross(0..slots, letter).len();
        let mut common: Vec<(u8, Letter)> =
            (0..=u8::MAX).filter_map(|byte| Some((byte, alphabet.letter(byte)?))).collect();
        common.sort_by_cached_key(|&(_, letter)| std::cmp::Reverse(count(letter)));
        common.truncate(4);
        common.sort_unstable();
        let covered: usize = common.iter().map(|&(_, letter)| count(letter)).sum();
        let len = if common.len() == 4 && covered / 3 >= slots / 4 { len } else { 0 };

        let mut bounds = Packed::new(2, slots, [0, slots].into_iter());
        for shorter in (0..len).map(|len| 1 << (2 * len)) {
            let strings = common.iter().flat_map(|&(_, last)| (0..shorter).map(move |n| (n, last)));
            let states = strings.map(|(number, last)| wavelet.cross(ranks(&bounds, number), last));
            let edges =
                states.flat_map(|own| if own.is_empty() { [0; 2] } else { [own.start, own.end] });
            bounds = Packed::new(8 * shorter, slots, edges);
        }
        let bases = std::array::from_fn(|digit| if len > 0 { common[digit].0 } else { 0 });
        Self::of_tables(len, bases, bounds)
    }

    fn of_tables(len: u32, bases: [u8; 4], bounds: Packed) -> Self {
        let mut digits = [OTHER; 256];
        (0..).zip(bases).for_each(|(digit, base)| digits[usize::from(base)] = digit);
        Self { len, bases, digits, bounds }
    }

    /// The number of a pattern's first `k` symbols, if it has so many and they are bases.
    #[inline(always)]
    pub(crate) fn number<S: Symbol>(&self, pattern: &[S]) -> Option<usize> {
        let mut number = 0;
        let mut seen = 0;
        for &symbol in pattern.get(..self.len as usize)?.iter().rev() {
            let digit = *self.digits.get(Into::<u32>::into(symbol) as usize)?;
            number = 4 * number + usize::from(digit);
            seen |= digit;
        }
        (seen < OTHER).then_some(number)
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, number: usize) {
        self.bounds.prefetch(2 * number);
    }

    /// The state of the string with some number, which is empty if that does not occur.
    #[inline(always)]
    pub(crate) fn ranks(&self, number: usize) -> Range<usize> {
        ranks(&self.bounds, number)
    }

    pub(crate) fn bytes(&self) -> usize {
        self.bounds.bytes()
    }

    pub(crate) fn store<'a>(&'a self, contents: &mut Contents<'a>) {
        contents.number("k-mer length", self.len);
        contents.number("k-mer bases", u32::from_le_bytes(self.bases));
        self.bounds.store("k-mer ranks", contents);
    }

    pub(crate) fn load(slots: usize, loader: &mut Loader<'_>) -> Result<Self, Error> {
        let len = loader.number("k-mer length")?;
        ensure(len <= MAX_LEN, "its k-mers are too long")?;
        let bases = loader.number::<u32>("k-mer bases")?.to_le_bytes();
        Ok(Self::of_tables(len, bases, Packed::load("k-mer ranks", 2 << (2 * len), slots, loader)?))
    }
}

#[inline(always)]
fn ranks(bounds: &Packed, number: usize) -> Range<usize> {
    bounds.get(2 * number)..bounds.get(2 * number + 1)
}
