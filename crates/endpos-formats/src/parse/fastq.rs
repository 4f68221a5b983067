use endpos_core::internal::error::check_size;
use memchr::memchr2;

use super::sequence::{id, is_comment, looks_like_sequence, push_letters};
use super::{Parser, Sink};
use crate::context::Context;
use crate::cutter::Cutter;
use crate::error::{self, Error, Fault, excerpt, fail};
use crate::format::Format;
use crate::lines::Lines;

/// Qualities may start with `@` or `+`, so only their number tells where a record ends.
pub(crate) struct Fastq<'a> {
    lines: Lines<'a>,
    context: Context,
    has_record: bool,
    /// The record that was read last. The header and the `+` line keep their first character.
    header: Vec<u8>,
    letters: Vec<u8>,
    plus: Vec<u8>,
    qualities: Vec<u8>,
    ending: &'static [u8],
}

impl<'a> Fastq<'a> {
    pub(crate) fn new(lines: Lines<'a>, context: &Context) -> Self {
        Self {
            lines: lines.ending_at_any_cr(),
            context: context.clone(),
            has_record: false,
            header: Vec::new(),
            letters: Vec::new(),
            plus: Vec::new(),
            qualities: Vec::new(),
            ending: b"\n",
        }
    }

    fn next_record(&mut self) -> Result<bool, Error> {
        if !self.read_header()? {
            return Ok(false);
        }
        self.read_letters()?;
        self.read_qualities()?;
        Ok(true)
    }

    fn read_header(&mut self) -> Result<bool, Error> {
        let mut has_title = false;
        while self.lines.next_line()? {
            match self.lines.trimmed() {
                header @ [b'@', ..] => {
                    header.clone_into(&mut self.header);
                    self.has_record = true;
                    self.ending = self.lines.ending();
                    return Ok(true);
                }
                [] => {}
                // Between records, only a space tells a comment from surplus qualities.
                line if is_comment(line) && (!self.has_record || line.contains(&b' ')) => {}
                line if !self.has_record && is_title(line) => has_title = true,
                line => return self.fail(Fault::NoFastqHeader(excerpt(line))),
            }
        }
        if has_title { fail(Fault::NoRecord(Format::Fastq, '@')) } else { Ok(false) }
    }

    fn read_letters(&mut self) -> Result<(), Error> {
        self.letters.clear();
        while self.lines.next_line()? {
            match self.lines.trimmed() {
                [b'@', ..] => break,
                plus @ [b'+', caption @ ..] => {
                    let caption = caption.trim_ascii();
                    let header = self.header[1..].trim_ascii();
                    if !caption.is_empty() && caption != header && id(caption) != id(header) {
                        return self.fail(Fault::OtherCaption(self.name()));
                    }
                    plus.clone_into(&mut self.plus);
                    return Ok(());
                }
                // After a cut these could start a line, and so end the sequence.
                line if memchr2(b'@', b'+', line).is_some() => {
                    let mark = if line.contains(&b'@') { b'@' } else { b'+' };
                    return self.fail(Fault::NotSequence(mark));
                }
                line => push_letters(line, &mut self.letters)
                    .and_then(|()| self.check_held())
                    .map_err(|error| self.lines.locate(error))?,
            }
        }
        self.fail(Fault::NoQualities(self.name()))
    }

    fn check_held(&self) -> Result<(), Error> {
        check_size(self.letters.len() as u64).map_err(error::limit)?;
        // The qualities will take as much again.
        self.context.check_buffer(self.letters.len().saturating_mul(2))
    }

    fn read_qualities(&mut self) -> Result<(), Error> {
        self.qualities.clear();
        let letters = self.letters.len();
        while self.qualities.len() < letters && self.lines.next_line()? {
            let line = self.lines.bytes().trim_ascii();
            // Too many, with an `@` after the first: this is the next record, so there are too few.
            let is_header = !self.qualities.is_empty() && line.starts_with(b"@");
            if is_header && self.qualities.len() + line.len() > letters {
                break;
            }
            if line.iter().fold(false, |any, byte| any | byte.is_ascii_whitespace()) {
                return self.fail(Fault::SpaceInQualities(self.name()));
            }
            self.qualities.extend(line);
        }
        match self.qualities.len() {
            qualities if qualities == letters => Ok(()),
            qualities => self.fail(Fault::QualityCount { name: self.name(), letters, qualities }),
        }
    }

    fn name(&self) -> String {
        excerpt(id(&self.header[1..]).unwrap_or_default().as_bytes())
    }

    fn fail<T>(&self, fault: Fault) -> Result<T, Error> {
        Err(self.lines.locate(Error::new(fault)))
    }
}

/// Whether a line is words, and so no part of a record whose header is lost.
fn is_title(line: &[u8]) -> bool {
    line.contains(&b' ') && !matches!(line, [b'+' | b'>', ..]) && !looks_like_sequence(line)
}

impl Parser for Fastq<'_> {
    fn step(&mut self, sink: &mut dyn Sink) -> Result<bool, Error> {
        if !self.next_record()? {
            return Ok(false);
        }
        let started = sink.start(id(&self.header[1..]).as_deref());
        let added = started.and_then(|()| super::pass_text(&self.letters, sink));
        added.map(|()| true).map_err(|error| self.lines.locate(error))
    }

    fn cleaned_format(&self) -> Format {
        Format::Fastq
    }

    fn clean(&mut self, cutter: &mut Cutter<'_>) -> Result<(), Error> {
        while self.next_record()? {
            let kept = cutter.next_text(&self.letters)?;
            let letters = kept.joined(&self.letters);
            let qualities = kept.joined(&self.qualities);
            for line in [&self.header, &letters, &self.plus, &qualities] {
                cutter.write_line(line, self.ending)?;
            }
        }
        Ok(())
    }
}
