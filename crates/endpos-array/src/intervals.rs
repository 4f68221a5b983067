//! The suffix tree that an LCP array implies.
//!
//! The suffixes that start with a string are a range of the array. Where such a range has two or
//! more entries and they do not all go on alike, it is an *interval*: an inner node of the tree.
//!
//! No interval but the root spans two first symbols. So the array can be cut between them into
//! *sections*, which threads scan apart.

use std::ops::Range;

use endpos_core::internal::progress::{Monitor, SharedPhase};
use endpos_core::{Error, Symbol};

use crate::ranked::Ranked;
use crate::sorted::Sorted;

/// Something to build from the tree, bottom up.
pub trait Intervals {
    /// What a subtree leaves for its parent.
    type Child;

    /// Takes the suffix of this rank. Ranks come in order.
    fn leaf(&mut self, rank: usize) -> Self::Child;

    /// Takes an interval whose suffixes share `depth` symbols, after all its children. The root
    /// comes last, and is the only one of depth 0.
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
    let (mut innermost, mut outer, mut children) = (Open::default(), Vec::new(), Vec::new());
    phase.in_pieces(section, |ranks| {
        for rank in ranks {
            // The subtree that ends with this leaf, and its depth in common with the next leaf.
            // Ranks fit in 32 bits, and there are no more children than ranks.
            let depth = lcp.get(rank + 1).copied().unwrap_or(0);
            let mut last =
                Open { depth, first_rank: rank as u32, first_child: children.len() as u32 };
            children.push(visitor.leaf(rank));
            while innermost.depth > depth {
                let (ranks, first) =
                    (innermost.first_rank as usize..rank + 1, innermost.first_child as usize);
                let closed = visitor.interval(innermost.depth as usize, ranks, &children[first..]);
                children.truncate(first);
                children.push(closed);
                last = Open { depth, ..innermost };
                innermost = outer.pop().unwrap_or_default();
            }
            if innermost.depth < depth {
                outer.push(std::mem::replace(&mut innermost, last));
            }
        }
        visitor.bytes() + size_of_val(&outer[..]) + size_of_val(&children[..])
    })?;
    Ok(children)
}
