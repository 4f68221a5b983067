//! Stands between a Parquet file and the library's decoders, which take memory for as many values
//! as a page claims to have, and know of no budget.

use std::fs::File;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use parquet::arrow::arrow_reader::RowGroups;
use parquet::column::page::{Page, PageIterator, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::{ParquetMetaData, RowGroupMetaData};
use parquet::file::serialized_reader::SerializedPageReader;

use super::batches::damaged;
use super::widths::Widths;
use crate::context::Context;
use crate::error::Error;
use crate::format::Format;

/// What the pages of all columns show to one reader.
pub(super) struct Watch {
    /// Why a page was refused. The library keeps only an error's words, so the error is kept here.
    refused: OnceLock<Error>,
    /// The sum of each column's widest row so far. Past the most, a batch would be too large, so
    /// the reader is stopped before it decodes the page.
    row_bytes: AtomicU64,
    most_row_bytes: u64,
}

impl Watch {
    pub(super) fn new(most_row_bytes: u64) -> Self {
        Self { refused: OnceLock::new(), row_bytes: AtomicU64::new(0), most_row_bytes }
    }

    pub(super) fn row_bytes(&self) -> u64 {
        self.row_bytes.load(Relaxed)
    }

    pub(super) fn is_too_wide(&self) -> bool {
        self.row_bytes() > self.most_row_bytes
    }

    /// The refusal behind an error of the library, or else that error.
    pub(super) fn cause_of(&self, error: Error) -> Error {
        self.refused.get().cloned().unwrap_or(error)
    }
}

/// One row group, whose pages are checked.
pub(super) struct CheckedGroup<'a> {
    pub(super) file: Arc<File>,
    pub(super) metadata: &'a ParquetMetaData,
    pub(super) group: &'a RowGroupMetaData,
    pub(super) context: &'a Context,
    pub(super) watch: &'a Arc<Watch>,
}

impl CheckedGroup<'_> {
    pub(super) fn pages(&self, column: usize) -> Result<Box<dyn PageReader>> {
        let chunk = self.group.column(column);
        Ok(Box::new(CheckedPages {
            pages: SerializedPageReader::new(Arc::clone(&self.file), chunk, self.num_rows(), None)?,
            chunk_values: chunk.num_values().unsigned_abs(),
            widths: Widths::of(chunk.column_descr_ptr()),
            widest: 0,
            context: self.context.clone(),
            watch: Arc::clone(self.watch),
        }))
    }
}

impl RowGroups for CheckedGroup<'_> {
    fn num_rows(&self) -> usize {
        self.group.num_rows() as usize
    }

    fn column_chunks(&self, column: usize) -> Result<Box<dyn PageIterator>> {
        Ok(Box::new(OneChunk(Some(self.pages(column)?))))
    }

    fn row_groups(&self) -> Box<dyn Iterator<Item = &RowGroupMetaData> + '_> {
        Box::new(std::iter::once(self.group))
    }

    fn metadata(&self) -> &ParquetMetaData {
        self.metadata
    }
}

struct OneChunk(Option<Box<dyn PageReader>>);

impl Iterator for OneChunk {
    type Item = Result<Box<dyn PageReader>>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.take().map(Ok)
    }
}

impl PageIterator for OneChunk {}

struct CheckedPages {
    pages: SerializedPageReader<File>,
    chunk_values: u64,
    widths: Widths,
    widest: u64,
    context: Context,
    watch: Arc<Watch>,
}

impl CheckedPages {
    fn check(&self, page: &Page) -> Result<(), Error> {
        let bytes = page.buffer().len();
        let most_values = match page {
            // A dictionary's values are plain, so each takes at least a bit.
            Page::DictionaryPage { .. } => 8 * bytes as u64,
            _ => self.chunk_values,
        };
        if u64::from(page.num_values()) > most_values {
            return Err(damaged(Format::Parquet, "a page claims more values than it can have"));
        }
        self.context.check_buffer(bytes)
    }
}

impl Iterator for CheckedPages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}

impl PageReader for CheckedPages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        let Some(page) = self.pages.get_next_page()? else { return Ok(None) };
        if let Err(error) = self.check(&page) {
            let refusal = self.watch.refused.get_or_init(|| error);
            return Err(ParquetError::General(refusal.to_string()));
        }
        let growth = self.widths.row_bytes(&page).saturating_sub(self.widest);
        self.widest += growth;
        self.watch.row_bytes.fetch_add(growth, Relaxed);
        if self.watch.is_too_wide() {
            return Err(ParquetError::General("its rows are too wide for a batch".to_owned()));
        }
        Ok(Some(page))
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.pages.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.pages.skip_next_page()
    }

    fn at_record_boundary(&mut self) -> Result<bool> {
        self.pages.at_record_boundary()
    }
}
