//! From the windows that repeat to the ranges of documents that they cover.

use std::ops::Range;

use endpos_core::internal::progress::Monitor;
use endpos_storage::ScratchRoom;

use super::Duplicate;
use super::list::List;
use super::records::{Record, windows_of};
use super::sorter::Sorted;
use super::spool::Spool;
use super::words::{Spacing, whole_words};
use crate::Error;

/// The answer of a [`DuplicateFinder`](super::DuplicateFinder), which has an example. It keeps its
/// scratch files until it is dropped.
pub struct FoundDuplicates {
    spool: Spool,
    room: ScratchRoom,
    /// Each range's document, start and end.
    ranges: List<[u64; 3]>,
    covered: u64,
}

impl FoundDuplicates {
    pub(super) fn empty(spool: Spool, room: ScratchRoom) -> Self {
        Self { ranges: List::new(&room), spool, room, covered: 0 }
    }

    pub(super) fn spool(&self) -> &Spool {
        &self.spool
    }

    pub(super) fn room(&self) -> &ScratchRoom {
        &self.room
    }

    /// Adds what some windows of `window` symbols cover.
    pub(super) fn add(
        &mut self,
        marks: &Sorted,
        window: u64,
        words: Option<&Spacing>,
        monitor: Monitor<'_>,
    ) -> Result<(), Error> {
        let mut documents = self.spool.documents_from(0)?;
        let mut document = 0;
        let mut extent = documents.next()?.unwrap_or_default();
        let mut add = |range: Range<u64>| -> Result<(), Error> {
            while extent.end < range.end {
                document += 1;
                extent = documents.next()?.expect("a window is in a document");
            }
            let range = match words {
                Some(spacing) => whole_words(&self.spool, spacing, range, &extent)?,
                None => Some(range),
            };
            let Some(Range { start, end }) = range else { return Ok(()) };
            self.covered += end - start;
            self.ranges.append(&[[document, start - extent.start, end - extent.start]]).map(drop)
        };

        // Ranges never touch across documents: no window covers the slot that ends one.
        let mut merge = marks.merge(0..Record::MAX)?;
        let mut joined = None::<Range<u64>>;
        monitor.in_pieces("joining ranges", marks.len() as usize, |piece| {
            for _ in piece {
                let windows = windows_of(merge.next()?.expect("they are counted"));
                let own = windows.start..windows.end + window - 1;
                match &mut joined {
                    Some(joined) if own.start <= joined.end => joined.end = joined.end.max(own.end),
                    _ => joined.replace(own).map_or(Ok(()), &mut add)?,
                }
            }
            Ok(())
        })?;
        joined.map_or(Ok(()), add)
    }

    /// The ranges in order, as [`duplicates`](super::duplicates) gives them. An item is an error if
    /// a scratch file cannot be read.
    pub fn ranges(&self) -> impl Iterator<Item = Result<Duplicate, Error>> + '_ {
        let mut reader = self.ranges.reader(0..self.ranges.len(), 1 << 10);
        let duplicate = |row: [u64; 3]| {
            let [document, start, end] = row.map(|number| number as usize);
            Duplicate { document, start, end }
        };
        std::iter::from_fn(move || reader.next().map(|row| row.map(duplicate)).transpose())
    }

    /// The number of ranges. O(1).
    pub fn range_count(&self) -> u64 {
        self.ranges.len()
    }

    /// The symbols in those ranges. O(1).
    pub fn covered(&self) -> u64 {
        self.covered
    }

    /// The symbols of the whole text. O(1).
    pub fn symbol_count(&self) -> u64 {
        self.spool.slot_count - self.spool.document_count
    }

    /// The most bytes that the scratch files have had at one time, for the benchmark.
    #[doc(hidden)]
    pub fn scratch_bytes(&self) -> u64 {
        self.room.most_on_disk()
    }

    /// The name of a document, or `None` if it has none or there is no such document.
    ///
    /// # Errors
    ///
    /// If a scratch file cannot be read.
    pub fn name(&self, document: usize) -> Result<Option<String>, Error> {
        self.spool.name(document as u64)
    }
}

crate::opaque_debug!(FoundDuplicates);
