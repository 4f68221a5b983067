//! What a single index looks like: its size, its picture, and an array's own tables.

use std::path::Path;

use endpos::array::RawArray;
use endpos::pictures::construction_page;
use endpos::{DrawOptions, Drawing, Position, SortedSuffixes, SubstringIndex, Symbol};
use endpos_drawing::Sketch;
use endpos_formats::internal::write_raw;

use crate::any::each;
use crate::indexes::{array, only};
use crate::symbols::Variant;
use crate::{Indexes, Result, Stream, Symbols};

impl Indexes {
    /// How many different non-empty substrings the text has.
    pub fn distinct_substrings(&self) -> Result<u64> {
        Ok(each!(shards = &self.shards => only(shards)?.distinct_substrings()))
    }

    /// The length of the longest substring that occurs twice or more.
    pub fn longest_repeat_len(&self) -> Result<usize> {
        Ok(each!(shards = &self.shards => only(shards)?.longest_repeat_len()))
    }

    /// The numbers of nodes and of edges. An array has none.
    pub fn graph_size(&self) -> Result<Option<(usize, usize)>> {
        each!(shards = &self.shards => {
            let index = only(shards)?;
            Ok(index.node_count().zip(index.edge_count()))
        })
    }

    /// A picture of the structure.
    pub fn draw(&self, options: DrawOptions) -> Result<Drawing> {
        Ok(each!(shards = &self.shards => only(shards)?.draw(options))?)
    }

    /// The page that steps through the construction of the text's automaton.
    pub fn construction_page(&self, options: DrawOptions) -> Result<String> {
        // Before a succinct automaton decodes its text.
        Sketch::check_size(self.symbol_count(), self.document_count())?;
        Ok(each!(shards = &self.shards => construction_page(only(shards)?.text(), options))?)
    }

    /// An array's suffixes, from a rank on.
    pub fn suffixes(&self, start: usize) -> Result<Stream<'_, Position>> {
        each!(shards = &self.shards => Ok(Box::new(array(shards)?.suffixes().skip(start))))
    }

    /// An array's suffixes, each with its LCP.
    pub fn sorted_suffixes(&self) -> Result<Stream<'_, (Position, usize)>> {
        each!(shards = &self.shards => Ok(Box::new(array(shards)?.sorted_suffixes())))
    }

    /// An array's suffixes as they are stored.
    pub fn raw_suffixes(&self) -> Result<RawArray<'_>> {
        Ok(each!(shards = &self.shards => array(shards)?.raw_suffixes()))
    }

    /// An array's LCP array.
    pub fn lcp(&self) -> Result<RawArray<'_>> {
        Ok(each!(shards = &self.shards => array(shards)?.lcp()))
    }

    /// An array's Burrows-Wheeler transform.
    pub fn bwt(&self) -> Result<Symbols<'static>> {
        Ok(each!(shards = &self.shards => Variant::wrap(Vec::from_iter(array(shards)?.bwt()))))
    }

    /// The same, as each symbol's number.
    pub fn bwt_numbers(&self) -> Result<Stream<'_, u32>> {
        fn number(symbol: impl Symbol) -> u32 {
            symbol.into()
        }
        each!(shards = &self.shards => Ok(Box::new(array(shards)?.bwt().map(number))))
    }

    /// Writes the same to a file, as a raw file of that symbol type has its symbols.
    pub fn write_bwt(&self, path: &Path) -> Result<()> {
        Ok(each!(shards = &self.shards => write_raw(path, array(shards)?.bwt()))?)
    }
}
