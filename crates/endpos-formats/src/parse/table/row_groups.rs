//! Parquet: row groups, in each of which every column is a run of compressed pages.

use std::sync::Arc;

use arrow_schema::{DataType, SchemaRef, TimeUnit};
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReader, RowSelection, RowSelector,
};
use parquet::arrow::{ProjectionMask, parquet_to_arrow_field_levels};
use parquet::basic::Type as PhysicalType;
use parquet::errors::ParquetError;
use parquet::file::metadata::ColumnChunkMetaData;

use super::batches::{Batch, BatchReader, BatchWriter, ColumnPath, damaged, decoded, encoded};
use super::file::TableFile;
use super::group_writer::GroupWriter;
use super::leaves::map_leaves;
use super::pages::{CheckedGroup, Watch};
use super::timestamps::Units;
use crate::error::{self, Error, TableFault};
use crate::format::Format;
use crate::parse::block::Block;

/// What a batch aims at.
const BATCH_BYTES: usize = 4 << 20;
const BATCH_ROWS: u64 = 1024;

/// A row group is held until it is written, so one that passes this size is split.
const GROUP_BYTES: usize = 128 << 20;

pub(super) struct RowGroups {
    file: TableFile,
    metadata: ArrowReaderMetadata,
    selected: ProjectionMask,
    groups: Vec<Group>,
    next_group: usize,
    /// The reader of the group before that, and how many of its rows are read.
    reader: Option<ParquetRecordBatchReader>,
    rows_read: u64,
    /// What its pages have shown.
    watch: Arc<Watch>,
}

/// Where a row group is.
#[derive(Clone, Copy)]
struct Group {
    offset: u64,
    bytes: u64,
    first_row: u64,
    rows: u64,
}

impl RowGroups {
    pub(super) fn open(file: TableFile) -> Result<Self, Error> {
        file.check_end(b"PAR1")?;
        let metadata = decoded(Format::Parquet, || load(&file))?;
        let groups = groups_of(&metadata, file.len).ok_or_else(|| {
            damaged(Format::Parquet, "its footer disagrees with itself or with the file's size")
        })?;
        let selected = ProjectionMask::all();
        Ok(Self {
            file,
            metadata,
            selected,
            groups,
            next_group: 0,
            reader: None,
            rows_read: 0,
            watch: Arc::new(Watch::new(u64::MAX)),
        })
    }

    fn selected_chunks(&self, group: usize) -> impl Iterator<Item = &ColumnChunkMetaData> {
        let chunks = self.metadata.metadata().row_group(group).columns().iter().enumerate();
        chunks.filter(|(leaf, _)| self.selected.leaf_included(*leaf)).map(|(_, chunk)| chunk)
    }

    /// How many values the selected columns have in a group, where a string counts as its bytes
    /// and any other value as `per_value`.
    fn size(&self, group: usize, per_value: u64) -> u64 {
        let size = |chunk: &ColumnChunkMetaData| match chunk.column_type() {
            PhysicalType::BYTE_ARRAY => {
                let unencoded = chunk.unencoded_byte_array_data_bytes();
                unencoded.unwrap_or(chunk.uncompressed_size()).unsigned_abs()
            }
            _ => chunk.num_values().unsigned_abs().saturating_mul(per_value),
        };
        self.selected_chunks(group).map(size).fold(0, u64::saturating_add)
    }

