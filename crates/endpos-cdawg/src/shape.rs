//! The CDAWG as a graph, for users' own algorithms.

use std::iter::FusedIterator;
use std::ops::Range;

use endpos_core::internal::query::{Locus, Primitives, occurrences};
use endpos_core::{HasStates, Ids, Occurrences, Pattern, SubstringIndex, Symbol};
use endpos_tree::internal::{CompactGraph, Edge, FlatGraph, Point};

use crate::Cdawg;

endpos_automaton::declare_id! {
    /// A node of a [`Cdawg`].
    ///
    /// An id is valid only for the value that issued it. Given another's, a method answers for
    /// something unrelated, or panics as indexing out of bounds does.
    ///
    /// # Examples
    ///
    /// ```
    /// let cdawg = endpos_cdawg::Cdawg::new("banana")?;
    /// let mut in_degrees = vec![0; cdawg.node_count()];
    /// for (_, target) in cdawg.nodes().flat_map(|node| cdawg.edges(node)) {
    ///     in_degrees[target.index()] += 1;
    /// }
    /// assert_eq!(in_degrees[cdawg.locus("ana").unwrap().index()], 2);
    /// # Ok::<(), endpos_cdawg::Error>(())
    /// ```
    NodeId, "node_count()"
}

/// What an id stands for.
enum Stored {
    Node(usize),
    /// A document that occurs once.
    Sink(usize),
}

/// # Shape
///
/// A node is the root, a *maximal repeat*, or a document that occurs only once. A maximal repeat
/// occurs twice or more, and less often when it is extended by any symbol on either side.
///
/// A method takes O(1) unless it says otherwise, and O(log d) more for a document's node in a text
/// of d documents.
impl<S: Symbol> Cdawg<S> {
    /// The node of the empty string.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_cdawg::Cdawg;
    ///
    /// let cdawg = Cdawg::new("banana")?;
    /// assert_eq!(cdawg.locus(""), Some(cdawg.root()));
    /// # Ok::<(), endpos_cdawg::Error>(())
    /// ```
    pub fn root(&self) -> NodeId {
        NodeId(0)
    }

    /// The number of nodes, the root included.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_cdawg::Cdawg;
    ///
    /// let cdawg = Cdawg::new("banana")?;
    /// assert_eq!(cdawg.node_count(), 4);
    /// # Ok::<(), endpos_cdawg::Error>(())
    /// ```
    pub fn node_count(&self) -> usize {
        self.sinks.numbers().end
    }

    /// The number of edges.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_cdawg::Cdawg;
    ///
    /// let cdawg = Cdawg::new("banana")?;
    /// assert_eq!(cdawg.edge_count(), 5);
    /// # Ok::<(), endpos_cdawg::Error>(())
    /// ```
    pub fn edge_count(&self) -> usize {
        self.edges.len()
    }

