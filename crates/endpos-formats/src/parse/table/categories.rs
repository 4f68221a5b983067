//! Keeps the categories of a Parquet column, as of a categorical of pandas.
//!
//! Readers take them, and their order, from each column chunk's dictionary page. The library's
//! writer fills that page with the values as they come, so `low < mid < high` would be sorted by the
//! first rows, and a category that no row has would be lost. So each chunk is first given a *primer*:
//! rows that list the categories, and that fill pages of their own. Those pages are then left out.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use arrow_array::{ArrayRef, BinaryArray, DictionaryArray, ListArray, StructArray, UInt32Array};
use arrow_buffer::OffsetBuffer;
use arrow_schema::{DataType, Field, Schema};
use bytes::Bytes;
use parquet::arrow::arrow_writer::{
    ArrowColumnChunk, ArrowColumnWriter, InMemoryPageStore, PageKey, PageStore, PageStoreArgs,
    PageStoreFactory, compute_leaves,
};
use parquet::basic::Type as PhysicalType;
use parquet::column::page::Page;
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::properties::{EnabledStatistics, WriterPropertiesBuilder};
use parquet::schema::types::{ColumnDescriptor, ColumnPath, SchemaDescriptor};
use serde_json::Value;

use super::leaves::map_leaves;
use super::widths::entries;

const PAGE_ROWS: usize = 4096;

/// The leaves whose strings are categories to Arrow or to pandas.
pub(super) fn categorical_leaves(stored: &SchemaDescriptor, schema: &Schema) -> Vec<usize> {
    let pandas = schema.metadata().get("pandas").and_then(|json| json.parse::<Value>().ok());
    let described = pandas.as_ref().and_then(|pandas| pandas["columns"].as_array());
    let described = described.into_iter().flatten();
    let named = described.filter(|column| column["pandas_type"] == "categorical");
    let names = Vec::from_iter(named.filter_map(|column| column["field_name"].as_str()));
    let mut leaves = Vec::new();
    map_leaves(schema, &mut |leaf, of| {
        let column = stored.column(leaf);
        let is_named = matches!(column.path().parts(), [name] if names.contains(&name.as_str()));
        if (is_named || matches!(of, DataType::Dictionary(..)))
            && column.physical_type() == PhysicalType::BYTE_ARRAY
        {
            leaves.push(leaf);
        }
        of.clone()
    });
    leaves
}

/// The properties that let a column be primed. Its pages end only after [`PAGE_ROWS`], its
/// dictionary is never given up, and nothing describes the rows of the primer.
pub(super) fn for_priming(
    properties: WriterPropertiesBuilder,
    column: &ColumnPath,
) -> WriterPropertiesBuilder {
    const NO_LIMIT: usize = i32::MAX as usize;
    properties
        .set_column_data_page_row_count_limit(column.clone(), PAGE_ROWS)
        .set_column_data_page_size_limit(column.clone(), NO_LIMIT)
        .set_column_dictionary_page_size_limit(column.clone(), NO_LIMIT)
        .set_column_statistics_enabled(column.clone(), EnabledStatistics::None)
        // A file has an index of pages for all its columns or for none.
        .set_statistics_enabled(EnabledStatistics::Chunk)
        .set_offset_index_disabled(true)
}

/// Makes the stores in which pages wait for the end of their row group. They keep nothing of what
/// they get while a column is primed.
#[derive(Clone, Debug, Default)]
pub(super) struct Stores(Arc<Discarded>);

#[derive(Debug, Default)]
struct Discarded {
    is_priming: AtomicBool,
    /// A page is two: its header and its data.
    pieces: AtomicUsize,
    bytes: AtomicUsize,
}

struct Store {
    kept: InMemoryPageStore,
    discarded: Arc<Discarded>,
}

impl PageStoreFactory for Stores {
    fn create(&self, _: &PageStoreArgs<'_>) -> Result<Box<dyn PageStore>> {
        Ok(Box::new(Store { kept: InMemoryPageStore::default(), discarded: Arc::clone(&self.0) }))
    }
}

