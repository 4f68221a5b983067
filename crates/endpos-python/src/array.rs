//! What only a suffix array shows.

use numpy::PyArray1;
use numpy::ndarray::ArrayView1;
use pyo3::prelude::*;

use crate::call::PyOptions;
use crate::error::Result;
use crate::index::Indexes;
use crate::loops::list;
use crate::values::{Numbers, columns, sequence};

/// Up to `len` suffixes, from the rank `start` on.
#[pyfunction]
pub(crate) fn suffixes(
    py: Python<'_>,
    index: &Indexes,
    start: usize,
    len: usize,
) -> Result<Numbers> {
    index.run(py, len, &PyOptions::default(), move |index, options| {
        list(options, index.suffixes(start)?.take(len), |at| columns(Some(at))).map(Numbers)
    })
}

#[pyfunction]
pub(crate) fn bwt<'py>(py: Python<'py>, index: &Indexes) -> Result<Bound<'py, PyAny>> {
    Ok(sequence(py, &index.scan(py, &PyOptions::default(), |index, _| Ok(index.bwt()?))?))
}

/// A read-only view of the LCP array or of the suffixes, which keeps the index alive.
#[pyfunction]
#[allow(unsafe_code)]
pub(crate) fn raw_array<'py>(
    index: Bound<'py, Indexes>,
    is_lcp: bool,
) -> Result<Bound<'py, PyAny>> {
    let raw = if is_lcp { index.get().0.lcp() } else { index.get().0.raw_suffixes() }?;
    let Some(values) = raw.as_u32_slice() else {
        return Ok(Numbers(raw.iter().collect()).into_pyobject(index.py())?.into_any());
    };
    // SAFETY: the view owns a reference to the index, which is frozen and never moves its tables.
    // NumPy refuses to make the view writable again, since its base is no writable buffer.
    let view =
        unsafe { PyArray1::borrow_from_array(&ArrayView1::from(values), index.clone().into_any()) };
    view.getattr("flags")?.setattr("writeable", false)?;
    Ok(view.into_any())
}