    /// Every node, by [`index`](NodeId::index). For an order in which edges lead forwards, sort
    /// them by [`string_depth`](Self::string_depth).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_cdawg::Cdawg;
    ///
    /// let cdawg = Cdawg::new("banana")?;
    /// let mut strings: Vec<_> = cdawg.nodes().map(|node| cdawg.string(node)).collect();
    /// strings.sort();
    /// assert_eq!(strings, [&b""[..], b"a", b"ana", b"banana"]);
    /// # Ok::<(), endpos_cdawg::Error>(())
    /// ```
    pub fn nodes(&self) -> Ids<'_, NodeId> {
        NodeId::first(self.node_count())
    }

    /// The first node at or after the end of a pattern's path, if the pattern occurs or is empty.
    /// Its string is the pattern with all the context that its occurrences share, on both sides.
    /// O(pattern × log σ).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_cdawg::Cdawg;
    ///
    /// let cdawg = Cdawg::new("banana")?;
    /// assert_eq!(cdawg.locus("n"), cdawg.locus("ana"));
    /// assert_eq!(cdawg.locus("ab"), None);
    /// # Ok::<(), endpos_cdawg::Error>(())
    /// ```
    pub fn locus(&self, pattern: impl Pattern<S>) -> Option<NodeId> {
        Some(self.__state_at(self.__primitives().locate(&pattern.symbols())?))
    }

    /// Each edge of a node as its label and target, by the label's first symbol. O(1) for each.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_cdawg::Cdawg;
    ///
    /// let cdawg = Cdawg::new("banana")?;
    /// let labels = cdawg.edges(cdawg.root()).map(|(label, _)| label);
    /// assert!(labels.eq([&b"a"[..], b"banana", b"na"]));
    /// # Ok::<(), endpos_cdawg::Error>(())
    /// ```
    pub fn edges(&self, node: NodeId) -> Edges<'_, S> {
        let indices = match self.stored(node) {
            Stored::Node(node) => self.edges_of(node),
            Stored::Sink(_) => 0..0,
        };
        Edges { cdawg: self, indices }
    }

    /// The label and target of the edge that starts with `symbol`, if there is one. O(log σ).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_cdawg::Cdawg;
    ///
    /// let cdawg = Cdawg::new("banana")?;
    /// let node = |string: &str| cdawg.locus(string).unwrap();
    /// assert_eq!(cdawg.edge(node("a"), b'n'), Some((&b"na"[..], node("ana"))));
    /// # Ok::<(), endpos_cdawg::Error>(())
    /// ```
    pub fn edge(&self, node: NodeId, symbol: S) -> Option<(&[S], NodeId)> {
        let Stored::Node(node) = self.stored(node) else { return None };
        Some(self.spell(self.find_edge(node, symbol)?))
    }

    /// The node of the longest suffix of this node's string that occurs more often. The root has
    /// none.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_cdawg::Cdawg;
    ///
    /// let cdawg = Cdawg::new("banana")?;
    /// let node = |string: &str| cdawg.locus(string).unwrap();
    /// assert_eq!(cdawg.suffix_link(node("ana")), Some(node("a")));
    /// # Ok::<(), endpos_cdawg::Error>(())
    /// ```
    pub fn suffix_link(&self, node: NodeId) -> Option<NodeId> {
        let link = match self.stored(node) {
            Stored::Node(node) => self.nodes[node].link,
            Stored::Sink(document) => self.last_nodes[document],
        };
        (node != self.root()).then_some(NodeId(link))
    }

    /// The longest string that leads to a node: its maximal repeat, or its document.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_cdawg::Cdawg;
    ///
    /// let cdawg = Cdawg::new("banana")?;
    /// assert_eq!(cdawg.string(cdawg.locus("n").unwrap()), b"ana");
    /// # Ok::<(), endpos_cdawg::Error>(())
    /// ```
    pub fn string(&self, node: NodeId) -> &[S] {
        match self.stored(node) {
            Stored::Node(0) => &[],
            Stored::Node(node) => self.ending_with(node, self.nodes[node].len as usize),
            Stored::Sink(document) => self.graph_tape().document(document),
        }
    }

    /// The length of a node's [`string`](Self::string).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_cdawg::Cdawg;
    ///
    /// let cdawg = Cdawg::new("banana")?;
    /// assert_eq!(cdawg.string_depth(cdawg.locus("n").unwrap()), "ana".len());
    /// # Ok::<(), endpos_cdawg::Error>(())
    /// ```
    pub fn string_depth(&self, node: NodeId) -> usize {
        match self.stored(node) {
            Stored::Node(node) => self.nodes[node].len as usize,
            Stored::Sink(document) => self.graph_tape().extent(document).len(),
        }
    }

    /// How often a node's string occurs.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_cdawg::Cdawg;
    ///
    /// let cdawg = Cdawg::new("banana")?;
    /// assert_eq!(cdawg.occurrence_count(cdawg.locus("a").unwrap()), 3);
    /// # Ok::<(), endpos_cdawg::Error>(())
    /// ```
    pub fn occurrence_count(&self, node: NodeId) -> usize {
        match self.stored(node) {
            Stored::Node(node) => self.count_of(node),
            Stored::Sink(_) => 1,
        }
    }

    /// Where a node's string occurs, in no particular order. Amortised O(1) for each.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_cdawg::Cdawg;
    ///
    /// let cdawg = Cdawg::new("banana")?;
    /// let occurrences = cdawg.occurrences_at(cdawg.locus("ana").unwrap());
    /// let mut offsets: Vec<_> = occurrences.map(|start| start.offset).collect();
    /// offsets.sort();
    /// assert_eq!(offsets, [1, 3]);
    /// # Ok::<(), endpos_cdawg::Error>(())
    /// ```
    pub fn occurrences_at(&self, node: NodeId) -> Occurrences<'_, Self> {
        occurrences(
            self,
            match self.stored(node) {
                Stored::Node(node) => self.starts_of(node, self.nodes[node].len as usize),
                Stored::Sink(document) => self.one_start(self.graph_tape().extent(document).start),
            },
        )
    }

    /// Whether a node's string is a suffix of some document. The root accepts if there is one.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_cdawg::Cdawg;
    ///
    /// let cdawg = Cdawg::new("abac")?;
    /// let node = |string: &str| cdawg.locus(string).unwrap();
    /// assert!(cdawg.is_accepting(node("abac")) && !cdawg.is_accepting(node("a")));
    /// # Ok::<(), endpos_cdawg::Error>(())
    /// ```
    pub fn is_accepting(&self, node: NodeId) -> bool {
        match self.stored(node) {
            Stored::Node(node) => self.has_endings(node),
            Stored::Sink(_) => true,
        }
    }

    fn stored(&self, node: NodeId) -> Stored {
        if node.index() < self.sinks.numbers().start {
            return Stored::Node(node.index());
        }
        Stored::Sink(self.graph_tape().document_of(self.sinks.slot(node.index())))
    }

    /// The node of the document that a leaf's label is in.
    fn sink_after(&self, slot: usize) -> NodeId {
        let tape = self.graph_tape();
        let sink = self.sinks.number(tape, slot + tape.suffix(slot).len());
        NodeId::from_index(sink.expect("a document with a leaf occurs once"))
    }

    fn ending_with(&self, node: usize, len: usize) -> &[S] {
        &self.graph_tape().slots()[self.first_end(node) - len..self.first_end(node)]
    }

    fn spell(&self, edge: usize) -> (&[S], NodeId) {
        match self.edges[edge].into() {
            Edge::Inner { node, len } => (self.ending_with(node, len), NodeId::from_index(node)),
            Edge::Leaf { start } => (self.graph_tape().suffix(start), self.sink_after(start)),
        }
    }
}

/// The iterator of [`Cdawg::edges`].
#[derive(Clone, Debug)]
pub struct Edges<'a, S: Symbol> {
    cdawg: &'a Cdawg<S>,
    indices: Range<usize>,
}

impl<'a, S: Symbol> Iterator for Edges<'a, S> {
    type Item = (&'a [S], NodeId);

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.cdawg.spell(self.indices.next()?))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indices.size_hint()
    }
}

impl<S: Symbol> DoubleEndedIterator for Edges<'_, S> {
    fn next_back(&mut self) -> Option<Self::Item> {
        Some(self.cdawg.spell(self.indices.next_back()?))
    }
}

impl<S: Symbol> ExactSizeIterator for Edges<'_, S> {}
impl<S: Symbol> FusedIterator for Edges<'_, S> {}

impl<S: Symbol> HasStates for Cdawg<S> {
    type State = NodeId;

    fn __state_at(&self, Locus { place, .. }: Locus<Point>) -> NodeId {
        place.below.map_or_else(|| self.sink_after(place.end), NodeId::from_index)
    }
}
