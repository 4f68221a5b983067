//! Parquet and Arrow: tables, in each row of which a column holds a string or a list of token ids.
//!
//! A row is a record, and is read by the rules of JSON Lines. Both formats are decoded to Arrow's
//! batches, so only finding and writing those differs between them.

mod batches;
mod categories;
mod choice;
mod column;
mod file;
mod group_writer;
mod ipc;
mod leaves;
mod pages;
mod rebuild;
mod row_groups;
mod timestamps;
mod widths;

use arrow_array::{ArrayRef, RecordBatch};
use arrow_schema::DataType;
use endpos_core::SymbolType;

use batches::{Batch, BatchReader, ColumnPath, damaged, encoded};
use choice::Choice;
use column::Column;
use file::TableFile;
use ipc::Messages;
use rebuild::Texts;
use row_groups::RowGroups;

use super::block::Block;
use super::broken::BrokenRecords;
use super::fields::Fields;
use super::sieve::Sieve;
use super::{Parser, Sink, pass_text};
use crate::cutter::Cutter;
use crate::error::{Error, Fault, TableFault, fail};
use crate::format::Format;
use crate::note::Remark;
use crate::source::Source;
use crate::stream::PIECE;

pub(crate) struct Table {
    format: Format,
    batches: Box<dyn BatchReader>,
    choice: Choice,
    broken: BrokenRecords,
    /// The batch that steps read, once they have begun.
    cursor: Option<Cursor>,
}

/// The chosen columns of a batch, and the next cell to pass on.
#[derive(Default)]
struct Cursor {
    texts: Vec<Column>,
    names: Option<Column>,
    first_row: u64,
    rows: usize,
    row: usize,
    field: usize,
    /// Whether a field of this row has been counted as broken.
    is_counted: bool,
}

enum Cell<'c> {
    Text(&'c [u8]),
    Ids(Vec<u64>),
}

impl Table {
    pub(crate) fn open(
        source: Source<'_>,
        format: Format,
        fields: &Fields,
        broken: BrokenRecords,
    ) -> Result<Self, Error> {
        let file = TableFile::open(source, format, &broken.context)?;
        let batches: Box<dyn BatchReader> = match format {
            Format::Parquet => Box::new(RowGroups::open(file)?),
            _ => Box::new(Messages::open(file, broken.label.clone())?),
        };
        let choice = Choice::of(batches.schema().fields(), fields, &broken)?;
        if broken.context.is_for_cleaner() {
            let schema = batches.schema();
            for path in choice.texts.iter().filter(|path| rebuild::is_ordered(&schema, path)) {
                broken.context.note(&broken.label, Remark::Unordered(path.join(".")));
            }
        }
        Ok(Self { format, batches, choice, broken, cursor: None })
    }

    fn column(&self, batch: &RecordBatch, path: &ColumnPath) -> Result<Column, Error> {
        Column::of(batch, path).ok_or_else(|| damaged(self.format, "a batch lacks a column"))
    }

    fn text_columns(&self, batch: &RecordBatch) -> Result<Vec<Column>, Error> {
        self.choice.texts.iter().map(|path| self.column(batch, path)).collect()
    }

