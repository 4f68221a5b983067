use std::path::{Path, PathBuf};

use endpos::internal::{Entry, is_shard_folder};
use endpos::shards::Manifest;
use endpos::{FileInfo, Index, Options, Shards, SymbolType};
use endpos_core::internal::file::Header;

use crate::any::with_type;
use crate::{Indexes, Result};

/// An index on the disk: one file, or a folder of shards.
#[derive(Clone, Copy, Debug)]
pub struct Saved<'a> {
    /// Where it is.
    pub path: &'a Path,
    /// Whether it is taken for a folder. Opening fails if it is the other.
    pub is_folder: bool,
}

impl<'a> Saved<'a> {
    /// Whatever is at a path, taken for an index.
    pub fn at(path: &'a Path) -> Self {
        Self { path, is_folder: path.is_dir() }
    }

    /// The index at a path, if one is meant: a damaged or unfinished one is not mistaken for
    /// documents.
    pub fn detect(path: &'a Path) -> Option<Self> {
        (Header::is_index_file(path) || is_shard_folder(path)).then(|| Self::at(path))
    }

    /// Its index files, in the order of their documents.
    pub fn files(self) -> Result<Vec<PathBuf>> {
        Ok(match self.is_folder {
            true => Manifest::read(self.path)?.files().map(|file| self.path.join(file)).collect(),
            false => vec![self.path.to_owned()],
        })
    }

    /// What its text is made of.
    pub fn symbol_type(self) -> Result<SymbolType> {
        Ok(match self.is_folder {
            true => Manifest::read(self.path)?.symbol_type(),
            false => FileInfo::read(self.path)?.symbol_type(),
        })
    }

    /// The header of each of its files, after the file's path from the folder. In a folder, they
    /// are checked to be the ones that its manifest lists.
    pub fn headers(self) -> Result<Vec<(String, FileInfo)>> {
        if !self.is_folder {
            return Ok(vec![(String::new(), FileInfo::read(self.path)?)]);
        }
        let header = |Entry { file, .. }| {
            let info = FileInfo::read(self.path.join(&file))?;
            Ok((file, info))
        };
        Entry::all_of(Manifest::read(self.path)?, self.path)?.into_iter().map(header).collect()
    }

    /// Reads it into memory, or maps it. Nothing may write into a mapped file, a condition that
    /// the manuals of the command and of Python pass on to their users.
    #[expect(unsafe_code, reason = "mapping a file")]
    pub fn open(self, maps: bool, options: &Options<'_>) -> Result<Indexes> {
        let path = self.path;
        let shards = with_type!(S = self.symbol_type()?; wrap => wrap(match (self.is_folder, maps) {
            // SAFETY: the users' promise, above. endpos itself only ever replaces an index file.
            (true, true) => unsafe { Shards::<S>::map_with(path, options) }?,
            // SAFETY: as above.
            (false, true) => unsafe { Index::map_with(path, options) }?.into(),
            (true, false) => Shards::open_with(path, options)?,
            (false, false) => Index::open_with(path, options)?.into(),
        }));
        Indexes::of(shards).map_err(|error| error.about(path))
    }
}
