use endpos_core::{DrawOptions, Drawing, Error, Position, SortedSuffixes, Symbol};
use endpos_drawing::{Sketch, SortedSuffix};

use crate::SuffixArray;

impl<S: Symbol> SuffixArray<S> {
    /// A picture of the array: a table of the suffixes with their LCP. O(n²).
    ///
    /// # Errors
    ///
    /// [`TooLarge`](crate::ErrorKind::TooLarge) if the text is past [`Drawing::LIMIT`].
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_array::{DrawOptions, SuffixArray};
    ///
    /// let dot = SuffixArray::new("abbcbc")?.draw(DrawOptions::new())?.to_dot();
    /// // What a suffix shares with the one before it is bold.
    /// assert!(dot.contains("<b>bc</b>bc"));
    /// # Ok::<(), endpos_array::Error>(())
    /// ```
    pub fn draw(&self, options: DrawOptions) -> Result<Drawing, Error> {
        let sketch = Sketch::new(&self.text, options)?;
        let suffixes = self.sorted_suffixes().map(|(start, lcp)| {
            let string = &self.tape().document(start.document)[start.offset..];
            let link = self.rank(Position { offset: start.offset + 1, ..start });
            SortedSuffix {
                start,
                string: Sketch::numbers(string),
                lcp,
                link,
                ends: Sketch::ends(self, string),
            }
        });
        Ok(sketch.array(&suffixes.collect::<Vec<_>>()))
    }
}
