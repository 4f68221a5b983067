//! What the endpos crates share among themselves. It is outside the compatibility promise: any
//! release may change it.

use endpos_automaton::internal::Thresholds;

use crate::{OnlineCdawg, Symbol};

/// A CDAWG that looks ahead however small its text is, so that tests reach that code.
pub fn eager_online<S: Symbol>() -> OnlineCdawg<S> {
    let mut online = OnlineCdawg::new();
    online.construction.thresholds = Thresholds::ALWAYS;
    online
}

/// The symbols of the last document, or none if there is no document.
pub fn last_document<S: Symbol>(online: &OnlineCdawg<S>) -> &[S] {
    online.document_count().checked_sub(1).map_or(&[], |last| online.text.tape.document(last))
}

/// The symbols read, links followed, and edges skipped or copied so far.
pub fn steps<S: Symbol>(online: &OnlineCdawg<S>) -> u64 {
    online.construction.steps()
}
