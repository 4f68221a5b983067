//! What is known of a file of patterns before its lines are looked at.

use super::cells::{Likeness, Title, trimmed};
use crate::context::Context;
use crate::label::Label;
use crate::notation::Notation;
use crate::note::Remark;
use crate::settings::Settings;

/// A file of lines, which may be a table.
pub(super) struct Sheet<'a> {
    pub(super) settings: &'a Settings,
    pub(super) context: &'a Context,
    pub(super) label: Label,
    pub(super) holds: Holds,
    /// Whether its extension is that of a table.
    pub(super) is_named_table: bool,
}

/// What the patterns are made of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Holds {
    Text,
    Sequences,
    Tokens,
}

impl Holds {
    pub(super) fn of(notation: &Notation) -> Self {
        if notation.takes_ids() {
            Self::Tokens
        } else if notation.is_sequences() {
            Self::Sequences
        } else {
            Self::Text
        }
    }
}

impl Sheet<'_> {
    pub(super) fn asks_for_column(&self) -> bool {
        !self.settings.query_fields.is_empty()
    }

    pub(super) fn note(&self, remark: Remark) {
        self.context.note(&self.label, remark);
    }

    /// How much a cell is like a pattern. A known title is like none.
    pub(super) fn likeness(&self, cell: &[u8]) -> Likeness {
        let cell = trimmed(cell);
        match self.holds {
            Holds::Tokens => Likeness::of_ids(cell),
            _ if Title::of(cell).is_some() => Likeness::None,
            Holds::Sequences => Likeness::of_letters(cell),
            // A genome may have been read as plain text.
            Holds::Text => Likeness::of_dna_in_text(cell),
        }
    }
}
