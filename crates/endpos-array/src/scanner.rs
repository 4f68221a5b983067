use endpos_core::Symbol;
use endpos_core::internal::text::Tape;

/// A tape for a pass over all of it. It knows whether any symbol is zero, so that in a text of many
/// short documents it need not look up their ends.
#[derive(Clone, Copy)]
pub struct Scanner<'a, S: Symbol> {
    /// The tape.
    pub tape: &'a Tape<S>,
    /// Its slots.
    pub slots: &'a [S],
    /// Whether each zero ends a document.
    pub zeros_are_ends: bool,
}

impl<'a, S: Symbol> Scanner<'a, S> {
    /// Looks through a tape, in O(n).
    pub fn new(tape: &'a Tape<S>) -> Self {
        let slots = tape.slots();
        // Sums as narrow as the symbols are taken many at a time.
        let zeros = |few: &[S]| few.iter().map(|&s| u8::from(s == S::default())).sum::<u8>();
        let zeros: usize = slots.chunks(128).map(|few| usize::from(zeros(few))).sum();
        Self { tape, slots, zeros_are_ends: zeros == tape.document_count() }
    }

    /// The scanner of this tape's reverse, which has the same symbols. O(1).
    pub fn of_reversed(self, tape: &Tape<S>) -> Scanner<'_, S> {
        Scanner { tape, slots: tape.slots(), zeros_are_ends: self.zeros_are_ends }
    }

    /// As [`Tape::symbol`].
    #[inline(always)]
    pub fn symbol(self, slot: usize) -> Option<S> {
        let symbol = self.slots[slot];
        let is_end = || self.zeros_are_ends || self.tape.ends_document(slot);
        (symbol != S::default() || !is_end()).then_some(symbol)
    }

    /// The symbol before a slot, or `None` at the start of a document.
    #[inline(always)]
    pub fn symbol_before(self, slot: usize) -> Option<S> {
        self.symbol(slot.checked_sub(1)?)
    }
}
