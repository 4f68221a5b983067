//! Where a text's most frequent beginnings lead.
//!
//! Each step from the root waits for the one before, and the first steps are the same for many
//! patterns. A small hash table takes them all at once. Its *keys* are a pattern's first 4, 6 or 8
//! bytes. It has one entry for each hash value and no probing, so a lookup never branches, and a
//! pattern that it lacks simply starts at the root.
//!
//! # Which key gets an entry
//!
//! Many keys hash to each entry, and the most frequent should have it. Counting them all would take
//! far more memory than the table. So each entry holds a *Boyer-Moore majority vote* among keys
//! that are sampled from the text. It keeps one candidate and its *lead*. The same key adds 1 to
//! the lead, another takes 1 away, and at a lead of 0 the next key becomes the candidate:
//!
//! ```text
//! sampled     "the "  "once"  "and "  "the "  "the "  "the "
//! candidate   "the "  "the "  "and "  "and "  "the "  "the "
//! lead        1       0       1       0       1       2
//! ```
//!
//! A key with more than half of an entry's votes is sure to be its last candidate. Otherwise the
//! last is only likely to be frequent. One with a lead of 1 may have been seen just once, and is
//! dropped.
//!
//! # Invariant
//!
//! The vote decides only how useful the table is. Each winner's place is found by a real walk from
//! the root, so every entry is true whoever wins, and that is all that [`Shortcuts::check`] asks.

use std::hint::select_unpredictable;

use bytemuck::{Pod, Zeroable};
use endpos_core::internal::error::ensure;
use endpos_core::internal::file::{Contents, Loader};
use endpos_core::internal::text::{Tape, bytes_of};
use endpos_core::{Error, Symbol};
use endpos_storage::{Table, map_on_threads, narrow, prefetch};

/// The bytes in a key, the least first.
const WIDTHS: [u16; 3] = [4, 6, 8];
/// In a shorter text the first steps cost next to nothing.
const MIN_SLOTS: usize = 1 << 14;
/// The slots for each entry. Four times as many entries gain little, and add a fifth to a build.
const RATE: usize = 128;
/// A larger table would not stay in the cache.
const MAX_ENTRIES: usize = 1 << 18;

/// The table.
#[derive(Clone, Default)]
pub struct Shortcuts {
    entries: Table<Entry>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C, align(16))]
struct Entry {
    /// The first `width` bytes of a pattern, as a little-endian number. Width 0 marks no entry.
    key: u64,
    /// The state or node that the first `len` symbols lead to.
    place: u32,
    len: u16,
    width: u16,
}

impl Entry {
    /// Counts a vote for a key that is at `slot`. Until the vote is over, `place` is a slot that
    /// has the candidate, and `len` is its lead. Who wins cannot be predicted, so this does not
    /// branch.
    #[inline(always)]
    fn vote(&mut self, (key, width): (u64, u16), slot: usize) {
        let wins = (self.len == 0) | (self.key == key) & (self.width == width);
        let won = Self { key, place: narrow(slot), len: self.len.saturating_add(1), width };
        let lost = Self { len: self.len.wrapping_sub(1), ..*self };
        *self = select_unpredictable(wins, won, lost);
    }

    /// The symbols of the key, unless it is not `width` bytes of whole, valid symbols.
    fn symbols<S: Symbol>(self) -> Option<Vec<S>> {
        let bytes = self.key.to_le_bytes();
        let (used, unused) = bytes.split_at_checked(self.width.into())?;
        if used.len() % size_of::<S>() != 0 || unused.iter().any(|&byte| byte != 0) {
            return None;
        }
        let symbol = |bytes: &[u8]| {
            S::from_number(match *bytes {
                [a] => a.into(),
                [a, b] => u16::from_ne_bytes([a, b]).into(),
                _ => u32::from_ne_bytes(bytes.try_into().ok()?),
            })
        };
        used.chunks(size_of::<S>()).map(symbol).collect()
    }
}

/// The keys of a pattern of eight bytes or more, with their widths.
#[inline(always)]
fn keys<S: Symbol>(pattern: &[S]) -> Option<impl Iterator<Item = (u64, u16)>> {
    let word = u64::from_le_bytes(*bytes_of(pattern).first_chunk()?);
    let widths = WIDTHS.into_iter().filter(|&width| usize::from(width) % size_of::<S>() == 0);
    Some(widths.map(move |width| (word & u64::MAX >> (64 - 8 * width), width)))
}

/// Where a key goes among `len` entries.
#[inline(always)]
fn home((key, width): (u64, u16), len: usize) -> usize {
    let hash = (key ^ key >> 29).wrapping_add(width.into()).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((u128::from(hash) * len as u128) >> 64) as usize
}

