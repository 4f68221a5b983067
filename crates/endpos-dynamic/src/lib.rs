#![doc = include_str!("../README.md")]

mod automaton;
mod dictionary;
mod explicit;
mod implicit_tree;
mod refusals;
mod steps;
mod tour;
mod trie;
mod windows;

#[doc(hidden)]
pub mod internal;

pub use automaton::{
    DocumentId, Draft, DraftOptions, DraftStrategy, DynamicAutomaton, DynamicOccurrences,
    DynamicState, DynamicSubAutomaton, Occurrence,
};
pub use dictionary::{Dictionary, Matches};
pub use endpos_core::{
    Continuations, Documents, Error, ErrorKind, Ids, MAX_SIZE, MemoryUsage, Options, Pattern,
    Position, Progress, Symbol, Text, Verification,
};
pub use trie::{Trie, TrieAutomaton, TrieNodeId};
pub use windows::{
    BidirectionalOccurrences, BidirectionalTree, SlidingCdawg, SlidingTree, WindowMatch,
    WindowOccurrences,
};
