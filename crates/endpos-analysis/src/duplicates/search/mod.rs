//! The phases that lead from a spooled text to the windows that repeat.

mod compare;
mod groups;
mod scan;
mod windows;

use std::ops::Range;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use endpos_core::internal::error::Fault;
use endpos_core::internal::progress::Monitor;
use endpos_storage::{ScratchRoom, thread_count};
use xxhash_rust::xxh3::xxh3_64;

use super::Copies;
use super::anchors::gram_count;
use super::records::{Pair, Record, TEXT_HASH_BITS, Windows, first_at, of_windows};
use super::sorter::{Sorted, Sorter, Writer};
use super::spool::Spool;
use crate::{Error, ErrorKind};

/// The memory that one thread gets under any budget, and the most that is of use to it.
const LEAST_SHARE: usize = 1 << 20;
const MOST_SHARE: usize = 1 << 26;
/// The buffers of records that a thread has at once, and one's worth for text.
const BUFFERS: usize = 4;

pub(super) struct Search<'a> {
    spool: &'a Spool,
    room: &'a ScratchRoom,
    monitor: Monitor<'a>,
    /// The symbols of a window.
    window: u64,
    copies: Copies,
    threads: usize,
    /// The windows that a thread reads at once.
    chunk: u64,
    /// The records of one buffer.
    capacity: usize,
    /// The memory for the suspects of one anchor.
    group_bytes: usize,
    /// The bits of a hash that count. Tests leave so few that most collide.
    hash_mask: u64,
    /// The windows that repeat.
    marks: Sorter,
    /// Which of how many equal shares of each phase is this process's.
    pub(super) share: (u64, u64),
}

/// What the hashes of a sorter are of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Level {
    Stretches,
    Windows,
}

impl<'a> Search<'a> {
    /// A search in all the memory that the monitor has room for.
    pub(super) fn new(
        spool: &'a Spool,
        room: &'a ScratchRoom,
        window: usize,
        copies: Copies,
        monitor: Monitor<'a>,
    ) -> Result<Self, Error> {
        // Two chunks of two windows each, and what scanning one takes.
        let window_bytes = window.saturating_mul(4 * spool.width + 8);
        let needed = window_bytes.saturating_mul(2).max(LEAST_SHARE);
        if needed > monitor.room().max(LEAST_SHARE) {
            let reason = format!(
                "comparing repeats of {window} symbols needs {needed} bytes, over half of the \
                 memory budget"
            );
            return Err(Fault::refused(ErrorKind::OverBudget, reason));
        }
        let threads = (monitor.room() / needed).clamp(1, thread_count());
        let share = (monitor.room() / threads).saturating_sub(window_bytes);
        let buffer = share.clamp(LEAST_SHARE / 2, MOST_SHARE) / BUFFERS;
        let (chunk, capacity, group_bytes, hash_mask) = match monitor.is_in_sections() {
            true => (7, 5, 400, 1 << 63 | 1 << 40 | 1 << 5),
            false => {
                let chunk = (buffer / (2 * spool.width + 2)).min(1 << 20).max(window.min(1 << 30));
                (chunk as u64, buffer / size_of::<Record>(), buffer, u64::MAX)
            }
        };
        let marks = Sorter::new(room, capacity);
        let window = window as u64;
        Ok(Self {
            spool,
            room,
            monitor,
            window,
            copies,
            threads,
            chunk,
            capacity,
            group_bytes,
            hash_mask,
            marks,
            share: (0, 1),
        })
    }

    /// The windows that repeat, as ranges that may overlap.
    pub(super) fn run(self) -> Result<Sorted, Error> {
        let mut suspects = self.settle(self.hash_stretches()?, Level::Stretches)?;
        // Only a collision of hashes leaves suspects after the first round. Each round settles at
        // least the first window under each hash, so this ends even if all collide.
        let mut round = 0;
        while suspects.len() > 0 {
            suspects = self.settle(self.hash_windows(suspects, round)?, Level::Windows)?;
            round += 1;
        }
        self.into_marks()
    }

