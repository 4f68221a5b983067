//! Writes the inputs again, without some ranges of their documents or without some records.

mod layout;
mod original;
mod output;
mod tokenized;

use std::ops::Range;
use std::path::{Path, PathBuf};

use layout::Layout;
use original::Original;
use output::{Edit, Output};
use tokenized::Translated;

use endpos_core::SymbolType;

use crate::advice::Role;
use crate::context::Context;
use crate::corpus::Corpus;
use crate::cutter::Cuts;
use crate::documents::Documents;
use crate::error::Error;
use crate::format::Format;
use crate::input::Input;
use crate::notation::Notation;
use crate::note::Remark;
use crate::open::Rules;
use crate::parse::sieve::Omissions;
use crate::progress::SharedOptions;
use crate::settings::Settings;
use crate::source::Source;
use crate::usage::Usage;

/// Writes the inputs that [`Reader::read_for_cleaning`](crate::Reader::read_for_cleaning) read,
/// without some ranges of their documents.
///
/// Each input is written in its own format and original case, with every record, even an emptied
/// one, and with the record's other fields: a FASTA description, FASTQ qualities (cut alike), the
/// rest of a JSON object, the other columns of Parquet or Arrow, the type of an array or of Megatron.
/// Text in lines is written without a byte-order mark, and
/// UTF-16 as UTF-8. The rows of a two-dimensional array become JSON Lines, since their lengths
/// then differ. A file is compressed if its extension says so.
///
/// The output is one file if there is one input, or if all are lines and literals, all FASTA, all
/// FASTQ or all JSON Lines. Otherwise it is a new or empty folder with a file for each input. It is
/// also a folder if it is one already or ends with a separator, or if it has no extension and an
/// input is a folder.
///
/// # Examples
///
/// ```
/// use endpos_formats::{Input, Reader};
///
/// let folder = tempfile::tempdir()?;
/// let output = folder.path().join("clean.fq");
/// let input = Input::reader("reads.fq", &b"@r1 lane 3\nacGTa\n+\n12345\n"[..]);
/// let (_corpus, cleaner) = Reader::new().read_for_cleaning([input], &output)?;
/// assert_eq!(cleaner.write([(0, 1..3)])?, 2);
/// assert_eq!(std::fs::read_to_string(output)?, "@r1 lane 3\naTa\n+\n145\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Cleaner {
    originals: Originals,
    /// The format in which each original is written once ranges are cut from it.
    cut_formats: Vec<Format>,
    notation: Notation,
    output: PathBuf,
    /// For a record that must be held whole.
    budget: usize,
}

/// What a [`Cleaner`] needs from before the inputs are read.
#[derive(Debug)]
pub(crate) struct Originals {
    each: Vec<Original>,
    rules: Rules,
    options: Option<SharedOptions>,
    /// That of the second reading. Queries are read to be filtered, and inputs to be cut.
    role: Role,
}

