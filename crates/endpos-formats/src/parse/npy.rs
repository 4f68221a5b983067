//! NumPy's `.npy`: a header that is a Python dictionary of three keys, then the values.
//!
//! The header is read here and not by a library, so that no size in it is trusted.

use std::io::{BufRead, Write};

use endpos_core::SymbolType;
use endpos_core::internal::error::check_size;

use super::sieve::{Sieve, TokenRun};
use super::spool::Spool;
use super::tokens::Integer;
use super::{Parser, Sink};
use crate::context::Context;
use crate::cutter::{Cutter, Place};
use crate::error::{self, Error, Fault, Refusal, excerpt, fail};
use crate::format::Format;
use crate::stream::{PIECE, Stream};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

/// The start of a file of values in row order. `dtype` is NumPy's code, such as `<i8`.
pub(crate) fn header(dtype: &str, shape: &[usize]) -> Vec<u8> {
    let lengths: Vec<_> = shape.iter().map(usize::to_string).collect();
    let shape = lengths.join(", ") + if shape.len() == 1 { "," } else { "" };
    let fields = format!("{}{shape}), }}", before_shape(dtype));
    // Spaces and a newline align the values to 64 bytes.
    let before = MAGIC.len() + 4;
    let len = (before + fields.len() + 1).next_multiple_of(64) - before;
    let padded = format!("{fields:width$}\n", width = len - 1);
    [MAGIC, &[1, 0], &(len as u16).to_le_bytes(), padded.as_bytes()].concat()
}

fn before_shape(dtype: &str) -> String {
    format!("{{'descr': '{dtype}', 'fortran_order': False, 'shape': (")
}

/// The columns of a matrix, if a file starts as [`header`] spells one of this `dtype`.
pub(crate) fn written_columns(dtype: &str, head: &[u8]) -> Option<usize> {
    let head = String::from_utf8_lossy(head);
    let (shape, _) = head.split_once(&before_shape(dtype))?.1.split_once(')')?;
    shape.split_once(", ")?.1.parse().ok()
}

struct Header {
    dtype: String,
    integer: Integer,
    shape: Vec<u64>,
    is_by_column: bool,
}

impl Header {
    fn read(stream: &mut Stream<'_>) -> Result<Self, Error> {
        let invalid = |why| fail(Fault::NpyHeader(why));
        let head = stream.peek(PIECE)?;
        let (start, len) = match head.strip_prefix(MAGIC) {
            Some(&[1, _, a, b, ..]) => (10, u16::from_le_bytes([a, b]).into()),
            Some(&[2 | 3, _, a, b, c, d, ..]) => (12, u32::from_le_bytes([a, b, c, d]) as usize),
            Some([0 | 4.., ..]) => return invalid("its version is unknown"),
            Some(_) => return invalid("its header is cut short"),
            None if head.starts_with(b"PK") => return invalid("it is an .npz archive; unzip it"),
            None => return invalid("it does not start with NumPy's label"),
        };
        let Some(fields) = head[start..].get(..len) else {
            return invalid("its header is cut short");
        };
        let header = Self::parse(&String::from_utf8_lossy(fields))?;
        stream.consume(start + len);
        Ok(header)
    }

    fn parse(fields: &str) -> Result<Self, Error> {
        let fields: String = fields.replace('"', "'").split_whitespace().collect();
        let invalid = |why| Error::new(Fault::NpyHeader(why));
        let after = |key| fields.split_once(&format!("'{key}':")).map(|(_, value)| value);
        let between = |key, open, close| Some(after(key)?.strip_prefix(open)?.split_once(close)?.0);

        let dtype = match between("descr", '\'', '\'') {
            Some(dtype) => dtype,
            None if between("descr", '[', ']').is_some() => "record",
            None => return Err(invalid("its header has no valid `descr`")),
        };
        let &[
            order @ (b'<' | b'>' | b'|' | b'='),
            kind @ (b'i' | b'u'),
            width @ (b'1' | b'2' | b'4' | b'8'),
        ] = dtype.as_bytes()
        else {
            return fail(Refusal::NpyType(excerpt(dtype.as_bytes())));
        };
        let width = usize::from(width - b'0');
        let integer = Integer { width, is_signed: kind == b'i', is_big_endian: order == b'>' };

        let is_by_column = match after("fortran_order") {
            Some(value) if value.starts_with("True") => true,
            Some(value) if value.starts_with("False") => false,
            _ => return Err(invalid("its header has no valid `fortran_order`")),
        };
        // Python 2 wrote long integers with an `L`.
        let length = |length: &str| length.trim_end_matches('L').parse().ok();
        let shape = between("shape", '(', ')')
            .and_then(|lengths| lengths.split_terminator(',').map(length).collect())
            .ok_or_else(|| invalid("its header has no valid `shape`"))?;
        Ok(Self { dtype: dtype.to_owned(), integer, shape, is_by_column })
    }
}

