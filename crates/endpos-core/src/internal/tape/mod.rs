mod file;
mod scanner;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

pub use self::scanner::Scanner;
use super::{Table, assert_sound};
use crate::{Position, Symbol, Text};

/// The documents of a [`Text`], end to end in one array.
///
/// A document of `len` symbols takes `len + 1` *slots*, one for each offset `0..=len`, so a slot
/// is a position in a single number. The last slot of each document holds the zero symbol. Zero is
/// not reserved: a slot that holds anything else is known to be data, and a zero is looked up.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Tape<S: Symbol> {
    slots: Table<S>,
    /// Each document's first slot.
    starts: Table<u64>,
    /// The document of every `STRIDE`th slot before the last document.
    directory: Table<u64>,
    /// The names, end to end.
    names: Table<u8>,
    /// For each document up to the last named one: twice the end of its name, plus 1 if it has one.
    name_ends: Table<u64>,
    /// See [`Text::metadata`].
    pub(crate) metadata: String,
}

/// Slots between two entries of the directory, which bounds the search for a slot's document.
const STRIDE: usize = 256;

impl<S: Symbol> Tape<S> {
    /// The tape of a text.
    #[inline]
    pub fn of(text: &Text<S>) -> &Self {
        &text.tape
    }

    /// The tape of a text to append to: its own, or a copy if the text is shared or in a file.
    ///
    /// # Panics
    ///
    /// If the text is from a damaged file.
    pub fn from_text(text: Text<S>) -> Self {
        assert_sound(text.tape.check_documents().is_ok());
        let mut tape = Arc::unwrap_or_clone(text.tape);
        tape.detach();
        tape
    }

    /// The text of this tape.
    pub fn into_text(mut self) -> Text<S> {
        self.slots.shrink_to_fit();
        self.starts.shrink_to_fit();
        Text { tape: Arc::new(self) }
    }

    /// Adds an empty document.
    pub fn start_document(&mut self, name: Option<&str>) {
        let (document, start) = (self.starts.len(), self.slots.len());
        let previous = document.saturating_sub(1) as u64;
        self.directory.resize(start.div_ceil(STRIDE), previous);
        self.starts.push(start as u64);
        self.slots.push(S::default());
        if let Some(name) = name {
            self.name_ends.resize(document, self.names.len() as u64 * 2);
            self.names.extend_from_slice(name.as_bytes());
            self.name_ends.push(self.names.len() as u64 * 2 + 1);
        }
    }

    /// Appends symbols to the last document, which must exist.
    #[inline]
    pub fn append(&mut self, symbols: &[S]) {
        self.slots.reserve(symbols.len());
        self.slots.resize(self.slots.len() - 1, S::default());
        self.slots.extend_from_slice(symbols);
        self.slots.push(S::default());
    }

    /// Every slot, the documents' last ones included.
    #[inline]
    pub fn slots(&self) -> &[S] {
        &self.slots
    }

    /// The number of symbols.
    pub fn symbol_count(&self) -> usize {
        self.slots.len() - self.starts.len()
    }

    /// The number of documents.
    #[inline]
    pub fn document_count(&self) -> usize {
        self.starts.len()
    }

    /// From a document's first slot to its last, which is where its symbols are.
    #[inline]
    pub fn span(&self, document: usize) -> Range<usize> {
        let start = self.starts[document] as usize;
        let next = self.starts.get(document + 1).map_or(self.slots.len(), |&next| next as usize);
        assert_sound(start < next && next <= self.slots.len());
        start..next - 1
    }

