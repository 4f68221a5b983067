//! Arrow's two forms. A stream is a schema and then messages, each a dictionary or a batch of rows.
//! A file has the same between two marks, and a footer that lists the messages.
//!
//! The library decodes a message, but the messages are found and read here. So every size is
//! checked against the file and the budget first, and other columns are not even read.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use arrow_array::{Array, ArrayRef};
use arrow_buffer::Buffer;
use arrow_ipc::convert::try_fb_to_schema;
use arrow_ipc::reader::{read_dictionary, read_record_batch};
use arrow_ipc::writer::{DictionaryHandling, FileWriter, IpcWriteOptions, StreamWriter};
use arrow_ipc::{CompressionType, root_as_footer, root_as_message};
use arrow_schema::{DataType, SchemaRef, UnionMode};

use super::batches::{Batch, BatchReader, BatchWriter, ColumnPath, damaged, decoded, encoded};
use super::file::TableFile;
use crate::error::{Error, TableFault, fail};
use crate::format::Format;
use crate::label::Label;
use crate::note::Remark;
use crate::parse::block::Block;
use crate::sniff::{ARROW_FILE_MARK, ARROW_MESSAGE_MARK};

pub(super) struct Messages {
    file: TableFile,
    label: Label,
    schema: SchemaRef,
    form: Form,
    /// The numbers of the outermost columns to read, in order.
    selected: Vec<usize>,
    dictionaries: HashMap<i64, ArrayRef>,
    compression: Option<CompressionType>,
    next_row: u64,
}

enum Form {
    /// Where the next message is, until the stream has ended.
    Stream(Option<u64>),
    /// Where the remaining messages are, dictionaries first, and the footer's own metadata.
    File(std::vec::IntoIter<u64>, Vec<(String, String)>),
}

/// A message whose body has not been read.
struct Message {
    offset: u64,
    header: Vec<u8>,
    body: Range<u64>,
}

impl Message {
    /// The message at `offset`. The one that ends a stream has an empty header.
    fn at(file: &TableFile, offset: u64) -> Result<Self, Error> {
        // Old writers start with the length.
        let has_mark = file.read_array::<4>(offset)? == ARROW_MESSAGE_MARK;
        let start = offset + if has_mark { 8 } else { 4 };
        let len = u32::from_le_bytes(file.read_array(start - 4)?).into();
        let header = file.read(start, len)?;
        let mut message = Self { offset, header, body: start + len..start + len };
        if len > 0 {
            let body_len = message.parsed()?.bodyLength() as u64;
            file.require(message.body.start, body_len)?;
            message.body.end += body_len;
        }
        Ok(message)
    }

    fn parsed(&self) -> Result<arrow_ipc::Message<'_>, Error> {
        root_as_message(&self.header).map_err(|_| self.damaged())
    }

    fn damaged(&self) -> Error {
        damaged(Format::Arrow, format!("the message at byte offset {} is not valid", self.offset))
    }
}

impl Messages {
    pub(super) fn open(file: TableFile, label: Label) -> Result<Self, Error> {
        let (schema, form) = if file.read_array::<6>(0)? == ARROW_FILE_MARK {
            read_footer(&file)?
        } else {
            let first = Message::at(&file, 0)?;
            (schema_of(first.parsed()?.header_as_schema())?, Form::Stream(Some(first.body.end)))
        };
        let selected = (0..schema.fields().len()).collect();
        let dictionaries = HashMap::new();
        Ok(Self {
            file,
            label,
            schema,
            form,
            selected,
            dictionaries,
            compression: None,
            next_row: 0,
        })
    }

    fn next_message(&mut self) -> Result<Option<Message>, Error> {
        let next = match &mut self.form {
            Form::File(offsets, _) => {
                return offsets.next().map(|offset| Message::at(&self.file, offset)).transpose();
            }
            Form::Stream(next) => next,
        };
        let Some(offset) = next.take() else { return Ok(None) };
        if offset == self.file.len {
            self.file.context.note(&self.label, Remark::NoStreamEnd);
            return Ok(None);
        }
        let message = Message::at(&self.file, offset)?;
        if !message.header.is_empty() {
            *next = Some(message.body.end);
            return Ok(Some(message));
        }
        if message.body.end < self.file.len {
            return fail(TableFault::AfterStream(message.body.end));
        }
        Ok(None)
    }

