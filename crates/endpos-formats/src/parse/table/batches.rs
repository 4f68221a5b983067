//! What Parquet and Arrow have in common: rows that come and go a batch at a time.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;

use crate::error::{Error, TableFault};
use crate::format::Format;
use crate::parse::block::Block;

/// The names that lead to a column, through any structs that it is nested in.
pub(super) type ColumnPath = Vec<String>;

pub(super) struct Batch {
    pub(super) rows: RecordBatch,
    /// The number in the file of its first row.
    pub(super) first_row: u64,
    /// The number of its Parquet row group, and whether it is the last of that.
    pub(super) group: usize,
    pub(super) ends_group: bool,
}

/// An open table.
pub(super) trait BatchReader: Send {
    fn schema(&self) -> SchemaRef;

    /// Lets the batches lack all other columns. It must come before the first.
    fn select(&mut self, columns: &[&ColumnPath]);

    fn next(&mut self) -> Result<Option<Batch>, Error>;

    /// Instead of any batches, the table's blocks, sized by the selected columns. A symbol of
    /// those takes `width` bytes in memory.
    fn blocks(&mut self, width: u64) -> Result<Vec<Block>, Error>;

    /// Makes the batches hold every value exactly, so that they can be written again. It must come
    /// before the first.
    fn keep_all_values(&mut self) -> Result<(), Error> {
        Ok(())
    }

    /// A writer of a file like this one, whose documents are in `texts`. It must come after the
    /// first batch, if there is one, since Arrow tells its compression only there.
    fn writer(
        &self,
        schema: &SchemaRef,
        texts: &[ColumnPath],
    ) -> Result<Box<dyn BatchWriter>, Error>;

    /// Whether a column has one dictionary for all its batches.
    fn has_one_dictionary(&self) -> bool;
}

/// Each method gives the file's next bytes. The libraries' writers want to own a file that can be
/// sent to another thread, so they write to memory.
pub(super) trait BatchWriter {
    fn write(&mut self, batch: &Batch) -> Result<Vec<u8>, Error>;

    fn finish(&mut self) -> Result<Vec<u8>, Error>;
}

/// The result of a library's call that decodes a file. The libraries do not check every value
/// that they read, so a panic in them is the file's fault too.
pub(super) fn decoded<T, E: Display>(
    format: Format,
    call: impl FnOnce() -> Result<T, E>,
) -> Result<T, Error> {
    guarded(call).map_err(|why| damaged(format, why))
}

/// The same for a call that encodes one.
pub(super) fn encoded<T, E: Display>(call: impl FnOnce() -> Result<T, E>) -> Result<T, Error> {
    guarded(call).map_err(|why| Error::new(TableFault::Unwritable(why)))
}

pub(super) fn damaged(format: Format, why: impl Display) -> Error {
    // Some of the libraries' messages go on for lines, with a trace.
    let why = why.to_string().lines().next().unwrap_or_default().chars().take(200).collect();
    Error::new(TableFault::Damaged(format, why))
}

fn guarded<T, E: Display>(call: impl FnOnce() -> Result<T, E>) -> Result<T, String> {
    // An error ends the reading, so nothing that a panic left half changed is used again.
    match catch_unwind(AssertUnwindSafe(call)) {
        Ok(result) => result.map_err(|error| error.to_string()),
        Err(panic) => {
            let formatted = panic.downcast_ref::<String>().map(String::as_str);
            let message = formatted.or(panic.downcast_ref::<&str>().copied());
            Err(message.unwrap_or("no cause is known").to_owned())
        }
    }
}
