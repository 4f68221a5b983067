//! The tree as a graph, for users' own algorithms.

mod tables;
mod walks;

use endpos_array::internal::RangeMinima;
use endpos_core::internal::query::{Locus, Primitives, occurrences};
use endpos_core::{HasStates, Ids, Occurrences, Pattern, Position, SubstringIndex, Symbol};

use crate::SuffixTree;
use crate::compact::{CompactGraph, FlatGraph, Point};
use crate::tree::{Kind, Target, depth};

pub(crate) use tables::Shape;
pub use walks::{Children, Postorder, Preorder};

endpos_automaton::declare_id! {
    /// A node of a [`SuffixTree`].
    ///
    /// An id is valid only for the value that issued it. Given another's, a method answers for
    /// something unrelated, or panics as indexing out of bounds does.
    ///
    /// # Examples
    ///
    /// ```
    /// let tree = endpos_tree::SuffixTree::new("banana")?;
    /// let mut sizes = vec![1; tree.node_count()];
    /// for node in tree.nodes().skip(1).rev() {
    ///     sizes[tree.parent(node).unwrap().index()] += sizes[node.index()];
    /// }
    /// assert_eq!(sizes[tree.locus("a").unwrap().index()], 3);
    /// # Ok::<(), endpos_tree::Error>(())
    /// ```
    NodeId, "node_count()"
}

/// # Shape
///
/// A method takes O(1) unless it says otherwise, and O(log d) more for a leaf in a text of d
/// documents. The first to meet a leaf takes O(n).
impl<S: Symbol> SuffixTree<S> {
    /// The node of the empty string.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_tree::SuffixTree;
    ///
    /// let tree = SuffixTree::new("banana")?;
    /// assert_eq!(tree.locus(""), Some(tree.root()));
    /// # Ok::<(), endpos_tree::Error>(())
    /// ```
    pub fn root(&self) -> NodeId {
        NodeId(0)
    }

    /// The number of nodes, the root and the leaves included.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_tree::SuffixTree;
    ///
    /// let tree = SuffixTree::new("banana")?;
    /// assert_eq!((tree.node_count(), tree.edge_count()), (7, 6));
    /// # Ok::<(), endpos_tree::Error>(())
    /// ```
    pub fn node_count(&self) -> usize {
        self.edge_count() + 1
    }

    /// The number of edges, which is one less than that of nodes.
    pub fn edge_count(&self) -> usize {
        self.targets.len()
    }