    /// Marks the windows that equal the first under their hash, and gives the suspects.
    fn settle(&self, hashed: Sorted, level: Level) -> Result<Sorted, Error> {
        let suspects = self.sorter();
        self.compare(self.pair(hashed, level, &suspects)?, level, &suspects)?;
        suspects.finish(self.monitor)
    }

    pub(super) fn into_marks(self) -> Result<Sorted, Error> {
        self.marks.finish(self.monitor)
    }

    pub(super) fn sorter(&self) -> Sorter {
        Sorter::new(self.room, self.capacity)
    }

    /// The records that other processes have saved.
    pub(super) fn open(&self, paths: &[PathBuf]) -> Result<Sorted, Error> {
        Sorted::open(paths, self.room, self.capacity)
    }

    /// Runs `work` once on each thread. Between them, their iterators give each of `0..count`.
    fn on_threads(
        &self,
        phase: &'static str,
        count: u64,
        work: impl Fn(&mut dyn Iterator<Item = Result<u64, Error>>) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let next = AtomicU64::new(0);
        let threads = 0..count.min(self.threads as u64);
        let done = self.monitor.share(phase, count as usize, threads, |_, phase| {
            let mut numbers = std::iter::from_fn(|| {
                let number = next.fetch_add(1, Relaxed);
                (number < count).then(|| phase.in_pieces(0..1, |_| 0).map(|()| number))
            });
            work(&mut numbers).inspect_err(|_| next.store(count, Relaxed))
        });
        done.map(drop)
    }

    /// Into how many parts to cut some records, for threads to share and for reports in between.
    fn part_count(&self, records: &Sorted) -> u64 {
        let enough = if self.monitor.is_in_sections() { 4 } else { 1 << 16 };
        let for_threads = records.len().min(4 * self.threads as u64);
        records.len().div_ceil(enough * self.share.1).min(256).max(for_threads)
    }

    /// One of `count` parts of this process's share of `0..whole`.
    fn own_part(&self, whole: u64, part: u64, count: u64) -> Range<u64> {
        let (share, shares) = self.share;
        part_of(whole, share * count + part, shares * count)
    }

    /// One of `count` parts of records that are in the order of the text.
    fn slot_part(&self, part: u64, count: u64) -> Range<Record> {
        let slots = self.own_part(self.spool.slot_count, part, count);
        first_at(slots.start)..first_at(slots.end)
    }

    /// One of `count` parts of hashed records. None splits an anchor's.
    fn hash_part(&self, part: u64, count: u64) -> Range<Record> {
        let anchors = self.own_part(1 << (64 - TEXT_HASH_BITS), part, count);
        // No record is all ones, so the last part may end before that.
        let first = |anchor| Record::from(anchor).saturating_mul(1 << (64 + TEXT_HASH_BITS));
        first(anchors.start)..first(anchors.end)
    }

    /// Notes that some windows equal earlier ones.
    fn mark(&self, pair: &Pair, marks: &mut Writer<'_>) -> Result<(), Error> {
        if self.copies == Copies::All {
            marks.push(of_windows(&pair.earlier()))?;
        }
        marks.push(of_windows(&pair.windows))
    }

    /// The slots that some windows cover.
    fn covered_by(&self, windows: &Windows) -> Range<u64> {
        windows.start..windows.end + self.window - 1
    }

    /// The part of a stretch's hash that comes from its anchor, with which `bytes` start.
    fn anchor_hash(&self, bytes: &[u8]) -> u64 {
        let window = self.window as usize;
        let anchor = &bytes[..(window - gram_count(window) + 1) * self.spool.width];
        (xxh3_64(anchor) << TEXT_HASH_BITS) & self.hash_mask
    }
}

/// One of `count` equal parts of `0..whole`.
fn part_of(whole: u64, part: u64, count: u64) -> Range<u64> {
    let bound = |part| (u128::from(whole) * u128::from(part) / u128::from(count)) as u64;
    bound(part)..bound(part + 1)
}
