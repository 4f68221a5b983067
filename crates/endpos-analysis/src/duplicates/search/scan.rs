//! Reads the text a chunk at a time, and makes a record of each stretch.
//!
//! A stretch that repeats one of its own chunk is settled at once, with all that goes on to match
//! after it. That saves most records on boilerplate. It also tames periodic text, where a window's
//! least k-gram comes back with every period, and so stretches are tiny.

use std::ops::Range;

use endpos_array::internal::common_prefix;
use xxhash_rust::xxh3::xxh3_64;

use super::Search;
use crate::Error;
use crate::duplicates::anchors::for_each_stretch;
use crate::duplicates::records::{Hashed, Pair, TEXT_HASH_BITS};
use crate::duplicates::sorter::{Sorted, Writer};

/// A stretch of the chunk: more bits of its hash, its offset, and that of its document's end.
#[derive(Clone, Copy, Default)]
struct Seen {
    check: u32,
    offset: u32,
    end: u32,
}

struct Scanner<'a> {
    search: &'a Search<'a>,
    stretches: Writer<'a>,
    marks: Writer<'a>,
    /// The chunk's first slot. Offsets count from there.
    first: u64,
    /// By the low bits of their hashes. A later one takes the place of another.
    seen: Vec<Seen>,
    /// The offset up to which windows are known to equal earlier ones.
    settled: usize,
}

impl Search<'_> {
    pub(in crate::duplicates) fn hash_stretches(&self) -> Result<Sorted, Error> {
        let stretches = self.sorter();
        let slot_count = self.spool.slot_count;
        let starts = self.own_part(slot_count, 0, 1);
        self.on_threads(
            "finding anchors",
            (starts.end - starts.start).div_ceil(self.chunk),
            |chunks| {
                let places = (self.chunk.min(slot_count) / 16).next_power_of_two().min(1 << 16);
                let mut scanner = Scanner {
                    search: self,
                    stretches: stretches.writer(),
                    marks: self.marks.writer(),
                    first: 0,
                    seen: vec![Seen::default(); places as usize],
                    settled: 0,
                };
                let mut bytes = Vec::new();
                for chunk in chunks {
                    let first = starts.start + chunk? * self.chunk;
                    let end = starts.end.min(first + self.chunk);
                    let slots = first..slot_count.min(end + self.window - 1);
                    self.spool.read(slots.clone(), &mut bytes)?;
                    scanner.scan(slots, &bytes)?;
                }
                scanner.stretches.flush()?;
                scanner.marks.flush()
            },
        )?;
        stretches.finish(self.monitor)
    }
}

impl Scanner<'_> {
    /// Takes all windows that lie in some slots, whose bytes these are.
    fn scan(&mut self, slots: Range<u64>, bytes: &[u8]) -> Result<(), Error> {
        let Search { spool, window, .. } = *self.search;
        let window = window as usize;
        self.first = slots.start;
        self.settled = 0;
        self.seen.fill(Seen::default());
        let mut ring = Vec::new();
        let mut documents = spool.documents_from(slots.start)?;
        while let Some(extent) = documents.next()?.filter(|extent| extent.start < slots.end) {
            let start = extent.start.saturating_sub(slots.start) as usize;
            let end = (extent.end.min(slots.end) - slots.start) as usize;
            if end - start < window {
                continue;
            }
            let so_far = &bytes[..end * spool.width];
            let own = &so_far[start * spool.width..];
            let visit = &mut |windows: Range<usize>, anchor: usize| {
                self.add(so_far, start + windows.start..start + windows.end, start + anchor)
            };
            for_each_stretch(own, spool.width, window, &mut ring, visit)?;
        }
        Ok(())
    }

    /// Takes a stretch. `bytes` are the chunk's, up to the end of its document.
    fn add(&mut self, bytes: &[u8], windows: Range<usize>, anchor: usize) -> Result<(), Error> {
        if windows.end <= self.settled {
            return Ok(());
        }
        let search = self.search;
        let width = search.spool.width;
        let window = search.window as usize;
        let symbols = |offsets: Range<usize>| &bytes[offsets.start * width..offsets.end * width];
        let slots = |own: Range<usize>| self.first + own.start as u64..self.first + own.end as u64;
        let end = bytes.len() / width;
        let text_hash = xxh3_64(symbols(windows.start..windows.end + window - 1));

        let check = ((text_hash & search.hash_mask) >> 32) as u32;
        let place = text_hash as usize & (self.seen.len() - 1);
        let seen = self.seen[place];
        if seen.check == check {
            let earlier = symbols(seen.offset as usize..seen.end as usize);
            let len = common_prefix(earlier, symbols(windows.start..end)) / width;
            if len >= windows.len() + window - 1 {
                self.settled = windows.start + len - window + 1;
                let distance = (windows.start - seen.offset as usize) as u64;
                let pair = Pair { windows: slots(windows.start..self.settled), distance };
                return search.mark(&pair, &mut self.marks);
            }
        }
        // In a chunk of 4 billion symbols, offsets would wrap. It goes without the shortcut.
        if let Ok(end) = u32::try_from(end) {
            self.seen[place] = Seen { check, offset: windows.start as u32, end };
        }

        let own_bits = text_hash >> (64 - TEXT_HASH_BITS) & search.hash_mask;
        let hash = search.anchor_hash(symbols(anchor..end)) | own_bits;
        let stretch = Hashed { hash, windows: slots(windows) };
        self.stretches.push(stretch.record())
    }
}