impl Shortcuts {
    /// The table of a text. For a key, `walk` gives the last state or node on its path and the
    /// symbols up to there. It may fail if the key does not occur, as when it spans two documents.
    pub fn new<S: Symbol>(
        tape: &Tape<S>,
        walk: impl Fn(&[S]) -> Option<(u32, usize)> + Sync,
    ) -> Self {
        let slots = tape.slots();
        if slots.len() < MIN_SLOTS {
            return Self::default();
        }
        let len = (slots.len() / RATE).min(MAX_ENTRIES);
        let mut entries = Table::<Entry>::zeroed(len);
        // About two slots are sampled for each entry. An odd step does not fall in with records
        // whose size is a power of two.
        for slot in (0..slots.len()).step_by((slots.len() / len / 2) | 1) {
            for key in keys(&slots[slot..]).into_iter().flatten() {
                entries[home(key, len)].vote(key, slot);
            }
        }

        // In the order of their keys, walks find most of their way in the cache.
        let mut winners: Vec<Entry> =
            entries.iter().copied().filter(|entry| entry.len > 1).collect();
        winners.sort_unstable_by_key(|entry| entry.key.swap_bytes());
        map_on_threads(winners.chunks_mut(1 << 12), |winners| {
            for entry in winners {
                let string =
                    &slots[entry.place as usize..][..usize::from(entry.width) / size_of::<S>()];
                (entry.place, entry.len) =
                    walk(string).map_or((0, 0), |(place, len)| (place, len as u16));
            }
        });
        // An entry that skips no symbol is of no use.
        entries.fill(Entry::default());
        for entry in winners.into_iter().filter(|entry| entry.len > 0) {
            entries[home((entry.key, entry.width), len)] = entry;
        }
        Self { entries }
    }

    /// The furthest known place on a pattern's path and the symbols up to there, or else `root`.
    #[inline(always)]
    pub fn find<S: Symbol>(&self, pattern: &[S], root: u32) -> (u32, usize) {
        let mut best = (root, 0);
        if let Some(keys) = keys(pattern).filter(|_| !self.entries.is_empty()) {
            // The widths ascend, so the last hit is the furthest.
            for (key, width) in keys {
                let entry = self.entries[home((key, width), self.entries.len())];
                let is_hit = (entry.key == key) & (entry.width == width);
                best = select_unpredictable(is_hit, (entry.place, usize::from(entry.len)), best);
            }
        }
        best
    }

    /// Starts to load what [`find`](Self::find) reads.
    #[inline(always)]
    pub fn prefetch<S: Symbol>(&self, pattern: &[S]) {
        for key in keys(pattern).into_iter().flatten() {
            prefetch(&self.entries, home(key, self.entries.len()));
        }
    }

    /// Checks that every entry is true. Which keys the table holds, and how many, is tuning: any
    /// choice passes.
    ///
    /// `is_true(key, place, len)` says whether a search for any pattern that starts with `key` is
    /// still right if it goes on from `place` after `len` symbols. `len` is at most the key's, and
    /// `place` may be any number.
    ///
    /// # Errors
    ///
    /// If an entry is malformed or false.
    pub fn check<S: Symbol>(
        &self,
        is_true: impl Fn(&[S], u32, usize) -> bool,
    ) -> Result<(), Error> {
        // An entry away from its key's home is never found, but it is held to the same rule.
        let passes = |entry: &Entry| {
            if entry.width == 0 {
                return *entry == Entry::default();
            }
            let len = usize::from(entry.len);
            entry.symbols().is_some_and(|key| len <= key.len() && is_true(&key, entry.place, len))
        };
        ensure(self.entries.iter().all(passes), "a shortcut is wrong")
    }

    /// The bytes in use.
    pub fn bytes(&self) -> usize {
        self.entries.bytes()
    }

    /// Adds the table to a file.
    pub fn store<'a>(&'a self, contents: &mut Contents<'a>) {
        contents.table("shortcuts", &self.entries);
    }

    /// Takes the table from a file.
    ///
    /// # Errors
    ///
    /// If the file cannot be read or is damaged.
    pub fn load(loader: &mut Loader<'_>) -> Result<Self, Error> {
        Ok(Self { entries: loader.table("shortcuts")? })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_worked_example_is_right() {
        let mut entry = Entry::default();
        let votes = [b"the ", b"once", b"and ", b"the ", b"the ", b"the "].map(|key| {
            entry.vote((u32::from_le_bytes(*key).into(), 4), 0);
            (entry.symbols::<u8>().unwrap()[0], entry.len)
        });
        assert_eq!(votes, [(b't', 1), (b't', 0), (b'a', 1), (b'a', 0), (b't', 1), (b't', 2)]);
    }
}
