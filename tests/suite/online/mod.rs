//! Indexes that grow. Both types have the same methods, and take the same tests.

#![expect(clippy::duplicate_mod)]

mod states;

#[path = "."]
mod automaton {
    use endpos::{OnlineAutomaton as Online, SuffixAutomaton as Finished};
    mod growth;
}

#[path = "."]
mod cdawg {
    use endpos::{Cdawg as Finished, OnlineCdawg as Online};
    mod growth;
}
