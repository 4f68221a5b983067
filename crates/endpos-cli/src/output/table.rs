use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::{Row, Value};

/// Rows that are measured together. Columns can only widen from one page to the next.
const PAGE: usize = 10_000;

/// The most characters of a `text` that are shown whole, and how many of each end otherwise.
const LONGEST_TEXT: usize = 200;
const END: usize = 30;

/// Aligns rows under their keys, numbers to the right.
#[derive(Default)]
pub(super) struct Table {
    columns: Vec<Column>,
    waiting: Vec<Vec<String>>,
}

#[derive(Default)]
struct Column {
    width: usize,
    is_numeric: bool,
}

impl Table {
    pub(super) fn push(&mut self, out: &mut impl Write, row: &Row<'_>) -> io::Result<()> {
        if self.columns.is_empty() {
            self.columns.resize_with(row.len(), Column::default);
            self.waiting.push(row.iter().map(|(key, _)| key.to_string()).collect());
        }
        for (column, (_, value)) in self.columns.iter_mut().zip(row) {
            column.is_numeric |= matches!(value, Value::Number(_) | Value::Id(_));
        }
        self.waiting.push(row.iter().map(|(key, value)| cell(key, value)).collect());
        if self.waiting.len() >= PAGE { self.flush(out) } else { Ok(()) }
    }

    pub(super) fn flush(&mut self, out: &mut impl Write) -> io::Result<()> {
        for cells in &self.waiting {
            for (column, cell) in self.columns.iter_mut().zip(cells) {
                column.width = column.width.max(cell.width());
            }
        }
        for cells in self.waiting.drain(..) {
            let mut gap = 0;
            for (column, cell) in self.columns.iter().zip(cells) {
                let padding = column.width - cell.width();
                let before = if column.is_numeric { padding } else { 0 };
                gap += before;
                // Spaces wait for a cell to follow them, so that no line ends with any.
                if !cell.is_empty() {
                    write!(out, "{}{cell}", " ".repeat(std::mem::take(&mut gap)))?;
                }
                gap += padding - before + 2;
            }
            writeln!(out)?;
        }
        Ok(())
    }
}

/// A substring that was found can be as long as a genome, so a long one shows only its ends.
fn cell(key: &str, value: &Value<'_>) -> String {
    let whole = value.to_string();
    let len = if key == "text" { whole.chars().count() } else { 0 };
    if len <= LONGEST_TEXT {
        return whole;
    }
    let (head, tail) = (whole.chars().take(END), whole.chars().skip(len - END));
    head.chain("[…]".chars()).chain(tail).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_line_up_by_their_width_on_screen() {
        let mut table = Table::default();
        let mut out = Vec::new();
        for (pattern, count) in [("日本語日本", 1), ("a\x1b", 1_000_000)] {
            table.push(&mut out, &[("pattern", pattern.into()), ("count", count.into())]).unwrap();
        }
        table.flush(&mut out).unwrap();
        let expected = "pattern       count\n日本語日本        1\na\\x1b       1000000\n";
        assert_eq!(String::from_utf8(out).unwrap(), expected);
    }
}
