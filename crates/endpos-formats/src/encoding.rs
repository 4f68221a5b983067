//! From bytes to symbols.

use std::borrow::Cow;
use std::io::Read;

use endpos_core::Symbol;

use crate::collector::Collector;
use crate::error::{self, Cause, Error};

/// How files hold a type of symbol.
pub(crate) trait Encoding: Symbol {
    /// The most bytes that a symbol takes.
    const MAX_BYTES: usize = size_of::<Self>();

    /// The symbols at the start of `bytes`, and how many bytes they take.
    fn decode_prefix(bytes: &[u8]) -> (Cow<'_, [Self]>, usize);

    /// Why the `left` bytes at `offset` are no symbol.
    fn fault(offset: u64, left: usize) -> Cause {
        Cause::CutToken { bytes: offset + left as u64, width: size_of::<Self>() }
    }

    /// All the symbols of `bytes`, which are at `offset` in their file.
    fn decode(bytes: &[u8], offset: u64) -> Result<Cow<'_, [Self]>, Error> {
        let (symbols, used) = Self::decode_prefix(bytes);
        if used < bytes.len() {
            return Err(Self::fault(offset + used as u64, bytes.len() - used).error());
        }
        Ok(symbols)
    }
}

impl Encoding for u8 {
    fn decode_prefix(bytes: &[u8]) -> (Cow<'_, [u8]>, usize) {
        (bytes.into(), bytes.len())
    }
}

impl Encoding for char {
    fn decode_prefix(bytes: &[u8]) -> (Cow<'_, [char]>, usize) {
        let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        (valid.chars().collect(), valid.len())
    }

    fn fault(offset: u64, _: usize) -> Cause {
        Cause::Utf8(offset)
    }
}

macro_rules! little_endian {
    ($($type:ty),*) => {$(
        impl Encoding for $type {
            fn decode_prefix(bytes: &[u8]) -> (Cow<'_, [Self]>, usize) {
                let (tokens, rest) = bytes.as_chunks();
                (tokens.iter().copied().map(Self::from_le_bytes).collect(), bytes.len() - rest.len())
            }
        }
    )*};
}

little_endian!(u16, u32);

/// Appends a whole stream to the last document.
pub(crate) fn read_all<S: Encoding>(
    mut stream: impl Read,
    text: &mut Collector<'_, S>,
) -> Result<(), Error> {
    let (mut buffer, mut offset) = (Vec::new(), 0);
    loop {
        let read = stream.by_ref().take(1 << 16).read_to_end(&mut buffer).map_err(error::io)?;
        let (symbols, used) = S::decode_prefix(&buffer);
        text.extend(&symbols)?;
        offset += used as u64;
        // What is left may be the start of a symbol that the next read completes.
        buffer.drain(..used);
        match buffer.len() {
            0 if read == 0 => return Ok(()),
            left if read == 0 || left >= S::MAX_BYTES => return Err(S::fault(offset, left).error()),
            _ => {}
        }
    }
}
