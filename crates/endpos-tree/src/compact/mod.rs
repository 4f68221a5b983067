//! The queries of graphs whose edges are labelled with strings: the suffix tree and the CDAWG.
//!
//! Both are stored as if each document ended with a symbol of its own. Their *nodes* are then the
//! root and strings that occur at least twice. An edge to a string that occurs once names the slot
//! where its label starts, and the label runs to the end of that document. An edge that would hold
//! only the imagined symbol is not stored: it is an *ending* of its node.

mod find_sorted;
mod flat;
mod queries;
mod search;
mod walk;

pub use flat::FlatGraph;
pub use queries::Compact;
pub use walk::Walk;

use endpos_core::Symbol;
use endpos_core::internal::query::Locus;
use endpos_core::internal::text::Tape;
use endpos_storage::assert_sound;

/// Where an edge leads.
#[derive(Clone, Copy, Debug)]
pub enum Edge {
    /// To a node. The label is the last `len` symbols of that node's string.
    Inner {
        /// The node.
        node: usize,
        /// The label's length.
        len: usize,
    },
    /// To the end of a document.
    Leaf {
        /// The label's first slot.
        start: usize,
    },
}

/// Where a string's path from the root stops: at a node, or part of the way along an edge.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    /// The last node on the path.
    pub above: usize,
    /// The symbols read since then; 0 at a node.
    pub along: usize,
    /// The first node at or after the point, unless the edge is a leaf's. It occurs as often as
    /// the string.
    pub below: Option<usize>,
    /// The symbols left to read before `below`.
    pub left: usize,
    /// On an edge, the slot at which its label goes on.
    pub end: usize,
}

impl Point {
    /// The locus of a string of length `len` that leads to a node.
    #[inline]
    pub fn at(node: usize, len: usize) -> Locus<Self> {
        Locus { place: Self { above: node, along: 0, below: Some(node), left: 0, end: 0 }, len }
    }
}

/// What it takes to move in a compact graph, finished or growing.
pub trait CompactGraph {
    /// The text's symbols.
    type Letter: Symbol;

    /// The text.
    fn graph_tape(&self) -> &Tape<Self::Letter>;

    /// The node of the empty string.
    fn root_node(&self) -> usize;

    /// The edge whose label starts with `symbol`.
    fn edge_on(&self, node: usize, symbol: Self::Letter) -> Option<Edge>;

    /// The suffix link of a node other than the root, and the length of the link's longest string.
    fn link_of(&self, node: usize) -> (usize, usize);

    /// A slot just past some occurrence of a node's strings.
    fn an_end(&self, node: usize) -> usize;

    /// A slot just past some occurrence of a locus's string.
    #[inline]
    fn end_at(&self, locus: Locus<Point>) -> usize {
        if locus.place.along == 0 { self.an_end(locus.place.above) } else { locus.place.end }
    }

    /// Goes down by `symbols` from a node that a string of length `len` leads to. It looks only at
    /// the first symbol of each edge (the *skip/count* trick), so the result is right only if the
    /// string occurs.
    #[inline(always)]
    fn skip_down(
        &self,
        mut above: usize,
        len: usize,
        mut symbols: &[Self::Letter],
    ) -> Option<Locus<Point>> {
        let len = len + symbols.len();
        while let Some(&first) = symbols.first() {
            let along = symbols.len();
            let place = match self.edge_on(above, first)? {
                Edge::Inner { node, len } if len <= along => {
                    (above, symbols) = (node, &symbols[len..]);
                    continue;
                }
                Edge::Inner { node, len } => {
                    let left = len - along;
                    Point { above, along, below: Some(node), left, end: self.an_end(node) - left }
                }
                Edge::Leaf { start } => {
                    Point { above, along, below: None, left: 0, end: start + along }
                }
            };
            return Some(Locus { place, len });
        }
        Some(Point::at(above, len))
    }

    /// The locus of a pattern whose first `len` symbols lead to `node` if it occurs. One comparison
    /// with the text checks all the labels at once.
    #[inline]
    fn point_from(
        &self,
        node: usize,
        len: usize,
        pattern: &[Self::Letter],
    ) -> Option<Locus<Point>> {
        let locus = self.skip_down(node, len, &pattern[len..])?;
        let occurs = || self.graph_tape().matches(self.end_at(locus) - locus.len, pattern);
        (pattern.is_empty() || occurs()).then_some(locus)
    }

    /// As [`Primitives::lengthen`](endpos_core::internal::query::Primitives::lengthen).
    #[inline(always)]
    fn step_down(&self, locus: Locus<Point>, symbol: Self::Letter) -> Option<Locus<Point>> {
        let Locus { mut place, len } = locus;
        if place.along == 0 {
            return self.skip_down(place.above, len, &[symbol]);
        }
        if self.graph_tape().symbol(place.end) != Some(symbol) {
            return None;
        }
        match place.below {
            Some(node) if place.left == 1 => return Some(Point::at(node, len + 1)),
            Some(_) => place.left -= 1,
            None => {}
        }
        place.along += 1;
        place.end += 1;
        Some(Locus { place, len: len + 1 })
    }

    /// As [`Primitives::shorten`](endpos_core::internal::query::Primitives::shorten): takes the
    /// link of the node above, and goes down again by what was read since. Amortised O(1).
    #[inline(always)]
    fn step_across(&self, locus: Locus<Point>) -> Locus<Point> {
        let Point { above, along, end, .. } = locus.place;
        let read = &self.graph_tape().slots()[end - along..end];
        // Only nodes have links. The root has none, so there the first symbol is dropped instead.
        let shorter = if above == self.root_node() {
            self.skip_down(above, 0, &read[1..])
        } else {
            let (link, len) = self.link_of(above);
            self.skip_down(link, len, read)
        };
        let shorter = shorter.expect("a suffix of a substring is a substring");
        assert_sound(shorter.len < locus.len);
        shorter
    }
}
