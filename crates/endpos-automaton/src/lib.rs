#![doc = include_str!("../README.md")]

mod construction;
mod end_positions;
mod finished;
mod graph;
mod look_ahead;
mod online;
mod queries;
mod shape;

#[doc(hidden)]
pub mod internal;

pub use endpos_core::{
    Continuations, Cursor, Documents, Error, ErrorKind, MAX_SIZE, MemoryUsage, Occurrences,
    Options, Pattern, Position, Progress, SubstringIndex, Symbol, Text, TextBuilder,
};
pub use finished::SuffixAutomaton;
pub use online::{OnlineAutomaton, Unfinished};
pub use shape::{EndPositions, StateId, States, Transitions};
