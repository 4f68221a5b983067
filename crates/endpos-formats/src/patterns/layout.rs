//! Which rows and columns of a table hold its patterns.
//!
//! An option settles that, and failing one, a header. Without either, the cells show it: in
//! `27F,AGAGTT` only the second can be a sequence. Names can be letters too, so columns are ranked,
//! and the user hears of a close choice.

use super::cells::{Likeness, Row, Title, has_run_of_bases, is_nucleotide_codes, trimmed};
use super::sheet::{Holds, Sheet};
use crate::error::{Error, Fault, listed};
use crate::note::Remark;
use crate::usage::Given;

/// How far down a header is looked for.
const TITLE_ROWS: usize = 10;

/// So many rows are enough to tell what a column is like.
const SAMPLE_ROWS: usize = 1000;

/// Shorter strings of nucleotide codes are often names or titles: `ACTB`, `cat`, `tag`.
const LONG: usize = 5;

/// Where a table's patterns are.
pub(super) struct Layout {
    /// The rows before this are titles, and the last of them is the header.
    pub(super) first_row: usize,
    pub(super) columns: Vec<usize>,
}

/// What a column's cells are like.
struct Column {
    number: usize,
    title: Option<Title>,
    /// That of at least half of them. The other fields describe only that half.
    likeness: Likeness,
    mean_len: usize,
    has_lower_case: bool,
}

impl Column {
    fn is_long(&self, least: Likeness) -> bool {
        self.likeness >= least && self.mean_len >= LONG
    }

    /// The column with the highest has the patterns. A title such as `primer` is also put above
    /// names, so it counts for less than cells that are plainly DNA.
    fn rank(&self) -> impl Ord + use<> {
        let is_titled = self.title == Some(Title::Patterns);
        let is_hinted = self.title == Some(Title::Either) && self.is_long(Likeness::Capitals);
        (is_titled, self.is_long(Likeness::Sure), is_hinted, self.likeness, self.mean_len)
    }

    /// Whether it has patterns beside the `best` column, as reverse primers beside forward ones.
    fn is_fellow_of(&self, best: &Self) -> bool {
        let is_long_enough = self.mean_len >= LONG || 3 * self.mean_len > 2 * best.mean_len;
        let are_nucleotides = self.likeness == Likeness::Sure && best.likeness == Likeness::Sure;
        self.number == best.number || (are_nucleotides && is_long_enough)
    }

    /// Whether a cell is data of this column, and not a title above it.
    fn suits(&self, cell: &[u8], likeness: Likeness) -> bool {
        match self.likeness {
            Likeness::Sure if likeness == Likeness::Capitals => is_nucleotide_codes(cell),
            own => likeness >= own,
        }
    }
}

