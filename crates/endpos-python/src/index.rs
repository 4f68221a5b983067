//! Building, converting, saving and opening.

use std::path::PathBuf;

use endpos::{Options, Structure, Verification};
use endpos_app::{Batch, Listing, Saved, Suspect};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::call::{BRIEF, LONG, PyOptions};
use crate::error::{Result, guarded, mistyped, suspect};
use crate::names::{choose, structure_named, symbol_type_named};
use crate::symbols::Rules;
use crate::text::Text;
use crate::tokenizer::Tokenizer;
use crate::values::{Components, components, piece};

/// One index or several, and the saved one that they come from.
#[pyclass(frozen, module = "endpos._endpos")]
pub(crate) struct Indexes(pub(crate) endpos_app::Indexes, Option<Suspect>);

#[pymethods]
impl Indexes {
    #[new]
    fn build(py: Python<'_>, text: &Text, structure: &str, options: PyOptions<'_>) -> Result<Self> {
        let structure = structure_named(structure)?;
        let text = text.0.clone();
        options.run(py, text.size(), move |options| {
            Ok(Self(endpos_app::Indexes::build(text, structure, options)?, None))
        })
    }

    /// Opens an index file, or a folder of shards. It comes with its [`checksums`].
    #[staticmethod]
    fn open(
        py: Python<'_>,
        path: PathBuf,
        is_folder: bool,
        maps: bool,
        verification: &str,
        options: PyOptions<'_>,
    ) -> Result<(Self, Vec<u64>)> {
        use Verification::{Checksums, Full, Header};
        let levels = [("header", Header), ("checksums", Checksums), ("full", Full)];
        let verification = choose("verification", verification, &levels)?;
        let suspect = suspect(path.clone(), verification);
        let opened = options.run(py, LONG, move |options| {
            let options = options.clone().verification(verification);
            Ok(Saved { path: &path, is_folder }.open_listed(maps, &options)?)
        });
        let (indexes, listing) = opened.map_err(|failure| failure.blame(Some(&suspect)))?;
        Ok((Self(indexes, Some(suspect)), checksums_of(&listing)))
    }

    /// Copies of the indexes of others, as shards.
    #[staticmethod]
    fn joined(py: Python<'_>, parts: Vec<PyRef<'_, Self>>) -> Result<Self> {
        let parts: Vec<_> = parts.iter().map(|part| part.0.clone()).collect();
        PyOptions::default()
            .run(py, LONG, move |_| Ok(Self(endpos_app::Indexes::joined(&parts)?, None)))
    }

    fn convert(&self, py: Python<'_>, structure: &str, options: PyOptions<'_>) -> Result<Self> {
        let structure = structure_named(structure)?;
        let converted =
            self.scan(py, &options, move |index, options| Ok(index.convert(structure, options)?))?;
        Ok(Self(converted, self.1.clone()))
    }

    fn across_reversal(&self, py: Python<'_>, options: PyOptions<'_>) -> Result<Self> {
        let converted =
            self.scan(py, &options, |index, options| Ok(index.across_reversal(options)?))?;
        Ok(Self(converted, self.1.clone()))
    }

    fn save(&self, py: Python<'_>, path: PathBuf, options: PyOptions<'_>) -> Result<()> {
        self.run(py, LONG, &options, move |index, options| Ok(index.save(&path, options)?))
    }

    fn verify(&self, py: Python<'_>, options: PyOptions<'_>) -> Result<()> {
        self.scan(py, &options, |index, options| {
            Ok((0..index.shard_count()).try_for_each(|shard| index.verify(shard, options))?)
        })
    }

