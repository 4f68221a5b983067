use endpos_core::{DrawOptions, Drawing, Error, Symbol};
use endpos_drawing::{Sketch, SortedPrefix};

use crate::SuccinctAutomaton;
use crate::alphabet::END;

impl<S: Symbol> SuccinctAutomaton<S> {
    /// A picture of the sorted prefixes, each with the symbol that follows it and the rank that this
    /// leads to. With suffix links it has their LCP too. O(n²) for a small n.
    ///
    /// # Errors
    ///
    /// [`TooLarge`](crate::ErrorKind::TooLarge) if the text is past [`Drawing::LIMIT`].
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_succinct::{DrawOptions, SuccinctAutomaton};
    ///
    /// let dot = SuccinctAutomaton::new("abbcbc")?.draw(DrawOptions::new())?.to_dot();
    /// assert!(dot.find(">abbcb<") < dot.find(">abbc<"));
    /// # Ok::<(), endpos_succinct::Error>(())
    /// ```
    pub fn draw(&self, options: DrawOptions) -> Result<Drawing, Error> {
        Sketch::check_size(self.symbol_count(), self.document_count())?;
        let sketch = Sketch::new(&self.to_text_with(&endpos_core::Options::new())?, options)?;
        let prefixes = self.initial_state().ranks().map(|rank| {
            let slot = self.locator().slot(rank);
            let end = self.documents.position(slot);
            let (letter, target) = self.wavelet.step(rank);
            SortedPrefix {
                end,
                string: Sketch::numbers(&self.read(slot - end.offset..slot)),
                lcp: rank.checked_sub(1).map_or(0, |before| self.common_suffix([before, rank])),
                next: (letter != END).then(|| (self.alphabet.symbol::<S>(letter).into(), target)),
            }
        });
        Ok(sketch.prefixes(&prefixes.collect::<Vec<_>>()))
    }
}