    /// The [`span`](Self::span) of each document.
    pub fn spans(&self) -> impl DoubleEndedIterator<Item = Range<usize>> + Clone + '_ {
        (0..self.document_count()).map(|document| self.span(document))
    }

    /// A document's symbols.
    pub fn document(&self, document: usize) -> &[S] {
        &self.slots[self.span(document)]
    }

    /// A document's name.
    pub fn name(&self, document: usize) -> Option<&str> {
        let end = self.name_ends.get(document).filter(|&end| end % 2 == 1)? / 2;
        let start = self.name_ends[..document].last().map_or(0, |end| end / 2);
        str::from_utf8(&self.names[start as usize..end as usize]).ok()
    }

    /// The document that a slot belongs to. O(1).
    #[inline]
    pub fn document_of(&self, slot: usize) -> usize {
        let last = self.starts.len() - 1;
        if slot as u64 >= self.starts[last] {
            return last;
        }
        let low = self.directory[slot / STRIDE] as usize;
        let high = (self.directory.get(slot / STRIDE + 1)).map_or(last, |&high| high as usize);
        low + self.starts[low + 1..=high].partition_point(|&start| start <= slot as u64)
    }

    /// The position that a slot stands for. O(1).
    #[inline]
    pub fn position(&self, slot: usize) -> Position {
        let document = self.document_of(slot);
        let offset = slot - self.starts[document] as usize;
        Position { document, offset }
    }

    /// The slot of a position, if it is in the text or at the end of a document.
    pub fn slot_of(&self, Position { document, offset }: Position) -> Option<usize> {
        let span = (document < self.document_count()).then(|| self.span(document))?;
        (offset <= span.len()).then(|| span.start + offset)
    }

    /// The symbols from a slot to the end of its document.
    #[inline]
    pub fn suffix(&self, slot: usize) -> &[S] {
        &self.slots[slot..self.span(self.document_of(slot)).end]
    }

    /// The slot that stands for the same place once the text is reversed. A prefix that ends at
    /// one is the reverse of the suffix that starts at the other.
    #[inline]
    pub fn mirror(&self, slot: usize) -> usize {
        let span = self.span(self.document_of(slot));
        span.end - (slot - span.start)
    }

    /// The symbol in a slot, or `None` at the end of a document.
    #[inline]
    pub fn symbol(&self, slot: usize) -> Option<S> {
        let symbol = self.slots[slot];
        (symbol != S::default() || !self.ends_document(slot)).then_some(symbol)
    }

    #[cold]
    fn ends_document(&self, slot: usize) -> bool {
        self.suffix(slot).is_empty()
    }

    /// Whether the document goes on from a slot with `pattern`.
    #[inline]
    pub fn matches(&self, slot: usize, pattern: &[S]) -> bool {
        self.slots[slot..].starts_with(pattern) && pattern.len() <= self.suffix(slot).len()
    }

    /// The bytes in use.
    pub fn bytes(&self) -> usize {
        let tables = self.starts.bytes() + self.directory.bytes() + self.name_ends.bytes();
        self.slots.bytes() + self.names.bytes() + tables
    }

    pub(crate) fn reversed(&self) -> Self {
        let mut reversed = self.clone();
        for span in self.spans() {
            reversed.slots[span].reverse();
        }
        reversed
    }

    /// The `Debug` output of a type that holds this tape: its size, never its contents.
    ///
    /// # Errors
    ///
    /// If the formatter fails.
    pub fn describe(&self, f: &mut fmt::Formatter<'_>, holder: &str) -> fmt::Result {
        f.debug_struct(holder)
            .field("symbols", &self.symbol_count())
            .field("documents", &self.document_count())
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn every_slot_knows_its_position_and_symbol(
            documents in vec(
                (prop_oneof![vec(0..2u8, 0..3), vec(0..2u8, 0..700)], prop::option::of("[aé]{0,2}")),
                0..30,
            )
        ) {
            let mut tape = Tape::default();
            for (symbols, name) in &documents {
                tape.start_document(name.as_deref());
                symbols.chunks(100).for_each(|piece| tape.append(piece));
            }
            let mut slot = 0;
            for (document, (symbols, name)) in documents.iter().enumerate() {
                prop_assert_eq!(tape.name(document), name.as_deref());
                for offset in 0..=symbols.len() {
                    prop_assert_eq!(tape.position(slot), Position { document, offset });
                    prop_assert_eq!(tape.symbol(slot), symbols.get(offset).copied());
                    let zeros = symbols[offset..].starts_with(&[0, 0]);
                    prop_assert_eq!(tape.matches(slot, &[0, 0]), zeros);
                    slot += 1;
                }
            }
            prop_assert_eq!(slot, tape.slots().len());
        }
    }
}
