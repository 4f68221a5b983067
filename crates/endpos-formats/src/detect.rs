//! Chooses a format by content, for a file whose name and options leave it open.
//!
//! An input is raw unless there is reason to think otherwise, since any bytes may be meant as they
//! are. For a query there is more reason: the text shows what it should be, and a pipe has no name.

use std::ops::ControlFlow;

use crate::advice::Role;
use crate::compression::inner_extension;
use crate::context::Context;
use crate::error::Error;
use crate::format::Format;
use crate::lines::Lines;
use crate::notation::Notation;
use crate::parse::fields::{Fields, find_field};
use crate::parse::npy;
use crate::sniff;
use crate::source::Source;
use crate::stream::{PIECE, Stream};

/// What a reading would take a file for, if it started like that.
#[derive(Clone, Copy)]
pub(crate) struct Expectation<'a> {
    pub(crate) fields: &'a Fields,
    /// Whether an option names a field, so that some file should have it.
    pub(crate) names_field: bool,
    /// Whether that option is meant for these very files.
    pub(crate) needs_field: bool,
    pub(crate) detects_sequences: bool,
    /// That of the text, if these are its queries or patterns.
    pub(crate) notation: Option<&'a Notation>,
}

impl Expectation<'_> {
    /// Changes the format of a source that neither an option nor its extension has decided.
    pub(crate) fn detect(self, source: &mut Source<'_>, context: &Context) -> Result<(), Error> {
        // The listing has looked at a folder's files, unless the text's format came first.
        let is_seen = source.folder.is_some() && source.format == Some(Format::Raw);
        if !is_seen && source.detect_dataset()? {
            return Ok(());
        }
        let path = source.input.path();
        let Some(format) = source.format.filter(|_| Format::named_by(path).is_none()) else {
            return Ok(());
        };
        let is_sequences = self.notation.is_some_and(Notation::is_sequences);
        let is_tokens = self.notation.is_some_and(Notation::is_tokens);
        let is_lines = format == Format::Lines;
        // A pipe has no extension to go by.
        let is_piped_query = context.role() == Role::Query && source.bytes.is_none() && !is_lines;
        let is_named_json = inner_extension(path) == "json";
        // Patterns are lines by default, but anything else only because an option says so.
        let is_asked_as_lines = is_lines && context.role() != Role::Patterns;
        let is_json_asked = self.needs_field || (self.names_field && !is_asked_as_lines);
        // No sequence and no list of ids starts with a brace.
        let has_no_braces = is_sequences || self.notation.is_some_and(Notation::takes_ids);
        let takes = Takes {
            json: is_named_json || is_json_asked || is_piped_query || has_no_braces,
            // Prose can start with `>`, but hardly has the four lines of a read.
            fasta: self.detects_sequences || is_sequences,
            fastq: self.detects_sequences || is_sequences || is_piped_query,
            npy: is_tokens,
            // Beside the records of a dataset lies its description, in JSON too.
            needs_field: self.needs_field && source.folder.is_none(),
        };
        if source.is_verbatim || !(takes.json || takes.fastq) {
            return Ok(());
        }
        let label = source.input.label();
        let seen =
            source.look(context, |stream, context| takes.format(stream, self.fields, context));
        source.format = seen.map_err(|error| error.within(label))?.or(source.format);
        Ok(())
    }
}

/// The formats that one file may turn out to be in.
struct Takes {
    json: bool,
    fasta: bool,
    fastq: bool,
    npy: bool,
    /// Whether records that lack the field are an error, and not just text.
    needs_field: bool,
}

impl Takes {
    fn format(
        &self,
        mut stream: Stream<'_>,
        fields: &Fields,
        context: &Context,
    ) -> Result<Option<Format>, Error> {
        let head = stream.peek(PIECE)?;
        if let Some(table) = sniff::table(head) {
            return Ok(Some(table));
        }
        if self.npy && head.starts_with(npy::MAGIC) {
            return Ok(Some(Format::Npy));
        }
        match sniff::records(head) {
            Some(Format::Fasta) if self.fasta => return Ok(Some(Format::Fasta)),
            Some(Format::Fastq) if self.fastq => return Ok(Some(Format::Fastq)),
            _ if !self.json || !sniff::starts_object(head) => return Ok(None),
            _ => {}
        }
        match find_field(Lines::new(stream, context)?, fields)? {
            ControlFlow::Break(()) => Ok(Some(Format::Jsonl)),
            ControlFlow::Continue(Some(missing)) if self.needs_field => Err(missing),
            ControlFlow::Continue(_) => Ok(None),
        }
    }
}