    fn structures(&self) -> Vec<&'static str> {
        self.0.structures().into_iter().map(Structure::name).collect()
    }

    fn links_and_sample_rate(&self) -> Result<(bool, usize)> {
        self.0.links_and_sample_rate(0).ok_or_else(|| mistyped("this needs a succinct automaton"))
    }

    /// A shard's text. A succinct automaton decodes it, and keeps it.
    fn text(&self, py: Python<'_>, shard: usize) -> Result<Text> {
        match self.0.links_and_sample_rate(shard) {
            Some(_) => {
                self.scan(py, &PyOptions::default(), move |index, _| Ok(Text(index.text(shard))))
            }
            None => Ok(Text(self.0.text(shard))),
        }
    }

    /// The bytes of a shard's index file.
    fn to_bytes<'py>(&self, py: Python<'py>, shard: usize) -> Result<Bound<'py, PyBytes>> {
        let bytes =
            self.scan(py, &PyOptions::default(), move |index, _| Ok(index.to_bytes(shard)?));
        Ok(PyBytes::new(py, &bytes?))
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: &[u8], symbol_type: &str) -> Result<Self> {
        let symbol_type = symbol_type_named(symbol_type)?;
        let read = || Ok(Self(endpos_app::Indexes::from_bytes(bytes, symbol_type)?, None));
        py.detach(|| guarded(read))
    }

    #[getter]
    fn symbol_type(&self) -> &'static str {
        self.0.symbol_type().name()
    }

    #[getter]
    fn symbol_count(&self) -> usize {
        self.0.symbol_count()
    }

    #[getter]
    fn document_count(&self) -> usize {
        self.0.document_count()
    }

    #[getter]
    fn shard_count(&self) -> usize {
        self.0.shard_count()
    }

    fn tokenizer(&self) -> Option<Tokenizer> {
        Tokenizer::of(self.0.notation())
    }

    fn document<'py>(
        &self,
        py: Python<'py>,
        document: usize,
        start: usize,
        end: usize,
    ) -> Result<Bound<'py, PyAny>> {
        // Other structures lend their symbols, but a succinct automaton takes a step for each.
        let may_be_long =
            end.saturating_sub(start) > BRIEF && self.0.structures().contains(&Structure::Succinct);
        let read = || self.0.piece(document, start..end);
        self.guarded(|| piece(py, if may_be_long { py.detach(read) } else { read() }))
    }

    fn name(&self, document: usize) -> Result<Option<&str>> {
        self.guarded(|| Ok(self.0.name(document)))
    }

    fn has_other_strand(&self) -> Result<bool> {
        self.guarded(|| Ok(self.0.has_other_strand()))
    }

    /// Refuses a text that can clean nothing, and gives a note if some of its documents cannot.
    fn check_benchmark(&self, py: Python<'_>, min_length: usize) -> Result<Option<String>> {
        let option = format!("min_length={min_length}");
        self.guarded(|| Ok(py.detach(|| self.0.check_benchmark(min_length, &option))?))
    }

    fn distinct_substrings(&self) -> Result<u64> {
        self.guarded(|| Ok(self.0.distinct_substrings()?))
    }

    /// The numbers of nodes and of edges.
    fn shape(&self, py: Python<'_>) -> Result<(usize, usize)> {
        let shape = self.scan(py, &PyOptions::default(), |index, _| Ok(index.graph_size()?))?;
        shape.ok_or_else(|| mistyped("an array has no nodes"))
    }

    /// The components of each index in turn.
    fn memory_usage(&self) -> Components {
        self.0.memory_usage().into_iter().flat_map(components).collect()
    }
}

impl Indexes {
    /// Runs work on the index, on this thread.
    pub(crate) fn guarded<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        guarded(work).map_err(|failure| failure.blame(self.1.as_ref()))
    }

    /// Runs work of about `size` steps on the index.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        size: usize,
        options: &PyOptions<'_>,
        work: impl FnOnce(&endpos_app::Indexes, &Options<'static>) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let index = self.0.clone();
        options
            .run(py, size, move |options| work(&index, options))
            .map_err(|failure| failure.blame(self.1.as_ref()))
    }

    /// Runs work that goes through all of the index.
    pub(crate) fn scan<T: Send + 'static>(
        &self,
        py: Python<'_>,
        options: &PyOptions<'_>,
        work: impl FnOnce(&endpos_app::Indexes, &Options<'_>) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.run(py, self.0.symbol_count() + self.0.document_count(), options, work)
    }

    /// Reads symbols as the text was read.
    pub(crate) fn read(&self, symbols: &Bound<'_, PyAny>) -> Result<Batch> {
        self.guarded(|| Rules::against(&self.0).read(symbols))
    }

    /// Reads a pattern, and lets `ask` have it on this thread.
    pub(crate) fn ask<T>(
        &self,
        pattern: &Bound<'_, PyAny>,
        ask: impl FnOnce(Batch) -> Result<T>,
    ) -> Result<T> {
        self.guarded(|| ask(Rules::against(&self.0).for_patterns().read(pattern)?))
    }
}

/// What tells an index file, or the files of a folder of shards, from others.
#[pyfunction]
pub(crate) fn checksums(py: Python<'_>, path: PathBuf, is_folder: bool) -> Result<Vec<u64>> {
    PyOptions::default()
        .run(py, LONG, move |_| Ok(checksums_of(&Saved { path: &path, is_folder }.list()?)))
}

fn checksums_of(listing: &Listing) -> Vec<u64> {
    listing.files.iter().map(|(_, info)| info.checksum()).collect()
}
