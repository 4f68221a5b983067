//! Holds what cannot be written yet, because a header that comes first depends on it.

use std::io::{self, BufRead, BufWriter, Seek, Write};

use tempfile::SpooledTempFile;

use crate::error::{self, Error};
use crate::label::Label;
use crate::stream::{PIECE, Stream};

/// Bytes in memory, or once they are many, in a temporary file.
pub(super) struct Spool(BufWriter<SpooledTempFile>);

impl Spool {
    pub(super) fn new() -> Self {
        Self(BufWriter::new(tempfile::spooled_tempfile(4 << 20)))
    }

    pub(super) fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.0.write_all(bytes).map_err(in_spool)
    }

    /// Gives all that was written to `take`, in pieces of [`PIECE`] bytes and a last one.
    pub(super) fn each_piece(
        &mut self,
        mut take: impl FnMut(&[u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.0.rewind().map_err(in_spool)?;
        let mut stream = Stream::new(self.0.get_mut());
        loop {
            let bytes = stream.peek(PIECE).map_err(|error| error.within(Label::Temporary))?;
            let len = bytes.len().min(PIECE);
            if len == 0 {
                return Ok(());
            }
            take(&bytes[..len])?;
            stream.consume(len);
        }
    }
}

pub(super) fn in_spool(cause: io::Error) -> Error {
    error::io(cause).within(Label::Temporary)
}
