//! What a forked process has to know: that it has none of its parent's threads.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use numpy::{PyArray1, PyArrayMethods};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::IntoPyDict;

use crate::error::Failure;

static GENERATION: AtomicU32 = AtomicU32::new(0);

/// A number that is greater in a child than in its parent. Unlike the process's id, it costs no
/// system call, so that even a single `push` can look at it.
pub(crate) fn generation() -> u32 {
    GENERATION.load(Relaxed)
}

/// Has Python tell us of every fork, where there are any.
pub(crate) fn watch(module: &Bound<'_, PyModule>) -> PyResult<()> {
    let py = module.py();
    // The bindings find NumPy on first use, under locks that a fork at that moment would leave held.
    drop(PyArray1::from_vec(py, vec![0u8]).try_readonly()?);
    if let Some(register) = py.import("os")?.getattr_opt("register_at_fork")? {
        let hooks = [("after_in_child", wrap_pyfunction!(after_in_child, module)?)];
        register.call((), Some(&hooks.into_py_dict(py)?))?;
    }
    Ok(())
}

#[pyfunction]
fn after_in_child() {
    GENERATION.fetch_add(1, Relaxed);
    endpos::internal::close_inherited_folders();
}

/// The error of a child that would wait for a call of its parent's.
pub(crate) fn in_mid_call() -> Failure {
    PyRuntimeError::new_err(
        "this process was forked during a call on this object, which cannot end here; fork between \
         calls, or start processes with 'spawn' or 'forkserver'",
    )
    .into()
}
