//! Reads many sequences of symbols from a Python object, some at a time.

use endpos_app::{Batch, Symbols, TextBuilder};
use numpy::PyUntypedArray;
use numpy::prelude::*;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyIterator, PyString};

use crate::error::{Result, invalid};
use crate::symbols::{Rules, as_utf8, breathe_if, plain_array};
use crate::text::Text;
use crate::tokenizer::Waiting;

/// The sequences that are read at a time, unless they reach [`MOST_SYMBOLS`] first.
const MOST_SEQUENCES: usize = 1 << 15;
const MOST_SYMBOLS: usize = 1 << 22;

/// The first patterns of a call, which are looked at for text that their tokens would not find.
const NOTED_PATTERNS: usize = 64;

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
    /// How many more texts to look at as patterns.
    to_note: usize,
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
        Ok(Self { py: value.py(), sequences, done: 0, to_note: NOTED_PATTERNS })
    }

    /// The names of so many sequences that were read last, if they are a text's documents.
    pub(crate) fn names_of_last(&self, count: usize) -> Option<Vec<Option<String>>> {
        let Sequences::Documents(text) = &self.sequences else { return None };
        let name = |document| text.name(document).map(str::to_owned);
        Some((self.done - count..self.done).map(name).collect())
    }

    /// Puts the next sequences in place of a batch's, and says whether there were any.
    pub(crate) fn refill(&mut self, rules: &Rules<'_>, batch: &mut Batch) -> Result<bool> {
        batch.clear();
        self.extend(rules, batch)
    }

    /// Puts them after a batch's.
    pub(crate) fn extend(&mut self, rules: &Rules<'_>, batch: &mut Batch) -> Result<bool> {
        breathe_if(self.py, self.done > 0)?;
        let old_sequences = batch.sequence_count();
        let old_symbols = batch.symbol_count();
        // Texts are tokenized together, so that all threads can share the work.
        let mut waiting = Waiting::default();
        let taken = |batch: &Batch, waiting: &Waiting| {
            batch.sequence_count() - old_sequences + waiting.texts.len()
        };
        let has_room = |batch: &Batch, waiting: &Waiting| {
            taken(batch, waiting) < MOST_SEQUENCES
                && batch.symbol_count() - old_symbols + waiting.bytes < MOST_SYMBOLS
        };
        let mut wait = |text: &str, batch: &Batch, waiting: &mut Waiting| -> Result<()> {
            rules.check_room_to_tokenize(text.len(), batch)?;
            if self.to_note > 0 {
                // One warning is enough.
                let has_warned = rules.warn_of(self.py, text)?;
                self.to_note = if has_warned { 0 } else { self.to_note - 1 };
            }
            waiting.push(text.to_owned());
            Ok(())
        };
        let tokenizes = rules.tokenizer.is_some();
        match &mut self.sequences {
            Sequences::Documents(text) => {
                if self.done == 0 {
                    check_tokenizer(text, rules)?;
                }
                while has_room(batch, &waiting)
                    && let Some(document) = text.document(self.done + taken(batch, &waiting))
                {
                    match &document {
                        Symbols::U8(bytes) if tokenizes => {
                            wait(as_utf8(bytes)?, batch, &mut waiting)?;
                        }
                        Symbols::Char(chars) if tokenizes => {
                            wait(&String::from_iter(&**chars), batch, &mut waiting)?;
                        }
                        _ => {
                            rules.append_symbols(&document, batch)?;
                            batch.end_sequence();
                        }
                    }
                }
            }
            &mut Sequences::Rows { ref array, rows, width } => {
                let most = MOST_SYMBOLS.div_ceil(width.max(1)).min(MOST_SEQUENCES);
                let taken = most.min(rows - self.done);
                rules.append_array(array, self.done * width..(self.done + taken) * width, batch)?;
                batch.end_rows(taken, width);
            }
            Sequences::Items(items) => {
                while has_room(batch, &waiting)
                    && let Some(item) = items.next()
                {
                    let item = item?;
                    if tokenizes && let Some(text) = text_of(&item)? {
                        wait(text, batch, &mut waiting)?;
                    } else {
                        waiting.flush(self.py, rules, batch)?;
                        rules.append(&item, batch)?;
                        batch.end_sequence();
                    }
                }
            }
        }
        waiting.flush(self.py, rules, batch)?;
        let added = batch.sequence_count() - old_sequences;
        self.done += added;
        Ok(added > 0)
    }
}

/// The text of a `str` or of `bytes`.
fn text_of<'a>(value: &'a Bound<'_, PyAny>) -> Result<Option<&'a str>> {
    if let Ok(string) = value.cast::<PyString>() {
        return Ok(Some(string.to_str()?));
    }
    value.cast::<PyBytes>().ok().map(|bytes| as_utf8(bytes.as_bytes())).transpose()
}

/// The ids of one tokenizer would match those of another only by accident.
fn check_tokenizer(text: &endpos_app::Text, rules: &Rules<'_>) -> Result<()> {
    let Some(wanted) = rules.tokenizer else { return Ok(()) };
    match text.notation().tokenizer() {
        Some(own) if own != wanted => Err(invalid(
            "the Text was made with another tokenizer; list(text) gives its documents as text",
        )),
        _ => Ok(()),
    }
}