impl Originals {
    /// Checks the output's place, and opens the inputs for their first reading.
    pub(crate) fn open<'a>(
        settings: &Settings,
        inputs: Vec<Input<'a>>,
        output: &Path,
    ) -> Result<(Self, Documents<'a>), Error> {
        layout::check_place(output, &inputs).map_err(|error| error.within(output))?;
        let context = settings.context(Role::Input).for_cleaner();
        let mut sources = settings.list(inputs, &context)?;
        layout::check_identity(output, &sources).map_err(|error| error.within(output))?;
        settings.start_reading(&sources, &context)?;
        settings.detect(&mut sources, &context)?;
        let (originals, sources) = Self::of(sources, settings, settings.rules(), Role::Original)?;
        let documents = Documents::of_inputs(settings, sources, context)?;
        // What an array or a literal becomes shows only in the reading. For any others, an output
        // that cannot take them is refused now.
        if originals.each.iter().all(|own| own.format.is_some_and(|own| own != Format::Npy)) {
            originals.layout(output, &originals.own_formats())?;
        }
        Ok((originals, documents))
    }

    /// The same for queries to a text with this notation, of which whole records will be left out.
    pub(crate) fn open_queries<'a>(
        settings: &Settings,
        notation: Notation,
        inputs: Vec<Input<'a>>,
        output: &Path,
    ) -> Result<(Self, Documents<'a>), Error> {
        layout::check_place(output, &inputs).map_err(|error| error.within(output))?;
        let context = settings.context(Role::Query).for_cleaner();
        let sources = settings.query_sources(inputs, &notation, &context)?;
        layout::check_identity(output, &sources).map_err(|error| error.within(output))?;
        settings.start_reading(&sources, &context)?;
        let rules = settings.query_rules(&notation);
        let (originals, sources) = Self::of(sources, settings, rules, Role::Query)?;
        originals.check_output(output, &originals.own_formats(), &context)?;
        Ok((originals, Documents::of_queries(settings, sources, notation, context)?))
    }

    /// The originals of some sources, and those sources for their first reading.
    fn of<'a>(
        sources: Vec<Source<'a>>,
        settings: &Settings,
        rules: Rules,
        role: Role,
    ) -> Result<(Self, Vec<Source<'a>>), Error> {
        let pairs = sources.into_iter().map(|source| {
            let label = source.input.label();
            Original::of(source).map_err(|error| error.within(label))
        });
        let (each, sources) = pairs.collect::<Result<_, _>>()?;
        Ok((Self { each, rules, options: settings.options.clone(), role }, sources))
    }

    /// The formats that they keep if only whole records go. A literal stays as it was written.
    fn own_formats(&self) -> Vec<Format> {
        self.each.iter().map(|original| original.format.unwrap_or(Format::Raw)).collect()
    }

    fn layout(&self, output: &Path, formats: &[Format]) -> Result<Layout, Error> {
        Layout::choose(output, &self.each, formats).map_err(|error| error.within(output))
    }

    /// Refuses an output that cannot take these formats, and notes one that may be a surprise.
    fn check_output(
        &self,
        output: &Path,
        formats: &[Format],
        context: &Context,
    ) -> Result<(), Error> {
        let layout = self.layout(output, formats)?;
        if matches!(layout, Layout::Folder(_)) && output.extension().is_some() && !output.is_dir() {
            context.note(output.display(), Remark::FolderOutput);
        }
        Ok(())
    }
}

impl Cleaner {
    pub(crate) fn read(
        settings: &Settings,
        inputs: Vec<Input<'_>>,
        output: &Path,
    ) -> Result<(Corpus, Self), Error> {
        let (originals, mut documents) = Originals::open(settings, inputs, output)?;
        let mut corpus = Corpus::read(&mut documents)?;
        // What fitted once must not be refused when its index takes up the memory.
        let cleaner = Self::new(originals, &documents, output, None)?;
        corpus.notes.extend(documents.context.take_notes());
        Ok((corpus, cleaner))
    }

    /// The cleaner of documents that have all been read.
    pub(crate) fn new(
        originals: Originals,
        documents: &Documents<'_>,
        output: &Path,
        budget: Option<usize>,
    ) -> Result<Self, Error> {
        let cut_formats = documents.cleaned_formats.clone();
        if originals.role == Role::Original {
            originals.check_output(output, &cut_formats, &documents.context)?;
        }
        Ok(Self {
            originals,
            cut_formats,
            notation: documents.notation.clone(),
            output: output.to_owned(),
            budget: budget.unwrap_or(isize::MAX as usize),
        })
    }

