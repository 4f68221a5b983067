//! The context of the next symbol, in one index.

use endpos_core::internal::query::{Locus, Primitives};

use crate::SubstringIndex;
use crate::trim::trimmed;

type Place<I> =
    <<I as SubstringIndex>::__Primitives as Primitives<<I as SubstringIndex>::Symbol>>::Place;

/// What one shard, or several, say of a symbol. The fields are those of a [`Score`](crate::Score).
#[derive(Clone, Copy, Default)]
pub(super) struct Prediction {
    pub(super) matched: usize,
    pub(super) count: usize,
    pub(super) total: usize,
}

impl Prediction {
    /// Takes another shard's into account.
    pub(super) fn merge(&mut self, other: Self) {
        if other.matched > self.matched {
            *self = other;
        } else if other.matched == self.matched {
            self.count += other.count;
            self.total += other.total;
        }
    }
}

/// The longest suffix of what has been read, up to some length, that some symbol follows.
///
/// Each symbol lengthens it by one at most, and each suffix link shortens it. So a symbol costs
/// amortised O(1) links.
pub(super) struct Context<'a, I: SubstringIndex> {
    index: &'a I::__Primitives,
    longest: usize,
    /// It may be longer than `longest`, and then stands for its suffix of that length.
    locus: Locus<Place<I>>,
    /// How often some symbol follows.
    total: usize,
}

impl<I: SubstringIndex> Clone for Context<'_, I> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<'a, I: SubstringIndex> Context<'a, I> {
    /// The empty context in an index that has symbols.
    pub(super) fn new(index: &'a I, longest: usize) -> Self {
        let index = index.__primitives();
        Self { index, longest, locus: index.empty_locus(), total: index.documents().symbol_count() }
    }

    pub(super) fn reset(&mut self) {
        self.locus = self.index.empty_locus();
        self.total = self.index.documents().symbol_count();
    }

    pub(super) fn len(&self) -> usize {
        self.locus.len.min(self.longest)
    }

    pub(super) fn continuations(&self) -> Vec<(I::Symbol, usize)> {
        self.index.continuations_at(self.locus)
    }

    /// Predicts a symbol, and then reads it.
    pub(super) fn push(&mut self, symbol: I::Symbol) -> Prediction {
        let index = self.index;
        let longer = index.lengthen(self.locus, symbol);
        let count = longer.map_or(0, |longer| index.count_at(longer));
        let prediction = Prediction { matched: self.len(), count, total: self.total };

        let matched = longer.unwrap_or_else(|| index.follow(self.locus, symbol));
        self.locus = trimmed(index, matched, self.longest);
        // Back off from what only ends documents.
        while self.locus.len > 0 {
            self.total = index.count_at(self.locus).saturating_sub(index.endings_at(self.locus));
            if self.total > 0 {
                return prediction;
            }
            self.locus = index.shorten(self.locus);
        }
        self.reset();
        prediction
    }
}
