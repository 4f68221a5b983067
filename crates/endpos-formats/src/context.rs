use std::cell::{Cell, RefCell};
use std::rc::Rc;

use endpos_core::Options;
use endpos_core::internal::Monitor;

use crate::Note;
use crate::error::{self, Error};
use crate::note::Remark;

/// What all steps of one reading share: the memory budget, and the notes for the user.
#[derive(Clone)]
pub(crate) struct Context(Rc<Shared>);

struct Shared {
    budget: usize,
    /// The part of the budget that the text takes.
    text_bytes: Cell<usize>,
    notes: RefCell<Vec<Note>>,
}

impl Context {
    pub(crate) fn new(budget: Option<usize>) -> Self {
        let budget = budget.unwrap_or(usize::MAX);
        Self(Rc::new(Shared { budget, text_bytes: Cell::new(0), notes: RefCell::default() }))
    }

    pub(crate) fn budget(&self) -> usize {
        self.0.budget
    }

    /// Records the size of the text, and checks it against the budget.
    pub(crate) fn hold_text(&self, bytes: usize) -> Result<(), Error> {
        self.0.text_bytes.set(bytes);
        self.check_buffer(0)
    }

    /// Checks that a buffer fits in the budget beside the text.
    pub(crate) fn check_buffer(&self, bytes: usize) -> Result<(), Error> {
        let needed = self.0.text_bytes.get().saturating_add(bytes);
        if needed <= self.0.budget {
            return Ok(());
        }
        let options = Options::new().memory_budget(self.0.budget);
        Monitor::new(&options).holding(needed).map(drop).map_err(error::limit)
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
