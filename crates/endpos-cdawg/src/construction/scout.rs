//! A reader that prefetches what the construction will need, as the automaton's scouts do.
//!
//! It stands only on nodes. Where the coming text parts from an edge, the construction splits that
//! edge, takes the suffix link of the node above, and reads the same symbols again from there. So a
//! scout goes down an edge only if the whole label fits, and else takes the link and reads nothing.

use std::ops::Range;

use endpos_array::internal::common_prefix;
use endpos_automaton::internal::Kind;
use endpos_core::Symbol;
use endpos_core::internal::text::Tape;
use endpos_storage::prefetch;

use super::store::id;
use super::{Construction, ROOT};
use crate::cdawg::StoredEdge;

#[derive(Default)]
pub(super) struct Scout {
    node: usize,
    next: Next,
}

/// What a scout has prefetched, and will read in its next turn.
#[derive(Clone, Copy, Default)]
enum Next {
    /// The node's record.
    #[default]
    Node,
    /// Its transition on the next symbol, which has spilled out of the record.
    Spilled,
    /// This entry of the inner edges.
    Edge(usize),
    /// The record of the edge's target, which says where the label is.
    Target(StoredEdge),
    /// The label, which starts at this slot.
    Label(StoredEdge, usize),
}

impl Scout {
    /// Takes one turn, and returns how many of the `unread` slots that has read.
    #[inline(always)]
    pub(super) fn step<S: Symbol>(
        &mut self,
        construction: &Construction<S>,
        tape: &Tape<S>,
        unread: Range<usize>,
    ) -> usize {
        let Construction { graph, inner_edges, .. } = construction;
        let slots = tape.slots();
        let node = id(self.node);
        self.next = match self.next {
            Next::Node
                if self.node != ROOT && graph.prefetch_transition(node, slots[unread.start]) =>
            {
                Next::Spilled
            }
            Next::Node | Next::Spilled => {
                graph.prefetch_clone(graph.link(node));
                match graph.get(node, slots[unread.start]).map(|target| target.kind()) {
                    Some(Kind::Clone(entry)) => {
                        prefetch(inner_edges, entry.index());
                        Next::Edge(entry.index())
                    }
                    // A leaf's label runs to the end of the text, so it never fits as a whole.
                    Some(Kind::Prefix(start)) => {
                        prefetch(slots, start + 1);
                        return self.take_link(construction);
                    }
                    None => return self.take_link(construction),
                }
            }
            Next::Edge(entry) => {
                let edge = inner_edges[entry];
                graph.prefetch_clone(id(edge.node as usize));
                // If the target is separated, the edges that lead to it from shorter suffixes are
                // redirected, and the first of those is the link's.
                if let Some(target) = graph.get(graph.link(node), slots[unread.start]) {
                    prefetch(inner_edges, target.indices().0);
                }
                if edge.len_or_start == 1 {
                    return self.go_down(edge, unread);
                }
                Next::Target(edge)
            }
            Next::Target(edge) => {
                let start = graph.first_end(id(edge.node as usize)) - edge.len_or_start as usize;
                prefetch(slots, start);
                Next::Label(edge, start)
            }
            Next::Label(edge, start) => {
                // Comparing no further than its own stretch bounds a scout's work.
                let len = unread.len().min(edge.len_or_start as usize);
                let fits = common_prefix(&slots[start..][..len], &slots[unread.start..]) == len;
                return if fits {
                    self.go_down(edge, unread)
                } else {
                    self.take_link(construction)
                };
            }
        };
        0
    }

    #[inline(always)]
    fn go_down(&mut self, edge: StoredEdge, unread: Range<usize>) -> usize {
        *self = Self { node: edge.node as usize, next: Next::Node };
        unread.len().min(edge.len_or_start as usize)
    }

    /// The root has no link to fall back on, so there a symbol is skipped instead.
    #[inline(always)]
    fn take_link<S: Symbol>(&mut self, construction: &Construction<S>) -> usize {
        let skipped = usize::from(self.node == ROOT);
        *self = Self { node: construction.graph.link(id(self.node)).index(), next: Next::Node };
        skipped
    }
}
