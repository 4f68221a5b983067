//! The options that say how files become documents.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::{Args, ValueEnum};
use endpos::SymbolType;
use endpos_app::Indexes;
use endpos_formats::internal::{for_one_job, mark_saved, take_unused, with_typed_ids};
use endpos_formats::{Format, Notation, Reader, Tokenizer, Unit};

use crate::advice::{advised, note};

#[derive(Args)]
pub(crate) struct Reading {
    /// How inputs become documents; gzip, zstd, xz and bzip2 are unpacked
    #[arg(long, value_enum, default_value_t = FormatArg::Auto, help_heading = "Input")]
    format: FormatArg,
    /// What a symbol of text is; offsets and lengths count these [default: byte]
    #[arg(long, value_enum, help_heading = "Input")]
    unit: Option<UnitArg>,
    /// The field of JSON Lines, Parquet or Arrow that holds a string or a list of token ids [default: text]
    #[arg(long, value_name = "FIELD", help_heading = "Input")]
    field: Option<String>,
    /// The field that names each document
    #[arg(long, value_name = "FIELD", help_heading = "Input")]
    name_field: Option<String>,
    /// Index text as its tokens, by a Hugging Face tokenizer.json; a saved index keeps it
    ///
    /// Patterns, queries and results are then text, and JSON has the ids too. Offsets and lengths
    /// count tokens. Inputs that hold ids keep them, and are taken to be this tokenizer's.
    #[arg(long, value_name = "FILE", help_heading = "Input")]
    #[arg(conflicts_with_all = ["unit", "keep_case", "ignore_case"])]
    tokenizer: Option<PathBuf>,
    /// Type and show token ids, although there is a tokenizer
    #[arg(long, help_heading = "Input")]
    ids: bool,
    /// The token that ends a document in a file of tokens; it is not indexed, and is written back
    #[arg(long, value_name = "ID", help_heading = "Input")]
    separator: Option<u32>,
    /// Read only the files of a folder that match, such as '*.jsonl'; may be repeated
    #[arg(long, value_name = "GLOB", help_heading = "Input")]
    include: Vec<String>,
    /// Leave out the files and folders in a folder that match; may be repeated
    #[arg(long, value_name = "GLOB", help_heading = "Input")]
    exclude: Vec<String>,
    /// Read a broken record as an empty document, and say how many there are
    #[arg(long, help_heading = "Input")]
    skip_bad_records: bool,
    /// Do not fold FASTA and FASTQ sequences and their patterns to upper case
    #[arg(long, help_heading = "Input")]
    keep_case: bool,
    /// Fold the ASCII letters of text, patterns and queries to upper case
    #[arg(long, conflicts_with = "keep_case", help_heading = "Input")]
    ignore_case: bool,
    /// Whether the command takes FASTA and FASTQ under any name.
    #[arg(skip)]
    pub(crate) detects_sequences: bool,
    /// Its clones share what they have used of the options.
    #[arg(skip)]
    reader: OnceCell<Reader>,
    #[arg(skip)]
    loaded_tokenizer: OnceCell<Tokenizer>,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum FormatArg {
    /// By the file's extension, else raw
    Auto,
    /// One document, in which every byte is data, even if it is compressed
    Raw,
    /// One document a line
    Lines,
    /// One document a record, named by its id
    Fasta,
    /// One document a read, named by its id; qualities are not indexed
    Fastq,
    /// One document a JSON object, from its --field
    Jsonl,
    /// Little-endian 16-bit token ids
    U16,
    /// Little-endian 32-bit token ids
    U32,
    /// A NumPy array of token ids: one document, or one a row
    Npy,
    /// One document a row, from the column of --field
    Parquet,
    /// The same from an Arrow file or stream, as Hugging Face datasets keep them
    Arrow,
    /// The documents of a .bin of token ids, by the .idx beside it
    Megatron,
}

#[derive(Clone, Copy, ValueEnum)]
enum UnitArg {
    /// A byte, whatever the encoding
    Byte,
    /// A character of UTF-8 text
    Char,
}

impl Reading {
    pub(crate) fn reader(&self) -> Reader {
        self.reader.get_or_init(|| for_one_job(self.new_reader())).clone()
    }

    /// The same for the inputs to index. Patterns and queries take the tokenizer from their text.
    pub(crate) fn input_reader(&self) -> Result<Reader> {
        Ok(self.tokenizer()?.into_iter().cloned().fold(self.reader(), Reader::tokenizer))
    }

    /// The tokenizer that is given, if one is. Its file is read only once, as a pipe must be.
    pub(crate) fn tokenizer(&self) -> Result<Option<&Tokenizer>> {
        if let (Some(path), None) = (&self.tokenizer, self.loaded_tokenizer.get()) {
            if !path.exists() {
                bail!("{}: no such file; --tokenizer takes a tokenizer.json", path.display());
            }
            let tokenizer = Tokenizer::from_file(path)?;
            self.loaded_tokenizer.get_or_init(|| tokenizer);
        }
        Ok(self.loaded_tokenizer.get())
    }

