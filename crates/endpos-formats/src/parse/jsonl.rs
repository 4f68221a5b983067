use std::borrow::Cow;

use endpos_core::SymbolType;

use super::json::{self, Object};
use super::sequence::is_comment;
use super::{Parser, Sink, pass_text};
use crate::cutter::Cutter;
use crate::error::{Error, Fault, excerpt, fail};
use crate::format::Format;
use crate::lines::Lines;
use crate::symbols::Contents;
use crate::unicode;

const DEFAULT_FIELD: &str = "text";

/// The fields that hold a record's document and its name.
#[derive(Clone, Debug)]
pub(crate) struct Fields {
    pub(crate) text: Option<String>,
    pub(crate) name: Option<String>,
    /// Whether a record may have the default field instead, and no name.
    pub(crate) are_optional: bool,
}

/// Blank lines and comments are skipped. The first record decides between text and tokens.
pub(crate) struct JsonLines<'a> {
    /// The lines, while there are records left.
    lines: Option<Lines<'a>>,
    /// Whether the cursor is on a record that has not been passed on.
    is_ahead: bool,
    fields: Fields,
    symbols: Option<SymbolType>,
}

/// The parts of a line.
struct Record<'l> {
    line: &'l str,
    field: &'l str,
    /// The field's value as it is written: a string or a list.
    value: &'l str,
    name: Option<Cow<'l, str>>,
}

impl<'a> JsonLines<'a> {
    pub(crate) fn open(lines: Lines<'a>, fields: &Fields) -> Result<Self, Error> {
        let fields = fields.clone();
        let mut parser = Self { lines: Some(lines), is_ahead: false, fields, symbols: None };
        parser.symbols = parser.with_next(|record, _| Ok(record.symbols()))?;
        parser.is_ahead = true;
        Ok(parser)
    }

    /// Moves to the next record, if there is one, and visits it with its line's ending.
    fn with_next<T>(
        &mut self,
        visit: impl FnOnce(Record<'_>, &[u8]) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let Some(lines) = &mut self.lines else { return Ok(None) };
        let mut is_on_record = std::mem::take(&mut self.is_ahead);
        while !is_on_record {
            if !lines.next_line()? {
                self.lines = None;
                return Ok(None);
            }
            let line = lines.trimmed();
            is_on_record = !(line.is_empty() || is_comment(line) || line.starts_with(b"//"));
        }
        let record = Record::parse(lines, &self.fields, self.symbols);
        let visited = record.and_then(|record| visit(record, lines.ending()));
        visited.map(Some).map_err(|error| lines.locate(error))
    }
}

impl<'l> Record<'l> {
    fn parse(
        lines: &'l Lines<'_>,
        fields: &'l Fields,
        symbols: Option<SymbolType>,
    ) -> Result<Self, Error> {
        let line = unicode::as_str(lines.bytes(), lines.offset())?.trim_start_matches('\u{FEFF}');
        let object = Object::parse(line, line.trim_ascii())?;
        let field = fields.text.as_deref().unwrap_or(DEFAULT_FIELD);
        let value = match object.find(field)? {
            None if fields.are_optional => object.find(DEFAULT_FIELD)?,
            value => value,
        };
        let value = value.ok_or_else(|| object.missing(field))?;
        match (value.as_bytes()[0], symbols) {
            (b'"', None | Some(SymbolType::U8)) | (b'[', None | Some(SymbolType::U32)) => {}
            (_, None) => return wrong_type(field, "a string or a list of token ids", value),
            (_, Some(SymbolType::U8)) => {
                return wrong_type(field, "a string, as in the first record", value);
            }
            _ => return wrong_type(field, "a list of token ids, as in the first record", value),
        }
        let Some(name_field) = &fields.name else {
            return Ok(Self { line, field, value, name: None });
        };
        let name = match object.find(name_field)?.map(|name| (name.as_bytes()[0], name)) {
            None if !fields.are_optional => return Err(object.missing(name_field)),
            None | Some((b'n', _)) => None,
            Some((b'"', string)) => Some(json::string(line, string)?),
            Some((b'-' | b'0'..=b'9', number)) => Some(number.into()),
            Some((_, other)) => return wrong_type(name_field, "a string, a number or null", other),
        };
        Ok(Self { line, field, value, name })
    }

    fn symbols(&self) -> SymbolType {
        if self.value.starts_with('[') { SymbolType::U32 } else { SymbolType::U8 }
    }

    fn pass(&self, sink: &mut dyn Sink) -> Result<(), Error> {
        sink.start(self.name.as_deref())?;
        if !self.symbols().is_token() {
            return pass_text(json::string(self.line, self.value)?.as_bytes(), sink);
        }
        json::each_ids(self.field, self.value, |ids| sink.ids(ids))
    }

    /// The field's value after the cuts, or `None` if there are none.
    fn cut_value(&self, cutter: &mut Cutter<'_>) -> Result<Option<String>, Error> {
        let written = if self.symbols().is_token() {
            let mut ids = Vec::new();
            json::each_ids(self.field, self.value, |piece| {
                ids.extend_from_slice(piece);
                Ok(())
            })?;
            let kept = cutter.next_tokens(ids.len())?;
            (!kept.is_all()).then(|| serde_json::to_string(&kept.joined(&ids)))
        } else {
            let text = json::string(self.line, self.value)?;
            let kept = cutter.next_text(text.as_bytes())?;
            let cut =
                || String::from_utf8(kept.joined(text.as_bytes())).expect("cuts split nothing");
            (!kept.is_all()).then(|| serde_json::to_string(&cut()))
        };
        Ok(written.map(|json| json.expect("strings and numbers can be written")))
    }
}

fn wrong_type<T>(field: &str, expected: &'static str, found: &str) -> Result<T, Error> {
    fail(Fault::FieldType { field: field.to_owned(), expected, found: excerpt(found.as_bytes()) })
}

impl Parser for JsonLines<'_> {
    fn symbols(&self) -> Option<SymbolType> {
        self.symbols
    }

    fn step(&mut self, sink: &mut dyn Sink) -> Result<bool, Error> {
        Ok(self.with_next(|record, _| record.pass(sink))?.is_some())
    }

    fn cleaned_format(&self) -> Format {
        Format::Jsonl
    }

    fn clean(&mut self, cutter: &mut Cutter<'_>) -> Result<(), Error> {
        let mut write = |record: Record<'_>, ending: &[u8]| {
            let start = json::place(record.line, record.value);
            let value = record.cut_value(cutter)?;
            cutter.write(&record.line.as_bytes()[..start])?;
            cutter.write(value.as_deref().unwrap_or(record.value).as_bytes())?;
            cutter.write_line(&record.line.as_bytes()[start + record.value.len()..], ending)
        };
        while self.with_next(&mut write)?.is_some() {}
        Ok(())
    }
}