    /// The document in a cell. Its every fault is found before any of it is passed on.
    fn cell<'c>(&self, column: &'c Column, row: usize) -> Result<Cell<'c>, Error> {
        if let Some(text) = column.text(row) {
            return Ok(Cell::Text(text));
        }
        let Some(lists) = column.lists().filter(|_| !column.is_null(row)) else {
            return fail(TableFault::Null(column.field.clone()));
        };
        self.broken.context.check_buffer(lists.element_range(row).len() * size_of::<i128>())?;
        let ids = column.ids(lists, row)?;
        // An id of any size may be asked for, and only occurs nowhere.
        if !self.broken.context.role().is_asking()
            && let Some(offset) = ids.iter().position(|&id| id > u32::MAX.into())
        {
            return fail(Fault::IdTooLarge { id: ids[offset], offset, symbols: SymbolType::U32 });
        }
        Ok(Cell::Ids(ids))
    }

    /// The same in the second reading, which leaves a broken cell as it is.
    fn sound_cell<'c>(&self, column: &'c Column, row: usize) -> Result<Option<Cell<'c>>, Error> {
        match self.cell(column, row).map_err(Error::of_record) {
            Err(error) if error.is_of_record() => Ok(None),
            cell => cell.map(Some),
        }
    }

    /// Passes on the cursor's cell as a document.
    fn pass(&self, cursor: &mut Cursor, sink: &mut dyn Sink) -> Result<(), Error> {
        let Cursor { row, field, first_row, .. } = *cursor;
        let locate = |error: Error| error.in_row(first_row + row as u64);
        let name = cursor.names.as_ref().and_then(|names| names.name(row));
        sink.start(name.as_deref())?;
        let passed = match self.cell(&cursor.texts[field], row) {
            Ok(Cell::Text(text)) => pass_text(text, sink),
            Ok(Cell::Ids(ids)) => ids.chunks(PIECE).try_for_each(|piece| sink.ids(piece)),
            Err(error) => {
                let error = locate(error.of_record());
                let is_counted = std::mem::replace(&mut cursor.is_counted, true);
                return if is_counted && error.is_of_record() {
                    Ok(())
                } else {
                    self.broken.skip(error)
                };
            }
        };
        self.broken.context.tally().add_sound();
        passed.map_err(locate)
    }

    /// What stays of a column.
    fn cut(
        &self,
        column: &Column,
        texts: &mut Texts,
        cutter: &mut Cutter<'_>,
    ) -> Result<ArrayRef, Error> {
        let rows = 0..column.array.len();
        let Some(lists) = column.lists() else {
            let kept = rows.map(|row| match column.text(row) {
                Some(text) => Ok(Some(cutter.next_text(text)?.joined(text))),
                None => cutter.pass_broken(b"").map(|()| None),
            });
            let kept = kept.collect::<Result<Vec<_>, _>>()?;
            let kept = kept.iter().map(Option::as_deref).collect();
            return encoded(|| texts.column(column.array.data_type(), kept));
        };
        // The items are taken by their places, so they keep their type.
        let mut places = Vec::new();
        let mut lengths = Vec::new();
        for row in rows {
            let mut own: Vec<_> = lists.element_range(row).map(|place| place as u64).collect();
            match self.sound_cell(column, row)? {
                Some(Cell::Ids(ids)) => own = cutter.next_tokens(ids.into_iter())?.joined(&own),
                _ => cutter.pass_broken(b"")?,
            }
            if column.array.is_null(row) {
                own.clear();
            }
            lengths.push(own.len());
            places.extend(own);
        }
        encoded(|| rebuild::lists(&column.array, lists.values(), places, lengths))
    }

    /// How many documents a row gave.
    fn documents_in(
        &self,
        columns: &[Column],
        row: usize,
        sieve: &Sieve<'_>,
    ) -> Result<usize, Error> {
        if sieve.separator.is_none() {
            return Ok(columns.len());
        }
        let documents = columns.iter().map(|column| match self.sound_cell(column, row)? {
            Some(Cell::Ids(ids)) => Ok(sieve.documents_in(&ids)),
            _ => Ok(1),
        });
        documents.sum()
    }

    /// Writes all batches as `edit` makes them. `output` is what `edit` and `write` both need.
    fn rewrite<O>(
        &mut self,
        output: &mut O,
        edit: &mut dyn FnMut(&Self, &RecordBatch, &mut O) -> Result<RecordBatch, Error>,
        write: fn(&mut O, &[u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.batches.keep_all_values()?;
        let mut next = self.batches.next()?;
        // Editing no rows shows the output's schema, even for a table without any.
        let no_rows = encoded(|| Ok::<_, Error>(RecordBatch::new_empty(self.batches.schema())))?;
        let schema = edit(self, &no_rows, output)?.schema();
        let mut writer = self.batches.writer(&schema, &self.choice.texts)?;
        while let Some(batch) = next {
            let rows = edit(self, &batch.rows, output)?;
            write(output, &writer.write(&Batch { rows, ..batch })?)?;
            drop(batch.rows);
            next = self.batches.next()?;
        }
        write(output, &writer.finish()?)
    }
}

impl Parser for Table {
    fn symbols(&self) -> Option<SymbolType> {
        self.choice.symbols
    }

    fn step(&mut self, sink: &mut dyn Sink) -> Result<bool, Error> {
        let mut cursor = self.cursor.take().unwrap_or_else(|| {
            let Choice { texts, name, .. } = &self.choice;
            self.batches.select(&texts.iter().chain(name).collect::<Vec<_>>());
            Cursor::default()
        });
        while cursor.row == cursor.rows {
            // Only one batch is held at a time.
            drop(cursor);
            let Some(Batch { rows, first_row, .. }) = self.batches.next()? else {
                return Ok(false);
            };
            cursor = Cursor {
                texts: self.text_columns(&rows)?,
                names: self
                    .choice
                    .name
                    .as_ref()
                    .map(|path| self.column(&rows, path))
                    .transpose()?,
                first_row,
                rows: rows.num_rows(),
                ..Cursor::default()
            };
        }
        self.pass(&mut cursor, sink)?;
        cursor.field = (cursor.field + 1) % cursor.texts.len();
        if cursor.field == 0 {
            cursor.row += 1;
            cursor.is_counted = false;
        }
        self.cursor = Some(cursor);
        Ok(true)
    }

    fn cleaned_format(&self) -> Format {
        self.format
    }

    fn clean(&mut self, cutter: &mut Cutter<'_>) -> Result<(), Error> {
        let mut texts = Texts::new(self.batches.has_one_dictionary());
        let mut edit = |table: &Self, batch: &RecordBatch, cutter: &mut Cutter<'_>| {
            let path = &table.choice.texts[0];
            let column = table.cut(&table.column(batch, path)?, &mut texts, cutter)?;
            table.broken.context.check_buffer(2 * column.get_array_memory_size())?;
            encoded(|| rebuild::replaced(batch, path, column))
        };
        self.rewrite(cutter, &mut edit, Cutter::write)
    }

    fn filter(&mut self, sieve: &mut Sieve<'_>) -> Result<(), Error> {
        let has_one_dictionary = self.batches.has_one_dictionary();
        let mut texts = Vec::from_iter(self.choice.texts.iter().map(|_| Texts::new(true)));
        let mut edit = |table: &Self, batch: &RecordBatch, sieve: &mut Sieve<'_>| {
            let columns = table.text_columns(batch)?;
            let stays = (0..batch.num_rows()).map(|row| {
                let documents = table.documents_in(&columns, row, sieve)?;
                sieve.keeps(documents)
            });
            let stays = stays.collect::<Result<_, _>>()?;
            let mut kept = encoded(|| rebuild::filtered(batch, stays))?;
            // A dictionary would take the text of the other rows along.
            for (path, texts) in table.choice.texts.iter().zip(&mut texts) {
                let column = table.column(&kept, path)?;
                let of @ DataType::Dictionary(..) = column.array.data_type() else { continue };
                if !has_one_dictionary {
                    *texts = Texts::new(false);
                }
                let rows = (0..kept.num_rows()).map(|row| column.text(row)).collect();
                kept = encoded(|| rebuild::replaced(&kept, path, texts.column(of, rows)?))?;
            }
            Ok(kept)
        };
        self.rewrite(sieve, &mut edit, Sieve::write)
    }

    fn blocks(&mut self, _: u64) -> Result<Vec<Block>, Error> {
        self.batches.select(&self.choice.texts.iter().collect::<Vec<_>>());
        self.batches.blocks(self.choice.width as u64)
    }
}
