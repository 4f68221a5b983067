use std::cell::{Cell, OnceCell, RefCell};
use std::io::Read;
use std::rc::Rc;

use endpos_core::Options;
use endpos_core::internal::Monitor;

use crate::error::{self, Error, Excess, fail};
use crate::internal::Watch;
use crate::note::Remark;
use crate::{Note, memory};

/// For this many bytes, asking the system is not worth its time.
const SMALL: usize = 1 << 20;

/// What all steps of one reading share: the memory budget, and the notes for the user.
#[derive(Clone)]
pub(crate) struct Context(Rc<Shared>);

struct Shared {
    asked: Option<usize>,
    /// The budget if none is asked for, once the system has been asked.
    share: OnceCell<usize>,
    /// What an index will take for each symbol and document.
    index_bytes: usize,
    /// The part of the budget that the text takes.
    text_bytes: Cell<usize>,
    notes: RefCell<Vec<Note>>,
    watch: Option<Watch>,
}

impl Context {
    /// Without a budget, `usize::MAX` included, it is a third of the available memory: a buffer may
    /// double as it grows, and a text that is any larger leaves no room for its index.
    pub(crate) fn new(asked: Option<usize>) -> Self {
        Self::of_reader(asked, 0, None)
    }

    pub(crate) fn of_reader(
        asked: Option<usize>,
        index_bytes: usize,
        watch: Option<Watch>,
    ) -> Self {
        let asked = asked.filter(|&bytes| bytes < usize::MAX);
        let (text_bytes, notes, share) = Default::default();
        Self(Rc::new(Shared { asked, share, index_bytes, text_bytes, notes, watch }))
    }

    /// An input that reports what is read from it, if someone watches.
    pub(crate) fn watched<'a>(&self, input: Box<dyn Read + 'a>) -> Box<dyn Read + 'a> {
        match &self.0.watch {
            Some(watch) => watch.over(input),
            None => input,
        }
    }

    pub(crate) fn budget(&self) -> usize {
        let share = || memory::available_memory().map_or(usize::MAX, |bytes| bytes / 3);
        self.0.asked.unwrap_or_else(|| *self.0.share.get_or_init(share))
    }

    /// The budget, if one was asked for.
    pub(crate) fn asked(&self) -> Option<usize> {
        self.0.asked
    }

    /// Records the size of the text, and checks it and its index against the budget.
    pub(crate) fn hold_text(&self, bytes: usize, slots: usize) -> Result<(), Error> {
        self.0.text_bytes.set(bytes);
        self.check_buffer(slots.saturating_mul(self.0.index_bytes))
    }

    /// Checks that a buffer fits in the budget beside the text.
    pub(crate) fn check_buffer(&self, bytes: usize) -> Result<(), Error> {
        let needed = self.0.text_bytes.get().saturating_add(bytes);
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
        let mut notes = self.0.notes.borrow_mut();
        match notes.iter_mut().find(|note| note.remark == remark) {
            Some(note) => note.others += 1,
            None => notes.push(Note { file: file.to_string(), others: 0, remark }),
        }
    }

    pub(crate) fn take_notes(&self) -> Vec<Note> {
        self.0.notes.take()
    }
}
