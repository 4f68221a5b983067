//! A count in a flat graph, in steps that each wait for memory once.

use std::hint::select_unpredictable;

use endpos_core::Symbol;
use endpos_storage::prefetch;

use super::find_sorted::find_sorted;
use super::{Edge, FlatGraph};

/// The bytes in a cache line.
const LINE: usize = 64;
/// So many stored edges are in the two lines that are prefetched with a node's symbols.
const FEW_EDGES: usize = 8;

/// A count under way.
pub struct Search {
    /// The last node on the path so far, and the symbols up to it.
    node: usize,
    len: usize,
    next: Next,
}

/// What a search has prefetched, and will read next.
enum Next {
    Shortcut,
    Node,
    /// The symbols of these edges, or if they are many, the three that divide them in four.
    Symbols {
        first: usize,
        count: usize,
    },
    Edge(usize),
    Target(usize),
    End,
    Text {
        start: usize,
        count: usize,
    },
}

impl Search {
    #[inline]
    pub(super) fn start<G: FlatGraph>(graph: &G, pattern: &[G::Letter]) -> Self {
        graph.shortcuts().prefetch(pattern);
        Self { node: 0, len: 0, next: Next::Shortcut }
    }

    #[inline(always)]
    pub(super) fn resume<G: FlatGraph>(
        &mut self,
        graph: &G,
        pattern: &[G::Letter],
    ) -> Option<usize> {
        let (symbols, slots) = (graph.edge_symbols(), graph.graph_tape().slots());
        self.next = match self.next {
            Next::Shortcut => {
                (self.node, self.len) = graph.head_start(pattern);
                graph.prefetch_node(self.node);
                Next::Node
            }
            Next::Node => self.arrive(graph, pattern),
            Next::Symbols { first, count } if count * size_of::<G::Letter>() > LINE => {
                let (quarter, symbol) = (count / 4, pattern[self.len]);
                let passed = (1..4).filter(|i| symbols[first + i * quarter] <= symbol).count();
                let count = select_unpredictable(passed == 3, count - 3 * quarter, quarter);
                among(graph, first + passed * quarter, count)
            }
            Next::Symbols { first, count } => {
                let Some(place) = find_sorted(&symbols[first..], count, pattern[self.len]) else {
                    return Some(0);
                };
                if count <= FEW_EDGES {
                    graph.prefetch_target(first + place);
                    Next::Target(first + place)
                } else {
                    graph.prefetch_edge(first + place);
                    Next::Edge(first + place)
                }
            }
            Next::Edge(edge) => {
                graph.prefetch_target(edge);
                Next::Target(edge)
            }
            Next::Target(edge) => match graph.edge_at(self.node, edge) {
                Edge::Inner { node, len } => {
                    (self.node, self.len) = (node, self.len + len);
                    self.arrive(graph, pattern)
                }
                Edge::Leaf { start } => compare(slots, start - self.len, 1, pattern),
            },
            Next::End => compare(
                slots,
                graph.an_end(self.node) - self.len,
                graph.count_of(self.node),
                pattern,
            ),
            Next::Text { start, count } => {
                return Some(if graph.graph_tape().matches(start, pattern) { count } else { 0 });
            }
        };
        None
    }

    #[inline(always)]
    fn arrive<G: FlatGraph>(&self, graph: &G, pattern: &[G::Letter]) -> Next {
        if self.len >= pattern.len() {
            graph.prefetch_end(self.node);
            return Next::End;
        }
        let edges = graph.edges_of(self.node);
        among(graph, edges.start, edges.len())
    }
}

#[inline(always)]
fn among<G: FlatGraph>(graph: &G, first: usize, count: usize) -> Next {
    if count * size_of::<G::Letter>() > LINE {
        (1..4).for_each(|i| prefetch(graph.edge_symbols(), first + i * (count / 4)));
    } else {
        prefetch(graph.edge_symbols(), first);
        prefetch(graph.edge_symbols(), first + count.max(15 / size_of::<G::Letter>()));
        graph.prefetch_edge(first);
        graph.prefetch_edge(first + count.clamp(1, FEW_EDGES) - 1);
    }
    Next::Symbols { first, count }
}

#[inline]
fn compare<S: Symbol>(slots: &[S], start: usize, count: usize, pattern: &[S]) -> Next {
    prefetch(slots, start);
    prefetch(slots, start + pattern.len());
    Next::Text { start, count }
}
