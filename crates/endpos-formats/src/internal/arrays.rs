//! The files that `endpos array` writes.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use endpos_core::{Symbol, SymbolType};

use crate::error::{self, Error};
use crate::parse::npy;
use crate::replace::replace;

/// Writes symbols as the raw and token formats read them. The file appears only when it is whole.
///
/// # Errors
///
/// If the file cannot be written. An earlier file of that name then stays as it was.
pub fn write_raw<S: Symbol>(
    path: impl AsRef<Path>,
    symbols: impl IntoIterator<Item = S>,
) -> Result<(), Error> {
    replace(path.as_ref(), |file| {
        symbols.into_iter().try_for_each(|symbol| encode(symbol, file)).map_err(error::io)
    })
}

/// Writes a byte, a little-endian token, or a character in UTF-8.
fn encode<S: Symbol>(symbol: S, file: &mut dyn Write) -> io::Result<()> {
    match char::from_u32(symbol.into()).filter(|_| SymbolType::of::<S>() == SymbolType::Char) {
        Some(letter) => file.write_all(letter.encode_utf8(&mut [0; 4]).as_bytes()),
        None => file.write_all(&symbol.into().to_le_bytes()[..size_of::<S>()]),
    }
}

/// Writes a NumPy array of 64-bit integers, row after row. The file appears only when it is whole.
///
/// # Errors
///
/// If the file cannot be written, or the values do not fill the shape. An earlier file of that
/// name then stays as it was.
pub fn write_npy(
    path: impl AsRef<Path>,
    shape: impl AsRef<[usize]>,
    values: impl IntoIterator<Item = i64>,
) -> Result<(), Error> {
    let shape = shape.as_ref();
    let write = |file: &mut dyn Write| {
        let mut room = shape.iter().try_fold(1usize, |values, &len| values.checked_mul(len));
        file.write_all(&npy::header(DTYPE, shape))?;
        for value in values {
            room = room.and_then(|room| room.checked_sub(1));
            file.write_all(&value.to_le_bytes())?;
        }
        if room != Some(0) || shape.len() > MAX_DIMENSIONS {
            return Err(io::Error::other(format!("the values are no array of shape {shape:?}")));
        }
        Ok(())
    };
    replace(path.as_ref(), |file| write(file).map_err(error::io))
}

/// Whether a file is a NumPy array, but not a matrix that [`write_npy`] writes with one of these
/// numbers of columns.
pub fn holds_other_array(path: &Path, columns: &[usize]) -> bool {
    let mut head = Vec::new();
    // Opening anything but a regular file could wait for ever.
    if path.is_file() {
        let _ = File::open(path).and_then(|file| file.take(128).read_to_end(&mut head));
    }
    head.starts_with(npy::MAGIC)
        && !npy::written_columns(DTYPE, &head).is_some_and(|found| columns.contains(&found))
}

const DTYPE: &str = "<i8";

/// The most that NumPy allows.
const MAX_DIMENSIONS: usize = 64;
