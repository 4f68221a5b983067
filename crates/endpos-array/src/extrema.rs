//! Range minimum and maximum queries (RMQ). Each type summarises an array that it does not own, so
//! its queries must be given that array again.

use std::ops::Range;

use endpos_core::Error;
use endpos_core::internal::file::{Contents, Loader};
use endpos_core::internal::query::earliest_in_range;
use endpos_storage::{TASK, Table, map_on_threads, prefetch};
use wide::u32x8;

/// Values in a block: scanning one is a few vector steps, and a summary takes about 1/63 of the
/// values' memory.
const BLOCK: usize = 64;

/// A tree of block extremes, for range queries in O(log n) with very little memory.
///
/// The first level holds the extreme of each block of values, the next that of each block of the
/// first level, and so on. A query scans the partial blocks at both ends of its range. The whole
/// blocks between them are a range of the level above, where it does the same. For the minimum of
/// 2..13, with blocks of 4:
///
/// ```text
/// first level   3         | [2]     | [5]     |  4
/// values        5 3 [8 6] | 7 2 9 4 | 6 8 5 7 | [4] 9     only the brackets are read
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Summary<const GREATEST: bool> {
    levels: Vec<Table<u32>>,
}

/// A summary by least values.
pub type Minima = Summary<false>;

impl<const GREATEST: bool> Summary<GREATEST> {
    /// Summarises `values`.
    pub fn new(values: &[u32]) -> Self {
        let mut levels: Vec<Table<u32>> = Vec::new();
        loop {
            let below = levels.last().map_or(values, |level| level);
            if below.len() <= BLOCK {
                return Self { levels };
            }
            let mut level = Table::zeroed(below.len().div_ceil(BLOCK));
            map_on_threads(
                level.chunks_mut(TASK / BLOCK).zip(below.chunks(TASK)),
                |(level, below)| {
                    for (extreme, block) in level.iter_mut().zip(below.chunks(BLOCK)) {
                        *extreme = Self::scan(block[0], block);
                    }
                },
            );
            levels.push(level);
        }
    }

    /// The extreme of `values[range]`, which is not empty.
    pub fn of(&self, values: &[u32], mut range: Range<usize>) -> usize {
        let mut level = values;
        let mut best = values[range.start];
        for above in &self.levels {
            let whole = range.start.div_ceil(BLOCK)..range.end / BLOCK;
            if whole.is_empty() {
                break;
            }
            best = Self::scan(best, &level[range.start..whole.start * BLOCK]);
            best = Self::scan(best, &level[whole.end * BLOCK..range.end]);
            (level, range) = (above, whole);
        }
        Self::scan(best, &level[range]) as usize
    }

    /// The bytes in use.
    pub fn bytes(&self) -> usize {
        self.levels.iter().map(Table::bytes).sum()
    }

    /// Adds the levels to a file, each under the same name.
    pub fn store<'a>(&'a self, name: &'static str, contents: &mut Contents<'a>) {
        self.levels.iter().for_each(|level| contents.table(name, level));
    }

    /// Takes the summary of `len` values from a file.
    ///
    /// # Errors
    ///
    /// If the file cannot be read or is damaged.
    pub fn load(name: &str, mut len: usize, loader: &mut Loader<'_>) -> Result<Self, Error> {
        let mut levels = Vec::new();
        while len > BLOCK {
            len = len.div_ceil(BLOCK);
            levels.push(loader.table_of_len(name, len)?);
        }
        Ok(Self { levels })
    }

    #[inline]
    fn scan(best: u32, values: &[u32]) -> u32 {
        values.iter().fold(best, |a, &b| if GREATEST { a.max(b) } else { a.min(b) })
    }
}

impl Minima {
    /// The widest run of whole blocks around `index` in which no value is below `bound`, unless its
    /// own block has one. It reads only the summary, and prefetches the blocks on both sides, so a
    /// search in each direction waits for memory once instead of four times.
    #[inline]
    pub(crate) fn blocks_around(
        &self,
        values: &[u32],
        index: usize,
        bound: usize,
    ) -> Option<Range<usize>> {
        let (blocks, above) = self.levels.split_first()?;
        let own = index / BLOCK;
        if (blocks[own] as usize) < bound {
            return None;
        }
        let start = previous_below(blocks, above, own, clamp(bound)).map_or(0, |block| block + 1);
        let lines = (0..BLOCK).step_by(16);
        lines.clone().for_each(|line| prefetch(values, (start * BLOCK).wrapping_sub(line + 1)));
        let end = next_below(blocks, above, own + 1, clamp(bound)).unwrap_or(blocks.len());
        lines.for_each(|line| prefetch(values, end * BLOCK + line));
        Some(start * BLOCK..values.len().min(end * BLOCK))
    }