    fn checked(&self, group: usize) -> Result<CheckedGroup<'_>, Error> {
        let metadata = self.metadata.metadata();
        Ok(CheckedGroup {
            file: Arc::new(self.file.file.try_clone().map_err(error::io)?),
            metadata,
            group: metadata.row_group(group),
            context: &self.file.context,
            watch: &self.watch,
        })
    }

    /// Opens a group after the rows that are read. Its batches are sized for its mean row, or for
    /// the widest that the last reader has met.
    fn open_group(&mut self, group: usize) -> Result<(), Error> {
        let room = self.file.context.asked().map_or(BATCH_BYTES, |budget| budget / 16);
        let room = room.min(BATCH_BYTES) as u64;
        let mean = self.size(group, 8) / self.groups[group].rows;
        let rows = (room / mean.max(self.watch.row_bytes()).max(1)).clamp(1, BATCH_ROWS);
        // So a group is opened again only with batches of half the rows or fewer, ten times at most.
        let most_row_bytes = if rows > 1 { 2 * room / rows } else { u64::MAX };
        self.watch = Arc::new(Watch::new(most_row_bytes));
        self.reader = None;
        let rest = (self.rows_read > 0).then(|| {
            let left = self.groups[group].rows - self.rows_read;
            let read = RowSelector::skip(self.rows_read as usize);
            RowSelection::from(vec![read, RowSelector::select(left as usize)])
        });
        let pages = self.checked(group)?;
        let reader = decoded(Format::Parquet, || {
            let stored = self.metadata.parquet_schema();
            let types = Some(self.metadata.schema().fields());
            let levels = parquet_to_arrow_field_levels(stored, self.selected.clone(), types)?;
            ParquetRecordBatchReader::try_new_with_row_groups(&levels, &pages, rows as usize, rest)
        })?;
        self.reader = Some(reader);
        Ok(())
    }

    /// The unit in which a leaf of `INT96` timestamps loses nothing.
    fn unit_of(&self, leaf: usize) -> Result<TimeUnit, Error> {
        let column = self.metadata.parquet_schema().column(leaf);
        let mut units = Units::all();
        for group in (0..self.groups.len()).filter(|&group| self.groups[group].rows > 0) {
            let group = self.checked(group)?;
            let read = || units.narrow(Arc::clone(&column), group.pages(leaf)?);
            decoded(Format::Parquet, read).map_err(|error| self.watch.cause_of(error))?;
            self.file.context.report()?;
        }
        units.best().ok_or_else(|| Error::new(TableFault::Timestamps(column.path().string())))
    }

    /// The next batch of the open group, which must have as many rows as the footer says.
    fn next_in_group(&mut self) -> Result<Option<Batch>, Error> {
        let rows = loop {
            let Some(reader) = &mut self.reader else { return Ok(None) };
            match decoded(Format::Parquet, || reader.next().transpose()) {
                // A reader's batches have one size, so smaller ones take another reader.
                Err(_) if self.watch.is_too_wide() => self.open_group(self.next_group - 1)?,
                rows => break rows.map_err(|error| self.watch.cause_of(error))?,
            }
        };
        let number = self.next_group - 1;
        let group = self.groups[number];
        let first_row = group.first_row + self.rows_read;
        self.rows_read += rows.as_ref().map_or(0, |rows| rows.num_rows() as u64);
        if self.rows_read > group.rows || (rows.is_none() && self.rows_read < group.rows) {
            return Err(damaged(
                Format::Parquet,
                "a row group has other rows than its footer says",
            ));
        }
        let Some(rows) = rows else {
            self.reader = None;
            return Ok(None);
        };
        self.file.context.check_buffer(rows.get_array_memory_size())?;
        let share = self.rows_read as f64 / group.rows as f64;
        self.file.reach(group.offset + (share * group.bytes as f64) as u64)?;
        Ok(Some(Batch { rows, first_row, group: number, ends_group: self.rows_read == group.rows }))
    }
}

fn load(file: &TableFile) -> Result<ArrowReaderMetadata, ParquetError> {
    let metadata = ArrowReaderMetadata::load(&file.file, ArrowReaderOptions::new())?;
    let columns = metadata.parquet_schema().columns();
    if columns.iter().all(|column| column.physical_type() != PhysicalType::INT96) {
        return Ok(metadata);
    }
    // The stored Arrow schema could turn these timestamps into seconds, which Parquet cannot hold.
    let options = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
    ArrowReaderMetadata::try_new(Arc::clone(metadata.metadata()), options)
}

