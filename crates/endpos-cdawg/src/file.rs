//! The CDAWG in an index file.

use endpos_automaton::internal::{GrowingTape, Shortcuts, SlotNumbers};
use endpos_core::internal::error::ensure;
use endpos_core::internal::file::{Contents, Layout, Loader, Stored};
use endpos_core::internal::text::bytes_of;
use endpos_core::{Error, Options, Symbol};

use crate::Cdawg;
use crate::verify::verify;

/// # Files
impl<S: Symbol> Cdawg<S> {
    endpos_core::file_methods!(
        "Cdawg::<u8>",
        r#"# use endpos_cdawg::*; let index = Cdawg::new("banana")?;"#,
        r#"assert_eq!(opened.count("ana"), 2);"#
    );
}

#[doc(hidden)]
impl<S: Symbol> Stored for Cdawg<S> {
    fn contents(&self) -> Contents<'_> {
        let mut contents = Contents::new(Layout::Cdawg, &self.text);
        contents.number("substrings", self.distinct_substrings);
        contents.number("open", self.is_open);
        contents.table("nodes", &self.nodes);
        contents.table("edge symbols", bytes_of(&self.symbols));
        contents.table("edges", &self.edges);
        contents.table("document ends", &self.document_ends);
        contents.table("last nodes", &self.last_nodes);
        self.sinks.store("sinks", &mut contents);
        self.shortcuts.store(&mut contents);
        contents
    }

    fn load(loader: &mut Loader<'_>) -> Result<Self, Error> {
        let documents = loader.header().documents;
        let cdawg = Self {
            text: loader.text(Layout::Cdawg)?,
            distinct_substrings: loader.number("substrings")?,
            is_open: GrowingTape::<S>::load_open(loader)?,
            nodes: loader.table("nodes")?,
            symbols: loader.symbols("edge symbols")?,
            edges: loader.table("edges")?,
            document_ends: loader.table_of_len("document ends", documents)?,
            last_nodes: loader.table_of_len("last nodes", documents)?,
            sinks: SlotNumbers::load("sinks", documents, loader)?,
            shortcuts: Shortcuts::load(loader)?,
        };
        let sinks = cdawg.sinks.numbers();
        let nodes = cdawg.nodes.len();
        ensure(nodes >= 2, "it has no root")?;
        ensure(sinks.start == nodes - 1 && sinks.len() <= documents, "its sinks are misnumbered")?;
        Ok(cdawg)
    }

    fn check(&self, options: &Options<'_>) -> Result<(), Error> {
        verify(self, options)
    }
}
