use std::path::{Path, PathBuf};

use endpos::internal::{Edition, Entry, is_shard_folder, read_files};
use endpos::shards::Manifest;
use endpos::{FileInfo, Index, Options, Shards, SymbolType};
use endpos_core::internal::file::Header;

use crate::any::with_type;
use crate::{Error, Indexes, Result};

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

    /// Its files, as they are at one moment.
    pub fn list(self) -> Result<Listing> {
        Edition::read(self.path, |_| self.read_headers())
    }

    fn read_headers(self) -> Result<Listing> {
        if !self.is_folder {
            let info = FileInfo::read(self.path)?;
            let files = vec![(self.path.to_owned(), info)];
            return Ok(Listing { symbol_type: info.symbol_type(), files });
        }
        let manifest = Manifest::read(self.path)?;
        let symbol_type = manifest.symbol_type();
        let mut files = Vec::new();
        for Entry { file, .. } in Entry::all_of(manifest, self.path)? {
            let path = self.path.join(file);
            let info = FileInfo::read(&path)?;
            files.push((path, info));
        }
        Ok(Listing { symbol_type, files })
    }

    /// Reads it into memory, or maps it. Nothing may write into a mapped file, a condition that
    /// the manuals of the command and of Python pass on to their users.
    pub fn open(self, maps: bool, options: &Options<'_>) -> Result<Indexes> {
        Ok(self.open_listed(maps, options)?.0)
    }

    /// [`open`](Self::open), which also gives the files that it has opened. By the time that they
    /// could be listed again, a writer may have replaced them.
    pub fn open_listed(self, maps: bool, options: &Options<'_>) -> Result<(Indexes, Listing)> {
        Edition::read(self.path, |edition| {
            let listing = self.read_headers()?;
            let indexes = self.open_files(&listing, maps, options)?;
            // A shard's name goes with its content, but a single file's does not.
            if !self.is_folder && edition.is_replaced() {
                return Err(Error::Invalid("it was replaced meanwhile".into()).about(self.path));
            }
            Ok((indexes, listing))
        })
    }

    #[expect(unsafe_code, reason = "mapping a file")]
    fn open_files(self, listing: &Listing, maps: bool, options: &Options<'_>) -> Result<Indexes> {
        let files: Vec<_> = listing.files.iter().map(|(path, _)| path.clone()).collect();
        let shards = with_type!(S = listing.symbol_type; wrap => {
            // SAFETY: the users' promise, above. endpos itself only ever replaces an index file.
            let map = |file| Ok(unsafe { Index::<S>::map_with(file, options) }?);
            wrap(Shards::new(match maps {
                true => files.iter().map(map).collect::<Result<_>>()?,
                false => read_files(&files, options)?,
            }))
        });
        Indexes::of(shards).map_err(|error| error.about(self.path))
    }
}

/// What the headers of a saved index say.
#[derive(Clone, Debug)]
pub struct Listing {
    /// What its text is made of.
    pub symbol_type: SymbolType,
    /// Its index files, in the order of their documents. In a folder, they have been checked to be
    /// the ones that its manifest lists.
    pub files: Vec<(PathBuf, FileInfo)>,
}
