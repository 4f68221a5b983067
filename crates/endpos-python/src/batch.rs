//! Reads many sequences of symbols from a Python object, some at a time.

use endpos_app::{Batch, TextBuilder};
use numpy::PyUntypedArray;
use numpy::prelude::*;
use pyo3::prelude::*;
use pyo3::types::PyIterator;

use crate::error::Result;
use crate::symbols::{Rules, breathe_if, plain_array};
use crate::text::Text;

/// The sequences that are read at a time, unless they reach [`MOST_SYMBOLS`] first.
const MOST_SEQUENCES: usize = 1 << 15;
const MOST_SYMBOLS: usize = 1 << 22;

/// Adds all the sequences of a [`Source`] as documents.
pub(crate) fn add_all(
    sequences: &Bound<'_, PyAny>,
    mut rules: Rules<'_>,
    builder: &mut TextBuilder,
) -> Result<()> {
    let mut source = Source::new(sequences)?;
    let mut batch = rules.batch();
    while source.refill(&rules, &mut batch)? {
        rules.check_room(&batch, 0)?;
        builder.add(&batch);
        rules.held = builder.size_and_bytes().1;
    }
    Ok(())
}

/// The documents of a text, the rows of an array, or the items of any iterable.
pub(crate) struct Source<'py> {
    py: Python<'py>,
    sequences: Sequences<'py>,
    done: usize,
}

enum Sequences<'py> {
    Documents(endpos_app::Text),
    Rows { array: Bound<'py, PyUntypedArray>, rows: usize, width: usize },
    Items(Bound<'py, PyIterator>),
}

impl<'py> Source<'py> {
    pub(crate) fn new(value: &Bound<'py, PyAny>) -> Result<Self> {
        let sequences = if let Ok(text) = value.cast::<Text>() {
            Sequences::Documents(text.get().0.clone())
        } else if value.cast::<PyUntypedArray>().is_ok() {
            let array = plain_array(value, 2)?;
            Sequences::Rows { rows: array.shape()[0], width: array.shape()[1], array }
        } else {
            Sequences::Items(value.try_iter()?)
        };
        Ok(Self { py: value.py(), sequences, done: 0 })
    }

    /// Puts the next sequences in place of a batch's, and says whether there were any.
    pub(crate) fn refill(&mut self, rules: &Rules<'_>, batch: &mut Batch) -> Result<bool> {
        breathe_if(self.py, self.done > 0)?;
        batch.clear();
        let has_room = |batch: &Batch| {
            batch.sequence_count() < MOST_SEQUENCES && batch.symbol_count() < MOST_SYMBOLS
        };
        match &mut self.sequences {
            Sequences::Documents(text) => {
                while has_room(batch)
                    && let Some(document) = text.document(self.done + batch.sequence_count())
                {
                    rules.append_symbols(&document, batch)?;
                    batch.end_sequence();
                }
            }
            &mut Sequences::Rows { ref array, rows, width } => {
                let most = MOST_SYMBOLS.div_ceil(width.max(1)).min(MOST_SEQUENCES);
                let taken = most.min(rows - self.done);
                rules.append_array(array, self.done * width..(self.done + taken) * width, batch)?;
                batch.end_rows(taken, width);
            }
            Sequences::Items(items) => {
                while has_room(batch)
                    && let Some(item) = items.next()
                {
                    rules.append(&item?, batch)?;
                    batch.end_sequence();
                }
            }
        }
        self.done += batch.sequence_count();
        Ok(batch.sequence_count() > 0)
    }
}
