//! Numbers for a few of many ranks.

use std::ops::Range;

use endpos_core::Error;
use endpos_core::internal::error::ensure;
use endpos_core::internal::file::{Contents, Loader};
use endpos_storage::{Table, assert_sound, equal_mask, prefetch};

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
        Some(self.numbers.get(self.find(rank)?))
    }

    /// The number at a place of the list.
    #[inline(always)]
    pub(crate) fn number(&self, place: usize) -> usize {
        self.numbers.get(place)
    }

    /// A rank's place in the list, if it has a number. That number is prefetched.
    #[inline(always)]
    pub(crate) fn find(&self, rank: usize) -> Option<usize> {
        let mut at = self.starts.get(rank / BUCKET);
        let end = self.starts.get(rank / BUCKET + 1);
        assert_sound(end <= self.low_bytes.len() - VECTOR);
        while at < end {
            let &few = self.low_bytes[at..].first_chunk()?;
            let first = at + equal_mask(few, rank as u8).trailing_zeros() as usize;
            if first < end.min(at + VECTOR) {
                self.numbers.prefetch(first);
                return Some(first);
            }
            at += VECTOR;
        }
        None
    }

    /// Visits those of a few ranks that have a number, each with what [`find`](Self::find) gives.
    #[inline(always)]
    pub(crate) fn each_in(&self, ranks: Range<usize>, mut visit: impl FnMut(usize, usize)) {
        for bucket in ranks.start / BUCKET..ranks.end.div_ceil(BUCKET) {
            let first_rank = bucket * BUCKET;
            let least = ranks.start.saturating_sub(first_rank) as u8;
            let greatest = (ranks.end - 1 - first_rank).min(BUCKET - 1) as u8;
            let mut at = self.starts.get(bucket);
            let end = self.starts.get(bucket + 1);
            assert_sound(end <= self.low_bytes.len() - VECTOR);
            while at < end {
                let few: [u8; VECTOR] = *self.low_bytes[at..].first_chunk().expect("it is padded");
                let is_outside =
                    few.map(|low| u8::from(low.wrapping_sub(least) > greatest - least));
                let mut inside = equal_mask(is_outside, 0u8) & ((1 << (end - at).min(VECTOR)) - 1);
                while inside != 0 {
                    let place = inside.trailing_zeros() as usize;
                    self.numbers.prefetch(at + place);
                    visit(first_rank + usize::from(few[place]), at + place);
                    inside &= inside - 1;
                }
                at += VECTOR;
            }
        }
    }

    /// Asks for a rank's bucket. That waits for the bucket's start, so call it for many in a row.
    #[inline(always)]
    pub(crate) fn prefetch(&self, rank: usize) {
        prefetch(&self.low_bytes, self.starts.get(rank / BUCKET));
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
                let ranks = rank..(rank + 1 + rank % 70).min(2048);
                let mut visited = Vec::new();
                sparse.each_in(ranks.clone(), |rank, at| visited.push((rank, sparse.number(at))));
                let expected = ranks.filter(|rank| rank % step == 0).map(|rank| (rank, rank / 2));
                assert_eq!(visited, Vec::from_iter(expected));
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
