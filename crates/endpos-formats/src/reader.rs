//! The way in: each method lists its sources, makes them one stream of documents, and gives that to
//! what collects it.

use std::path::Path;

use endpos_core::{Symbol, SymbolType};

use crate::clean::Cleaner;
use crate::compression::inner_extension;
use crate::context::Context;
use crate::corpus::{Corpus, Queries};
use crate::decoder::StandIn;
use crate::documents::Documents;
use crate::error::Error;
use crate::format::{Format, Unit};
use crate::input::Input;
use crate::notation::Notation;
use crate::parse::jsonl::Fields;
use crate::parts::AnyParts;
use crate::settings::Settings;
use crate::source::{self, Source};

/// Reads users' files: as one text, as queries, in parts, or in order to write them cleaned.
///
/// By default the symbols of text are bytes, and each file's extension, in either case and beneath
/// that of any compression, gives its format:
///
/// | Format | Extensions |
/// |---|---|
/// | [`Fasta`](Format::Fasta) | `fa fasta fas fna faa ffn frn fsa mfa` |
/// | [`Fastq`](Format::Fastq) | `fq fastq` |
/// | [`Jsonl`](Format::Jsonl) | `jsonl ndjson jsonlines` |
/// | [`U16`](Format::U16), [`U32`](Format::U32), [`Npy`](Format::Npy) | `u16`, `u32`, `npy` |
/// | [`Raw`](Format::Raw) | any other |
///
/// Gzip, zstd, xz and bzip2 are recognised by content. A saved index is always refused.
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

    /// Reads every input in this format, whatever its extension. Asking for [`Format::Raw`] also
    /// turns decompression off, so that any file can be read as it is.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::{AnyText, Format, Input, Reader};
    ///
    /// let input = Input::reader("words.txt", &b"one\ntwo\n"[..]);
    /// let corpus = Reader::new().format(Format::Lines).read([input])?;
    /// let AnyText::U8(text) = corpus.text() else { unreachable!() };
    /// assert!(text.documents().eq([b"one", b"two"]));
    /// # Ok::<(), endpos_formats::Error>(())
    /// ```
    #[must_use]
    pub fn format(mut self, format: Format) -> Self {
        self.settings.format = Some(format);
        self
    }

    /// Sets what a symbol of text is; the default is a byte.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::{AnyText, Input, Reader, Unit};
    ///
    /// let input = Input::reader("a.txt", "日本".as_bytes());
    /// let corpus = Reader::new().unit(Unit::Char).read([input])?;
    /// let AnyText::Char(text) = corpus.text() else { unreachable!() };
    /// assert_eq!(text.document(0), Some(&['日', '本'][..]));
    /// # Ok::<(), endpos_formats::Error>(())
    /// ```
    #[must_use]
    pub fn unit(mut self, unit: Unit) -> Self {
        self.settings.unit = unit;
        self
    }

    /// Keeps the case of FASTA and FASTQ sequences. By default they are folded to upper case, and
    /// so are patterns, queries and literals if every other input is sequences.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::{AnyText, Input, Reader};
    ///
    /// let input = Input::reader("masked.fa", &b">chr1\nACgt"[..]);
    /// let corpus = Reader::new().keep_case(true).read([input])?;
    /// let AnyText::U8(text) = corpus.text() else { unreachable!() };
    /// assert_eq!(text.document(0), Some(&b"ACgt"[..]));
    /// # Ok::<(), endpos_formats::Error>(())
    /// ```
    #[must_use]
    pub fn keep_case(mut self, keep: bool) -> Self {
        self.settings.keep_case = keep;
        self
    }

    /// Folds the ASCII letters of all text to upper case, and those of patterns and queries with
    /// them. This overrides [`keep_case`](Self::keep_case).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::{AnyText, Input, Reader};
    ///
    /// let input = Input::reader("a.txt", "Café".as_bytes());
    /// let corpus = Reader::new().ignore_case(true).read([input])?;
    /// let AnyText::U8(text) = corpus.text() else { unreachable!() };
    /// assert_eq!(text.document(0), Some("CAFé".as_bytes()));
    /// # Ok::<(), endpos_formats::Error>(())
    /// ```
    #[must_use]
    pub fn ignore_case(mut self, ignore: bool) -> Self {
        self.settings.ignore_case = ignore;
        self
    }

    /// Sets the field of JSON Lines that holds the document; the default is `text`. In a record
    /// that has no field `a.b`, that name means the field `b` of the object in `a`.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::{AnyText, Input, Reader};
    ///
    /// let input = Input::reader("a.jsonl", &br#"{"page": {"body": "hello"}}"#[..]);
    /// let corpus = Reader::new().field("page.body").read([input])?;
    /// let AnyText::U8(text) = corpus.text() else { unreachable!() };
    /// assert_eq!(text.document(0), Some(&b"hello"[..]));
    /// # Ok::<(), endpos_formats::Error>(())
    /// ```
    #[must_use]
    pub fn field(mut self, field: impl Into<String>) -> Self {
        self.settings.field = Some(field.into());
        self
    }

    /// Names documents of JSON Lines by this field, which holds a string, a number or null.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::{AnyText, Input, Reader};
    ///
    /// let input = Input::reader("a.jsonl", &br#"{"id": 17, "text": "hello"}"#[..]);
    /// let corpus = Reader::new().name_field("id").read([input])?;
    /// let AnyText::U8(text) = corpus.text() else { unreachable!() };
    /// assert_eq!(text.name(0), Some("17"));
    /// # Ok::<(), endpos_formats::Error>(())
    /// ```
    #[must_use]
    pub fn name_field(mut self, field: impl Into<String>) -> Self {
        self.settings.name_field = Some(field.into());
        self
    }

    /// Stops when the text, with the record that is being read, needs more than `bytes`.
    /// On Linux the default is a third of the available memory; elsewhere there is none.
    ///
    /// A decompressor's window is counted apart: it may take as much again, or 16 MiB.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::{ErrorKind, Input, Reader};
    ///
    /// let endless = Input::reader("endless", std::io::repeat(b'a'));
    /// let error = Reader::new().memory_budget(1 << 16).read([endless]).unwrap_err();
    /// assert_eq!(error.kind(), ErrorKind::OverBudget);
    /// ```
    #[must_use]
    pub fn memory_budget(mut self, bytes: usize) -> Self {
        self.settings.memory_budget = Some(bytes);
        self
    }

    /// Reads an input or a query as FASTA or FASTQ if it starts like that, and neither its
    /// extension nor [`format`](Self::format) names a format. It does not apply to cleaning.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::{AnyText, Input, Reader};
    ///
    /// let input = Input::reader("genome", &b">chr1\nACGT"[..]);
    /// let corpus = Reader::new().detect_sequences(true).read([input])?;
    /// let AnyText::U8(text) = corpus.text() else { unreachable!() };
    /// assert_eq!(text.name(0), Some("chr1"));
    /// # Ok::<(), endpos_formats::Error>(())
    /// ```
    #[must_use]
    pub fn detect_sequences(mut self, detect: bool) -> Self {
        self.settings.detects_sequences = detect;
        self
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
    /// A query's extension gives its format, unless raw is asked for. If it names none, the format
    /// is the one that this reader asks for, or else the one that was asked for the text. A JSON
    /// field is chosen likewise; a record that lacks it may have `text` instead, and needs no name.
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
        let notation = Notation { symbols: SymbolType::of::<S>(), ..notation.clone() };
        let context = self.settings.context();
        let sources = self.sources(inputs, |path| self.query_format(&notation, path), &context);
        let text = self.settings.field.clone().or(notation.field.clone());
        let fields = Fields { text, name: self.settings.name_field.clone(), are_optional: true };
        sources
            .and_then(|sources| Documents::of_queries(sources, notation, fields, context))
            .and_then(|mut documents| Queries::read(&mut documents, stand_in))
            .map_err(|error| error.given_as("a query"))
    }

    /// The format that a query is read in if its extension is not to decide.
    fn query_format(&self, notation: &Notation, path: &Path) -> Option<Format> {
        let asked = self.settings.format.or(notation.format)?;
        let is_text =
            matches!(inner_extension(path).as_str(), "txt" | "text" | "md" | "csv" | "tsv");
        match asked {
            Format::Raw => Some(asked),
            // Any text of even length would pass for tokens.
            Format::U16 | Format::U32 if is_text => None,
            _ => Format::named_by(path).is_none().then_some(asked),
        }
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

    fn documents<'a>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
    ) -> Result<Documents<'a>, Error> {
        let context = self.settings.context();
        Documents::of_inputs(
            &self.settings,
            self.sources(inputs, |_| self.settings.format, &context)?,
            context,
        )
    }

    fn sources<'a>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
        asked: impl Fn(&Path) -> Option<Format>,
        context: &Context,
    ) -> Result<Vec<Source<'a>>, Error> {
        let sources = source::list(inputs, asked, context)?;
        self.settings.start_reading(&sources, context)?;
        if !self.settings.detects_sequences {
            return Ok(sources);
        }
        sources.into_iter().map(|source| source.detect_sequences(context)).collect()
    }
}
