//! Reads the text back. Each step gives the symbol that follows a prefix, so reading walks on from a
//! slot whose rank is known: a sampled one, or the start of a document.

use std::ops::Range;

use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::Tape;
use endpos_core::{Error, Options, Symbol, Text};
use endpos_storage::{Table, assert_sound};

use crate::SuccinctAutomaton;
use crate::alphabet::END;
use crate::wavelet::WALKERS;

/// # The text
impl<S: Symbol> SuccinctAutomaton<S> {
    /// The number of symbols. O(1).
    pub fn symbol_count(&self) -> usize {
        self.documents.symbol_count()
    }

    /// The number of documents. O(1).
    pub fn document_count(&self) -> usize {
        self.documents.document_count()
    }

    /// A document's length, if there is such a document. O(1).
    pub fn document_len(&self, document: usize) -> Option<usize> {
        (document < self.document_count()).then(|| self.documents.extent(document).len())
    }

    /// A document's name, if it has one. O(1).
    pub fn name(&self, document: usize) -> Option<&str> {
        self.documents.name(document)
    }

    /// Some symbols of a document, if there is such a document. The range stops at its end. It takes
    /// a step for each symbol, and up to twice the sample rate.
    ///
    /// # Examples
    ///
    /// ```
    /// let index = endpos_succinct::SuccinctAutomaton::new("banana")?;
    /// assert_eq!(index.piece(0, 4..99), Some(b"na".to_vec()));
    /// assert_eq!(index.piece(1, 0..1), None);
    /// # Ok::<(), endpos_succinct::Error>(())
    /// ```
    pub fn piece(&self, document: usize, offsets: Range<usize>) -> Option<Vec<S>> {
        let end = offsets.end.min(self.document_len(document)?);
        let first = self.documents.extent(document).start;
        Some(self.read(first + offsets.start.min(end)..first + end))
    }

    /// Decodes the whole text, with its names and metadata, and keeps no copy. O(n).
    ///
    /// # Panics
    ///
    /// If the index is from a damaged file.
    pub fn to_text(&self) -> Text<S> {
        Monitor::without_options(|options| self.to_text_with(options))
    }

    /// The same with progress, cancellation and a memory budget.
    ///
    /// # Errors
    ///
    /// If the work is cancelled or over the budget, or the documents' bounds are damaged.
    pub fn to_text_with(&self, options: &Options<'_>) -> Result<Text<S>, Error> {
        let monitor = Monitor::for_index(options, self)?.holding(self.text_bytes())?;
        let mut slots = Table::new();
        slots.resize(self.documents.slot_count(), S::default());
        monitor.update("decoding", &mut slots, |range, symbols| {
            self.read_into(range.start, symbols)
        })?;
        // Only damaged tables could have put a symbol there, and a tape must not have one.
        self.documents.extents().for_each(|extent| slots[extent.end] = S::default());
        Ok(Tape::of_slots(slots, self.documents.clone()).into_text())
    }

    /// The memory that the decoded text takes.
    pub(crate) fn text_bytes(&self) -> usize {
        self.documents.slot_count().saturating_mul(size_of::<S>()) + self.documents.bytes()
    }

    pub(crate) fn read(&self, slots: Range<usize>) -> Vec<S> {
        assert_sound(slots.end <= self.documents.slot_count());
        let mut symbols = vec![S::default(); slots.len()];
        self.read_into(slots.start, &mut symbols);
        symbols
    }

    /// Fills `symbols` from the slot `first` on. Walks that start at different samples take turns.
    fn read_into(&self, first: usize, symbols: &mut [S]) {
        let mut waiting = self.walks(first..first + symbols.len());
        let mut ranks = [0; WALKERS];
        let mut unread = [const { 0..0 }; WALKERS];
        let mut letters = [END; WALKERS];
        let mut count = 0;
        loop {
            for (rank, slots) in waiting.by_ref().take(WALKERS - count) {
                ranks[count] = rank;
                unread[count] = slots;
                count += 1;
            }
            match count {
                0 => return,
                1 => (letters[0], ranks[0]) = self.wavelet.step(ranks[0]),
                _ => self.wavelet.step_all(&mut ranks[..count], &mut letters),
            }
            for walker in 0..std::mem::take(&mut count) {
                let Range { start, end } = unread[walker];
                if let Some(place) = start.checked_sub(first) {
                    symbols[place] = self.alphabet.symbol(letters[walker]);
                }
                ranks[count] = ranks[walker];
                unread[count] = start + 1..end;
                count += usize::from(start + 1 < end);
            }
        }
    }

    /// Cuts some slots at each one whose rank is known, and gives that rank with the slots up to the
    /// next. The first walk may start earlier than the slots do.
    fn walks(&self, slots: Range<usize>) -> impl Iterator<Item = (usize, Range<usize>)> {
        let stretch = self.positions.stretch();
        let mut next = slots.start;
        std::iter::from_fn(move || {
            (next < slots.end).then(|| {
                let document = self.documents.document_of(next);
                let extent = self.documents.extent(document);
                let sampled = next - next % stretch;
                let end = (sampled + stretch).min(extent.end + 1).min(slots.end);
                assert_sound(std::mem::replace(&mut next, end) < end && extent.start < end);
                match sampled > extent.start {
                    true => (self.positions.rank_of(sampled), sampled..end),
                    false => (document, extent.start..end),
                }
            })
        })
    }
}
