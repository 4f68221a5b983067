//! The tree in an index file.

use endpos_array::internal::{Extrema, Scanner, Sorted};
use endpos_automaton::internal::Shortcuts;
use endpos_core::internal::error::ensure;
use endpos_core::internal::file::{Contents, Layout, Loader, Stored};
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::{Tape, bytes_of};
use endpos_core::{Error, Options, Symbol};
use endpos_storage::Lazy;

use crate::compact::FlatGraph;
use crate::shape::Shape;
use crate::{SuffixTree, from_sorted};

/// # Files
impl<S: Symbol> SuffixTree<S> {
    endpos_core::file_methods!(
        "SuffixTree::<u8>",
        r#"# use endpos_tree::*; let index = SuffixTree::new("banana")?;"#,
        r#"assert_eq!(opened.count("ana"), 2);"#
    );
}

impl<S: Symbol> SuffixTree<S> {
    /// The tables that the text alone decides: all but the shortcuts, which depend on tuning.
    fn fixed_contents(&self) -> Contents<'_> {
        let mut contents = Contents::new(Layout::Tree, &self.text);
        contents.number("substrings", self.distinct_substrings);
        contents.table("suffixes", &self.suffixes);
        self.extrema.store(&mut contents);
        contents.table("nodes", &self.nodes);
        contents.table("endings", &self.has_endings);
        contents.table("edge symbols", bytes_of(&self.symbols));
        contents.table("edges", &self.targets);
        contents
    }
}

#[doc(hidden)]
impl<S: Symbol> Stored for SuffixTree<S> {
    fn contents(&self) -> Contents<'_> {
        let mut contents = self.fixed_contents();
        self.shortcuts.store(&mut contents);
        contents
    }

    fn load(loader: &mut Loader<'_>) -> Result<Self, Error> {
        let text = loader.text(Layout::Tree)?;
        let slots = Tape::of(&text).slots().len();
        let tree = Self {
            text,
            distinct_substrings: loader.number("substrings")?,
            suffixes: loader.table_of_len("suffixes", slots)?,
            extrema: Extrema::load(slots, loader)?,
            nodes: loader.table("nodes")?,
            has_endings: loader.table("endings")?,
            symbols: loader.symbols("edge symbols")?,
            targets: loader.table("edges")?,
            shortcuts: Shortcuts::load(loader)?,
            links: Lazy::new(),
            shape: Shape::default(),
        };
        ensure(tree.nodes.len() >= 2, "it has no root")?;
        Ok(tree)
    }

    /// A text's tree has one layout, which follows from its sorted suffixes.
    fn check(&self, options: &Options<'_>) -> Result<(), Error> {
        self.tape().check()?;
        let monitor = Monitor::for_index(options, self)?;
        let scanner = Scanner::new(self.tape());
        let sorted = Sorted::checked(scanner, &self.suffixes, monitor)?;
        let right = from_sorted::build(&self.text, scanner, sorted, monitor)?;
        self.fixed_contents().must_equal(&right.fixed_contents())?;
        self.check_shortcuts()
    }
}
