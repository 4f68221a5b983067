//! The spans of reads on each strand, from an index of one.
//!
//! A read mostly lies on one strand, so a few probes guess which, and it is matched against that one
//! first. A match on the other strand then matters only if it does not lie strictly inside one of those
//! spans. So it holds a window that lies in no span, or the last window of a span:
//!
//! ```text
//! read       ...............x.......................
//! spans      =============== =======================
//! in doubt             ----------              -----      for windows of 5
//! ```
//!
//! Only if one of those windows occurs there is the read matched against the other strand too.

use std::ops::Range;

use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::{ShardList, Wanted};

use crate::matches::MaximalMatches;
use crate::probes::{Region, matching_regions, probes_pay, regions};
use crate::{Error, Matcher, Span, Strand};

/// A longer read may well lie partly on each strand, or partly on none, so its strand is not guessed.
const LONGEST_GUESSED: usize = 1 << 10;
/// Where a guess tries its probes, in eighths of a read.
const TRIES: [usize; 4] = [4, 1, 7, 3];

/// A read's number, and one of its strands.
type Side = (usize, Strand);

/// Some reads, and what they are matched against.
pub(crate) struct Reads<'a, M: Matcher> {
    pub(crate) index: &'a M,
    pub(crate) forward: &'a [Vec<M::Symbol>],
    /// Their reverse complements, or none if only one strand is searched.
    pub(crate) reverse: &'a [Vec<M::Symbol>],
    /// The least length of a span, which is not 0.
    pub(crate) window: usize,
    pub(crate) monitor: Monitor<'a>,
}

impl<M: Matcher> Reads<'_, M> {
    /// The maximal matches on each strand, in any order and with the offsets of that strand. One that
    /// lies strictly inside a match on the other strand may be missing.
    pub(crate) fn spans(&self) -> Result<Vec<(Span, Strand)>, Error> {
        let (guessed, mut others) = self.guess_strands();
        let whole = guessed.iter().map(|&side| 0..self.symbols(side).len()).enumerate();
        let mut spans = Vec::new();
        self.add_spans(&guessed, &Vec::from_iter(whole), &mut spans)?;

        others.extend(self.with_doubtful_window(&guessed, &spans)?);
        let symbols = Vec::from_iter(others.iter().map(|&side| self.symbols(side)));
        let regions = regions(self.index, &symbols, self.window, self.probe_len(), self.monitor)?;
        self.add_spans(&others, &regions, &mut spans)?;
        Ok(spans)
    }

    fn symbols(&self, (read, strand): Side) -> &[M::Symbol] {
        match strand {
            Strand::Forward => &self.forward[read],
            Strand::Reverse => &self.reverse[read],
        }
    }

    /// Of the probes that are this long, about one in twenty or fewer occurs by chance.
    fn probe_len(&self) -> usize {
        ShardList::of(self.index).symbol_count().max(1).ilog(4) as usize + 3
    }

    /// The likelier side of some reads, in order, and all sides of the others.
    fn guess_strands(&self) -> (Vec<Side>, Vec<Side>) {
        let reads = 0..self.forward.len();
        if self.reverse.is_empty() {
            return (Vec::new(), reads.map(|read| (read, Strand::Forward)).collect());
        }
        let can_guess = |&read: &usize| {
            probes_pay(self.window, self.probe_len())
                && (self.window..=LONGEST_GUESSED).contains(&self.forward[read].len())
        };
        let (mut open, others): (Vec<_>, Vec<_>) = reads.partition(can_guess);
        let both = |&read: &usize| [(read, Strand::Forward), (read, Strand::Reverse)];
        // A wrong guess costs far more than a probe, so these are longer than the others.
        let len = self.window.min(self.probe_len() + 4);
        let mut guessed = Vec::new();
        for eighths in TRIES {
            let probe = |side| {
                let symbols = self.symbols(side);
                &symbols[(symbols.len() - len) * eighths / 8..][..len]
            };
            let counts =
                ShardList::of(self.index).count_many(open.iter().flat_map(both).map(probe));
            for (read, &counts) in std::mem::take(&mut open).into_iter().zip(counts.as_chunks().0) {
                match counts {
                    [0, 0] => open.push(read),
                    [forward, reverse] if forward < reverse => {
                        guessed.push((read, Strand::Reverse))
                    }
                    _ => guessed.push((read, Strand::Forward)),
                }
            }
        }
        guessed.sort_unstable();
        (guessed, open.iter().chain(&others).flat_map(both).collect())
    }

    /// Adds the spans in some regions of these sides.
    fn add_spans(
        &self,
        sides: &[Side],
        regions: &[Region],
        spans: &mut Vec<(Span, Strand)>,
    ) -> Result<(), Error> {
        let symbols = Vec::from_iter(sides.iter().map(|&side| self.symbols(side)));
        let rounds = matching_regions(self.index, &symbols, regions, Wanted::Maximal(self.window));
        let mut matches = MaximalMatches::new(rounds);
        while let Some(span) = matches.try_next(Some(self.monitor))? {
            let (side, range) = &regions[span.query];
            let (query, strand) = sides[*side];
            let start = range.start + span.start;
            spans.push((Span { query, start, end: range.start + span.end, ..span }, strand));
            // They are sorted, and then copied.
            self.monitor.holding(3 * size_of_val(&spans[..]))?;
        }
        Ok(())
    }

    /// Of the sides opposite the guessed ones, those that have a window which these spans leave in doubt.
    fn with_doubtful_window(
        &self,
        guessed: &[Side],
        mut spans: &[(Span, Strand)],
    ) -> Result<Vec<Side>, Error> {
        let mut sides = Vec::new();
        let mut stretches = Vec::new();
        for &(read, strand) in guessed {
            let count = spans.iter().take_while(|(span, _)| span.query == read).count();
            let own;
            (own, spans) = spans.split_at(count);
            let side =
                (read, if strand == Strand::Forward { Strand::Reverse } else { Strand::Forward });
            let symbols = self.symbols(side);
            let len = symbols.len();
            for Range { start, end } in in_doubt(own, len, self.window) {
                sides.push(side);
                stretches.push(&symbols[len - end..len - start]);
            }
        }

        // Most probes that occur do so by chance, which searching for their windows shows.
        let regions = regions(self.index, &stretches, self.window, self.probe_len(), self.monitor)?;
        let windows = regions.iter().flat_map(|(stretch, range)| {
            stretches[*stretch][range.clone()]
                .windows(self.window)
                .map(|own| (sides[*stretch], own))
        });
        let counts = ShardList::of(self.index).count_many(windows.clone().map(|(_, own)| own));
        let occurring = windows.zip(counts).filter(|&(_, count)| count > 0);
        let mut sides = Vec::from_iter(occurring.map(|((side, _), _)| side));
        sides.dedup();
        Ok(sides)
    }
}

/// The offsets of a read whose windows its spans leave in doubt: those before the first span, and around
/// the end of each. Some ranges are shorter than a window.
fn in_doubt(
    spans: &[(Span, Strand)],
    len: usize,
    window: usize,
) -> impl Iterator<Item = Range<usize>> {
    let up_to = move |next: usize| spans.get(next).map_or(len, |(span, _)| span.start + window - 1);
    let around_end = move |(place, (span, _)): (usize, &(Span, Strand))| {
        span.end - window..up_to(place + 1).max(span.end).min(len)
    };
    std::iter::once(0..up_to(0)).chain(spans.iter().enumerate().map(around_end))
}
