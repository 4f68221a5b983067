//! Rows of results, as JSON lines, tab-separated lines or an aligned table.

mod escape;
mod json;
mod table;
mod value;

use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};

pub(crate) use escape::without_controls;
use table::Table;
pub(crate) use value::{Spell, Value};

/// A result's values with their keys. All rows of a command have the same keys.
type Row<'a> = [(&'static str, Value<'a>)];

pub(crate) struct Output {
    stream: BufWriter<StdoutLock<'static>>,
    style: Style,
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
        Self { stream: BufWriter::with_capacity(1 << 16, io::stdout().lock()), style }
    }

    pub(crate) fn row(&mut self, row: &Row<'_>) -> io::Result<()> {
        match &mut self.style {
            Style::Json => json::write_row(&mut self.stream, row),
            Style::Table(table) => table.push(&mut self.stream, row),
            Style::Tabs => {
                for (column, (_, value)) in row.iter().enumerate() {
                    let end = if column + 1 < row.len() { '\t' } else { '\n' };
                    write!(self.stream, "{value}{end}")?;
                }
                Ok(())
            }
        }
    }

    /// A command's only row. Unless it is JSON, each key gets a line.
    pub(crate) fn record(&mut self, row: &Row<'_>) -> io::Result<()> {
        let mut lines = row.iter();
        match self.style {
            Style::Json => self.row(row),
            Style::Tabs => {
                lines.try_for_each(|(key, value)| writeln!(self.stream, "{key}\t{value}"))
            }
            Style::Table(_) => {
                let width = row.iter().map(|(key, _)| key.len()).max().unwrap_or(0);
                lines.try_for_each(|(key, value)| writeln!(self.stream, "{key:width$}  {value}"))
            }
        }
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        if let Style::Table(table) = &mut self.style {
            table.flush(&mut self.stream)?;
        }
        self.stream.flush()
    }
}
