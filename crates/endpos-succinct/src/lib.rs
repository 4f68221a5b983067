#![doc = include_str!("../README.md")]

// Small tables, which know nothing of automata.
mod convoy;
mod digits;
mod packed;
mod popcount;
mod sparse;

// The three things that are stored: transitions, suffix links and end positions.
mod alphabet;
mod kmers;
mod links;
mod positions;
mod wavelet;

// The index. Start reading at `automaton`.
mod automaton;
mod batch;
mod budget;
mod build;
mod convert;
mod draw;
mod file;
mod pieces;
mod queries;
mod reading;
mod shape;
mod without_links;

/// What the endpos crates share among themselves. It is outside the compatibility promise: any
/// release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::budget::{least_budget, least_budgets_of};
}

pub use automaton::SuccinctAutomaton;
pub use endpos_core::{
    Continuations, Cursor, Documents, DrawOptions, Drawing, DynIndex, Error, ErrorKind, HasStates,
    MAX_SIZE, Matcher, MemoryUsage, Occurrences, Options, OwnedCursor, Pattern, Position, Progress,
    SortedSuffixes, SubstringIndex, Symbol, SymbolType, Text, TextBuilder, Verification,
};
pub use shape::{EndPositions, StateId, States, Transitions};
