//! MUMmer's output, which counts from 1, or rows of JSON, which count from 0.

use std::borrow::Cow;

use anyhow::Result;
use clap::Args;
use endpos::analysis::Mem;
use endpos_app::{Indexes, Symbols, Text};

use crate::output::{Output, Value, without_controls};

#[derive(Args, Clone, Copy)]
pub(super) struct Style {
    /// Give a reverse match's position on the query's forward strand: its right end, or in JSON its left
    #[arg(short = 'c', long, requires = "strands")]
    forward_positions: bool,
    /// Show each match's letters
    #[arg(short = 's', long)]
    show_letters: bool,
    /// Name the reference's record even if it has only one
    #[arg(short = 'F', long, conflicts_with = "json")]
    four_columns: bool,
    /// Show each query's length
    #[arg(short = 'L', long, conflicts_with = "json")]
    show_lengths: bool,
}

/// One strand of one query.
#[derive(Clone, Copy)]
pub(super) struct Block<'q> {
    /// The round that it is in, the number of that round's first query, and its own in the round.
    pub(super) queries: &'q Text,
    pub(super) first_query: usize,
    pub(super) query: usize,
    pub(super) is_reverse: bool,
}

impl Block<'_> {
    pub(super) fn query_len(self) -> usize {
        self.queries.document(self.query).map_or(0, |query| query.len())
    }
}

pub(super) struct Report<'a> {
    style: Style,
    reference: &'a Indexes,
    /// The width of the column of the reference's names, if there is one.
    name_width: Option<usize>,
}

impl<'a> Report<'a> {
    pub(super) fn new(style: Style, reference: &'a Indexes) -> Self {
        let records = reference.document_count();
        let widths =
            (0..records).map(|record| label(reference.name(record), record).chars().count());
        let name_width = widths.max().filter(|_| style.four_columns || records > 1);
        Self { style, reference, name_width }
    }

    pub(super) fn write(
        &self,
        block: Block<'_>,
        mems: impl Iterator<Item = Result<Mem>>,
        output: &mut Output,
    ) -> Result<()> {
        let query_len = block.query_len();
        if !output.is_json() {
            let strand = if block.is_reverse { " Reverse" } else { "" };
            let len = self.style.show_lengths.then(|| format!("  Len = {query_len}"));
            let name = label(block.queries.name(block.query), block.first_query + block.query);
            output.line(format_args!("> {name}{strand}{}", len.unwrap_or_default()))?;
        }
        for mem in mems {
            let mem = mem?;
            let from_end = block.is_reverse && self.style.forward_positions;
            // MUMmer gives the match's first letter, which is its last on the forward strand.
            let back = if output.is_json() { mem.len } else { 1 };
            let start = if from_end { query_len - mem.start - back } else { mem.start };
            match output.is_json() {
                true => self.write_row(block, mem, start, output)?,
                false => self.write_line(mem, start, output)?,
            }
        }
        Ok(())
    }

    fn write_line(&self, mem: Mem, start: usize, output: &mut Output) -> Result<()> {
        let at = mem.reference.offset + 1;
        let start = start + 1;
        let len = mem.len;
        let numbers = format_args!("{at:8}  {start:8}  {len:8}");
        match self.name_width {
            Some(width) => {
                let name =
                    label(self.reference.name(mem.reference.document), mem.reference.document);
                output.line(format_args!("  {name:width$}  {numbers}"))?;
            }
            None => output.line(numbers)?,
        }
        if self.style.show_letters {
            let letters = Value::Text(self.letters(mem).to_ascii_lowercase().into());
            output.line(format_args!("{letters}"))?;
        }
        Ok(())
    }

    fn write_row(
        &self,
        block: Block<'_>,
        mem: Mem,
        start: usize,
        output: &mut Output,
    ) -> Result<()> {
        let row = [
            ("query", (block.first_query + block.query).into()),
            ("query_name", block.queries.name(block.query).into()),
            ("strand", if block.is_reverse { "-" } else { "+" }.into()),
            ("start", start.into()),
            ("length", mem.len.into()),
            ("document", mem.reference.document.into()),
            ("name", self.reference.name(mem.reference.document).into()),
            ("offset", mem.reference.offset.into()),
            ("text", self.style.show_letters.then(|| Value::Text(self.letters(mem))).into()),
        ];
        output.row(&row[..row.len() - usize::from(!self.style.show_letters)])
    }

    fn letters(&self, mem: Mem) -> Cow<'a, [u8]> {
        bytes(Some(self.reference.substring(mem.reference, mem.len)))
    }
}

/// Some symbols of the reference or of a query, which are bytes.
pub(super) fn bytes(symbols: Option<Symbols<'_>>) -> Cow<'_, [u8]> {
    if let Some(Symbols::U8(bytes)) = symbols { bytes } else { Cow::default() }
}

/// A record's name as one word, which readers of the format need; or else its number.
fn label(name: Option<&str>, document: usize) -> String {
    match name.filter(|name| !name.is_empty()) {
        Some(name) => without_controls(&name.replace(' ', "_")),
        None => document.to_string(),
    }
}
