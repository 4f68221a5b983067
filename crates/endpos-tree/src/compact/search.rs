//! A count in a flat graph, in steps that each wait for memory once.
//!
//! It is a *blind search*, as in a Patricia trie. At each node it picks an edge by its first
//! symbol, and skips the rest of the label unread, since reading it would cost a cache miss in the
//! text. One comparison of the whole pattern with the text, at the end, checks all the labels at
//! once.
//!
//! # Example
//!
//! To count `anx` in the tree of `banana`, take the edge `a`, and then by its `n` the edge `na`.
//! That is the node `ana`, at a depth of 3, so the pattern is used up. One of that node's
//! occurrences is at slot 3. The text there is not `anx`, so the count is 0; for `ana` it would be
//! the node's, 2.
//!
//! # Invariant
//!
//! *If* the pattern occurs, its first `len` symbols lead to `node`. If it does not, the search may
//! be anywhere, and the last comparison fails wherever it looks.
//!
//! # Steps
//!
//! Many searches take turns, so that their cache misses overlap. Each call of `resume` reads what
//! the call before has prefetched, prefetches what the next will read, and returns:
//!
//! ```text
//! Shortcut -> Node -> Symbols -> (Edge) -> Target -> (End) -> Text
//!                        ^                   |
//!                        '-------------------'  once for each edge
//! ```

use std::borrow::Cow;
use std::hint::select_unpredictable;

use endpos_core::Symbol;
use endpos_storage::prefetch;

use super::find_sorted::find_sorted;
use super::{Edge, FlatGraph};

/// The bytes in a cache line.
const LINE: usize = 64;
/// So many stored edges are in the two lines that are prefetched with a node's symbols.
const FEW_EDGES: usize = 8;
/// Searches in flight: enough to fill the processor's queue of misses.
const IN_FLIGHT: usize = 32;

/// Counts each pattern into `counts`. When one search ends, the next takes its place.
pub(super) fn count_each<G: FlatGraph>(
    graph: &G,
    patterns: &[Cow<'_, [G::Letter]>],
    counts: &mut [usize],
) {
    let mut waiting = patterns
        .iter()
        .zip(counts)
        .map(|(pattern, count)| (Search::start(graph, pattern), &**pattern, count));
    let mut flying: Vec<_> = waiting.by_ref().take(IN_FLIGHT).collect();
    while !flying.is_empty() {
        flying.retain_mut(|flight| {
            let (search, pattern, count) = flight;
            let Some(found) = search.resume(graph, pattern) else {
                return true;
            };
            **count = found;
            waiting.next().map(|next| *flight = next).is_some()
        });
    }
}

/// A count under way.
struct Search {
    /// The last node on the path so far, and the symbols up to it.
    node: usize,
    len: usize,
    next: Next,
}

/// What a search has prefetched, and will read next.
enum Next {
    /// The shortcuts' entries for the pattern.
    Shortcut,
    /// The record of the node at which the search starts.
    Node,
    /// The symbols of these edges, or if they are many, the three that divide them in four.
    Symbols { first: usize, count: usize },
    /// The edge with this index, which says what its target is.
    Edge(usize),
    /// The record of that edge's target.
    Target(usize),
    /// Where an occurrence of the last node is.
    End,
    /// The text at which the pattern starts if it occurs, in which case it occurs `count` times.
    Text { start: usize, count: usize },
}

impl Search {
    #[inline]
    fn start<G: FlatGraph>(graph: &G, pattern: &[G::Letter]) -> Self {
        graph.shortcuts().prefetch(pattern);
        Self { node: 0, len: 0, next: Next::Shortcut }
    }

    /// Takes one step, and returns the count if that was the last.
    #[inline(always)]
    fn resume<G: FlatGraph>(&mut self, graph: &G, pattern: &[G::Letter]) -> Option<usize> {
        let symbols = graph.edge_symbols();
        let slots = graph.graph_tape().slots();
        self.next = match self.next {
            Next::Shortcut => {
                (self.node, self.len) = graph.head_start(pattern);
                graph.prefetch_node(self.node);
                Next::Node
            }
            Next::Node => self.arrive(graph, pattern),
            Next::Symbols { first, count } if count * size_of::<G::Letter>() > LINE => {
                let quarter = count / 4;
                let symbol = pattern[self.len];
                // The symbols fill more than a cache line, so a step keeps only a quarter of them.
                let passed = (1..4).filter(|i| symbols[first + i * quarter] <= symbol).count();
                let count = select_unpredictable(passed == 3, count - 3 * quarter, quarter);
                among(graph, first + passed * quarter, count)
            }
            Next::Symbols { first, count } => {
                let Some(place) = find_sorted(&symbols[first..], count, pattern[self.len]) else {
                    return Some(0);
                };
                // With few edges, the edge itself has come with the symbols, which saves a step.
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
                // The label starts `len` symbols into the one suffix that is left.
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

    /// What comes after reaching a node. The pattern may have ended within the edge to it, and then
    /// occurs as often as the node.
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

/// Prefetches for choosing among `count` edges from `first` on.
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

/// Prefetches for comparing the pattern with the text at `start`.
#[inline]
fn compare<S: Symbol>(slots: &[S], start: usize, count: usize, pattern: &[S]) -> Next {
    prefetch(slots, start);
    prefetch(slots, start + pattern.len());
    Next::Text { start, count }
}
