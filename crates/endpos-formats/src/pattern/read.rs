//! Patterns, from strings and from files.

use endpos_core::SymbolType;

use super::{Written, WrittenPattern};
use crate::context::Context;
use crate::error::{Access, Error, Fault, excerpt, fail};
use crate::format::Format;
use crate::input::Input;
use crate::lines::Lines;
use crate::notation::Notation;
use crate::parse::fasta::Fasta;
use crate::parse::fastq::Fastq;
use crate::parse::sequence::is_comment;
use crate::parse::{Parser, Sink};
use crate::sniff;
use crate::source::Source;
use crate::stream::PIECE;
use crate::unicode;

impl Notation {
    /// Reads one pattern, in O(its length).
    ///
    /// # Errors
    ///
    /// [`Malformed`](crate::ErrorKind::Malformed) if a pattern of characters is not UTF-8, or a
    /// pattern of tokens has anything but ids.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::{ErrorKind, Notation, Text};
    ///
    /// let notation = Notation::of(&Text::<u32>::from([7, 8]));
    /// assert_eq!(notation.parse_pattern("[7, 8]")?.symbols(), Some(vec![7u32, 8]));
    /// assert_eq!(notation.parse_pattern("7 x").unwrap_err().kind(), ErrorKind::Malformed);
    /// # Ok::<(), endpos_formats::Error>(())
    /// ```
    pub fn parse_pattern(&self, written: impl AsRef<[u8]>) -> Result<WrittenPattern, Error> {
        self.parse_at(written.as_ref(), 0)
    }

    /// Reads one pattern from each line that is not empty, as [`Format::Lines`] splits them. The
    /// file may be compressed. O(its size).
    ///
    /// Spaces and `#` are part of a pattern of text. For sequences and tokens, lines that start
    /// with `#`, `;` or `!` are comments. A FASTA or FASTQ file gives one pattern for each record
    /// that is not empty, if the text is sequences or the file's extension says what it is.
    ///
    /// # Errors
    ///
    /// If the input cannot be read, or [`parse_pattern`](Self::parse_pattern) refuses a line.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos_formats::{Input, Notation, Text};
    ///
    /// let file = Input::reader("patterns.txt", &b"an\r\n\r\nna\r\n"[..]);
    /// let patterns = Notation::of(&Text::from("banana")).read_patterns(file)?;
    /// assert!(patterns.iter().filter_map(|pattern| pattern.as_bytes()).eq([b"an", b"na"]));
    /// # Ok::<(), endpos_formats::Error>(())
    /// ```
    pub fn read_patterns(&self, input: Input<'_>) -> Result<Vec<WrittenPattern>, Error> {
        let label = input.label();
        let explain = |error: Error| error.given_as("a list of patterns").within(label);
        let mut patterns = self.read_all(input).map_err(explain)?;
        patterns.retain(|pattern| !pattern.is_empty());
        Ok(patterns)
    }

    fn read_all(&self, input: Input<'_>) -> Result<Vec<WrittenPattern>, Error> {
        if input.is_folder() {
            return fail(Access::Folder);
        }
        let context = Context::new(None);
        let named = Format::named_by(input.path());
        let mut stream = Source::new(input, |_| Some(Format::Lines))?.open(&context)?;
        let seen = sniff::records(stream.peek(PIECE)?);
        let records = seen.filter(|_| self.is_sequences || seen == named);
        let mut lines = Lines::new(stream, &context)?;
        match records {
            Some(Format::Fasta) => return self.read_records(Fasta::new(lines)),
            Some(Format::Fastq) => return self.read_records(Fastq::new(lines, &context)),
            _ => {}
        }
        let has_comments = self.is_sequences || self.is_tokens();
        let mut patterns = Vec::new();
        while lines.next_line()? {
            if !(has_comments && is_comment(lines.trimmed())) {
                let pattern = self.parse_at(lines.bytes(), lines.offset());
                patterns.push(pattern.map_err(|error| lines.locate(error))?);
            }
        }
        Ok(patterns)
    }

    fn read_records(&self, mut parser: impl Parser) -> Result<Vec<WrittenPattern>, Error> {
        let mut sequences = Sequences(Vec::new());
        while parser.step(&mut sequences)? {}
        sequences.0.iter().map(|sequence| self.parse_pattern(sequence)).collect()
    }

    fn parse_at(&self, written: &[u8], offset: u64) -> Result<WrittenPattern, Error> {
        if self.is_tokens() {
            return parse_ids(written).map(|ids| WrittenPattern(Written::Ids(ids)));
        }
        let is_chars = self.symbols == SymbolType::Char;
        if is_chars {
            unicode::as_str(written, offset)?;
        }
        let mut bytes = written.to_vec();
        if self.is_sequences {
            bytes.retain(|byte| !byte.is_ascii_whitespace());
        }
        Ok(WrittenPattern(Written::Text { bytes, is_chars, fold_case: self.folds_case() }))
    }
}

/// The sequence of each record.
struct Sequences(Vec<Vec<u8>>);

impl Sink for Sequences {
    fn start(&mut self, _: Option<&str>) -> Result<(), Error> {
        self.0.push(Vec::new());
        Ok(())
    }

    fn text(&mut self, letters: &[u8], _: u64) -> Result<(), Error> {
        self.0.last_mut().expect("a record has started").extend(letters);
        Ok(())
    }

    fn ids(&mut self, _: &[u64]) -> Result<(), Error> {
        unreachable!("FASTA and FASTQ hold no tokens")
    }
}

fn parse_ids(written: &[u8]) -> Result<Vec<u64>, Error> {
    let written = String::from_utf8_lossy(written);
    let list = written.trim();
    let list = list.strip_prefix('[').and_then(|list| list.strip_suffix(']')).unwrap_or(list);
    let words = list.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty());
    let id =
        |word: &str| word.parse().map_err(|_| Error::new(Fault::NotAnId(excerpt(word.as_bytes()))));
    words.map(id).collect()
}
