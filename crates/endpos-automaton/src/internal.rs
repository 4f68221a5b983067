//! What the endpos crates share among themselves. It is outside the compatibility promise: any
//! release may change it.

use crate::look_ahead::Thresholds;
use crate::{OnlineAutomaton, Symbol};

/// An automaton that looks ahead however small its text is, so that tests reach that code.
pub fn eager_online<S: Symbol>() -> OnlineAutomaton<S> {
    let mut online = OnlineAutomaton::new();
    online.construction.thresholds = Thresholds::ALWAYS;
    online
}
