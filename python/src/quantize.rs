//! `quantize`, on contiguous arrays.

use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::{exceptions::PyValueError, prelude::*};
use tfpu_batch::{Batch, Quantization, Scalar};
use tfpu_isa_spec::text::excerpt;

#[derive(FromPyObject)]
pub enum Floats<'py> {
    Single(PyReadonlyArray1<'py, f32>),
    Double(PyReadonlyArray1<'py, f64>),
}

#[pyfunction]
pub fn quantize<'py>(floats: Floats<'py>, width: u32, mode: &str, seed: u64) -> PyResult<Bound<'py, PyAny>> {
    let how = match mode {
        "truncate" => Quantization::Truncate,
        "nearest" => Quantization::Nearest,
        "up" => Quantization::Up,
        "down" => Quantization::Down,
        "stochastic" => Quantization::Stochastic { seed },
        _ => {
            return Err(PyValueError::new_err(format!(
                "the mode must be 'truncate', 'nearest', 'up', 'down' or 'stochastic', not '{}'",
                excerpt(mode)
            )));
        }
    };
    match floats {
        Floats::Single(floats) => round(&floats, width, how),
        Floats::Double(floats) => round(&floats, width, how),
    }
}

fn round<'py, F: Scalar + numpy::Element>(
    floats: &PyReadonlyArray1<'py, F>,
    width: u32,
    how: Quantization,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, from) = (floats.py(), floats.as_slice()?);
    let results = PyArray1::<F>::zeros(py, from.len(), false);
    let mut borrowed = results.readwrite();
    let to = borrowed.as_slice_mut()?;
    py.detach(|| Batch::default().quantize(width, how, from, to));
    Ok(results.into_any())
}
