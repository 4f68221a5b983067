//! A bottom-up walk of the suffix tree that reads only the LCP array, in order.
//!
//! The suffixes that start with a string are a range of ranks. Where such a range has two or more
//! entries and they do not all go on alike, it is an *LCP interval*: an inner node of the suffix
//! tree. Its *depth* is the length that its suffixes share, the least LCP value inside it. Builds
//! and analyses are visitors of this one scan, so none of them needs a tree in memory.
//!
//! # Example
//!
//! ```text
//! rank  lcp  suffix   the visitor is given
//! 0     0             leaf 0
//! 1     0    a        leaf 1
//! 2     1    ana      leaf 2
//! 3     3    anana    leaf 3, interval "ana" (ranks 2..4), interval "a" (ranks 1..4)
//! 4     0    banana   leaf 4
//! 5     0    na       leaf 5
//! 6     2    nana     leaf 6, interval "na" (ranks 5..7)
//! ```
//!
//! After each leaf the scan looks at the *next* rank's LCP. Where that rises, an interval opens.
//! Where it falls, every deeper interval closes, the innermost first: the 0 at rank 4 closes both
//! `ana` and `a`. So each node comes just after its children, which is post-order.
//!
//! # Invariant
//!
//! Between two ranks, the *open* intervals are those that hold both: a path down from the root,
//! kept on a stack. A second stack holds the finished subtrees that have no parent yet, from left
//! to right. An interval's children are the top of that stack, from where it stood when the first
//! came.
//!
//! # Sections
//!
//! No interval but the root spans two first symbols. So the ranks can be cut wherever the LCP is 0
//! into *sections*, each one thread's share of the scan.

use std::ops::Range;

use endpos_core::internal::progress::{Monitor, SharedPhase};
use endpos_core::{Error, Symbol};

use crate::ranked::Ranked;
use crate::sorted::Sorted;

/// Something to build from the tree, bottom up.
pub trait Intervals {
    /// What a subtree leaves for its parent. The scan keeps it until the parent closes.
    type Child;

    /// Takes the suffix of this rank. Ranks come in order.
    fn leaf(&mut self, rank: usize) -> Self::Child;

    /// Takes an interval whose suffixes share `depth` symbols, after all its children, which are in
    /// rank order. Only the root has depth 0 or fewer than two children. It comes last, and not at
    /// all in the scan of a section.
    fn interval(
        &mut self,
        depth: usize,
        ranks: Range<usize>,
        children: &[Self::Child],
    ) -> Self::Child;

    /// The bytes of what has been built.
    fn bytes(&self) -> usize;
}

/// An interval whose end has not been reached.
#[derive(Clone, Copy, Default)]
struct Open {
    depth: u32,
    first_rank: u32,
    /// Where its children start on the stack of subtrees.
    first_child: u32,
}

impl<S: Symbol> Ranked<'_, S> {
    /// Visits all leaves and intervals in post-order, the root included, on this thread.
    ///
    /// # Errors
    ///
    /// If the work is cancelled or over the budget.
    pub fn fold_intervals<V: Intervals + Send>(
        &self,
        visitor: &mut V,
        phase: &'static str,
        monitor: Monitor<'_>,
    ) -> Result<(), Error> {
        let lcp = self.lcp;
        let done = monitor.share(phase, lcp.len(), [visitor], |visitor, phase| {
            let children = fold(lcp, 0..lcp.len(), visitor, phase)?;
            visitor.interval(0, 0..lcp.len(), &children);
            Ok(())
        });
        done.map(drop)
    }
}

