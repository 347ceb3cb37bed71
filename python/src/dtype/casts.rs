//! Casts to and from NumPy's own types, and between the widths.

use std::ffi::{c_char, c_int, c_long, c_ulong, c_void};

use numpy::npyffi::{
    _PyArray_GET_ITEM_DATA, _PyDataType_GET_ITEM_DATA, NPY_CASTING, NPY_SCALARKIND, NPY_TYPES, PY_ARRAY_API,
};
use pyo3::{prelude::*, types::PyString};
use tfpu_batch::{Element, Extended, Half, Quad, Scalar};
use tfpu_isa_spec::Word;

use super::{
    api::{check, descriptor},
    elements::{Stored, Strided, for_each_width, map},
    scalar::to_word,
    status::reported,
};

type Data = *mut c_void;
type Cast = unsafe extern "C" fn(Data, Data, isize, Data, Data);

unsafe extern "C" fn cast<S: Scalar + Stored, T: Scalar + Stored>(
    from: Data,
    to: Data,
    count: isize,
    _: Data,
    _: Data,
) {
    let (from, to) = (Strided::contiguous::<S>(from), Strided::contiguous::<T>(to));
    reported(|batch| unsafe {
        map::<S, S, T>(&[from], to, count as usize, &mut |from, _, _, to| batch.convert(from, to))
    });
}

unsafe extern "C" fn to_complex<P: Element, F: Scalar + Stored>(
    from: Data,
    to: Data,
    count: isize,
    _: Data,
    _: Data,
) {
    let (from, parts) = (Strided::contiguous::<Word<P>>(from), Strided::contiguous::<F>(to));
    (0..count as usize).for_each(|index| unsafe { parts.set(2 * index + 1, F::default()) });
    let reals = parts.with_stride(2 * parts.stride);
    reported(|batch| unsafe {
        map::<Word<P>, u8, F>(&[from], reals, count as usize, &mut |from, _, _, to| batch.convert(from, to));
    });
}

/// From strings, whose characters are each a `C`.
unsafe extern "C" fn from_text<P: Element, C: Stored + Into<u32>>(
    from: Data,
    to: Data,
    count: isize,
    array: Data,
    _: Data,
) {
    Python::attach(|py| {
        let size =
            unsafe { numpy::npyffi::PyDataType_ELSIZE(py, (*_PyArray_GET_ITEM_DATA(array.cast())).descr) };
        let length = size as usize / size_of::<C>();
        for index in 0..count as usize {
            let codes = (0..length)
                .map(|place| unsafe { Strided::contiguous::<C>(from).get::<C>(index * length + place) });
            let text: String = codes
                .map(|code| char::from_u32(code.into()).unwrap_or(char::REPLACEMENT_CHARACTER))
                .collect();
            match to_word::<P>(&PyString::new(py, text.trim_end_matches('\0'))) {
                Ok(word) => unsafe { Strided::contiguous::<Word<P>>(to).set(index, word) },
                Err(error) => return error.restore(py),
            }
        }
    });
}

struct Registrar<'py>(Python<'py>);

