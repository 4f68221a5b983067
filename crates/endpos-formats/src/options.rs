//! A reader's options.

use crate::format::{Format, Unit};
use crate::reader::Reader;
use crate::tokenizer::Tokenizer;

impl Reader {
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

    /// Sets the field of JSON Lines, or the column of Parquet or Arrow, that holds the document; the
    /// default is `text`. In a record that has no field `a.b`, that name means the field `b` of the
    /// object in `a`.
    ///
    /// An input that would be raw, such as a pipe, is then read as JSON Lines if it starts so.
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

    /// Names documents by this field of JSON Lines, or this column of Parquet or Arrow, which holds
    /// a string, a number or null.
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
    /// extension nor [`format`](Self::format) names a format.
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

    /// Ends a document at each occurrence of this token, which is in no document. Cleaning writes
    /// it back, and the text remembers it for its queries. The documents of a file have no names.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::{AnyText, Input, Reader};
    ///
    /// let input = Input::reader("ids.u16", &[7, 0, 8, 0, 2, 0, 9, 0, 2, 0][..]);
    /// let corpus = Reader::new().separator(2).read([input])?;
    /// let AnyText::U16(text) = corpus.text() else { unreachable!() };
    /// assert!(text.documents().eq([&[7, 8][..], &[9]]));
    /// # Ok::<(), endpos_formats::Error>(())
    /// ```
    #[must_use]
    pub fn separator(mut self, id: u32) -> Self {
        self.settings.separator = Some(id);
        self
    }

    /// Reads text as its tokens, on all threads. The text keeps the tokenizer in its
    /// [`Notation`](crate::Notation), so patterns and queries are text too. The symbols are `u16` if
    /// every id of the tokenizer fits, and otherwise `u32`.
    ///
    /// Each document is tokenized whole and as it is written, and must be UTF-8. So this does not go
    /// with [`Unit::Char`] or [`ignore_case`](Self::ignore_case), and sequences are not folded.
    /// Inputs that hold ids keep them, and are taken to be this tokenizer's.
    #[must_use]
    pub fn tokenizer(mut self, tokenizer: Tokenizer) -> Self {
        self.settings.tokenizer = Some(tokenizer);
        self
    }

    /// Reads a broken record as an empty document, so that the others keep their numbers. One note
    /// gives how many there are and the first, and cleaning writes them as they are.
    ///
    /// Damaged compression is still an error, and so is a field that no record has.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::{AnyText, Input, Reader};
    ///
    /// let input = Input::reader("a.jsonl", &b"{\"text\": \"cut\n{\"text\": \"fine\"}"[..]);
    /// let corpus = Reader::new().skip_bad_records(true).read([input])?;
    /// let AnyText::U8(text) = corpus.text() else { unreachable!() };
    /// assert!(text.documents().eq([&b""[..], b"fine"]));
    /// assert!(corpus.notes()[0].to_string().contains("a.jsonl: line 1"));
    /// # Ok::<(), endpos_formats::Error>(())
    /// ```
    #[must_use]
    pub fn skip_bad_records(mut self, skip: bool) -> Self {
        self.settings.skips_bad_records = skip;
        self
    }

    /// Reads only those files of a folder that match this glob, or one from another call. A file
    /// that is named as an input is always read.
    ///
    /// A glob is matched against the name and the path of the file, and of each folder above it
    /// within the input. `*` stays within one name, and `**` does not. One that is not valid is an
    /// error when a folder is read.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::{AnyText, Input, Reader};
    ///
    /// let folder = tempfile::tempdir()?;
    /// for name in ["README.md", "test.txt", "train.txt"] {
    ///     std::fs::write(folder.path().join(name), name)?;
    /// }
    /// let reader = Reader::new().include("*.txt").exclude("test*");
    /// let corpus = reader.read([Input::file(folder.path())])?;
    /// let AnyText::U8(text) = corpus.text() else { unreachable!() };
    /// assert!(text.documents().eq([b"train.txt"]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn include(mut self, glob: impl Into<String>) -> Self {
        self.settings.selection.include.push(glob.into());
        self
    }

    /// Leaves out the files of a folder that match this glob, even if they are
    /// [included](Self::include). Each call adds one.
    #[must_use]
    pub fn exclude(mut self, glob: impl Into<String>) -> Self {
        self.settings.selection.exclude.push(glob.into());
        self
    }

    /// Reads queries and patterns in this format, whatever their extensions and the text's format.
    #[must_use]
    pub fn query_format(mut self, format: Format) -> Self {
        self.settings.query_format = Some(format);
        self
    }

    /// Takes queries and patterns from this field, which every record must have, or from this
    /// column of a table of patterns. Each call adds one, and a record then gives a query for each.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::{Input, Reader};
    ///
    /// let reader = Reader::new().query_field("q").query_field("a").query_name_field("id");
    /// let corpus = reader.read([Input::reader("corpus.jsonl", &br#"{"text": "why not"}"#[..])])?;
    /// let items = Input::reader("items.jsonl", &br#"{"id": 7, "q": "why", "a": "not"}"#[..]);
    /// let queries = reader.read_queries::<u8>(corpus.notation(), [items])?;
    /// assert!(queries.text().documents().eq([b"why", b"not"]));
    /// assert_eq!(queries.text().name(1), Some("7"));
    /// # Ok::<(), endpos_formats::Error>(())
    /// ```
    #[must_use]
    pub fn query_field(mut self, field: impl Into<String>) -> Self {
        self.settings.query_fields.push(field.into());
        self
    }

    /// Names queries and patterns by this field, which every record must have, or by this column of
    /// a table of patterns.
    #[must_use]
    pub fn query_name_field(mut self, field: impl Into<String>) -> Self {
        self.settings.query_name_field = Some(field.into());
        self
    }
}
