//! What the endpos crates share among themselves. It is outside the compatibility promise: any
//! release may change it.

use crate::{OnlineAutomaton, Symbol};

// The stored graph, growing or finished, and the steps that construct it.
pub use crate::finished::FinishedGraph;
pub use crate::graph::{CloneId, Graph, Kind, State};
pub use crate::steps::Observer;
pub use crate::trace::trace;

// What the other structures build as the automaton does.
pub use crate::convert::new_window_share;
pub use crate::head_starts::Shortcuts;
pub use crate::link_tree::LinkTree;
pub use crate::look_ahead::{LookAhead, Thresholds};
pub use crate::online::GrowingTape;

// Showing a structure's shape.
pub use crate::shape::{SlotNumbers, SubstringWalk};

/// An automaton that looks ahead however small its text is, so that tests reach that code.
pub fn eager_online<S: Symbol>() -> OnlineAutomaton<S> {
    let mut online = OnlineAutomaton::new();
    online.construction.thresholds = Thresholds::ALWAYS;
    online
}