pub(crate) struct Npy<'a> {
    stream: Stream<'a>,
    header: Header,
    name: Option<String>,
    rows: u64,
    columns: u64,
    /// The next value, which is at the end of its row before that row is started.
    rows_started: u64,
    column: u64,
}

impl<'a> Npy<'a> {
    pub(crate) fn open(
        mut stream: Stream<'a>,
        name: Option<String>,
        context: &Context,
    ) -> Result<Self, Error> {
        let mut header = Header::read(&mut stream)?;
        let (rows, columns, name) = match header.shape[..] {
            [len] => (1, len, name),
            [rows, columns] => (rows, columns, None),
            _ => return fail(Refusal::NpyDimensions(header.shape.len())),
        };
        let Some(bytes) = rows
            .checked_mul(columns)
            .and_then(|values| usize::try_from(values).ok()?.checked_mul(header.integer.width))
        else {
            return fail(Fault::NpyHeader("its shape is too large"));
        };
        if columns == 0 {
            // Such rows take no room in the file, so its end does not bound them.
            check_size(rows).map_err(error::limit)?;
        }
        header.is_by_column &= rows > 1 && columns > 1;
        let mut npy =
            Self { stream, header, name, rows, columns, rows_started: 0, column: columns };
        if npy.header.is_by_column {
            // Every row is spread over the whole file.
            check_size(rows * columns).map_err(error::limit)?;
            context.check_buffer(bytes)?;
            npy.require(bytes)?;
        }
        Ok(npy)
    }

    /// Reads ahead, or says how much the file lacks.
    fn require(&mut self, bytes: usize) -> Result<(), Error> {
        let found = self.stream.peek(bytes)?.len();
        if found >= bytes {
            return Ok(());
        }
        let left = (self.rows - self.rows_started) * self.columns + (self.columns - self.column);
        let missing = left - (found / self.header.integer.width) as u64;
        fail(Fault::CutArray(self.stream.offset() + found as u64, missing))
    }

    /// Moves to the next row, or checks that the file ends with the last.
    fn next_row(&mut self) -> Result<bool, Error> {
        if self.rows_started < self.rows {
            self.rows_started += 1;
            self.column = 0;
            return Ok(true);
        }
        if std::mem::take(&mut self.header.is_by_column) {
            self.stream.consume((self.rows * self.columns) as usize * self.header.integer.width);
        }
        if self.stream.peek(1)?.is_empty() {
            return Ok(false);
        }
        fail(Fault::AfterArray(self.stream.offset()))
    }

    /// The next piece of the row: its bytes and its ids.
    fn next_values(&mut self) -> Result<(Vec<u8>, Vec<u64>), Error> {
        let width = self.header.integer.width;
        let offset = self.stream.offset();
        let count = (self.columns - self.column).min((PIECE / width) as u64) as usize;
        let (first, stride, bytes);
        if self.header.is_by_column {
            first = (self.column * self.rows + self.rows_started - 1) as usize * width;
            stride = self.rows as usize * width;
            let values = self.stream.buffered()[first..].chunks(stride).take(count);
            bytes = values.flat_map(|value| &value[..width]).copied().collect();
        } else {
            self.require(count * width)?;
            first = 0;
            stride = width;
            bytes = self.stream.buffered()[..count * width].to_vec();
            self.stream.consume(count * width);
        }
        self.column += count as u64;
        let ids =
            self.header.integer.decode(&bytes, |index| offset + (first + index * stride) as u64)?;
        Ok((bytes, ids))
    }

