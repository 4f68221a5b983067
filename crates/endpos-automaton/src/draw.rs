use endpos_core::{DrawOptions, Drawing, Error, SubstringIndex, Symbol};
use endpos_drawing::{Sketch, Vertex};

use crate::SuffixAutomaton;

impl<S: Symbol> SuffixAutomaton<S> {
    /// A picture of the automaton, in which each state lists its strings. O(n³) for a small n.
    ///
    /// # Errors
    ///
    /// [`TooLarge`](crate::ErrorKind::TooLarge) if the text is past [`Drawing::LIMIT`].
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_automaton::{DrawOptions, SuffixAutomaton};
    ///
    /// let drawing = SuffixAutomaton::new("abbcbc")?.draw(DrawOptions::new().suffix_links(true))?;
    /// // Eleven transitions and eight suffix links.
    /// assert_eq!(drawing.to_dot().matches("->").count(), 11 + 8);
    /// # Ok::<(), endpos_automaton::Error>(())
    /// ```
    pub fn draw(&self, options: DrawOptions) -> Result<Drawing, Error> {
        let sketch = Sketch::new(self.text(), options)?;
        let string = |state| Sketch::numbers(self.longest_string(state));
        let vertices = self.states().map(|state| Vertex {
            string: string(state),
            shortest_len: self.shortest_len(state),
            is_accepting: self.is_accepting(state),
            ends: self.end_positions(state).collect(),
            suffixes: Vec::new(),
            link: self.suffix_link(state).map(string),
            edges: (self.transitions(state))
                .map(|(symbol, target)| (Sketch::numbers(&[symbol]), string(target)))
                .collect(),
        });
        Ok(sketch.graph("Suffix automaton", vertices.collect()))
    }
}
