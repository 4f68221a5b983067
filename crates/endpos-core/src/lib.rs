#![doc = include_str!("../README.md")]

mod drawing;
mod error;
mod file;
mod ids;
mod memory;
mod progress;
mod query;
mod text;

#[doc(hidden)]
pub mod internal;

pub use drawing::{DrawOptions, Drawing};
pub use error::{Error, ErrorKind, MAX_SIZE, Unfinished};
pub use ids::Ids;
pub use memory::MemoryUsage;
pub use progress::{Options, Progress, Verification};
pub use query::{
    Continuations, Cursor, DynIndex, HasStates, Matcher, Occurrences, OwnedCursor, SortedSuffixes,
    SubstringIndex, SuffixesWithLcp,
};
pub use text::{Documents, Pattern, Position, Symbol, SymbolType, Text, TextBuilder};
