#![doc = include_str!("../README.md")]

// Small tables, which know nothing of automata.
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
mod build;
mod convert;
mod draw;
mod file;
mod queries;
mod reading;
mod shape;
mod without_links;

pub use automaton::SuccinctAutomaton;
pub use endpos_core::{
    Continuations, Cursor, Documents, DrawOptions, Drawing, DynIndex, Error, ErrorKind, HasStates,
    MAX_SIZE, Matcher, MemoryUsage, Occurrences, Options, OwnedCursor, Pattern, Position, Progress,
    SortedSuffixes, SubstringIndex, Symbol, SymbolType, Text, TextBuilder, Verification,
};
pub use shape::{EndPositions, StateId, States, Transitions};