    /// Refuses an output that is the tokenizer's file.
    pub(crate) fn check_output(&self, output: &Path) -> Result<()> {
        let tokenizer = self.tokenizer.as_ref().and_then(|path| path.canonicalize().ok());
        if tokenizer.is_some() && tokenizer == output.canonicalize().ok() {
            bail!("{}: is an input, which is never overwritten", output.display());
        }
        Ok(())
    }

    /// The tokenizer through which the results about a text are shown, if any.
    pub(crate) fn shown_through(&self, notation: &Notation) -> Option<Tokenizer> {
        notation.tokenizer().filter(|_| !self.ids).cloned()
    }

    /// A saved index with the tokenizer that is given, if they go together.
    pub(crate) fn tokenized(&self, index: Indexes, path: &Path) -> Result<Indexes> {
        let Some(tokenizer) = self.tokenizer()? else { return Ok(index) };
        index.with_tokenizer(tokenizer).with_context(|| path.display().to_string())
    }

    fn new_reader(&self) -> Reader {
        let unit = match self.unit {
            None | Some(UnitArg::Byte) => Unit::Byte,
            Some(UnitArg::Char) => Unit::Char,
        };
        let reader =
            Reader::new().unit(unit).keep_case(self.keep_case).ignore_case(self.ignore_case);
        let reader = self.format.format().into_iter().fold(reader, Reader::format);
        let reader = self.field.iter().fold(reader, Reader::field);
        let reader = self.name_field.iter().fold(reader, Reader::name_field);
        let reader = self.separator.into_iter().fold(reader, Reader::separator);
        let reader = self.include.iter().fold(reader, Reader::include);
        let reader = self.exclude.iter().fold(reader, Reader::exclude);
        let reader = if self.ids { with_typed_ids(reader) } else { reader };
        reader.skip_bad_records(self.skip_bad_records).detect_sequences(self.detects_sequences)
    }

    /// Refuses a field that no input can have, for a command that reads no other files.
    pub(crate) fn check_used(&self, saved: Option<&Path>) -> Result<()> {
        let field = self.field.as_ref().map(|_| "--field");
        let field = field.or(self.name_field.as_ref().map(|_| "--name-field"));
        match (field, saved.map(Path::display), self.format.format()) {
            (Some(field), Some(saved), _) => {
                bail!("{saved}: is a saved index, which {field} cannot change")
            }
            (Some(field), None, Some(format))
                if !matches!(format, Format::Jsonl | Format::Parquet | Format::Arrow) =>
            {
                bail!("{field} is for JSON Lines, not --format {}", format.name())
            }
            _ => Ok(()),
        }
    }

    /// Refuses an option about case if the documents turn out to be tokens, and one about tokens if
    /// they are text.
    pub(crate) fn check_symbols(&self, notation: &Notation) -> Result<()> {
        match (self.ignore_case, self.keep_case) {
            (true, _) if notation.is_tokens() => bail!("--ignore-case is for text, not tokens"),
            (_, true) if notation.is_tokens() => bail!("--keep-case is for text, not tokens"),
            _ if self.ids && !notation.is_tokens() => bail!("--ids is for tokens, not text"),
            _ => Ok(()),
        }
    }

    /// Refuses options that a saved index, which was read another way, cannot follow.
    pub(crate) fn check_saved(&self, index: &Indexes, path: &Path) -> Result<()> {
        let notation = index.notation();
        self.check_symbols(notation)?;
        mark_saved(&self.reader(), notation);
        let folds = notation.folds_case();
        let is_chars = index.symbol_type() == SymbolType::Char;
        let option = match self.unit {
            Some(UnitArg::Char) if !is_chars => "--unit char",
            Some(UnitArg::Byte) if is_chars => "--unit byte",
            _ if self.ignore_case && !folds => "--ignore-case",
            _ if self.keep_case && folds => "--keep-case",
            _ => return Ok(()),
        };
        bail!("{}: was saved without {option}; index the documents again with it", path.display())
    }

    /// Notes the options that nothing has used, once all files are read. A `saved` index is the
    /// usual reason.
    pub(crate) fn tell_unused(&self, saved: Option<&Path>, quiet: bool) {
        for unused in take_unused(&self.reader()).iter().filter(|_| !quiet).map(advised) {
            note(&match (saved.map(Path::display), unused.starts_with("--format ")) {
                (Some(saved), true) => {
                    format!("{saved}: is a saved index, which --format does not change")
                }
                (Some(saved), false) => format!("{unused}, and {saved} is a saved index"),
                (None, _) => unused,
            });
        }
    }
}

impl FormatArg {
    pub(super) fn format(self) -> Option<Format> {
        Format::from_name(self.to_possible_value()?.get_name())
    }
}
