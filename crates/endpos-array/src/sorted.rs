use endpos_core::internal::{Monitor, Table, Tape, assert_sound, narrow};
use endpos_core::{Error, SortedSuffixes, Symbol};

use crate::lcp::lcp_array;
use crate::order::check_order;
use crate::sort::sort;

/// A suffix array and its LCP array, bare: what every route from sorted suffixes starts with.
///
/// It has an entry for every slot. The first are the empty suffixes, one for each document.
#[derive(Clone)]
pub struct Sorted {
    /// Where each suffix starts.
    pub suffixes: Table<u32>,
    /// The length of each suffix's common prefix with the one before.
    pub lcp: Table<u32>,
}

impl Sorted {
    /// Sorts a tape's suffixes.
    ///
    /// # Errors
    ///
    /// If the work is cancelled or over the budget, or the tape is from a damaged file.
    pub fn of<S: Symbol>(tape: &Tape<S>, monitor: Monitor<'_>) -> Result<Self, Error> {
        // libsais relies on the zero that ends each document.
        tape.check_documents()?;
        let monitor = monitor.holding(tape.slots().len().saturating_mul(12))?;
        let suffixes = sort(tape, monitor)?;
        Ok(Self { lcp: lcp_array(tape, &suffixes, monitor)?, suffixes })
    }

    /// Checks that `suffixes` are a tape's sorted suffixes, and copies them.
    ///
    /// # Errors
    ///
    /// If they are not, or the work is cancelled or over the budget.
    pub fn checked<S: Symbol>(
        tape: &Tape<S>,
        suffixes: &Table<u32>,
        monitor: Monitor<'_>,
    ) -> Result<Self, Error> {
        let monitor = monitor.holding(2 * suffixes.bytes())?;
        check_order(tape, suffixes, monitor)?;
        Ok(Self { lcp: lcp_array(tape, suffixes, monitor)?, suffixes: suffixes.clone() })
    }

    /// Writes down the suffixes that an index lists.
    ///
    /// # Errors
    ///
    /// If the work is cancelled or over the budget.
    pub fn extract(index: &impl SortedSuffixes, monitor: Monitor<'_>) -> Result<Self, Error> {
        let mut slots = index.sorted_slots();
        let len = slots.len();
        monitor.holding(len.saturating_mul(8))?;
        let mut sorted = Self::zeroed(len);
        monitor.in_pieces("listing suffixes", len, |ranks| {
            for (rank, suffix) in ranks.zip(&mut slots) {
                assert_sound(suffix.slot < len && suffix.lcp < len);
                (sorted.suffixes[rank], sorted.lcp[rank]) =
                    (narrow(suffix.slot), narrow(suffix.lcp));
            }
            Ok(())
        })?;
        Ok(sorted)
    }

    /// Arrays of `len` zeros, to be filled.
    pub fn zeroed(len: usize) -> Self {
        Self { suffixes: Table::zeroed(len), lcp: Table::zeroed(len) }
    }

    /// Each suffix's prefixes are new substrings, except those that it shares with the one before.
    pub fn distinct_substrings<S: Symbol>(&self, tape: &Tape<S>) -> u64 {
        let prefixes = tape.spans().map(|span| span.len() as u64 * (span.len() as u64 + 1) / 2);
        prefixes.sum::<u64>() - self.lcp.iter().map(|&lcp| u64::from(lcp)).sum::<u64>()
    }

    /// The bytes in use.
    pub fn bytes(&self) -> usize {
        self.suffixes.bytes() + self.lcp.bytes()
    }
}
