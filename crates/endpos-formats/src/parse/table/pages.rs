//! Stands between a Parquet file and the library's decoders, which take memory for as many values
//! as a page claims to have, and know of no budget.

use std::fs::File;
use std::sync::{Arc, OnceLock};

use parquet::arrow::arrow_reader::RowGroups;
use parquet::column::page::{Page, PageIterator, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::{ParquetMetaData, RowGroupMetaData};
use parquet::file::serialized_reader::SerializedPageReader;

use super::batches::damaged;
use crate::context::Context;
use crate::error::Error;
use crate::format::Format;

/// Why a page was refused. The library keeps only an error's words, so the error is kept here.
pub(super) type Refused = Arc<OnceLock<Error>>;

/// One row group, whose pages are checked.
pub(super) struct CheckedGroup<'a> {
    pub(super) file: Arc<File>,
    pub(super) metadata: &'a ParquetMetaData,
    pub(super) group: &'a RowGroupMetaData,
    pub(super) context: &'a Context,
    pub(super) refused: &'a Refused,
}

impl RowGroups for CheckedGroup<'_> {
    fn num_rows(&self) -> usize {
        self.group.num_rows() as usize
    }

    fn column_chunks(&self, column: usize) -> Result<Box<dyn PageIterator>> {
        let chunk = self.group.column(column);
        let pages = CheckedPages {
            pages: SerializedPageReader::new(Arc::clone(&self.file), chunk, self.num_rows(), None)?,
            chunk_values: chunk.num_values().unsigned_abs(),
            context: self.context.clone(),
            refused: Arc::clone(self.refused),
        };
        Ok(Box::new(OneChunk(Some(Box::new(pages)))))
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
    context: Context,
    refused: Refused,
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
        let page = self.pages.get_next_page()?;
        if let Some(Err(error)) = page.as_ref().map(|page| self.check(page)) {
            return Err(ParquetError::General(self.refused.get_or_init(|| error).to_string()));
        }
        Ok(page)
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
