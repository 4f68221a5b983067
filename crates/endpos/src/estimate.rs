use std::ops::RangeInclusive;

use crate::{Structure, SymbolType};

impl Structure {
    /// About the least and the most bytes that a build takes at its peak, text included, for `size`
    /// symbols plus documents.
    ///
    /// Where it falls between them depends on how repetitive the text is. Contrived text can take
    /// more; only [`Options::memory_budget`](crate::Options::memory_budget) sets a bound.
    ///
    /// ```
    /// use endpos::{Structure, SymbolType};
    ///
    /// let bytes = Structure::Array.build_bytes(SymbolType::U8, 1_000_000);
    /// assert!(bytes.contains(&10_000_000));
    /// ```
    pub fn build_bytes(self, symbol_type: SymbolType, size: usize) -> RangeInclusive<usize> {
        let (least, most) = match self {
            Self::Automaton => (18, 56),
            Self::Cdawg => (1, 66),
            Self::Tree => (12, 40),
            Self::Array if cfg!(feature = "sais") => (8, 10),
            Self::Array => (8, 14),
        };
        let width = match symbol_type {
            SymbolType::U8 => 1,
            SymbolType::U16 => 2,
            SymbolType::U32 | SymbolType::Char => 4,
        };
        size.saturating_mul(least + width)..=size.saturating_mul(most + width)
    }
}
