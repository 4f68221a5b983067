//! The one error of this crate: a cause, and the file and line that it is about.

mod causes;

use std::path::Path;
use std::sync::Arc;
use std::{fmt, io};

use causes::Cause;
pub(crate) use causes::{Access, Excess, Fault, IndexFault, Refusal, TableFault, excerpt, listed};

use crate::advice::{Role, Spell};
use crate::compression::Compression;
use crate::foreign::{JSON, JSON_REMEDY, Kind};
use crate::format::Format;
use crate::label::Label;

/// Why a file was not read or written. The message names the file, the place in it and the cause.
///
/// # Examples
///
/// ```
/// use endpos_formats::{ErrorKind, Input, Reader};
///
/// let input = Input::reader("reads.fq", &b"@r1\nACGT\n+\n123\n"[..]);
/// let error = Reader::new().read([input]).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Malformed);
/// assert_eq!((error.path(), error.line()), (Some("reads.fq".as_ref()), Some(4)));
/// assert_eq!(error.to_string(), "reads.fq: line 4: record `r1` has 4 letters but 3 qualities");
/// ```
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    file: Option<Label>,
    line: Option<u64>,
    row: Option<u64>,
    cause: Arc<Cause>,
    role: Role,
    /// Whether the fault lies within one record, so that the others could be read.
    is_of_record: bool,
    is_in_folder: bool,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file could not be opened, read or written.
    Io,
    /// The input is not valid in its format, or its compressed data is cut short or damaged.
    Malformed,
    /// The input or output is not supported, or does not go with the others or with the options.
    Unsupported,
    /// The text is past [`MAX_SIZE`](endpos_core::MAX_SIZE), or a document is larger than a part.
    TooLarge,
    /// The text is over the memory budget.
    OverBudget,
}

impl Error {
    pub(crate) fn new(cause: impl Into<Cause>) -> Self {
        Self(Box::new(Details {
            file: None,
            line: None,
            row: None,
            cause: Arc::new(cause.into()),
            role: Role::Input,
            is_of_record: false,
            is_in_folder: false,
        }))
    }

    /// What went wrong, for a program to act on.
    pub fn kind(&self) -> ErrorKind {
        match &*self.0.cause {
            Cause::Access(_) => ErrorKind::Io,
            Cause::Table(TableFault::Unwritable(_) | TableFault::Timestamps(_)) => {
                ErrorKind::Unsupported
            }
            Cause::Fault(_) | Cause::Table(_) | Cause::Index(_) => ErrorKind::Malformed,
            Cause::Refusal(_) => ErrorKind::Unsupported,
            Cause::Excess(Excess::Window(..) | Excess::LaterWindow(_) | Excess::Memory { .. }) => {
                ErrorKind::OverBudget
            }
            Cause::Excess(Excess::Text(e)) if e.kind() == endpos_core::ErrorKind::OverBudget => {
                ErrorKind::OverBudget
            }
            Cause::Excess(_) => ErrorKind::TooLarge,
        }
    }

    /// The file or folder that the error is about, or the name given to [`Input::reader`]. Standard
    /// input and literals have none.
    ///
    /// [`Input::reader`]: crate::Input::reader
    pub fn path(&self) -> Option<&Path> {
        let Some(Label::Path(path)) = &self.0.file else { return None };
        Some(path)
    }

    /// The line that the error is on, counting from 1, if the format has lines.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// The system's error, if that is the cause. The message includes it.
    pub fn io_error(&self) -> Option<&io::Error> {
        let Cause::Access(Access::Io(error)) = &*self.0.cause else { return None };
        Some(error)
    }

    /// Names the file, unless an inner step has named one.
    pub(crate) fn within(mut self, file: impl Into<Label>) -> Self {
        self.0.file.get_or_insert_with(|| file.into());
        self
    }

    /// Names the line, unless an inner step has named the place.
    pub(crate) fn on_line(mut self, line: u64) -> Self {
        if self.0.file.is_none() {
            self.0.line.get_or_insert(line);
        }
        self
    }

    /// Names the row of a table, counting from 0 as data frames do.
    #[cfg(feature = "arrow")]
    pub(crate) fn in_row(mut self, row: u64) -> Self {
        self.0.row = Some(row);
        self
    }

    /// Says what the file was given as. That decides the advice, and a saved index gets another
    /// message, since no path would open it as a query.
    pub(crate) fn given_as(mut self, role: Role) -> Self {
        if matches!(*self.0.cause, Cause::Refusal(Refusal::SavedIndex)) && role.is_asking() {
            let role = if role == Role::Query { "a query" } else { "a list of patterns" };
            self.0.cause = Arc::new(Refusal::IndexAsData(role).into());
        }
        self.0.role = role;
        self
    }

    /// Says whether the file was found in a folder, and so could be left out.
    pub(crate) fn in_folder(mut self, is_in_folder: bool) -> Self {
        self.0.is_in_folder |= is_in_folder;
        self
    }

    /// Says that a fault lies within one record. Any other error stays as it is.
    pub(crate) fn of_record(mut self) -> Self {
        self.0.is_of_record = self.kind() == ErrorKind::Malformed;
        self
    }

    /// Says that every record has the fault, so that skipping them is no remedy.
    pub(crate) fn of_all_records(mut self) -> Self {
        self.0.is_of_record = false;
        self
    }

    pub(crate) fn is_of_record(&self) -> bool {
        self.0.is_of_record
    }

