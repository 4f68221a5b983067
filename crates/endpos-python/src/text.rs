//! A text of any symbol type.

use std::ops::Range;

use endpos::{Symbol, SymbolType, TextBuilder};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;

use crate::any::{any, each, example_of, symbol_type_named};
use crate::batch::{Batch, Source};
use crate::error::{Result, guarded, invalid, mistyped};
use crate::job::Control;
use crate::symbols::Rules;
use crate::values::{Numbers, sequence};

pub(crate) type AnyText = any!(endpos::Text);

#[pyclass(frozen, module = "endpos._endpos")]
pub(crate) struct Text(pub(crate) AnyText);

type Names = Option<Vec<Option<String>>>;

#[pymethods]
impl Text {
    #[new]
    fn new(
        documents: &Bound<'_, PyAny>,
        symbol_type: &str,
        keeps_offsets: bool,
        names: Names,
        metadata: &str,
    ) -> Result<Self> {
        let rules = Rules { keeps_offsets, ..Rules::of(symbol_type_named(symbol_type)?) };
        let mut source = Source::new(documents)?;
        Ok(Self(each!(example = example_of(rules.symbol_type); wrap => {
            let (mut text, mut batch) = (Assembly::new(example, &names), Batch::default());
            while source.append_some(&rules, &mut batch)? {
                batch.iter().for_each(|document| text.add(document));
                batch.clear();
            }
            wrap(text.finish(metadata)?)
        })))
    }

    /// The inverse of `flat`.
    #[staticmethod]
    fn from_flat(
        symbols: &Bound<'_, PyAny>,
        lengths: Numbers,
        symbol_type: &str,
        names: Names,
        metadata: &str,
    ) -> Result<Self> {
        let rules = Rules::of(symbol_type_named(symbol_type)?);
        Ok(Self(each!(example = example_of(rules.symbol_type); wrap => {
            let (mut text, symbols) = (Assembly::new(example, &names), rules.read(symbols)?);
            let mut rest = &symbols[..];
            for len in lengths.0 {
                text.add(rest.split_off(..len).ok_or_else(|| invalid("the lengths pass the symbols"))?);
            }
            wrap(text.finish(metadata)?)
        })))
    }

    /// The symbols of all documents, end to end.
    fn flat<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyAny>> {
        guarded(|| {
            Ok(each!(text = &self.0 => {
                let symbols = py.detach(|| Vec::from_iter(text.documents()).concat());
                sequence(py, self.0.symbol_type(), &symbols)
            }))
        })
    }

    fn lengths(&self) -> Result<Numbers> {
        guarded(|| Ok(Numbers(each!(text = &self.0 => text.documents().map(<[_]>::len).collect()))))
    }

    fn names(&self) -> Result<Option<Vec<Option<&str>>>> {
        guarded(|| {
            let name = |document| each!(text = &self.0 => text.name(document));
            let names = (0..self.document_count()).map(name);
            Ok(names.clone().any(|name| name.is_some()).then(|| names.collect()))
        })
    }

    #[getter]
    fn symbol_type(&self) -> String {
        self.0.symbol_type().to_string()
    }

    #[getter]
    fn symbol_count(&self) -> usize {
        each!(text = &self.0 => text.symbol_count())
    }

    #[getter]
    fn document_count(&self) -> usize {
        each!(text = &self.0 => text.document_count())
    }

    #[getter]
    fn metadata(&self) -> &str {
        each!(text = &self.0 => text.metadata())
    }

    fn document<'py>(
        &self,
        py: Python<'py>,
        document: usize,
        start: usize,
        end: usize,
    ) -> Result<Bound<'py, PyAny>> {
        guarded(|| each!(text = &self.0 => piece(py, text.document(document), start..end)))
    }

    fn name(&self, document: usize) -> Result<Option<&str>> {
        guarded(|| Ok(each!(text = &self.0 => text.name(document))))
    }

    fn reversed(&self, py: Python<'_>) -> Result<Self> {
        let text = self.0.clone();
        Control::default().run(py, self.size(), move |_| {
            Ok(Self(each!(text = text; wrap => wrap(text.reversed()))))
        })
    }

    fn equals(&self, py: Python<'_>, other: &Self) -> bool {
        py.detach(|| each!(text = &self.0 => other.typed().is_ok_and(|other| text == other)))
    }
}

impl Text {
    pub(crate) fn size(&self) -> usize {
        self.symbol_count() + self.document_count()
    }

    pub(crate) fn typed<S: Symbol>(&self) -> Result<&endpos::Text<S>> {
        let (wanted, found) = (SymbolType::of::<S>(), self.0.symbol_type());
        each!(text = &self.0 => <dyn std::any::Any>::downcast_ref(text))
            .ok_or_else(|| mistyped(format!("the text's symbol type is {found}, not {wanted}")))
    }
}

/// As much of a range as a document has.
pub(crate) fn piece<'py, S: Symbol>(
    py: Python<'py>,
    document: Option<&[S]>,
    range: Range<usize>,
) -> Result<Bound<'py, PyAny>> {
    let document = document.ok_or_else(|| PyIndexError::new_err("no such document"))?;
    let symbols = document.get(range.start..range.end.min(document.len())).unwrap_or_default();
    Ok(sequence(py, SymbolType::of::<S>(), symbols))
}

/// A text that takes its documents' names from a list.
struct Assembly<'a, S: Symbol> {
    builder: TextBuilder<S>,
    names: Option<&'a [Option<String>]>,
}

impl<'a, S: Symbol> Assembly<'a, S> {
    fn new(_example: S, names: &'a Names) -> Self {
        Self { builder: TextBuilder::new(), names: names.as_deref() }
    }

    fn add(&mut self, document: &[S]) {
        let name =
            self.names.and_then(|names| names.get(self.builder.document_count())?.as_deref());
        self.builder.start_document(name);
        self.builder.extend_from_slice(document);
    }

    fn finish(mut self, metadata: &str) -> Result<endpos::Text<S>> {
        let documents = self.builder.document_count();
        if let Some(names) = self.names.map(<[_]>::len).filter(|&names| names != documents) {
            return Err(invalid(format!("there are {names} names for {documents} documents")));
        }
        self.builder.set_metadata(metadata);
        Ok(self.builder.finish())
    }
}
