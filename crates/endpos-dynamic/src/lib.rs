#![doc = include_str!("../README.md")]

mod automaton;
mod best_first;
mod cache;
mod chunked;
mod dictionary;
mod explicit;
mod generations;
mod implicit_tree;
mod ranking;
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
pub use cache::{DraftCache, DraftCorpus, RequestId, Speculation, SpeculationOptions};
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
