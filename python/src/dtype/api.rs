//! The parts of NumPy 2's C interface that the `numpy` crate leaves out.

use std::{
    ffi::{c_char, c_int, c_void},
    sync::OnceLock,
};

use numpy::npyffi::{PY_ARRAY_API, PyArray_Descr};
use pyo3::{exceptions::PyImportError, ffi, prelude::*, types::PyCapsule};

/// A `PyArray_DTypeMeta`, which is the class of a dtype. Those that are kept here live for ever.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct DType(pub *mut ffi::PyObject);

// SAFETY: it is only compared, unless the GIL is held.
unsafe impl Send for DType {}
unsafe impl Sync for DType {}

impl DType {
    pub const NULL: Self = Self(std::ptr::null_mut());

    /// That of the dtype with a type number.
    pub fn of(py: Python<'_>, number: c_int) -> Self {
        // SAFETY: every caller has a number that NumPy knows.
        Self(unsafe { ffi::Py_TYPE(descriptor(py, number).cast()) }.cast())
    }

    /// A new reference to it.
    pub unsafe fn owned(self) -> Self {
        unsafe { ffi::Py_IncRef(self.0) };
        self
    }
}

/// The dtype with a type number. The reference to it is never given back.
pub fn descriptor(py: Python<'_>, number: c_int) -> *mut PyArray_Descr {
    // SAFETY: it takes any number.
    unsafe { PY_ARRAY_API.PyArray_DescrFromType(py, number) }
}

/// `PyArrayMethod_Spec`.
#[repr(C)]
pub struct MethodSpec {
    pub name: *const c_char,
    pub inputs: c_int,
    pub outputs: c_int,
    pub casting: c_int,
    pub flags: c_int,
    pub dtypes: *const DType,
    pub slots: *const ffi::PyType_Slot,
}

/// The start of `PyArrayMethod_Context`.
#[repr(C)]
pub struct Context {
    _caller: *mut ffi::PyObject,
    _method: *mut c_void,
    pub descriptors: *const *const Descriptor,
}

/// The start of a `PyArray_Descr`, which can be read without the GIL.
#[repr(C)]
pub struct Descriptor {
    _common: PyArray_Descr,
    _flags: u64,
    pub size: isize,
}

pub struct Api {
    pub take_float_status: unsafe extern "C" fn() -> c_int,
    pub give_float_errors: unsafe extern "C" fn(*const c_char, c_int) -> c_int,
    pub add_loop: unsafe extern "C" fn(*mut ffi::PyObject, *const MethodSpec) -> c_int,
    pub add_promoter:
        unsafe extern "C" fn(*mut ffi::PyObject, *mut ffi::PyObject, *mut ffi::PyObject) -> c_int,
    /// Those of Python's own `int` and `float`.
    pub weak: [DType; 2],
}

static API: OnceLock<Api> = OnceLock::new();

pub fn load(py: Python<'_>) -> PyResult<()> {
    if !numpy::npyffi::is_numpy_2(py) {
        return Err(PyImportError::new_err("tfpu needs NumPy 2"));
    }
    let module = py.import("numpy._core._multiarray_umath")?;
    let table = |name| -> PyResult<_> {
        Ok(module.getattr(name)?.cast_into::<PyCapsule>()?.pointer_checked(None)?.cast::<*mut c_void>())
    };
    let (arrays, ufuncs) = (table("_ARRAY_API")?, table("_UFUNC_API")?);
    // SAFETY: these are the places and the types that NumPy 2's headers give.
    let api = unsafe {
        Api {
            take_float_status: ufuncs.add(28).cast().read(),
            give_float_errors: ufuncs.add(46).cast().read(),
            add_loop: ufuncs.add(43).cast().read(),
            add_promoter: ufuncs.add(44).cast().read(),
            weak: arrays.add(355).cast().read(),
        }
    };
    API.get_or_init(|| api);
    Ok(())
}

pub fn api() -> &'static Api {
    API.get().expect("it is loaded before anything is registered")
}

/// The result of a function that gives -1 for an error.
pub fn check(py: Python<'_>, result: c_int) -> PyResult<c_int> {
    if result < 0 { Err(PyErr::fetch(py)) } else { Ok(result) }
}
