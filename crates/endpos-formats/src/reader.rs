//! The way in: each method lists its sources, makes them one stream of documents, and gives that to
//! what collects it.

use std::path::Path;

use endpos_core::{Symbol, SymbolType};

use crate::advice::Role;
use crate::clean::Cleaner;
use crate::corpus::{Corpus, Queries};
use crate::decoder::StandIn;
use crate::documents::Documents;
use crate::error::Error;
use crate::input::Input;
use crate::notation::Notation;
use crate::parts::AnyParts;
use crate::patterns::Patterns;
use crate::settings::Settings;

/// Reads users' files: as one text, as queries, in parts, or in order to write them cleaned.
///
/// By default the symbols of text are bytes, and each file's extension, in either case and beneath
/// that of any compression, gives its format:
///
/// | Format | Extensions |
/// |---|---|
/// | [`Fasta`](crate::Format::Fasta) | `fa fasta fas fna faa ffn frn fsa mfa` |
/// | [`Fastq`](crate::Format::Fastq) | `fq fastq` |
/// | [`Jsonl`](crate::Format::Jsonl) | `jsonl ndjson jsonlines` |
/// | [`U16`](crate::Format::U16), [`U32`](crate::Format::U32), [`Npy`](crate::Format::Npy) | `u16`, `u32`, `npy` |
/// | [`Parquet`](crate::Format::Parquet), [`Arrow`](crate::Format::Arrow) | `parquet`; `arrow feather` |
/// | [`Megatron`](crate::Format::Megatron) | `bin` with its `idx` |
/// | [`Raw`](crate::Format::Raw) | any other |
///
/// A `.json` file whose lines are records with the [field](Self::field) is JSON Lines too. Gzip,
/// zstd, xz and bzip2 are recognised by content. A saved index is always refused, and so are formats
/// such as Avro, whose bytes are not their text, unless [raw](crate::Format::Raw) is asked for. An option
/// that applies to no input gets a [`Note`](crate::Note).
///
/// # Examples
///
/// ```
/// use endpos_formats::{AnyText, Input, Reader};
///
/// let input = Input::reader("reads.fq", &b"@r1\nacgt\n+\nIIII\n"[..]);
/// let corpus = Reader::new().read([input])?;
/// let AnyText::U8(text) = corpus.text() else { unreachable!() };
/// assert_eq!((text.name(0), text.document(0)), (Some("r1"), Some(&b"ACGT"[..])));
/// # Ok::<(), endpos_formats::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Reader {
    pub(crate) settings: Settings,
}

