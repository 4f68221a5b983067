//! The file that lists a folder's shards.

mod syntax;

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use endpos_core::internal::error::Fault;
use endpos_storage::Replacement;

use super::lock::Lock;
use crate::{Error, ErrorKind, FileInfo, SymbolType};

pub(super) const NAME: &str = "shards.manifest";
/// Far more than any manifest takes.
const MOST_BYTES: u64 = 1 << 28;

/// The list of a folder's shards, in order, each with a checksum that tells it from other files.
///
/// # Examples
///
/// ```
/// use endpos::prelude::*;
/// use endpos::shards::{Manifest, Writer};
/// use endpos::{Options, SymbolType};
///
/// # let parent = tempfile::tempdir()?;
/// # let folder = parent.path().join("fruit");
/// let options = Options::new();
/// let mut writer = Writer::create(&folder, Structure::Array, &options)?;
/// writer.add(&Text::from("banana"))?;
/// writer.add(&Text::from("mango"))?;
/// writer.finish()?;
///
/// let manifest = Manifest::read(&folder)?;
/// assert_eq!((manifest.symbol_type(), manifest.files().len()), (SymbolType::U8, 2));
/// assert!(manifest.files().all(|file| folder.join(file).is_file()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Manifest {
    pub(super) symbol_type: SymbolType,
    pub(super) entries: Vec<Entry>,
}

/// A shard as the manifest lists it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// Its path from the folder.
    pub file: String,
    /// Its [`FileInfo::checksum`].
    pub checksum: u64,
}

