//! The same search as tasks of many processes, which share a folder.
//!
//! First each portion of the text is spooled to the folder. Then come numbered *steps*, each of
//! which is one phase of the [search](super::search), cut into tasks by ranges of slots or of hashes:
//!
//! | Step | Reads | Writes |
//! |---|---|---|
//! | 0 | the text | hashes of stretches, and marks |
//! | 1, 4, … | the hashes | pairs, and suspects |
//! | 2, 5, … | the pairs | marks, and suspects |
//! | 3, 6, … | the suspects of both | marks, and hashes of windows. If there are no hashes, that was the last step. |
//!
//! A task reads only what earlier steps wrote, and its files appear whole. So one that is lost can
//! simply be run again.

use std::path::{Path, PathBuf};

use endpos_core::internal::progress::Monitor;
use endpos_storage::ScratchRoom;

use super::finder::scratch_memory;
use super::search::{Level, Search};
use super::sorter::Sorted;
use super::spool::Spool;
use super::words::{Spacing, spacing_of_letter};
use super::{Copies, DuplicateFinder, FoundDuplicates};
use crate::{Error, Options, Symbol};

/// A search in a shared folder. All its tasks must be given the same.
#[derive(Clone, Debug)]
pub struct SharedSearch {
    /// The folder, which the caller makes and removes.
    pub folder: PathBuf,
    /// The bytes of a symbol.
    pub width: usize,
    /// The portions of the text.
    pub portions: usize,
    /// The tasks of each step.
    pub tasks: u64,
    /// The least length of a repeat.
    pub min_len: usize,
    /// Which copies count.
    pub copies: Copies,
}

#[expect(clippy::missing_errors_doc, reason = "each fails as a `DuplicateFinder` does")]
impl SharedSearch {
    /// Puts the documents that a finder has been given in the folder, as one portion of the text.
    pub fn spool<S: Symbol>(
        folder: &Path,
        portion: usize,
        finder: DuplicateFinder<'_, S>,
    ) -> Result<(), Error> {
        finder.spool.save(folder, portion)
    }

    /// Numbers the documents of all portions. It comes before the first step.
    pub fn join_portions(&self, options: &Options<'_>) -> Result<(), Error> {
        let room = ScratchRoom::new(scratch_memory(Monitor::new(options)));
        Spool::join(&self.folder, self.portions, &room)
    }

    fn file(&self, step: u64, kind: &str, task: u64) -> PathBuf {
        self.folder.join(format!("{step}-{task}.{kind}"))
    }

    fn files(&self, steps: impl Iterator<Item = u64>, kind: &str) -> Vec<PathBuf> {
        let of_step = |step| (0..self.tasks).map(move |task| self.file(step, kind, task));
        steps.flat_map(of_step).collect()
    }

    /// Runs one task, and says whether it calls for another step.
    pub fn run(&self, step: u64, task: u64, options: &Options<'_>) -> Result<bool, Error> {
        let monitor = Monitor::new(options);
        let room = ScratchRoom::new(scratch_memory(monitor));
        let monitor = monitor.holding(scratch_memory(monitor))?;
        let spool = Spool::open(&self.folder, self.portions, self.width, &room)?;
        let window = self.min_len.max(1);
        if window as u64 >= spool.slot_count {
            return Ok(false);
        }
        let mut search = Search::new(&spool, &room, window, self.copies, monitor)?;
        search.share = (task, self.tasks);

        let read = |back: u64, kind| search.open(&self.files(step - back..step, kind));
        let level = if step < 3 { Level::Stretches } else { Level::Windows };
        let suspects = search.sorter();
        let records = match step % 3 {
            _ if step == 0 => Some(search.hash_stretches()?),
            0 => Some(search.hash_windows(read(2, "suspects")?, step)?),
            1 => Some(search.pair(read(1, "records")?, level, &suspects)?),
            _ => search.compare(read(1, "records")?, level, &suspects).map(|()| None)?,
        };
        let goes_on = !step.is_multiple_of(3) || records.as_ref().is_some_and(|own| own.len() > 0);
        records.map_or(Ok(()), |own| own.save(&self.file(step, "records", task)))?;
        suspects.finish(monitor)?.save(&self.file(step, "suspects", task))?;
        search.into_marks()?.save(&self.file(step, "marks", task))?;
        // No task reads these again, and the folder's removal gets any that stay.
        for (back, kind) in [(2, "records"), (3, "suspects")] {
            let _ =
                step.checked_sub(back).map(|own| std::fs::remove_file(self.file(own, kind, task)));
        }
        Ok(goes_on)
    }

    /// The ranges, after so many steps of which the last called for no other.
    pub fn finish(
        &self,
        steps: u64,
        has_whole_words: bool,
        options: &Options<'_>,
    ) -> Result<FoundDuplicates, Error> {
        let monitor = Monitor::new(options);
        let room = ScratchRoom::new(scratch_memory(monitor));
        let spool = Spool::open(&self.folder, self.portions, self.width, &room)?;
        let window = self.min_len.max(1) as u64;
        let mut found = FoundDuplicates::empty(spool, room);
        if window < found.spool().slot_count {
            let marks = Sorted::open(&self.files(0..steps, "marks"), found.room(), 1 << 18)?;
            let words = has_whole_words.then_some(&spacing_of_letter as &Spacing);
            found.add(&marks, window, words, monitor)?;
        }
        Ok(found)
    }
}