    /// Where in a message's body the buffers of the selected columns are, or with `is_whole` all.
    fn buffers(
        &self,
        message: &Message,
        batch: arrow_ipc::RecordBatch<'_>,
        is_whole: bool,
    ) -> Result<Vec<Range<u64>>, Error> {
        let place = |buffer: &arrow_ipc::Buffer| {
            let start = u64::try_from(buffer.offset()).ok()?;
            let end = start + u64::try_from(buffer.length()).ok()?;
            (end <= message.body.end - message.body.start).then_some(start..end)
        };
        let all = batch.buffers().into_iter().flatten().map(place).collect::<Option<Vec<_>>>();
        let all = all.ok_or_else(|| message.damaged())?;
        let mut view_buffers = batch.variadicBufferCounts().into_iter().flatten();
        let mut selected = Vec::new();
        let mut start = 0usize;
        for (column, field) in self.schema.fields().iter().enumerate() {
            let end = start.saturating_add(buffer_count(field.data_type(), &mut view_buffers));
            if self.selected.contains(&column) {
                selected.extend_from_slice(all.get(start..end).unwrap_or_default());
            }
            start = end;
        }
        // If the counts do not add up, the layout is an older one, or the decoder will object.
        Ok(if is_whole || start != all.len() { all } else { selected })
    }

    /// The memory that these buffers take. One that is compressed starts with its full size.
    fn unpacked_bytes(
        &self,
        message: &Message,
        batch: arrow_ipc::RecordBatch<'_>,
        buffers: &[Range<u64>],
    ) -> Result<u64, Error> {
        buffers.iter().try_fold(0u64, |sum, buffer| {
            let mut bytes = buffer.end - buffer.start;
            if batch.compression().is_some() && bytes >= 8 {
                let full =
                    i64::from_le_bytes(self.file.read_array(message.body.start + buffer.start)?);
                // Not even zstd shrinks a run of one byte so much.
                if full > 0 && full as u64 / bytes > 1 << 16 {
                    return Err(message.damaged());
                }
                bytes = bytes.max(full.try_into().unwrap_or(0));
            }
            Ok(sum.saturating_add(bytes))
        })
    }

    /// A message's body, in which all but the selected buffers are left as zeros. The system gives
    /// no memory to pages that are never written.
    fn body(
        &mut self,
        message: &Message,
        batch: arrow_ipc::RecordBatch<'_>,
        is_whole: bool,
    ) -> Result<Buffer, Error> {
        self.compression = batch.compression().map(|compression| compression.codec());
        let buffers = self.buffers(message, batch, is_whole)?;
        let held = self.dictionaries.values().map(|values| values.get_buffer_memory_size());
        let needed = self.unpacked_bytes(message, batch, &buffers)? as usize;
        self.file.context.check_buffer(held.fold(needed, usize::saturating_add))?;
        let len = (message.body.end - message.body.start) as usize;
        if Vec::<u8>::new().try_reserve_exact(len).is_err() {
            self.file.context.check_buffer(len)?;
        }
        let mut body = vec![0; len];
        for Range { start, end } in buffers {
            self.file.fill(message.body.start + start, &mut body[start as usize..end as usize])?;
        }
        Ok(Buffer::from_vec(body))
    }
}

fn read_footer(file: &TableFile) -> Result<(SchemaRef, Form), Error> {
    file.check_end(ARROW_FILE_MARK)?;
    let invalid = || damaged(Format::Arrow, "its footer is not valid");
    let end = file.len - ARROW_FILE_MARK.len() as u64 - 4;
    let len = u32::from_le_bytes(file.read_array(end)?).into();
    let bytes = file.read(end.checked_sub(len).ok_or_else(invalid)?, len)?;
    let footer = root_as_footer(&bytes).map_err(|_| invalid())?;
    let batches = footer.recordBatches().ok_or_else(invalid)?;
    let blocks = footer.dictionaries().into_iter().flatten().chain(batches);
    let offsets: Vec<_> = blocks.map(|block| block.offset() as u64).collect();
    let pairs = footer.custom_metadata().into_iter().flatten();
    let metadata = pairs.filter_map(|pair| Some((pair.key()?.into(), pair.value()?.into())));
    Ok((schema_of(footer.schema())?, Form::File(offsets.into_iter(), metadata.collect())))
}

fn schema_of(stored: Option<arrow_ipc::Schema<'_>>) -> Result<SchemaRef, Error> {
    let stored = stored.ok_or_else(|| damaged(Format::Arrow, "it has no schema"))?;
    if !stored.endianness().equals_to_target_endianness() {
        return fail(TableFault::Unreadable(Format::Arrow, "it has another byte order"));
    }
    decoded(Format::Arrow, || try_fb_to_schema(stored)).map(Arc::new)
}

