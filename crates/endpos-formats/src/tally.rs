//! What the records of one reading have shown. A single record cannot tell whether it is the odd one
//! or an option is mistyped; all of them together can.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use crate::error::Error;
use crate::note::Remark;

#[derive(Default)]
pub(crate) struct Tally {
    has_sound_record: AtomicBool,
    broken: AtomicUsize,
    first_broken: OnceLock<Error>,
    has_asked_field: AtomicBool,
    /// The field that a query first lacked, with the error that this is if none has it.
    first_lack: OnceLock<(String, Option<Error>)>,
}

impl Tally {
    pub(crate) fn add_sound(&self) {
        self.has_sound_record.store(true, Relaxed);
    }

    pub(crate) fn add_broken(&self, error: Error) {
        self.broken.fetch_add(1, Relaxed);
        self.first_broken.get_or_init(|| error);
    }

    pub(crate) fn add_asked_field(&self) {
        self.has_asked_field.store(true, Relaxed);
    }

    /// Records a query that has the default field instead of the one that was asked for.
    pub(crate) fn add_lack(&self, field: &str, error: impl FnOnce() -> Option<Error>) {
        self.first_lack.get_or_init(|| (field.to_owned(), error()));
    }

    /// What to tell once all records are read.
    ///
    /// # Errors
    ///
    /// If no record is what the options say. Going on would search nothing, or the wrong field, and
    /// that looks just like finding nothing.
    pub(crate) fn remarks(&self, is_for_cleaner: bool) -> Result<Vec<Remark>, Error> {
        let mut remarks = Vec::new();
        match self.first_lack.get() {
            Some((_, Some(error))) if !self.has_asked_field.load(Relaxed) => {
                return Err(error.clone());
            }
            Some((field, _)) => remarks.push(Remark::OtherField(field.clone())),
            None => {}
        }
        if let Some(first) = self.first_broken.get() {
            if first.is_of_other_data() && !self.has_sound_record.load(Relaxed) {
                return Err(first.clone().of_all_records());
            }
            remarks.push(match self.broken.load(Relaxed) {
                1 if is_for_cleaner => Remark::CopiedRecord(first.to_string()),
                1 => Remark::BadRecord(first.to_string()),
                count if is_for_cleaner => {
                    Remark::CopiedRecords { count, first: first.to_string() }
                }
                count => Remark::BadRecords { count, first: first.to_string() },
            });
        }
        Ok(remarks)
    }
}
