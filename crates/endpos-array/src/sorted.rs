use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::SortedSlots;
use endpos_core::internal::text::Tape;
use endpos_core::{Error, SortedSuffixes, Symbol};
use endpos_storage::{TASK, Table, assert_sound, map_on_threads, narrow, prefetch, take_front};

use crate::lcp::lcp_array;
use crate::order::check_order;
use crate::scanner::Scanner;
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
    /// The most bytes for each slot that sorting holds at any time.
    pub const PEAK_BYTES: usize = if cfg!(feature = "sais") { 9 } else { 12 };

    /// How many ranks ahead a scan prefetches.
    pub const AHEAD: usize = 24;

    /// Sorts a tape's suffixes.
    ///
    /// # Errors
    ///
    /// If the work is cancelled or over the budget, or the tape is from a damaged file.
    pub fn of<S: Symbol>(text: Scanner<'_, S>, monitor: Monitor<'_>) -> Result<Self, Error> {
        // libsais relies on the zero that ends each document.
        text.tape.check_documents()?;
        let monitor = monitor.holding(text.slots.len().saturating_mul(Self::PEAK_BYTES))?;
        let suffixes = sort(text, monitor)?;
        Ok(Self { lcp: lcp_array(text, &suffixes, monitor)?, suffixes })
    }

    /// Checks that `suffixes` are a tape's sorted suffixes, and copies them.
    ///
    /// # Errors
    ///
    /// If they are not, or the work is cancelled or over the budget.
    pub fn checked<S: Symbol>(
        text: Scanner<'_, S>,
        suffixes: &Table<u32>,
        monitor: Monitor<'_>,
    ) -> Result<Self, Error> {
        let monitor = monitor.holding(2 * suffixes.bytes())?;
        check_order(text.tape, suffixes, monitor)?;
        Ok(Self { lcp: lcp_array(text, suffixes, monitor)?, suffixes: suffixes.clone() })
    }

    /// Writes down the suffixes that an index lists.
    ///
    /// # Errors
    ///
    /// If the work is cancelled or over the budget.
    pub fn extract(index: &impl SortedSuffixes, monitor: Monitor<'_>) -> Result<Self, Error> {
        let len = Tape::of(index.text()).slots().len();
        monitor.holding(len.saturating_mul(8))?;
        let mut sorted = Self::zeroed(len);
        let sections = index.__slots().sorted_sections(monitor.section_count(len));
        assert_sound(sections.iter().map(ExactSizeIterator::len).sum::<usize>() == len);
        // Each section gets its own part of both arrays, so threads can fill them without locks.
        let mut slots = &mut sorted.suffixes[..];
        let mut lcp = &mut sorted.lcp[..];
        let tasks = sections.into_iter().map(|section| {
            (take_front(&mut slots, section.len()), take_front(&mut lcp, section.len()), section)
        });
        monitor.share("listing suffixes", len, tasks, |(slots, lcp, mut section), phase| {
            phase.in_pieces(0..slots.len(), |ranks| {
                for (rank, suffix) in ranks.zip(&mut section) {
                    assert_sound(suffix.slot < len && suffix.lcp < len);
                    (slots[rank], lcp[rank]) = (narrow(suffix.slot), narrow(suffix.lcp));
                }
                0
            })
        })?;
        Ok(sorted)
    }

    /// Arrays of `len` zeros, to be filled.
    pub fn zeroed(len: usize) -> Self {
        Self { suffixes: Table::zeroed(len), lcp: Table::zeroed(len) }
    }

    /// Prefetches for a scan that builds tree edges and is now at `rank`.
    ///
    /// The scan needs the first symbol of each edge, and an edge begins where a suffix stops
    /// agreeing with a neighbour in the array. So this loads those two places of the suffix that is
    /// [`AHEAD`](Self::AHEAD) ranks later.
    #[inline(always)]
    pub fn prefetch_partings<S>(&self, slots: &[S], rank: usize) {
        if let Some(&[before, after]) = self.lcp.get(rank + Self::AHEAD..rank + Self::AHEAD + 2) {
            let slot = self.suffixes[rank + Self::AHEAD] as usize;
            prefetch(slots, slot + before as usize);
            prefetch(slots, slot + after as usize);
        }
    }

    /// The number of distinct non-empty substrings.
    ///
    /// Every substring is a prefix of a suffix. A suffix's prefixes are new, except those that it
    /// shares with the suffix before it. So `banana` has 21 prefixes of suffixes, less LCPs that
    /// sum to 6, which is 15.
    pub fn distinct_substrings<S: Symbol>(&self, tape: &Tape<S>) -> u64 {
        let prefixes =
            tape.extents().map(|extent| extent.len() as u64 * (extent.len() as u64 + 1) / 2);
        let sum = |lcp: &[u32]| lcp.iter().map(|&lcp| u64::from(lcp)).sum::<u64>();
        prefixes.sum::<u64>() - map_on_threads(self.lcp.chunks(TASK), sum).iter().sum::<u64>()
    }

    /// The bytes in use.
    pub fn bytes(&self) -> usize {
        self.suffixes.bytes() + self.lcp.bytes()
    }
}
