//! Parquet: row groups, in each of which every column is a run of compressed pages.

use std::sync::Arc;

use arrow_schema::{Schema, SchemaRef};
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReader,
};
use parquet::arrow::arrow_writer::ArrowWriterOptions;
use parquet::arrow::{
    ArrowSchemaConverter, ArrowWriter, ProjectionMask, parquet_to_arrow_field_levels,
};
use parquet::basic::Type as PhysicalType;
use parquet::errors::ParquetError;
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::properties::WriterProperties;
use parquet::schema::types::{SchemaDescriptor, Type};

use super::batches::{Batch, BatchReader, BatchWriter, ColumnPath, damaged, decoded, encoded};
use super::file::TableFile;
use super::pages::{CheckedGroup, Refused};
use crate::error::{self, Error};
use crate::format::Format;
use crate::parse::block::Block;

/// What a batch aims at. Its rows are limited too, since a footer need not tell how much a
/// dictionary's strings grow when they are decoded.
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
    refused: Refused,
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
            refused: Refused::default(),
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

    fn open_group(&self, group: usize) -> Result<ParquetRecordBatchReader, Error> {
        let room = self.file.context.asked().map_or(BATCH_BYTES, |budget| budget / 16);
        let row_bytes = self.size(group, 8) / self.groups[group].rows + 1;
        let rows = (room.min(BATCH_BYTES) as u64 / row_bytes).clamp(1, BATCH_ROWS);
        let metadata = self.metadata.metadata();
        let pages = CheckedGroup {
            file: Arc::new(self.file.file.try_clone().map_err(error::io)?),
            metadata,
            group: metadata.row_group(group),
            context: &self.file.context,
            refused: &self.refused,
        };
        decoded(Format::Parquet, || {
            let stored = self.metadata.parquet_schema();
            let types = Some(self.metadata.schema().fields());
            let levels = parquet_to_arrow_field_levels(stored, self.selected.clone(), types)?;
            ParquetRecordBatchReader::try_new_with_row_groups(&levels, &pages, rows as usize, None)
        })
    }

    /// The next batch of the open group, which must have as many rows as the footer says.
    fn next_in_group(&mut self) -> Result<Option<Batch>, Error> {
        let Some(reader) = &mut self.reader else { return Ok(None) };
        let group = self.groups[self.next_group - 1];
        let rows = decoded(Format::Parquet, || reader.next().transpose());
        let rows = rows.map_err(|error| self.refused.get().cloned().unwrap_or(error))?;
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
        Ok(Some(Batch { rows, first_row, ends_group: self.rows_read == group.rows }))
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
                self.reader = Some(self.open_group(self.next_group)?);
                self.rows_read = 0;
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

    fn writer(&self, schema: &SchemaRef) -> Result<Box<dyn BatchWriter>, Error> {
        let metadata = self.metadata.metadata();
        let stored = encoded(|| stored_schema(self.metadata.parquet_schema(), schema))?;
        let mut properties = WriterProperties::builder()
            .set_max_row_group_row_count(None)
            .set_key_value_metadata(metadata.file_metadata().key_value_metadata().cloned());
        let chunks = metadata.row_groups().iter().take(1).flat_map(|group| group.columns());
        for (column, chunk) in stored.columns().iter().zip(chunks) {
            properties =
                properties.set_column_compression(column.path().clone(), chunk.compression());
        }
        // The metadata holds the first writer's Arrow schema, which is replaced only if it must be.
        let options = ArrowWriterOptions::new()
            .with_properties(properties.build())
            .with_parquet_schema(stored)
            .with_skip_arrow_metadata(schema == self.metadata.schema());
        let writer =
            encoded(|| ArrowWriter::try_new_with_options(Vec::new(), Arc::clone(schema), options))?;
        let room = self.file.context.asked().map_or(GROUP_BYTES, |budget| budget / 4);
        Ok(Box::new(GroupWriter { writer, most_bytes: room.clamp(BATCH_BYTES, GROUP_BYTES) }))
    }

    fn has_one_dictionary(&self) -> bool {
        false
    }
}

/// The Parquet schema to write. A column keeps its own, which can say more than its Arrow type,
/// unless the library would lay its values out otherwise, as it does those of `INT96` timestamps.
fn stored_schema(
    own: &SchemaDescriptor,
    schema: &Schema,
) -> Result<SchemaDescriptor, ParquetError> {
    let layout = |of: &SchemaDescriptor, root: usize| {
        let leaves = (0..of.num_columns()).filter(|&leaf| of.get_column_root_idx(leaf) == root);
        let leaves = leaves.map(|leaf| of.column(leaf)).map(|leaf| {
            let is_fixed = leaf.physical_type() == PhysicalType::FIXED_LEN_BYTE_ARRAY;
            let width = is_fixed.then(|| leaf.type_length());
            (leaf.physical_type(), width, leaf.max_def_level(), leaf.max_rep_level())
        });
        leaves.collect::<Vec<_>>()
    };
    // The library can write a date in days or in milliseconds.
    let coerced = ArrowSchemaConverter::new().with_coerce_types(true).convert(schema)?;
    let converted = ArrowSchemaConverter::new().convert(schema)?;
    let field = |root: usize| {
        let fits = [&coerced, &converted].iter().any(|of| layout(of, root) == layout(own, root));
        Arc::clone(&if fits { own } else { &converted }.root_schema().get_fields()[root])
    };
    let fields = (0..schema.fields().len()).map(field).collect();
    let root = Type::group_type_builder(own.name()).with_fields(fields).build()?;
    Ok(SchemaDescriptor::new(Arc::new(root)))
}

struct GroupWriter {
    writer: ArrowWriter<Vec<u8>>,
    most_bytes: usize,
}

impl BatchWriter for GroupWriter {
    fn write(&mut self, batch: &Batch) -> Result<Vec<u8>, Error> {
        encoded(|| self.writer.write(&batch.rows))?;
        if batch.ends_group || self.writer.in_progress_size() >= self.most_bytes {
            encoded(|| self.writer.flush())?;
        }
        Ok(std::mem::take(self.writer.inner_mut()))
    }

    fn finish(&mut self) -> Result<Vec<u8>, Error> {
        encoded(|| self.writer.finish())?;
        Ok(std::mem::take(self.writer.inner_mut()))
    }
}
