//! Turns answers into Python's values.

use endpos::{MemoryUsage, Position, SymbolType};
use endpos_app::Symbols;
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use crate::error::Result;
use crate::symbols::plain_array;

/// An array of numbers, or a table of them row after row.
pub(crate) struct Numbers(pub(crate) Vec<usize>);

/// Stands for a missing number, and arrives as -1.
pub(crate) const MISSING: usize = usize::MAX;

impl<'py> IntoPyObject<'py> for Numbers {
    type Target = PyArray1<i64>;
    type Output = Bound<'py, Self::Target>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let signed = |number| if number == MISSING { -1 } else { number as i64 };
        Ok(self.0.into_iter().map(signed).collect::<Vec<_>>().into_pyarray(py))
    }
}

/// An array that has crossed a network may not be aligned.
impl<'py> FromPyObject<'_, 'py> for Numbers {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let array: PyReadonlyArray1<'_, i64> = plain_array(&value, 1)?.extract()?;
        let unsigned = |&number: &i64| usize::try_from(number).unwrap_or(MISSING);
        Ok(Self(array.as_slice()?.iter().map(unsigned).collect()))
    }
}

/// A position that may be missing, as two columns.
pub(crate) fn columns(position: Option<Position>) -> [usize; 2] {
    position.map_or([MISSING; 2], |Position { document, offset }| [document, offset])
}

/// A table of positions, in their order.
pub(crate) fn in_order(mut table: Vec<usize>) -> Numbers {
    table.as_chunks_mut::<2>().0.sort_unstable();
    Numbers(table)
}

/// A `str` of characters, `bytes`, or an array of tokens.
pub(crate) fn sequence<'py>(py: Python<'py>, symbols: &Symbols<'_>) -> Bound<'py, PyAny> {
    match symbols {
        Symbols::U8(bytes) => PyBytes::new(py, bytes).into_any(),
        Symbols::U16(ids) => PyArray1::from_slice(py, ids).into_any(),
        Symbols::U32(ids) => PyArray1::from_slice(py, ids).into_any(),
        Symbols::Char(chars) => PyString::new(py, &String::from_iter(&**chars)).into_any(),
    }
}

/// The [`sequence`] of a piece of a document, if there is such a document.
pub(crate) fn piece<'py>(py: Python<'py>, piece: Option<Symbols<'_>>) -> Result<Bound<'py, PyAny>> {
    Ok(sequence(py, &piece.ok_or_else(|| PyIndexError::new_err("no such document"))?))
}

/// What iterating a [`sequence`] gives: a `str` of one character, or an `int`.
#[derive(IntoPyObject)]
pub(crate) enum Item {
    Letter(char),
    Number(u32),
}

impl Item {
    pub(crate) fn new(symbol_type: SymbolType, symbol: u32) -> Self {
        match char::from_u32(symbol) {
            Some(letter) if symbol_type == SymbolType::Char => Self::Letter(letter),
            _ => Self::Number(symbol),
        }
    }
}

pub(crate) type Counts = Vec<(Item, usize)>;

pub(crate) fn counts(
    symbol_type: SymbolType,
    counts: impl IntoIterator<Item = (u32, usize)>,
) -> Counts {
    counts.into_iter().map(|(symbol, count)| (Item::new(symbol_type, symbol), count)).collect()
}

pub(crate) type Components = Vec<(&'static str, usize)>;

pub(crate) fn components(usage: MemoryUsage) -> Components {
    usage.components().collect()
}
