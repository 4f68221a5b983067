//! Where cleaned documents go, so that no input is overwritten and no boundary is lost.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs;
use std::path::{self, Path, PathBuf};

use same_file::Handle;

use super::original::Original;
use crate::compression::{Compression, inner_extension};
use crate::error::{self, Error, Refusal, fail};
use crate::format::Format;
use crate::input::{Data, Input};
use crate::replace::resolve;
use crate::source::{Source, index_of};

#[derive(Debug)]
pub(super) enum Layout {
    /// The records of all sources in one file.
    File,
    /// The same, where each literal is a line.
    Lines,
    /// One Megatron dataset, with its index beside the output.
    Pair,
    /// A file for each source, at these paths in the output folder.
    Folder(Vec<PathBuf>),
}

/// Refuses an output that is in a folder of inputs, or whose own folder is missing.
pub(super) fn check_place(output: &Path, inputs: &[Input<'_>]) -> Result<(), Error> {
    let Ok(target) = resolve(output) else { return fail(Refusal::NoOutputFolder) };
    for input in inputs.iter().filter(|input| matches!(input.data, Data::File)) {
        match input.path().canonicalize() {
            Ok(path) if path == target => return fail(Refusal::OutputIsInput),
            Ok(path) if target.starts_with(&path) => {
                return fail(Refusal::OutputInFolder(input.label()));
            }
            _ => {}
        }
    }
    Ok(())
}

/// Refuses an output that is one of the sources under another name.
pub(super) fn check_identity(output: &Path, sources: &[Source<'_>]) -> Result<(), Error> {
    if sources.iter().any(has_index) {
        let index = index_of(output);
        check_file_identity(&index, sources).map_err(|error| error.within(index))?;
    }
    check_file_identity(output, sources)
}

/// Whether a source is Megatron's, also before its format has been detected.
fn has_index(source: &Source<'_>) -> bool {
    source.format == Some(Format::Megatron) || source.is_megatron()
}

fn check_file_identity(output: &Path, sources: &[Source<'_>]) -> Result<(), Error> {
    // Opening anything but a regular file could wait for ever.
    let Some(Ok(existing)) = output.is_file().then(|| Handle::from_path(output)) else {
        return Ok(());
    };
    let is_output = |source: &Source<'_>| match source.input.data {
        Data::File if source.bytes.is_some() => {
            let is_same = |path: &Path| {
                path.is_file() && Handle::from_path(path).is_ok_and(|file| file == existing)
            };
            let path = source.input.path();
            is_same(path) || (has_index(source) && is_same(&index_of(path)))
        }
        Data::Stdin => Handle::stdin().is_ok_and(|file| file == existing),
        _ => false,
    };
    if sources.iter().any(is_output) { fail(Refusal::OutputIsInput) } else { Ok(()) }
}

impl Layout {
    /// The layout for these sources, each with the format in which it is written.
    pub(super) fn choose(
        output: &Path,
        originals: &[Original],
        formats: &[Format],
    ) -> Result<Self, Error> {
        let named = Format::named_by(output);
        let is_line = |(original, &format): (&Original, &Format)| {
            format == Format::Lines || (format == Format::Raw && original.is_literal_line())
        };
        let joined = match *formats {
            [Format::Megatron] => Some((Self::Pair, Format::Megatron)),
            [format] => Some((Self::File, format)),
            // An empty file is no table.
            [] => {
                Some((Self::File, named.filter(|named| !named.is_dataset()).unwrap_or(Format::Raw)))
            }
            _ if originals.iter().zip(formats).all(is_line) => Some((Self::Lines, Format::Lines)),
            [first, ..]
                if first.can_be_joined() && formats.iter().all(|&format| format == first) =>
            {
                Some((Self::File, first))
            }
            _ => None,
        };
        let from_folder = originals.iter().any(|original| original.folder.is_some());
        let is_folder_name = output.is_dir()
            || output.to_string_lossy().ends_with(path::is_separator)
            || (from_folder && output.extension().is_none());
        match joined.filter(|_| !is_folder_name) {
            Some((layout, format)) => check_extension(output, format, originals).map(|()| layout),
            None if !is_folder_name && !may_be_folder(output, formats) => {
                fail(Refusal::OutputNotFolder)
            }
            None if is_vacant(output)? => Ok(Self::Folder(names(originals, formats))),
            None => fail(Refusal::OutputNotEmpty),
        }
    }
}

/// Whether datasets may become a folder whose name is that of a file. Parquet's readers take a
/// folder `a.parquet` for one table, but no other format's do.
fn may_be_folder(output: &Path, formats: &[Format]) -> bool {
    match Format::named_by(output) {
        _ if !formats.iter().any(|format| format.is_dataset()) => true,
        Some(Format::Parquet) => formats.iter().all(|&format| format == Format::Parquet),
        Some(_) => false,
        None => inner_extension(output) != "bin",
    }
}

/// Refuses a name under which the output would be misread, unless an input has such a name too.
fn check_extension(output: &Path, format: Format, originals: &[Original]) -> Result<(), Error> {
    let named = Format::named_by(output);
    let is_named_alike =
        |original: &Original| original.path.as_deref().and_then(Format::named_by) == named;
    let has_rows = originals.iter().any(|original| original.format == Some(Format::Npy));
    let extension = inner_extension(output);
    let has_extension = |original: &Original| {
        original.path.as_deref().is_some_and(|path| inner_extension(path) == extension)
    };
    match named {
        _ if format == Format::Megatron && output.extension() != Some("bin".as_ref()) => {
            fail(Refusal::OutputNotTokens)
        }
        // Whatever a `.txt` or a `.csv` holds, it is not Parquet.
        None if format.is_dataset()
            && format != Format::Megatron
            && !extension.is_empty()
            && !originals.iter().any(has_extension) =>
        {
            fail(Refusal::OutputExtension(format))
        }
        Some(Format::Npy) if has_rows && format == Format::Jsonl => fail(Refusal::RaggedRows),
        Some(named) if named != format && !originals.iter().any(is_named_alike) => {
            fail(Refusal::OutputExtension(format))
        }
        None if extension == "endpos" => fail(Refusal::OutputExtension(format)),
        _ => Ok(()),
    }
}

fn is_vacant(folder: &Path) -> Result<bool, Error> {
    if !folder.is_dir() {
        return Ok(!folder.exists());
    }
    Ok(fs::read_dir(folder).map_err(error::io)?.next().is_none())
}

/// Each source's own name, or its path in its input folder. If two would clash, even where case is
/// ignored, every file's name starts with its number instead.
fn names(originals: &[Original], formats: &[Format]) -> Vec<PathBuf> {
    let names: Vec<_> = originals.iter().zip(formats).map(|(of, &to)| name(of, to)).collect();
    let folded = |path: &Path| path.to_string_lossy().to_lowercase();
    let files: HashSet<_> = names.iter().map(|name| folded(name)).collect();
    let mut folders = names.iter().flat_map(|name| name.ancestors().skip(1));
    if files.len() == names.len() && !folders.any(|folder| files.contains(&folded(folder))) {
        return names;
    }
    let digits = (names.len() - 1).to_string().len();
    let numbered = |(number, name): (usize, &PathBuf)| {
        let mut numbered = OsString::from(format!("{number:0digits$}-"));
        numbered.push(name.file_name().unwrap_or_default());
        numbered.into()
    };
    names.iter().enumerate().map(numbered).collect()
}

fn name(original: &Original, format: Format) -> PathBuf {
    let own = original.path.as_deref().and_then(|path| match &original.folder {
        Some(folder) => path.strip_prefix(folder).ok(),
        None => path.file_name().map(Path::new),
    });
    let Some(own) = own else {
        let stem = if original.format.is_some() { "stdin" } else { "text" };
        let is_plain = matches!(format, Format::Raw | Format::Lines);
        return format!("{stem}.{}", if is_plain { "txt" } else { format.name() }).into();
    };
    match Compression::named_by(own) {
        _ if original.format == Some(format) => own.to_owned(),
        Some(_) => own
            .with_extension(format.name())
            .with_added_extension(own.extension().unwrap_or_default()),
        None => own.with_added_extension(format.name()),
    }
}
