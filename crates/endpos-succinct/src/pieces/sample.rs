//! Sorts the prefixes of the [cover](super::cover)'s sample, and finds their LCP values.
//!
//! They are first sorted by their last period of symbols. Ties are then broken by *prefix doubling*:
//! two that share one period are in the order of the two that end a period earlier, which are in the
//! sample too. After that step ties share two periods, then four, and so on. Only the groups that
//! still tie are looked at.

use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use endpos_core::Error;
use endpos_core::internal::progress::Monitor;
use endpos_storage::{Table, narrow, prefetch, take_front, thread_count};

use super::cover::Cover;
use super::letters::Letters;
use super::refine::{Refiner, Row, TIE};

/// In the sorted list, the mark of a number whose prefix ties with the one before.
const TIED: u32 = 1 << 31;

/// A stretch of the sorted list, which no group crosses.
struct Task<'a> {
    first_rank: usize,
    numbers: &'a mut [u32],
    /// The places in it that are still to be sorted.
    groups: Vec<Range<u32>>,
}

/// Each sampled prefix's rank among those, by number, and the LCP values by rank.
pub(super) fn sort(
    letters: &Letters,
    cover: &Cover,
    len: usize,
    monitor: Monitor<'_>,
) -> Result<(Table<u32>, Table<u32>), Error> {
    let count = cover.number(len);
    let monitor = monitor.holding(4 * count)?;
    let (mut numbers, bucket_sizes) = into_buckets(letters, cover, count, monitor)?;
    let largest = bucket_sizes.iter().max().map_or(0, |&size| size as usize);
    let rows = count.min(largest.saturating_mul(thread_count()));
    monitor.holding((rows * size_of::<Row>()).max(8 * rows + 8 * count))?;

    let mut tasks = into_tasks(&mut numbers, &bucket_sizes);
    each_task(&mut tasks, monitor, |task| task.sort_by_words(letters, cover))?;
    let mut ranks = Table::zeroed(count);
    let mut distance = cover.marks.len();
    loop {
        let shared = ranks.shared();
        each_task(&mut tasks, monitor, |task| task.set_ranks(shared))?;
        tasks.retain(|task| !task.groups.is_empty());
        if tasks.is_empty() {
            break;
        }
        // No rank changes meanwhile, or a group could see half of another's new order.
        each_task(&mut tasks, monitor, |task| task.sort_by_ranks(&ranks, distance))?;
        distance *= 2;
    }
    let lcp = lcp_values(letters, cover, &numbers, &ranks, monitor)?;
    Ok((ranks, lcp))
}

/// The numbers in the order of their words' high bits, and how many have each value of those.
fn into_buckets(
    letters: &Letters,
    cover: &Cover,
    count: usize,
    monitor: Monitor<'_>,
) -> Result<(Table<u32>, Vec<u32>), Error> {
    let bits = count.max(1).ilog2().min(16).min(letters.word_bits());
    let bucket = |number: usize| {
        (letters.word(cover.slot(narrow(number))) >> (letters.word_bits() - bits)) as usize
    };
    let mut sizes = vec![0; 1 << bits];
    monitor.each("counting a sample", count, |number| sizes[bucket(number)] += 1)?;
    let mut end = 0;
    let mut next = Vec::from_iter(sizes.iter().map(|&size| {
        end += size;
        end - size
    }));
    let mut numbers = Table::zeroed(count);
    monitor.each("taking a sample", count, |number| {
        let next = &mut next[bucket(number)];
        numbers[*next as usize] = narrow(number);
        *next += 1;
    })?;
    Ok((numbers, sizes))
}

fn into_tasks<'a>(mut numbers: &'a mut [u32], bucket_sizes: &[u32]) -> Vec<Task<'a>> {
    let enough = narrow(numbers.len() / 256).max(1 << 12);
    let mut sizes = bucket_sizes.iter().filter(|&&size| size > 0);
    let mut tasks = Vec::new();
    let mut first_rank = 0;
    while !numbers.is_empty() {
        let mut groups = Vec::new();
        let mut len = 0;
        while len < enough
            && let Some(size) = sizes.next()
        {
            groups.push(len..len + size);
            len += size;
        }
        tasks.push(Task { first_rank, numbers: take_front(&mut numbers, len as usize), groups });
        first_rank += len as usize;
    }
    tasks
}

