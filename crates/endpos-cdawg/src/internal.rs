//! What the endpos crates share among themselves. It is outside the compatibility promise: any
//! release may change it.

use crate::{OnlineCdawg, Symbol};

/// The symbols of the last document, or none if there is no document.
pub fn last_document<S: Symbol>(online: &OnlineCdawg<S>) -> &[S] {
    online.document_count().checked_sub(1).map_or(&[], |last| online.text.tape.document(last))
}

/// The symbols read, links followed, and edges skipped or copied so far.
pub fn steps<S: Symbol>(online: &OnlineCdawg<S>) -> u64 {
    online.construction.steps()
}
