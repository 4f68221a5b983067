//! Index files whose structure is found at run time.

use endpos_core::internal::file::{Contents, Layout, Loader, Stored};

use crate::dispatch::each;
use crate::{Error, Index, Options, Symbol};

/// # Files
///
/// An `Index` opens a file of any structure, and its own files are those of the structure it holds.
impl<S: Symbol> Index<S> {
    endpos_core::file_methods!(
        "Index::<u8>",
        r#"# use endpos::*; let index = Index::new("banana", Structure::Array)?;"#,
        r#"assert_eq!(opened.count("ana"), 2);"#
    );
}

#[doc(hidden)]
impl<S: Symbol> Stored for Index<S> {
    fn contents(&self) -> Contents<'_> {
        each!(index = self => index.contents())
    }

    fn load(loader: &mut Loader<'_>) -> Result<Self, Error> {
        match loader.header().layout {
            Layout::Automaton => Stored::load(loader).map(Self::Automaton),
            Layout::Cdawg => Stored::load(loader).map(Self::Cdawg),
            Layout::Tree => Stored::load(loader).map(Self::Tree),
            Layout::Array => Stored::load(loader).map(Self::Array),
            Layout::Succinct => Stored::load(loader).map(Self::Succinct),
        }
    }

    fn check(&self, options: &Options<'_>) -> Result<(), Error> {
        each!(index = self => index.check(options))
    }
}
