//! The types that change. They store every symbol as a `u32`, which is small beside their tables,
//! so each is compiled once, and can learn its symbol type from the first symbols it is given.

mod automaton;
mod dictionary;
mod drafting;
mod sliding;

use std::sync::OnceLock;

pub(crate) use automaton::DynamicAutomaton;
pub(crate) use dictionary::Dictionary;
pub(crate) use drafting::{DraftCache, Request};
use endpos::SymbolType;
use endpos_app::Batch;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyList, PyString};
pub(crate) use sliding::SlidingTree;

use crate::error::Result;
use crate::names::symbol_type_named;
use crate::symbols::{Rules, string_of};
use crate::values::sequence;

/// A symbol type that was given, or that the first symbols decide.
struct Alphabet(OnceLock<SymbolType>);

impl Alphabet {
    fn new(name: Option<&str>) -> Result<Self> {
        Ok(Self(
            name.map(symbol_type_named).transpose()?.map_or_else(OnceLock::new, OnceLock::from),
        ))
    }

    fn name(&self) -> Option<String> {
        self.0.get().map(SymbolType::to_string)
    }

    /// Until it is decided, nothing has symbols, and empty answers are tokens.
    fn symbol_type(&self) -> SymbolType {
        self.0.get().copied().unwrap_or(SymbolType::U32)
    }

    /// The rules for a value, which are its own type's if nothing is decided.
    fn rules(&self, value: &Bound<'_, PyAny>) -> Result<Rules<'static>> {
        if let Some(&symbol_type) = self.0.get() {
            return Ok(Rules::of(symbol_type));
        }
        Ok(Rules::of(match string_of(value)? {
            Some(string) if string.is_instance_of::<PyString>() => SymbolType::Char,
            None if !value.is_instance_of::<PyByteArray>() => SymbolType::U32,
            _ => SymbolType::U8,
        }))
    }

    /// Symbols to look for. An id too large for 16 bits occurs nowhere.
    fn pattern(&self, value: &Bound<'_, PyAny>) -> Result<Vec<u32>> {
        Ok(self.searching(value)?.read(value)?.into_numbers())
    }

    /// Symbols whose offsets or number will be in the answer.
    fn query(&self, value: &Bound<'_, PyAny>) -> Result<Vec<u32>> {
        Ok(self.searching(value)?.keeping_offsets(true).read(value)?.into_numbers())
    }

    fn searching(&self, value: &Bound<'_, PyAny>) -> Result<Rules<'static>> {
        Ok(match self.rules(value)? {
            Rules { symbol_type: SymbolType::U16, .. } => Rules::of(SymbolType::U32),
            rules => rules,
        })
    }

    /// Symbols to keep, as `read` finds them. Only a value that is accepted decides the type.
    fn adopt(
        &self,
        value: &Bound<'_, PyAny>,
        read: impl Fn(&Rules<'_>) -> Result<Batch>,
    ) -> Result<Vec<u32>> {
        let rules = self.rules(value)?;
        let symbols = read(&rules)?.into_numbers();
        if symbols.is_empty() || *self.0.get_or_init(|| rules.symbol_type) == rules.symbol_type {
            return Ok(symbols);
        }
        // Another thread has decided otherwise meanwhile. Ids may have come from an iterator, which
        // has no more, so it is their copy that is read again.
        let decided = self.rules(value)?;
        let again = match rules.symbol_type {
            SymbolType::U32 => decided.read(PyList::new(value.py(), symbols)?.as_any()),
            _ => read(&decided),
        };
        Ok(again?.into_numbers())
    }

    fn adopt_all(&self, value: &Bound<'_, PyAny>) -> Result<Vec<u32>> {
        self.adopt(value, |rules| rules.read(value))
    }

    fn adopt_one(&self, value: &Bound<'_, PyAny>) -> Result<Vec<u32>> {
        self.adopt(value, |rules| rules.read_one(value))
    }

    fn sequence<'py>(&self, py: Python<'py>, symbols: &[u32]) -> Bound<'py, PyAny> {
        let mut typed = Batch::new(self.symbol_type());
        typed.push_numbers(symbols);
        sequence(py, &typed.symbols())
    }

    fn sequences<'py>(&self, py: Python<'py>, text: &endpos::Text<u32>) -> Vec<Bound<'py, PyAny>> {
        text.documents().map(|symbols| self.sequence(py, symbols)).collect()
    }
}
