//! Compares the pattern with the text, at the places that a [walk](super::walk) could not rule out.

use endpos_core::internal::query::{Locus, Primitives};
use endpos_core::internal::text::bytes_of;
use endpos_storage::{differing_bytes, prefetch};

use super::{ApproximatePattern, Hit};
use crate::Symbol;

/// The candidates whose text is fetched together. Their list stays below the 1 KB up to which
/// allocators are quickest, since each pattern makes its own.
const BATCH: usize = 60;

pub(super) struct Candidates<'a, S, I> {
    index: &'a I,
    pattern: &'a ApproximatePattern<S>,
    most: usize,
    /// The length of each piece but the last, which has the rest.
    piece_len: usize,
    /// Where those start that wait for their text, each with the first piece of its walk.
    waiting: Vec<(usize, usize)>,
    hits: Vec<Hit>,
}

impl<'a, S: Symbol, I: Primitives<S>> Candidates<'a, S, I> {
    pub(super) fn new(
        index: &'a I,
        pattern: &'a ApproximatePattern<S>,
        most: usize,
        piece_len: usize,
    ) -> Self {
        Self {
            index,
            pattern,
            most,
            piece_len,
            waiting: Vec::with_capacity(BATCH),
            hits: Vec::new(),
        }
    }

    /// The most hits that there can be so far.
    pub(super) fn len(&self) -> usize {
        self.hits.len() + self.waiting.len()
    }

    /// Adds the occurrences of a string that the walk from the piece `first` has come to, with so many
    /// mismatches.
    pub(super) fn add(&mut self, locus: Locus<I::Place>, first: usize, mismatches: usize) {
        let starts = self.index.starts_at(locus);
        if locus.len == self.pattern.len() {
            return self.hits.extend(starts.map(|slot| Hit { slot, mismatches }));
        }
        let stored = self.stored();
        let shift = first * self.piece_len;
        starts.filter_map(|start| start.checked_sub(shift)).for_each(|slot| {
            // The first block of the comparison may lie in two cache lines.
            prefetch(stored, slot);
            prefetch(stored, slot + 15 / size_of::<S>());
            self.waiting.push((slot, first));
            if self.waiting.len() == BATCH {
                self.check_waiting();
            }
        });
    }

    /// The hits in order.
    pub(super) fn finish(mut self) -> Vec<Hit> {
        self.check_waiting();
        self.hits.sort_unstable();
        self.hits
    }

    /// The text's slots, or none if it is not stored.
    fn stored(&self) -> &'a [S] {
        self.index.stored_text().map_or(&[], |tape| tape.slots())
    }

    fn check_waiting(&mut self) {
        let Self { pattern, most, .. } = *self;
        let stored = self.stored();
        let block = pattern.plain_bytes().first_chunk();
        for place in 0..self.waiting.len() {
            let (slot, first) = self.waiting[place];
            // Nearly all fail, so a stored text is asked before the table of documents.
            let may_match = stored.get(slot..slot + pattern.len()).is_none_or(|window| match block
                .zip(bytes_of(window).first_chunk())
            {
                Some((&block, &window)) => differing_bytes(block, window) <= most,
                None => pattern.mismatches(window, most).is_some(),
            });
            if may_match {
                self.check_one(slot, first);
            }
        }
        self.waiting.clear();
    }

    #[inline(never)]
    fn check_one(&mut self, slot: usize, first: usize) {
        let documents = self.index.documents();
        let end = slot + self.pattern.len();
        if end > documents.extent(documents.document_of(slot)).end {
            return;
        }
        let window = self.index.symbols(slot..end);
        if let Some(mismatches) = self.pattern.mismatches(&window, self.most)
            && self.first_staircase(&window) == first
        {
            self.hits.push(Hit { slot, mismatches });
        }
    }

    /// The first piece from which an occurrence's mismatches keep to the staircase. Several walks may
    /// find an occurrence, and only that piece's reports it.
    ///
    /// Go through the pieces, one up for each mismatch and one down at each piece's end. The staircase
    /// holds from a piece if all later pieces end below its start. The first such is the last highest.
    fn first_staircase(&self, window: &[S]) -> usize {
        let mut height = 0isize;
        let mut highest = (0, 0);
        for (place, &symbol) in window[..self.most * self.piece_len].iter().enumerate() {
            height += isize::from(self.pattern.differs(place, symbol));
            if (place + 1).is_multiple_of(self.piece_len) {
                height -= 1;
                highest = highest.max((height, place / self.piece_len + 1));
            }
        }
        highest.1
    }
}
