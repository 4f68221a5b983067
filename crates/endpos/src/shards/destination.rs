//! A folder that is being filled: the one process that holds it, and the shards that it is to list.

use std::collections::HashSet;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use endpos_core::internal::error::Fault;
use endpos_core::internal::progress::Monitor;
use endpos_storage::map_on_threads;

use super::folder;
use super::lock::Lock;
use super::manifest::{self, Entry, Manifest};
use super::plan::{Piece, Plan, succinct_part_size, wave};
use crate::prelude::*;
use crate::{Error, ErrorKind, Options, SymbolType};

/// A folder that is being filled. No other build can have it meanwhile. It is a
/// [`Writer`](super::Writer) that takes its options with each call, and so borrows nothing.
#[derive(Debug)]
pub struct Destination {
    folder: PathBuf,
    /// The structure of the shards that it builds.
    pub structure: Structure,
    /// The shards that the new manifest lists so far. Those that other processes have
    /// [built](Entry::build) in the folder are added here.
    pub entries: Vec<Entry>,
    /// The documents that it has been given.
    documents: usize,
    made_folder: bool,
    lock: Lock,
}

impl Destination {
    /// Takes a folder, which is made and marked as unfinished if it is missing.
    ///
    /// # Errors
    ///
    /// If the path is a file or a folder of other files, cannot be written, or has another writer.
    pub fn create(folder: &Path, structure: Structure) -> Result<Self, Error> {
        let (lock, made_folder) = folder::prepare(folder)?;
        let folder = folder.to_owned();
        Ok(Self { folder, structure, entries: Vec::new(), documents: 0, made_folder, lock })
    }

    /// Takes a finished folder, to add to the shards that it has.
    ///
    /// # Errors
    ///
    /// If it is not one of this symbol type, or has another writer.
    pub fn reopen(folder: &Path, structure: Structure, of: SymbolType) -> Result<Self, Error> {
        let lock = Lock::on(folder)?;
        let entries = Manifest::entries_of(folder, of)?;
        let folder = folder.to_owned();
        Ok(Self { folder, structure, entries, documents: 0, made_folder: false, lock })
    }

    fn plan<S: Symbol>(&self, options: &Options<'_>) -> Plan {
        Plan::new::<S>(self.structure, Monitor::new(options).room())
    }

    /// Checks that this process holds the folder.
    ///
    /// # Errors
    ///
    /// If it was forked from the one that does.
    pub fn check_process(&self) -> Result<(), Error> {
        self.lock.check(&self.folder)
    }

    /// As [`Writer::part_size`](super::Writer::part_size).
    pub fn part_size<S: Symbol>(&self, options: &Options<'_>) -> usize {
        // The caller keeps the text, beside what its build takes.
        let beside_text = |size: usize| {
            let room = Monitor::new(options).room();
            room / (room / size + size_of::<S>() + 1)
        };
        match self.part_size_for::<S>(1 << (8 * size_of::<S>()).min(20), options) {
            Some(size) => beside_text(size).clamp(1, size),
            None => self.plan::<S>(options).part_size,
        }
    }

    /// The part size for a text with so many distinct symbols that is given away, if that matters to
    /// the structure.
    pub fn part_size_for<S: Symbol>(
        &self,
        distinct: usize,
        options: &Options<'_>,
    ) -> Option<usize> {
        (self.structure == Structure::Succinct).then(|| succinct_part_size::<S>(distinct, options))
    }

    /// As [`Writer::add`](super::Writer::add). A succinct shard can be larger if the text has no
    /// clone, since its build then drops the text early.
    ///
    /// # Errors
    ///
    /// As there.
    pub fn add<S: Symbol>(&mut self, text: Text<S>, options: &Options<'_>) -> Result<(), Error> {
        self.check_process()?;
        let count = text.document_count();
        let plan = match self.structure {
            Structure::Succinct => Plan::succinct(&text, options)?,
            _ => Some(self.plan::<S>(options)),
        };
        match plan {
            Some(plan) => self.add_in_pieces(&text, plan, options)?,
            None => {
                let blame = self.blame(&text, 0..count);
                let number = self.entries.len();
                let built = Entry::build(&self.folder, number, text, self.structure, options);
                self.entries.push(built.map_err(blame)?);
            }
        }
        self.documents += count;
        Ok(())
    }

