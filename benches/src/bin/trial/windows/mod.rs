//! The sliding windows and the bidirectional tree. `docs/windows.md` describes what is measured.

pub(crate) mod operations;
pub(crate) mod stream;
