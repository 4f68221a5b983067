//! A recording of the online construction, as the automaton's crate makes it.

use endpos_core::Position;

use crate::Vertex;

/// What has just happened. States are numbered in the order in which they appear.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the fields have the construction's names")]
pub enum Event {
    /// Nothing has been read.
    Start,
    /// A document after the first has begun.
    Document,
    /// The document so far has a new state, one symbol on from `last`.
    NewState { last: usize, current: usize },
    /// The walk has come to `p`, and given it a transition to the new state.
    Inserted { p: usize },
    /// The walk has come to `p`, whose transition on the symbol leads to `q`.
    Reached { p: usize, q: usize },
    /// `q` has a clone.
    Split { q: usize, clone: usize },
    /// The transition from `p` leads to the clone.
    Redirected { p: usize },
    /// The symbol is read: `link` holds the longest suffix that had occurred before.
    Linked { link: usize },
}

/// An event, and the automaton just after it.
pub struct Moment {
    /// What has just happened.
    pub event: Event,
    /// Just past the symbol that is being read, or the start of a document that has begun.
    pub end: Position,
    /// Every state so far. One that is waiting for its link has none.
    pub states: Vec<Vertex>,
}
