//! What long repeats cover. An array has the answer in its LCP values ([`in_array`]). The rest of
//! this module finds the same ranges with no index, in a text of any size.
//!
//! A *window* is `min_len` consecutive symbols, and the answer is the union of those that occur
//! twice. Sorting a hash of each would take 16 bytes a symbol, so most are settled in bulk first:
//!
//! 1. The text is copied to a [`spool`], from which any piece can be read back.
//! 2. [`anchors`] cuts the windows into *stretches* that share their least k-gram, the *anchor*.
//!    Equal windows have equal anchors, so a stretch whose anchor occurs once is done with.
//! 3. [`search`] sorts the stretches by the hashes of their anchor and of their text ([`sorter`]),
//!    and compares each with the first that hashes alike. That settles every copy of a stretch.
//! 4. Where different stretches share an anchor, as at the ends of a repeat, one of each is a
//!    *suspect*. Only their windows are hashed one by one ([`rolling`]), an anchor's at a time in
//!    memory. Where one has too many for that, they are sorted and compared as stretches are.
//!
//! Hashes only choose what to compare. What turns out to differ is a suspect again.

mod anchors;
mod cluster;
mod finder;
mod found;
mod in_array;
mod list;
mod records;
mod rolling;
mod search;
mod sorter;
mod spool;
mod words;

pub use cluster::SharedSearch;
pub use finder::DuplicateFinder;
pub use found::FoundDuplicates;
pub use in_array::{Duplicates, duplicates, duplicates_with};

/// Which copies of a repeat [`duplicates`] counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Copies {
    /// Every one.
    #[default]
    All,
    /// Those that have an earlier one.
    AllButFirst,
}

/// A range of a document that repeats cover: an answer of [`duplicates`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Duplicate {
    /// The document.
    pub document: usize,
    /// The range's first offset.
    pub start: usize,
    /// The offset after its last.
    pub end: usize,
}
