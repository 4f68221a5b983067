//! Checks the ranges of leaves that a file gives for the nodes of a link tree.

use std::ops::Range;

use bitvec::bitvec;
use endpos_core::Error;
use endpos_core::internal::error::ensure;
use endpos_core::internal::progress::Monitor;

/// Checks that each node's range of a list of leaves holds exactly the leaves below it. The links
/// and the ranges' lengths must be known to be right, and node 0 is the root.
///
/// It is enough that each leaf is listed once and in its parent's range, and that each range lies
/// in its link's: then a range holds all its leaves, and has no room for others. A node without
/// leaves may have the range `0..0`.
///
/// # Errors
///
/// If the ranges are wrong, or the work is cancelled.
pub fn check_leaf_ranges(
    (nodes, link): (usize, impl Fn(usize) -> usize),
    (leaves, parent): (usize, impl Fn(usize) -> usize),
    range: impl Fn(usize) -> Range<usize>,
    leaf_at: impl Fn(usize) -> Option<usize>,
    monitor: Monitor<'_>,
) -> Result<(), Error> {
    const WRONG: &str = "a list of positions is wrong";
    ensure(range(0) == (0..leaves), WRONG)?;
    monitor.in_pieces("checking ranges", nodes, |mut piece| {
        let lies_in = |a: Range<usize>, b: Range<usize>| b.start <= a.start && a.end <= b.end;
        let is_right = |node| range(node) == (0..0) || lies_in(range(node), range(link(node)));
        ensure(piece.all(is_right), WRONG)
    })?;
    let mut seen = bitvec![0; leaves];
    monitor.in_pieces("checking positions", leaves, |mut piece| {
        let is_right = |place| {
            let leaf = leaf_at(place).filter(|&leaf| leaf < leaves && !seen.replace(leaf, true));
            leaf.is_some_and(|leaf| range(parent(leaf)).contains(&place))
        };
        ensure(piece.all(is_right), WRONG)
    })
}
