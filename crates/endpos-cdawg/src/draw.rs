use endpos_core::{DrawOptions, Drawing, Error, SubstringIndex, Symbol};
use endpos_drawing::{Sketch, Vertex};

use crate::Cdawg;

impl<S: Symbol> Cdawg<S> {
    /// A picture of the CDAWG, in which each node lists its strings. O(n³) for a small n.
    ///
    /// # Errors
    ///
    /// [`TooLarge`](crate::ErrorKind::TooLarge) if the text is past [`Drawing::LIMIT`].
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_cdawg::{Cdawg, DrawOptions};
    ///
    /// let dot = Cdawg::new("abbcbc")?.draw(DrawOptions::new())?.to_dot();
    /// assert!(dot.contains(r#"n0 -> n3 [label="abbcbc"]"#));
    /// # Ok::<(), endpos_cdawg::Error>(())
    /// ```
    pub fn draw(&self, options: DrawOptions) -> Result<Drawing, Error> {
        let sketch = Sketch::new(self.text(), options)?;
        let string = |node| Sketch::numbers(self.string(node));
        let vertices = self.nodes().map(|node| Vertex {
            string: string(node),
            shortest_len: self.suffix_link(node).map_or(0, |link| self.string_depth(link) + 1),
            is_accepting: self.is_accepting(node),
            ends: Sketch::ends(self, self.string(node)),
            suffixes: Vec::new(),
            link: self.suffix_link(node).map(string),
            edges: self
                .edges(node)
                .map(|(label, target)| (Sketch::numbers(label), string(target)))
                .collect(),
        });
        Ok(sketch.graph("CDAWG", vertices.collect()))
    }
}
