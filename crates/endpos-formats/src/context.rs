//! The state of one reading, which its steps share.

use std::io::Read;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use endpos_core::Options;
use endpos_core::internal::progress::Monitor;
use endpos_storage::available_memory;

use crate::advice::Role;
use crate::error::{self, Error, Excess, fail};
use crate::note::{Note, Remark};
use crate::progress::{Counted, Phase, SharedOptions};
use crate::tally::Tally;
use crate::usage::{Given, Usage};

/// For this many bytes, asking the system is not worth its time.
const SMALL: usize = 1 << 20;

/// What all steps of one reading share: the memory budget, the progress, and the notes.
#[derive(Clone)]
pub(crate) struct Context(Arc<Shared>);

struct Shared {
    asked: Option<usize>,
    /// The budget if none is asked for, once the system has been asked.
    share: OnceLock<usize>,
    /// What an index will take for each symbol and document.
    index_bytes: usize,
    /// The part of the budget that the text takes.
    text_bytes: AtomicUsize,
    role: Role,
    is_for_cleaner: AtomicBool,
    /// Whether `usage` is this reading's alone, and so is complete when it ends.
    owns_usage: bool,
    usage: Usage,
    tally: Tally,
    notes: Mutex<Vec<Note>>,
    /// Absent if no one has asked for progress or cancellation.
    phase: OnceLock<Arc<Phase>>,
}

impl Context {
    /// Without a budget, `usize::MAX` included, it is a third of the available memory: a buffer may
    /// double as it grows, and a text that is any larger leaves no room for its index.
    pub(crate) fn new(asked: Option<usize>) -> Self {
        Self::of_reading(asked, 0, Role::Input, Usage::default(), true)
    }

    /// The same for a text whose index will take `index_bytes` for each symbol and document.
    pub(crate) fn of_reading(
        asked: Option<usize>,
        index_bytes: usize,
        role: Role,
        usage: Usage,
        owns_usage: bool,
    ) -> Self {
        Self(Arc::new(Shared {
            asked: asked.filter(|&bytes| bytes < usize::MAX),
            share: OnceLock::new(),
            index_bytes,
            text_bytes: AtomicUsize::new(0),
            role,
            is_for_cleaner: AtomicBool::new(false),
            owns_usage,
            usage,
            tally: Tally::default(),
            notes: Mutex::default(),
            phase: OnceLock::new(),
        }))
    }

    /// Starts this context's one phase, if there are options to report it to. That waits until the
    /// inputs are listed, since their sizes make the total.
    pub(crate) fn start_phase(
        &self,
        options: Option<&SharedOptions>,
        name: &'static str,
        total: u64,
    ) -> Result<(), Error> {
        if let Some(options) = options {
            self.0.phase.get_or_init(|| Arc::new(Phase::new(Arc::clone(options), name, total)));
        }
        self.report()
    }

    /// Reports how far the phase has come, and fails if it is cancelled.
    pub(crate) fn report(&self) -> Result<(), Error> {
        self.advance(0)
    }

    /// The same once `bytes` more are done, for an input that is not read from start to end.
    pub(crate) fn advance(&self, bytes: u64) -> Result<(), Error> {
        self.0.phase.get().map_or(Ok(()), |phase| phase.advance(bytes))
    }

    /// An input whose first `bytes` advance the phase.
    pub(crate) fn counted<'a>(
        &self,
        input: Box<dyn Read + Send + 'a>,
        bytes: u64,
    ) -> Box<dyn Read + Send + 'a> {
        match self.0.phase.get() {
            Some(phase) => Box::new(Counted { input, phase: Arc::clone(phase), left: bytes }),
            None => input,
        }
    }

    pub(crate) fn budget(&self) -> usize {
        let share = || available_memory().map_or(usize::MAX, |bytes| bytes / 3);
        self.0.asked.unwrap_or_else(|| *self.0.share.get_or_init(share))
    }

    /// The budget, if one was asked for.
    pub(crate) fn asked(&self) -> Option<usize> {
        self.0.asked
    }

    /// Records the size of the text, and checks it and its index against the budget.
    pub(crate) fn hold_text(&self, bytes: usize, slots: usize) -> Result<(), Error> {
        self.0.text_bytes.store(bytes, Relaxed);
        self.check_buffer(slots.saturating_mul(self.0.index_bytes))
    }

    /// Checks that a buffer fits in the budget beside the text.
    pub(crate) fn check_buffer(&self, bytes: usize) -> Result<(), Error> {
        let needed = self.0.text_bytes.load(Relaxed).saturating_add(bytes);
        match self.0.asked {
            Some(budget) if needed > budget => {
                let options = Options::new().memory_budget(budget);
                Monitor::new(&options).holding(needed).map(drop).map_err(error::limit)
            }
            None if needed > SMALL && needed > self.budget() => {
                fail(Excess::Memory { needed, share: self.budget() })
            }
            _ => Ok(()),
        }
    }

    /// Leaves a note. The same remark about many files makes one note.
    pub(crate) fn note(&self, file: impl ToString, remark: Remark) {
        let mut notes = lock(&self.0.notes);
        match notes.iter_mut().find(|note| note.remark == remark) {
            Some(note) => note.others += 1,
            None => {
                notes.push(Note { file: file.to_string(), others: 0, remark, role: self.role() })
            }
        }
    }

    pub(crate) fn role(&self) -> Role {
        self.0.role
    }

    /// Says that what is read will be written again, which some notes must tell of.
    pub(crate) fn for_cleaner(self) -> Self {
        self.0.is_for_cleaner.store(true, Relaxed);
        self
    }

    pub(crate) fn is_for_cleaner(&self) -> bool {
        self.0.is_for_cleaner.load(Relaxed)
    }

    /// Records that an option has applied to a file.
    pub(crate) fn mark_used(&self, option: Given) {
        self.0.usage.mark(&option);
    }

    pub(crate) fn tally(&self) -> &Tally {
        &self.0.tally
    }

    /// Notes what only the whole reading shows: broken records, and options that nothing used.
    pub(crate) fn finish(&self) -> Result<(), Error> {
        let remarks = self.tally().remarks(self.is_for_cleaner())?;
        remarks.into_iter().for_each(|remark| self.note("", remark));
        self.note_unused();
        Ok(())
    }

    pub(crate) fn note_unused(&self) {
        if self.0.owns_usage {
            lock(&self.0.notes).extend(self.0.usage.take_unused().into_iter().map(Note::unused));
        }
    }

    pub(crate) fn take_notes(&self) -> Vec<Note> {
        std::mem::take(&mut lock(&self.0.notes))
    }
}

/// One thread reads at a time, so nothing waits here. The lock lets a reading change threads.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
