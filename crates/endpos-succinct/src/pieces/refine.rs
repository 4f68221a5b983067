//! Sorts prefixes by their words, down to a fixed depth, and finds their LCP values on the way.
//!
//! All are sorted by their last word, and each group that ties is sorted again by what comes before.
//! In repetitive text a group would stay whole for many words. So each member is compared with one
//! of them, the *pivot*, and its key says how far they agree as well as what it has there. With
//! words of one letter, and prefixes read backwards:
//!
//! ```text
//! prefix   agrees for   then   key
//! ab…          1        less   1 b        the sooner it is less, the earlier it comes
//! accb…        3        less   3 b
//! accd…      pivot             3 d
//! acd…         2        more   253 d      the sooner it is more, the later
//! ```
//!
//! Only equal keys are sorted again, and those are at least a word deeper.

use super::letters::{Letters, WORD_BITS, Word};
use crate::alphabet::{LETTER_BITS, Letter};

/// How far ahead a loop over rows asks for their text.
const AHEAD: usize = 32;
/// The value of a row that shares the whole depth with the one before. Their order is still open.
pub(super) const TIE: u64 = u64::MAX;

/// A prefix that is being sorted.
#[derive(Clone, Copy, Default)]
pub(super) struct Row {
    /// The key. Once the row is sorted, it is the LCP with the row before.
    pub(super) value: u64,
    /// The slot, above the letter that follows the prefix.
    prefix: u64,
}

impl Row {
    pub(super) fn at(slot: usize) -> Self {
        Self { value: 0, prefix: (slot as u64) << LETTER_BITS }
    }

    #[inline(always)]
    pub(super) fn slot(self) -> usize {
        (self.prefix >> LETTER_BITS) as usize
    }

    /// The letter after the prefix, once the row is sorted.
    pub(super) fn letter(self) -> Letter {
        (self.prefix % (1 << LETTER_BITS)) as Letter
    }
}

/// What prefixes with the same key have in common.
pub(super) enum Shared {
    /// So many symbols, which reach their documents' starts.
    All(usize),
    /// The whole depth, after which only the sample can order them.
    Depth,
    /// So many symbols, and a key for those before may tell them apart.
    AtLeast(usize),
}

pub(super) struct Refiner<'a> {
    pub(super) letters: &'a Letters,
    /// At most 256, so that a key's high byte can count the words.
    pub(super) depth: usize,
}

impl Refiner<'_> {
    /// Sorts rows, and sets their letters and LCP values, or [`TIE`]. The first value is 0.
    pub(super) fn sort(&self, rows: &mut [Row]) {
        for place in 0..rows.len() {
            if let Some(later) = rows.get(place + AHEAD) {
                self.letters.prefetch(later.slot());
            }
            let row = &mut rows[place];
            row.value = self.letters.word(row.slot());
            row.prefix |= u64::from(self.letters.after(row.slot()));
        }
        self.sort_by_keys(rows, 0);
    }

    /// Sorts rows that share `shared` symbols, and have keys for what comes before those.
    fn sort_by_keys(&self, rows: &mut [Row], shared: usize) {
        let letters = self.letters;
        rows.sort_unstable_by_key(|row| row.value);
        let mut previous: Option<Row> = None;
        let (mut end, mut asked) = (0, 1);
        while let Some(&first) = rows.get(end) {
            let start = end;
            end += rows[start..].iter().take_while(|row| row.value == first.value).count();
            // Most groups are too small to hide their own reads, so ask for those of the next.
            while shared == 0 && end - start > 1 && asked < rows.len().min(start + AHEAD) {
                asked = asked.max(start + 1);
                if rows[asked - 1].value == rows[asked].value {
                    rows[asked - 1..=asked].iter().for_each(|row| letters.prefetch_far(row.slot()));
                }
                asked += 1;
            }
            let group = &mut rows[start..end];
            let (skipped, word) = split_key(first.value);
            let lcp = previous.replace(first).map_or(0, |previous| {
                let (skipped_before, word_before) = split_key(previous.value);
                let depth = shared + skipped.min(skipped_before) * letters.word_len;
                if skipped == skipped_before {
                    return depth + letters.shared(word, word_before);
                }
                let [a, b] = [first, previous].map(|row| letters.word(row.slot() - depth));
                depth + letters.shared(a, b)
            });
            if group.len() > 1 {
                self.sort_group(group, self.shared_by_equal(first.value, shared));
            }
            group[0].value = lcp as u64;
        }
    }

    /// Sorts rows that have the same key.
    fn sort_group(&self, rows: &mut [Row], shared: Shared) {
        let letters = self.letters;
        let shared = match shared {
            Shared::All(len) => {
                // Equal prefixes are in the order of their documents.
                rows.sort_unstable_by_key(|row| row.prefix);
                return rows.iter_mut().for_each(|row| row.value = len as u64);
            }
            Shared::Depth => return rows.iter_mut().for_each(|row| row.value = TIE),
            Shared::AtLeast(len) => len,
        };

        let middle = rows.len() / 2;
        let pivot = rows[middle].slot() - shared;
        let mut furthest = (0, 0);
        for place in (0..rows.len()).filter(|&place| place != middle) {
            if let Some(later) = rows.get(place + AHEAD) {
                letters.prefetch_far(later.slot() - shared);
            }
            let row = &mut rows[place];
            let (skipped, [own, pivots]) =
                letters.mismatch(row.slot() - shared, pivot, self.depth - shared);
            row.value = key(skipped, [own, pivots]);
            furthest = furthest.max((skipped, pivots));
        }
        // The pivot agrees with itself for as long as any other does.
        rows[middle].value = key(furthest.0, [furthest.1; 2]);
        self.sort_by_keys(rows, shared);
    }

    /// The key of a prefix that shares `shared` symbols with a pivot.
    #[inline(always)]
    pub(super) fn key(&self, slot: usize, pivot: usize, shared: usize) -> u64 {
        let (skipped, words) =
            self.letters.mismatch(slot - shared, pivot - shared, self.depth - shared);
        key(skipped, words)
    }

    /// What prefixes share if they share `shared` symbols, and then a key.
    #[inline(always)]
    pub(super) fn shared_by_equal(&self, key: u64, shared: usize) -> Shared {
        let letters = self.letters;
        let (skipped, word) = split_key(key);
        let len = shared + skipped * letters.word_len + letters.shared(word, word);
        if letters.is_last(word) {
            Shared::All(len)
        } else if len >= self.depth {
            Shared::Depth
        } else {
            Shared::AtLeast(len)
        }
    }
}

/// From the words that a prefix shares with its pivot, and the next of each.
#[inline(always)]
fn key(skipped: usize, [own, pivots]: [Word; 2]) -> u64 {
    let high_byte = if own <= pivots { skipped } else { 255 - skipped };
    (high_byte as u64) << WORD_BITS | own
}

/// The words that a row shares with its pivot, and its next.
#[inline(always)]
fn split_key(key: u64) -> (usize, Word) {
    let high_byte = (key >> WORD_BITS) as usize;
    (high_byte.min(255 - high_byte), key % (1 << WORD_BITS))
}
