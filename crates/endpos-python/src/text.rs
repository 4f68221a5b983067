//! A text of any symbol type.

use endpos_app::TextBuilder;
use pyo3::prelude::*;

use crate::batch::add_all;
use crate::call::PyOptions;
use crate::error::{Result, guarded};
use crate::names::symbol_type_named;
use crate::symbols::Rules;
use crate::tokenizer::Tokenizer;
use crate::values::{Numbers, piece, sequence};

#[pyclass(frozen, module = "endpos._endpos")]
pub(crate) struct Text(pub(crate) endpos_app::Text);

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
        budget: Option<usize>,
        tokenizer: Option<&Tokenizer>,
    ) -> Result<Self> {
        let symbol_type = symbol_type_named(symbol_type)?;
        let mut builder = TextBuilder::new(symbol_type, names);
        guarded(|| {
            let rules = Rules::of(symbol_type).keeping_offsets(keeps_offsets).within(budget);
            add_all(documents, rules.tokenizing(tokenizer.map(|own| &own.0)), &mut builder)?;
            Ok(Self(builder.finish(metadata)?))
        })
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
        let symbol_type = symbol_type_named(symbol_type)?;
        let mut builder = TextBuilder::new(symbol_type, names);
        guarded(|| {
            builder.add_cut(&Rules::of(symbol_type).read(symbols)?.symbols(), &lengths.0)?;
            Ok(Self(builder.finish(metadata)?))
        })
    }

    /// The symbols of all documents, end to end.
    fn flat<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyAny>> {
        guarded(|| Ok(sequence(py, &py.detach(|| self.0.concat()))))
    }

    fn lengths(&self) -> Result<Numbers> {
        guarded(|| Ok(Numbers(self.0.lens())))
    }

    fn names(&self) -> Result<Option<Vec<Option<&str>>>> {
        guarded(|| {
            let names = (0..self.0.document_count()).map(|document| self.0.name(document));
            Ok(names.clone().any(|name| name.is_some()).then(|| names.collect()))
        })
    }

    #[getter]
    fn symbol_type(&self) -> &'static str {
        self.0.symbol_type().name()
    }

    #[getter]
    fn symbol_count(&self) -> usize {
        self.0.symbol_count()
    }

    #[getter]
    fn document_count(&self) -> usize {
        self.0.document_count()
    }

    #[getter]
    fn metadata(&self) -> &str {
        self.0.metadata()
    }

    fn tokenizer(&self) -> Option<Tokenizer> {
        Tokenizer::of(&self.0.notation())
    }

    fn document<'py>(
        &self,
        py: Python<'py>,
        document: usize,
        start: usize,
        end: usize,
    ) -> Result<Bound<'py, PyAny>> {
        guarded(|| piece(py, self.0.piece(document, start..end)))
    }

    fn name(&self, document: usize) -> Result<Option<&str>> {
        guarded(|| Ok(self.0.name(document)))
    }

    fn reversed(&self, py: Python<'_>) -> Result<Self> {
        let text = self.0.clone();
        PyOptions::default().run(py, text.size(), move |_| Ok(Self(text.reversed())))
    }

    fn equals(&self, py: Python<'_>, other: &Self) -> Result<bool> {
        guarded(|| Ok(py.detach(|| self.0 == other.0)))
    }
}
