//! Reads users' files.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Mutex;

use endpos_app::{Job, Source, cleaner_of, write_without};
use endpos_formats::internal::{
    Division, Flow, Portion, advice, advised_note, budget_for_window, with_options,
};
use endpos_formats::{Format, Input, Note, Unit};
use pyo3::prelude::*;

use crate::call::{LONG, PyOptions, ended, lock};
use crate::duplicates::{Asked, rows};
use crate::error::Result;
use crate::index::Indexes;
use crate::names::choose;
use crate::overlap;
use crate::text::Text;
use crate::tokenizer::Tokenizer;
use crate::values::Numbers;

#[pyclass(frozen, module = "endpos._endpos")]
pub(crate) struct Reader(endpos_formats::Reader);

/// The options of Python's `Reader`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Given {
    format: String,
    unit: String,
    keep_case: bool,
    ignore_case: bool,
    field: Option<String>,
    name_field: Option<String>,
    memory_budget: Option<usize>,
    separator: Option<u32>,
    include: Vec<String>,
    exclude: Vec<String>,
    skip_bad_records: bool,
    query_format: String,
    query_field: Vec<String>,
    query_name_field: Option<String>,
    tokenizer: Option<Py<Tokenizer>>,
}

#[derive(FromPyObject)]
enum Searched<'py> {
    Text(Bound<'py, Text>),
    Indexes(Bound<'py, Indexes>),
}

/// Files, and the range of bytes to read if there is one file.
type Plain = (Vec<PathBuf>, Option<(u64, u64)>);

/// A text, and what the user should know about how it was read.
type Noted = (Text, Vec<String>);

#[pymethods]
impl Reader {
    #[new]
    fn new(given: Given) -> Result<Self> {
        use endpos_formats::Reader;

        let formats = Format::ALL.iter().map(|&format| (format.name(), Some(format)));
        let formats: Vec<_> = [("auto", None)].into_iter().chain(formats).collect();
        let format = choose("format", &given.format, &formats)?;
        let query_format = choose("query_format", &given.query_format, &formats)?;
        let unit = choose("unit", &given.unit, &[("byte", Unit::Byte), ("char", Unit::Char)])?;

        let reader = Reader::new().keep_case(given.keep_case).ignore_case(given.ignore_case);
        let reader = format.into_iter().fold(reader, Reader::format);
        let reader = given.field.into_iter().fold(reader, Reader::field);
        let reader = given.name_field.into_iter().fold(reader, Reader::name_field);
        let reader = given.memory_budget.into_iter().fold(reader, Reader::memory_budget);
        let reader = given.separator.into_iter().fold(reader, Reader::separator);
        let reader = given.include.into_iter().fold(reader, Reader::include);
        let reader = given.exclude.into_iter().fold(reader, Reader::exclude);
        let reader = query_format.into_iter().fold(reader, Reader::query_format);
        let reader = given.query_field.into_iter().fold(reader, Reader::query_field);
        let reader = given.query_name_field.into_iter().fold(reader, Reader::query_name_field);
        let tokenizer = given.tokenizer.map(|own| own.get().0.clone());
        let reader = tokenizer.into_iter().fold(reader, Reader::tokenizer);
        Ok(Self(reader.unit(unit).skip_bad_records(given.skip_bad_records)))
    }

    /// Reads queries, or files of patterns, for a text or an index.
    fn read_for(
        &self,
        py: Python<'_>,
        searched: Searched<'_>,
        paths: Vec<PathBuf>,
        are_patterns: bool,
        options: PyOptions<'_>,
    ) -> Result<Noted> {
        let reader = self.0.clone();
        let source = match searched {
            Searched::Text(text) => Source::Documents(text.get().0.clone()),
            Searched::Indexes(indexes) => Source::Saved(indexes.get().0.clone()),
        };
        options.run(py, LONG, move |options| {
            let read = if are_patterns { Source::read_patterns } else { Source::read_queries };
            let inputs = paths.iter().map(Input::file).collect();
            let (text, notes) = read(&source, with_options(reader, options.clone()), inputs)?;
            Ok((Text(text), messages(&notes)))
        })
    }

    /// A text, the number of documents in each file, and notes.
    fn read(
        &self,
        py: Python<'_>,
        paths: Vec<PathBuf>,
        options: PyOptions<'_>,
    ) -> Result<(Text, Vec<usize>, Vec<String>)> {
        let reader = self.0.clone();
        options.run(py, LONG, move |options| {
            let corpus =
                with_options(reader, options.clone()).read(paths.iter().map(Input::file))?;
            Ok((
                Text((&corpus).into()),
                corpus.documents_by_file().to_vec(),
                messages(corpus.notes()),
            ))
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
            let inputs = paths.iter().map(Input::file).collect();
            let (cleaner, notes) = cleaner_of(Flow::open(&reader, inputs, Some(&output))?)?;
            let cleaner = cleaner.expect("there is an output");
            let cut = |&[document, start, end]: &[usize; 3]| (document, start..end);
            Ok((cleaner.write(ranges.0.as_chunks().0.iter().map(cut))?, messages(&notes)))
        })
    }

    /// The rows of the duplicates in some files, and notes. With an output, it also writes the files
    /// without them.
    fn duplicates(
        &self,
        py: Python<'_>,
        paths: Vec<PathBuf>,
        asked: Asked,
        output: Option<PathBuf>,
        options: PyOptions<'_>,
    ) -> Result<(Numbers, Vec<String>)> {
        let reader = self.0.clone();
        options.run(py, LONG, move |options| {
            let reader = with_options(reader, options.clone());
            let inputs = paths.iter().map(Input::file).collect();
            let flow = Flow::open(&reader, inputs, output.as_deref())?;
            let mut notes = Vec::new();
            let (found, cleaner) =
                asked.into_app().in_flow(flow, options, &mut |own| notes = messages(own))?;
            let rows = rows(&found, options)?;
            cleaner.map(|cleaner| write_without(&found, cleaner)).transpose()?;
            Ok((rows, notes))
        })
    }

    /// See [`overlap::of_files`].
    fn overlap(
        &self,
        py: Python<'_>,
        index: &Indexes,
        paths: Vec<PathBuf>,
        asked: overlap::Asked,
        output: Option<(PathBuf, f64)>,
        options: PyOptions<'_>,
    ) -> Result<(Numbers, Vec<String>)> {
        let reader = self.0.clone();
        index.run(py, LONG, &options, move |index, options| {
            let output = output.as_ref().map(|(path, max_share)| (path.as_path(), *max_share));
            let (rows, notes) = overlap::of_files(index, reader, &paths, asked, output, options)?;
            Ok((rows, messages(&notes)))
        })
    }

    /// Puts a portion that `divide` gave in the folder of a shared search, under a number. Gives its
    /// symbol type, and notes.
    fn spool(
        &self,
        py: Python<'_>,
        portion: Plain,
        notation: String,
        place: (PathBuf, usize),
        asked: Asked,
        options: PyOptions<'_>,
    ) -> Result<(&'static str, Vec<String>)> {
        let reader = self.0.clone();
        options.run(py, LONG, move |options| {
            let reader = with_options(reader, options.clone());
            let flow = Flow::of_portion(&portion_of(portion), &reader, &notation)?;
            let symbol_type = flow.symbol_type().name();
            let notes = asked.into_app().spool(flow, (&place.0, place.1), options)?;
            Ok((symbol_type, messages(&notes)))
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

fn portion_of((paths, bytes): Plain) -> Portion {
    Portion { paths, bytes: bytes.map(|(start, end)| start..end) }
}

fn messages(notes: &[Note]) -> Vec<String> {
    notes.iter().map(|note| advised_note(note, keyword)).collect()
}

/// What to append to the message of a reader's error.
pub(crate) fn remedy(error: &endpos_formats::Error) -> String {
    match budget_for_window(error) {
        Some(bytes) => format!("; Reader(memory_budget={bytes}) will do"),
        None => advice(error, keyword),
    }
}

fn keyword(option: &str, value: Option<&str>) -> String {
    match value {
        None => format!("{option}="),
        Some("") => format!("{option}=True"),
        Some(value) => format!("{option}='{value}'"),
    }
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
        let portion = portion_of(portion);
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
