use endpos_core::{DrawOptions, Drawing, Error, SubstringIndex, Symbol};
use endpos_drawing::{Sketch, Vertex};

use crate::SuffixTree;

impl<S: Symbol> SuffixTree<S> {
    /// A picture of the tree, in which each node shows its string, and where that starts if it is
    /// a suffix. O(n³) for a small n.
    ///
    /// # Errors
    ///
    /// [`TooLarge`](crate::ErrorKind::TooLarge) if the text is past [`Drawing::LIMIT`].
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_tree::{DrawOptions, SuffixTree};
    ///
    /// let tree = SuffixTree::new("abbcbc")?;
    /// let dot = tree.draw(DrawOptions::new())?.to_dot();
    /// assert_eq!(dot.matches("->").count(), tree.edge_count());
    /// # Ok::<(), endpos_tree::Error>(())
    /// ```
    pub fn draw(&self, options: DrawOptions) -> Result<Drawing, Error> {
        let sketch = Sketch::new(self.text(), options)?;
        let string = |node| Sketch::numbers(self.string(node));
        let vertices = self.nodes().map(|node| Vertex {
            string: string(node),
            shortest_len: self.string_depth(node),
            is_accepting: self.is_accepting(node),
            ends: Sketch::ends(self, self.string(node)),
            suffixes: self.suffixes_at(node).filter(|_| node != self.root()).collect(),
            link: self.suffix_link(node).map(string),
            edges: (self.children(node))
                .map(|child| (Sketch::numbers(self.edge_label(child)), string(child)))
                .collect(),
        });
        Ok(sketch.graph("Suffix tree", vertices.collect()))
    }
}