    /// Every node, by [`index`](NodeId::index). A parent comes before its children.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_tree::SuffixTree;
    ///
    /// let tree = SuffixTree::new("banana")?;
    /// assert_eq!(tree.nodes().filter(|&node| tree.children(node).len() == 0).count(), 3);
    /// # Ok::<(), endpos_tree::Error>(())
    /// ```
    pub fn nodes(&self) -> Ids<'_, NodeId> {
        NodeId::first(self.node_count())
    }

    /// The highest node whose string starts with `pattern`, if that occurs or is empty. It has the
    /// same occurrences as the pattern. O(pattern × log σ).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_tree::SuffixTree;
    ///
    /// let tree = SuffixTree::new("banana")?;
    /// assert_eq!(tree.string(tree.locus("an").unwrap()), b"ana");
    /// assert_eq!(tree.locus("ab"), None);
    /// # Ok::<(), endpos_tree::Error>(())
    /// ```
    pub fn locus(&self, pattern: impl Pattern<S>) -> Option<NodeId> {
        Some(self.__state_at(self.__primitives().locate(&pattern.symbols())?))
    }

    /// The node at which the suffix from a position ends, or `None` outside the text.
    ///
    /// The first call for a suffix that is no leaf builds the table of parents, in O(n).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_tree::{Position, SuffixTree};
    ///
    /// let tree = SuffixTree::new("banana")?;
    /// assert_eq!(tree.node_of_suffix(Position { document: 0, offset: 3 }), tree.locus("ana"));
    /// # Ok::<(), endpos_tree::Error>(())
    /// ```
    pub fn node_of_suffix(&self, position: Position) -> Option<NodeId> {
        Some(self.node_of_slot(self.tape().slot_of(position)?))
    }

    /// A node's children, by the first symbol of their edge. O(1) for each.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_tree::SuffixTree;
    ///
    /// let tree = SuffixTree::new("banana")?;
    /// let node = |string: &str| tree.locus(string).unwrap();
    /// assert!(tree.children(tree.root()).eq(["a", "banana", "na"].map(node)));
    /// # Ok::<(), endpos_tree::Error>(())
    /// ```
    pub fn children(&self, node: NodeId) -> Children<'_, S> {
        let edges = match self.stored(node) {
            Kind::Node(node) => self.edges_of(node),
            Kind::Leaf(_) => 0..0,
        };
        Children { tree: self, edges }
    }

    /// The child whose edge starts with `symbol`, if there is one. O(log σ).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_tree::SuffixTree;
    ///
    /// let tree = SuffixTree::new("banana")?;
    /// assert_eq!(tree.child(tree.root(), b'n'), tree.locus("na"));
    /// assert_eq!(tree.child(tree.root(), b'x'), None);
    /// # Ok::<(), endpos_tree::Error>(())
    /// ```
    pub fn child(&self, node: NodeId, symbol: S) -> Option<NodeId> {
        let Kind::Node(node) = self.stored(node) else { return None };
        Some(self.id(self.targets[self.find_edge(node, symbol)?]))
    }

    /// A node's parent. The root has none.
    ///
    /// The first call builds a table in O(n).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_tree::SuffixTree;
    ///
    /// let tree = SuffixTree::new("banana")?;
    /// let node = |string: &str| tree.locus(string).unwrap();
    /// assert_eq!(tree.parent(node("anana")), Some(node("ana")));
    /// assert_eq!(tree.parent(tree.root()), None);
    /// # Ok::<(), endpos_tree::Error>(())
    /// ```
    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        let parent = match self.stored(node) {
            Kind::Node(_) => self.parents().of_nodes[node.index()],
            Kind::Leaf(slot) => self.parents().of_suffixes[slot],
        };
        (node != self.root()).then_some(NodeId(parent))
    }

    /// The labels from the root to a node, end to end.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_tree::SuffixTree;
    ///
    /// let tree = SuffixTree::new("banana")?;
    /// assert_eq!(tree.string(tree.locus("b").unwrap()), b"banana");
    /// # Ok::<(), endpos_tree::Error>(())
    /// ```
    pub fn string(&self, node: NodeId) -> &[S] {
        match self.stored(node) {
            Kind::Node(_) if node == self.root() => &[],
            Kind::Node(node) => {
                &self.tape().slots()[self.leaves(node)[0] as usize..self.an_end(node)]
            }
            Kind::Leaf(slot) => self.tape().suffix(slot),
        }
    }

    /// The length of a node's [`string`](Self::string).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_tree::SuffixTree;
    ///
    /// let tree = SuffixTree::new("banana")?;
    /// assert_eq!(tree.string_depth(tree.locus("ana").unwrap()), 3);
    /// # Ok::<(), endpos_tree::Error>(())
    /// ```
    pub fn string_depth(&self, node: NodeId) -> usize {
        match self.stored(node) {
            Kind::Node(node) => depth(self, node),
            Kind::Leaf(slot) => self.tape().suffix(slot).len(),
        }
    }

    /// The label of the edge from a node's [`parent`](Self::parent). The root's is empty.
    ///
    /// The first call builds the table of parents, in O(n).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_tree::SuffixTree;
    ///
    /// let tree = SuffixTree::new("banana")?;
    /// assert_eq!(tree.edge_label(tree.locus("ana").unwrap()), b"na");
    /// # Ok::<(), endpos_tree::Error>(())
    /// ```
    pub fn edge_label(&self, node: NodeId) -> &[S] {
        &self.string(node)[self.parent(node).map_or(0, |parent| self.string_depth(parent))..]
    }

    /// The node of this node's string less its first symbol. The root has none.
    ///
    /// The first call for a node that occurs once, and the first for another, may each build a
    /// table in O(n).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_tree::SuffixTree;
    ///
    /// let tree = SuffixTree::new("banana")?;
    /// let node = |string: &str| tree.locus(string).unwrap();
    /// assert_eq!(tree.suffix_link(node("ana")), Some(node("na")));
    /// # Ok::<(), endpos_tree::Error>(())
    /// ```
    pub fn suffix_link(&self, node: NodeId) -> Option<NodeId> {
        (node != self.root()).then(|| match self.stored(node) {
            Kind::Node(node) => self.id(Target::node(self.link_of(node).0)),
            Kind::Leaf(slot) => self.node_of_slot(slot + 1),
        })
    }

    /// Where the suffixes that end at a node start, by document. At the root they are the empty
    /// ones. O(1) for each.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_tree::{Position, SuffixTree};
    ///
    /// let tree = SuffixTree::new("banana")?;
    /// let suffixes = tree.suffixes_at(tree.locus("ana").unwrap());
    /// assert!(suffixes.eq([Position { document: 0, offset: 3 }]));
    /// # Ok::<(), endpos_tree::Error>(())
    /// ```
    pub fn suffixes_at(&self, node: NodeId) -> Occurrences<'_, Self> {
        occurrences(
            self,
            match self.stored(node) {
                Kind::Node(node) => self.endings(node, depth(self, node)),
                Kind::Leaf(slot) => self.one_start(slot),
            },
        )
    }

    /// Whether a node's string is a suffix of some document. The root accepts if there is one.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_tree::SuffixTree;
    ///
    /// let tree = SuffixTree::new("abac")?;
    /// let node = |string: &str| tree.locus(string).unwrap();
    /// assert!(tree.is_accepting(node("ac")) && !tree.is_accepting(node("a")));
    /// # Ok::<(), endpos_tree::Error>(())
    /// ```
    pub fn is_accepting(&self, node: NodeId) -> bool {
        match self.stored(node) {
            Kind::Node(node) => self.has_endings(node),
            Kind::Leaf(_) => true,
        }
    }

    /// How often a node's string occurs.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_tree::SuffixTree;
    ///
    /// let tree = SuffixTree::new("banana")?;
    /// assert_eq!(tree.occurrence_count(tree.locus("a").unwrap()), 3);
    /// # Ok::<(), endpos_tree::Error>(())
    /// ```
    pub fn occurrence_count(&self, node: NodeId) -> usize {
        match self.stored(node) {
            Kind::Node(node) => self.count_of(node),
            Kind::Leaf(_) => 1,
        }
    }

    /// Where a node's string occurs, in the order of the suffixes that start there. O(1) for each.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_tree::SuffixTree;
    ///
    /// let tree = SuffixTree::new("banana")?;
    /// let occurrences = tree.occurrences_at(tree.locus("a").unwrap());
    /// assert!(occurrences.map(|start| start.offset).eq([5, 3, 1]));
    /// # Ok::<(), endpos_tree::Error>(())
    /// ```
    pub fn occurrences_at(&self, node: NodeId) -> Occurrences<'_, Self> {
        occurrences(
            self,
            match self.stored(node) {
                Kind::Node(node) => self.starts_of(node, depth(self, node)),
                Kind::Leaf(slot) => self.one_start(slot),
            },
        )
    }

    /// A node and everything below it, each node before its children. This is the order of their
    /// strings. Amortised O(1) for each.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_tree::SuffixTree;
    ///
    /// let tree = SuffixTree::new("banana")?;
    /// let node = |string: &str| tree.locus(string).unwrap();
    /// assert!(tree.preorder(node("a")).eq(["a", "ana", "anana"].map(node)));
    /// # Ok::<(), endpos_tree::Error>(())
    /// ```
    pub fn preorder(&self, top: NodeId) -> Preorder<'_, S> {
        Preorder::new(self, top)
    }

    /// A node and everything below it, each node after its children. Amortised O(1) for each.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_tree::SuffixTree;
    ///
    /// let tree = SuffixTree::new("banana")?;
    /// let node = |string: &str| tree.locus(string).unwrap();
    /// assert!(tree.postorder(node("a")).eq(["anana", "ana", "a"].map(node)));
    /// # Ok::<(), endpos_tree::Error>(())
    /// ```
    pub fn postorder(&self, top: NodeId) -> Postorder<'_, S> {
        Postorder::new(self, top)
    }

    /// The deepest node that has both nodes in its subtree. Its string is their strings' longest
    /// common prefix.
    ///
    /// The first call builds tables in O(n).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_tree::SuffixTree;
    ///
    /// let tree = SuffixTree::new("abcabd")?;
    /// let node = |string: &str| tree.locus(string).unwrap();
    /// assert_eq!(tree.lowest_common_ancestor(node("abc"), node("abd")), node("ab"));
    /// # Ok::<(), endpos_tree::Error>(())
    /// ```
    pub fn lowest_common_ancestor(&self, a: NodeId, b: NodeId) -> NodeId {
        if a == b {
            return a;
        }
        let parents = self.parents();
        let [a, b] = [a, b].map(|node| match self.stored(node) {
            Kind::Node(_) => node.index(),
            Kind::Leaf(slot) => parents.of_suffixes[slot] as usize,
        });
        if a == b {
            return NodeId::from_index(a);
        }
        // Ids are in a pre-order, so all after the first node up to the second are below the
        // ancestor, and one of them is its child.
        let minima = self.shape.ancestors.get_or_init(|| RangeMinima::new(&parents.of_nodes));
        NodeId::from_index(minima.of(&parents.of_nodes, a.min(b) + 1..a.max(b) + 1))
    }
}

impl<S: Symbol> HasStates for SuffixTree<S> {
    type State = NodeId;

    fn __state_at(&self, Locus { place, len }: Locus<Point>) -> NodeId {
        self.id(place.below.map_or_else(|| Target::leaf(place.end - len), Target::node))
    }
}
