//! Numbers of one width, end to end.

use endpos_core::Error;
use endpos_core::internal::file::{Contents, Loader};
use endpos_storage::{Table, prefetch};

#[derive(Clone)]
pub(crate) struct Packed {
    /// One more than is needed, so that every number can be read from two words.
    words: Table<u64>,
    width: u64,
}

impl Packed {
    /// Room for `len` numbers of at most `greatest`, which are zero.
    pub(crate) fn zeroed(len: usize, greatest: usize) -> Self {
        let width = Self::width_for(greatest);
        Self { words: Table::zeroed(Self::word_count(len, width)), width }
    }

    pub(crate) fn new(len: usize, greatest: usize, numbers: impl Iterator<Item = usize>) -> Self {
        let mut packed = Self::zeroed(len, greatest);
        packed.set_from(0, numbers);
        packed
    }

    fn width_for(greatest: usize) -> u64 {
        (usize::BITS - greatest.leading_zeros()).clamp(1, 63).into()
    }

    fn word_count(len: usize, width: u64) -> usize {
        ((len as u64).saturating_mul(width) / 64) as usize + 2
    }

    /// Sets a number that is still zero.
    pub(crate) fn set(&mut self, index: usize, number: usize) {
        let bit = index as u64 * self.width;
        let shifted = (number as u128) << (bit % 64);
        self.words[(bit / 64) as usize] |= shifted as u64;
        self.words[(bit / 64) as usize + 1] |= (shifted >> 64) as u64;
    }

    /// Sets numbers from an index on, which are all still zero.
    pub(crate) fn set_from(&mut self, index: usize, numbers: impl Iterator<Item = usize>) {
        let start = index as u64 * self.width;
        let mut word = (start / 64) as usize;
        let mut bits = start % 64;
        let mut waiting = self.words[word];
        for number in numbers {
            waiting |= (number as u64) << bits;
            bits += self.width;
            if bits >= 64 {
                self.words[word] = waiting;
                word += 1;
                bits -= 64;
                waiting = number as u64 >> (self.width - bits);
            }
        }
        self.words[word] = waiting;
    }

    /// Sets the number after the last of `len`, and grows to hold it.
    pub(crate) fn push(&mut self, len: usize, number: usize) {
        self.words.resize(Self::word_count(len + 1, self.width), 0);
        self.set(len, number);
    }

    /// Gives its `len` numbers the width for `greatest`, and no more room than that takes.
    pub(crate) fn refit(&mut self, len: usize, greatest: usize) {
        if self.width != Self::width_for(greatest) {
            *self = Self::new(len, greatest, (0..len).map(|index| self.get(index)));
        }
        self.words.shrink_to_fit();
    }

    /// A number, or zero past the end.
    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> usize {
        let bit = (index as u64).wrapping_mul(self.width);
        let word = (bit / 64) as usize;
        let Some(&[low, high]) = self.words.get(word..).and_then(<[u64]>::first_chunk) else {
            return 0;
        };
        let both = u128::from(high) << 64 | u128::from(low);
        ((both >> (bit % 64)) as u64 & ((1 << self.width) - 1)) as usize
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, index: usize) {
        prefetch(&self.words, ((index as u64).wrapping_mul(self.width) / 64) as usize);
    }

    pub(crate) fn bytes(&self) -> usize {
        self.words.bytes()
    }

    pub(crate) fn store<'a>(&'a self, name: &'static str, contents: &mut Contents<'a>) {
        contents.table(name, &self.words);
    }

    /// Takes what was made for the same `len` and `greatest`.
    pub(crate) fn load(
        name: &str,
        len: usize,
        greatest: usize,
        loader: &mut Loader<'_>,
    ) -> Result<Self, Error> {
        let width = Self::width_for(greatest);
        Ok(Self { words: loader.table_of_len(name, Self::word_count(len, width))?, width })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_every_width_come_back() {
        for width in 1..usize::BITS {
            let greatest = usize::MAX >> (usize::BITS - width);
            let numbers = (0..200usize).map(|index| {
                index.wrapping_mul(0x9E37_79B9).reverse_bits() >> (usize::BITS - width)
                    | (index % 2 * greatest)
            });
            let packed = Packed::new(200, greatest, numbers.clone());
            assert!((0..200).map(|index| packed.get(index)).eq(numbers), "{width}");
        }
    }
}
