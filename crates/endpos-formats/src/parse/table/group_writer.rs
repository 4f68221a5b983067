//! Writes a Parquet file like another, a row group at a time.

use std::fs::File;
use std::sync::Arc;

use arrow_array::RecordBatch;
use arrow_schema::{Schema, SchemaRef};
use parquet::arrow::arrow_reader::{ArrowReaderMetadata, ArrowReaderOptions};
use parquet::arrow::arrow_writer::{
    ArrowColumnWriter, ArrowRowGroupWriterFactory, ArrowWriterOptions, compute_leaves,
};
use parquet::arrow::{ArrowSchemaConverter, ArrowWriter};
use parquet::basic::Type as PhysicalType;
use parquet::column::page::{Page, PageReader};
use parquet::errors::ParquetError;
use parquet::file::metadata::ParquetMetaData;
use parquet::file::properties::WriterProperties;
use parquet::file::serialized_reader::SerializedPageReader;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::{SchemaDescriptor, Type};

use super::batches::{Batch, BatchWriter, ColumnPath, encoded};
use super::categories::{self, Primer, Stores};
use super::rebuild::is_ordered;
use crate::error::Error;

pub(super) struct GroupWriter {
    /// The file that is copied, and its footer.
    original: Arc<File>,
    footer: Arc<ParquetMetaData>,
    writer: SerializedFileWriter<Vec<u8>>,
    factory: ArrowRowGroupWriterFactory,
    stores: Stores,
    /// The leaves that keep their dictionaries.
    categorical: Vec<usize>,
    group: Option<OpenGroup>,
    most_bytes: usize,
}

/// A row group that is not written yet, with a writer and perhaps a primer for each leaf.
struct OpenGroup {
    columns: Vec<ArrowColumnWriter>,
    primers: Vec<Option<Primer>>,
    /// Its size before its first row.
    primed_bytes: usize,
}

impl GroupWriter {
    /// A writer of rows with this schema. The columns of `texts` keep no string that no row has. A
    /// row group is split once it has `most_bytes`.
    pub(super) fn new(
        original: File,
        metadata: &ArrowReaderMetadata,
        schema: &SchemaRef,
        texts: &[ColumnPath],
        most_bytes: usize,
    ) -> Result<Self, ParquetError> {
        let footer = Arc::clone(metadata.metadata());
        let own = metadata.parquet_schema();
        let stored = stored_schema(own, schema)?;
        let mut pairs = footer.file_metadata().key_value_metadata().cloned();
        if schema.metadata() != metadata.schema().metadata() {
            for pair in pairs.iter_mut().flatten() {
                pair.value = schema.metadata().get(&pair.key).cloned().or(pair.value.take());
            }
        }
        let mut properties = WriterProperties::builder().set_key_value_metadata(pairs);
        let chunks = footer.row_groups().iter().take(1).flat_map(|group| group.columns());
        for (column, chunk) in stored.columns().iter().zip(chunks) {
            properties =
                properties.set_column_compression(column.path().clone(), chunk.compression());
        }
        // The rows may have been read without the stored Arrow schema, but other readers use it.
        let typed = ArrowReaderMetadata::try_new(Arc::clone(&footer), ArrowReaderOptions::new())?;
        let mut categorical = categories::categorical_leaves(own, typed.schema());
        categorical
            .retain(|&leaf| !texts.iter().any(|path| own.column(leaf).path().parts() == path));
        for &leaf in &categorical {
            properties = categories::for_priming(properties, stored.column(leaf).path());
        }
        // Equality of schemas ignores whether a dictionary is ordered.
        let was_ordered = texts.iter().any(|path| is_ordered(typed.schema(), path));
        // The metadata holds the first writer's Arrow schema, which is replaced only if it must be.
        let options = ArrowWriterOptions::new()
            .with_properties(properties.build())
            .with_parquet_schema(stored)
            .with_skip_arrow_metadata(schema == metadata.schema() && !was_ordered);
        let writer = ArrowWriter::try_new_with_options(Vec::new(), Arc::clone(schema), options)?;
        let (writer, factory) = writer.into_serialized_writer()?;
        let stores = Stores::default();
        Ok(Self {
            original: Arc::new(original),
            footer,
            writer,
            factory: factory.with_page_store_factory(Arc::new(stores.clone())),
            stores,
            categorical,
            group: None,
            most_bytes,
        })
    }

    /// Starts a row group for rows of this one of the original.
    fn open_group(&self, source: usize) -> Result<OpenGroup, ParquetError> {
        let source = self.footer.row_group(source);
        let mut columns =
            self.factory.create_column_writers(self.writer.flushed_row_groups().len())?;
        let mut primers = Vec::from_iter(columns.iter().map(|_| None));
        for &leaf in &self.categorical {
            let file = Arc::clone(&self.original);
            let rows = source.num_rows() as usize;
            let mut pages = SerializedPageReader::new(file, source.column(leaf), rows, None)?;
            if let Some(page @ Page::DictionaryPage { num_values: 1.., .. }) =
                pages.get_next_page()?
            {
                let column = self.writer.schema_descr().column(leaf);
                primers[leaf] = Some(self.stores.prime(&mut columns[leaf], &column, &page)?);
            }
        }
        Ok(OpenGroup { primed_bytes: size_of_all(&columns), columns, primers })
    }

    /// Adds rows of the original's row group `source`.
    fn add(&mut self, rows: &RecordBatch, source: usize) -> Result<(), ParquetError> {
        let mut group = self.group.take().map_or_else(|| self.open_group(source), Ok)?;
        let mut columns = group.columns.iter_mut();
        for (field, array) in rows.schema_ref().fields().iter().zip(rows.columns()) {
            for (leaf, column) in compute_leaves(field, array)?.iter().zip(&mut columns) {
                column.write(leaf)?;
            }
        }
        let is_full = size_of_all(&group.columns) >= group.primed_bytes + self.most_bytes;
        self.group = Some(group);
        if is_full { self.close_group() } else { Ok(()) }
    }

    fn close_group(&mut self) -> Result<(), ParquetError> {
        let Some(OpenGroup { columns, primers, .. }) = self.group.take() else { return Ok(()) };
        let mut group = self.writer.next_row_group()?;
        for (column, primer) in columns.into_iter().zip(primers) {
            let mut chunk = column.close()?;
            if let Some(primer) = primer {
                primer.deduct_from(&mut chunk)?;
            }
            chunk.append_to_row_group(&mut group)?;
        }
        group.close().map(drop)
    }
}

fn size_of_all(columns: &[ArrowColumnWriter]) -> usize {
    columns.iter().map(ArrowColumnWriter::get_estimated_total_bytes).sum()
}

impl BatchWriter for GroupWriter {
    fn write(&mut self, batch: &Batch) -> Result<Vec<u8>, Error> {
        if batch.rows.num_rows() > 0 {
            encoded(|| self.add(&batch.rows, batch.group))?;
        }
        if batch.ends_group {
            encoded(|| self.close_group())?;
        }
        Ok(std::mem::take(self.writer.inner_mut()))
    }

    fn finish(&mut self) -> Result<Vec<u8>, Error> {
        encoded(|| self.writer.finish())?;
        Ok(std::mem::take(self.writer.inner_mut()))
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