/// How many buffers a column has in a message, by Arrow's specification. Most have one for their
/// nulls and one for their values or offsets. Each column of views has as many more as the next of
/// `view_buffers` says.
fn buffer_count(column: &DataType, view_buffers: &mut dyn Iterator<Item = i64>) -> usize {
    use DataType::*;
    let (own, children) = match column {
        Null => (0, vec![]),
        Utf8 | LargeUtf8 | Binary | LargeBinary => (3, vec![]),
        Utf8View | BinaryView => {
            ((view_buffers.next().unwrap_or(0) as usize).saturating_add(2), vec![])
        }
        List(item) | LargeList(item) | Map(item, _) => (2, vec![item]),
        ListView(item) | LargeListView(item) => (3, vec![item]),
        FixedSizeList(item, _) => (1, vec![item]),
        Struct(fields) => (1, fields.iter().collect()),
        RunEndEncoded(ends, values) => (0, vec![ends, values]),
        Union(fields, mode) => {
            let own = if *mode == UnionMode::Dense { 2 } else { 1 };
            (own, fields.iter().map(|(_, field)| field).collect())
        }
        _ => (2, vec![]),
    };
    let nested = children.iter().map(|child| buffer_count(child.data_type(), view_buffers));
    nested.fold(own, usize::saturating_add)
}

impl BatchReader for Messages {
    fn schema(&self) -> SchemaRef {
        Arc::clone(&self.schema)
    }

    fn select(&mut self, columns: &[&ColumnPath]) {
        let fields = self.schema.fields();
        self.selected
            .retain(|&column| columns.iter().any(|path| path[0] == *fields[column].name()));
    }

    fn next(&mut self) -> Result<Option<Batch>, Error> {
        while let Some(message) = self.next_message()? {
            let header = message.parsed()?;
            let version = header.version();
            if let Some(dictionary) = header.header_as_dictionary_batch() {
                let values = dictionary.data().ok_or_else(|| message.damaged())?;
                let body = self.body(&message, values, true)?;
                let Self { schema, dictionaries, .. } = self;
                decoded(Format::Arrow, || {
                    read_dictionary(&body, dictionary, schema, dictionaries, &version)
                })?;
                continue;
            }
            let batch = header.header_as_record_batch().ok_or_else(|| message.damaged())?;
            let first_row = self.next_row;
            let row_count = u32::try_from(batch.length()).map_err(|_| message.damaged())?;
            self.next_row += u64::from(row_count);
            if !self.file.range.contains(&message.offset) {
                continue;
            }
            let body = self.body(&message, batch, false)?;
            let rows = decoded(Format::Arrow, || {
                let selected = Some(&self.selected[..]);
                read_record_batch(
                    &body,
                    batch,
                    self.schema(),
                    &self.dictionaries,
                    selected,
                    &version,
                )
            })?;
            self.file.reach(message.body.end)?;
            return Ok(Some(Batch { rows, first_row, group: 0, ends_group: true }));
        }
        self.file.reach(u64::MAX).map(|()| None)
    }

    fn blocks(&mut self, width: u64) -> Result<Vec<Block>, Error> {
        let mut blocks = Vec::new();
        while let Some(message) = self.next_message()? {
            if let Some(batch) = message.parsed()?.header_as_record_batch() {
                // The offsets of the rows stand in for the documents.
                let buffers = self.buffers(&message, batch, false)?;
                let size = self.unpacked_bytes(&message, batch, &buffers)? / width;
                blocks.push(Block { offset: message.offset, size });
            }
        }
        Ok(blocks)
    }

    fn writer(&self, schema: &SchemaRef, _: &[ColumnPath]) -> Result<Box<dyn BatchWriter>, Error> {
        let options =
            encoded(|| IpcWriteOptions::default().try_with_compression(self.compression))?;
        let Form::File(_, metadata) = &self.form else {
            return Ok(Box::new(encoded(|| {
                StreamWriter::try_new_with_options(Vec::new(), schema, options)
            })?));
        };
        // A file's dictionary can grow, but not be replaced.
        let options = options.with_dictionary_handling(DictionaryHandling::Delta);
        let mut writer = encoded(|| FileWriter::try_new_with_options(Vec::new(), schema, options))?;
        metadata.iter().for_each(|(key, value)| writer.write_metadata(key, value));
        Ok(Box::new(writer))
    }

    fn has_one_dictionary(&self) -> bool {
        matches!(self.form, Form::File(..))
    }
}

macro_rules! batch_writer {
    ($($writer:ident),*) => {$(
        impl BatchWriter for $writer<Vec<u8>> {
            fn write(&mut self, batch: &Batch) -> Result<Vec<u8>, Error> {
                if batch.rows.num_rows() > 0 {
                    encoded(|| $writer::write(self, &batch.rows))?;
                }
                Ok(std::mem::take(self.get_mut()))
            }

            fn finish(&mut self) -> Result<Vec<u8>, Error> {
                encoded(|| $writer::finish(self))?;
                Ok(std::mem::take(self.get_mut()))
            }
        }
    )*};
}
batch_writer!(FileWriter, StreamWriter);
