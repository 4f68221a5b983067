//! Indexes of one document that changes at its ends.

mod bidirectional_tree;
mod overlap;
mod sliding_cdawg;
mod sliding_tree;

use endpos_core::Error;
use endpos_core::internal::error::check_size;

pub use self::bidirectional_tree::{BidirectionalOccurrences, BidirectionalTree};
pub use self::sliding_cdawg::SlidingCdawg;
pub use self::sliding_tree::{SlidingTree, WindowMatch, WindowOccurrences};

/// Counts work, so that tests and benchmarks can show that it is linear without a clock.
pub trait Steps {
    /// The iterations of all loops over symbols, nodes and edges, in all changes so far.
    fn steps(&self) -> u64;
}

/// Checks that a document of `len` symbols is within the size limit after `added` more, if it
/// keeps no more than `most`.
#[inline]
fn check_growth(len: usize, added: usize, most: usize) -> Result<(), Error> {
    check_size(len.saturating_add(added).min(most) as u64 + 1)
}