impl Manifest {
    /// Reads a folder's manifest, without looking at the shards. O(shards).
    ///
    /// # Errors
    ///
    /// [`Io`](crate::ErrorKind::Io) if it cannot be read,
    /// [`NotAnIndex`](crate::ErrorKind::NotAnIndex) if the folder has none or its first build has
    /// not finished, [`Damaged`](crate::ErrorKind::Damaged) if it is cut short or changed, and
    /// [`Unsupported`](crate::ErrorKind::Unsupported) if it is from a newer release.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::shards::Manifest;
    /// use endpos::ErrorKind;
    ///
    /// let empty = tempfile::tempdir()?;
    /// assert_eq!(Manifest::read(empty.path()).unwrap_err().kind(), ErrorKind::NotAnIndex);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read(folder: impl AsRef<Path>) -> Result<Self, Error> {
        let folder = folder.as_ref();
        let mut bytes = Vec::new();
        let path = folder.join(NAME);
        let unfinished = || {
            let reason = "the shards are unfinished; run the same build again to resume it";
            Fault::in_file(Fault::refused(ErrorKind::NotAnIndex, reason), folder)
        };
        let read = match path.metadata() {
            Ok(metadata) if !metadata.is_file() => Err(io::Error::other("not a regular file")),
            _ => File::open(&path).and_then(|file| file.take(MOST_BYTES).read_to_end(&mut bytes)),
        };
        match read {
            Err(error) if error.kind() == io::ErrorKind::NotFound && folder.is_dir() => {
                let reason =
                    format!("not a folder of shards, or an unfinished one: it has no {NAME}");
                Err(Fault::in_file(Fault::refused(ErrorKind::NotAnIndex, reason), folder))
            }
            Err(error) => Err(Fault::in_file(Fault::io("read", error), &path)),
            Ok(_) => syntax::parse(&bytes)
                .map_err(|error| Fault::in_file(error, &path))?
                .ok_or_else(unfinished),
        }
    }

    /// Makes a folder of shards from index files that were built separately, by writing its
    /// manifest or replacing the one it has. Documents are numbered in the order of `files`.
    /// O(files).
    ///
    /// A relative path starts from the folder, which can then be moved with its files. The files
    /// may have any structures. Only their headers are read, and none is changed or removed.
    ///
    /// # Errors
    ///
    /// As [`FileInfo::read`] for each file, and
    /// [`WrongSymbolType`](crate::ErrorKind::WrongSymbolType) if their symbol types differ.
    /// [`Io`](crate::ErrorKind::Io) if there is no file, a path is not UTF-8 or has a line break,
    /// or the folder cannot be written or has a writer.
    ///
    /// # Examples
    ///
    /// ```
    /// use endpos::prelude::*;
    /// use endpos::shards::Manifest;
    ///
    /// # let temporary = tempfile::tempdir()?;
    /// # let folder = temporary.path();
    /// SuffixArray::new("banana")?.save(folder.join("here.endpos"))?;
    /// Cdawg::new("mango")?.save(folder.join("there.endpos"))?;
    ///
    /// Manifest::join(folder, ["here.endpos", "there.endpos"])?;
    /// assert_eq!(Shards::<u8>::open(folder)?.count("an"), 3);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn join(
        folder: impl AsRef<Path>,
        files: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<Self, Error> {
        let folder = folder.as_ref();
        let _lock = Lock::on(folder)?;
        let invalid =
            |reason| Fault::io("join", io::Error::new(io::ErrorKind::InvalidInput, reason));
        let mut first_type = None;
        let mut entries = Vec::new();
        for file in files {
            let path = folder.join(&file);
            let file = file.as_ref().to_str().filter(|file| !file.contains(['\n', '\r']));
            let reason = "a shard's path must be UTF-8, without line breaks";
            let file = file.ok_or_else(|| Fault::in_file(invalid(reason), &path))?.to_owned();
            let info = FileInfo::read(&path)?;
            let expected = *first_type.get_or_insert(info.symbol_type());
            Fault::check_symbol_type(info.symbol_type(), expected)
                .map_err(|error| Fault::in_file(error, &path))?;
            entries.push(Entry { file, checksum: info.checksum() });
        }
        let symbol_type =
            first_type.ok_or_else(|| Fault::in_file(invalid("no file is given"), folder))?;
        let manifest = Self { symbol_type, entries };
        manifest.write(folder)?;
        Ok(manifest)
    }

    /// What the shards' text is made of. O(1).
    pub fn symbol_type(&self) -> SymbolType {
        self.symbol_type
    }

    /// The shards' files in order, as paths from the folder. O(1) for each.
    pub fn files(&self) -> impl ExactSizeIterator<Item = &Path> {
        self.entries.iter().map(|entry| Path::new(&entry.file))
    }

    /// The shards of a folder that must have this symbol type, as [`Entry::all_of`] gives them.
    pub(super) fn entries_of(folder: &Path, symbol_type: SymbolType) -> Result<Vec<Entry>, Error> {
        let manifest = Self::read(folder)?;
        Fault::check_symbol_type(manifest.symbol_type, symbol_type)
            .map_err(|error| Fault::in_file(error, folder))?;
        Entry::all_of(manifest, folder)
    }

    pub(super) fn write(&self, folder: &Path) -> Result<(), Error> {
        write(folder, &syntax::spell(Some(self)))
    }

    pub(super) fn write_unfinished(folder: &Path) -> Result<(), Error> {
        write(folder, &syntax::spell(None))
    }
}

impl Entry {
    /// The shards of a folder's manifest, once their headers show that they are the ones listed.
    ///
    /// # Errors
    ///
    /// If one is missing or is another file.
    pub fn all_of(manifest: Manifest, folder: &Path) -> Result<Vec<Self>, Error> {
        manifest.entries.iter().try_for_each(|entry| entry.check(folder))?;
        Ok(manifest.entries)
    }

    /// Checks that the file is the one that was listed.
    pub(super) fn check(&self, folder: &Path) -> Result<(), Error> {
        let path = folder.join(&self.file);
        match FileInfo::read(&path)?.checksum() == self.checksum {
            true => Ok(()),
            false => Err(Fault::in_file(
                Fault::damaged("this is not the shard that the manifest lists"),
                &path,
            )),
        }
    }
}

fn write(folder: &Path, text: &str) -> Result<(), Error> {
    let path = folder.join(NAME);
    let written = Replacement::create(&path).and_then(|mut file| {
        file.write_all(text.as_bytes())?;
        file.commit()
    });
    written.map_err(|error| Fault::in_file(Fault::io("write", error), &path))
}
