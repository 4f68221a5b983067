#![doc = include_str!("../README.md")]

mod builder;
mod cdawg;
mod compress;
mod construction;
mod convert;
mod draw;
mod file;
mod minimise;
mod online;
mod shape;
mod verify;

#[doc(hidden)]
pub mod internal;

pub use cdawg::Cdawg;
pub use endpos_array::{self as array, SuffixArray};
pub use endpos_automaton::{self as automaton, SuffixAutomaton};
pub use endpos_core::{
    Continuations, Cursor, Documents, DrawOptions, Drawing, DynIndex, Error, ErrorKind, HasStates,
    Ids, MAX_SIZE, Matcher, MemoryUsage, Occurrences, Options, OwnedCursor, Pattern, Position,
    Progress, SortedSuffixes, SubstringIndex, SuffixesWithLcp, Symbol, SymbolType, Text,
    TextBuilder, Unfinished, Verification,
};
pub use endpos_tree::{self as tree, SuffixTree};
pub use online::OnlineCdawg;
pub use shape::{Edges, NodeId};
