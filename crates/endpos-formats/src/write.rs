use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use endpos_core::Symbol;
use endpos_core::internal::Replacement;

use crate::error::{self, Error};
use crate::parse::npy_header;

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
        symbols.into_iter().try_for_each(|symbol| symbol.encode(&mut file)).map_err(error::io)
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
    let shape = shape.as_ref();
    let write = |file: &mut dyn Write| {
        let mut room = shape.iter().try_fold(1usize, |values, &len| values.checked_mul(len));
        file.write_all(&npy_header("<i8", shape))?;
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

/// The most that NumPy allows.
const MAX_DIMENSIONS: usize = 64;

/// The absolute path without links of a file that need not exist, though its folder must.
pub(crate) fn resolve(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().or_else(|missing| {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        Ok(folder.unwrap_or(".".as_ref()).canonicalize()?.join(path.file_name().ok_or(missing)?))
    })
}

/// Writes a file that takes the place of `path` only when it is whole.
pub(crate) fn replace(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<(), Error>,
) -> Result<(), Error> {
    let attempt = || {
        let mut file = BufWriter::new(Replacement::create(path)?);
        write(&mut file).map_err(Error::into_io)?;
        file.into_inner()?.commit()
    };
    attempt().map_err(|cause| error::io(cause).within(path.display()))
}

/// Fills a hidden folder, and then gives it the name `path`. An empty folder that is already there
/// may be a mount point or someone's working directory, so it stays, and the files move into it.
pub(crate) fn replace_folder(
    path: &Path,
    fill: impl FnOnce(&Path) -> Result<(), Error>,
) -> Result<(), Error> {
    let attempt = || {
        let target = resolve(path)?;
        let exists = target.is_dir();
        let scratch = tempfile::tempdir_in(target.parent().filter(|_| !exists).unwrap_or(&target))?;
        // A temporary folder may be private; one inside it has the usual permissions.
        let new = scratch.path().join("new");
        fs::create_dir(&new)?;
        fill(&new).map_err(Error::into_io)?;
        if !exists {
            return fs::rename(new, target);
        }
        let entries = fs::read_dir(new)?.collect::<io::Result<Vec<_>>>()?;
        entries
            .iter()
            .try_for_each(|entry| fs::rename(entry.path(), target.join(entry.file_name())))
    };
    attempt().map_err(|cause| error::io(cause).within(path.display()))
}
