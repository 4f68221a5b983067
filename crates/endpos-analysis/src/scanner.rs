//! Finds a pattern by reading a document, with the algorithm of Knuth, Morris and Pratt. It counts
//! overlaps, takes linear time on periodic text too, and needs only a piece of the document at a
//! time.

use std::ops::Range;

use endpos_core::internal::progress::Monitor;
use endpos_core::internal::query::Primitives;

use crate::{Error, Symbol};

/// The symbols that are read at a time.
const PIECE: usize = 1 << 16;

pub(crate) struct Scanner<'a, S> {
    pattern: &'a [S],
    /// For each length, the longest border of the pattern's prefix of that length: a proper prefix
    /// that is also a suffix.
    borders: Vec<usize>,
}

impl<'a, S: Symbol> Scanner<'a, S> {
    /// The scanner for a pattern that is not empty.
    pub(crate) fn new(pattern: &'a [S]) -> Self {
        let mut scanner = Self { pattern, borders: vec![0, 0] };
        let mut border = 0;
        for &symbol in &pattern[1..] {
            border = scanner.step(border, symbol);
            scanner.borders.push(border);
        }
        scanner
    }

    /// The least shift under which the pattern agrees with itself.
    pub(crate) fn period(&self) -> usize {
        self.pattern.len() - self.borders[self.pattern.len()]
    }

    /// How much of the pattern has been matched after one more symbol.
    #[inline]
    fn step(&self, mut matched: usize, symbol: S) -> usize {
        while matched > 0 && self.pattern.get(matched) != Some(&symbol) {
            matched = self.borders[matched];
        }
        matched + usize::from(self.pattern[matched] == symbol)
    }

    /// Visits the offset of each occurrence in the document with this extent.
    pub(crate) fn scan(
        &self,
        index: &impl Primitives<S>,
        extent: Range<usize>,
        monitor: Monitor<'_>,
        mut visit: impl FnMut(usize),
    ) -> Result<(), Error> {
        let mut matched = 0;
        for start in extent.clone().step_by(PIECE) {
            monitor.check_cancelled()?;
            let piece = index.symbols(start..extent.end.min(start + PIECE));
            for (end, &symbol) in (start - extent.start + 1..).zip(piece.iter()) {
                matched = self.step(matched, symbol);
                if matched == self.pattern.len() {
                    visit(end - matched);
                }
            }
        }
        Ok(())
    }
}
