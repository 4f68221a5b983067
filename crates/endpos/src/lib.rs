#![doc = include_str!("../README.md")]

pub use endpos_automaton::{OnlineAutomaton, SuffixAutomaton};
pub use endpos_core::{
    Continuations, Cursor, Documents, Error, ErrorKind, MAX_SIZE, MemoryUsage, Occurrences,
    Options, Pattern, Position, Progress, SubstringIndex, Symbol, Text, TextBuilder,
};

/// The suffix automaton, with the types that show its shape.
pub mod automaton {
    pub use endpos_automaton::{
        EndPositions, OnlineAutomaton, StateId, States, SuffixAutomaton, Transitions, Unfinished,
    };
}

/// The structures and what it takes to build and query them: `use endpos::prelude::*;`.
pub mod prelude {
    pub use crate::{
        OnlineAutomaton, Pattern, Position, SubstringIndex, SuffixAutomaton, Symbol, Text,
        TextBuilder,
    };
}
