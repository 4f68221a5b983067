//! What some consecutive ranks add to each table. Sections are made on all threads.

use endpos_storage::narrow;

use super::Tuning;
use crate::alphabet::{END, Letter};
use crate::links::{BLOCK, Codes};
use crate::positions::STRETCH;

/// Ranks in one thread's task: a multiple of every block and stretch, and small enough for a cache.
pub(crate) const SECTION: usize = STRETCH << 15;

/// Some consecutive prefixes in sorted order. The first rank is a multiple of [`Tuning::unit`].
pub(crate) struct Prefixes<'a> {
    /// Where each ends.
    pub(crate) slots: &'a [usize],
    /// What follows each, and what follows the prefix before the first.
    pub(crate) letters: &'a [Letter],
    pub(crate) letter_before: Letter,
    /// Their LCP values, with zeros up to a whole [`BLOCK`].
    pub(crate) lcp: &'a [u32],
}

/// A *place* here is a rank, counted from the section's first.
#[derive(Default)]
pub(crate) struct Section {
    pub(super) len: usize,
    /// Places with their slots.
    pub(super) samples: Vec<(u32, usize)>,
    /// The last slots of whole documents.
    pub(super) ends: Vec<usize>,
    /// The least and the greatest slot of each stretch.
    pub(super) extremes: Vec<[usize; 2]>,
    pub(super) codes: Vec<Codes>,
    pub(super) least: Vec<u32>,
    /// Places with their LCP.
    pub(super) large: Vec<[u32; 2]>,
    pub(super) lcp_sum: u64,
    pub(super) greatest_lcp: u32,
}

impl Section {
    pub(crate) fn of(prefixes: &Prefixes<'_>, tuning: Tuning) -> Self {
        let &Prefixes { slots, letters, letter_before, lcp } = prefixes;
        let is_sampled = |slot: usize| slot & (tuning.sample_rate - 1) == 0;
        let extremes = |stretch: &[usize]| {
            let widen =
                |[least, most]: [usize; 2], &slot: &usize| [least.min(slot), most.max(slot)];
            stretch.iter().fold([usize::MAX, 0], widen)
        };
        let ends = letters.iter().zip(slots).filter(|&(&letter, _)| letter == END);
        let mut section = Self {
            len: slots.len(),
            samples: (0..).zip(slots.iter().copied()).filter(|own| is_sampled(own.1)).collect(),
            ends: ends.map(|(_, &slot)| slot).collect(),
            extremes: slots.chunks(STRETCH * tuning.sample_rate).map(extremes).collect(),
            lcp_sum: lcp.iter().copied().map(u64::from).sum(),
            greatest_lcp: lcp.iter().copied().max().unwrap_or(0),
            ..Self::default()
        };

        let Some(cap) = tuning.cap else { return section };
        for (start, values) in (0..).step_by(BLOCK).zip(lcp.as_chunks().0) {
            let (codes, least) = Codes::of(values, cap);
            section.codes.push(codes);
            section.least.push(least);
            let mut large = !codes.below(cap as usize);
            while large != 0 {
                let place = start + large.trailing_zeros() as usize;
                large &= large - 1;
                let letter = letters[place];
                let neighbour = place.checked_sub(1).map_or(letter_before, |own| letters[own]);
                // Otherwise the value is one less than at the rank that this one steps to.
                if (letter != neighbour) | (letter == END) | is_sampled(slots[place]) {
                    section.large.push([narrow(place), lcp[place]]);
                }
            }
        }
        section
    }
}
