#![doc = include_str!("../README.md")]

mod implicit_tree;
mod windows;

#[doc(hidden)]
pub mod internal;

pub use endpos_core::{Error, ErrorKind, MAX_SIZE, MemoryUsage, Pattern, Position, Symbol, Text};
pub use windows::{
    BidirectionalOccurrences, BidirectionalTree, SlidingCdawg, SlidingTree, WindowMatch,
    WindowOccurrences,
};
