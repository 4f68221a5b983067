#![doc = include_str!("../README.md")]

mod alphabet;
mod array;
mod batch;
mod convert;
mod draw;
mod extrema;
mod file;
mod intervals;
mod inverse;
mod lcp;
mod matching;
mod order;
mod queries;
mod ranked;
mod samples;
mod scanner;
mod search;
mod shape;
mod sort;
mod sorted;
mod starts;
mod symbol_sets;
mod views;

/// What the endpos crates share among themselves. It is outside the compatibility promise: any
/// release may change it.
#[doc(hidden)]
pub mod internal {
    // Reading a text.
    pub use crate::alphabet::Alphabet;
    pub use crate::lcp::common_prefix;
    pub use crate::scanner::Scanner;

    // Sorted suffixes, bare or in an array, and the scan of their LCP intervals.
    pub use crate::intervals::Intervals;
    pub use crate::inverse::InverseBan;
    pub use crate::lcp::LcpSource;
    pub use crate::ranked::Ranked;
    pub use crate::sort::sort;
    pub use crate::sorted::Sorted;
    pub use crate::symbol_sets::SymbolSets;

    // Ranges of an array of positions.
    pub use crate::extrema::{Extrema, Minima, RangeMinima};
    pub use crate::starts::Starts;
}

pub use array::SuffixArray;
pub use endpos_core::{
    Continuations, Cursor, Documents, DrawOptions, Drawing, DynIndex, Error, ErrorKind, MAX_SIZE,
    Matcher, MemoryUsage, Occurrences, Options, OwnedCursor, Pattern, Position, Progress,
    SortedSuffixes, SubstringIndex, SuffixesWithLcp, Symbol, SymbolType, Text, TextBuilder,
    Verification,
};
pub use views::{Bwt, Inverse, RawArray, RawValues, Suffixes};
