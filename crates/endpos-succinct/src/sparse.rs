//! Numbers for a few of many ranks.

use endpos_core::Error;
use endpos_core::internal::error::ensure;
use endpos_core::internal::file::{Contents, Loader};
use endpos_storage::{Table, assert_sound, equal_mask};

use crate::packed::Packed;

/// Ranks in a bucket, so that one byte tells them apart.
const BUCKET: usize = 256;
/// Bytes that are compared at once.
const VECTOR: usize = 16;

/// The ranks that have a number are listed in order, each by its low byte, as in an Elias-Fano
/// code. For the ranks 7, 200 and 520:
///
/// ```text
/// starts     0  2  2  3       where each bucket of 256 ranks starts in the list
/// low bytes  7  200  8
/// ```
#[derive(Clone)]
pub(crate) struct Sparse {
    starts: Packed,
    /// With room for a whole vector after the last.
    low_bytes: Table<u8>,
    numbers: Packed,
    greatest: usize,
}

/// The names of the four tables in a file.
pub(crate) type Names = [&'static str; 4];

/// Takes the ranks of a [`Sparse`] in order, in little more than its memory.
pub(crate) struct SparseBuilder {
    starts: Table<usize>,
    low_bytes: Table<u8>,
    numbers: Packed,
    bound: usize,
    greatest: usize,
}

impl SparseBuilder {
    /// For numbers of at most `bound`. A greater one makes all wider.
    pub(crate) fn new(bound: usize) -> Self {
        let numbers = Packed::zeroed(0, bound);
        Self { starts: Table::new(), low_bytes: Table::new(), numbers, bound, greatest: 0 }
    }

    pub(crate) fn push(&mut self, rank: usize, number: usize) {
        let count = self.low_bytes.len();
        self.starts.resize(rank / BUCKET + 1, count);
        self.low_bytes.push(rank as u8);
        if number > self.bound {
            self.bound = number.saturating_add(1).next_power_of_two() - 1;
            self.numbers.refit(count, self.bound);
        }
        self.numbers.push(count, number);
        self.greatest = self.greatest.max(number);
    }

    pub(crate) fn bytes(&self) -> usize {
        self.starts.bytes() + self.low_bytes.bytes() + self.numbers.bytes()
    }

    /// The table for the ranks below `len`.
    pub(crate) fn finish(self, len: usize) -> Sparse {
        let Self { mut starts, mut low_bytes, mut numbers, greatest, .. } = self;
        let count = low_bytes.len();
        starts.resize(Sparse::start_count(len), count);
        low_bytes.resize(count + VECTOR, 0);
        low_bytes.shrink_to_fit();
        numbers.refit(count, greatest);
        Sparse {
            starts: Packed::new(starts.len(), count, starts.iter().copied()),
            low_bytes,
            numbers,
            greatest,
        }
    }
}

impl Sparse {
    fn start_count(len: usize) -> usize {
        len / BUCKET + 2
    }

    #[inline(always)]
    pub(crate) fn get(&self, rank: usize) -> Option<usize> {
        let mut at = self.starts.get(rank / BUCKET);
        let end = self.starts.get(rank / BUCKET + 1);
        assert_sound(end <= self.low_bytes.len() - VECTOR);
        while at < end {
            let &few = self.low_bytes[at..].first_chunk()?;
            let first = at + equal_mask(few, rank as u8).trailing_zeros() as usize;
            if first < end.min(at + VECTOR) {
                return Some(self.numbers.get(first));
            }
            at += VECTOR;
        }
        None
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, rank: usize) {
        self.starts.prefetch(rank / BUCKET);
    }

    pub(crate) fn bytes(&self) -> usize {
        self.starts.bytes() + self.low_bytes.bytes() + self.numbers.bytes()
    }

    pub(crate) fn store<'a>(&'a self, names: Names, contents: &mut Contents<'a>) {
        contents.number(names[0], self.greatest as u64);
        contents.table(names[1], &self.low_bytes);
        self.starts.store(names[2], contents);
        self.numbers.store(names[3], contents);
    }

    pub(crate) fn load(names: Names, len: usize, loader: &mut Loader<'_>) -> Result<Self, Error> {
        let greatest = loader.number::<u64>(names[0])?;
        let low_bytes: Table<u8> = loader.table(names[1])?;
        ensure(low_bytes.len() >= VECTOR && greatest <= len as u64, "its samples are wrong")?;
        let count = low_bytes.len() - VECTOR;
        let greatest = greatest as usize;
        let starts = Packed::load(names[2], Self::start_count(len), count, loader)?;
        let numbers = Packed::load(names[3], count, greatest, loader)?;
        Ok(Self { starts, low_bytes, numbers, greatest })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sparse(len: usize, entries: impl Iterator<Item = (usize, usize)>) -> Sparse {
        let mut builder = SparseBuilder::new(0);
        entries.for_each(|(rank, number)| builder.push(rank, number));
        builder.finish(len)
    }

    #[test]
    fn buckets_may_be_empty_or_full() {
        for step in [1, 3, 16, 255, 700] {
            let sparse = sparse(2048, (0..2048).step_by(step).map(|rank| (rank, rank / 2)));
            for rank in 0..2048 {
                assert_eq!(sparse.get(rank), (rank % step == 0).then_some(rank / 2));
            }
        }
    }

    #[test]
    #[cfg(target_pointer_width = "64")]
    fn ranks_and_numbers_pass_32_bits() {
        let sparse = sparse(1 << 33, [(5, 1 << 32), ((1 << 32) + 7, (1 << 33) - 1)].into_iter());
        assert_eq!([5, 7, (1 << 32) + 5].map(|rank| sparse.get(rank)), [Some(1 << 32), None, None]);
        assert_eq!(sparse.get((1 << 32) + 7), Some((1 << 33) - 1));
    }
}
