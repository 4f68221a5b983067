//! Compares any two prefixes by reading less than a period of the [cover](super::cover).

use std::cmp::Ordering;

use endpos_array::internal::Minima;
use endpos_core::Error;
use endpos_core::internal::progress::Monitor;
use endpos_storage::{Table, prefetch};

use super::cover::Cover;
use super::letters::Letters;
use super::refine::{Refiner, Row, TIE};
use super::sample;

pub(super) struct Order {
    pub(super) letters: Letters,
    cover: Cover,
    /// The rank of each sampled prefix among those, and their LCP values.
    ranks: Table<u32>,
    lcp: Table<u32>,
    minima: Minima,
}

impl Order {
    /// That of a text with `len` slots.
    pub(super) fn new(letters: Letters, len: usize, monitor: Monitor<'_>) -> Result<Self, Error> {
        let cover = Cover::new(monitor.is_in_sections());
        let (ranks, lcp) = sample::sort(&letters, &cover, len, monitor.holding(letters.bytes())?)?;
        Ok(Self { minima: Minima::new(&lcp), letters, cover, ranks, lcp })
    }

    /// What it takes beside the letters.
    pub(super) fn bytes_for(len: usize) -> usize {
        let sample = Cover::new(false).number(len);
        8 * sample + sample / 15
    }

    /// What sorts prefixes as deep as the sample needs.
    #[inline(always)]
    pub(super) fn refiner(&self) -> Refiner<'_> {
        Refiner { letters: &self.letters, depth: self.cover.period }
    }

    pub(super) fn compare(&self, a: usize, b: usize) -> Ordering {
        let (_, [own, other]) = self.letters.mismatch(a, b, self.cover.steps_back(a, b));
        match own.cmp(&other) {
            Ordering::Equal if self.letters.is_last(own) => a.cmp(&b),
            Ordering::Equal => self.compare_tied(a, b),
            order => order,
        }
    }

    /// The LCP of two prefixes, of which `a` comes first.
    pub(super) fn shared(&self, a: usize, b: usize) -> usize {
        let letters = &self.letters;
        let (skipped, [own, other]) = letters.mismatch(a, b, self.cover.steps_back(a, b));
        if own == other && !letters.is_last(own) {
            return self.shared_by_tied(a, b);
        }
        skipped * letters.word_len + letters.shared(own, other)
    }

    /// The steps that take two prefixes into the sample, and their ranks there. The prefixes must
    /// share the symbols that those steps pass.
    #[inline(always)]
    fn in_sample(&self, a: usize, b: usize) -> (usize, [usize; 2]) {
        let steps = self.cover.steps_back(a, b);
        (steps, [a, b].map(|slot| self.ranks[self.cover.number(slot - steps)] as usize))
    }

    #[inline(always)]
    fn compare_tied(&self, a: usize, b: usize) -> Ordering {
        let (_, [own, other]) = self.in_sample(a, b);
        own.cmp(&other)
    }

    fn shared_by_tied(&self, a: usize, b: usize) -> usize {
        let (steps, [own, other]) = self.in_sample(a, b);
        steps + self.minima.of(&self.lcp, own + 1..other + 1)
    }

    /// Sorts rows, and sets their letters and LCP values. The first value is 0.
    pub(super) fn sort(&self, rows: &mut [Row]) {
        self.refiner().sort(rows);
        // Each pass over a few groups asks for what the next will read.
        let mut groups =
            rows.chunk_by_mut(|_, later| later.value == TIE).filter(|group| group.len() > 1);
        let mut few = Vec::new();
        while let Some(first) = groups.next() {
            few.push(first);
            few.extend(groups.by_ref().take(7));
            for row in few.iter().flat_map(|group| group.iter().take(32)) {
                // The ranks of a period before a slot are one or two cache lines.
                let end = self.cover.number(row.slot());
                prefetch(&self.ranks, end);
                prefetch(&self.ranks, end - self.cover.marks.len());
            }
            for group in &mut few {
                let first_value = group[0].value;
                group.sort_unstable_by(|a, b| self.compare_tied(a.slot(), b.slot()));
                group[0].value = first_value;
                for pair in group.windows(2).take(32) {
                    prefetch(&self.lcp, self.in_sample(pair[0].slot(), pair[1].slot()).1[1]);
                }
            }
            for group in few.drain(..) {
                for place in 1..group.len() {
                    let shared = self.shared_by_tied(group[place - 1].slot(), group[place].slot());
                    group[place].value = shared as u64;
                }
            }
        }
    }
}
