//! Matches and their occurrences.
//!
//! In a tree with a terminator, a pattern's occurrences are the leaves below it. Here the
//! occurrences that start inside the repeated suffix have no leaves, and must be worked out.
//!
//! The repeated suffix also starts at some leaf, `period` symbols earlier. So from that leaf to its
//! end, the text has that period. Each leaf in the periodic part therefore stands for itself and
//! for every `period`th offset after it at which the pattern still fits. Those are all the
//! occurrences that lack a leaf.
//!
//! ```text
//! offset    0 1 2 3 4 5
//! text      a b a b a b
//! leaves    0 1             the repeated suffix abab starts at 2 and at 0: the period is 2
//! ```
//!
//! The only leaf below `ab` is leaf 0, which stands for 0, 2 and 4.

use std::iter::StepBy;
use std::ops::Range;

use endpos_core::Symbol;

use super::ImplicitTree;
use super::nodes::{Child, ROOT};

impl<S: Symbol> ImplicitTree<S> {
    /// Matches as much of `pattern` as occurs. Returns the first node or leaf at or below the end
    /// of that match, and the match's length. O(that length).
    fn walk(&self, pattern: &[S]) -> (Child, usize) {
        let mut place = Child::Inner(ROOT);
        let mut len = 0;
        while let (Child::Inner(node), Some(&symbol)) = (place, pattern.get(len))
            && self.nodes[node].len() == len
            && let Some(child) = self.nodes.child(node, symbol)
        {
            let start = self.start_of(child);
            let label = self.text.range(start + len + 1..start + self.len_of(child));
            len += 1 + label.zip(&pattern[len + 1..]).take_while(|(a, b)| a == b).count();
            place = child;
        }
        (place, len)
    }

    pub(crate) fn contains(&self, pattern: &[S]) -> bool {
        self.walk(pattern).1 == pattern.len()
    }

    /// An occurrence of the longest prefix of `pattern` that has one, unless that is empty.
    pub(crate) fn longest_prefix(&self, pattern: &[S]) -> Option<Range<usize>> {
        let (place, len) = self.walk(pattern);
        (len > 0).then(|| self.start_of(place)).map(|start| start..start + len)
    }

    /// An earlier occurrence of the repeated suffix, unless that is empty. It starts at a leaf.
    pub(crate) fn repeated_suffix(&self) -> Option<Range<usize>> {
        let len = self.repeated_len();
        let place = self.below.unwrap_or(Child::Inner(self.active));
        (len > 0).then(|| self.start_of(place)).map(|start| start..start + len)
    }

    /// The offsets at which a pattern occurs.
    pub(crate) fn starts(&self, pattern: &[S]) -> Starts<'_, S> {
        let (place, len) = self.walk(pattern);
        let mut pending = Vec::new();
        let mut run = 0..0;
        if pattern.is_empty() {
            run = 0..self.text.len() + 1;
        } else if len == pattern.len() {
            pending.push(place);
        }
        let first_periodic = self.repeated_suffix().map_or(self.leaves.len(), |copy| copy.start);
        let end = self.text.len() - len + 1;
        Starts { tree: self, pending, run: run.step_by(1), first_periodic, end }
    }
}

/// The offsets of a pattern's occurrences, in no particular order.
#[derive(Clone)]
pub(crate) struct Starts<'a, S> {
    tree: &'a ImplicitTree<S>,
    /// The subtrees that have not been visited.
    pending: Vec<Child>,
    /// What is left of the occurrences that the last leaf stands for.
    run: StepBy<Range<usize>>,
    /// The leaves from here on stand for later occurrences too.
    first_periodic: usize,
    /// The first offset at which the pattern does not fit.
    end: usize,
}

impl<S: Symbol> Starts<'_, S> {
    /// The occurrences that the next leaf stands for.
    fn next_run(&mut self) -> Option<StepBy<Range<usize>>> {
        let leaf = loop {
            match self.pending.pop()? {
                Child::Inner(node) => self.pending.extend(self.tree.nodes.children(node)),
                Child::Leaf(stamp) => break self.tree.offset(stamp),
            }
        };
        Some(if leaf < self.first_periodic {
            (leaf..leaf + 1).step_by(1)
        } else {
            (leaf..self.end).step_by(self.tree.leaves.len() - self.first_periodic)
        })
    }
}

impl<S: Symbol> Iterator for Starts<'_, S> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        self.run.next().or_else(|| {
            self.run = self.next_run()?;
            self.run.next()
        })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.run.len() + self.pending.len(), Some(self.end))
    }

    /// Takes each leaf's run at once.
    fn count(mut self) -> usize {
        self.run.len() + std::iter::from_fn(|| self.next_run()).map(|run| run.len()).sum::<usize>()
    }
}
