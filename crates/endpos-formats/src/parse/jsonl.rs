use std::borrow::Cow;
use std::cell::Cell;

use endpos_core::SymbolType;

use super::broken::BrokenRecords;
use super::fields::{DEFAULT_FIELD, Fallback, Fields, is_record, object_in};
use super::json::{self, Object};
use super::sieve::Sieve;
use super::{Parser, Sink, pass_text};
use crate::advice::Role;
use crate::cutter::Cutter;
use crate::error::{Error, Fault, excerpt, fail};
use crate::format::Format;
use crate::lines::Lines;

/// Blank lines and comments are skipped. The first sound record decides between text and tokens.
pub(crate) struct JsonLines<'a> {
    /// The lines, while there are records left.
    lines: Option<Lines<'a>>,
    /// The field of the current line that is passed on next, if one is left.
    next_field: Option<usize>,
    /// The names of the broken records that come before the current line, the last first.
    passed_over: Vec<Option<String>>,
    /// Whether a field of the current line has been counted as broken.
    is_counted: bool,
    reading: Reading,
}

/// How records are read.
struct Reading {
    fields: Fields,
    /// Those of the first sound record.
    symbols: Cell<Option<SymbolType>>,
    broken: BrokenRecords,
}

/// One field of a line.
struct Record<'l> {
    line: &'l str,
    field: &'l str,
    /// The field's value as it is written: a string or a list.
    value: &'l str,
    /// What it says, if it is a string.
    text: Option<Cow<'l, str>>,
    name: Option<Cow<'l, str>>,
}

impl<'a> JsonLines<'a> {
    pub(crate) fn new(lines: Lines<'a>, fields: &Fields, broken: BrokenRecords) -> Self {
        Self {
            lines: Some(lines),
            next_field: None,
            passed_over: Vec::new(),
            is_counted: false,
            reading: Reading { fields: fields.clone(), symbols: Cell::new(None), broken },
        }
    }

    /// Reads up to the first sound record, which tells what the documents hold. Only steps may
    /// follow, since the lines before that record are not kept.
    pub(crate) fn find_symbols(&mut self) -> Result<(), Error> {
        while self.reading.symbols.get().is_none()
            && let Some(field) = self.advance()?
        {
            match self.record(field)? {
                Ok(_) => self.next_field = Some(field),
                Err(name) => {
                    self.passed_over.push(name);
                    let held = size_of_val(&self.passed_over[..]);
                    self.reading.broken.context.check_buffer(held)?;
                }
            }
        }
        self.passed_over.reverse();
        Ok(())
    }

    /// Moves to the next field, in this line or the next, and gives its number.
    fn advance(&mut self) -> Result<Option<usize>, Error> {
        let Some(lines) = &mut self.lines else { return Ok(None) };
        while self.next_field.is_none() {
            if !lines.next_line()? {
                self.lines = None;
                return Ok(None);
            }
            self.next_field = is_record(lines.trimmed()).then_some(0);
            self.is_counted = false;
        }
        let field = self.next_field;
        let count = self.reading.fields.texts.len();
        self.next_field = field.map(|field| field + 1).filter(|&next| next < count);
        Ok(field)
    }

    /// A field of the current line, or if that is broken and skipped, whatever name it has.
    fn record(&mut self, field: usize) -> Result<Result<Record<'_>, Option<String>>, Error> {
        let lines = self.lines.as_ref().expect("`advance` has found a field");
        let error = match self.reading.record(lines, field) {
            Ok(record) => return Ok(Ok(record)),
            Err(error) => lines.locate(error.of_record()),
        };
        if !std::mem::replace(&mut self.is_counted, true) {
            self.reading.broken.skip(error)?;
        }
        let name = object_in(lines).and_then(|(line, object)| self.reading.name(line, &object));
        Ok(Err(name.ok().flatten().map(Cow::into_owned)))
    }

    fn lines(&self) -> &Lines<'a> {
        self.lines.as_ref().expect("`advance` has found a field")
    }
}

