use super::{Tape, check_size};
use crate::{Error, Symbol};

/// The text of an online index, whose last document may be open.
#[derive(Clone, Default)]
pub struct GrowingTape<S: Symbol> {
    /// The text so far.
    pub tape: Tape<S>,
    /// Whether the next symbol goes to the last document.
    pub open: bool,
}

impl<S: Symbol> GrowingTape<S> {
    /// Opens a document if none is open, and appends to it.
    ///
    /// # Errors
    ///
    /// If the text would pass the size limit. Nothing changes then.
    #[inline]
    pub fn append(&mut self, symbols: &[S]) -> Result<(), Error> {
        check_size((self.tape.slots().len() + usize::from(!self.open) + symbols.len()) as u64)?;
        if !self.open {
            self.tape.start_document(None);
            self.open = true;
        }
        self.tape.append(symbols);
        Ok(())
    }
}
