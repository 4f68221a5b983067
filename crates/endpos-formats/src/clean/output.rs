//! The second reading: opens each original again, and has its parser write it to its place.

use std::collections::HashSet;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::layout::Layout;
use super::original::Original;
use crate::compression::Compression;
use crate::context::Context;
use crate::cutter::{Cuts, Cutter, NextCuts};
use crate::descriptions;
use crate::error::{self, Error};
use crate::format::Format;
use crate::misread::Misread;
use crate::notation::Notation;
use crate::open::{Pass, Rules, open_for};
use crate::pack::pack;
use crate::parse::Parser;
use crate::parse::sieve::{Omissions, Sieve};
use crate::replace::{NewFolder, replace};
use crate::source::index_of;
use crate::stream::PIECE;

/// What is taken out of the originals.
pub(super) enum Edit<'a, 'b> {
    Ranges(&'a mut Cuts<'b>),
    Records(&'a mut Omissions<'b>),
}

impl Edit<'_, '_> {
    /// How many symbols or records are gone so far.
    fn removed(&self) -> usize {
        match self {
            Self::Ranges(cuts) => cuts.symbols_cut(),
            Self::Records(omissions) => omissions.records_left_out,
        }
    }
}

/// One writing of all originals.
pub(super) struct Output<'a> {
    pub(super) originals: &'a [Original],
    pub(super) notation: &'a Notation,
    pub(super) rules: &'a Rules,
    pub(super) path: &'a Path,
    pub(super) layout: Layout,
    pub(super) context: Context,
}

/// An original that is open again.
struct Reopened<'a> {
    original: &'a Original,
    parser: Box<dyn Parser + 'a>,
    /// Whether it seems to be in another format, and so must not be changed.
    misread: Option<Misread>,
}

impl<'a> Output<'a> {
    pub(super) fn write(&self, edit: &mut Edit<'_, '_>) -> Result<(), Error> {
        match &self.layout {
            Layout::File | Layout::Lines => self.write_file(edit),
            Layout::Pair => self.write_pair(edit),
            Layout::Folder(names) => self.write_folder(names, edit),
        }
    }

    fn write_file(&self, edit: &mut Edit<'_, '_>) -> Result<(), Error> {
        let compression = match self.originals {
            [original] => original.compression_at(self.path),
            _ => Compression::named_by(self.path),
        };
        replace(self.path, |file| {
            self.packed(compression, file, &mut |file| {
                self.originals.iter().try_for_each(|original| {
                    self.rewrite(&mut self.reopen(original, edit)?, edit, file, self.path)
                })
            })?;
            self.finish(edit)
        })
    }

    /// Both files are whole before either appears.
    fn write_pair(&self, edit: &mut Edit<'_, '_>) -> Result<(), Error> {
        let mut reopened = self.reopen(&self.originals[0], edit)?;
        let index_path = index_of(self.path);
        replace(&index_path, |index| {
            replace(self.path, |file| {
                self.packed(None, file, &mut |file| {
                    self.rewrite(&mut reopened, edit, file, self.path)
                })?;
                let written = self.write_index(&mut reopened, index);
                written
                    .and_then(|()| index.flush().map_err(error::io))
                    .map_err(|error| error.within(&index_path))?;
                self.finish(edit)
            })
        })
    }

    fn write_index(&self, reopened: &mut Reopened<'_>, file: &mut dyn Write) -> Result<(), Error> {
        self.packed(None, file, &mut |file| {
            reopened.parser.write_index(&mut |bytes| file.write_all(bytes).map_err(error::io))
        })
    }

    /// Adds what makes a copy of a folder that Hugging Face saved a dataset again.
    fn describe(&self, names: &[PathBuf], folder: &mut NewFolder) -> Result<(), Error> {
        let written: HashSet<_> = names.iter().flat_map(|name| name.ancestors()).collect();
        let mut described = HashSet::new();
        for (original, name) in self.originals.iter().zip(names) {
            let Some(input) = &original.folder else { continue };
            // The descriptions name the files, so those must have kept their names.
            if original.format != Some(Format::Arrow) || original.path != Some(input.join(name)) {
                continue;
            }
            for place in name.ancestors().skip(1).filter(|&place| described.insert(place)) {
                let is_written = |name: &str| written.contains(&*place.join(name));
                for name in descriptions::SAVED.into_iter().filter(|name| !is_written(name)) {
                    let name = place.join(name);
                    if let Some(json) = descriptions::for_copy(&input.join(&name), is_written) {
                        folder.add(&name, |file| file.write_all(&json).map_err(error::io))?;
                    }
                }
            }
        }
        Ok(())
    }

