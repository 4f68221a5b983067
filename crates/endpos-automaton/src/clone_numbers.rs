//! The numbers that a scan of sorted suffixes will give the clones, found before it starts.
//!
//! Clones are numbered in post-order, from 1. A thread that scans a section must know the number of
//! its first clone, and for each symbol, that of the first clone that the section's transitions on
//! the symbol reach. The suffixes that are the symbol followed by a suffix in the section are a
//! range of ranks, a *cell*, so that is the first clone to end in the cell.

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
    /// `ends` and `lcp` are the sorted suffixes of the reverse of `tape`, as its end positions.
    pub(crate) fn new<S: Symbol>(
        tape: &Tape<S>,
        alphabet: &Alphabet,
        prefixes: &Sorted,
        sections: &[Range<usize>],
        monitor: Monitor<'_>,
    ) -> Result<Self, Error> {
        let (ends, lcp) = (&prefixes.suffixes[..], &prefixes.lcp[..]);
        let first_symbol = |ranks: &Range<usize>| tape.slots()[ends[ranks.start] as usize - 1];
        let cuts: Vec<S> = sections[1..].iter().map(first_symbol).collect();
        let cells = cell_starts(tape, alphabet, &cuts);

        let counted = monitor.share("counting states", lcp.len(), sections, |section, phase| {
            let after = |rank: usize| cells.partition_point(|&start| (start as usize) < rank);
            let mut starts = &cells[after(section.start)..after(section.end)];
            let (mut counter, mut closed) = (IntervalCounter::default(), Vec::new());
            phase.in_pieces(section.clone(), |mut ranks| {
                while let Some(&start) = starts.first().filter(|&&s| (s as usize) < ranks.end) {
                    counter.scan(lcp, ranks.start..start as usize);
                    closed.push(counter.closed);
                    (ranks.start, starts) = (start as usize, &starts[1..]);
                }
                counter.scan(lcp, ranks);
                0
            })?;
            Ok((counter.closed, closed))
        })?;

        let (mut numbers, mut next) = (Self { counts: Vec::new(), firsts: Vec::new() }, 1);
        for (count, closed) in counted {
            numbers.firsts.extend(closed.into_iter().map(|closed| narrow(next + closed)));
            numbers.counts.push(count);
            next += count;
        }
        // The last cells may be empty.
        numbers.firsts.resize(cells.len(), narrow(next));
        Ok(numbers)
    }

    /// For each symbol's code, the first clone that a section reaches by it.
    pub(crate) fn first_targets(&self, section: usize) -> Vec<u32> {
        self.firsts.iter().copied().skip(section).step_by(self.counts.len()).collect()
    }
}

/// The first rank of each cell, if the sections after the first begin with the symbols of `cuts`.
fn cell_starts<S: Symbol>(tape: &Tape<S>, alphabet: &Alphabet, cuts: &[S]) -> Vec<u32> {
    let sections = cuts.len() + 1;
    let mut cells = vec![0; alphabet.size() * sections];
    for span in tape.spans() {
        // In the reversed text, a symbol is followed by the one that it follows here.
        let mut section = 0;
        for &symbol in &tape.slots()[span] {
            cells[alphabet.code(symbol) * sections + section] += 1;
            section = cuts.partition_point(|&cut| cut <= symbol);
        }
    }
    let mut start = narrow(tape.document_count());
    cells.iter_mut().for_each(|cell| start += std::mem::replace(cell, start));
    cells
}

/// Counts the intervals that `Sorted::fold_section` would visit, several times faster.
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
        let (mut innermost, mut closed, mut rank) = (self.innermost, self.closed, ranks.start);
        self.depths.resize(self.depths.len().max(innermost + ranks.len() + 2), 0);
        // Whether an interval opens or closes cannot be predicted, so each step may do either,
        // without a branch.
        while rank < ranks.end {
            let (depth, open) = (lcp.get(rank + 1).copied().unwrap_or(0), self.depths[innermost]);
            let (opens, closes) = (usize::from(open < depth), usize::from(open > depth));
            self.depths[innermost + 1] = depth;
            innermost = innermost + opens - closes;
            closed += closes;
            rank += 1 - closes;
        }
        (self.innermost, self.closed) = (innermost, closed);
    }
}