    fn add_in_pieces<S: Symbol>(
        &mut self,
        text: &Text<S>,
        plan: Plan,
        options: &Options<'_>,
    ) -> Result<(), Error> {
        let pieces = plan.cut(text);
        let room = plan.room(text);
        let build = |(number, piece): (usize, &Piece), bytes: usize| {
            let options = Monitor::new(options).remaining().memory_budget(bytes);
            let text = some_documents(text, piece.documents.clone());
            Entry::build(&self.folder, number, text, self.structure, &options)
        };
        let mut entries = Vec::new();
        while entries.len() < pieces.len() {
            let left = &pieces[entries.len()..];
            let first_number = self.entries.len() + entries.len();
            let tasks = (first_number..).zip(&left[..wave(left, room)]);
            let results = map_on_threads(tasks.clone(), |task| build(task, task.1.bytes.min(room)));
            for (task, result) in tasks.zip(results) {
                // One that takes more than was expected gets all the room.
                let result = match result {
                    Err(error) if error.kind() == ErrorKind::OverBudget => build(task, room),
                    result => result,
                };
                entries.push(
                    result.map_err(|error| self.blame(text, task.1.documents.clone())(error))?,
                );
            }
        }
        self.entries.extend(entries);
        Ok(())
    }

    /// What makes an error of size name the largest of some documents.
    fn blame<S: Symbol>(
        &self,
        text: &Text<S>,
        documents: Range<usize>,
    ) -> impl FnOnce(Error) -> Error + use<S> {
        let len = |&document: &usize| text.document(document).map_or(0, <[S]>::len);
        let largest = documents.max_by_key(len).map(|document| match text.name(document) {
            Some(name) => (format!("`{name}`"), len(&document)),
            None => ((self.documents + document).to_string(), len(&document)),
        });
        let folder = self.folder.clone();
        move |error| {
            let limit = match error.kind() {
                ErrorKind::TooLarge => "size limit",
                ErrorKind::OverBudget => "memory budget",
                _ => return error,
            };
            let Some((name, len)) = largest else { return error };
            let reason = format!(
                "document {name} has {len} symbols, too many for one shard within the {limit}"
            );
            Fault::in_file(Fault::refused(error.kind(), reason), &folder)
        }
    }

    /// Writes the manifest, and then removes the shards that an earlier build made and that it no
    /// longer lists.
    ///
    /// # Errors
    ///
    /// If a shard is not in the folder, or the manifest cannot be written.
    pub fn finish(mut self, symbol_type: SymbolType) -> Result<Manifest, Error> {
        self.check_process()?;
        let entries = std::mem::take(&mut self.entries);
        entries.iter().try_for_each(|entry| entry.check(&self.folder))?;
        let old = Manifest::read(&self.folder).map_or(Vec::new(), |old| old.entries);
        let manifest = Manifest { symbol_type, entries };
        manifest.write(&self.folder)?;
        self.made_folder = false;
        let kept: HashSet<_> = manifest.entries.iter().map(|entry| &entry.file).collect();
        for Entry { file, .. } in &old {
            if folder::is_shard_name(file) && !kept.contains(file) {
                // A file that stays is litter, and no reason to fail.
                let _ = fs::remove_file(self.folder.join(file));
            }
        }
        Ok(manifest)
    }
}

/// A folder that was made for this build and got no shard is removed again.
impl Drop for Destination {
    fn drop(&mut self) {
        if self.made_folder
            && self.lock.is_held()
            && fs::read_dir(&self.folder).is_ok_and(|files| files.count() == 1)
        {
            let _ = fs::remove_file(self.folder.join(manifest::NAME));
            let _ = fs::remove_dir(&self.folder);
        }
    }
}

fn some_documents<S: Symbol>(text: &Text<S>, documents: Range<usize>) -> Text<S> {
    if documents.len() == text.document_count() {
        return text.clone();
    }
    let mut builder = TextBuilder::new();
    builder.set_metadata(text.metadata());
    for document in documents {
        builder.start_document(text.name(document));
        builder.extend_from_slice(text.document(document).unwrap_or_default());
    }
    builder.finish()
}
