use std::ops::Deref;
use std::sync::Arc;

use endpos_storage::{Table, assert_sound};

use super::{DocumentTable, Symbol, Text};

/// The symbols of a [`Text`] in one array, with an entry for each slot of its [`DocumentTable`],
/// whose methods it has too.
///
/// The last slot of each document holds the zero symbol. Zero is not reserved: a slot that holds
/// anything else is known to be data, and for a zero the table is asked whether a document ends.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Tape<S: Symbol> {
    pub(super) slots: Table<S>,
    pub(super) documents: DocumentTable,
}

impl<S: Symbol> Deref for Tape<S> {
    type Target = DocumentTable;

    #[inline(always)]
    fn deref(&self) -> &DocumentTable {
        &self.documents
    }
}

impl<S: Symbol> Tape<S> {
    /// The tape of a text.
    #[inline]
    pub fn of(text: &Text<S>) -> &Self {
        &text.tape
    }

    /// Whether the text has a clone, so that dropping it would free nothing.
    pub fn is_shared(text: &Text<S>) -> bool {
        Arc::strong_count(&text.tape) > 1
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

    /// The tape that has these symbols in the slots of these documents.
    pub fn of_slots(slots: Table<S>, mut documents: DocumentTable) -> Self {
        assert_sound(slots.len() == documents.slot_count);
        documents.detach();
        Self { slots, documents }
    }

    /// The text of this tape.
    pub fn into_text(mut self) -> Text<S> {
        self.slots.shrink_to_fit();
        self.documents.starts.shrink_to_fit();
        Text { tape: Arc::new(self) }
    }

    /// Adds an empty document.
    pub fn start_document(&mut self, name: Option<&str>) {
        self.documents.start_document(name);
        self.slots.push(S::default());
    }

    /// Appends symbols to the last document, which must exist.
    #[inline]
    pub fn append(&mut self, symbols: &[S]) {
        self.slots.reserve(symbols.len());
        self.slots.resize(self.slots.len() - 1, S::default());
        self.slots.extend_from_slice(symbols);
        self.slots.push(S::default());
        self.documents.slot_count = self.slots.len();
    }

    /// Every slot, the documents' last ones included.
    #[inline]
    pub fn slots(&self) -> &[S] {
        &self.slots
    }

    /// A document's symbols.
    pub fn document(&self, document: usize) -> &[S] {
        &self.slots[self.extent(document)]
    }

    /// The symbols from a slot to the end of its document.
    #[inline]
    pub fn suffix(&self, slot: usize) -> &[S] {
        // Slicing checks what a damaged table could get wrong.
        let next = self.starts.get(self.document_of(slot) + 1);
        &self.slots[slot..next.map_or(self.slots.len(), |&next| next as usize) - 1]
    }

    /// The symbol in a slot, or `None` at the end of a document.
    #[inline]
    pub fn symbol(&self, slot: usize) -> Option<S> {
        let symbol = self.slots[slot];
        (symbol != S::default() || !self.ends_document(slot)).then_some(symbol)
    }

    /// Whether a slot is the last of its document.
    #[cold]
    pub fn ends_document(&self, slot: usize) -> bool {
        self.suffix(slot).is_empty()
    }

    /// Whether the document goes on from a slot with `pattern`.
    #[inline]
    pub fn matches(&self, slot: usize, pattern: &[S]) -> bool {
        self.slots[slot..].starts_with(pattern) && pattern.len() <= self.suffix(slot).len()
    }

    /// The bytes in use.
    pub fn bytes(&self) -> usize {
        self.slots.bytes() + self.documents.bytes()
    }

    pub(crate) fn reversed(&self) -> Self {
        let mut reversed = self.clone();
        for extent in self.extents() {
            reversed.slots[extent].reverse();
        }
        reversed
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::Position;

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
