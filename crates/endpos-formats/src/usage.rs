//! Which of the options that were given have applied to some file, so that none is ignored in
//! silence.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// An option that only some files can use.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Given {
    #[error("no file is read with it")]
    Format,
    #[error("no sequences are read")]
    KeepCase,
    #[error("nothing is read as JSON Lines, Parquet or Arrow")]
    Field,
    #[error("no record that is read has that field")]
    NameField,
    #[error("no file of tokens is read")]
    Separator,
    #[error("nothing is read that has records")]
    SkipBadRecords,
    #[error("`{0}` matches no file in a folder that is read")]
    Include(String),
    #[error("`{0}` matches no file in a folder that is read")]
    Exclude(String),
    #[error("no file is read with it")]
    QueryFormat,
    #[error("nothing is read as JSON Lines, Parquet, Arrow or a table")]
    QueryField,
    #[error("no record that is read has that field")]
    QueryNameField,
}

impl Given {
    /// The reader's method that gives it.
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Format => "format",
            Self::KeepCase => "keep_case",
            Self::Field => "field",
            Self::NameField => "name_field",
            Self::Separator => "separator",
            Self::SkipBadRecords => "skip_bad_records",
            Self::Include(_) => "include",
            Self::Exclude(_) => "exclude",
            Self::QueryFormat => "query_format",
            Self::QueryField => "query_field",
            Self::QueryNameField => "query_name_field",
        }
    }
}

/// The options that no file has used yet. Its clones share them, because one option may be meant
/// for the inputs or for the queries, which are separate readings.
#[derive(Clone, Debug, Default)]
pub(crate) struct Usage(Arc<Mutex<Vec<Given>>>);

impl Usage {
    pub(crate) fn of(given: Vec<Given>) -> Self {
        Self(Arc::new(Mutex::new(given)))
    }

    pub(crate) fn add(&self, given: Vec<Given>) {
        self.unused().extend(given);
    }

    pub(crate) fn mark(&self, used: &Given) {
        self.unused().retain(|given| given != used);
    }

    pub(crate) fn take_unused(&self) -> Vec<Given> {
        std::mem::take(&mut self.unused())
    }

    fn unused(&self) -> MutexGuard<'_, Vec<Given>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
