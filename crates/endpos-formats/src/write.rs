use std::io::{self, BufWriter, Write};
use std::path::Path;

use endpos_core::Symbol;
use npyz::WriterBuilder;

use crate::error::{self, Error};

/// A symbol as files hold it: a byte, a little-endian token, or a character in UTF-8.
pub trait Encode: Symbol {
    /// Writes the symbol.
    ///
    /// # Errors
    ///
    /// If the stream fails.
    fn encode(self, stream: &mut impl Write) -> io::Result<()> {
        stream.write_all(&self.into().to_le_bytes()[..size_of::<Self>()])
    }
}

impl Encode for u8 {}
impl Encode for u16 {}
impl Encode for u32 {}

impl Encode for char {
    fn encode(self, stream: &mut impl Write) -> io::Result<()> {
        stream.write_all(self.encode_utf8(&mut [0; 4]).as_bytes())
    }
}

/// Writes symbols as the raw and token formats read them. The file appears only when it is whole.
///
/// # Errors
///
/// If the file cannot be written. An earlier file of that name then stays as it was.
pub fn write_raw(
    path: impl AsRef<Path>,
    symbols: impl IntoIterator<Item = impl Encode>,
) -> Result<(), Error> {
    replace(path.as_ref(), |mut file| {
        symbols.into_iter().try_for_each(|symbol| symbol.encode(&mut file))
    })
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
    let shape: Vec<u64> = shape.as_ref().iter().map(|&len| len as u64).collect();
    replace(path.as_ref(), |file| {
        let mut array =
            npyz::WriteOptions::new().default_dtype().shape(&shape).writer(file).begin_nd()?;
        array.extend(values)?;
        array.finish()
    })
}

/// Writes a new file beside `path`, and renames it.
fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let attempt = || {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let create = |path: &Path| std::fs::File::create_new(path);
        let mut file = tempfile::Builder::new().make_in(folder.unwrap_or(".".as_ref()), create)?;
        let mut buffered = BufWriter::new(file.as_file_mut());
        write(&mut buffered)?;
        buffered.into_inner()?.sync_all()?;
        file.persist(path).map(drop).map_err(io::Error::from)
    };
    attempt().map_err(|cause| error::io(cause).within(&path.display().to_string()))
}