impl PageStore for Store {
    fn put(&mut self, piece: Bytes) -> Result<PageKey> {
        if !self.discarded.is_priming.load(Relaxed) {
            return self.kept.put(piece);
        }
        self.discarded.pieces.fetch_add(1, Relaxed);
        self.discarded.bytes.fetch_add(piece.len(), Relaxed);
        self.kept.put(Bytes::new())
    }

    fn take(&mut self, key: PageKey) -> Result<Bytes> {
        self.kept.take(key)
    }

    fn memory_size(&self) -> usize {
        self.kept.memory_size()
    }
}

/// What a column's writer counts, though it is not in the chunk.
pub(super) struct Primer {
    rows: usize,
    bytes: usize,
}

impl Stores {
    /// Gives a new writer, which uses one of these stores, the entries of a dictionary page.
    pub(super) fn prime(
        &self,
        writer: &mut ArrowColumnWriter,
        column: &ColumnDescriptor,
        dictionary: &Page,
    ) -> Result<Primer> {
        let categories: ArrayRef =
            Arc::new(BinaryArray::from_iter_values(Vec::from_iter(entries(dictionary))));
        let pages = categories.len().div_ceil(PAGE_ROWS);
        self.0.is_priming.store(true, Relaxed);
        for start in (0..categories.len()).step_by(PAGE_ROWS) {
            let keys = (start..start + PAGE_ROWS).map(|key| key.min(categories.len() - 1) as u32);
            let keys = UInt32Array::from_iter_values(keys);
            let rows = Arc::new(DictionaryArray::try_new(keys, Arc::clone(&categories))?);
            let (field, rows) = nested(rows, column)?;
            writer.write(&compute_leaves(&field, &rows)?[0])?;
        }
        self.0.is_priming.store(false, Relaxed);
        if self.0.pieces.swap(0, Relaxed) != 2 * pages {
            let why = format!("the categories of column {} cannot be kept", column.path());
            return Err(ParquetError::General(why));
        }
        Ok(Primer { rows: pages * PAGE_ROWS, bytes: self.0.bytes.swap(0, Relaxed) })
    }
}

/// Rows of one value each, as deep in lists and in what may be null as this column's values are.
fn nested(mut rows: ArrayRef, column: &ColumnDescriptor) -> Result<(Field, ArrayRef)> {
    let field =
        |rows: &ArrayRef, is_nullable| Field::new("", rows.data_type().clone(), is_nullable);
    // Each list adds a level of both kinds, and each field that may be null one of definition.
    for _ in column.max_rep_level()..column.max_def_level() {
        rows = Arc::new(StructArray::try_new(vec![field(&rows, true)].into(), vec![rows], None)?);
    }
    for _ in 0..column.max_rep_level() {
        let offsets = OffsetBuffer::from_repeated_length(1, rows.len());
        rows = Arc::new(ListArray::try_new(Arc::new(field(&rows, false)), offsets, rows, None)?);
    }
    Ok((field(&rows, false), rows))
}

impl Primer {
    /// Takes the primer out of what the footer will say of its chunk. The unpacked size of its pages
    /// is not known, so that of the chunk is a bound, which is all that readers use it for.
    pub(super) fn deduct_from(&self, chunk: &mut ArrowColumnChunk) -> Result<()> {
        let close = chunk.close_mut();
        let counted = &close.metadata;
        close.metadata = ColumnChunkMetaData::builder(counted.column_descr_ptr())
            .set_compression_codec(counted.compression_codec())
            .set_encodings_mask(*counted.encodings_mask())
            .set_num_values(counted.num_values() - self.rows as i64)
            .set_total_compressed_size(counted.compressed_size() - self.bytes as i64)
            .set_total_uncompressed_size(counted.uncompressed_size())
            .build()?;
        close.rows_written -= self.rows as u64;
        close.bytes_written -= self.bytes as u64;
        Ok(())
    }
}
