//! The names of files in messages.

use std::fmt;
use std::path::{Path, PathBuf};

/// What an error or a note calls an input or an output.
#[derive(Clone, Debug)]
pub(crate) enum Label {
    Path(PathBuf),
    Stdin,
    Literal,
    /// The copy of an input that can be read only once.
    Temporary,
}

impl<P: AsRef<Path>> From<P> for Label {
    fn from(path: P) -> Self {
        Self::Path(path.as_ref().to_owned())
    }
}

impl From<&Label> for Label {
    fn from(label: &Self) -> Self {
        label.clone()
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Path(path) => path.display().fmt(f),
            Self::Stdin => f.write_str("standard input"),
            Self::Literal => f.write_str("literal text"),
            Self::Temporary => write!(f, "a temporary file in {}", std::env::temp_dir().display()),
        }
    }
}
