use std::ops::Range;

use endpos_array::internal::Starts;
use endpos_core::internal::query::{SortedSlots, Suffix};
use endpos_storage::assert_sound;

use super::{Compact, Edge, FlatGraph};

/// Every path from a node to the end of a document, depth first and in symbol order.
///
/// From the root, the paths are the text's suffixes in order, also in a CDAWG, where they share
/// nodes. Each node has two or more edges and endings, so a path costs amortised O(1).
pub struct Walk<'a, G> {
    graph: &'a G,
    /// The nodes on the current path that have edges left.
    stack: Vec<Frame>,
    /// The endings of the node that was entered last, and the length of the path to it.
    endings: Starts<'a>,
    len: usize,
    /// What is left of those endings, backwards, if they are to come in document order.
    ordered: Option<Vec<usize>>,
    /// The shortest that the path has been since the last suffix.
    lcp: usize,
    remaining: usize,
    /// How many more nodes may be entered. A damaged graph could have cycles, or too many paths.
    nodes_left: usize,
}

#[derive(Clone)]
struct Frame {
    node: usize,
    len: usize,
    edges: Range<usize>,
}

impl<'a, G: FlatGraph> Walk<'a, G> {
    /// The suffixes that start with a node's string of length `len`. Equal ones come in any order.
    pub fn below(graph: &'a G, node: usize, len: usize) -> Self {
        Self::only(graph, Starts::before(&[], 0)).starting(node, len)
    }

    /// A walk that gives these slots and nothing else.
    pub fn only(graph: &'a G, endings: Starts<'a>) -> Self {
        let remaining = endings.len();
        Self {
            graph,
            stack: Vec::new(),
            endings,
            len: 0,
            ordered: None,
            lcp: 0,
            remaining,
            nodes_left: 0,
        }
    }

    fn starting(mut self, node: usize, len: usize) -> Self {
        self.remaining = self.graph.count_of(node);
        assert_sound(self.remaining <= self.graph.graph_tape().slots().len());
        self.nodes_left = self.remaining + 1;
        self.enter(node, len);
        self
    }

    /// Takes the last `len` or so suffixes from a walk that is still at the root, by whole edges.
    fn split_off(&mut self, len: usize) -> Option<Self> {
        let root = self.stack.first_mut()?;
        let end = root.edges.end;
        let mut taken = 0;
        while let Some(last) = root.edges.clone().skip(1).next_back() {
            let count = self.graph.count_along(root.node, last);
            if taken + count / 2 >= len {
                break;
            }
            (root.edges.end, taken) = (last, taken + count);
        }
        assert_sound(taken <= self.remaining);
        self.remaining -= taken;
        (taken > 0).then(|| Self {
            stack: vec![Frame { edges: root.edges.end..end, ..*root }],
            ordered: Some(Vec::new()),
            remaining: taken,
            nodes_left: taken,
            ..Self::only(self.graph, Starts::before(&[], 0))
        })
    }

    #[inline]
    fn enter(&mut self, node: usize, len: usize) {
        assert_sound(self.nodes_left > 0);
        self.nodes_left -= 1;
        let edges = self.graph.edges_of(node);
        if !edges.is_empty() {
            edges.clone().skip(1).take(8).for_each(|edge| self.graph.prefetch_target(edge));
            self.stack.push(Frame { node, len, edges });
        }
        if self.graph.has_endings(node) {
            (self.endings, self.len) = (self.graph.endings(node, len), len);
            if let Some(ordered) = &mut self.ordered {
                ordered.extend(&mut self.endings);
                ordered.sort_unstable_by(|a, b| b.cmp(a));
            }
        }
    }

    #[inline]
    fn emit(&mut self, slot: usize, next_lcp: usize) -> Option<Suffix> {
        assert_sound(self.remaining > 0);
        self.remaining -= 1;
        Some(Suffix { slot, lcp: std::mem::replace(&mut self.lcp, next_lcp) })
    }
}

impl<G: FlatGraph> Iterator for Walk<'_, G> {
    type Item = Suffix;

    #[inline]
    fn next(&mut self) -> Option<Suffix> {
        loop {
            if let Some(slot) = self.endings.next().or_else(|| self.ordered.as_mut()?.pop()) {
                return self.emit(slot, self.len);
            }
            let frame = self.stack.last_mut()?;
            let node = frame.node;
            let len = frame.len;
            let index = frame.edges.next()?;
            if frame.edges.is_empty() {
                self.stack.pop();
            }
            self.lcp = self.lcp.min(len);
            match self.graph.edge_at(node, index) {
                Edge::Leaf { start } => return self.emit(start - len, len),
                Edge::Inner { node, len: label } => self.enter(node, len + label),
            }
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.remaining, Some(self.remaining))
    }
}

impl<G: FlatGraph> ExactSizeIterator for Walk<'_, G> {}

impl<G> Clone for Walk<'_, G> {
    fn clone(&self) -> Self {
        let stack = self.stack.clone();
        let ordered = self.ordered.clone();
        Self { stack, ordered, endings: self.endings.clone(), ..*self }
    }
}

impl<G: FlatGraph> SortedSlots for Compact<G> {
    type Sorted<'a>
        = Walk<'a, G>
    where
        G: 'a;

    fn sorted_slots(&self) -> Walk<'_, G> {
        let walk = Walk::only(&self.0, Starts::before(&[], 0));
        Walk { ordered: Some(Vec::new()), ..walk }.starting(self.0.root_node(), 0)
    }

    fn sorted_sections(&self, count: usize) -> Vec<Walk<'_, G>> {
        let mut first = self.sorted_slots();
        let later = (2..=count).rev().filter_map(|left| first.split_off(first.len() / left));
        let mut sections: Vec<_> = later.collect();
        sections.push(first);
        sections.reverse();
        sections
    }
}
