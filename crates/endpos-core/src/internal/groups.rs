use std::ops::Range;

use bytemuck::Zeroable;

use super::Table;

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