    /// The first index from `start` on whose value is below `bound`.
    #[inline]
    pub fn next_below(&self, values: &[u32], start: usize, bound: usize) -> Option<usize> {
        match values.get(start) {
            Some(&nearest) if (nearest as usize) < bound => Some(start),
            _ => next_below(values, &self.levels, start, clamp(bound)),
        }
    }

    /// The last index before `end` whose value is below `bound`.
    #[inline]
    pub fn previous_below(&self, values: &[u32], end: usize, bound: usize) -> Option<usize> {
        match values[..end].last() {
            Some(&nearest) if (nearest as usize) < bound => Some(end - 1),
            _ => previous_below(values, &self.levels, end, clamp(bound)),
        }
    }
}

/// A bound as a `u32`. No slot or length reaches `u32::MAX`, so capping it changes no answer.
#[inline]
fn clamp(bound: usize) -> u32 {
    bound.try_into().unwrap_or(u32::MAX)
}

// These two answer next and previous smaller value queries (NSV and PSV). Each scans the rest of
// its own block. Failing that, it asks the level above for the nearest block whose minimum is below
// the bound, and scans that. They recurse once for each level, of which there are at most five.

fn next_below(level: &[u32], above: &[Table<u32>], start: usize, bound: u32) -> Option<usize> {
    let in_block = |start: usize| {
        let block = &level[start.min(level.len())..level.len().min((start / BLOCK + 1) * BLOCK)];
        Some(start + first_below(block, bound)?)
    };
    in_block(start).or_else(|| {
        let (next, above) = above.split_first()?;
        in_block(next_below(next, above, start / BLOCK + 1, bound)? * BLOCK)
    })
}

fn previous_below(level: &[u32], above: &[Table<u32>], end: usize, bound: u32) -> Option<usize> {
    let in_block = |end: usize| {
        let start = end.checked_sub(1)? / BLOCK * BLOCK;
        Some(start + last_below(&level[start..end], bound)?)
    };
    in_block(end).or_else(|| {
        let (next, above) = above.split_first()?;
        in_block((previous_below(next, above, end.checked_sub(1)? / BLOCK, bound)? + 1) * BLOCK)
    })
}

/// A bit for each of eight values that is below `bound`.
#[inline]
fn are_below(group: [u32; 8], bound: u32) -> u32 {
    u32x8::from(group).simd_lt(u32x8::splat(bound)).to_bitmask()
}

#[inline]
fn first_below(values: &[u32], bound: u32) -> Option<usize> {
    let (groups, rest) = values.as_chunks();
    let mut masks = groups.iter().map(|&group| are_below(group, bound)).enumerate();
    match masks.find(|&(_, mask)| mask != 0) {
        Some((group, mask)) => Some(8 * group + mask.trailing_zeros() as usize),
        None => Some(8 * groups.len() + rest.iter().position(|&value| value < bound)?),
    }
}

#[inline]
fn last_below(values: &[u32], bound: u32) -> Option<usize> {
    let (rest, groups) = values.as_rchunks();
    let mut masks = groups.iter().map(|&group| are_below(group, bound)).enumerate();
    match masks.rfind(|&(_, mask)| mask != 0) {
        Some((group, mask)) => Some(rest.len() + 8 * group + mask.ilog2() as usize),
        None => rest.iter().rposition(|&value| value < bound),
    }
}

/// Both summaries of an array of positions, for finding first and last occurrences.
#[derive(Clone, PartialEq, Eq)]
pub struct Extrema {
    /// The least values.
    pub min: Minima,
    /// The greatest values.
    pub max: Summary<true>,
}

impl Extrema {
    /// Summarises `values`.
    pub fn new(values: &[u32]) -> Self {
        Self { min: Summary::new(values), max: Summary::new(values) }
    }