impl Reader {
    /// A reader with the default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the inputs in order into one text, in O(their size).
    ///
    /// # Errors
    ///
    /// [`Io`](crate::ErrorKind::Io) if an input cannot be read,
    /// [`Malformed`](crate::ErrorKind::Malformed) if it is not valid in its format,
    /// [`Unsupported`](crate::ErrorKind::Unsupported) if it is a saved index or inputs differ in
    /// their type of symbol, and [`TooLarge`](crate::ErrorKind::TooLarge) or
    /// [`OverBudget`](crate::ErrorKind::OverBudget) if the text is past
    /// [`MAX_SIZE`](crate::MAX_SIZE) or the budget. What names and file sizes show is reported
    /// before the documents are read.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::{AnyText, ErrorKind, Input, Reader};
    ///
    /// let corpus = Reader::new().read(["one", "two"].map(Input::literal))?;
    /// assert!(matches!(corpus.text(), AnyText::U8(text) if text.document_count() == 2));
    ///
    /// let error = Reader::new().read([Input::file("missing.fa")]).unwrap_err();
    /// assert_eq!((error.kind(), error.path()), (ErrorKind::Io, Some("missing.fa".as_ref())));
    /// # Ok::<(), endpos_formats::Error>(())
    /// ```
    pub fn read<'a>(&self, inputs: impl IntoIterator<Item = Input<'a>>) -> Result<Corpus, Error> {
        Corpus::read(&mut self.documents(inputs)?)
    }

    /// Reads documents to compare with a text that has this notation, in O(their size). They are
    /// folded as that text was and are in its unit, whatever this reader's case and unit are.
    ///
    /// Without a [`query_format`](Self::query_format), a query's extension gives its format, unless
    /// raw is asked for. If it names none, records are recognised by their content where they are to
    /// be expected: in a pipe, or beside sequences or tokens. Otherwise the format is the one that
    /// this reader asks for, or else the one that was asked for the text.
    ///
    /// Without a [`query_field`](Self::query_field), the field is the reader's or else the text's.
    /// A record that lacks it may have `text` instead, with a note, provided that the text or some
    /// query has it. If none does, it is taken for mistyped.
    ///
    /// Token files may have any width, as long as their ids fit `S`.
    ///
    /// # Errors
    ///
    /// As for [`read`](Self::read); also if a query is text and `S` is tokens or the reverse, or if
    /// an id is too large for `S`.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::{Input, Reader};
    ///
    /// let reader = Reader::new();
    /// let genome = reader.read([Input::reader("genome.fa", &b">chr1\nacgt"[..])])?;
    /// let reads = Input::reader("reads.fq", &b"@r1\ncg\n+\nII"[..]);
    /// let queries = reader.read_queries::<u8>(genome.notation(), [reads, Input::literal("gt")])?;
    /// assert!(queries.text().documents().eq([b"CG", b"GT"]));
    /// # Ok::<(), endpos_formats::Error>(())
    /// ```
    pub fn read_queries<'a, S: Symbol>(
        &self,
        notation: &Notation,
        inputs: impl IntoIterator<Item = Input<'a>>,
    ) -> Result<Queries<S>, Error> {
        self.queries(notation, inputs, None)
    }

    pub(crate) fn queries<'a, S: Symbol>(
        &self,
        notation: &Notation,
        inputs: impl IntoIterator<Item = Input<'a>>,
        stand_in: Option<StandIn<'_, S>>,
    ) -> Result<Queries<S>, Error> {
        let read = || Queries::read(&mut self.query_documents::<S>(notation, inputs)?, stand_in);
        read().map_err(|error| error.given_as(Role::Query))
    }

    pub(crate) fn query_documents<'a, S: Symbol>(
        &self,
        notation: &Notation,
        inputs: impl IntoIterator<Item = Input<'a>>,
    ) -> Result<Documents<'a>, Error> {
        let settings = &self.settings;
        let notation = Notation { symbols: SymbolType::of::<S>(), ..settings.of_queries(notation) };
        let context = settings.context(Role::Query);
        let sources = settings.query_sources(inputs, &notation, &context)?;
        settings.start_reading(&sources, &context)?;
        Documents::of_queries(settings, sources, notation, context)
    }

    /// Reads the patterns of one file for a text that has this notation, with their names, in O(its
    /// size). The file may be compressed, and empty patterns are left out.
    ///
    /// | The file | A pattern is | Its name |
    /// |---|---|---|
    /// | Lines | Each line, as [`Notation::parse_pattern`] reads it | None |
    /// | A table, with tabs, commas or semicolons | Each cell of its column of patterns | From another column |
    /// | FASTA or FASTQ | Each sequence | The record's id |
    /// | JSON Lines | The field, which is chosen as for a query | By a name field |
    /// | An array or a file of tokens | Each document | As the document's |
    ///
    /// For sequences and tokens, the cells show that a file is a table, and lines that start with
    /// `#`, `;` or `!` are comments. Any line can be a pattern of text, so there it takes a header
    /// with a column `pattern`, or a [`query_field`](Self::query_field).
    ///
    /// # Errors
    ///
    /// If the input cannot be read, or is not valid in its format or as patterns.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::{Input, Reader};
    ///
    /// let reader = Reader::new();
    /// let genome = reader.read([Input::reader("genome.fa", &b">chr1\nGATTACA"[..])])?;
    /// let table = Input::reader("primers.csv", &b"Name;Sequence\r\nfwd;GATT\r\n"[..]);
    /// let primers = reader.read_patterns(genome.notation(), table)?;
    /// let first = &primers.patterns()[0];
    /// assert_eq!((first.name(), first.as_bytes()), (Some("fwd"), Some(&b"GATT"[..])));
    /// # Ok::<(), endpos_formats::Error>(())
    /// ```
    pub fn read_patterns(&self, notation: &Notation, input: Input<'_>) -> Result<Patterns, Error> {
        Patterns::read(&self.settings, notation, input)
    }

    /// Opens the inputs to be read a part at a time, so that they may have any size in all. This
    /// lists the files and may read the start of the first; [`Parts`](crate::Parts) shows the rest.
    ///
    /// # Errors
    ///
    /// If an input is missing, or the inputs' names or first records show that they differ in
    /// their type of symbol.
    pub fn read_parts<'a>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
    ) -> Result<AnyParts<'a>, Error> {
        Ok(AnyParts::new(self.documents(inputs)?))
    }

    /// Reads the inputs as [`read`](Self::read) does and at its cost, and returns a [`Cleaner`]
    /// that writes them to `output` with ranges cut out. What can be read only once is copied to a
    /// temporary file.
    ///
    /// # Errors
    ///
    /// As for [`read`](Self::read); also [`Unsupported`](crate::ErrorKind::Unsupported) if `output`
    /// is an input, is inside an input folder, or cannot take these documents.
    pub fn read_for_cleaning<'a>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
        output: impl AsRef<Path>,
    ) -> Result<(Corpus, Cleaner), Error> {
        Cleaner::read(&self.settings, inputs.into_iter().collect(), output.as_ref())
    }

    pub(crate) fn documents<'a>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
    ) -> Result<Documents<'a>, Error> {
        let context = self.settings.context(Role::Input);
        let mut sources = self.settings.list(inputs, &context)?;
        self.settings.start_reading(&sources, &context)?;
        self.settings.detect(&mut sources, &context)?;
        Documents::of_inputs(&self.settings, sources, context)
    }
}
