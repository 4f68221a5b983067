//! Finds the patterns and their names in a table, however a spreadsheet has saved it.
//!
//! Nothing says that a file is a table, and a line of one could be a pattern. So this goes by what
//! a pattern can be. No sequence has a comma or a digit, which makes `27F,AGAGTT` a row whose second
//! cell is the pattern. But text can be anything, and there it takes a header. Where both readings
//! are possible, the lines stay whole and a note says so.

use super::cells::{Likeness, Row, Title, named_by_words, rows};
use crate::context::Context;
use crate::error::{Error, Fault, excerpt, listed};
use crate::label::Label;
use crate::notation::Notation;
use crate::note::Remark;
use crate::parse::sequence::is_comment;
use crate::settings::Settings;
use crate::unicode::as_name;
use crate::usage::Given;

/// How many rows of titles may stand above a header.
const TITLE_ROWS: usize = 10;

/// A file of lines, which may be a table.
pub(super) struct Sheet<'a> {
    pub(super) settings: &'a Settings,
    pub(super) notation: &'a Notation,
    pub(super) context: &'a Context,
    pub(super) label: Label,
    pub(super) extension: String,
}

/// A pattern as it is written in its cell.
pub(super) struct Entry {
    pub(super) line: u64,
    pub(super) name: Option<String>,
    pub(super) pattern: Vec<u8>,
}

/// Where a table's patterns are.
struct Layout {
    /// The rows before this are titles, and the last of them is the header.
    first_row: usize,
    columns: Vec<usize>,
}

/// What a column's cells are like.
#[derive(Clone, Copy)]
struct Column {
    number: usize,
    /// That of at least half of them.
    likeness: Likeness,
    bytes: usize,
    has_lower_case: bool,
}

