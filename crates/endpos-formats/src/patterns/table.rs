//! Finds the patterns and their names in a table, however a spreadsheet has saved it.
//!
//! Nothing says that a file is a table, and a line of one could be a pattern. So this goes by what
//! a pattern can be. No sequence has a comma or a digit, which makes `27F,AGAGTT` a row whose
//! second cell is the pattern. But text can be anything, and there it takes a header. Where both
//! readings are possible, the lines stay whole and a note says so.

use std::cmp::Reverse;

use memchr::memchr;

use super::cells::{Likeness, Row, Title, named_by_words, rows, trimmed};
use super::layout::{Layout, column_called};
use super::sheet::{Holds, Sheet};
use crate::error::{Error, Fault, excerpt};
use crate::note::Remark;
use crate::parse::sequence::is_comment;
use crate::unicode::as_name;
use crate::usage::Given;

/// A pattern as it is written in its cell.
pub(super) struct Entry {
    pub(super) line: u64,
    pub(super) name: Option<String>,
    pub(super) pattern: Vec<u8>,
}

impl Sheet<'_> {
    /// The patterns of some lines, or `None` if each line is one.
    pub(super) fn entries(&self, contents: &[u8]) -> Result<Option<Vec<Entry>>, Error> {
        let delimiters = self.delimiters(contents);
        // A table of one column has no delimiter, but may have a header and quotes.
        let for_one_column = self.may_be_one_column(contents).then_some(&b'\t');
        let tried = delimiters.iter().chain(for_one_column);
        let mut first_error = None;
        for &delimiter in tried.filter(|&&delimiter| self.may_be_table(contents, delimiter)) {
            let rows = rows(&self.without_comments(contents, delimiter), delimiter);
            match rows.and_then(|rows| Ok(self.layout(&rows, delimiter)?.zip(Some(rows)))) {
                Ok(Some((layout, rows))) => return self.read(&rows, &layout).map(Some),
                Ok(None) => {}
                Err(error) => _ = first_error.get_or_insert(error),
            }
        }
        // A line of text may open a quote that it does not close.
        let is_to_blame = self.holds != Holds::Text || self.asks_for_column();
        if let Some(error) = first_error.filter(|_| is_to_blame) {
            return Err(error);
        }
        if self.still_looks_like_table(contents, &delimiters) {
            self.note(Remark::TableAsLines);
        }
        Ok(if self.holds == Holds::Sequences { self.read_words(contents) } else { None })
    }

    /// The delimiters that some lines have, from the one that most have. Commas come last among
    /// equals, since they are also in decimal numbers and between ids.
    fn delimiters(&self, contents: &[u8]) -> Vec<u8> {
        let lines_with =
            |delimiter| self.lines(contents).filter(|line| line.contains(&delimiter)).count();
        // Most files have none, which a search of their bytes shows quickest.
        let present = b"\t;,".iter().filter(|&&own| memchr(own, contents).is_some());
        let mut counted: Vec<_> = present.map(|&own| (own, lines_with(own))).collect();
        counted.retain(|&(_, lines)| lines > 0);
        counted.sort_by_key(|&(_, lines)| Reverse(lines));
        counted.into_iter().map(|(delimiter, _)| delimiter).collect()
    }

    /// Rules out plain lists before they are split into cells, which takes long for a million.
    fn may_be_table(&self, contents: &[u8], delimiter: u8) -> bool {
        match self.holds {
            _ if self.asks_for_column() => true,
            Holds::Sequences => true,
            Holds::Tokens => {
                let has_only_ids = |line: &[u8]| {
                    line.iter().all(|own| own.is_ascii_digit() || b", []".contains(own))
                };
                !self.lines(contents).all(has_only_ids)
            }
            Holds::Text if self.is_named_table => true,
            // It starts with its header. Prose and code have a space after a comma, and that none.
            Holds::Text => self.lines(contents).next().is_some_and(|first| {
                let mut cells = first.split(|&byte| byte == delimiter);
                cells.any(|cell| Title::exact(cell) == Some(Title::Patterns))
                    && !first.windows(2).any(|pair| pair == [delimiter, b' '])
            }),
        }
    }

    fn may_be_one_column(&self, contents: &[u8]) -> bool {
        let first = self.lines(contents).next().unwrap_or_default();
        let starts_like_one = first.starts_with(b"\"") || Title::of(first).is_some();
        // Beneath `name sequence` come lines such as `fwd GATTACA`.
        let has_words = || {
            self.holds == Holds::Sequences
                && self.lines(contents).skip(1).any(|line| named_by_words(line).is_some())
        };
        self.asks_for_column() || (starts_like_one && !has_words())
    }

    /// Whether to say that the lines stay whole.
    fn still_looks_like_table(&self, contents: &[u8], delimiters: &[u8]) -> bool {
        let has_tab = |line: &[u8]| line.trim_ascii().contains(&b'\t');
        let has_title = || self.lines(contents).next().and_then(Title::exact).is_some();
        match self.holds {
            Holds::Text if self.is_named_table => !delimiters.is_empty() || has_title(),
            // Commas lie between ids anyway.
            Holds::Tokens if self.is_named_table => delimiters.iter().any(|&own| own != b','),
            _ if !delimiters.contains(&b'\t') => false,
            Holds::Sequences => self.lines(contents).any(has_tab),
            Holds::Text | Holds::Tokens => self.lines(contents).all(has_tab),
        }
    }

    /// The lines that are neither blank nor comments.
    fn lines<'c>(&self, contents: &'c [u8]) -> impl Iterator<Item = &'c [u8]> {
        let lines = contents.split(|&byte| byte == b'\n');
        lines.filter(|line| !line.trim_ascii().is_empty() && !self.is_comment(line, false))
    }

    /// The contents with each comment as a blank line, so that rows keep their line numbers.
    fn without_comments(&self, contents: &[u8], delimiter: u8) -> Vec<u8> {
        let lines = contents.split(|&byte| byte == b'\n');
        let kept =
            lines.map(|line| if self.is_comment(line, delimiter == b';') { &[] } else { line });
        kept.collect::<Vec<_>>().join(&b'\n')
    }

    /// With semicolons, a row whose first cell is empty starts as a comment does, and only its
    /// cells tell. `;GATTACA` is such a row only if the file is known to have them.
    fn is_comment(&self, line: &[u8], has_semicolons: bool) -> bool {
        let is_row = || {
            let mut cells = line.split(|&byte| byte == b';').filter(|cell| !cell.is_empty());
            let is_wide = cells.clone().count() > 1;
            cells.any(|cell| match Title::of(cell) {
                Some(title) => title == Title::Patterns && is_wide && has_semicolons,
                None => self.likeness(cell) == Likeness::Sure && (is_wide || has_semicolons),
            })
        };
        self.holds != Holds::Text
            && is_comment(line.trim_ascii())
            && !(line.starts_with(b";") && is_row())
    }

    fn read(&self, rows: &[Row], layout: &Layout) -> Result<Vec<Entry>, Error> {
        let (titles, body) = rows.split_at(layout.first_row);
        let header = titles.last();
        // Only a header that was asked for, or is plainly one, is dropped in silence.
        let is_known = |row: &Row| {
            let has_title = row.cells.iter().any(|cell| Title::of(cell).is_some());
            let is_like_pattern = |&own: &usize| self.likeness(row.cell(own)) >= Likeness::Capitals;
            self.asks_for_column() || (has_title && !layout.columns.iter().any(is_like_pattern))
        };
        if let Some(first) = titles.first().filter(|first| titles.len() > 1 || !is_known(first)) {
            self.note(Remark::Heading(first.line));
        }
        let names = self.name_column(header, body, layout)?;

        // Tables that were joined have their header again.
        let is_header =
            |row: &Row| row.cells.len() > 1 && header.is_some_and(|own| own.cells == row.cells);
        let mut entries = Vec::new();
        for row in body.iter().filter(|row| !is_header(row)) {
            let name = names.and_then(|column| row.name(column));
            let patterns =
                self.patterns_in(row, header, layout).map_err(|e| e.on_line(row.line))?;
            for (column, pattern) in patterns {
                // Patterns of one row differ by their columns' titles.
                let title = header.filter(|_| layout.columns.len() > 1);
                let name = match (&name, title.and_then(|header| header.name(column))) {
                    _ if names == Some(column) && row.cells.len() == 1 => None,
                    (Some(name), Some(title)) => Some(format!("{name} {title}")),
                    (name, title) => name.clone().or(title),
                };
                entries.push(Entry { line: row.line, name, pattern: pattern.to_vec() });
            }
        }
        Ok(entries)
    }

    /// The patterns of a row, with their columns. It must have at least one.
    fn patterns_in<'r>(
        &self,
        row: &'r Row,
        header: Option<&Row>,
        layout: &Layout,
    ) -> Result<Vec<(usize, &'r [u8])>, Error> {
        // A pattern without a name needs no delimiter.
        if let [bare] = &row.cells[..]
            && self.likeness(bare) >= Likeness::Capitals
        {
            return Ok(vec![(0, trimmed(bare))]);
        }
        // A delimiter without quotes would cut a pattern of text or ids short.
        if let Some(titles) = header.map(|header| header.cells.len())
            && self.holds != Holds::Sequences
            && row.cells.iter().skip(titles).any(|cell| !cell.is_empty())
        {
            return Err(Error::new(Fault::ExtraCells { cells: row.cells.len(), titles }));
        }
        let mut patterns = Vec::new();
        for &column in &layout.columns {
            let cell = row.cell(column);
            let is_padded = header.is_some_and(|header| header.cell(column).starts_with(b" "));
            // Spaces are part of a pattern of text, unless the header shows that they are padding.
            let cell = if self.holds == Holds::Text && !is_padded { cell } else { trimmed(cell) };
            if cell.is_empty() {
                continue;
            }
            if self.holds == Holds::Sequences && Likeness::of_letters(cell) == Likeness::None {
                let found = format!("`{}`", excerpt(cell));
                return Err(Error::new(Fault::NoPattern { column: column + 1, found }));
            }
            patterns.push((column, cell));
        }
        if patterns.is_empty() {
            let column = layout.columns[0] + 1;
            return Err(Error::new(Fault::NoPattern { column, found: "nothing".into() }));
        }
        Ok(patterns)
    }

    /// The one that is asked for or titled so, or else the first with more than numbers.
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
        let bytes = |column| body.iter().flat_map(move |row| trimmed(row.cell(column)));
        let others = (0..width)
            .filter(|column| !layout.columns.contains(column) && bytes(*column).next().is_some());
        Ok(others.min_by_key(|&column| {
            let title = header.and_then(|header| Title::of(header.cell(column)));
            let is_numbers = bytes(column).all(|own| own.is_ascii_digit() || b".,".contains(own));
            (title != Some(Title::Names), is_numbers)
        }))
    }

    /// Sequences that have a name before or after them, with only a space between.
    fn read_words(&self, contents: &[u8]) -> Option<Vec<Entry>> {
        memchr(b' ', contents)?;
        self.lines(contents).find_map(named_by_words)?;
        let is_header = |line: &[u8]| {
            let mut words = line.split(u8::is_ascii_whitespace);
            words.all(|word| word.is_empty() || Title::of(word).is_some())
        };
        let entry = |(line, written)| match named_by_words(written) {
            Some((name, pattern)) => {
                Entry { line, name: Some(as_name(name)), pattern: pattern.to_vec() }
            }
            None => Entry { line, name: None, pattern: Vec::from(written) },
        };
        let lines = (1..).zip(contents.split(|&byte| byte == b'\n'));
        let lines = lines.filter(|(_, line)| !self.is_comment(line, false) && !is_header(line));
        Some(lines.map(entry).collect())
    }
}