fn each_task(
    tasks: &mut [Task<'_>],
    monitor: Monitor<'_>,
    work: impl Fn(&mut Task<'_>) + Sync,
) -> Result<(), Error> {
    let done = monitor.share("sorting a sample", tasks.len(), tasks, |task, phase| {
        phase.in_pieces(0..1, |_| {
            work(task);
            0
        })
    });
    done.map(drop)
}

fn places(group: &Range<u32>) -> Range<usize> {
    group.start as usize..group.end as usize
}

impl Task<'_> {
    fn sort_by_words(&mut self, letters: &Letters, cover: &Cover) {
        let refiner = Refiner { letters, depth: cover.period };
        let mut rows = Table::new();
        for group in &self.groups {
            let numbers = &mut self.numbers[places(group)];
            rows.resize(0, Row::default());
            numbers.iter().for_each(|&number| rows.push(Row::at(cover.slot(number))));
            refiner.sort(&mut rows);
            for (number, row) in numbers.iter_mut().zip(&*rows) {
                let mark = if row.value == TIE { TIED } else { 0 };
                *number = narrow(cover.number(row.slot())) | mark;
            }
        }
    }

    /// Sorts each group by the ranks of the prefixes whose numbers are less by `distance`.
    fn sort_by_ranks(&mut self, ranks: &[u32], distance: usize) {
        let mut keys = Table::new();
        for (place, group) in self.groups.iter().enumerate() {
            if let Some(later) = self.groups.get(place + 4) {
                let numbers = self.numbers[places(later)].iter().take(16);
                numbers.for_each(|&number| prefetch(ranks, number as usize - distance));
            }
            let numbers = &mut self.numbers[places(group)];
            keys.resize(0, 0);
            for &number in &*numbers {
                keys.push(u64::from(ranks[number as usize - distance]) << 32 | u64::from(number));
            }
            keys.sort_unstable();
            let mut previous = None;
            for (number, &key) in numbers.iter_mut().zip(&*keys) {
                let is_tied = previous.replace(key >> 32) == Some(key >> 32);
                *number = key as u32 | if is_tied { TIED } else { 0 };
            }
        }
    }

    /// Splits each group where its numbers do not tie, and takes the marks off. All members of a new
    /// group get its first rank.
    fn set_ranks(&mut self, ranks: &[AtomicU32]) {
        for group in std::mem::take(&mut self.groups) {
            let mut start = group.start;
            for tied in self.numbers[places(&group)].chunk_by_mut(|_, later| later & TIED != 0) {
                for number in &mut *tied {
                    *number &= !TIED;
                    ranks[*number as usize].store(narrow(self.first_rank) + start, Relaxed);
                }
                let end = start + narrow(tied.len());
                self.groups.extend((tied.len() > 1).then_some(start..end));
                start = end;
            }
        }
    }
}

/// Kasai's algorithm, for each mark of the cover: if a prefix shares `h` symbols with the one before
/// it in order, the prefix that ends a period earlier shares at least `h - period`.
fn lcp_values(
    letters: &Letters,
    cover: &Cover,
    numbers: &[u32],
    ranks: &[u32],
    monitor: Monitor<'_>,
) -> Result<Table<u32>, Error> {
    let marks = cover.marks.len();
    let count = ranks.len();
    let mut table = Table::<u32>::zeroed(count);
    let lcp = table.shared();
    let rank_at = |number: usize| ranks.get(number).map_or(0, |&rank| rank as usize);
    let neighbour = |rank: usize| cover.slot(numbers[rank.saturating_sub(1)]);
    let lasts = count.saturating_sub(marks)..count;
    monitor.share("measuring a sample", count, lasts, |last, phase| {
        let mut shared = 0usize;
        phase.in_pieces(0..last / marks + 1, |periods| {
            for number in periods.map(|periods| last - periods * marks) {
                // Each of these reads finds the place of the next.
                prefetch(ranks, number.wrapping_sub(32 * marks));
                let later = rank_at(number.wrapping_sub(16 * marks));
                prefetch(numbers, later.wrapping_sub(1));
                prefetch(lcp, later);
                let soon = number.saturating_sub(8 * marks);
                letters.prefetch(cover.slot(narrow(soon)));
                letters.prefetch(neighbour(rank_at(soon)));

                let rank = rank_at(number);
                shared = if rank == 0 { 0 } else { shared.saturating_sub(cover.period) };
                if rank > 0 {
                    let own = cover.slot(narrow(number));
                    let (skipped, [a, b]) =
                        letters.mismatch(own - shared, neighbour(rank) - shared, usize::MAX);
                    shared += skipped * letters.word_len + letters.shared(a, b);
                }
                lcp[rank].store(narrow(shared), Relaxed);
            }
            0
        })
    })?;
    Ok(table)
}
