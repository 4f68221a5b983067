//! The steps of every query, for any [`FlatGraph`].

use std::borrow::Cow;
use std::ops::Range;

use bytemuck::TransparentWrapper;
use endpos_core::internal::query::{
    Earliest, Locus, Primitives, Stage, ends_apart_by_text, ends_without_by_text,
};
use endpos_core::internal::text::{DocumentTable, Tape};
use endpos_storage::prefetch;

use super::search::count_each;
use super::{Edge, FlatGraph, Point};

/// A tree or a CDAWG as the queries see it. It is the graph itself, under a type of this crate,
/// since only that lets one `impl` of core's traits serve both.
#[derive(TransparentWrapper)]
#[repr(transparent)]
pub struct Compact<G>(pub(super) G);

impl<G> Compact<G> {
    /// The view of a graph. O(1).
    #[inline(always)]
    pub fn of(graph: &G) -> &Self {
        Self::wrap_ref(graph)
    }
}

impl<G: FlatGraph> Primitives<G::Letter> for Compact<G> {
    type Place = Point;
    type Starts<'a>
        = G::Slots<'a>
    where
        G: 'a;
    type Stage = Stage;

    #[inline]
    fn documents(&self) -> &DocumentTable {
        self.0.graph_tape()
    }

    fn symbols(&self, slots: Range<usize>) -> Cow<'_, [G::Letter]> {
        Cow::Borrowed(&self.0.graph_tape().slots()[slots])
    }

    fn stored_text(&self) -> Option<&Tape<G::Letter>> {
        Some(self.0.graph_tape())
    }

    fn empty_locus(&self) -> Locus<Point> {
        Point::at(self.0.root_node(), 0)
    }

    #[inline]
    fn locate(&self, pattern: &[G::Letter]) -> Option<Locus<Point>> {
        let (node, len) = self.0.head_start(pattern);
        self.0.point_from(node, len, pattern)
    }

    #[inline]
    fn lengthen(&self, locus: Locus<Point>, symbol: G::Letter) -> Option<Locus<Point>> {
        self.0.step_down(locus, symbol)
    }

    #[inline]
    fn shorten(&self, locus: Locus<Point>) -> Locus<Point> {
        self.0.step_across(locus)
    }

    #[inline]
    fn resume_follow(&self, at: &mut Locus<Point>, stage: &mut Stage, symbol: G::Letter) -> bool {
        if *stage == Stage::Place && at.place.along == 0 {
            if let Some(edge) = self.0.find_edge(at.place.above, symbol) {
                self.0.prefetch_target(edge);
            }
            *stage = Stage::Target;
            return false;
        }
        let longer = self.0.step_down(*at, symbol);
        let done = longer.is_some() || at.len == 0;
        *at = longer.unwrap_or_else(|| if done { *at } else { self.0.step_across(*at) });
        *stage = Stage::Place;
        match at.place.along {
            0 => prefetch_edges(&self.0, at.place.above),
            _ => prefetch(self.0.graph_tape().slots(), at.place.end),
        }
        done
    }

    #[inline]
    fn count_at(&self, locus: Locus<Point>) -> usize {
        locus.place.below.map_or(1, |node| self.0.count_of(node))
    }

    fn is_suffix_at(&self, Locus { place, .. }: Locus<Point>) -> bool {
        match place.along {
            0 => self.0.has_endings(place.above),
            _ => self.0.graph_tape().symbol(place.end).is_none(),
        }
    }

    fn endings_at(&self, locus: Locus<Point>) -> usize {
        match (self.is_suffix_at(locus), locus.place.along) {
            (false, _) => 0,
            (true, 0) => self.0.endings(locus.place.above, locus.len).len(),
            // Only the edge to a leaf reaches the end of a document.
            (true, _) => 1,
        }
    }

    fn continues_at(&self, Locus { place, .. }: Locus<Point>) -> bool {
        match place.along {
            0 => !self.0.edges_of(place.above).is_empty(),
            _ => self.0.graph_tape().symbol(place.end).is_some(),
        }
    }

    fn continuations_at(&self, locus: Locus<Point>) -> Vec<(G::Letter, usize)> {
        let Point { above, along, end, .. } = locus.place;
        if along > 0 {
            let next = self.0.graph_tape().symbol(end);
            return Vec::from_iter(next.map(|symbol| (symbol, self.count_at(locus))));
        }
        let continuation = |index| (self.0.edge_symbols()[index], self.0.count_along(above, index));
        self.0.edges_of(above).map(continuation).collect()
    }

    fn starts_at(&self, Locus { place, len }: Locus<Point>) -> G::Slots<'_> {
        match place.below {
            Some(node) => self.0.starts_of(node, len + place.left),
            None => self.0.one_start(place.end - len),
        }
    }

    fn first_at(&self, Locus { place, len }: Locus<Point>) -> usize {
        place.below.map_or(place.end, |node| self.0.first_end(node) - place.left) - len
    }

    fn earliest_at(&self, locus: Locus<Point>, limit: usize) -> Vec<usize> {
        let graph = &self.0;
        let Some(node) = locus.place.below else {
            return self.starts_at(locus).take(limit).collect();
        };
        // A set is a node, with the length of the path to it.
        let all = (node, locus.len + locus.place.left);
        let count = graph.count_of(node).min(self.documents().slot_count());
        Earliest::of(all, count, limit, |(node, len), search| {
            if graph.has_endings(node) {
                graph.endings(node, len).for_each(|slot| search.add_slot(slot));
            }
            for edge in graph.edges_of(node) {
                match graph.edge_at(node, edge) {
                    Edge::Leaf { start } => search.add_slot(start - len),
                    Edge::Inner { node, len: label } => {
                        search.add_set(graph.first_end(node) - (len + label), (node, len + label));
                    }
                }
            }
        })
    }

    fn ends_apart(
        &self,
        locus: Locus<Point>,
        longer: Option<Locus<Point>>,
        visit: &mut dyn FnMut(usize),
    ) {
        ends_apart_by_text(self, self.0.graph_tape(), locus, longer, visit);
    }

    fn ends_without(
        &self,
        locus: Locus<Point>,
        next: Option<G::Letter>,
        visit: &mut dyn FnMut(usize),
    ) {
        ends_without_by_text(self, self.0.graph_tape(), locus, next, visit);
    }

    fn last_at(&self, Locus { place, len }: Locus<Point>) -> usize {
        place.below.map_or(place.end, |node| self.0.last_end(node) - place.left) - len
    }

    fn count_batch(&self, patterns: &[Cow<'_, [G::Letter]>], counts: &mut [usize]) {
        count_each(&self.0, patterns, counts);
    }
}

#[inline]
fn prefetch_edges(graph: &impl FlatGraph, node: usize) {
    let first = graph.edges_of(node).start;
    prefetch(graph.edge_symbols(), first);
    graph.prefetch_edge(first);
}
