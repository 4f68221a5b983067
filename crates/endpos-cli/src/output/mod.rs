//! Rows of results, as JSON lines, tab-separated lines or an aligned table.

mod escape;
mod json;
mod table;
mod value;

use std::fmt;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};

use anyhow::{Context, Result};
use endpos::analysis::Strand;
use endpos_formats::Tokenizer;
pub(crate) use escape::without_controls;
use table::Table;
pub(crate) use value::Value;

/// What errors call the output.
pub(crate) const STREAM: &str = "standard output";

/// A result's values with their keys. All rows of a command have the same keys.
type Row<'a> = [(&'static str, Value<'a>)];

pub(crate) fn sign(strand: Strand) -> &'static str {
    if strand == Strand::Forward { "+" } else { "-" }
}

/// Prints something whole that has a format of its own.
pub(crate) fn print(bytes: &[u8]) -> Result<()> {
    let mut stream = io::stdout().lock();
    stream.write_all(bytes).and_then(|()| stream.flush()).context(STREAM)
}

pub(crate) struct Output {
    stream: BufWriter<StdoutLock<'static>>,
    style: Style,
    /// Whether rows end with their names.
    pub(crate) has_names: bool,
    /// With one, tokens are shown as the text that they stand for.
    pub(crate) tokenizer: Option<Tokenizer>,
}

enum Style {
    Json,
    Tabs,
    Table(Table),
}

impl Output {
    pub(crate) fn stdout(json: bool) -> Self {
        let style = match (json, io::stdout().is_terminal()) {
            (true, _) => Style::Json,
            (false, true) => Style::Table(Table::default()),
            (false, false) => Style::Tabs,
        };
        Self {
            stream: BufWriter::with_capacity(1 << 16, io::stdout().lock()),
            style,
            has_names: json,
            tokenizer: None,
        }
    }

    pub(crate) fn is_json(&self) -> bool {
        matches!(self.style, Style::Json)
    }

    pub(crate) fn row(&mut self, row: &Row<'_>) -> Result<()> {
        let Some(tokenizer) = &self.tokenizer else { return self.write(row, &[]) };
        let spelled = row.iter().map(|(key, value)| Ok((*key, value.spelled(tokenizer)?)));
        self.write(&spelled.collect::<Result<Vec<_>>>()?, row)
    }

    fn write(&mut self, row: &Row<'_>, tokens: &Row<'_>) -> Result<()> {
        let written = match &mut self.style {
            Style::Json => json::write_row(&mut self.stream, row, tokens),
            Style::Table(table) => table.push(&mut self.stream, row),
            Style::Tabs => row.iter().enumerate().try_for_each(|(column, (_, value))| {
                write!(self.stream, "{value}{}", if column + 1 < row.len() { '\t' } else { '\n' })
            }),
        };
        written.context(STREAM)
    }

    /// A row, and after it these names if they are wanted.
    pub(crate) fn named_row<'a>(
        &mut self,
        row: &Row<'a>,
        names: &[(&'static str, Option<&'a str>)],
    ) -> Result<()> {
        if !self.has_names {
            return self.row(row);
        }
        let names = names.iter().map(|&(key, name)| (key, name.into()));
        self.row(&row.iter().cloned().chain(names).collect::<Vec<_>>())
    }

    /// A command's only row. Unless it is JSON, each key gets a line.
    pub(crate) fn record(&mut self, row: &Row<'_>) -> Result<()> {
        let (width, gap) = match self.style {
            Style::Json => return self.row(row),
            Style::Tabs => (0, "\t"),
            Style::Table(_) => (row.iter().map(|(key, _)| key.len()).max().unwrap_or(0), "  "),
        };
        let line = |(key, value): &(_, _)| writeln!(self.stream, "{key:width$}{gap}{value}");
        row.iter().try_for_each(line).context(STREAM)
    }

    /// A line of a format of its own. The caller escapes users' text.
    pub(crate) fn line(&mut self, line: fmt::Arguments<'_>) -> Result<()> {
        writeln!(self.stream, "{line}").context(STREAM)
    }

    /// Sends on the rows so far, unless they wait to be aligned.
    pub(crate) fn flush(&mut self) -> Result<()> {
        self.stream.flush().context(STREAM)
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        if let Style::Table(table) = &mut self.style {
            table.flush(&mut self.stream).context(STREAM)?;
        }
        self.stream.flush().context(STREAM)
    }
}
