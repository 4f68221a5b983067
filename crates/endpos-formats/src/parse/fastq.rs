use endpos_core::internal::error::check_size;
use memchr::memchr2;

use super::broken::BrokenRecords;
use super::sequence::{id, is_comment, looks_like_sequence, push_letters};
use super::sieve::Sieve;
use super::{Parser, Sink};
use crate::cutter::Cutter;
use crate::error::{self, Error, Fault, excerpt, fail};
use crate::format::Format;
use crate::lines::Lines;

/// Qualities may start with `@` or `+`, so only their number tells where a record ends.
pub(crate) struct Fastq<'a> {
    lines: Lines<'a>,
    broken: BrokenRecords,
    /// Whether the cursor is on a header that the search for one has found.
    is_ahead: bool,
    /// Whether the record may have to be written as it is.
    keeps_lines: bool,
    /// If so, its lines with any comments before them, and where its header and the last start.
    written: Vec<u8>,
    header_line: usize,
    last_line: usize,
    has_record: bool,
    /// The record that was read last. The header and the `+` line keep their first character.
    header: Vec<u8>,
    letters: Vec<u8>,
    is_wrapped: bool,
    plus: Vec<u8>,
    qualities: Vec<u8>,
    ending: &'static [u8],
}

enum Record {
    Sound,
    /// It has no letters, and may have no header.
    Broken,
}

impl<'a> Fastq<'a> {
    pub(crate) fn new(lines: Lines<'a>, broken: BrokenRecords) -> Self {
        Self {
            lines: lines.ending_at_any_cr(),
            keeps_lines: broken.are_skipped,
            broken,
            is_ahead: false,
            written: Vec::new(),
            header_line: 0,
            last_line: 0,
            has_record: false,
            header: Vec::new(),
            letters: Vec::new(),
            is_wrapped: false,
            plus: Vec::new(),
            qualities: Vec::new(),
            ending: b"\n",
        }
    }

    fn next_record(&mut self) -> Result<Option<Record>, Error> {
        self.written.clear();
        self.header.clear();
        match self.read_record() {
            Ok(is_found) => Ok(is_found.then_some(Record::Sound)),
            Err(error) => {
                self.broken.skip(error)?;
                self.letters.clear();
                self.find_header().map(|()| Some(Record::Broken))
            }
        }
    }

    fn read_record(&mut self) -> Result<bool, Error> {
        if !self.read_header()? {
            return Ok(false);
        }
        self.read_letters()?;
        self.read_qualities()?;
        self.broken.context.tally().add_sound();
        Ok(true)
    }

    fn next_line(&mut self) -> Result<bool, Error> {
        let is_found = std::mem::take(&mut self.is_ahead) || self.lines.next_line()?;
        if is_found && self.keeps_lines {
            self.last_line = self.written.len();
            self.written.extend(self.lines.bytes().iter().chain(self.lines.ending()));
            self.broken.context.check_buffer(self.written.len())?;
        }
        Ok(is_found)
    }

    /// Passes over the rest of a broken record. The line that showed its fault may be the next
    /// header already.
    fn find_header(&mut self) -> Result<(), Error> {
        while !self.is_ahead {
            if self.is_on_header()? {
                self.keep_line();
            } else if !self.next_line()? {
                break;
            }
        }
        Ok(())
    }

    /// Leaves this line to the next record.
    fn keep_line(&mut self) {
        self.is_ahead = true;
        self.written.truncate(self.last_line);
    }

    /// Whether this line starts a record, by what follows it: sequence, and then its `+` line.
    /// After qualities that start with `@` comes the next header instead.
    fn is_on_header(&mut self) -> Result<bool, Error> {
        let [b'@', header @ ..] = self.lines.trimmed() else { return Ok(false) };
        let name = id(header);
        let mut least = 1 << 10;
        loop {
            let ahead = self.lines.ahead(least)?;
            let is_all = ahead.len() < least;
            let lines = ahead.split_inclusive(|byte| b"\r\n".contains(byte));
            let mut whole = lines.filter(|line| is_all || matches!(line, [.., b'\r' | b'\n']));
            match whole.find(|line| matches!(line, [b'@' | b'+', ..])) {
                Some([b'+', caption @ ..]) => {
                    return Ok(id(caption).is_none_or(|own| Some(own) == name));
                }
                None if !is_all => least = 2 * ahead.len(),
                _ => return Ok(false),
            }
        }
    }

    fn read_header(&mut self) -> Result<bool, Error> {
        let mut has_title = false;
        while self.next_line()? {
            match self.lines.trimmed() {
                header @ [b'@', ..] => {
                    header.clone_into(&mut self.header);
                    self.header_line = self.last_line;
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
        self.is_wrapped = false;
        while self.next_line()? {
            let is_letters = !matches!(self.lines.trimmed(), [] | [b'+', ..]);
            self.is_wrapped |= is_letters && !self.letters.is_empty();
            match self.lines.trimmed() {
                [b'@', ..] => {
                    self.keep_line();
                    break;
                }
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
                    .map_err(|error| self.lines.locate(error.of_record()))?,
            }
        }
        self.fail(Fault::NoQualities(self.name()))
    }

    fn check_held(&self) -> Result<(), Error> {
        check_size(self.letters.len() as u64).map_err(error::limit)?;
        // The qualities will take as much again.
        self.broken.context.check_buffer(self.letters.len().saturating_mul(2))
    }

    fn read_qualities(&mut self) -> Result<(), Error> {
        self.qualities.clear();
        let letters = self.letters.len();
        while self.qualities.len() < letters && self.next_line()? {
            // The count alone would take a short header for qualities, and lose a sound record.
            if self.broken.are_skipped && !self.is_wrapped && self.is_on_header()? {
                break;
            }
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
        Err(self.lines.locate(Error::new(fault).of_record()))
    }
}

/// Whether a line is words, and so no part of a record whose header is lost.
fn is_title(line: &[u8]) -> bool {
    line.contains(&b' ') && !matches!(line, [b'+' | b'>', ..]) && !looks_like_sequence(line)
}

impl Parser for Fastq<'_> {
    fn step(&mut self, sink: &mut dyn Sink) -> Result<bool, Error> {
        if self.next_record()?.is_none() {
            return Ok(false);
        }
        let started = sink.start(self.header.get(1..).and_then(id).as_deref());
        let added = started.and_then(|()| super::pass_text(&self.letters, sink));
        added.map(|()| true).map_err(|error| self.lines.locate(error))
    }

    fn cleaned_format(&self) -> Format {
        Format::Fastq
    }

    fn clean(&mut self, cutter: &mut Cutter<'_>) -> Result<(), Error> {
        while let Some(record) = self.next_record()? {
            if matches!(record, Record::Broken) {
                cutter.pass_broken(&self.written)?;
                continue;
            }
            let kept = cutter.next_text(&self.letters)?;
            let letters = kept.joined(&self.letters);
            let qualities = kept.joined(&self.qualities);
            for line in [&self.header, &letters, &self.plus, &qualities] {
                cutter.write_line(line, self.ending)?;
            }
        }
        Ok(())
    }

    fn filter(&mut self, sieve: &mut Sieve<'_>) -> Result<(), Error> {
        self.keeps_lines = true;
        while let Some(record) = self.next_record()? {
            if !sieve.keeps(1)? {
                continue;
            }
            if matches!(record, Record::Broken) {
                sieve.write(&self.written)?;
                continue;
            }
            sieve.write(&self.written[self.header_line..])?;
            // An empty line of qualities is not read with its record.
            if self.letters.is_empty() {
                sieve.write(self.ending)?;
            }
        }
        Ok(())
    }
}
