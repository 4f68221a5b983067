#![doc = include_str!("../README.md")]

mod batch;
mod clone_numbers;
mod construction;
mod convert;
mod draw;
mod endings;
mod file;
mod finished;
mod from_sorted;
mod graph;
mod head_starts;
mod link_tree;
mod look_ahead;
mod online;
mod queries;
mod scout;
mod shape;
mod steps;
mod trace;
mod verify;

#[doc(hidden)]
pub mod internal;

pub use endpos_array::{self as array, SuffixArray};
pub use endpos_core::{
    Continuations, Cursor, Documents, DrawOptions, Drawing, DynIndex, Error, ErrorKind, HasStates,
    Ids, MAX_SIZE, Matcher, MemoryUsage, Occurrences, Options, OwnedCursor, Pattern, Position,
    Progress, SortedSuffixes, SubstringIndex, SuffixesWithLcp, Symbol, SymbolType, Text,
    TextBuilder, Unfinished, Verification,
};
pub use finished::SuffixAutomaton;
pub use online::{OnlineAutomaton, OnlineStateId};
pub use shape::{EndPositions, StateId, SubAutomaton, Transitions};
