//! The native module of the Python package `tfpu`.
//!
//! This crate is internal. It joins the library to Python and to NumPy's C interface, and `tfpu/`
//! beside it has what users see.

mod dtype;
mod machine;
mod mode;
mod quantize;
mod word;

#[pyo3::pymodule(name = "_native", gil_used = true)]
mod native {
    #[pymodule_export]
    use crate::{
        dtype::{register, scalar_type, vectors},
        machine::{Image, Machine, assemble},
        mode::{rounding, set_rounding},
        quantize::quantize,
        word::{digits, evaluate, exact, facts, inspect, literal, parse, quotient},
    };

    #[pymodule_export]
    #[allow(non_upper_case_globals)]
    const version: &str = env!("CARGO_PKG_VERSION");
}