/// The groups, if all lie within the file and their rows add up.
fn groups_of(metadata: &ArrowReaderMetadata, file_len: u64) -> Option<Vec<Group>> {
    let mut groups = Vec::new();
    let mut first_row = 0u64;
    for group in metadata.metadata().row_groups() {
        let mut start = file_len;
        let mut end = 0;
        for chunk in group.columns() {
            let offset = chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset());
            let offset = u64::try_from(offset).ok()?;
            start = start.min(offset);
            end = end.max(offset + u64::try_from(chunk.compressed_size()).ok()?);
        }
        if end > file_len || group.num_columns() != metadata.parquet_schema().num_columns() {
            return None;
        }
        let rows = u64::try_from(group.num_rows()).ok()?;
        groups.push(Group { offset: start, bytes: end.saturating_sub(start), first_row, rows });
        first_row = first_row.checked_add(rows)?;
    }
    // Some writers leave the total at 0.
    let total = metadata.metadata().file_metadata().num_rows();
    (total == 0 || u64::try_from(total) == Ok(first_row)).then_some(groups)
}

impl BatchReader for RowGroups {
    fn schema(&self) -> SchemaRef {
        Arc::clone(self.metadata.schema())
    }

    fn select(&mut self, columns: &[&ColumnPath]) {
        let schema = self.metadata.parquet_schema();
        let is_selected = |&leaf: &usize| {
            columns.iter().any(|path| schema.column(leaf).path().parts().starts_with(path))
        };
        self.selected =
            ProjectionMask::leaves(schema, (0..schema.num_columns()).filter(is_selected));
    }

    fn next(&mut self) -> Result<Option<Batch>, Error> {
        loop {
            if let Some(batch) = self.next_in_group()? {
                return Ok(Some(batch));
            }
            let Some(group) = self.groups.get(self.next_group) else {
                return self.file.reach(u64::MAX).map(|()| None);
            };
            if group.rows > 0 && self.file.range.contains(&group.offset) {
                self.rows_read = 0;
                self.open_group(self.next_group)?;
            }
            self.next_group += 1;
        }
    }

    fn blocks(&mut self, _: u64) -> Result<Vec<Block>, Error> {
        let groups = self.groups.iter().enumerate().filter(|(_, group)| group.rows > 0);
        let block = |(number, group): (usize, &Group)| Block {
            offset: group.offset,
            size: self.size(number, 1).saturating_add(group.rows),
        };
        Ok(groups.map(block).collect())
    }

    fn keep_all_values(&mut self) -> Result<(), Error> {
        let columns = self.metadata.parquet_schema().columns();
        let unit = |leaf: usize| {
            (columns[leaf].physical_type() == PhysicalType::INT96).then(|| self.unit_of(leaf))
        };
        let units = (0..columns.len()).map(|leaf| unit(leaf).transpose());
        let units = units.collect::<Result<Vec<_>, _>>()?;
        if units.iter().all(Option::is_none) {
            return Ok(());
        }
        let schema = map_leaves(self.metadata.schema(), &mut |leaf, own| {
            units[leaf].map_or_else(|| own.clone(), |unit| DataType::Timestamp(unit, None))
        });
        let options = ArrowReaderOptions::new().with_schema(Arc::new(schema));
        let footer = Arc::clone(self.metadata.metadata());
        self.metadata = encoded(|| ArrowReaderMetadata::try_new(footer, options))?;
        // The pages of all groups were measured together.
        self.watch = Arc::new(Watch::new(u64::MAX));
        Ok(())
    }

    fn writer(
        &self,
        schema: &SchemaRef,
        texts: &[ColumnPath],
    ) -> Result<Box<dyn BatchWriter>, Error> {
        let file = self.file.file.try_clone().map_err(error::io)?;
        let room = self.file.context.asked().map_or(GROUP_BYTES, |budget| budget / 4);
        let most_bytes = room.clamp(BATCH_BYTES, GROUP_BYTES);
        Ok(Box::new(encoded(|| GroupWriter::new(file, &self.metadata, schema, texts, most_bytes))?))
    }

    fn has_one_dictionary(&self) -> bool {
        false
    }
}
