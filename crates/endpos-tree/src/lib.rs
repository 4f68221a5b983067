#![doc = include_str!("../README.md")]

mod convert;
mod file;
mod from_automaton;
mod from_sorted;
mod shape;
mod suffix_links;
mod tree;

/// What the endpos crates share among themselves. It is outside the compatibility promise: any
/// release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::suffix_links::suffix_links;
    pub use crate::tree::depth;
}

pub use endpos_array::SuffixArray;
pub use endpos_automaton::SuffixAutomaton;
pub use endpos_core::{
    Continuations, Cursor, Documents, Error, ErrorKind, Ids, MAX_SIZE, MemoryUsage, Occurrences,
    Options, Pattern, Position, Progress, SortedSuffixes, SubstringIndex, SuffixesWithLcp, Symbol,
    Text, TextBuilder, Verification,
};
pub use shape::{Children, NodeId, Postorder, Preorder};
pub use tree::SuffixTree;