impl Sorted {
    /// Cuts the ranks into at most `count` sections of about equal length. The first has the empty
    /// suffixes of the documents.
    pub fn sections(&self, documents: usize, count: usize) -> Vec<Range<usize>> {
        let lcp = &self.lcp[..];
        let mut sections = Vec::new();
        let mut start = 0;
        for sections_left in (2..=count).rev() {
            let least = documents.max(start + 1).min(lcp.len());
            let ideal = least.max(start + (lcp.len() - start) / sections_left);
            // A cut anywhere but at an LCP of 0 would go through an interval.
            let before = (least..ideal).rfind(|&rank| lcp[rank] == 0);
            let after = (ideal..lcp.len()).find(|&rank| lcp[rank] == 0);
            let nearest = before.into_iter().chain(after).min_by_key(|cut| cut.abs_diff(ideal));
            let Some(cut) = nearest else { break };
            sections.push(start..cut);
            start = cut;
        }
        sections.push(start..lcp.len());
        sections
    }

    /// Visits a section's leaves and intervals in post-order, and returns the root's children in
    /// it. The root spans all sections, so it is left to the caller.
    ///
    /// # Errors
    ///
    /// If the work is cancelled or over the budget.
    #[inline]
    pub fn fold_section<V: Intervals>(
        &self,
        section: Range<usize>,
        visitor: &mut V,
        phase: &SharedPhase<'_>,
    ) -> Result<Vec<V::Child>, Error> {
        fold(&self.lcp, section, visitor, phase)
    }
}

/// The scan itself. It returns the subtrees that are left without a parent.
#[inline]
fn fold<V: Intervals>(
    lcp: &[u32],
    section: Range<usize>,
    visitor: &mut V,
    phase: &SharedPhase<'_>,
) -> Result<Vec<V::Child>, Error> {
    // The top of the stack of open intervals is read at every rank, so it is kept apart.
    let mut innermost = Open::default();
    let mut outer = Vec::new();
    let mut children = Vec::new();
    phase.in_pieces(section, |ranks| {
        for rank in ranks {
            let next_lcp = lcp.get(rank + 1).copied().unwrap_or(0);
            // The interval that opens here, if one does. Its first child is the largest subtree
            // that ends at this rank: so far, the leaf. Ranks fit in 32 bits, and there are no more
            // children than ranks.
            let mut opening = Open {
                depth: next_lcp,
                first_rank: rank as u32,
                first_child: children.len() as u32,
            };
            children.push(visitor.leaf(rank));

            // The next suffix shares too little to be in these.
            while innermost.depth > next_lcp {
                let ranks = innermost.first_rank as usize..rank + 1;
                let first = innermost.first_child as usize;
                let closed = visitor.interval(innermost.depth as usize, ranks, &children[first..]);
                children.truncate(first);
                children.push(closed);
                // An interval that opens now starts where the closed one did.
                opening = Open { depth: next_lcp, ..innermost };
                innermost = outer.pop().unwrap_or_default();
            }
            // At equal depths, the next suffix only starts another child of the same interval.
            if innermost.depth < next_lcp {
                outer.push(std::mem::replace(&mut innermost, opening));
            }
        }
        visitor.bytes() + size_of_val(&outer[..]) + size_of_val(&children[..])
    })?;
    Ok(children)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_worked_example_is_right() {
        struct Log(Vec<(usize, Range<usize>, usize)>);
        impl Intervals for Log {
            type Child = ();
            fn leaf(&mut self, _: usize) {}
            fn interval(&mut self, depth: usize, ranks: Range<usize>, children: &[()]) {
                self.0.push((depth, ranks, children.len()));
            }
            fn bytes(&self) -> usize {
                0
            }
        }

        let array = crate::SuffixArray::new("banana").unwrap();
        let ranked = Ranked::of(&array);
        let mut log = Log(Vec::new());
        Monitor::without_options(|options| {
            ranked.fold_intervals(&mut log, "", Monitor::new(options))
        });
        assert_eq!(ranked.lcp, [0, 0, 1, 3, 0, 0, 2]);
        assert_eq!(log.0, [(3, 2..4, 2), (1, 1..4, 2), (2, 5..7, 2), (0, 0..7, 4)]);
        assert_eq!(array.sorted.sections(1, 2), [0..4, 4..7]);
    }
}
