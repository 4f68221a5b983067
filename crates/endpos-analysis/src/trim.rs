//! Keeps a match from growing past a length.

use endpos_core::internal::query::{Locus, Primitives};

use crate::Symbol;

/// A suffix of a match that ends wherever its last `len` symbols do, and nowhere else. A shorter
/// match stays as it is.
///
/// A suffix link passes over suffixes that occur no more often, so the result may be longer than
/// `len`. If each new symbol is followed by this call, that takes amortised O(1) links.
#[inline]
pub(crate) fn trimmed<S: Symbol, I: Primitives<S>>(
    index: &I,
    mut locus: Locus<I::Place>,
    len: usize,
) -> Locus<I::Place> {
    while locus.len > len
        && let shorter = index.shorten(locus)
        && shorter.len >= len
    {
        locus = shorter;
    }
    locus
}
