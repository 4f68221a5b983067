//! The index file: a header that lists tables, then the tables as they are in memory.
//!
//! `docs/index-files.md` in the repository specifies it. A structure says only which tables it has,
//! by implementing [`Stored`].

mod checksum;
mod header;
mod load;
mod methods;
mod save;

pub use header::{Header, Layout};
pub use load::Loader;
pub use save::Contents;

use crate::{Error, Options};

/// An index that can be in a file. [`file_methods`](crate::file_methods) gives it the public
/// methods.
pub trait Stored: Sized {
    /// Its tables.
    fn contents(&self) -> Contents<'_>;

    /// Takes the same tables in the same order, and looks at no more than O(1) of their entries.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is damaged, or holds something else.
    fn load(loader: &mut Loader<'_>) -> Result<Self, Error>;

    /// Checks that it is the index of its text, whatever its tables hold, and without panicking.
    ///
    /// # Errors
    ///
    /// If it is not, or the work is cancelled or over the budget.
    fn check(&self, options: &Options<'_>) -> Result<(), Error>;
}