    /// The least `limit` of `values[range]`, in order.
    pub fn least(&self, values: &[u32], range: Range<usize>, limit: usize) -> Vec<usize> {
        let list = |own: Range<usize>, add: &mut dyn FnMut(usize)| {
            values[own].iter().for_each(|&value| add(value as usize))
        };
        earliest_in_range(range, BLOCK, limit, |own| self.min.of(values, own), list)
    }

    /// The bytes in use.
    pub fn bytes(&self) -> usize {
        self.min.bytes() + self.max.bytes()
    }

    /// Adds both summaries to a file.
    pub fn store<'a>(&'a self, contents: &mut Contents<'a>) {
        self.min.store("minima", contents);
        self.max.store("maxima", contents);
    }

    /// Takes both summaries of `len` values from a file.
    ///
    /// # Errors
    ///
    /// If the file cannot be read or is damaged.
    pub fn load(len: usize, loader: &mut Loader<'_>) -> Result<Self, Error> {
        let min = Summary::load("minima", len, loader)?;
        Ok(Self { min, max: Summary::load("maxima", len, loader)? })
    }
}

/// A sparse table over blocks: the minimum of any range in O(1), for about a quarter of the values'
/// memory.
///
/// Entry `i` of level `k` is the minimum of the 2^k blocks from block `i` on. Any run of whole
/// blocks is covered by two entries of one level, which may overlap: blocks 3..9 are 3..7 and 5..9,
/// on level 2. The partial blocks at the ends of a range are scanned.
#[derive(Clone)]
pub struct RangeMinima {
    levels: Vec<Table<u32>>,
}

impl RangeMinima {
    /// Summarises `values`.
    pub fn new(values: &[u32]) -> Self {
        let blocks = values.chunks(BLOCK).map(|block| Minima::scan(u32::MAX, block));
        let mut levels = vec![blocks.collect::<Table<u32>>()];
        // An entry of level k + 1 joins two entries of level k that are 2^k blocks apart.
        while let Some(later) = levels[levels.len() - 1].get(1 << (levels.len() - 1)..) {
            let pairs = levels[levels.len() - 1].iter().zip(later);
            levels.push(pairs.map(|(&a, &b)| a.min(b)).collect());
        }
        Self { levels }
    }

    /// The least of `values[range]`, which is not empty.
    pub fn of(&self, values: &[u32], range: Range<usize>) -> usize {
        let whole = range.start.div_ceil(BLOCK)..range.end / BLOCK;
        if whole.is_empty() {
            return Minima::scan(u32::MAX, &values[range]) as usize;
        }
        let k = whole.len().ilog2() as usize;
        let least = self.levels[k][whole.start].min(self.levels[k][whole.end - (1 << k)]);
        let least = Minima::scan(least, &values[range.start..whole.start * BLOCK]);
        Minima::scan(least, &values[whole.end * BLOCK..range.end]) as usize
    }

    /// The bytes in use.
    pub fn bytes(&self) -> usize {
        self.levels.iter().map(Table::bytes).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn queries_agree_with_a_scan() {
        for len in [1, 64, 65, 200, 4096, 4097, 300_000] {
            let values: Vec<u32> = (1..=len).map(|i: u32| i.wrapping_mul(0x9E37_79B1)).collect();
            let extrema = Extrema::new(&values);
            let constant = RangeMinima::new(&values);
            let len = values.len();
            let mut cuts = vec![0, 1, 63, 64, 65, 128, 4095, 4096, 9000, len / 2, len - 1, len];
            cuts.retain(|&cut| cut <= len);
            for &start in &cuts {
                for &end in cuts.iter().filter(|&&end| end > start) {
                    let scanned = values[start..end].iter().map(|&value| value as usize);
                    assert_eq!(Some(extrema.min.of(&values, start..end)), scanned.clone().min());
                    assert_eq!(Some(constant.of(&values, start..end)), scanned.clone().min());
                    assert_eq!(Some(extrema.max.of(&values, start..end)), scanned.max());
                }
                for bound in (0..32).map(|bits| 1 << bits) {
                    let is_below = |&index: &usize| (values[index] as usize) < bound;
                    let next = extrema.min.next_below(&values, start, bound);
                    assert_eq!(next, (start..len).find(is_below));
                    let previous = extrema.min.previous_below(&values, start, bound);
                    assert_eq!(previous, (0..start).rfind(is_below));
                }
            }
        }
    }
}