    /// Whether a record would be fine in another field or another format.
    pub(crate) fn is_of_other_data(&self) -> bool {
        use Fault::{MissingField, MissingName, NoFastqHeader, NotAnObject};
        matches!(
            *self.0.cause,
            Cause::Fault(
                MissingField { .. } | MissingName { .. } | NotAnObject(_) | NoFastqHeader(_)
            )
        )
    }

    /// The budget under which a decompressor's window would fit, if that is the cause.
    pub(crate) fn budget_for_window(&self) -> Option<u64> {
        // The zstd library takes its limit as a power of two, and xz needs a little on top.
        match *self.0.cause {
            Cause::Excess(Excess::Window(Compression::Xz, bytes)) => Some(bytes + (1 << 20)),
            Cause::Excess(Excess::Window(_, bytes)) => bytes.checked_next_power_of_two(),
            // The largest that either tool writes.
            Cause::Excess(Excess::LaterWindow(_)) => Some(2 << 30),
            _ => None,
        }
    }

    /// The options that would help, in a program's own terms.
    pub(crate) fn advice(&self, spell: Spell) -> Vec<String> {
        let Details { role, is_of_record, is_in_folder, .. } = *self.0;
        let as_format = |format: Format| spell(role.format_option(), Some(format.name()));
        let other_format = || format!("{} names another format", spell(role.format_option(), None));
        let mut advice = match &*self.0.cause {
            Cause::Fault(Fault::MissingField { .. }) | Cause::Table(TableFault::NoColumn(..)) => {
                vec![format!("{} names the field to search", spell(role.field_option(), None))]
            }
            Cause::Refusal(Refusal::Misread { own, .. }) => {
                let raw = format!("{} takes its bytes as they are", as_format(Format::Raw));
                vec![format!("{} reads it so", as_format(*own)), raw]
            }
            Cause::Refusal(Refusal::Foreign(_)) | Cause::Table(TableFault::Unreadable(..))
                if role != Role::Patterns =>
            {
                vec![format!("{} takes its bytes as they are", as_format(Format::Raw))]
            }
            Cause::Refusal(Refusal::Foreign(_)) => {
                vec!["a table of patterns must be CSV or tab-separated text".to_owned()]
            }
            Cause::Fault(Fault::NoPattern { .. } | Fault::ExtraCells { .. } | Fault::OpenQuote) => {
                vec![format!("if it is no table, {} keeps lines whole", as_format(Format::Lines))]
            }
            // No option helps, since the whole array is one broken record.
            Cause::Fault(Fault::NotAnObject(line)) if line == "[" || line.starts_with("[{") => {
                return vec![JSON_REMEDY.to_owned()];
            }
            Cause::Refusal(Refusal::NoFields(_)) => vec![other_format(), JSON_REMEDY.to_owned()],
            Cause::Refusal(Refusal::Uncuttable { format, .. }) => {
                let parsed = format.map(|format| format!("{} reads it so", as_format(format)));
                let raw = format!("{} cuts it all the same", as_format(Format::Raw));
                parsed.into_iter().chain([raw]).collect()
            }
            Cause::Refusal(Refusal::Undroppable { format, foreign, .. }) => {
                let by_records = match (format, foreign) {
                    (Some(format), _) => format!("{} reads it so", as_format(*format)),
                    (_, Some(own)) if **own == JSON => JSON_REMEDY.to_owned(),
                    (_, Some(own)) if own.kind == Kind::Structured => format!(
                        "convert it to JSON Lines, or if each line is a record, {} reads it so",
                        as_format(Format::Lines)
                    ),
                    _ => "unpack or convert it".to_owned(),
                };
                vec![by_records, format!("{} leaves it out all the same", as_format(Format::Raw))]
            }
            Cause::Refusal(Refusal::SeparatorInText) => {
                vec![format!(
                    "{} or {} reads tokens",
                    as_format(Format::U16),
                    as_format(Format::U32)
                )]
            }
            Cause::Fault(
                Fault::CutArchive(..) | Fault::DamagedArchive(..) | Fault::AfterArchive(..),
            ) => Vec::new(),
            Cause::Fault(_)
            | Cause::Refusal(Refusal::TextQuery(_) | Refusal::MixedSymbols { .. })
                if role == Role::Query && !matches!(self.0.file, Some(Label::Literal)) =>
            {
                vec![other_format()]
            }
            _ => Vec::new(),
        };
        if is_of_record {
            let skip = spell("skip_bad_records", Some(""));
            // A wrong field or format shows in the first record too, and then skipping fails.
            advice.push(match self.is_of_other_data() {
                true => format!("if only some records are so, {skip} reads them as empty"),
                false => format!("{skip} reads a broken record as an empty one"),
            });
        } else if is_in_folder && !matches!(*self.0.cause, Cause::Excess(_)) {
            advice.push(format!("{} leaves the file out", spell("exclude", None)));
        }
        advice
    }

    /// The error as a stream returns it. [`io()`] takes it out again.
    pub(crate) fn into_io(self) -> io::Error {
        io::Error::other(self)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.0.file {
            write!(f, "{file}: ")?;
        }
        if let Some(line) = self.0.line {
            write!(f, "line {line}: ")?;
        }
        if let Some(row) = self.0.row {
            write!(f, "row {row} (from 0): ")?;
        }
        self.0.cause.fmt(f)
    }
}

impl std::error::Error for Error {}

pub(crate) fn fail<T>(cause: impl Into<Cause>) -> Result<T, Error> {
    Err(Error::new(cause))
}

pub(crate) fn io(error: io::Error) -> Error {
    error.downcast().unwrap_or_else(|error| Error::new(Access::Io(error)))
}

pub(crate) fn limit(error: endpos_core::Error) -> Error {
    Error::new(Excess::Text(error))
}
