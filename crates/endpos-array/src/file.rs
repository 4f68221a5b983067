//! The array in an index file.

use endpos_core::internal::file::{Contents, Layout, Loader, Stored};
use endpos_core::internal::progress::Monitor;
use endpos_core::internal::text::Tape;
use endpos_core::{Error, Options, Symbol};
use endpos_storage::Lazy;

use crate::SuffixArray;
use crate::extrema::{Extrema, Minima};
use crate::inverse::LazyInverse;
use crate::samples::Samples;
use crate::scanner::Scanner;
use crate::sorted::Sorted;

/// # Files
impl<S: Symbol> SuffixArray<S> {
    endpos_core::file_methods!(
        "SuffixArray::<u8>",
        r#"# use endpos_array::*; let index = SuffixArray::new("banana")?;"#,
        r#"assert_eq!(opened.count("ana"), 2);"#
    );
}

impl<S: Symbol> SuffixArray<S> {
    /// The tables that the text alone decides: all but the samples, which depend on tuning.
    fn fixed_contents(&self) -> Contents<'_> {
        let mut contents = Contents::new(Layout::Array, &self.text);
        contents.number("substrings", self.distinct_substrings);
        contents.table("suffixes", &self.sorted.suffixes);
        contents.table("lcp", &self.sorted.lcp);
        self.extrema.store(&mut contents);
        self.lcp_minima.store("lcp minima", &mut contents);
        contents
    }
}

#[doc(hidden)]
impl<S: Symbol> Stored for SuffixArray<S> {
    fn contents(&self) -> Contents<'_> {
        let mut contents = self.fixed_contents();
        self.samples.store(&mut contents);
        contents
    }

    fn load(loader: &mut Loader<'_>) -> Result<Self, Error> {
        let text = loader.text(Layout::Array)?;
        let slots = Tape::of(&text).slots().len();
        Ok(Self {
            text,
            distinct_substrings: loader.number("substrings")?,
            sorted: Sorted {
                suffixes: loader.table_of_len("suffixes", slots)?,
                lcp: loader.table_of_len("lcp", slots)?,
            },
            extrema: Extrema::load(slots, loader)?,
            lcp_minima: Minima::load("lcp minima", slots, loader)?,
            samples: Samples::load(slots, loader)?,
            inverse: LazyInverse::default(),
            lcp_ranges: Lazy::new(),
        })
    }

    /// Once the suffixes are known to be in order, everything else follows from them.
    fn check(&self, options: &Options<'_>) -> Result<(), Error> {
        self.tape().check()?;
        let monitor = Monitor::for_index(options, self)?;
        let sorted = Sorted::checked(Scanner::new(self.tape()), &self.sorted.suffixes, monitor)?;
        let right = Self::assemble(self.text.clone(), sorted);
        self.fixed_contents().must_equal(&right.fixed_contents())?;
        self.samples.check(self.tape(), &self.sorted.suffixes)
    }
}
