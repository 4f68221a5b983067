use std::ops::Range;

use super::Table;

/// Values in a block: scanning one is a few vector steps, and the summaries take about 1/30 of
/// the values' memory.
const BLOCK: usize = 64;

/// Finds the least or greatest value in any range of an array, in O(log n).
///
/// The first level holds the extremes of each block of values, the next those of each block of the
/// first level, and so on. A query scans the ragged ends of its range and climbs with the rest.
#[derive(Clone)]
pub struct Extrema {
    minima: Vec<Table<u32>>,
    maxima: Vec<Table<u32>>,
}

impl Extrema {
    /// Summarises `values`, which the queries must be given again.
    pub fn new(values: &[u32]) -> Self {
        Self { minima: levels(values, u32::min), maxima: levels(values, u32::max) }
    }

    /// The least of `values[range]`, which is not empty.
    pub fn min(&self, values: &[u32], range: Range<usize>) -> u32 {
        extreme(values, &self.minima, range, u32::min)
    }

    /// The greatest of `values[range]`, which is not empty.
    pub fn max(&self, values: &[u32], range: Range<usize>) -> u32 {
        extreme(values, &self.maxima, range, u32::max)
    }

    /// The bytes in use.
    pub fn bytes(&self) -> usize {
        (self.minima.iter().chain(&self.maxima)).map(Table::bytes).sum()
    }
}

fn levels(values: &[u32], pick: impl Fn(u32, u32) -> u32 + Copy) -> Vec<Table<u32>> {
    let mut levels: Vec<Table<u32>> = Vec::new();
    loop {
        let below = levels.last().map_or(values, |level| level);
        if below.len() <= BLOCK {
            return levels;
        }
        let blocks = below.chunks(BLOCK);
        let level = blocks.map(|block| block.iter().copied().fold(block[0], pick));
        levels.push(level.collect());
    }
}

fn extreme<'a>(
    mut level: &'a [u32],
    above: &'a [Table<u32>],
    mut range: Range<usize>,
    pick: impl Fn(u32, u32) -> u32 + Copy,
) -> u32 {
    let scan = |best, values: &[u32]| values.iter().copied().fold(best, pick);
    let mut best = level[range.start];
    for next in above {
        let whole = range.start.div_ceil(BLOCK)..range.end / BLOCK;
        if whole.is_empty() {
            break;
        }
        best = scan(best, &level[range.start..whole.start * BLOCK]);
        best = scan(best, &level[whole.end * BLOCK..range.end]);
        (level, range) = (next, whole);
    }
    scan(best, &level[range])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_agree_with_a_scan() {
        for len in [1, 64, 65, 200, 4096, 4097, 300_000] {
            let values: Vec<u32> = (0..len).map(|i: u32| i.wrapping_mul(0x9E37_79B1)).collect();
            let extrema = Extrema::new(&values);
            let len = values.len();
            let mut cuts = vec![0, 1, 63, 64, 65, 128, 4095, 4096, 9000, len / 2, len - 1, len];
            cuts.retain(|&cut| cut <= len);
            for &start in &cuts {
                for &end in cuts.iter().filter(|&&end| end > start) {
                    let scanned = values[start..end].iter().copied();
                    assert_eq!(Some(extrema.min(&values, start..end)), scanned.clone().min());
                    assert_eq!(Some(extrema.max(&values, start..end)), scanned.max());
                }
            }
        }
    }
}