impl Sheet<'_> {
    /// The patterns of some lines, or `None` if they are no table.
    pub(super) fn entries(&self, contents: &[u8]) -> Result<Option<Vec<Entry>>, Error> {
        let delimiters = self.delimiters(contents);
        let mut first_error = None;
        // A table of one column has no delimiter, but may have a header and quotes.
        for &delimiter in
            delimiters.iter().chain(self.may_be_one_column(contents).then_some(&b'\t'))
        {
            let rows = rows(&self.without_comments(contents, delimiter), delimiter);
            match rows.and_then(|rows| Ok(self.layout(&rows, delimiter)?.zip(Some(rows)))) {
                Ok(Some((layout, rows))) => return self.read(&rows, &layout).map(Some),
                Ok(None) => {}
                Err(error) => _ = first_error.get_or_insert(error),
            }
        }
        // A line of text may open a quote that it does not close.
        if let Some(error) = first_error.filter(|_| !self.is_text() || self.asks_for_column()) {
            return Err(error);
        }
        let has_tab = |line: &[u8]| line.trim_ascii().contains(&b'\t');
        let is_doubtful = match self.notation.is_sequences() {
            true => self.lines(contents).any(has_tab),
            false if self.is_named_table() => {
                !delimiters.is_empty() && (self.is_text() || delimiters != b",")
            }
            false => !delimiters.is_empty() && self.lines(contents).all(has_tab),
        };
        if is_doubtful {
            self.context.note(&self.label, Remark::TableAsLines);
        }
        Ok(self.notation.is_sequences().then(|| self.read_words(contents)).flatten())
    }

    fn is_text(&self) -> bool {
        !self.notation.is_sequences() && !self.notation.is_tokens()
    }

    fn is_named_table(&self) -> bool {
        ["csv", "tsv"].contains(&self.extension.as_str())
    }

    fn asks_for_column(&self) -> bool {
        !self.settings.query_fields.is_empty()
    }

    fn is_comment(&self, line: &[u8]) -> bool {
        // With semicolons, a row whose first cell is empty starts as a comment does.
        let is_row = || {
            let cells = line.split(|&byte| byte == b';').filter(|cell| !cell.is_empty());
            line.starts_with(b";")
                && cells.clone().count() > 1
                && cells.map(|cell| self.likeness(cell)).max() == Some(Likeness::Sure)
        };
        !self.is_text() && is_comment(line.trim_ascii()) && !is_row()
    }

    /// The lines that are neither blank nor comments.
    fn lines<'c>(&self, contents: &'c [u8]) -> impl Iterator<Item = &'c [u8]> {
        let lines = contents.split(|&byte| byte == b'\n');
        lines.filter(|line| !line.trim_ascii().is_empty() && !self.is_comment(line))
    }

    /// The delimiters to try, from the one that most lines have. Commas come last among equals,
    /// since they are also in decimal numbers and between ids.
    fn delimiters(&self, contents: &[u8]) -> Vec<u8> {
        let could_be_table = !self.is_text() || self.is_named_table() || self.asks_for_column();
        let has_header = || {
            self.lines(contents).next().is_some_and(|first| {
                first.split(|byte| b"\t;,".contains(byte)).any(|cell| Title::of(cell).is_some())
            })
        };
        let mut delimiters = vec![b'\t'];
        if could_be_table || has_header() {
            delimiters.extend(b";,");
        }
        let lines_with =
            |delimiter| self.lines(contents).filter(|line| line.contains(&delimiter)).count();
        delimiters.retain(|&own| memchr::memchr(own, contents).is_some() && lines_with(own) > 0);
        // Parsing a plain list of a million ids into cells would only take time.
        let is_plain_ids = |line| Likeness::of_ids(line) == Likeness::Sure;
        if self.notation.is_tokens() && delimiters == b"," && self.lines(contents).all(is_plain_ids)
        {
            delimiters.clear();
        }
        delimiters.sort_by_cached_key(|&own| std::cmp::Reverse(lines_with(own)));
        delimiters
    }

    fn may_be_one_column(&self, contents: &[u8]) -> bool {
        let first = self.lines(contents).next().unwrap_or_default();
        let is_expected = !self.is_text() || self.is_named_table();
        let has_words = || {
            self.notation.is_sequences()
                && self.lines(contents).skip(1).any(|line| named_by_words(line).is_some())
        };
        self.asks_for_column()
            || (is_expected
                && (first.starts_with(b"\"") || Title::of(first).is_some())
                && !has_words())
    }

    /// The contents with each comment as a blank line. In a table with semicolons, a row whose first
    /// cell is empty starts as a comment does, and only its pattern tells.
    fn without_comments(&self, contents: &[u8], delimiter: u8) -> Vec<u8> {
        let is_row = |line: &[u8]| {
            let mut cells = line.split(|&byte| byte == delimiter);
            line.first() == Some(&delimiter)
                && cells.any(|cell| {
                    self.likeness(cell) == Likeness::Sure
                        || Title::of(cell) == Some(Title::Patterns)
                })
        };
        let lines = contents.split(|&byte| byte == b'\n');
        let kept =
            lines.map(|line| if self.is_comment(line) && !is_row(line) { &[] } else { line });
        kept.collect::<Vec<_>>().join(&b'\n')
    }

    fn likeness(&self, cell: &[u8]) -> Likeness {
        if self.notation.is_tokens() {
            return Likeness::of_ids(cell);
        }
        match Likeness::of_letters(cell) {
            // A genome may have been read as plain text. A word such as `cat` is not of it.
            likeness if self.is_text() && (likeness < Likeness::Sure || cell.len() < 6) => {
                Likeness::None
            }
            _ if Title::of(cell).is_some() => Likeness::None,
            likeness => likeness,
        }
    }

    fn layout(&self, rows: &[Row], delimiter: u8) -> Result<Option<Layout>, Error> {
        if self.asks_for_column() {
            return self.layout_as_asked(rows).map(Some);
        }
        let by_cells = || self.layout_by_cells(rows, delimiter);
        Ok(match self.is_text() {
            true if self.is_named_table() => self.layout_by_header(rows).or_else(by_cells),
            true => self.layout_by_header(rows),
            false => by_cells(),
        })
    }

    fn layout_as_asked(&self, rows: &[Row]) -> Result<Layout, Error> {
        let asked = &self.settings.query_fields;
        let has_any = |row: &Row| asked.iter().any(|title| column_called(row, title).is_ok());
        let header = rows.iter().take(TITLE_ROWS).position(has_any).unwrap_or(0);
        let Some(row) = rows.get(header) else {
            return Ok(Layout { first_row: 0, columns: Vec::new() });
        };
        let columns =
            asked.iter().map(|title| column_called(row, title)).collect::<Result<_, _>>()?;
        self.context.mark_used(Given::QueryField);
        Ok(Layout { first_row: header + 1, columns })
    }

    /// For text. A title such as `text` could be a pattern itself, so it counts only beside a title
    /// for names, or in a table by its extension and its columns.
    fn layout_by_header(&self, rows: &[Row]) -> Option<Layout> {
        let searched = if self.is_named_table() { TITLE_ROWS } else { 1 };
        rows.iter().take(searched).enumerate().find_map(|(header, row)| {
            let titled = |title| {
                row.cells.iter().position(|cell| {
                    Title::of(cell) == Some(title)
                        && cell.trim_ascii().iter().all(|own| *own != b' ')
                })
            };
            let is_called_pattern = column_called(row, "pattern").ok();
            let column = is_called_pattern.or(titled(Title::Patterns))?;
            let is_sure = match (row.cells.len(), self.is_named_table()) {
                (1, is_named) => is_named && header == 0 && is_called_pattern.is_some(),
                (_, is_named) => {
                    titled(Title::Names).is_some()
                        || is_called_pattern.is_some()
                        || (is_named && header == 0)
                }
            };
            is_sure.then(|| Layout { first_row: header + 1, columns: vec![column] })
        })
    }

    /// The likeliest column has the patterns, and so has any that is just like it, as a forward and
    /// a reverse primer are.
    fn layout_by_cells(&self, rows: &[Row], delimiter: u8) -> Option<Layout> {
        let width = rows.iter().map(|row| row.cells.len()).max()?;
        let filled: Vec<_> = (0..width).filter_map(|number| self.column(rows, number)).collect();
        let mut best = *filled.iter().max_by_key(|own| (own.likeness, own.bytes))?;
        if best.likeness == Likeness::None {
            return None;
        }
        let enough = best.likeness.min(Likeness::Capitals);
        let first_row =
            rows.iter().position(|row| self.likeness(row.cell(best.number)) >= enough)?;
        let header = first_row.checked_sub(1).map(|header| &rows[header]);

        let mut alike: Vec<_> = filled.iter().filter(|own| own.likeness == best.likeness).collect();
        let is_titled = |own: &&Column| {
            header.and_then(|row| Title::of(row.cell(own.number))) == Some(Title::Patterns)
        };
        if alike.iter().any(is_titled) {
            alike.retain(is_titled);
            best = **alike.iter().max_by_key(|own| own.bytes)?;
        }
        alike.retain(|own| own.has_lower_case == best.has_lower_case);
        // White space may lie within a pattern, and so may a comma between ids.
        let may_be_whole = self.notation.is_tokens() || (delimiter == b'\t' && header.is_none());
        let is_all_alike =
            alike.len() > 1 && (alike.len() == filled.len() || self.notation.is_tokens());
        let is_one_letter = |own: &&Column| own.bytes <= rows.len() && best.bytes > 3 * rows.len();
        if may_be_whole
            && is_all_alike
            && (self.notation.is_tokens() || !alike.iter().any(is_one_letter))
        {
            return None;
        }
        // In `5,x` the `x` is more likely a slip than a name.
        if self.notation.is_tokens()
            && delimiter == b','
            && header.is_none()
            && !self.is_named_table()
        {
            return None;
        }
        let is_pattern = |own: &Column| {
            own.number == best.number
                || (best.likeness == Likeness::Sure && 2 * own.bytes > best.bytes)
        };
        let columns: Vec<_> =
            alike.into_iter().filter(|own| is_pattern(own)).map(|own| own.number).collect();
        // In a plain list of peptides, `PRIMER` is one of them.
        if width == 1 && first_row > 0 && best.likeness < Likeness::Sure {
            return None;
        }
        if columns.len() > 1 {
            self.context.note(&self.label, Remark::SeveralColumns(columns.len()));
        }
        Some(Layout { first_row, columns })
    }

    /// A column, unless it is empty. Its first cells are enough to tell what it is like.
    fn column(&self, rows: &[Row], number: usize) -> Option<Column> {
        // A title, or a pattern without a name, lies in no particular column.
        let is_wide = rows.iter().any(|row| row.cells.len() > 1);
        let rows = rows.iter().filter(|row| row.cells.len() > 1 || !is_wide);
        let cells = rows.take(1000).map(|row| row.cell(number).trim_ascii());
        let mut cells: Vec<_> =
            cells.filter(|cell| !cell.is_empty()).map(|cell| (self.likeness(cell), cell)).collect();
        // Titles and a header must not outvote a short table.
        let titles = cells.iter().position(|&(likeness, _)| likeness >= Likeness::Capitals);
        cells.drain(..titles.filter(|&titles| titles <= 3).unwrap_or(0));
        cells.sort();
        let likeness = cells.get(cells.len() / 2)?.0;
        let like = cells.iter().filter(|cell| cell.0 >= likeness).map(|cell| cell.1);
        Some(Column {
            number,
            likeness,
            bytes: like.clone().map(<[u8]>::len).sum(),
            has_lower_case: like.flatten().any(u8::is_ascii_lowercase),
        })
    }

    fn read(&self, rows: &[Row], layout: &Layout) -> Result<Vec<Entry>, Error> {
        let (titles, body) = rows.split_at(layout.first_row);
        let header = titles.last();
        let is_known = |row: &&Row| {
            self.asks_for_column() || row.cells.iter().any(|cell| Title::of(cell).is_some())
        };
        let unknown = titles
            .split_last()
            .map(|(header, above)| above.first().or(Some(header).filter(|row| !is_known(row))));
        if let Some(row) = unknown.flatten() {
            self.context.note(&self.label, Remark::Heading(row.line));
        }
        let names = self.name_column(header, body, layout)?;

        let mut entries = Vec::new();
        // Tables that were joined have their header again.
        for row in body.iter().filter(|row| {
            header.is_none_or(|header| header.cells != row.cells || row.cells.len() == 1)
        }) {
            if let [bare] = &row.cells[..]
                && self.likeness(bare) >= Likeness::Capitals
            {
                entries.push(Entry { line: row.line, name: None, pattern: bare.clone() });
                continue;
            }
            let name = names
                .map(|column| as_name(row.cell(column).trim_ascii()))
                .filter(|name| !name.is_empty());
            let is_empty = |&column: &usize| row.cell(column).trim_ascii().is_empty();
            let has_none = layout.columns.iter().all(is_empty);
            for &column in &layout.columns {
                let cell = row.cell(column);
                let is_letters =
                    || !self.notation.is_sequences() || Likeness::of_letters(cell) > Likeness::None;
                if (has_none && cell.is_empty()) || (!is_empty(&column) && !is_letters()) {
                    let found = if cell.is_empty() {
                        "nothing".into()
                    } else {
                        format!("`{}`", excerpt(cell))
                    };
                    return Err(Error::new(Fault::NoPattern { column: column + 1, found })
                        .on_line(row.line));
                }
                // Patterns of one row differ by their columns' titles.
                let title = header
                    .filter(|_| layout.columns.len() > 1)
                    .map(|header| as_name(header.cell(column).trim_ascii()));
                let name = name
                    .clone()
                    .into_iter()
                    .chain(title)
                    .reduce(|name, title| format!("{name} {title}"));
                entries.push(Entry { line: row.line, name, pattern: cell.to_vec() });
            }
        }
        Ok(entries)
    }

    /// The one that is asked for or titled so, or else the first with more than the row's number.
    fn name_column(
        &self,
        header: Option<&Row>,
        body: &[Row],
        layout: &Layout,
    ) -> Result<Option<usize>, Error> {
        if let (Some(title), Some(row)) = (&self.settings.query_name_field, header.or(body.first()))
        {
            self.context.mark_used(Given::QueryNameField);
            return column_called(row, title).map(Some);
        }
        let width = body.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let cells = |column| body.iter().flat_map(move |row| row.cell(column).trim_ascii());
        let others = (0..width)
            .filter(|column| !layout.columns.contains(column) && cells(*column).next().is_some());
        Ok(others.min_by_key(|&column| {
            let title = header.and_then(|header| Title::of(header.cell(column)));
            (title != Some(Title::Names), cells(column).all(u8::is_ascii_digit))
        }))
    }

    /// Sequences that have a name before or after them, with only a space between.
    fn read_words(&self, contents: &[u8]) -> Option<Vec<Entry>> {
        memchr::memchr(b' ', contents)?;
        self.lines(contents).find_map(named_by_words)?;
        let lines = (1..).zip(contents.split(|&byte| byte == b'\n'));
        let is_header = |line: &[u8]| {
            line.split(u8::is_ascii_whitespace)
                .all(|word| word.is_empty() || Title::of(word).is_some())
        };
        let entry = |(line, written)| match named_by_words(written) {
            Some((name, pattern)) => {
                Entry { line, name: Some(as_name(name)), pattern: pattern.to_vec() }
            }
            None => Entry { line, name: None, pattern: Vec::from(written) },
        };
        Some(
            lines
                .filter(|(_, line)| !self.is_comment(line) && !is_header(line))
                .map(entry)
                .collect(),
        )
    }
}

/// The column whose cell in a header is this title, in either case.
fn column_called(header: &Row, title: &str) -> Result<usize, Error> {
    let mut cells = header.cells.iter().map(|cell| cell.trim_ascii());
    let others = listed(cells.clone());
    cells.position(|cell| cell.eq_ignore_ascii_case(title.as_bytes())).ok_or_else(|| {
        Error::new(Fault::MissingColumn { column: title.to_owned(), others }).on_line(header.line)
    })
}
