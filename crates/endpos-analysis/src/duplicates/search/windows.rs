//! Makes a record of each window of the suspects that are too many to [settle in memory](super::groups).

use super::{Search, part_of};
use crate::Error;
use crate::duplicates::records::{Hashed, Windows, first_at, windows_of};
use crate::duplicates::rolling::RollingHash;
use crate::duplicates::sorter::{Sorted, Writer};

struct Hasher<'a> {
    search: &'a Search<'a>,
    rolling: &'a RollingHash,
    bytes: Vec<u8>,
    hashed: Writer<'a>,
}

impl Search<'_> {
    /// Settles the suspects that it can, and hashes the others' windows. Each round has its own hash
    /// function.
    pub(in crate::duplicates) fn hash_windows(
        &self,
        suspects: Sorted,
        round: u64,
    ) -> Result<Sorted, Error> {
        let rolling = &RollingHash::new(self.window as usize, round);
        let left = self.settle_groups(suspects, rolling)?;
        let hashed = self.sorter();
        let parts = self.part_count(&left);
        self.on_threads("hashing windows", parts, |numbers| {
            let mut hasher =
                Hasher { search: self, rolling, bytes: Vec::new(), hashed: hashed.writer() };
            for part in numbers {
                // They are of this process's anchors, and so from anywhere in the text.
                let slots = part_of(self.spool.slot_count, part?, parts);
                let mut merge = left.merge(first_at(slots.start)..first_at(slots.end))?;
                let Some(mut joined) = merge.next()?.map(windows_of) else { continue };
                while let Some(own) = merge.next()?.map(windows_of) {
                    if own.start > joined.end || own.end > joined.start + self.chunk {
                        hasher.add(std::mem::replace(&mut joined, own))?;
                    } else {
                        joined.end = own.end;
                    }
                }
                hasher.add(joined)?;
            }
            hasher.hashed.flush()
        })?;
        drop(left);
        hashed.finish(self.monitor)
    }
}

impl Hasher<'_> {
    fn add(&mut self, windows: Windows) -> Result<(), Error> {
        self.search.monitor.check_cancelled()?;
        self.search.spool.read(self.search.covered_by(&windows), &mut self.bytes)?;
        match self.search.spool.width {
            1 => self.roll::<1>(windows),
            2 => self.roll::<2>(windows),
            _ => self.roll::<4>(windows),
        }
    }

    fn roll<const W: usize>(&mut self, windows: Windows) -> Result<(), Error> {
        let count = (windows.end - windows.start) as usize;
        for (slot, hash) in windows.zip(self.rolling.of::<W>(self.bytes.as_chunks().0, 0..count)) {
            let hash = hash & self.search.hash_mask;
            self.hashed.push(Hashed { hash, windows: slot..slot + 1 }.record())?;
        }
        Ok(())
    }
}
