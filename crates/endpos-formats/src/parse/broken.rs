//! What becomes of a record that is not valid.

use crate::context::Context;
use crate::error::Error;
use crate::label::Label;

/// A parser that is told to skip a broken record passes on an empty document for it, so that the
/// others keep their numbers. When it cleans, it writes the record as it is.
#[derive(Clone)]
pub(crate) struct BrokenRecords {
    pub(crate) are_skipped: bool,
    pub(crate) label: Label,
    pub(crate) context: Context,
}

impl BrokenRecords {
    /// Counts a record's fault, or gives the error back if it has to end the reading.
    pub(super) fn skip(&self, error: Error) -> Result<(), Error> {
        if !(self.are_skipped && error.is_of_record()) {
            return Err(error);
        }
        self.context.tally().add_broken(error.within(&self.label));
        Ok(())
    }
}
