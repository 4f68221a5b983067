//! Files of patterns. Records are read by the parsers of their formats, and [`lines`] apart.

mod cells;
mod layout;
mod lines;
mod sheet;
mod table;

use std::ops::ControlFlow;

use endpos_core::SymbolType;

use crate::advice::Role;
use crate::context::Context;
use crate::error::{Access, Error, Refusal, fail};
use crate::format::Format;
use crate::input::Input;
use crate::notation::Notation;
use crate::note::{Note, Remark};
use crate::open::open_parser;
use crate::parse::{Sink, npy};
use crate::pattern::WrittenPattern;
use crate::settings::Settings;
use crate::sniff;
use crate::source::Source;
use crate::stream::PIECE;
use crate::usage::Given;

/// What gets each pattern, and may end the reading.
type Take<'a> = &'a mut dyn FnMut(WrittenPattern) -> ControlFlow<()>;

/// Gives a file's patterns to `take`, and then its notes.
pub(crate) fn for_each(
    settings: &Settings,
    notation: &Notation,
    input: Input<'_>,
    take: Take<'_>,
) -> Result<Vec<Note>, Error> {
    let label = input.label();
    let notation = &settings.of_queries(notation);
    let context = &settings.context(Role::Patterns);
    let mut has_any = false;
    let read = PatternFile { settings, notation, context }.read(input, &mut |pattern| {
        has_any |= !pattern.is_empty();
        if pattern.is_empty() { ControlFlow::Continue(()) } else { take(pattern) }
    });
    read.map_err(|error| error.given_as(Role::Patterns).within(&label))?;
    if !has_any {
        context.note(label, Remark::NoPatterns);
    }
    Ok(context.take_notes())
}

/// What [`Reader::read_patterns`](crate::Reader::read_patterns) read. Its methods take O(1).
#[derive(Clone, Debug)]
pub struct Patterns {
    patterns: Vec<WrittenPattern>,
    notes: Vec<Note>,
}

impl Patterns {
    pub(crate) fn read(
        settings: &Settings,
        notation: &Notation,
        input: Input<'_>,
    ) -> Result<Self, Error> {
        let mut patterns = Vec::new();
        let notes = for_each(settings, notation, input, &mut |pattern| {
            patterns.push(pattern);
            ControlFlow::Continue(())
        })?;
        Ok(Self { patterns, notes })
    }

    /// The patterns, in the order of the file.
    pub fn patterns(&self) -> &[WrittenPattern] {
        &self.patterns
    }

    /// The same without a copy.
    pub fn into_patterns(self) -> Vec<WrittenPattern> {
        self.patterns
    }

    /// What the user should know about how the file was read.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }
}

impl Notation {
    /// The patterns that [`Reader::read_patterns`](crate::Reader::read_patterns) reads with the
    /// default options, without its notes.
    ///
    /// # Errors
    ///
    /// If the input cannot be read, or is not valid in its format or as patterns.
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
        Patterns::read(&Settings::default(), self, input).map(Patterns::into_patterns)
    }
}

struct PatternFile<'a> {
    settings: &'a Settings,
    notation: &'a Notation,
    context: &'a Context,
}

impl PatternFile<'_> {
    fn read(&self, input: Input<'_>, take: Take<'_>) -> Result<(), Error> {
        if input.is_folder() {
            return fail(Access::Folder);
        }
        let asked = self.settings.query_format;
        let mut source = Source::new(input, |_| asked.or(Some(Format::Lines)))?;
        if asked.is_some() {
            self.context.mark_used(Given::QueryFormat);
        } else if source.format.is_some() {
            self.detect(&mut source)?;
        }
        match source.format {
            None | Some(Format::Lines) => self.read_lines(source, take)?,
            Some(format) => self.read_records(source, format, take)?,
        }
        self.context.finish()
    }

    /// A file is lines unless it has the content of another format too. A list of primers is often
    /// called `.fa`, and lists of ids in brackets `.jsonl`.
    fn detect(&self, source: &mut Source<'_>) -> Result<(), Error> {
        let named = Format::named_by(source.input.path());
        // A line of text may start with `>` or `@`, so there the extension must agree.
        let is_expected = |format| self.notation.is_sequences() || named == Some(format);
        let seen = source.look(self.context, |mut stream, _| {
            let head = stream.peek(PIECE)?;
            let format = if sniff::records(head) == Some(Format::Fastq) {
                is_expected(Format::Fastq).then_some(Format::Fastq)
            } else if is_expected(Format::Fasta) && sniff::has_fasta_header(head) {
                Some(Format::Fasta)
            } else if head.starts_with(npy::MAGIC) {
                Some(Format::Npy)
            } else {
                named.filter(|named| match named {
                    Format::Jsonl => sniff::starts_object(head),
                    Format::U16 | Format::U32 => sniff::is_binary(head),
                    _ => false,
                })
            };
            Ok(format)
        })?;
        if seen.is_some() {
            source.format = seen;
            return Ok(());
        }
        let fields = self.settings.query_rules(self.notation).fields;
        self.settings.expectation_of_queries(&fields, self.notation).detect(source, self.context)
    }

    fn read_records(
        &self,
        source: Source<'_>,
        format: Format,
        take: Take<'_>,
    ) -> Result<(), Error> {
        self.settings.mark_used(format, self.notation, self.context);
        let notation = self.notation;
        let rules = self.settings.query_rules(notation);
        let (mut parser, _) = open_parser(source, notation, &rules, self.context)?;
        if let Some(this @ (SymbolType::U16 | SymbolType::U32)) = parser.symbols()
            && !notation.is_tokens()
        {
            return fail(Refusal::MixedSymbols {
                this,
                other: "the index",
                expected: notation.symbols,
            });
        }
        let mut records = Records(Vec::new());
        let mut has_more = true;
        while has_more {
            has_more = parser.step(&mut records)?;
            let open = records.0.last().map_or(0, |last| last.text.len() + 8 * last.ids.len());
            self.context.check_buffer(open)?;
            let ended = records.0.len().saturating_sub(has_more.into());
            for Record { name, text, ids } in records.0.drain(..ended) {
                let mut pattern = match ids.is_empty() {
                    true => notation.parse_at(&text, 0)?,
                    false => WrittenPattern::of_ids(ids),
                };
                pattern.name = name;
                if take(pattern).is_break() {
                    return Ok(());
                }
            }
        }
        Ok(())
    }
}

/// The documents of a parser, before they are known to be patterns.
struct Records(Vec<Record>);

#[derive(Default)]
struct Record {
    name: Option<Box<str>>,
    text: Vec<u8>,
    ids: Vec<u64>,
}

impl Records {
    fn last(&mut self) -> &mut Record {
        self.0.last_mut().expect("a record has started")
    }
}

impl Sink for Records {
    fn start(&mut self, name: Option<&str>) -> Result<(), Error> {
        self.0.push(Record { name: name.map(Into::into), ..Record::default() });
        Ok(())
    }

    fn text(&mut self, text: &[u8], _: u64) -> Result<(), Error> {
        self.last().text.extend(text);
        Ok(())
    }

    fn ids(&mut self, ids: &[u64]) -> Result<(), Error> {
        self.last().ids.extend(ids);
        Ok(())
    }
}
