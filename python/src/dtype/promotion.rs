//! The dtype that mixed operands are brought to.
//!
//! It is the widest, where an integer or a float of N bits counts as N trits. Python's own numbers
//! count as the narrowest. So must float16, since NumPy asks about it in the place of a Python float.

use std::{
    ffi::{c_int, c_void},
    sync::OnceLock,
};

use numpy::npyffi::{NPY_TYPES, PyDataType_ELSIZE};
use pyo3::{ffi, prelude::*};

use super::api::{DType, api, descriptor};

pub struct DTypes {
    /// From the narrowest.
    pub reals: Vec<DType>,
    pub boolean: DType,
    /// That of 64 bits, and the other integers.
    pub integer: DType,
    pub integers: Vec<DType>,
    object: DType,
    /// Each that mixes with them, and the index of the one that it counts as.
    ranks: Vec<(DType, usize)>,
}

impl DTypes {
    /// Each that a real may meet in a ufunc.
    pub fn mixed(&self) -> impl Iterator<Item = DType> {
        self.ranks.iter().map(|&(dtype, _)| dtype).chain([self.object])
    }
}

static DTYPES: OnceLock<DTypes> = OnceLock::new();

fn dtypes() -> &'static DTypes {
    DTYPES.get().expect("they are known before anything asks")
}

/// The fields of a `PyArray_DTypeMeta` that follow those of every class.
#[repr(C)]
struct Meta {
    _singleton: *mut c_void,
    _number: c_int,
    _scalar_type: *mut c_void,
    _flags: u64,
    slots: *mut *const c_void,
}

/// `NPY_DT_common_dtype`. A slot's number is one more than its place.
const COMMON_DTYPE: usize = 4;

pub fn register(py: Python<'_>, numbers: &[c_int]) -> PyResult<&'static DTypes> {
    let of = |number: NPY_TYPES| DType::of(py, number as c_int);
    let reals: Vec<DType> = numbers.iter().map(|&number| DType::of(py, number)).collect();
    let mut ranks: Vec<_> = reals.iter().copied().zip(0..).collect();
    ranks.extend(api().weak.into_iter().chain([of(NPY_TYPES::NPY_HALF)]).map(|dtype| (dtype, 0)));
    for number in 0..=NPY_TYPES::NPY_LONGDOUBLE as c_int {
        // SAFETY: it is a dtype of NumPy's.
        let bytes = unsafe { PyDataType_ELSIZE(py, descriptor(py, number)) } as usize;
        ranks.push((DType::of(py, number), bytes.next_power_of_two().ilog2() as usize));
    }
    let integer =
        of(if size_of::<std::ffi::c_long>() == 8 { NPY_TYPES::NPY_LONG } else { NPY_TYPES::NPY_LONGLONG });
    let (boolean, object) = (of(NPY_TYPES::NPY_BOOL), of(NPY_TYPES::NPY_OBJECT));
    let integers = (0..=NPY_TYPES::NPY_ULONGLONG as c_int).map(|number| DType::of(py, number));
    let integers = integers.chain([api().weak[0]]).filter(|&other| other != integer).collect();
    let dtypes = DTYPES.get_or_init(|| DTypes { reals, boolean, integer, integers, object, ranks });
    let class_size: usize = py.get_type::<pyo3::types::PyType>().getattr("__basicsize__")?.extract()?;
    for real in &dtypes.reals {
        // SAFETY: each dtype has a table of its own, and the older interface has no other way to it.
        unsafe {
            (*real.0.byte_add(class_size).cast::<Meta>()).slots.add(COMMON_DTYPE - 1).write(common as _)
        };
    }
    Ok(dtypes)
}

/// That for some operands, if one is a real and all mix.
fn widest(operands: &[DType]) -> Option<DType> {
    let DTypes { reals, ranks, .. } = dtypes();
    let rank = |dtype: &DType| Some(ranks.iter().find(|(known, _)| known == dtype)?.1);
    let widest = operands.iter().try_fold(0, |widest, dtype| Some(rank(dtype)?.max(widest)))?;
    operands.iter().any(|dtype| reals.contains(dtype)).then(|| reals[widest])
}

unsafe extern "C" fn common(own: DType, other: DType) -> DType {
    unsafe { widest(&[own, other]).unwrap_or(DType(ffi::Py_NotImplemented())).owned() }
}

/// `PyArrayMethod_PromoterFunction`.
pub type Promoter = unsafe extern "C" fn(*mut ffi::PyObject, *const DType, *const DType, *mut DType) -> c_int;

/// For a ufunc of one output. The first `REALS` of its `INPUTS` are reals, and any other an integer.
/// A dtype that the caller has asked for stands. If there is no loop to go to, nothing changes.
pub unsafe extern "C" fn promote<const REALS: usize, const INPUTS: usize>(
    _: *mut ffi::PyObject,
    given: *const DType,
    asked: *const DType,
    chosen: *mut DType,
) -> c_int {
    let [given, asked] =
        [given, asked].map(|dtypes| unsafe { std::slice::from_raw_parts(dtypes, INPUTS + 1) });
    let known = |dtype: &DType| *dtype != DType::NULL;
    let operands: Vec<DType> = given[..REALS].iter().copied().filter(known).collect();
    let result = Some(asked[INPUTS]).filter(|result| known(result) && *result != dtypes().boolean);
    let object = operands.contains(&dtypes().object).then_some(dtypes().object);
    let common =
        result.or(asked[..REALS].iter().copied().find(known)).or(object).or_else(|| widest(&operands));
    for place in 0..=INPUTS {
        let dtype = match common {
            _ if known(&asked[place]) => asked[place],
            Some(common) if place < REALS => common,
            Some(_) if place < INPUTS => dtypes().integer,
            _ => given[place],
        };
        unsafe { chosen.add(place).write(dtype.owned()) };
    }
    0
}
