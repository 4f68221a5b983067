//! Patterns in lines, which may turn out to be a table.

use super::sheet::{Holds, Sheet};
use super::{PatternFile, Take};
use crate::compression::inner_extension;
use crate::context::Context;
use crate::error::{Error, Refusal, fail};
use crate::format::Format;
use crate::lines::Lines;
use crate::note::Remark;
use crate::open::open_checked;
use crate::parse::sequence::is_comment;
use crate::source::Source;
use crate::stream::PIECE;
use crate::{foreign, sniff};

/// The bytes of a page. The first page shows whether a file is a table.
const PAGE: usize = 1 << 18;
/// About the bytes that reading a table takes for each of its bytes, and for each line.
const TABLE_BYTES: (usize, usize) = (6, 160);

/// Some consecutive lines, each with a line feed.
#[derive(Default)]
struct Page {
    contents: Vec<u8>,
    offsets: Vec<u64>,
    lines_before: u64,
}

impl Page {
    /// Adds about a page of lines, and says whether there may be more.
    fn read(
        &mut self,
        lines: &mut Lines<'_>,
        holds: Holds,
        context: &Context,
    ) -> Result<bool, Error> {
        let full = self.contents.len() + PAGE;
        while self.contents.len() < full {
            if !lines.next_line()? {
                return Ok(false);
            }
            // Joined files have byte-order marks inside, which only text can mean as data.
            let line = if holds == Holds::Text { lines.bytes() } else { lines.without_mark() };
            self.contents.extend_from_slice(line);
            self.contents.push(b'\n');
            self.offsets.push(lines.offset());
            context.check_buffer(self.contents.len())?;
        }
        Ok(true)
    }
}

impl PatternFile<'_> {
    pub(super) fn read_lines(&self, source: Source<'_>, take: Take<'_>) -> Result<(), Error> {
        let Self { settings, notation, context } = *self;
        let label = source.input.label();
        let extension = inner_extension(source.input.path());
        let (mut stream, _) = open_checked(source, Format::Lines, context)?;
        let holds = Holds::of(notation);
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

        let is_named_table = matches!(extension.as_str(), "csv" | "tsv");
        let sheet = Sheet { settings, context, label: label.clone(), holds, is_named_table };
        let unheard = &Context::new(None);
        let trial = Sheet { context: unheard, label, ..sheet };
        let may_be_table =
            |page: &Page| !is_plain && !matches!(trial.entries(&page.contents), Ok(None));

        let mut lines = Lines::new(stream, context)?;
        let mut page = Page::default();
        let mut has_more = page.read(&mut lines, holds, context)?;
        if has_more && may_be_table(&page) {
            // Only all rows together show what the columns are.
            while has_more {
                has_more = page.read(&mut lines, holds, context)?;
                let (for_byte, for_line) = TABLE_BYTES;
                context
                    .check_buffer(for_byte * page.contents.len() + for_line * page.offsets.len())?;
            }
        }
        if !is_plain && let Some(entries) = sheet.entries(&page.contents)? {
            for entry in entries {
                let mut pattern = self.parse(&page, entry.line, &entry.pattern)?;
                pattern.name = entry.name.map(Into::into);
                if take(pattern).is_break() {
                    break;
                }
            }
            return Ok(());
        }

        let mut is_noted = false;
        loop {
            let count = page.offsets.len() as u64;
            for (number, line) in (1..=count).zip(page.contents.split(|&byte| byte == b'\n')) {
                let is_comment = holds != Holds::Text && is_comment(line.trim_ascii());
                if !is_comment && take(self.parse(&page, number, line)?).is_break() {
                    return Ok(());
                }
            }
            if !has_more {
                return Ok(());
            }
            page = Page { lines_before: page.lines_before + count, ..Page::default() };
            has_more = page.read(&mut lines, holds, context)?;
            if !is_noted && may_be_table(&page) {
                sheet.note(Remark::TableAsLines);
                is_noted = true;
            }
        }
    }

    /// The pattern that is written on a line of a page, counted from 1.
    fn parse(
        &self,
        page: &Page,
        line: u64,
        written: &[u8],
    ) -> Result<super::WrittenPattern, Error> {
        let pattern = self.notation.parse_at(written, page.offsets[line as usize - 1]);
        pattern.map_err(|error| error.on_line(page.lines_before + line))
    }
}