impl Sheet<'_> {
    /// The layout of some rows, or `None` if they are no table of patterns.
    pub(super) fn layout(&self, rows: &[Row], delimiter: u8) -> Result<Option<Layout>, Error> {
        if self.asks_for_column() {
            return self.layout_as_asked(rows).map(Some);
        }
        Ok(match self.holds {
            Holds::Text if self.is_named_table => {
                self.layout_of_text(rows).or_else(|| self.layout_by_cells(rows, delimiter))
            }
            Holds::Text => self.layout_of_text(rows),
            _ if rows.iter().all(|row| row.cells.len() == 1) => self.layout_of_list(rows),
            _ => self.layout_by_cells(rows, delimiter),
        })
    }

    fn layout_as_asked(&self, rows: &[Row]) -> Result<Layout, Error> {
        let asked = &self.settings.query_fields;
        let has_any = |row: &Row| asked.iter().any(|title| column_called(row, title).is_ok());
        // If no row has one, the error lists the cells of the first.
        let header = rows.iter().take(TITLE_ROWS).position(has_any).unwrap_or(0);
        let Some(row) = rows.get(header) else {
            return Ok(Layout { first_row: 0, columns: Vec::new() });
        };
        let columns =
            asked.iter().map(|title| column_called(row, title)).collect::<Result<_, _>>()?;
        self.context.mark_used(Given::QueryField);
        Ok(Layout { first_row: header + 1, columns })
    }

    /// Any line can be a pattern of text, even a header. So it takes two signs, of which a title
    /// such as `text` is one. `pattern` counts as both.
    fn layout_of_text(&self, rows: &[Row]) -> Option<Layout> {
        let searched = if self.is_named_table { TITLE_ROWS } else { 1 };
        rows.iter().take(searched).enumerate().find_map(|(header, row)| {
            let titled =
                |title| row.cells.iter().position(|cell| Title::exact(cell) == Some(title));
            let called_pattern = column_called(row, "pattern").ok();
            let column = called_pattern.or(titled(Title::Patterns))?;

            let is_top_of_named_table = self.is_named_table && header == 0;
            let is_header = match row.cells.len() {
                1 => is_top_of_named_table && called_pattern.is_some(),
                _ => {
                    let has_cells_below = rows[header + 1..].iter().any(|row| row.cells.len() > 1);
                    let has_second_sign = is_top_of_named_table
                        || called_pattern.is_some()
                        || titled(Title::Names).is_some();
                    has_cells_below && has_second_sign
                }
            };
            is_header.then(|| Layout { first_row: header + 1, columns: vec![column] })
        })
    }

    /// One column of sequences or ids, which has quotes or starts with a title.
    fn layout_of_list(&self, rows: &[Row]) -> Option<Layout> {
        let first = rows.first()?.cell(0);
        let has_header = Title::of(first).is_some();
        if has_header {
            // In a list of peptides, `PRIMER` is one of them, but `Primer` stands out.
            let second = self.likeness(rows.get(1)?.cell(0));
            let stands_out = first.iter().any(u8::is_ascii_lowercase);
            if second < if stands_out { Likeness::Capitals } else { Likeness::Sure } {
                return None;
            }
            if !stands_out && self.holds == Holds::Sequences {
                self.note(Remark::Heading(rows[0].line));
            }
        }
        Some(Layout { first_row: usize::from(has_header), columns: vec![0] })
    }

    fn layout_by_cells(&self, rows: &[Row], delimiter: u8) -> Option<Layout> {
        let header = self.known_header(rows);
        let titles = header.map(|header| &rows[header]);
        let below = header.map_or(0, |header| header + 1);
        let width = rows.iter().map(|row| row.cells.len()).max()?;
        let filled: Vec<_> =
            (0..width).filter_map(|number| self.column(titles, &rows[below..], number)).collect();
        let candidates = filled
            .iter()
            .filter(|own| own.likeness > Likeness::None && own.title != Some(Title::Names));
        let best = candidates.clone().max_by_key(|own| own.rank());

        // A column that is called just `sequence` has the patterns even if its cells are no good,
        // which is then an error. Only plain DNA elsewhere shows that it has serial numbers, say.
        let is_exact = |number| titles.is_some_and(|row| is_exact_title(row.cell(number)));
        let is_convincing = |own: &&Column| is_exact(own.number) || own.likeness == Likeness::Sure;
        if let Some(number) = (0..width).find(|&number| is_exact(number))
            && best.filter(is_convincing).is_none()
        {
            let layout = Layout { first_row: below, columns: vec![number] };
            return Some(layout).filter(|_| self.holds != Holds::Text);
        }
        let best = best?;
        // Beside such a column, barcodes and the like are extras.
        let is_extra = |own: &Column| is_exact(best.number) && !is_exact(own.number);
        let is_chosen = |own: &&Column| own.is_fellow_of(best) && !is_extra(own);
        let chosen: Vec<_> = candidates.clone().filter(is_chosen).collect();
        let first_row = match header {
            Some(_) => below,
            None => rows.iter().position(|row| self.is_data(row, &chosen))?,
        };

        let has_rival = candidates.filter(|own| own.likeness == best.likeness).count() > 1;
        let may_be_lines = match self.holds {
            // Every id of a line would be a column. And in `5,x` the `x` is more likely a slip than
            // a name.
            Holds::Tokens if is_exact(best.number) => false,
            Holds::Tokens => {
                has_rival || (delimiter == b',' && first_row == 0 && !self.is_named_table)
            }
            // A few words between commas, in a file of other lines.
            _ if best.likeness == Likeness::Letters && header.is_none() => {
                rows.iter().any(|row| row.cells.len() == 1)
            }
            // White space may lie within a sequence.
            _ => delimiter == b'\t' && first_row == 0 && !self.is_named_table && are_alike(&filled),
        };
        if may_be_lines {
            return None;
        }

        self.note_choice(best, chosen.len(), has_rival);
        Some(Layout { first_row, columns: chosen.iter().map(|own| own.number).collect() })
    }

    /// Tells the user if several columns are chosen, or if the one could as well hold names. A
    /// rival is another column that is just as much like patterns.
    fn note_choice(&self, best: &Column, chosen: usize, has_rival: bool) {
        let is_close = match best.likeness {
            Likeness::Sure => false,
            Likeness::Capitals => has_rival,
            Likeness::Letters | Likeness::None => true,
        };
        if chosen > 1 {
            self.note(Remark::SeveralColumns(chosen));
        } else if is_close && best.title.is_none() {
            self.note(Remark::GuessedColumn(best.number + 1));
        }
    }

    /// The first row with a known title above a pattern, unless a row of data comes before it. In
    /// `forward,GATTACA` that word is a name.
    fn known_header(&self, rows: &[Row]) -> Option<usize> {
        let is_plainly_data = |cell: &Vec<u8>| {
            let is_long_enough = cell.len() >= LONG || self.holds == Holds::Tokens;
            (is_long_enough && self.likeness(cell) == Likeness::Sure) || has_run_of_bases(cell)
        };
        let is_header = |row: &Row, below: Option<&Row>| {
            let heads_patterns = |(number, cell): (usize, &Vec<u8>)| {
                let first = below.map_or(&[][..], |below| below.cell(number));
                let heads = |least| self.likeness(first) >= least || has_run_of_bases(first);
                match Title::of(cell) {
                    _ if is_exact_title(cell) => Title::of(first).is_none(),
                    Some(Title::Patterns) => heads(Likeness::Letters),
                    Some(Title::Either) => heads(Likeness::Capitals),
                    _ => false,
                }
            };
            // A title above the whole table has only one cell.
            let is_wide = row.filled() > 1 || below.is_some_and(|below| below.filled() == 1);
            is_wide && row.cells.iter().enumerate().any(heads_patterns)
        };
        let top = rows.iter().take(TITLE_ROWS);
        let above_data = top.take_while(|row| !row.cells.iter().any(is_plainly_data));
        above_data.enumerate().position(|(place, row)| is_header(row, rows.get(place + 1)))
    }

    /// Whether a row is data, in a table whose titles may be any words. A pattern with a slip in it
    /// is, so that it gets an error and is not dropped.
    fn is_data(&self, row: &Row, columns: &[&Column]) -> bool {
        if let [bare] = &row.cells[..] {
            return columns[0].suits(bare, self.likeness(bare));
        }
        let cells = columns.iter().map(|own| (own, trimmed(row.cell(own.number))));
        let cells: Vec<_> = cells.filter(|(_, cell)| !cell.is_empty()).collect();
        let all_suit = cells.iter().all(|(own, cell)| own.suits(cell, self.likeness(cell)));
        (all_suit && !cells.is_empty()) || cells.iter().any(|(_, cell)| has_run_of_bases(cell))
    }

    /// A column, unless it is empty.
    fn column(&self, header: Option<&Row>, rows: &[Row], number: usize) -> Option<Column> {
        // A title, or a pattern without a name, lies in no particular column.
        let is_wide = rows.iter().any(|row| row.cells.len() > 1);
        let rows = rows.iter().filter(|row| row.cells.len() > 1 || !is_wide);
        let cells = rows.take(SAMPLE_ROWS).map(|row| trimmed(row.cell(number)));
        let mut cells: Vec<_> =
            cells.filter(|cell| !cell.is_empty()).map(|cell| (self.likeness(cell), cell)).collect();
        if header.is_none() {
            // A few unknown titles must not outvote a short table.
            let first = cells.iter().position(|&(likeness, _)| likeness >= Likeness::Capitals);
            cells.drain(..first.filter(|&titles| titles <= 3).unwrap_or(0));
        }
        cells.sort();
        let likeness = cells.get(cells.len() / 2)?.0;
        cells.retain(|cell| cell.0 >= likeness);
        Some(Column {
            number,
            title: header.and_then(|row| Title::of(row.cell(number))),
            likeness,
            mean_len: cells.iter().map(|cell| cell.1.len()).sum::<usize>() / cells.len(),
            has_lower_case: cells.iter().flat_map(|cell| cell.1).any(u8::is_ascii_lowercase),
        })
    }
}

fn is_exact_title(cell: &[u8]) -> bool {
    Title::exact(cell) == Some(Title::Patterns)
}

/// Whether columns could be the pieces of one sequence. Single letters beside longer cells are more
/// likely labels.
fn are_alike(columns: &[Column]) -> bool {
    let lens = columns.iter().map(|own| own.mean_len);
    let has_labels = lens.clone().min() == Some(1) && lens.max() > Some(3);
    let looks = |own: &Column| (own.likeness, own.has_lower_case);
    columns.len() > 1 && !has_labels && columns.iter().all(|own| looks(own) == looks(&columns[0]))
}

/// The column whose cell in a header is this title, in either case.
pub(super) fn column_called(header: &Row, title: &str) -> Result<usize, Error> {
    let mut cells = header.cells.iter().map(|cell| trimmed(cell));
    let all = cells.clone();
    cells.position(|cell| cell.eq_ignore_ascii_case(title.as_bytes())).ok_or_else(|| {
        let missing = Fault::MissingColumn { column: title.to_owned(), others: listed(all) };
        Error::new(missing).on_line(header.line)
    })
}
