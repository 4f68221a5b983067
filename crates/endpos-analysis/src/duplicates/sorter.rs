//! An external merge sort. Each thread sorts what fits its buffer into a *run*, and the runs are
//! merged as they are read. Threads read different ranges of keys, so merging is shared too.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use endpos_core::internal::progress::Monitor;
use endpos_storage::{ScratchRoom, Table};

use super::list::{List, Reader};
use super::records::{Record, of_windows, windows_of};
use crate::Error;

/// The fewest records that are worth a read.
const LEAST_BATCH: usize = 256;

/// Records that are being written.
pub(super) struct Sorter {
    room: ScratchRoom,
    list: List<Record>,
    runs: Mutex<Vec<Range<u64>>>,
    /// The records that one writer or one merge may hold.
    capacity: usize,
}

impl Sorter {
    pub(super) fn new(room: &ScratchRoom, capacity: usize) -> Self {
        Self { room: room.clone(), list: List::new(room), runs: Mutex::default(), capacity }
    }

    pub(super) fn writer(&self) -> Writer<'_> {
        Writer { sorter: self, records: Table::new() }
    }

    /// Ends the writing. If there are more runs than a merge has room for, it makes longer ones.
    pub(super) fn finish(self, monitor: Monitor<'_>) -> Result<Sorted, Error> {
        let Self { room, list, runs, capacity } = self;
        let runs = runs.into_inner().unwrap_or_else(PoisonError::into_inner);
        let most_runs = (capacity / LEAST_BATCH).max(2);
        let mut sorted = Sorted { list, runs, capacity };
        while sorted.runs.len() > most_runs {
            let list = List::new(&room);
            let mut runs = Vec::new();
            for few in sorted.runs.chunks(most_runs) {
                let start = list.len();
                let mut merge = sorted.merge_runs(few.to_vec())?;
                let mut batch = Vec::new();
                while let Some(record) = merge.next()? {
                    batch.push(record);
                    if batch.len() == LEAST_BATCH {
                        monitor.check_cancelled()?;
                        list.append(&std::mem::take(&mut batch))?;
                    }
                }
                runs.push(start..list.append(&batch)?.end);
            }
            sorted = Sorted { list, runs, capacity };
        }
        Ok(sorted)
    }
}

/// One thread's way into a [`Sorter`]. What it holds is lost unless it is flushed.
pub(super) struct Writer<'a> {
    sorter: &'a Sorter,
    records: Table<Record>,
}

impl Writer<'_> {
    #[inline]
    pub(super) fn push(&mut self, record: Record) -> Result<(), Error> {
        self.records.push(record);
        if self.records.len() < self.sorter.capacity { Ok(()) } else { self.flush() }
    }

    pub(super) fn flush(&mut self) -> Result<(), Error> {
        if !self.records.is_empty() {
            self.records.sort_unstable();
            let run = self.sorter.list.append(&self.records)?;
            self.sorter.runs.lock().unwrap_or_else(PoisonError::into_inner).push(run);
            self.records.resize(0, 0);
        }
        Ok(())
    }
}

/// Records that can be read in order.
pub(super) struct Sorted {
    list: List<Record>,
    runs: Vec<Range<u64>>,
    capacity: usize,
}

impl Sorted {
    pub(super) fn len(&self) -> u64 {
        self.runs.iter().map(|run| run.end - run.start).sum()
    }

    /// Writes a file of the records, then the runs, then the number of those.
    pub(super) fn save(self, path: &Path) -> Result<(), Error> {
        self.list.append(&Vec::from_iter(self.runs.iter().map(of_windows)))?;
        self.list.append(&[self.runs.len() as Record])?;
        self.list.save(path)
    }

    /// The records of some such files together.
    pub(super) fn open(
        paths: &[PathBuf],
        room: &ScratchRoom,
        capacity: usize,
    ) -> Result<Self, Error> {
        let mut list = List::<Record>::new(room);
        let mut runs = Vec::new();
        let mut own = Vec::new();
        // A file without runs would only use up a descriptor.
        let is_empty = |path: &Path| {
            path.metadata().is_ok_and(|file| file.len() == size_of::<Record>() as u64)
        };
        for path in paths.iter().filter(|path| !is_empty(path)) {
            let Range { start, end } = list.attach(path, room)?;
            list.read(end - 1 - list.get(end - 1)? as u64..end - 1, &mut own)?;
            runs.extend(
                own.iter()
                    .map(|&run| windows_of(run))
                    .map(|run| start + run.start..start + run.end),
            );
        }
        Ok(Self { list, runs, capacity })
    }

    /// The records in a range.
    pub(super) fn merge(&self, range: Range<Record>) -> Result<Merge<'_>, Error> {
        let within = |run: &Range<u64>| {
            let start = self.list.partition_point(run.clone(), |own| own < range.start)?;
            Ok(start..self.list.partition_point(start..run.end, |own| own < range.end)?)
        };
        self.merge_runs(self.runs.iter().map(within).collect::<Result<_, Error>>()?)
    }

    fn merge_runs(&self, runs: Vec<Range<u64>>) -> Result<Merge<'_>, Error> {
        let batch = (self.capacity / runs.len().max(1)).clamp(1, 1 << 12);
        let mut readers = Vec::from_iter(runs.into_iter().map(|run| self.list.reader(run, batch)));
        let mut heads = BinaryHeap::new();
        for (run, reader) in readers.iter_mut().enumerate() {
            heads.extend(reader.next()?.map(|record| Reverse((record, run))));
        }
        Ok(Merge { readers, heads })
    }
}

pub(super) struct Merge<'a> {
    readers: Vec<Reader<'a, Record>>,
    /// The next record of each run that has one.
    heads: BinaryHeap<Reverse<(Record, usize)>>,
}

impl Merge<'_> {
    #[inline]
    pub(super) fn next(&mut self) -> Result<Option<Record>, Error> {
        let Some(mut least) = self.heads.peek_mut() else { return Ok(None) };
        let Reverse((record, run)) = *least;
        match self.readers[run].next()? {
            Some(next) => *least = Reverse((next, run)),
            None => drop(PeekMut::pop(least)),
        }
        Ok(Some(record))
    }
}