    fn write_folder(&self, names: &[PathBuf], edit: &mut Edit<'_, '_>) -> Result<(), Error> {
        let mut folder = NewFolder::create(self.path, names.len()).map_err(error::io)?;
        for (original, name) in self.originals.iter().zip(names) {
            let mut reopened = self.reopen(original, edit)?;
            if let Edit::Records(omissions) = edit
                && reopened.parser.is_one_document()
                && omissions.has_next()
            {
                if let Some(error) = reopened.misread.and_then(Misread::if_left_out) {
                    return Err(self.refusal(error, original));
                }
                omissions.keeps(1)?;
                continue;
            }
            let shown = self.path.join(name);
            // Bytes that were not decompressed keep their name, and are not compressed again.
            let compression = original.compression_at(name).filter(|_| !original.is_verbatim);
            let mut write = |file: &mut dyn Write| self.rewrite(&mut reopened, edit, file, &shown);
            let added = folder.add(name, |file| self.packed(compression, file, &mut write));
            added.map_err(|error| error.within(&shown))?;
            if original.format == Some(Format::Megatron) {
                let added =
                    folder.add(&index_of(name), |file| self.write_index(&mut reopened, file));
                added.map_err(|error| error.within(index_of(&shown)))?;
            }
        }
        self.describe(names, &mut folder)?;
        self.finish(edit)?;
        folder.commit().map_err(error::io)
    }

    /// The last step before the output appears. Cutting and compressing go on after an input's last
    /// byte is read, so a cancellation may not have been noticed yet.
    fn finish(&self, edit: &mut Edit<'_, '_>) -> Result<(), Error> {
        match edit {
            Edit::Ranges(cuts) => cuts.finish()?,
            Edit::Records(omissions) => omissions.finish()?,
        }
        self.context.report()
    }

    /// Buffers and compresses what `write` writes.
    fn packed(
        &self,
        compression: Option<Compression>,
        file: &mut dyn Write,
        write: &mut dyn FnMut(&mut dyn Write) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut buffered = |file: &mut dyn Write| {
            let watched = Watched { file, context: &self.context };
            let mut file = BufWriter::with_capacity(PIECE, watched);
            write(&mut file).map_err(Error::into_io)?;
            file.into_inner().map(drop).map_err(Into::into)
        };
        match compression {
            Some(compression) => pack(compression, file, buffered),
            None => buffered(file),
        }
        .map_err(error::io)
    }

    fn reopen(&self, original: &'a Original, edit: &Edit<'_, '_>) -> Result<Reopened<'a>, Error> {
        let pass = match edit {
            Edit::Ranges(_) => Pass::Cutting,
            Edit::Records(_) => Pass::Filtering,
        };
        let open = |source| open_for(pass, source, self.notation, self.rules, &self.context);
        let opened = original.reopen().and_then(open);
        let (parser, misread) = opened.map_err(|error| error.within(&original.label))?;
        Ok(Reopened { original, parser, misread })
    }

    /// The refusal of a misread original, with what its advice depends on.
    fn refusal(&self, error: Error, original: &Original) -> Error {
        error.in_folder(original.folder.is_some()).given_as(self.context.role())
    }

    /// Writes one original, as edited, to the file that errors call `path`.
    fn rewrite(
        &self,
        Reopened { original, parser, misread }: &mut Reopened<'_>,
        edit: &mut Edit<'_, '_>,
        file: &mut dyn Write,
        path: &Path,
    ) -> Result<(), Error> {
        let separator = self.notation.separator;
        let context = &self.context;
        let removed_before = edit.removed();
        let written = match edit {
            Edit::Ranges(cuts) => {
                parser.clean(&mut Cutter { cuts: *cuts, file, path, separator, context })
            }
            Edit::Records(omissions) => {
                let keeps = &mut |documents| omissions.keeps(documents);
                parser.filter(&mut Sieve { keeps, file, path, separator, context })
            }
        };
        written.map_err(|error| error.within(&original.label))?;
        let is_changed = edit.removed() > removed_before;
        let is_gone = is_changed && matches!(edit, Edit::Records(_)) && parser.is_one_document();
        let refusal = match misread.take() {
            Some(misread) if is_gone => misread.if_left_out(),
            // A picture among source files is no reason to refuse, as long as it is not taken apart.
            misread => misread.filter(|_| is_changed).map(Misread::if_cut),
        };
        if let Some(error) = refusal {
            return Err(self.refusal(error, original));
        }
        if matches!(self.layout, Layout::Lines) && original.format.is_none() && !is_gone {
            file.write_all(b"\n").map_err(|cause| error::io(cause).within(path))?;
        }
        original.check_unchanged().map_err(|error| error.within(&original.label))
    }
}

/// An output that notices a cancellation. A record is read whole before any of it is compressed,
/// so watching the inputs alone would leave the slowest step deaf.
struct Watched<'a> {
    file: &'a mut dyn Write,
    context: &'a Context,
}

impl Write for Watched<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.context.report().map_err(Error::into_io)?;
        self.file.write(&bytes[..bytes.len().min(PIECE)])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
