//! Pairs each record with the first under its hash, and compares their symbols.
//!
//! The pairs are sorted back into the order of the text. Those of one long repeat are then
//! neighbours at the same distance, and two reads settle them all.

use super::{Level, Search};
use crate::Error;
use crate::duplicates::anchors::for_each_stretch;
use crate::duplicates::records::{Hashed, Pair, Record, Windows};
use crate::duplicates::sorter::{Sorted, Sorter, Writer};
use crate::duplicates::spool::ReadAhead;

impl Search<'_> {
    /// Marks the pairs that are equal, and adds the others to the suspects.
    pub(in crate::duplicates) fn compare(
        &self,
        pairs: Sorted,
        level: Level,
        suspects: &Sorter,
    ) -> Result<(), Error> {
        let parts = self.part_count(&pairs);
        self.on_threads("comparing", parts, |numbers| {
            let mut comparer = Comparer {
                search: self,
                level,
                marks: self.marks.writer(),
                suspects: suspects.writer(),
                joined: None,
                counts: Vec::new(),
                texts: [1 << 12, 1 << 10].map(|bytes| ReadAhead::new(self.spool, bytes)),
            };
            for part in numbers {
                let mut merge = pairs.merge(self.slot_part(part?, parts))?;
                while let Some(record) = merge.next()? {
                    comparer.add(Pair::of(record))?;
                }
            }
            comparer.compare()?;
            comparer.marks.flush()?;
            comparer.suspects.flush()
        })
    }

    /// Gives the pairs, and adds a stretch of each kind to the suspects where an anchor has several.
    pub(in crate::duplicates) fn pair(
        &self,
        hashed: Sorted,
        level: Level,
        suspects: &Sorter,
    ) -> Result<Sorted, Error> {
        let pairs = self.sorter();
        let parts = self.part_count(&hashed);
        self.on_threads("sorting hashes", parts, |numbers| {
            let mut pairs = pairs.writer();
            let mut suspects = suspects.writer();
            for part in numbers {
                let mut merge = hashed.merge(self.hash_part(part?, parts))?;
                let Some(mut first) = merge.next()?.map(Hashed::of) else { continue };
                let mut is_suspect = false;
                while let Some(own) = merge.next()?.map(Hashed::of) {
                    if own.hash == first.hash {
                        if own.count() == first.count() {
                            let distance = own.windows.start - first.windows.start;
                            pairs.push(Pair { windows: own.windows, distance }.record())?;
                        } else {
                            // The hashes have collided.
                            suspects.push(first.suspect())?;
                            suspects.push(own.suspect())?;
                        }
                        continue;
                    }
                    let shares_anchor = level == Level::Stretches && own.anchor() == first.anchor();
                    if shares_anchor && !is_suspect {
                        suspects.push(first.suspect())?;
                    }
                    if shares_anchor {
                        suspects.push(own.suspect())?;
                    }
                    first = own;
                    is_suspect = shares_anchor;
                }
            }
            pairs.flush()?;
            suspects.flush()
        })?;
        drop(hashed);
        pairs.finish(self.monitor)
    }

    /// The record of a suspect whose symbols these are. A pair has no room for its anchor's hash.
    fn suspect(&self, windows: Windows, bytes: &[u8]) -> Result<Record, Error> {
        let width = self.spool.width;
        let mut hash = 0;
        for_each_stretch(bytes, width, self.window as usize, &mut Vec::new(), &mut |_, anchor| {
            hash = self.anchor_hash(&bytes[anchor * width..]);
            Ok(())
        })?;
        Ok(Hashed { hash, windows }.record())
    }
}

struct Comparer<'a> {
    search: &'a Search<'a>,
    level: Level,
    marks: Writer<'a>,
    suspects: Writer<'a>,
    /// Pairs that continue each other, as one, and how many windows each has.
    joined: Option<Pair>,
    counts: Vec<u32>,
    /// For the later windows, which come in order, and for the earlier, which only tend to.
    texts: [ReadAhead<'a>; 2],
}

impl Comparer<'_> {
    fn add(&mut self, pair: Pair) -> Result<(), Error> {
        let count = (pair.windows.end - pair.windows.start) as u32;
        match &mut self.joined {
            Some(joined)
                if (joined.windows.end, joined.distance) == (pair.windows.start, pair.distance)
                    && pair.windows.end - joined.windows.start <= self.search.chunk / 2 =>
            {
                joined.windows.end = pair.windows.end;
            }
            _ => {
                self.compare()?;
                self.joined = Some(pair);
            }
        }
        self.counts.push(count);
        Ok(())
    }

    /// Settles the pairs that are joined.
    fn compare(&mut self) -> Result<(), Error> {
        let Some(joined) = self.joined.take() else { return Ok(()) };
        let search = self.search;
        search.monitor.check_cancelled()?;
        let [own, earlier] = &mut self.texts;
        let own = own.read(search.covered_by(&joined.windows))?;
        let earlier = earlier.read(search.covered_by(&joined.earlier()))?;
        if own == earlier {
            self.counts.clear();
            return search.mark(&joined, &mut self.marks);
        }

        // Some hashes have collided.
        let width = search.spool.width;
        let mut start = joined.windows.start;
        for count in self.counts.drain(..) {
            let pair = Pair { windows: start..start + u64::from(count), ..joined };
            let offset = (start - joined.windows.start) as usize;
            let bytes =
                offset * width..(offset + count as usize + search.window as usize - 1) * width;
            start = pair.windows.end;
            if own[bytes.clone()] == earlier[bytes.clone()] {
                search.mark(&pair, &mut self.marks)?;
                continue;
            }
            self.suspects.push(search.suspect(pair.windows.clone(), &own[bytes.clone()])?)?;
            // Stretches that differ may still share windows.
            if self.level == Level::Stretches {
                self.suspects.push(search.suspect(pair.earlier(), &earlier[bytes])?)?;
            }
        }
        Ok(())
    }
}
