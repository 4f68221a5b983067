#![doc = include_str!("../README.md")]

mod any_index;
mod dispatch;
mod file;
mod file_info;
mod index;
pub mod pictures;
pub mod shards;
mod structure;

#[doc(hidden)]
pub mod internal;

pub use any_index::AnyIndex;
#[doc(inline)]
pub use endpos_analysis as analysis;
pub use endpos_array::SuffixArray;
pub use endpos_automaton::{OnlineAutomaton, SuffixAutomaton};
pub use endpos_cdawg::{Cdawg, OnlineCdawg};
pub use endpos_core::{
    Continuations, Cursor, Documents, DrawOptions, Drawing, DynIndex, Error, ErrorKind, HasStates,
    Ids, MAX_SIZE, Matcher, MemoryUsage, Occurrences, Options, OwnedCursor, Pattern, Position,
    Progress, SortedSuffixes, SubstringIndex, SuffixesWithLcp, Symbol, SymbolType, Text,
    TextBuilder, Unfinished, Verification,
};
pub use endpos_succinct::SuccinctAutomaton;
pub use endpos_tree::SuffixTree;
pub use file_info::FileInfo;
pub use index::Index;
pub use shards::Shards;
pub use structure::Structure;

#[doc(inline)]
pub use endpos_dynamic as dynamic;
pub use endpos_dynamic::{
    BidirectionalTree, Dictionary, DraftCache, DynamicAutomaton, SlidingCdawg, SlidingTree,
    TrieAutomaton,
};

/// The suffix array, with the views of its arrays.
pub mod array {
    pub use endpos_array::{Bwt, Inverse, RawArray, RawValues, SuffixArray, Suffixes};
}

/// The suffix automaton, with the types that show its shape.
pub mod automaton {
    pub use endpos_automaton::{
        EndPositions, OnlineAutomaton, OnlineStateId, StateId, SubAutomaton, SuffixAutomaton,
        Transitions,
    };
}

/// The CDAWG, with the types that show its shape.
pub mod cdawg {
    pub use endpos_cdawg::{Cdawg, Edges, NodeId, OnlineCdawg};
}

/// The succinct automaton, and the types of its shape.
pub mod succinct {
    pub use endpos_succinct::{EndPositions, StateId, States, SuccinctAutomaton, Transitions};
}

/// The suffix tree, with the types that show its shape.
pub mod tree {
    pub use endpos_tree::{Children, NodeId, Postorder, Preorder, SuffixTree};
}

/// The structures and what it takes to build and query them: `use endpos::prelude::*;`.
pub mod prelude {
    pub use crate::dynamic::{DocumentId, DraftOptions, DraftStrategy, Trie};
    pub use crate::{
        AnyIndex, BidirectionalTree, Cdawg, Dictionary, DrawOptions, DynIndex, DynamicAutomaton,
        Index, OnlineAutomaton, OnlineCdawg, OwnedCursor, Pattern, Position, Shards, SlidingCdawg,
        SlidingTree, SortedSuffixes, Structure, SubstringIndex, SuccinctAutomaton, SuffixArray,
        SuffixAutomaton, SuffixTree, Symbol, Text, TextBuilder, TrieAutomaton,
    };
}
