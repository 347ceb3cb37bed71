//! The rounding mode in force. Each thread has its own, since NumPy's loops run without the GIL.

use std::cell::Cell;

use pyo3::{exceptions::PyValueError, prelude::*};
use tfpu_isa_spec::{Rounding, text::excerpt};

thread_local! {
    static MODE: Cell<Rounding> = const { Cell::new(Rounding::Truncate) };
}

pub fn current() -> Rounding {
    MODE.get()
}

pub fn named(name: &str) -> PyResult<Rounding> {
    Rounding::ALL.into_iter().find(|mode| mode.name() == name).ok_or_else(|| {
        PyValueError::new_err(format!("the mode must be 'truncate' or 'nearest', not '{}'", excerpt(name)))
    })
}

#[pyfunction]
pub fn rounding() -> &'static str {
    current().name()
}

#[pyfunction]
pub fn set_rounding(name: &str) -> PyResult<()> {
    named(name).map(|mode| MODE.set(mode))
}
