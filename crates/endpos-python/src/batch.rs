//! Reads many sequences of symbols from a Python object, some at a time.

use endpos::Symbol;
use numpy::PyUntypedArray;
use numpy::prelude::*;
use pyo3::prelude::*;
use pyo3::types::PyIterator;

use crate::any::each;
use crate::error::Result;
use crate::symbols::{Rules, breathe_if, plain_array};
use crate::text::{AnyText, Text};

/// The sequences that are read at a time, unless they reach [`MOST_SYMBOLS`] first.
const MOST_SEQUENCES: usize = 1 << 15;
const MOST_SYMBOLS: usize = 1 << 22;

/// Sequences, end to end. They are copies, so they can go to another thread.
#[derive(Default)]
pub(crate) struct Batch<S> {
    pub(crate) symbols: Vec<S>,
    ends: Vec<usize>,
}

impl<S: Symbol> Batch<S> {
    /// All the sequences of a [`Source`].
    pub(crate) fn read(sequences: &Bound<'_, PyAny>, rules: &Rules<'_>) -> Result<Self> {
        let (mut source, mut batch) = (Source::new(sequences)?, Self::default());
        while source.append_some(rules, &mut batch)? {}
        Ok(batch)
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn clear(&mut self) {
        self.symbols.clear();
        self.ends.clear();
    }

    /// The symbols before a sequence.
    pub(crate) fn start(&self, sequence: usize) -> usize {
        sequence.checked_sub(1).map_or(0, |before| self.ends[before])
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &[S]> + Clone {
        (0..self.len()).map(|sequence| &self.symbols[self.start(sequence)..self.ends[sequence]])
    }

    pub(crate) fn lens(&self) -> Vec<usize> {
        self.iter().map(<[S]>::len).collect()
    }
}

/// The documents of a text, the rows of an array, or the items of any iterable.
pub(crate) struct Source<'py> {
    py: Python<'py>,
    sequences: Sequences<'py>,
    done: usize,
}

enum Sequences<'py> {
    Documents(AnyText),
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

    /// Appends the next sequences, and says whether there were any.
    pub(crate) fn append_some<S: Symbol>(
        &mut self,
        rules: &Rules<'_>,
        batch: &mut Batch<S>,
    ) -> Result<bool> {
        breathe_if(self.py, self.done > 0)?;
        let Batch { symbols, ends } = batch;
        let (first, start) = (ends.len(), symbols.len());
        let has_room = |symbols: &[S], ends: &[usize]| {
            ends.len() - first < MOST_SEQUENCES && symbols.len() - start < MOST_SYMBOLS
        };
        match &mut self.sequences {
            Sequences::Documents(text) => each!(text = text => {
                while has_room(symbols, ends)
                    && let Some(document) = text.document(self.done + ends.len() - first)
                {
                    rules.append_symbols(document, symbols)?;
                    ends.push(symbols.len());
                }
                rules.fold(&mut symbols[start..]);
            }),
            &mut Sequences::Rows { ref array, rows, width } => {
                let most = MOST_SYMBOLS.div_ceil(width.max(1)).min(MOST_SEQUENCES);
                let taken = most.min(rows - self.done);
                rules.append_array(
                    array,
                    self.done * width..(self.done + taken) * width,
                    symbols,
                )?;
                rules.fold(&mut symbols[start..]);
                ends.extend((1..=taken).map(|row| start + row * width));
            }
            Sequences::Items(items) => {
                while has_room(symbols, ends)
                    && let Some(item) = items.next()
                {
                    rules.append(&item?, symbols)?;
                    ends.push(symbols.len());
                }
            }
        }
        self.done += ends.len() - first;
        Ok(ends.len() > first)
    }
}