    /// Writes the documents without these ranges of symbols, and returns how many symbols it cut.
    ///
    /// Each range comes with its document's number, in order of document and then of start. Ranges
    /// may overlap. One that would split a UTF-8 character is shrunk. The output appears only when
    /// it is whole. This reads the inputs again, in O(their size), and holds one record or
    /// line at a time, or a piece of a raw or token file.
    ///
    /// With a [tokenizer](crate::Reader::tokenizer) the ranges count tokens, and text loses the bytes
    /// that those come from. Finding them takes one more reading. Text that became the unknown token
    /// stays, since equal tokens do not show it to be a copy. So do the tokens of a range between
    /// and beside such text, unless they have more bytes than it has.
    ///
    /// # Errors
    ///
    /// [`Unsupported`](crate::ErrorKind::Unsupported) if a range is out of order or outside the
    /// text, or lies in a file that was read as raw bytes by default though it has a structure, such
    /// as JSON or a zip archive. It is [`Io`](crate::ErrorKind::Io) if an input has changed or the output cannot be
    /// written. An earlier output then stays as it was.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::{Input, Reader};
    ///
    /// let folder = tempfile::tempdir()?;
    /// let output = folder.path().join("clean.txt");
    /// let inputs = [Input::literal("one two"), Input::literal("two three")];
    /// let (_corpus, cleaner) = Reader::new().read_for_cleaning(inputs, &output)?;
    /// assert_eq!(cleaner.write([(0, 3..7), (1, 0..4)])?, 8);
    /// assert_eq!(std::fs::read_to_string(output)?, "one\nthree\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn write(
        self,
        cuts: impl IntoIterator<Item = (usize, Range<usize>)>,
    ) -> Result<usize, Error> {
        self.write_ranges(&mut cuts.into_iter())
    }

    fn write_ranges(
        &self,
        ranges: &mut dyn Iterator<Item = (usize, Range<usize>)>,
    ) -> Result<usize, Error> {
        let Some(tokenizer) = self.notation.tokenizer() else { return self.cut(ranges) };
        let Originals { each, rules, .. } = &self.originals;
        let context = self.start_pass("tokenizing")?;
        let mut cuts = Translated::new(ranges, tokenizer, each, (&self.notation, rules), &context)?;
        let written = self.cut(&mut cuts);
        cuts.failure.map_or(written, Err)?;
        Ok(cuts.tokens_cut)
    }

    /// Writes the documents without these ranges of what their files hold.
    fn cut(&self, ranges: &mut dyn Iterator<Item = (usize, Range<usize>)>) -> Result<usize, Error> {
        let mut cuts = Cuts::new(ranges, self.notation.symbols == SymbolType::Char);
        self.write_all(&mut Edit::Ranges(&mut cuts), &self.cut_formats)?;
        Ok(cuts.symbols_cut)
    }

    /// Writes the inputs without the records that hold these documents, whose numbers ascend, and
    /// returns how many records it left out.
    ///
    /// A record is a line, a record of FASTA, FASTQ or JSON Lines, a row, a literal, or in a file
    /// of tokens a document with its separator. One that holds several documents goes if any is
    /// listed. A file that is one document is missing from a folder, or else is written empty. What
    /// stays is written as it was, and an array stays an array. The cost is that of
    /// [`write`](Self::write).
    ///
    /// # Errors
    ///
    /// [`Unsupported`](crate::ErrorKind::Unsupported) if a number is out of order or is no
    /// document's, or is that of a file of records, such as CSV, that was read as one document by
    /// default. Otherwise as for [`write`](Self::write).
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::{Input, Reader};
    ///
    /// let folder = tempfile::tempdir()?;
    /// let output = folder.path().join("kept.fa");
    /// let input = Input::reader("genes.fa", &b">a\nAC\n>b\nGT\n"[..]);
    /// let (_corpus, cleaner) = Reader::new().read_for_cleaning([input], &output)?;
    /// assert_eq!(cleaner.write_without([0])?, 1);
    /// assert_eq!(std::fs::read_to_string(output)?, ">b\nGT\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn write_without(self, documents: impl IntoIterator<Item = usize>) -> Result<usize, Error> {
        let mut documents = documents.into_iter();
        let mut omissions = Omissions::new(&mut documents);
        self.write_all(&mut Edit::Records(&mut omissions), &self.originals.own_formats())?;
        Ok(omissions.records_left_out)
    }

    fn write_all(&self, edit: &mut Edit<'_, '_>, formats: &[Format]) -> Result<(), Error> {
        let Originals { each, rules, .. } = &self.originals;
        let output = Output {
            originals: each,
            notation: &self.notation,
            rules,
            path: &self.output,
            layout: self.originals.layout(&self.output, formats)?,
            context: self.start_pass("writing")?,
        };
        output.write(edit).map_err(|error| error.within(&self.output))
    }

    /// The context of another reading of all originals, which is reported as this phase.
    fn start_pass(&self, phase: &'static str) -> Result<Context, Error> {
        let Originals { each, options, role, .. } = &self.originals;
        let context = Context::of_reading(Some(self.budget), 0, *role, Usage::default(), true);
        let total = each.iter().map(|original| original.counted_bytes).fold(0, u64::saturating_add);
        let started = context.start_phase(options.as_ref(), phase, total);
        started.map(|()| context).map_err(|error| error.within(&self.output))
    }
}
