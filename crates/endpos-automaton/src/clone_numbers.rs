//! The numbers that the scan in `from_sorted.rs` will give the clones, found before it starts.
//!
//! That scan numbers the clones from 1 as their LCP intervals close, and finds the targets of
//! transitions with a counter for each symbol. A thread that scans one section must know two things
//! in advance: the number of its own first clone, and where each of its counters starts.
//!
//! The first is a count of the intervals in earlier sections. For the second, take a section's
//! prefixes that `c` follows, and append the `c`. That keeps them in order, so they are a range of
//! ranks, the *cell* of that symbol and section. The section's transitions on `c` lead into the
//! cell, so its counter starts at the first clone that closes there. Cells lie in order of symbol
//! and then of section, and counting pairs of neighbouring symbols in the text gives their sizes.
//!
//! # Example
//!
//! `banana` in two sections. The first has the empty prefix and those that end with `a`:
//!
//! ```text
//! rank  prefix   section  cell    closes
//! 0              0
//! 1         ba   0        (a, 1)
//! 2       bana   0        (a, 1)
//! 3     banana   0        (a, 1)  clones 1 and 2
//! 4          b   1        (b, 0)
//! 5        ban   1        (n, 0)
//! 6      banan   1        (n, 0)  clone 3
//! ```
//!
//! `ban` is in cell `(n, 0)` because it ends with `n`, and `ba` is in section 0. Two clones close
//! before that cell, so section 0 starts its counter of `n` at 3. None closes before `(a, 1)`, so
//! section 1 starts its counter of `a` at 1.

use std::ops::Range;

use endpos_array::internal::{Alphabet, Sorted};
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::Tape;
use endpos_core::{Error, Symbol};
use endpos_storage::narrow;

pub(crate) struct CloneNumbers {
    /// How many clones each section has.
    pub(crate) counts: Vec<usize>,
    /// The first clone of each cell, by symbol and then by section.
    firsts: Vec<u32>,
}

impl CloneNumbers {
    /// `prefixes` has the slots at which the prefixes of `tape` end, sorted by their reverses.
    pub(crate) fn new<S: Symbol>(
        tape: &Tape<S>,
        alphabet: &Alphabet,
        prefixes: &Sorted,
        sections: &[Range<usize>],
        monitor: Monitor<'_>,
    ) -> Result<Self, Error> {
        let lcp = &prefixes.lcp[..];
        // Sections are cut between last symbols, so the symbol at each cut tells them apart.
        let last_symbol = |rank: usize| tape.slots()[prefixes.suffixes[rank] as usize - 1];
        let cuts: Vec<S> = sections[1..].iter().map(|ranks| last_symbol(ranks.start)).collect();
        let cells = cell_starts(tape, alphabet, &cuts);

        // Each thread counts the intervals of its section, and reads off the count wherever a cell
        // starts in it.
        let counted = monitor.share("counting states", lcp.len(), sections, |section, phase| {
            let after = |rank: usize| cells.partition_point(|&start| (start as usize) < rank);
            let mut starts = &cells[after(section.start)..after(section.end)];
            let mut counter = IntervalCounter::default();
            let mut closed_before_cells = Vec::new();
            phase.in_pieces(section.clone(), |mut ranks| {
                while let Some(&start) = starts.first().filter(|&&s| (s as usize) < ranks.end) {
                    counter.scan(lcp, ranks.start..start as usize);
                    closed_before_cells.push(counter.closed);
                    ranks.start = start as usize;
                    starts = &starts[1..];
                }
                counter.scan(lcp, ranks);
                0
            })?;
            Ok((counter.closed, closed_before_cells))
        })?;

        // Counts within sections become numbers within the whole. The root has taken 0.
        let mut numbers = Self { counts: Vec::new(), firsts: Vec::new() };
        let mut next = 1;
        for (count, closed_before_cells) in counted {
            numbers
                .firsts
                .extend(closed_before_cells.into_iter().map(|closed| narrow(next + closed)));
            numbers.counts.push(count);
            next += count;
        }
        // Empty cells at the very end start in no section.
        numbers.firsts.resize(cells.len(), narrow(next));
        Ok(numbers)
    }

    /// For each symbol's code, the first clone that a section reaches by it.
    pub(crate) fn first_targets(&self, section: usize) -> Vec<u32> {
        self.firsts.iter().copied().skip(section).step_by(self.counts.len()).collect()
    }
}

/// The first rank of each cell, given the least last symbol of each section after the first.
fn cell_starts<S: Symbol>(tape: &Tape<S>, alphabet: &Alphabet, cuts: &[S]) -> Vec<u32> {
    let sections = cuts.len() + 1;
    let mut cells = vec![0; alphabet.size() * sections];
    for extent in tape.extents() {
        // The section of the prefix before `symbol`, which that prefix's last symbol decides. The
        // empty prefix is in the first.
        let mut section = 0;
        for &symbol in &tape.slots()[extent] {
            cells[alphabet.code(symbol) * sections + section] += 1;
            section = cuts.partition_point(|&cut| cut <= symbol);
        }
    }
    // Sizes become starts. The empty prefixes come before all cells.
    let mut start = narrow(tape.document_count());
    cells.iter_mut().for_each(|cell| start += std::mem::replace(cell, start));
    cells
}

/// Counts the intervals that `Sorted::fold_section` would visit, several times faster: it keeps
/// only their depths, and no children.
#[derive(Default)]
struct IntervalCounter {
    /// The depths of the open intervals, from the root's to `depths[innermost]`.
    depths: Vec<u32>,
    innermost: usize,
    /// The intervals that have ended so far.
    closed: usize,
}

impl IntervalCounter {
    /// Goes on through some more ranks.
    fn scan(&mut self, lcp: &[u32], ranks: Range<usize>) {
        let mut innermost = self.innermost;
        let mut closed = self.closed;
        let mut rank = ranks.start;
        // Each rank opens at most one interval.
        self.depths.resize(self.depths.len().max(innermost + ranks.len() + 2), 0);
        // Whether an interval opens or closes cannot be predicted, so each step may do either,
        // without a branch.
        while rank < ranks.end {
            let depth = lcp.get(rank + 1).copied().unwrap_or(0);
            let open = self.depths[innermost];
            let opens = usize::from(open < depth);
            let closes = usize::from(open > depth);
            // This is past the top of the stack, and so harmless, unless an interval opens.
            self.depths[innermost + 1] = depth;
            innermost = innermost + opens - closes;
            closed += closes;
            // Several intervals may close at one rank, so a step that closes one stays there.
            rank += 1 - closes;
        }
        (self.innermost, self.closed) = (innermost, closed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_worked_example_is_right() {
        let text = crate::Text::<u8>::from("banana");
        let tape = Tape::of(&text);
        let prefixes = Sorted {
            suffixes: [0, 2, 4, 6, 1, 3, 5].into_iter().collect(),
            lcp: [0, 0, 1, 3, 0, 0, 2].into_iter().collect(),
        };
        let alphabet = Alphabet::of(tape.slots());
        let numbers = Monitor::without_options(|options| {
            CloneNumbers::new(tape, &alphabet, &prefixes, &[0..4, 4..7], Monitor::new(options))
        });
        assert_eq!(numbers.counts, [2, 1]);
        assert_eq!(numbers.first_targets(0)[alphabet.code(b'n')], 3);
        assert_eq!(numbers.first_targets(1)[alphabet.code(b'a')], 1);
    }
}
