//! Reads users' files.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Mutex;

use endpos_app::Job;
use endpos_formats::internal::{Division, Portion, with_options};
use endpos_formats::{Format, Input, Note, Unit};
use pyo3::prelude::*;

use crate::call::{LONG, PyOptions, ended, lock};
use crate::error::Result;
use crate::names::choose;
use crate::text::Text;
use crate::values::Numbers;

#[pyclass(frozen, module = "endpos._endpos")]
pub(crate) struct Reader(endpos_formats::Reader);

/// Files, and the range of bytes to read if there is one file.
type Plain = (Vec<PathBuf>, Option<(u64, u64)>);

/// A text, and what the user should know about how it was read.
type Noted = (Text, Vec<String>);

#[pymethods]
impl Reader {
    #[new]
    fn new(
        format: &str,
        unit: &str,
        keep_case: bool,
        ignore_case: bool,
        field: Option<String>,
        name_field: Option<String>,
        memory_budget: Option<usize>,
    ) -> Result<Self> {
        let formats = Format::ALL.iter().map(|&format| (format.name(), Some(format)));
        let formats: Vec<_> = [("auto", None)].into_iter().chain(formats).collect();
        let unit = choose("unit", unit, &[("byte", Unit::Byte), ("char", Unit::Char)])?;
        let reader = endpos_formats::Reader::new().keep_case(keep_case).ignore_case(ignore_case);
        let reader =
            choose("format", format, &formats)?.into_iter().fold(reader, |r, f| r.format(f));
        let reader = field.into_iter().fold(reader, endpos_formats::Reader::field);
        let reader = name_field.into_iter().fold(reader, endpos_formats::Reader::name_field);
        let reader = memory_budget.into_iter().fold(reader, endpos_formats::Reader::memory_budget);
        Ok(Self(reader.unit(unit)))
    }

    fn read(&self, py: Python<'_>, paths: Vec<PathBuf>, options: PyOptions<'_>) -> Result<Noted> {
        let reader = self.0.clone();
        options.run(py, LONG, move |options| {
            let corpus =
                with_options(reader, options.clone()).read(paths.iter().map(Input::file))?;
            Ok((Text((&corpus).into()), messages(corpus.notes())))
        })
    }

    /// Writes the inputs without some ranges, given as rows of a document, a start and an end.
    /// Gives the symbols cut, and notes.
    fn write_cleaned(
        &self,
        py: Python<'_>,
        paths: Vec<PathBuf>,
        output: PathBuf,
        ranges: Numbers,
        options: PyOptions<'_>,
    ) -> Result<(usize, Vec<String>)> {
        let reader = self.0.clone();
        options.run(py, LONG, move |options| {
            let reader = with_options(reader, options.clone());
            let (corpus, cleaner) =
                reader.read_for_cleaning(paths.iter().map(Input::file), output)?;
            let notes = messages(corpus.notes());
            drop(corpus);
            let cut = |&[document, start, end]: &[usize; 3]| (document, start..end);
            Ok((cleaner.write(ranges.0.as_chunks().0.iter().map(cut))?, notes))
        })
    }

    /// The notation of all inputs, their portions of about `size` symbols, and notes.
    fn divide(
        &self,
        py: Python<'_>,
        paths: Vec<PathBuf>,
        size: u64,
    ) -> Result<(String, Vec<Plain>, Vec<String>)> {
        let reader = self.0.clone();
        PyOptions::default().run(py, LONG, move |_| {
            let division = Division::of(&reader, &paths, size)?;
            let plain =
                |Portion { paths, bytes }| (paths, bytes.map(|Range { start, end }| (start, end)));
            let portions = division.portions.into_iter().map(plain).collect();
            Ok((division.notation, portions, messages(&division.notes)))
        })
    }
}

fn messages(notes: &[Note]) -> Vec<String> {
    let message = |note: &Note| match note.suggested_format() {
        Some(format) => format!("{note}; try format='{}'", format.name()),
        None => note.to_string(),
    };
    notes.iter().map(message).collect()
}

/// Inputs that are read a part at a time.
#[pyclass(frozen, module = "endpos._endpos")]
pub(crate) struct Parts {
    /// Away while a call reads, and gone once one has failed.
    idle: Mutex<Option<endpos_app::Parts>>,
    /// The reading is one job, of which each call does a part.
    job: Job,
    #[pyo3(get)]
    symbol_type: &'static str,
}

#[pymethods]
impl Parts {
    /// With a notation, the files are a portion that `divide` gave.
    #[new]
    fn new(
        py: Python<'_>,
        reader: &Reader,
        portion: Plain,
        notation: Option<String>,
    ) -> Result<Self> {
        let job = Job::new(None);
        let reader = with_options(reader.0.clone(), job.options().clone());
        let portion = Portion { paths: portion.0, bytes: portion.1.map(|(start, end)| start..end) };
        let parts = PyOptions::default().run_as(&job, py, LONG, move |_| {
            Ok(endpos_app::Parts(match notation {
                Some(notation) => portion.read(&reader, &notation)?,
                None => reader.read_parts(portion.paths.iter().map(Input::file))?,
            }))
        })?;
        Ok(Self { symbol_type: parts.symbol_type().name(), idle: Mutex::new(Some(parts)), job })
    }

    /// The next documents that fit in `size` symbols plus documents.
    fn next(&self, py: Python<'_>, size: usize, options: PyOptions<'_>) -> Result<Option<Noted>> {
        let mut parts = lock(&self.idle).take().ok_or_else(ended)?;
        let (part, parts) =
            options.run_as(&self.job, py, LONG, move |_| Ok((parts.next_part(size)?, parts)))?;
        *lock(&self.idle) = Some(parts);
        Ok(part.map(|(text, notes)| (Text(text), messages(&notes))))
    }
}
