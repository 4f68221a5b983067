#![doc = include_str!("../README.md")]

mod compact;
mod convert;
mod draw;
mod file;
mod from_automaton;
mod from_sorted;
mod shape;
mod suffix_links;
mod tree;

/// The queries that the CDAWG shares with the tree. They are outside the compatibility promise: any
/// release may change them.
#[doc(hidden)]
pub mod internal {
    pub use crate::compact::{Compact, CompactGraph, Edge, FlatGraph, Point, Walk};
}

pub use endpos_array::{self as array, SuffixArray};
pub use endpos_automaton::{self as automaton, SuffixAutomaton};
pub use endpos_core::{
    Continuations, Cursor, Documents, DrawOptions, Drawing, DynIndex, Error, ErrorKind, HasStates,
    Ids, MAX_SIZE, Matcher, MemoryUsage, Occurrences, Options, OwnedCursor, Pattern, Position,
    Progress, SortedSuffixes, SubstringIndex, SuffixesWithLcp, Symbol, SymbolType, Text,
    TextBuilder, Unfinished, Verification,
};
pub use shape::{Children, NodeId, Postorder, Preorder};
pub use tree::SuffixTree;
