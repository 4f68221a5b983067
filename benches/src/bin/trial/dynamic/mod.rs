//! The automata of text that changes. `docs/dynamic.md` describes what is measured.

pub(crate) mod contrived;
pub(crate) mod dictionary;
pub(crate) mod operations;
mod row;