impl Registrar<'_> {
    /// No cast to a float is marked safe, or a ufunc that has no loop for reals would quietly give floats.
    fn add(&self, from: c_int, to: c_int, cast: Cast, is_safe: bool) -> PyResult<()> {
        let (py, from) = (self.0, descriptor(self.0, from));
        // SAFETY: every caller gives a function between the two types.
        check(py, unsafe { PY_ARRAY_API.PyArray_RegisterCastFunc(py, from, to, Some(cast)) })?;
        if is_safe {
            check(py, unsafe {
                PY_ARRAY_API.PyArray_RegisterCanCast(py, from, to, NPY_SCALARKIND::NPY_NOSCALAR)
            })?;
        }
        Ok(())
    }

    /// Both casts with a type of NumPy's. One that promotion makes counts as safe, as that from int64 to
    /// float64 does, since `np.dot` makes no other.
    fn add_both<P: Element, T: Scalar + Stored>(&self, own: c_int, other: NPY_TYPES) -> PyResult<()> {
        self.add(other as c_int, own, cast::<T, Word<P>>, size_of::<P>() >= size_of::<T>())?;
        self.add(own, other as c_int, cast::<Word<P>, T>, false)
    }

    fn add_numpys<P: Element>(&self, own: c_int, long_double: (usize, u32)) -> PyResult<()> {
        use NPY_TYPES::*;
        self.add_both::<P, bool>(own, NPY_BOOL)?;
        self.add_both::<P, i8>(own, NPY_BYTE)?;
        self.add_both::<P, u8>(own, NPY_UBYTE)?;
        self.add_both::<P, i16>(own, NPY_SHORT)?;
        self.add_both::<P, u16>(own, NPY_USHORT)?;
        self.add_both::<P, i32>(own, NPY_INT)?;
        self.add_both::<P, u32>(own, NPY_UINT)?;
        self.add_both::<P, c_long>(own, NPY_LONG)?;
        self.add_both::<P, c_ulong>(own, NPY_ULONG)?;
        self.add_both::<P, i64>(own, NPY_LONGLONG)?;
        self.add_both::<P, u64>(own, NPY_ULONGLONG)?;
        self.add_both::<P, Half>(own, NPY_HALF)?;
        self.add_both::<P, f32>(own, NPY_FLOAT)?;
        self.add_both::<P, f64>(own, NPY_DOUBLE)?;
        match long_double {
            (8, 52) => self.add_both::<P, f64>(own, NPY_LONGDOUBLE)?,
            (16, 63) => self.add_both::<P, Extended>(own, NPY_LONGDOUBLE)?,
            (16, 112) => self.add_both::<P, Quad>(own, NPY_LONGDOUBLE)?,
            _ => {}
        }
        self.add(own, NPY_CFLOAT as c_int, to_complex::<P, f32>, false)?;
        self.add(own, NPY_CDOUBLE as c_int, to_complex::<P, f64>, false)?;
        self.add(NPY_STRING as c_int, own, from_text::<P, u8>, false)?;
        self.add(NPY_UNICODE as c_int, own, from_text::<P, u32>, false)
    }
}

/// `numbers` are those of the five dtypes.
pub fn register(py: Python<'_>, numbers: &[c_int]) -> PyResult<()> {
    let numpy = py.import("numpy")?;
    let facts = numpy.call_method1("finfo", ("longdouble",))?;
    let long_double =
        (facts.getattr("dtype")?.getattr("itemsize")?.extract()?, facts.getattr("nmant")?.extract()?);
    let (registrar, number) = (Registrar(py), |trits: u32| numbers[(trits / 8).ilog2() as usize]);
    for_each_width!(P => {
        registrar.add_numpys::<P>(number(P::BITS), long_double)?;
        for_each_width!(Q => if P::BITS != Q::BITS {
            registrar.add(number(P::BITS), number(Q::BITS), cast::<Word<P>, Word<Q>>, P::BITS.cmp(&Q::BITS).is_lt())?;
        });
    });
    Ok(())
}

/// Makes casts `same_kind` just where those of a float would be, as `+=` needs.
///
/// NumPy decides that from the order of the two `kind`s when it is first asked, and remembers. So it is
/// asked now, under a kind that stands after the floats, and then under one before them. Theirs would
/// not do, since dtypes of one kind and size pass for the same.
pub fn settle(py: Python<'_>, numbers: &[c_int], kind: c_char) {
    use NPY_TYPES::*;
    let set_kinds = |kind: c_char| {
        for &own in numbers {
            // SAFETY: no one else has these dtypes yet.
            unsafe { (*_PyDataType_GET_ITEM_DATA(descriptor(py, own))).kind = kind };
        }
    };
    let ask = |from, to| {
        let (from, to) = (descriptor(py, from), descriptor(py, to));
        // SAFETY: both are dtypes.
        unsafe { PY_ARRAY_API.PyArray_CanCastTypeTo(py, from, to, NPY_CASTING::NPY_SAME_KIND_CASTING) };
    };
    set_kinds(b'c' as c_char);
    for from in (0..=NPY_LONGDOUBLE as c_int).chain([NPY_HALF as c_int]).chain(numbers.iter().copied()) {
        numbers.iter().for_each(|&own| ask(from, own));
    }
    set_kinds(b'u' as c_char);
    for to in (NPY_FLOAT as c_int..=NPY_CDOUBLE as c_int).chain([NPY_HALF as c_int]) {
        numbers.iter().for_each(|&own| ask(own, to));
    }
    set_kinds(kind);
}
