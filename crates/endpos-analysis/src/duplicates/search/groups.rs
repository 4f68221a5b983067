//! Settles the suspects of one anchor at a time in memory, where they nearly always fit.
//!
//! Their symbols are read end to end, in the order of the text. Each window is looked up in a table
//! of those before it, unless it just continues the last one's match.

use std::ops::Range;

use super::Search;
use crate::Error;
use crate::duplicates::Copies;
use crate::duplicates::records::{Hashed, Windows, of_windows};
use crate::duplicates::rolling::RollingHash;
use crate::duplicates::sorter::{Sorted, Writer};

/// What starts at a symbol that has been read.
#[derive(Clone, Copy, PartialEq)]
enum Start {
    /// No window, or one that has not been looked at.
    Nothing,
    Unmarked,
    Marked,
}

/// A place in the table: more bits of a window's hash, and its offset.
type Entry = [u32; 2];
const EMPTY: Entry = [0, u32::MAX];
const PLACES_FOR_A_WINDOW: usize = 2;

struct Group<'a> {
    search: &'a Search<'a>,
    rolling: &'a RollingHash,
    marks: Writer<'a>,
    left: Writer<'a>,
    members: Vec<Windows>,
    /// The memory that settling all so far would take. Past the limit they are left.
    cost: usize,
    piece: Vec<u8>,
    bytes: Vec<u8>,
    starts: Vec<Start>,
    table: Vec<Entry>,
}

impl Search<'_> {
    /// Marks what repeats among suspects, and gives those of the anchors that have too many. A
    /// suspect may be listed more than once.
    pub(super) fn settle_groups(
        &self,
        suspects: Sorted,
        rolling: &RollingHash,
    ) -> Result<Sorted, Error> {
        let left = self.sorter();
        let parts = self.part_count(&suspects);
        self.on_threads("comparing windows", parts, |numbers| {
            let mut group = Group {
                search: self,
                rolling,
                marks: self.marks.writer(),
                left: left.writer(),
                members: Vec::new(),
                cost: 0,
                piece: Vec::new(),
                bytes: Vec::new(),
                starts: Vec::new(),
                table: Vec::new(),
            };
            for part in numbers {
                let mut merge = suspects.merge(self.hash_part(part?, parts))?;
                let mut last = None;
                while let Some(record) = merge.next()? {
                    let own = Hashed::of(record);
                    match last.replace(record) {
                        Some(last) if last == record => continue,
                        Some(last) if Hashed::of(last).hash != own.hash => group.close()?,
                        _ => {}
                    }
                    group.add(own.windows)?;
                }
                group.close()?;
            }
            group.marks.flush()?;
            group.left.flush()
        })?;
        drop(suspects);
        left.finish(self.monitor)
    }
}

impl Group<'_> {
    fn add(&mut self, windows: Windows) -> Result<(), Error> {
        let search = self.search;
        let count = (windows.end - windows.start) as usize;
        let symbols = (count + search.window as usize - 1) * (search.spool.width + 1);
        let table = count * PLACES_FOR_A_WINDOW * size_of::<Entry>();
        self.cost = self.cost.saturating_add(size_of::<Windows>() + symbols + table);
        self.members.push(windows);
        if self.cost > search.group_bytes {
            self.members.drain(..).try_for_each(|own| self.left.push(of_windows(&own)))?;
        }
        Ok(())
    }

    /// Settles the members, and makes room for the next anchor's.
    fn close(&mut self) -> Result<(), Error> {
        self.search.monitor.check_cancelled()?;
        if self.members.len() > 1 {
            self.bytes.clear();
            for windows in &self.members {
                self.search.spool.read(self.search.covered_by(windows), &mut self.piece)?;
                self.bytes.extend_from_slice(&self.piece);
            }
            match self.search.spool.width {
                1 => self.find_repeats::<1>(),
                2 => self.find_repeats::<2>(),
                _ => self.find_repeats::<4>(),
            }
            self.write_marks()?;
        }
        self.members.clear();
        self.cost = 0;
        Ok(())
    }

    fn find_repeats<const W: usize>(&mut self) {
        let Self { search, rolling, members, bytes, starts, table, .. } = self;
        let window = search.window as usize;
        let symbols = bytes.as_chunks::<W>().0;
        starts.clear();
        starts.resize(symbols.len(), Start::Nothing);
        table.clear();
        table.resize((symbols.len() - members.len() * (window - 1)) * PLACES_FOR_A_WINDOW, EMPTY);

        for offsets in offsets(members, window) {
            let mut earlier = None::<usize>;
            for (own, hash) in offsets.clone().zip(rolling.of(symbols, offsets)) {
                let goes_on = |&next: &usize| {
                    starts[next] != Start::Nothing
                        && symbols[next + window - 1] == symbols[own + window - 1]
                };
                let is_equal =
                    |other: usize| symbols[other..][..window] == symbols[own..][..window];
                earlier = (earlier.map(|last| last + 1).filter(goes_on))
                    .or_else(|| find_or_insert(table, hash & search.hash_mask, own, is_equal));
                starts[own] = if earlier.is_some() { Start::Marked } else { Start::Unmarked };
                if let (Some(earlier), Copies::All) = (earlier, search.copies) {
                    starts[earlier] = Start::Marked;
                }
            }
        }
    }

    fn write_marks(&mut self) -> Result<(), Error> {
        let offsets = offsets(&self.members, self.search.window as usize);
        for (member, offsets) in self.members.iter().zip(offsets) {
            let mut slot = member.start;
            for alike in self.starts[offsets].chunk_by(|a, b| a == b) {
                let windows = slot..slot + alike.len() as u64;
                slot = windows.end;
                if alike[0] == Start::Marked {
                    self.marks.push(of_windows(&windows))?;
                }
            }
        }
        Ok(())
    }
}

/// Where each member's windows start among the symbols that have been read.
fn offsets(members: &[Windows], window: usize) -> impl Iterator<Item = Range<usize>> {
    members.iter().scan(0, move |next, member| {
        let own = *next..*next + (member.end - member.start) as usize;
        *next = own.end + window - 1;
        Some(own)
    })
}

/// The offset of an equal window in the table. If there is none, this one joins it.
#[inline(always)]
fn find_or_insert(
    table: &mut [Entry],
    hash: u64,
    offset: usize,
    is_equal: impl Fn(usize) -> bool,
) -> Option<usize> {
    let check = hash as u32;
    let mut place = (((hash >> 32) * table.len() as u64) >> 32) as usize;
    while table[place] != EMPTY {
        let [other_check, other] = table[place];
        if other_check == check && is_equal(other as usize) {
            return Some(other as usize);
        }
        place = if place + 1 == table.len() { 0 } else { place + 1 };
    }
    table[place] = [check, offset as u32];
    None
}
