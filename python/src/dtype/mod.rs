//! The five dtypes, as NumPy's C interface wants them.
//!
//! NumPy has two such interfaces. Only a dtype of the older one can be saved without pickling, or used
//! in `dot`, so that is what these are. Their ufunc loops and their promotion are of the newer one.
//!
//! All `unsafe` here is that foreign interface. Each function that NumPy calls relies on NumPy's
//! promise that its pointers and counts describe elements of the dtype that it was registered for.
//! Elements are always copied in and out, so they need no alignment, and no reference to them exists.

#![allow(unsafe_code)]

mod api;
mod casts;
mod elements;
mod functions;
mod loops;
mod promotion;
mod scalar;
mod slots;
mod status;
mod ufuncs;

use std::ffi::{CString, c_char, c_int};

use numpy::npyffi::{NpyTypes, PY_ARRAY_API, PyArray_DescrProto, get_type_object};
use pyo3::{
    exceptions::PyRuntimeError,
    ffi,
    prelude::*,
    types::{PyDict, PyType},
};
use tfpu_batch::{Element, Vectors};

use self::{api::check, elements::for_each_width};

/// The `kind` and the `char` of each. No type of NumPy's has it, so a file never passes for another's.
const KIND: c_char = b'R' as c_char;

/// A class of scalars, which is `base` with room for a word.
#[pyfunction]
pub fn scalar_type<'py>(base: &Bound<'py, PyType>, width: u32) -> PyResult<Bound<'py, PyAny>> {
    let mut slots = [ffi::PyType_Slot::default()];
    let mut spec = ffi::PyType_Spec {
        name: CString::new(format!("tfpu.real{width}"))?.into_raw(),
        basicsize: (scalar::OFFSET + width as usize / 4) as c_int,
        itemsize: 0,
        flags: 0,
        slots: slots.as_mut_ptr(),
    };
    // SAFETY: the name is never freed, and the rest is copied.
    unsafe {
        Bound::from_owned_ptr_or_err(base.py(), ffi::PyType_FromSpecWithBases(&mut spec, base.as_ptr()))
    }
}

/// Makes a dtype of each class that [`scalar_type`] gave, from the narrowest. It returns the ufuncs
/// for the operations that NumPy has none for. `coerce(x, width)` must give a real and its flags.
#[pyfunction]
pub fn register<'py>(
    classes: [Bound<'py, PyType>; 5],
    coerce: Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyDict>> {
    let py = coerce.py();
    if !scalar::remember(&classes, coerce) {
        return Err(PyRuntimeError::new_err("the dtypes of tfpu can be made only once in a process"));
    }
    api::load(py)?;
    let mut numbers = Vec::new();
    for_each_width!(P => numbers.push(describe::<P>(&classes[numbers.len()])?));
    casts::register(py, &numbers)?;
    let dtypes = promotion::register(py, &numbers)?;
    casts::settle(py, &numbers, KIND);
    ufuncs::register(py, dtypes)
}

/// Registers one dtype, and gives its number.
fn describe<P: Element>(class: &Bound<'_, PyType>) -> PyResult<c_int> {
    let py = class.py();
    // SAFETY: zeros are valid for every field. NumPy keeps both structures, so they are never freed.
    unsafe {
        let prototype: &mut PyArray_DescrProto = Box::leak(Box::new(std::mem::zeroed()));
        prototype.ob_base.ob_type = get_type_object(py, NpyTypes::PyArrayDescr_Type);
        prototype.typeobj = class.as_type_ptr();
        prototype.kind = KIND;
        prototype.type_ = KIND;
        prototype.byteorder = b'=' as c_char;
        prototype.elsize = size_of::<[P; 2]>() as c_int;
        prototype.alignment = size_of::<P>().min(8) as c_int;
        prototype.f = Box::into_raw(Box::new(slots::table::<P>()));
        prototype.hash = -1;
        check(py, PY_ARRAY_API.PyArray_RegisterDataType(py, prototype))
    }
}

/// The name of the vector instructions in use.
#[pyfunction]
pub fn vectors() -> &'static str {
    Vectors::default().name()
}
