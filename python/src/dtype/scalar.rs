//! Elements as Python objects.

use std::{
    ffi::{c_int, c_void},
    sync::OnceLock,
};

use numpy::npyffi::{_PyArray_GET_ITEM_DATA, _PyDataType_GET_ITEM_DATA};
use pyo3::{
    ffi,
    prelude::*,
    types::{PyFloat, PyInt, PyType},
};
use tfpu_batch::{Batch, Element, Exceptions, Scalar};
use tfpu_isa_spec::Word;

use super::{
    elements::{Stored, Strided},
    status::report,
};
use crate::{mode, word::Flagged};

/// Where in a scalar its word is. NumPy looks for it right after the header.
pub const OFFSET: usize = size_of::<ffi::PyObject>();

struct Classes {
    by_width: [Py<PyType>; 5],
    coerce: Py<PyAny>,
}

static CLASSES: OnceLock<Classes> = OnceLock::new();

/// Tells whether it is the first time.
pub fn remember(classes: &[Bound<'_, PyType>; 5], coerce: Bound<'_, PyAny>) -> bool {
    let by_width = classes.each_ref().map(|class| class.clone().unbind());
    CLASSES.set(Classes { by_width, coerce: coerce.unbind() }).is_ok()
}

fn classes() -> &'static Classes {
    CLASSES.get().expect("they are known before anything is registered")
}

fn class<P: Element>() -> *mut ffi::PyTypeObject {
    classes().by_width[size_of::<P>().ilog2() as usize].as_ptr().cast()
}

fn word_of(scalar: *mut ffi::PyObject) -> Strided {
    Strided::new(scalar.wrapping_byte_add(OFFSET), 0)
}

pub fn byte_swapped<P: Element>(word: Word<P>) -> Word<P> {
    Word::from_bits(word.to_bits().map(|plane| P::truncate(plane.into().swap_bytes() >> (128 - P::TRITS))))
}

/// Turns a word from the byte order of an array, which may be null, to the host's, or back.
unsafe fn in_order<P: Element>(word: Word<P>, array: *mut c_void) -> Word<P> {
    let foreign = if cfg!(target_endian = "little") { b'>' } else { b'<' };
    let order =
        || unsafe { (*_PyDataType_GET_ITEM_DATA((*_PyArray_GET_ITEM_DATA(array.cast())).descr)).byteorder };
    if !array.is_null() && order() as u8 == foreign { byte_swapped(word) } else { word }
}

pub unsafe extern "C" fn get_item<P: Element>(
    element: *mut c_void,
    array: *mut c_void,
) -> *mut ffi::PyObject {
    unsafe {
        let scalar = ffi::PyType_GenericAlloc(class::<P>(), 0);
        if !scalar.is_null() {
            word_of(scalar).set(0, in_order::<P>(Strided::new(element, 0).get(0), array));
        }
        scalar
    }
}

pub unsafe extern "C" fn set_item<P: Element>(
    value: *mut ffi::PyObject,
    element: *mut c_void,
    array: *mut c_void,
) -> c_int {
    Python::attach(|py| match to_word::<P>(&unsafe { Bound::from_borrowed_ptr(py, value) }) {
        Ok(word) => {
            unsafe { Strided::new(element, 0).set(0, in_order(word, array)) };
            0
        }
        Err(error) => {
            error.restore(py);
            -1
        }
    })
}

/// The word for a number in the mode in force, and the exceptions of rounding it.
pub fn convert<P: Element>(x: impl Scalar) -> (Word<P>, Exceptions) {
    let (mut batch, mut word) = (Batch::new(mode::current()), [Word::default()]);
    batch.convert(&[x], &mut word);
    (word[0], batch.exceptions)
}

pub fn to_word<P: Element>(value: &Bound<'_, PyAny>) -> PyResult<Word<P>> {
    if value.get_type_ptr() == class::<P>() {
        // SAFETY: a scalar of this class has a word there.
        return Ok(unsafe { word_of(value.as_ptr()).get(0) });
    }
    let (word, exceptions) = if let Ok(float) = value.cast::<PyFloat>() {
        convert(float.value())
    } else if let Some(integer) = value.cast::<PyInt>().ok().and_then(|integer| integer.extract::<i64>().ok())
    {
        convert(integer)
    } else {
        let ((_, nonzero, negative), flags): Flagged =
            classes().coerce.bind(value.py()).call1((value, P::TRITS))?.extract()?;
        let exceptions = match flags.as_str() {
            "xo" => Exceptions::OVERFLOW,
            "xu" => Exceptions::UNDERFLOW,
            _ => Exceptions::NONE,
        };
        (Word::from_planes(P::truncate(nonzero), P::truncate(negative)), exceptions)
    };
    report(value.py(), exceptions).map(|()| word)
}
