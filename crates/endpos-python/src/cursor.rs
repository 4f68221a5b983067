//! The cursor of an index or of shards.

use endpos::Options;
use pyo3::prelude::*;

use crate::call::PyOptions;
use crate::error::Result;
use crate::index::Indexes;
use crate::loops::list;
use crate::queries::keep_top;
use crate::shared::Shared;
use crate::symbols::Rules;
use crate::values::{Counts, Numbers, columns, counts, in_order};

#[pyclass(frozen, module = "endpos._endpos")]
pub(crate) struct Cursor {
    index: Py<Indexes>,
    cursor: Shared<endpos_app::Cursor>,
}

#[pymethods]
impl Cursor {
    #[new]
    fn new(index: Py<Indexes>) -> Self {
        Self { cursor: Shared::new(endpos_app::Cursor::new(&index.get().0)), index }
    }

    fn copy(&self, py: Python<'_>) -> Result<Self> {
        let cursor = Shared::new(self.cursor.peek(py, Clone::clone)?);
        Ok(Self { index: self.index.clone_ref(py), cursor })
    }

    fn push(&self, py: Python<'_>, symbol: &Bound<'_, PyAny>) -> Result<usize> {
        let symbol =
            self.index.get().guarded(|| Rules::against(&self.index.get().0).read_one(symbol))?;
        self.step(py, |cursor| Ok(cursor.extend(&symbol.symbols(), &Options::new())?))
    }

    fn extend(&self, py: Python<'_>, symbols: &Bound<'_, PyAny>) -> Result<usize> {
        let index = self.index.get();
        let symbols = index.read(symbols)?;
        index.guarded(|| {
            let size = symbols.symbol_count() * index.0.shard_count();
            self.cursor.write(py, size, &PyOptions::default(), move |cursor, options| {
                Ok(cursor.extend(&symbols.symbols(), options)?)
            })
        })
    }

    fn back_off(&self, py: Python<'_>) -> Result<usize> {
        self.step(py, |cursor| Ok(cursor.back_off()))
    }

    fn reset(&self, py: Python<'_>) -> Result<()> {
        self.step(py, |cursor| {
            cursor.reset();
            Ok(())
        })
    }

    fn match_length(&self, py: Python<'_>) -> Result<usize> {
        self.cursor.peek(py, endpos_app::Cursor::match_len)
    }

    fn count(&self, py: Python<'_>) -> Result<usize> {
        self.index.get().guarded(|| self.cursor.peek(py, endpos_app::Cursor::count))
    }

    fn continuations(&self, py: Python<'_>, top: Option<usize>) -> Result<Counts> {
        let found = self.step(py, |cursor| Ok(cursor.continuations()))?;
        Ok(counts(self.index.get().0.symbol_type(), keep_top(found, top)))
    }

    fn occurrences(&self, py: Python<'_>, limit: usize) -> Result<Numbers> {
        let size = self.count(py)?.min(limit);
        let cursor = self.cursor.peek(py, Clone::clone)?;
        self.index.get().run(py, size, &PyOptions::default(), move |_, options| {
            list(options, cursor.occurrences().take(limit), |at| columns(Some(at))).map(in_order)
        })
    }
}

impl Cursor {
    /// Even a single step is `write_amortised`, since in an array it may build the inverse.
    fn step<R: Send>(
        &self,
        py: Python<'_>,
        change: impl FnOnce(&mut endpos_app::Cursor) -> Result<R> + Send,
    ) -> Result<R> {
        self.index.get().guarded(|| self.cursor.write_amortised(py, change))
    }
}
