//! What is sorted. Each record is one number, whose high bits are its key.

use std::ops::Range;

pub(super) type Record = u128;

/// The bits of a slot, which limit a text to 17 trillion symbols plus documents.
pub(super) const SLOT_BITS: u32 = 44;
pub(super) const COUNT_BITS: u32 = 20;
/// The low bits of a stretch's hash, which come from all its text. The rest are its anchor's.
pub(super) const TEXT_HASH_BITS: u32 = 24;

/// Consecutive windows of one document, by the slots at which they start.
pub(super) type Windows = Range<u64>;

fn pack(windows: &Windows) -> u64 {
    windows.start << COUNT_BITS | (windows.end - windows.start)
}

fn unpack(bits: u64) -> Windows {
    let start = bits >> COUNT_BITS;
    start..start + bits % (1 << COUNT_BITS)
}

/// Windows under a hash. Those with equal hashes are in the order of the text.
#[derive(Clone)]
pub(super) struct Hashed {
    pub(super) hash: u64,
    pub(super) windows: Windows,
}

impl Hashed {
    pub(super) fn record(&self) -> Record {
        Record::from(self.hash) << 64 | Record::from(pack(&self.windows))
    }

    pub(super) fn of(record: Record) -> Self {
        Self { hash: (record >> 64) as u64, windows: unpack(record as u64) }
    }

    pub(super) fn count(&self) -> u64 {
        self.windows.end - self.windows.start
    }

    pub(super) fn anchor(&self) -> u64 {
        self.hash >> TEXT_HASH_BITS
    }

    /// The record of a stretch under its anchor alone.
    pub(super) fn suspect(&self) -> Record {
        Self { hash: self.anchor() << TEXT_HASH_BITS, windows: self.windows.clone() }.record()
    }
}

/// Windows, and as many earlier ones that they probably equal.
#[derive(Clone)]
pub(super) struct Pair {
    pub(super) windows: Windows,
    /// How much earlier.
    pub(super) distance: u64,
}

impl Pair {
    pub(super) fn record(&self) -> Record {
        first_at(self.windows.start)
            | Record::from(self.distance << COUNT_BITS | (self.windows.end - self.windows.start))
    }

    pub(super) fn of(record: Record) -> Self {
        let start = (record >> 64) as u64;
        let low = record as u64;
        Self { windows: start..start + low % (1 << COUNT_BITS), distance: low >> COUNT_BITS }
    }

    pub(super) fn earlier(&self) -> Windows {
        self.windows.start - self.distance..self.windows.end - self.distance
    }
}

/// Any number of windows, in the order of the text.
pub(super) fn of_windows(windows: &Windows) -> Record {
    first_at(windows.start) | Record::from(windows.end)
}

pub(super) fn windows_of(record: Record) -> Windows {
    (record >> 64) as u64..record as u64
}

/// The least record whose high half is `key`.
pub(super) fn first_at(key: u64) -> Record {
    Record::from(key) << 64
}