impl Reading {
    /// Finds every fault of a record that skipping must know of before it is passed on.
    fn record<'l>(&'l self, lines: &'l Lines<'_>, field: usize) -> Result<Record<'l>, Error> {
        let (line, object) = object_in(lines)?;
        let field = &self.fields.texts[field];
        let value = self.value(lines, &object, field)?;
        let text = match (value.as_bytes()[0], self.symbols.get()) {
            (b'"', None | Some(SymbolType::U8)) => Some(json::string(line, value)?),
            (b'[', None | Some(SymbolType::U32)) => None,
            (_, None) => return wrong_type(field, "a string or a list of token ids", value),
            (_, Some(SymbolType::U8)) => {
                return wrong_type(field, "a string, as in the first record", value);
            }
            _ => return wrong_type(field, "a list of token ids, as in the first record", value),
        };
        if text.is_none() && self.broken.are_skipped {
            self.check_ids(field, value)?;
        }
        let name = self.name(line, &object)?;
        self.symbols.set(Some(if text.is_some() { SymbolType::U8 } else { SymbolType::U32 }));
        self.broken.context.tally().add_sound();
        Ok(Record { line, field, value, text, name })
    }

    fn value<'l>(
        &self,
        lines: &Lines<'_>,
        object: &Object<'l>,
        field: &str,
    ) -> Result<&'l str, Error> {
        let tally = self.broken.context.tally();
        if let Some(value) = object.find(field)? {
            tally.add_asked_field();
            return Ok(value);
        }
        let fallback = self.fields.fallback;
        let value = object.find(DEFAULT_FIELD)?.filter(|_| fallback != Fallback::Never);
        let value = value.ok_or_else(|| object.missing(field))?;
        let error = || lines.locate(object.missing(field)).within(&self.broken.label);
        tally.add_lack(field, || (fallback == Fallback::IfSeen).then(error));
        Ok(value)
    }

    fn name<'l>(&self, line: &'l str, object: &Object<'l>) -> Result<Option<Cow<'l, str>>, Error> {
        let Some((field, option)) = &self.fields.name else { return Ok(None) };
        let Some(name) = object.find(field)? else {
            return if self.fields.needs_name { Err(object.missing_name(field)) } else { Ok(None) };
        };
        if !self.fields.needs_name {
            self.broken.context.mark_used(option.clone());
        }
        match name.as_bytes()[0] {
            b'n' => Ok(None),
            b'"' => json::string(line, name).map(Some),
            b'-' | b'0'..=b'9' => Ok(Some(name.into())),
            _ => wrong_type(field, "a string, a number or null", name),
        }
    }

    /// An id of any size may be asked for, and only occurs nowhere.
    fn check_ids(&self, field: &str, list: &str) -> Result<(), Error> {
        let is_input = matches!(self.broken.context.role(), Role::Input | Role::Original);
        let mut start = 0;
        json::each_ids(field, list, |ids| {
            match (start..).zip(ids).find(|&(_, &id)| is_input && id > u32::MAX.into()) {
                Some((offset, &id)) => {
                    return fail(Fault::IdTooLarge { id, offset, symbols: SymbolType::U32 });
                }
                None => start += ids.len(),
            }
            Ok(())
        })
    }
}

impl Record<'_> {
    fn pass(&self, sink: &mut dyn Sink) -> Result<(), Error> {
        sink.start(self.name.as_deref())?;
        match &self.text {
            Some(text) => pass_text(text.as_bytes(), sink),
            None => json::each_ids(self.field, self.value, |ids| sink.ids(ids)),
        }
    }

    /// The ids in a field that is a list.
    fn ids(&self) -> Result<Vec<u64>, Error> {
        let mut ids = Vec::new();
        json::each_ids(self.field, self.value, |piece| {
            ids.extend_from_slice(piece);
            Ok(())
        })?;
        Ok(ids)
    }

    /// Writes the line, without its ending, and with the field's value as it is after the cuts.
    fn write(&self, cutter: &mut Cutter<'_>) -> Result<(), Error> {
        let cut = if let Some(text) = &self.text {
            let kept = cutter.next_text(text.as_bytes())?;
            let cut =
                || String::from_utf8(kept.joined(text.as_bytes())).expect("cuts split nothing");
            (!kept.is_all()).then(|| serde_json::to_string(&cut()))
        } else {
            let ids = self.ids()?;
            let kept = cutter.next_tokens(ids.iter().copied())?;
            (!kept.is_all()).then(|| serde_json::to_string(&kept.joined(&ids)))
        };
        let cut = cut.map(|json| json.expect("strings and numbers can be written"));
        let start = json::place(self.line, self.value);
        let end = start + self.value.len();
        let pieces = [&self.line[..start], cut.as_deref().unwrap_or(self.value), &self.line[end..]];
        pieces.iter().try_for_each(|piece| cutter.write(piece.as_bytes()))
    }
}

fn wrong_type<T>(field: &str, expected: &'static str, found: &str) -> Result<T, Error> {
    fail(Fault::FieldType { field: field.to_owned(), expected, found: excerpt(found.as_bytes()) })
}

impl Parser for JsonLines<'_> {
    fn symbols(&self) -> Option<SymbolType> {
        self.reading.symbols.get()
    }

    fn step(&mut self, sink: &mut dyn Sink) -> Result<bool, Error> {
        if let Some(name) = self.passed_over.pop() {
            return sink.start(name.as_deref()).map(|()| true);
        }
        let Some(field) = self.advance()? else { return Ok(false) };
        let passed = match self.record(field)? {
            Ok(record) => record.pass(sink),
            Err(name) => sink.start(name.as_deref()),
        };
        passed.map(|()| true).map_err(|error| self.lines().locate(error.of_record()))
    }

    fn cleaned_format(&self) -> Format {
        Format::Jsonl
    }

    fn clean(&mut self, cutter: &mut Cutter<'_>) -> Result<(), Error> {
        while let Some(field) = self.advance()? {
            match self.record(field)? {
                Ok(record) => record.write(cutter)?,
                Err(_) => cutter.pass_broken(self.lines().bytes())?,
            }
            cutter.write(self.lines().ending())?;
        }
        Ok(())
    }

    fn filter(&mut self, sieve: &mut Sieve<'_>) -> Result<(), Error> {
        let mut documents = 0;
        while let Some(field) = self.advance()? {
            // Without a separator each field is one document, so the line need not be parsed again.
            let record = if sieve.separator.is_some() { self.record(field)?.ok() } else { None };
            documents += match record.filter(|record| record.text.is_none()) {
                Some(list) => sieve.documents_in(&list.ids()?),
                None => 1,
            };
            if self.next_field.is_none() && sieve.keeps(std::mem::take(&mut documents))? {
                sieve.write_piece(self.lines())?;
            }
        }
        Ok(())
    }
}
