//! Writes folders of shards, in one process or in many.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use endpos::shards::Manifest;
use endpos::{FileInfo, SymbolType};
use endpos_app::{Saved, TextBuilder};
use pyo3::prelude::*;

use crate::batch::Source;
use crate::call::{LONG, PyOptions, ended, lock};
use crate::error::{Result, guarded};
use crate::names::{structure_named, symbol_type_named};
use crate::symbols::Rules;
use crate::text::Text;
use crate::tokenizer::Tokenizer;

/// The writer is away while a call uses it, and gone once a call has failed.
#[pyclass(frozen, module = "endpos._endpos")]
pub(crate) struct Writer {
    idle: Mutex<Option<endpos_app::Writer>>,
    #[pyo3(get)]
    part_size: usize,
    symbol_type: SymbolType,
    is_empty: AtomicBool,
}

impl Writer {
    fn collect(
        &self,
        py: Python<'_>,
        text: endpos_app::Text,
        options: &PyOptions<'_>,
    ) -> Result<()> {
        let mut writer = lock(&self.idle).take().ok_or_else(ended)?;
        self.is_empty.fetch_and(text.document_count() == 0, Relaxed);
        // Mostly it only copies, which is not worth a thread.
        let may_build = writer.may_build_on(&text, self.part_size);
        let writer =
            options.run(py, if may_build { LONG } else { text.size() }, move |options| {
                writer.collect(text, options)?;
                Ok(writer)
            })?;
        *lock(&self.idle) = Some(writer);
        Ok(())
    }
}

#[pymethods]
impl Writer {
    #[new]
    fn new(
        py: Python<'_>,
        folder: PathBuf,
        symbol_type: &str,
        structure: &str,
        append: bool,
        options: PyOptions<'_>,
    ) -> Result<Self> {
        let symbol_type = symbol_type_named(symbol_type)?;
        let structure = structure_named(structure)?;
        options.run(py, LONG, move |options| {
            let writer = match append {
                true => endpos_app::Writer::append(&folder, symbol_type, Some(structure), options)?,
                false => endpos_app::Writer::create(&folder, symbol_type, structure, options)?,
            };
            Ok(Self {
                part_size: writer.part_size(options),
                idle: Mutex::new(Some(writer)),
                symbol_type,
                is_empty: true.into(),
            })
        })
    }

    /// Takes a text's documents. They are indexed once there are enough.
    fn add(&self, py: Python<'_>, text: &Text, options: PyOptions<'_>) -> Result<()> {
        self.collect(py, text.0.clone(), &options)
    }

    /// The same for any number of sequences, which are read a batch at a time.
    fn add_sequences(
        &self,
        sequences: &Bound<'_, PyAny>,
        keeps_offsets: bool,
        tokenizer: Option<&Tokenizer>,
        options: PyOptions<'_>,
    ) -> Result<()> {
        let rules =
            Rules::of(self.symbol_type).keeping_offsets(keeps_offsets).within(options.budget());
        let rules = rules.tokenizing(tokenizer.map(|own| &own.0));
        let metadata = tokenizer.map(|own| own.metadata(sequences.py())).transpose()?;
        let metadata = metadata.unwrap_or_default();
        let mut source = Source::new(sequences)?;
        let mut batch = rules.batch();
        let mut has_added = false;
        let added = guarded(|| {
            while source.refill(&rules, &mut batch)? {
                let mut builder = TextBuilder::new(self.symbol_type, None);
                builder.add(&std::mem::replace(&mut batch, rules.batch()));
                has_added = true;
                self.collect(sequences.py(), builder.finish(&metadata)?, &options)?;
            }
            Ok(())
        });
        // The folder must not get only some of a call's documents.
        added.inspect_err(|_| drop(lock(&self.idle).take_if(|_| has_added)))
    }

    /// Whether it has been given no document.
    #[getter]
    fn is_empty(&self) -> bool {
        self.is_empty.load(Relaxed)
    }

    /// Takes the files and checksums of shards that other processes have built in the folder.
    fn adopt(&self, symbol_type: &str, shards: Vec<(String, u64)>) -> Result<()> {
        lock(&self.idle).as_mut().ok_or_else(ended)?.adopt(symbol_type_named(symbol_type)?, shards);
        Ok(())
    }

    fn finish(&self, py: Python<'_>, options: PyOptions<'_>) -> Result<()> {
        let mut writer = lock(&self.idle).take().ok_or_else(ended)?;
        let writer =
            options.run(py, LONG, move |options| Ok(writer.flush(options).map(|()| writer)?))?;
        guarded(|| Ok(py.detach(|| writer.finish())?))
    }

    /// Lets go of the folder, which stays as it was.
    fn close(&self) {
        lock(&self.idle).take();
    }
}

#[pyfunction]
pub(crate) fn budget_within_limits(asked: usize) -> usize {
    endpos_app::budget_within_limits(asked)
}

/// Makes sure that a text's shard is in a folder, and gives its file and checksum.
#[pyfunction]
pub(crate) fn build_shard(
    py: Python<'_>,
    folder: PathBuf,
    number: usize,
    text: &Text,
    structure: &str,
    options: PyOptions<'_>,
) -> Result<(String, u64)> {
    let structure = structure_named(structure)?;
    let text = text.0.clone();
    options.run(py, LONG, move |options| {
        Ok(endpos_app::Writer::build_shard(&folder, number, text, structure, options)?)
    })
}

#[pyfunction]
pub(crate) fn join(py: Python<'_>, folder: PathBuf, files: Vec<PathBuf>) -> Result<()> {
    guarded(|| py.detach(|| Ok(Manifest::join(folder, files).map(drop)?)))
}

/// A shard's path, checksum, symbols and documents.
type Listed = (OsString, u64, usize, usize);

/// A folder's symbol type and shards, from their headers.
#[pyfunction]
pub(crate) fn list_shards(py: Python<'_>, folder: PathBuf) -> Result<(&'static str, Vec<Listed>)> {
    PyOptions::default().run(py, LONG, move |_| {
        let listing = Saved { path: &folder, is_folder: true }.list()?;
        let listed = |(file, info): (PathBuf, FileInfo)| {
            (file.into(), info.checksum(), info.symbol_count(), info.document_count())
        };
        Ok((listing.symbol_type.name(), listing.files.into_iter().map(listed).collect()))
    })
}
