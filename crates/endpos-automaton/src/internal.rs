//! What the endpos crates share among themselves. It is outside the compatibility promise: any
//! release may change it.

use endpos_storage::narrow;

use crate::look_ahead::Thresholds;
use crate::{OnlineAutomaton, SuffixAutomaton, Symbol};

pub use crate::convert::new_window_share;
pub use crate::graph::{CloneId, Graph, Kind, ROOT, State};
pub use crate::head_starts::Shortcuts;
pub use crate::leaf_ranges::check_leaf_ranges;
pub use crate::link_tree::{LeafSets, LinkTree};
pub use crate::online::{GrowingTape, LastDocument};
pub use crate::shape::SlotNumbers;
pub use crate::shape::SubstringWalk;
pub use crate::steps::{Observer, Step};
pub use crate::trace::trace;

/// A finished automaton's stored states. Each clone's note is its count.
///
/// # Panics
///
/// If they are from a file, and so damaged that a walk over them might not end.
pub fn graph<S: Symbol>(automaton: &SuffixAutomaton<S>) -> &Graph<S> {
    automaton.graph.assert_sound();
    &automaton.graph
}

/// A slot just past some occurrence of a clone's strings.
#[inline]
pub fn an_end<S: Symbol>(automaton: &SuffixAutomaton<S>, clone: CloneId) -> usize {
    automaton.ends[automaton.range_of(clone).start] as usize
}

/// The array in which each clone's end positions are a range, and that range.
#[inline]
pub fn ends<S: Symbol>(
    automaton: &SuffixAutomaton<S>,
    clone: CloneId,
) -> (&[u32], std::ops::Range<usize>) {
    (&automaton.ends, automaton.range_of(clone))
}

/// A clone's first and last end positions. Without any, as in a text of no documents, the first is
/// the greatest number and the last is 0.
#[inline]
pub fn end_bounds<S: Symbol>(automaton: &SuffixAutomaton<S>, clone: CloneId) -> [u32; 2] {
    let (SuffixAutomaton { ends, extrema, .. }, range) = (automaton, automaton.range_of(clone));
    if range.is_empty() {
        return [u32::MAX, 0];
    }
    [extrema.min.of(ends, range.clone()), extrema.max.of(ends, range)].map(narrow)
}

/// Whether a clone holds a suffix of a document.
#[inline]
pub fn accepts<S: Symbol>(automaton: &SuffixAutomaton<S>, clone: CloneId) -> bool {
    automaton.accepts(clone.into())
}

/// An automaton that looks ahead however small its text is, so that tests reach that code.
pub fn eager_online<S: Symbol>() -> OnlineAutomaton<S> {
    let mut online = OnlineAutomaton::new();
    online.construction.thresholds = Thresholds::ALWAYS;
    online
}
