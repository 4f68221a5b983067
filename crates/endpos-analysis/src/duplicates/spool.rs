//! A text in scratch files. Its slots are numbered as a tape's are, with one after each document.

use std::ops::Range;
use std::path::{Path, PathBuf};

use endpos_core::internal::error::Fault;
use endpos_storage::ScratchRoom;

use super::list::{List, Reader};
use super::records::SLOT_BITS;
use crate::{Error, ErrorKind};

pub(super) struct Spool {
    /// The bytes of a symbol.
    pub(super) width: usize,
    bytes: List<u8>,
    /// For each document, the slot after its last symbol.
    ends: List<u64>,
    names: List<u8>,
    /// For each document up to the last named one: twice the end of its name, plus 1 if it has one.
    name_ends: List<u64>,
    pub(super) slot_count: u64,
    pub(super) document_count: u64,
    /// The symbols of the last document so far, unless it is closed.
    open_len: Option<u64>,
    pub(super) longest_len: u64,
}

impl Spool {
    pub(super) fn new(width: usize, room: &ScratchRoom) -> Self {
        Self {
            width,
            bytes: List::new(room),
            ends: List::new(room),
            names: List::new(room),
            name_ends: List::new(room),
            slot_count: 0,
            document_count: 0,
            open_len: None,
            longest_len: 0,
        }
    }

    pub(super) fn start_document(&mut self, name: Option<&str>) -> Result<(), Error> {
        self.close_document()?;
        if let Some(name) = name {
            let name = self.names.append(name.as_bytes())?;
            for _ in self.name_ends.len()..self.document_count {
                self.name_ends.append(&[2 * name.start])?;
            }
            self.name_ends.append(&[2 * name.end + 1])?;
        }
        self.document_count += 1;
        self.open_len = Some(0);
        Ok(())
    }

    pub(super) fn extend(&mut self, bytes: &[u8]) -> Result<(), Error> {
        if self.open_len.is_none() {
            self.start_document(None)?;
        }
        let count = (bytes.len() / self.width) as u64;
        self.bytes.append(bytes)?;
        self.slot_count += count;
        self.open_len = self.open_len.map(|len| len + count);
        Ok(())
    }

    /// Ends the last document. Reading may begin after this.
    pub(super) fn close_document(&mut self) -> Result<(), Error> {
        let Some(len) = self.open_len.take() else { return Ok(()) };
        self.longest_len = self.longest_len.max(len);
        self.ends.append(&[self.slot_count])?;
        self.bytes.append(&[0; 4][..self.width])?;
        self.slot_count += 1;
        check_size(self.slot_count)
    }

    /// Replaces `bytes` by those of some slots.
    pub(super) fn read(&self, slots: Range<u64>, bytes: &mut Vec<u8>) -> Result<(), Error> {
        let width = self.width as u64;
        self.bytes.read(slots.start * width..slots.end * width, bytes)
    }

    /// The documents from the one that has a slot on.
    pub(super) fn documents_from(&self, slot: u64) -> Result<Extents<'_>, Error> {
        let first = self.ends.partition_point(0..self.document_count, |end| end < slot)?;
        let start = if first == 0 { 0 } else { self.ends.get(first - 1)? + 1 };
        Ok(Extents { ends: self.ends.reader(first..self.document_count, 1 << 10), start })
    }

    pub(super) fn name(&self, document: u64) -> Result<Option<String>, Error> {
        let mut ends = Vec::new();
        if document < self.name_ends.len() {
            self.name_ends.read(document.saturating_sub(1)..document + 1, &mut ends)?;
        }
        let Some(end) = ends.pop().filter(|end| end % 2 == 1) else { return Ok(None) };
        let mut name = Vec::new();
        self.names.read(ends.pop().unwrap_or(0) / 2..end / 2, &mut name)?;
        Ok(String::from_utf8(name).ok())
    }
}

/// A text in portions, in a folder that processes share. It has no names.
impl Spool {
    fn file(folder: &Path, portion: usize, kind: &str) -> PathBuf {
        folder.join(format!("portion-{portion}.{kind}"))
    }

    pub(super) fn save(mut self, folder: &Path, portion: usize) -> Result<(), Error> {
        self.close_document()?;
        self.bytes.save(&Self::file(folder, portion, "symbols"))?;
        self.ends.save(&Self::file(folder, portion, "ends"))
    }

    /// Writes the documents' ends as slots of the whole text.
    pub(super) fn join(folder: &Path, portions: usize, room: &ScratchRoom) -> Result<(), Error> {
        let all = List::<u64>::new(room);
        let mut slot_count = 0;
        for portion in 0..portions {
            let mut own = List::<u64>::new(room);
            let indices = own.attach(&Self::file(folder, portion, "ends"), room)?;
            let mut ends = own.reader(indices, 1 << 12);
            let first_slot = slot_count;
            while let Some(end) = ends.next()? {
                all.append(&[first_slot + end])?;
                slot_count = first_slot + end + 1;
            }
        }
        check_size(slot_count)?;
        all.save(&folder.join("all.ends"))
    }

    pub(super) fn open(
        folder: &Path,
        portions: usize,
        width: usize,
        room: &ScratchRoom,
    ) -> Result<Self, Error> {
        let mut spool = Self::new(width, room);
        for portion in 0..portions {
            spool.bytes.attach(&Self::file(folder, portion, "symbols"), room)?;
        }
        spool.document_count = spool.ends.attach(&folder.join("all.ends"), room)?.end;
        spool.slot_count = spool.bytes.len() / width as u64;
        Ok(spool)
    }
}

fn check_size(slot_count: u64) -> Result<(), Error> {
    if slot_count >> SLOT_BITS > 0 {
        let reason = format!("the text has 2^{SLOT_BITS} symbols plus documents or more");
        return Err(Fault::refused(ErrorKind::TooLarge, reason));
    }
    Ok(())
}

/// Reads on past what it is asked for, since a read of a few kilobytes costs about as much as any.
pub(super) struct ReadAhead<'a> {
    spool: &'a Spool,
    least_len: u64,
    slots: Range<u64>,
    bytes: Vec<u8>,
}

impl<'a> ReadAhead<'a> {
    pub(super) fn new(spool: &'a Spool, least_bytes: usize) -> Self {
        Self {
            spool,
            least_len: (least_bytes / spool.width) as u64,
            slots: 0..0,
            bytes: Vec::new(),
        }
    }

    /// The bytes of some slots.
    pub(super) fn read(&mut self, slots: Range<u64>) -> Result<&[u8], Error> {
        if slots.start < self.slots.start || slots.end > self.slots.end {
            let end = (slots.start + self.least_len).clamp(slots.end, self.spool.slot_count);
            self.slots = slots.start..end;
            self.spool.read(self.slots.clone(), &mut self.bytes)?;
        }
        let offset = |slot: u64| (slot - self.slots.start) as usize * self.spool.width;
        Ok(&self.bytes[offset(slots.start)..offset(slots.end)])
    }
}

/// The slots of each document's symbols.
pub(super) struct Extents<'a> {
    ends: Reader<'a, u64>,
    start: u64,
}

impl Extents<'_> {
    pub(super) fn next(&mut self) -> Result<Option<Range<u64>>, Error> {
        Ok(self.ends.next()?.map(|end| std::mem::replace(&mut self.start, end + 1)..end))
    }
}
