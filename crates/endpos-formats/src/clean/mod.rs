//! Writes the inputs again, without some ranges of their documents.

mod layout;
mod original;

use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use layout::Layout;
use original::Original;

use endpos_core::SymbolType;

use crate::advice::Role;
use crate::compression::Compression;
use crate::context::Context;
use crate::corpus::Corpus;
use crate::cutter::{Cuts, Cutter};
use crate::documents::Documents;
use crate::error::{self, Error};
use crate::input::Input;
use crate::notation::Notation;
use crate::note::Remark;
use crate::open::{Rules, open_parser};
use crate::pack::pack;
use crate::progress::SharedOptions;
use crate::replace::{NewFolder, replace};
use crate::settings::Settings;
use crate::stream::PIECE;
use crate::usage::Usage;

/// Writes the inputs that [`Reader::read_for_cleaning`](crate::Reader::read_for_cleaning) read,
/// without some ranges of their documents.
///
/// Each input is written in its own format and original case, with every record, even an emptied
/// one, and with the record's other fields: a FASTA description, FASTQ qualities (cut alike), the
/// rest of a JSON object, an array's type. Text in lines is written without a byte-order mark, and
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
    originals: Vec<Original>,
    notation: Notation,
    rules: Rules,
    output: PathBuf,
    layout: Layout,
    options: Option<SharedOptions>,
    /// For a record that must be held whole.
    budget: usize,
}

/// What a [`Cleaner`] needs from before the inputs are read.
pub(crate) struct Originals {
    each: Vec<Original>,
    rules: Rules,
    options: Option<SharedOptions>,
}

impl Originals {
    /// Checks the output's place, and opens the inputs for their first reading.
    pub(crate) fn open<'a>(
        settings: &Settings,
        inputs: Vec<Input<'a>>,
        output: &Path,
    ) -> Result<(Self, Documents<'a>), Error> {
        let in_output = |error: Error| error.within(output);
        layout::check_place(output, &inputs).map_err(in_output)?;
        let context = settings.context(Role::Input);
        let mut sources = settings.list(inputs, &context)?;
        layout::check_identity(output, &sources).map_err(in_output)?;
        settings.start_reading(&sources, &context)?;
        settings.detect(&mut sources, &context)?;
        let pairs = sources.into_iter().map(|source| {
            let label = source.input.label();
            Original::of(source).map_err(|error| error.within(label))
        });
        let (each, sources) = pairs.collect::<Result<_, _>>()?;
        let originals = Self { each, rules: settings.rules(), options: settings.options.clone() };
        Ok((originals, Documents::of_inputs(settings, sources, context)?))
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
        Originals { each: originals, rules, options }: Originals,
        documents: &Documents<'_>,
        output: &Path,
        budget: Option<usize>,
    ) -> Result<Self, Error> {
        let layout = Layout::choose(output, &originals, &documents.cleaned_formats)
            .map_err(|error| error.within(output))?;
        if matches!(layout, Layout::Folder(_)) && output.extension().is_some() && !output.is_dir() {
            documents.context.note(output.display(), Remark::FolderOutput);
        }
        Ok(Self {
            originals,
            notation: documents.notation.clone(),
            rules,
            output: output.to_owned(),
            layout,
            options,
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
        let mut ranges = cuts.into_iter();
        let mut cuts = Cuts::new(&mut ranges, self.notation.symbols == SymbolType::Char);
        self.write_all(&mut cuts).map_err(|error| error.within(&self.output))?;
        Ok(cuts.symbols_cut)
    }

    fn write_all(&self, cuts: &mut Cuts<'_>) -> Result<(), Error> {
        let context =
            Context::of_reading(Some(self.budget), 0, Role::Original, Usage::default(), true);
        let sizes = self.originals.iter().map(|original| original.counted_bytes);
        context.start_phase(
            self.options.as_ref(),
            "writing",
            sizes.fold(0, u64::saturating_add),
        )?;
        // The last step before the output appears. Cutting and compressing go on after an input's
        // last byte is read, so a cancellation may not have been noticed yet.
        let finish = |cuts: &mut Cuts<'_>| cuts.finish().and_then(|()| context.report());

        let Layout::Folder(names) = &self.layout else {
            return replace(&self.output, |file| {
                self.write_file(&self.originals, cuts, file, &self.output, &context)?;
                finish(cuts)
            });
        };
        let mut folder = NewFolder::create(&self.output, names.len()).map_err(error::io)?;
        for (original, name) in self.originals.chunks(1).zip(names) {
            let shown = self.output.join(name);
            let added =
                folder.add(name, |file| self.write_file(original, cuts, file, &shown, &context));
            added.map_err(|error| error.within(&shown))?;
        }
        finish(cuts)?;
        folder.commit().map_err(error::io)
    }

    fn write_file(
        &self,
        originals: &[Original],
        cuts: &mut Cuts<'_>,
        file: &mut dyn Write,
        path: &Path,
        context: &Context,
    ) -> Result<(), Error> {
        let mut write = |file: &mut dyn Write| {
            let mut file = BufWriter::with_capacity(PIECE, Watched { file, context });
            let mut cutter =
                Cutter { cuts, file: &mut file, path, separator: self.notation.separator, context };
            for original in originals {
                let cleaned = self.clean(original, &mut cutter, context);
                cleaned.map_err(|error| error.within(&original.label).into_io())?;
            }
            file.into_inner().map(drop).map_err(Into::into)
        };
        // Bytes that were not decompressed keep their name, and are not compressed again.
        let keeps_name = matches!(self.layout, Layout::Folder(_)) && originals[0].is_verbatim;
        match Compression::named_by(path).filter(|_| !keeps_name) {
            Some(compression) => pack(compression, file, write),
            None => write(file),
        }
        .map_err(error::io)
    }

    fn clean(
        &self,
        original: &Original,
        cutter: &mut Cutter<'_>,
        context: &Context,
    ) -> Result<(), Error> {
        let (mut parser, if_cut) =
            open_parser(original.reopen()?, &self.notation, &self.rules, context)?;
        let cut_before = cutter.cuts.symbols_cut();
        parser.clean(cutter)?;
        // A picture among source files is no reason to refuse, as long as it is copied whole.
        if let Some(error) = if_cut.filter(|_| cutter.cuts.symbols_cut() > cut_before) {
            return Err(error.in_folder(original.folder.is_some()));
        }
        if matches!(self.layout, Layout::Lines) && original.format.is_none() {
            cutter.write(b"\n")?;
        }
        original.check_unchanged()
    }
}

/// An output that notices a cancellation. A record is read whole before any of it is compressed,
/// so watching the inputs alone would leave the slowest step deaf.
struct Watched<'a> {
    file: &'a mut dyn Write,
    context: &'a Context,
}

impl Write for Watched<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.context.report().map_err(Error::into_io)?;
        self.file.write(&bytes[..bytes.len().min(PIECE)])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