    /// Writes the only row.
    fn clean_array(&mut self, cutter: &mut Cutter<'_>) -> Result<(), Error> {
        let mut spool = Spool::new();
        let mut len = 0;
        let mut is_after_separator = false;
        let mut place = Place::Inner;
        while place == Place::Inner {
            let (bytes, ids) = self.next_values()?;
            place = if self.column < self.columns { Place::Inner } else { Place::Last };
            let kept = cutter.next_token_piece(ids.into_iter(), place, &mut is_after_separator)?;
            len += kept.len();
            let kept = kept.scaled(self.header.integer.width);
            kept.of(&bytes).try_for_each(|piece| spool.write(piece))?;
        }
        let shape = &[1, len][2 - self.header.shape.len()..];
        cutter.write(&header(&self.header.dtype, shape))?;
        spool.each_piece(|piece| cutter.write(piece))
    }

    /// Spools the documents of the only row that stay, and gives the shape that they have.
    fn filter_run(
        &mut self,
        sieve: &mut Sieve<'_>,
        spool: &mut Spool,
    ) -> Result<Vec<usize>, Error> {
        let mut len = 0;
        while self.next_row()? {
            let mut run = TokenRun::start(sieve)?;
            while self.column < self.columns {
                let (bytes, ids) = self.next_values()?;
                let kept = run.kept(&ids, &bytes, sieve)?;
                len += kept.len() / self.header.integer.width;
                spool.write(&kept)?;
            }
        }
        Ok([1, len][2 - self.header.shape.len()..].to_vec())
    }

    /// The same for whole rows. Each is held until all its documents are counted.
    fn filter_rows(
        &mut self,
        sieve: &mut Sieve<'_>,
        spool: &mut Spool,
    ) -> Result<Vec<usize>, Error> {
        let mut rows = 0;
        while self.next_row()? {
            let mut row_bytes = Vec::new();
            let mut row_ids = Vec::new();
            while self.column < self.columns {
                let (bytes, ids) = self.next_values()?;
                row_bytes.extend(bytes);
                row_ids.extend(ids);
                sieve.context.check_buffer(row_bytes.len() + size_of_val(&row_ids[..]))?;
            }
            if sieve.keeps(sieve.documents_in(&row_ids))? {
                spool.write(&row_bytes)?;
                rows += 1;
            }
        }
        Ok(vec![rows, self.columns as usize])
    }

    /// Writes a row as a line of JSON.
    fn clean_record(&mut self, cutter: &mut Cutter<'_>) -> Result<(), Error> {
        cutter.write(b"{\"text\":[")?;
        let mut comma = "";
        let mut is_after_separator = false;
        let mut place = Place::Inner;
        while place == Place::Inner {
            let (_, ids) = self.next_values()?;
            place = if self.column < self.columns { Place::Inner } else { Place::Last };
            let kept =
                cutter.next_token_piece(ids.iter().copied(), place, &mut is_after_separator)?;
            let mut written = Vec::new();
            for id in kept.of(&ids).flatten() {
                write!(written, "{comma}{id}").map_err(error::io)?;
                comma = ",";
            }
            cutter.write(&written)?;
        }
        cutter.write_line(b"]}", b"\n")
    }
}

impl Parser for Npy<'_> {
    fn symbols(&self) -> Option<SymbolType> {
        Some(if self.header.integer.width <= 2 { SymbolType::U16 } else { SymbolType::U32 })
    }

    fn step(&mut self, sink: &mut dyn Sink) -> Result<bool, Error> {
        if self.column < self.columns {
            sink.ids(&self.next_values()?.1)?;
        } else if self.next_row()? {
            sink.start(self.name.as_deref())?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// Rows that are cut differ in length, which no array can hold.
    fn cleaned_format(&self) -> Format {
        if self.rows == 1 { Format::Npy } else { Format::Jsonl }
    }

    fn clean(&mut self, cutter: &mut Cutter<'_>) -> Result<(), Error> {
        while self.next_row()? {
            match self.cleaned_format() {
                Format::Npy => self.clean_array(cutter)?,
                _ => self.clean_record(cutter)?,
            }
        }
        Ok(())
    }

    fn filter(&mut self, sieve: &mut Sieve<'_>) -> Result<(), Error> {
        // The header comes first and has the shape, so what stays must wait.
        let mut spool = Spool::new();
        let is_run = self.is_one_document() || (self.rows == 1 && sieve.separator.is_some());
        let shape = match is_run {
            true => self.filter_run(sieve, &mut spool)?,
            false => self.filter_rows(sieve, &mut spool)?,
        };
        sieve.write(&header(&self.header.dtype, &shape))?;
        spool.each_piece(|piece| sieve.write(piece))
    }

    fn is_one_document(&self) -> bool {
        self.header.shape.len() == 1
    }
}
