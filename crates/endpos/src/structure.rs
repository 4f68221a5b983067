use std::fmt;
use std::ops::RangeInclusive;

use crate::SymbolType;

/// The kinds of index. Each method takes O(1).
///
/// # Examples
///
/// ```
/// use endpos::prelude::*;
///
/// let structure = Structure::from_name("tree").unwrap();
/// assert_eq!(Index::new("banana", structure)?.node_count(), Some(7));
/// # Ok::<(), endpos::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Structure {
    /// [`SuffixAutomaton`](crate::SuffixAutomaton): the fastest to query, and the largest.
    Automaton,
    /// [`Cdawg`](crate::Cdawg): the smallest on text that is many copies of something.
    Cdawg,
    /// [`SuffixTree`](crate::SuffixTree).
    Tree,
    /// [`SuffixArray`](crate::SuffixArray): the fastest to build.
    Array,
    /// [`SuccinctAutomaton`](crate::SuccinctAutomaton): the smallest on most text.
    Succinct,
}

impl Structure {
    /// Every structure.
    pub const ALL: &[Self] =
        &[Self::Automaton, Self::Cdawg, Self::Tree, Self::Array, Self::Succinct];

    /// `automaton`, `cdawg`, `tree`, `array` or `succinct`, which is also how it is displayed.
    pub fn name(self) -> &'static str {
        match self {
            Self::Automaton => "automaton",
            Self::Cdawg => "cdawg",
            Self::Tree => "tree",
            Self::Array => "array",
            Self::Succinct => "succinct",
        }
    }

    /// The structure with this [`name`](Self::name), if there is one.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    ///
    /// assert_eq!(Structure::from_name(Structure::Cdawg.name()), Some(Structure::Cdawg));
    /// assert_eq!(Structure::from_name("trie"), None);
    /// ```
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|structure| structure.name() == name)
    }

    /// About the least and the most bytes that a build takes at its peak, text included, for `size`
    /// symbols plus documents.
    ///
    /// Where it falls between them depends on how repetitive the text is. Contrived text can take
    /// more; only [`Options::memory_budget`](crate::Options::memory_budget) sets a bound.
    ///
    /// A later release may change the figures.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::{Structure, SymbolType};
    ///
    /// let bytes = Structure::Array.build_bytes(SymbolType::U8, 1_000_000);
    /// assert!(bytes.contains(&10_000_000));
    /// ```
    pub fn build_bytes(self, symbol_type: SymbolType, size: usize) -> RangeInclusive<usize> {
        let width = match symbol_type {
            SymbolType::U8 => 1,
            SymbolType::U16 => 2,
            SymbolType::U32 | SymbolType::Char => 4,
        };
        let (least, most) = match self {
            Self::Automaton => (18, 56),
            Self::Cdawg => (1, 66),
            Self::Tree => (12, 40),
            Self::Array if cfg!(feature = "sais") => (8, 10),
            Self::Array => (8, 14),
            // It sorts a reversed copy of the text, or in pieces if the budget is too small for that.
            Self::Succinct if cfg!(feature = "sais") => (1, 9 + width),
            Self::Succinct => (1, 13 + width),
        };
        size.saturating_mul(least + width)..=size.saturating_mul(most + width)
    }
}

impl fmt::Display for Structure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
