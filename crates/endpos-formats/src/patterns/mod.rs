//! Files of patterns. Records are read by the parsers of their formats, and lines here.

mod cells;
mod layout;
mod sheet;
mod table;

use endpos_core::SymbolType;

use crate::advice::Role;
use crate::compression::inner_extension;
use crate::context::Context;
use crate::error::{Access, Error, Refusal, fail};
use crate::foreign;
use crate::format::Format;
use crate::input::Input;
use crate::lines::Lines;
use crate::notation::Notation;
use crate::note::{Note, Remark};
use crate::open::{open_checked, open_parser};
use crate::parse::sequence::is_comment;
use crate::parse::{Sink, npy};
use crate::pattern::WrittenPattern;
use crate::settings::Settings;
use crate::sniff;
use crate::source::Source;
use crate::stream::PIECE;
use crate::usage::Given;
use sheet::{Holds, Sheet};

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
        let label = input.label();
        let notation = &settings.of_queries(notation);
        let context = &settings.context(Role::Patterns);
        let read = PatternFile { settings, notation, context }.read(input);
        let mut patterns = read.map_err(|error| error.given_as(Role::Patterns).within(&label))?;
        patterns.retain(|pattern| !pattern.is_empty());
        if patterns.is_empty() {
            context.note(label, Remark::NoPatterns);
        }
        Ok(Self { patterns, notes: context.take_notes() })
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
    fn read(&self, input: Input<'_>) -> Result<Vec<WrittenPattern>, Error> {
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
        let patterns = match source.format {
            None | Some(Format::Lines) => self.read_lines(source)?,
            Some(format) => self.read_records(source, format)?,
        };
        self.context.finish().map(|()| patterns)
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
    ) -> Result<Vec<WrittenPattern>, Error> {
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
        while parser.step(&mut records)? {}
        let pattern = |Record { name, text, ids }| {
            let mut pattern = match ids.is_empty() {
                true => notation.parse_pattern(text)?,
                false => WrittenPattern::of_ids(ids),
            };
            pattern.name = name;
            Ok(pattern)
        };
        records.0.into_iter().map(pattern).collect()
    }

    fn read_lines(&self, source: Source<'_>) -> Result<Vec<WrittenPattern>, Error> {
        let Self { settings, notation, context } = *self;
        let label = source.input.label();
        let extension = inner_extension(source.input.path());
        let (mut stream, _) = open_checked(source, Format::Lines, context)?;
        let holds = Holds::of(notation);
        let has_comments = holds != Holds::Text;
        // Lines that were asked for stay whole, and need no note.
        let is_plain = settings.query_format.is_some();
        // A list of ids in brackets is JSON too.
        if !is_plain && holds != Holds::Tokens {
            let head = stream.peek(PIECE)?;
            if sniff::records(head) == Some(Format::Jsonl) {
                let remark = Remark::ReadAs { seen: Format::Jsonl, read_as: Format::Lines };
                context.note(&label, remark);
            } else if extension.starts_with("json") || sniff::is_json_array(head) {
                if !settings.query_fields.is_empty() {
                    return fail(Refusal::NoFields(Format::Lines));
                }
                context.note(&label, Remark::Structured(&foreign::JSON));
            }
        }

        // Only all lines together show whether they are a table.
        let mut lines = Lines::new(stream, context)?;
        let mut contents = Vec::new();
        let mut offsets = Vec::new();
        while lines.next_line()? {
            // Joined files have byte-order marks inside, which only text can mean as data.
            let line = if holds == Holds::Text { lines.bytes() } else { lines.without_mark() };
            contents.extend_from_slice(line);
            contents.push(b'\n');
            offsets.push(lines.offset());
            context.check_buffer(contents.len())?;
        }
        let parse = |line: u64, written: &[u8]| {
            notation
                .parse_at(written, offsets[line as usize - 1])
                .map_err(|error| error.on_line(line))
        };

        let is_named_table = matches!(extension.as_str(), "csv" | "tsv");
        let sheet = Sheet { settings, context, label, holds, is_named_table };
        if !is_plain && let Some(entries) = sheet.entries(&contents)? {
            let named = |entry: table::Entry| {
                let mut pattern = parse(entry.line, &entry.pattern)?;
                pattern.name = entry.name.map(Into::into);
                Ok(pattern)
            };
            return entries.into_iter().map(named).collect();
        }
        let lines = (1..=offsets.len() as u64).zip(contents.split(|&byte| byte == b'\n'));
        let lines = lines.filter(|(_, line)| !(has_comments && is_comment(line.trim_ascii())));
        lines.map(|(number, line)| parse(number, line)).collect()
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
