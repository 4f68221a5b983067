use std::ops::Range;

use bytemuck::Zeroable;

use crate::Table;

/// Values sorted by a small key, stably and in linear time: a counting sort.
#[derive(Clone)]
pub struct Groups<T: Copy> {
    /// The values, by ascending key.
    pub values: Table<T>,
    /// Where each key's values end.
    ends: Table<u32>,
}

impl<T: Copy + Zeroable> Groups<T> {
    /// Sorts the values by their keys, which it reads twice.
    #[inline]
    pub fn new(keys: impl Iterator<Item = usize> + Clone, values: impl Iterator<Item = T>) -> Self {
        let mut ends = Table::<u32>::new();
        keys.clone().for_each(|key| {
            if key >= ends.len() {
                ends.resize(key + 1, 0);
            }
            ends[key] += 1;
        });
        let mut total = 0;
        for entry in ends.iter_mut() {
            total += std::mem::replace(entry, total);
        }
        let mut sorted = Table::zeroed(total as usize);
        keys.zip(values).for_each(|(key, value)| {
            sorted[ends[key] as usize] = value;
            ends[key] += 1;
        });
        Self { values: sorted, ends }
    }

    /// Where in [`values`](Self::values) those of a key are.
    #[inline]
    pub fn range(&self, key: usize) -> Range<usize> {
        let end = |key| self.ends.get(key).map_or(self.values.len(), |&end: &u32| end as usize);
        key.checked_sub(1).map_or(0, end)..end(key)
    }

    /// The bytes in use.
    pub fn bytes(&self) -> usize {
        self.values.bytes() + self.ends.bytes()
    }
}

impl<T: Copy + Zeroable> Table<T> {
    /// Sorts values by their lengths, stably and in linear time. `lens` has the lengths in the
    /// values' order, and `len_of` gives any one again.
    #[inline]
    pub fn sorted_by_length(
        lens: impl ExactSizeIterator<Item = usize> + Clone,
        values: impl Iterator<Item = T>,
        len_of: impl Fn(T) -> usize,
    ) -> Self {
        const DIGIT: usize = 1 << 16;
        let counters = (lens.len() + 1).max(DIGIT);
        if lens.clone().all(|len| len < counters) {
            return Groups::new(lens, values).values;
        }
        // A few very long ones must not cost a counter for every length, so sort by two digits.
        let values = Groups::new(lens.map(|len| len % DIGIT), values).values;
        let high = values.iter().map(|&value| len_of(value) / DIGIT);
        Groups::new(high, values.iter().copied()).values
    }
}

#[cfg(test)]
mod tests {
    use super::Table;

    /// A counter for each length would take 8 GB.
    #[test]
    fn very_long_lengths_are_sorted_by_digits() {
        let lens = [2_000_000_000, 65_537, 3, 65_536, 1_999_999_999, 131_072, 3];
        let sorted = Table::sorted_by_length(lens.into_iter(), 0..lens.len(), |index| lens[index]);
        assert_eq!(*sorted, [2, 6, 3, 1, 5, 4, 0]);
    }
}
