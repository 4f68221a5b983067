//! Which files of a folder are read.

use std::fs;
use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobMatcher};
use walkdir::{DirEntry, WalkDir};

use crate::context::Context;
use crate::error::{self, Error, Refusal};
use crate::note::Remark;
use crate::usage::Given;

/// The globs of [`Reader::include`](crate::Reader::include) and `exclude`, as they were written.
#[derive(Clone, Debug, Default)]
pub(crate) struct Selection {
    pub(crate) include: Vec<String>,
    pub(crate) exclude: Vec<String>,
}

impl Selection {
    /// The chosen files in a folder and beneath it, in the order of their names.
    pub(crate) fn files_in(&self, folder: &Path, context: &Context) -> Result<Vec<PathBuf>, Error> {
        let include = Globs::new(&self.include, Given::Include, folder, context)?;
        let exclude = Globs::new(&self.exclude, Given::Exclude, folder, context)?;
        let is_included = |path: &Path| self.include.is_empty() || include.match_any(path);
        let skip = |path: &Path| {
            if is_included(path) {
                context.note(path.display(), Remark::Skipped);
            }
        };
        let is_entered = |entry: &DirEntry| {
            let kind = entry.file_type();
            if entry.depth() == 0 {
                true
            } else if exclude.match_any(entry.path()) {
                false
            } else if is_hidden(entry.path()) || !(kind.is_file() || kind.is_dir()) {
                skip(entry.path());
                false
            } else {
                true
            }
        };

        let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
        let mut files = Vec::new();
        for entry in walk.filter_entry(is_entered) {
            let error = match entry {
                Ok(entry) if entry.file_type().is_file() && is_included(entry.path()) => {
                    files.push(entry.into_path());
                    continue;
                }
                Ok(_) => continue,
                Err(error) => error,
            };
            let path = error.path().unwrap_or(folder).to_owned();
            let is_inside = error.depth() > 0;
            // A folder that cannot be entered may hold files that are included.
            let is_unwanted = || !is_included(&path) && fs::metadata(&path).is_err();
            if is_inside && (exclude.match_any(&path) || is_unwanted()) {
                continue;
            }
            // An editor's lock is a hidden link that leads nowhere.
            if is_inside && is_hidden(&path) {
                skip(&path);
                continue;
            }
            let looping = || std::io::Error::other("links to a folder that contains it");
            let cause = error.into_io_error().unwrap_or_else(looping);
            return Err(error::io(cause).within(path).in_folder(is_inside));
        }
        Ok(files)
    }
}

/// The globs of one option, for the paths in one folder.
struct Globs<'a> {
    globs: Vec<(GlobMatcher, Given)>,
    folder: &'a Path,
    context: &'a Context,
}

impl<'a> Globs<'a> {
    fn new(
        written: &[String],
        option: fn(String) -> Given,
        folder: &'a Path,
        context: &'a Context,
    ) -> Result<Self, Error> {
        let compile = |written: &String| {
            let bare = written.trim_start_matches("./").trim_end_matches('/');
            let glob = GlobBuilder::new(bare).literal_separator(true).build();
            let glob = glob.map_err(|error| Error::new(Refusal::Glob(error)))?;
            Ok((glob.compile_matcher(), option(written.clone())))
        };
        Ok(Self { globs: written.iter().map(compile).collect::<Result<_, _>>()?, folder, context })
    }

    /// Whether a glob matches the file, or a folder between it and the one that is read. People
    /// write any of three things: its name, its path from that folder, or its path as it is shown.
    fn match_any(&self, path: &Path) -> bool {
        let mut is_matched = false;
        // Every glob is tried, since each that matches nothing gets a note.
        for (glob, option) in &self.globs {
            let is_match = |whole: &Path| {
                let spellings =
                    [whole.file_name().map(Path::new), whole.strip_prefix(self.folder).ok()];
                let shown = whole.strip_prefix(".").unwrap_or(whole);
                spellings.into_iter().flatten().chain([shown]).any(|own| glob.is_match(own))
            };
            if path.ancestors().take_while(|&own| own != self.folder).any(is_match) {
                self.context.mark_used(option.clone());
                is_matched = true;
            }
        }
        is_matched
    }
}

/// Whether file managers hide it: a dot file, or their own bookkeeping.
fn is_hidden(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default();
    name.as_encoded_bytes().starts_with(b".")
        || ["Thumbs.db", "desktop.ini", "__MACOSX"].iter().any(|own| name.eq_ignore_ascii_case(own))
}
