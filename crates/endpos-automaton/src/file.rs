//! The automaton in an index file.

use endpos_array::internal::Extrema;
use endpos_core::internal::file::{Contents, Layout, Loader, Stored};
use endpos_core::internal::text::Tape;
use endpos_core::{Error, Options, Symbol};

use crate::SuffixAutomaton;
use crate::graph::Graph;
use crate::head_starts::HeadStarts;
use crate::online::GrowingTape;
use crate::shape::Shape;
use crate::verify::verify;

/// # Files
impl<S: Symbol> SuffixAutomaton<S> {
    endpos_core::file_methods!(
        "SuffixAutomaton::<u8>",
        r#"# use endpos_automaton::*; let index = SuffixAutomaton::new("banana")?;"#,
        r#"assert_eq!(opened.count("ana"), 2);"#
    );
}

#[doc(hidden)]
impl<S: Symbol> Stored for SuffixAutomaton<S> {
    fn contents(&self) -> Contents<'_> {
        let mut contents = Contents::new(Layout::Automaton, &self.text);
        contents.number("substrings", self.distinct_substrings);
        contents.number("open", self.is_open);
        self.graph.store(&mut contents);
        contents.table("ends", &self.ends);
        self.extrema.store(&mut contents);
        contents.table("range starts", &self.starts);
        contents.table("accepting", &self.accepting);
        self.head_starts.store(&mut contents);
        contents
    }

    fn load(loader: &mut Loader<'_>) -> Result<Self, Error> {
        let text = loader.text(Layout::Automaton)?;
        let slots = Tape::of(&text).slots().len();
        let distinct_substrings = loader.number("substrings")?;
        let is_open = GrowingTape::<S>::load_open(loader)?;
        let graph = Graph::load(slots, loader)?;
        Ok(Self {
            ends: loader.table_of_len("ends", slots)?,
            extrema: Extrema::load(slots, loader)?,
            starts: loader.table_of_len("range starts", graph.clone_count())?,
            accepting: loader.table_of_len("accepting", graph.clone_count().div_ceil(32))?,
            head_starts: HeadStarts::load(loader)?,
            shape: Shape::default(),
            text,
            graph,
            distinct_substrings,
            is_open,
        })
    }

    fn check(&self, options: &Options<'_>) -> Result<(), Error> {
        verify(self, options)
    }
}
