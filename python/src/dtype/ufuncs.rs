//! The table of ufuncs, and their registration.

use std::{
    cmp::Ordering::{Equal, Greater, Less},
    ffi::{CString, c_int, c_void},
    ptr::null_mut,
};

use numpy::npyffi::{NPY_CASTING, PY_UFUNC_API};
use pyo3::{
    ffi,
    prelude::*,
    types::{PyDict, PyTuple},
};
use tfpu_batch::Class;
use tfpu_isa_spec::Op;

use super::{
    api::{Context, DType, MethodSpec, api, check},
    functions::Function::{self, Alu, Extreme},
    loops::{
        Call,
        Loop::{self, Comparison, Real, Test},
        Product, initial,
    },
    promotion::{DTypes, Promoter, promote},
};

type StridedLoop =
    unsafe extern "C" fn(*const Context, *const *mut u8, *const isize, *const isize, *mut c_void) -> c_int;

struct Ufunc {
    name: &'static str,
    what: Loop,
    /// NumPy gives a loop no data of its own, so each ufunc has a function.
    run: StridedLoop,
}

macro_rules! ufuncs {
    ($($name:ident: $what:expr,)*) => {&[$({
        unsafe extern "C" fn run(
            context: *const Context,
            data: *const *mut u8,
            counts: *const isize,
            strides: *const isize,
            _: *mut c_void,
        ) -> c_int {
            let what: Loop = $what;
            unsafe { what.run(&Call { context, data, counts, strides }) }
        }
        Ufunc { name: stringify!($name), what: $what, run }
    }),*]};
}

const NUMPYS: &[Ufunc] = ufuncs! {
    add: Real(Alu(Op::Add)),
    subtract: Real(Alu(Op::Sub)),
    multiply: Real(Alu(Op::Mul)),
    divide: Real(Alu(Op::Div)),
    floor_divide: Real(Function::FloorDivide),
    remainder: Real(Function::Modulo),
    fmod: Real(Alu(Op::Fmod)),
    power: Real(Alu(Op::Pow)),
    square: Real(Function::Square),
    reciprocal: Real(Function::Reciprocal),
    sqrt: Real(Alu(Op::Sqrt)),
    cbrt: Real(Alu(Op::Cbrt)),
    hypot: Real(Alu(Op::Hypot)),
    negative: Real(Alu(Op::Neg)),
    positive: Real(Function::Identity),
    conjugate: Real(Function::Identity),
    absolute: Real(Alu(Op::Abs)),
    fabs: Real(Alu(Op::Abs)),
    sign: Real(Function::Sign),
    copysign: Real(Alu(Op::CopySign)),
    heaviside: Real(Function::Heaviside),
    minimum: Real(Extreme(Less, true)),
    maximum: Real(Extreme(Greater, true)),
    fmin: Real(Extreme(Less, false)),
    fmax: Real(Extreme(Greater, false)),
    clip: Real(Function::Clip),
    nextafter: Real(Function::NextAfter),
    spacing: Real(Function::Spacing),
    ldexp: Loop::Scale,
    floor: Real(Alu(Op::Floor)),
    ceil: Real(Alu(Op::Ceil)),
    trunc: Real(Alu(Op::Trunc)),
    rint: Real(Alu(Op::NearbyInt)),
    exp: Real(Alu(Op::Exp)),
    exp2: Real(Alu(Op::Exp2)),
    expm1: Real(Alu(Op::Expm1)),
    log: Real(Alu(Op::Log)),
    log2: Real(Alu(Op::Log2)),
    log10: Real(Alu(Op::Log10)),
    log1p: Real(Alu(Op::Log1p)),
    sin: Real(Alu(Op::Sin)),
    cos: Real(Alu(Op::Cos)),
    tan: Real(Alu(Op::Tan)),
    arcsin: Real(Alu(Op::Asin)),
    arccos: Real(Alu(Op::Acos)),
    arctan: Real(Alu(Op::Atan)),
    arctan2: Real(Alu(Op::Atan2)),
    sinh: Real(Alu(Op::Sinh)),
    cosh: Real(Alu(Op::Cosh)),
    tanh: Real(Alu(Op::Tanh)),
    arcsinh: Real(Alu(Op::Asinh)),
    arccosh: Real(Alu(Op::Acosh)),
    arctanh: Real(Alu(Op::Atanh)),
    equal: Comparison(|order| order == Some(Equal)),
    not_equal: Comparison(|order| order != Some(Equal)),
    less: Comparison(|order| order == Some(Less)),
    less_equal: Comparison(|order| matches!(order, Some(Less | Equal))),
    greater: Comparison(|order| order == Some(Greater)),
    greater_equal: Comparison(|order| matches!(order, Some(Greater | Equal))),
    isnan: Test(|class| class == Class::Nan),
    isinf: Test(|class| matches!(class, Class::NegativeInfinity | Class::PositiveInfinity)),
    isfinite: Test(|class| (Class::Negative..=Class::Positive).contains(&class)),
    signbit: Test(|class| class < Class::Zero),
    logical_not: Test(|class| class == Class::Zero),
    matmul: Loop::Product(Product(true, true)),
    matvec: Loop::Product(Product(true, false)),
    vecmat: Loop::Product(Product(false, true)),
    vecdot: Loop::Product(Product(false, false)),
};

/// The operations that NumPy has no ufunc for, by their mnemonics.
const OURS: &[Ufunc] = ufuncs! {
    fma: Real(Alu(Op::Fma)),
    remainder: Real(Alu(Op::Remainder)),
    round: Real(Alu(Op::Round)),
    nextup: Real(Alu(Op::NextUp)),
    nextdown: Real(Alu(Op::NextDown)),
    narrow: Loop::Narrow,
    exponent: Loop::Exponent,
    erf: Real(Alu(Op::Erf)),
    erfc: Real(Alu(Op::Erfc)),
    tgamma: Real(Alu(Op::Tgamma)),
    lgamma: Real(Alu(Op::Lgamma)),
    addup: Real(Alu(Op::AddUp)),
    adddown: Real(Alu(Op::AddDown)),
    subup: Real(Alu(Op::SubUp)),
    subdown: Real(Alu(Op::SubDown)),
    mulup: Real(Alu(Op::MulUp)),
    muldown: Real(Alu(Op::MulDown)),
    divup: Real(Alu(Op::DivUp)),
    divdown: Real(Alu(Op::DivDown)),
    sqrtup: Real(Alu(Op::SqrtUp)),
    sqrtdown: Real(Alu(Op::SqrtDown)),
};

// The numbers of a method's slots, and its flags.
const REDUCTION_INITIAL: c_int = 4;
const STRIDED_LOOP: c_int = 5;
const UNALIGNED_STRIDED_LOOP: c_int = 7;
const SUPPORTS_UNALIGNED: c_int = 1 << 2;
const IS_REORDERABLE: c_int = 1 << 3;

/// `PyUFunc_None`.
const NO_IDENTITY: c_int = -1;

pub fn register<'py>(py: Python<'py>, dtypes: &DTypes) -> PyResult<Bound<'py, PyDict>> {
    let (numpy, ours) = (py.import("numpy._core.umath")?, PyDict::new(py));
    for entry in NUMPYS {
        let Some(ufunc) = numpy.getattr_opt(entry.name)?.or(py.import("numpy")?.getattr_opt(entry.name)?)
        else {
            continue;
        };
        entry.add_loops(&ufunc, dtypes)?;
        entry.add_promoters(&ufunc, dtypes)?;
    }
    for entry in OURS {
        let ufunc = entry.create(py)?;
        entry.add_loops(&ufunc, dtypes)?;
        entry.add_promoters(&ufunc, dtypes)?;
        ours.set_item(entry.name, ufunc)?;
    }
    Ok(ours)
}

impl Ufunc {
    fn create<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let meaning = Op::from_mnemonic(self.name).map_or("", |op| tfpu_isa_spec::Opcode::Alu(op).summary());
        let (name, doc) =
            (CString::new(self.name)?, CString::new(format!("The ALU's `{}`: {meaning}.", self.name))?);
        let inputs = self.what.inputs()[1] as c_int;
        // SAFETY: it has no loops of the older kind, and the strings are never freed.
        unsafe {
            let ufunc = PY_UFUNC_API.PyUFunc_FromFuncAndData(
                py,
                null_mut(),
                null_mut(),
                null_mut(),
                0,
                inputs,
                1,
                NO_IDENTITY,
                name.into_raw(),
                doc.into_raw(),
                0,
            );
            Bound::from_owned_ptr_or_err(py, ufunc)
        }
    }

    fn add_loops(&self, ufunc: &Bound<'_, PyAny>, dtypes: &DTypes) -> PyResult<()> {
        let (name, [reals, inputs]) = (CString::new(format!("tfpu_{}", self.name))?, self.what.inputs());
        let identity = match self.what {
            Real(Alu(Op::Add | Op::Hypot)) => Some(initial::<0> as *mut c_void),
            Real(Alu(Op::Mul)) => Some(initial::<1> as *mut c_void),
            _ => None,
        };
        let is_reorderable = identity.is_some() || matches!(self.what, Real(Extreme(..)));
        let loops = [STRIDED_LOOP, UNALIGNED_STRIDED_LOOP].map(|slot| (slot, self.run as *mut c_void));
        let slots =
            loops.into_iter().chain(identity.map(|get| (REDUCTION_INITIAL, get))).chain([(0, null_mut())]);
        let slots: Vec<_> = slots.map(|(slot, pfunc)| ffi::PyType_Slot { slot, pfunc }).collect();
        for &real in &dtypes.reals {
            let mut operands = vec![real; reals];
            operands.resize(inputs, dtypes.integer);
            operands.push(match self.what {
                Comparison(_) | Test(_) => dtypes.boolean,
                Loop::Exponent => dtypes.integer,
                _ => real,
            });
            let spec = MethodSpec {
                name: name.as_ptr(),
                inputs: inputs as c_int,
                outputs: 1,
                casting: NPY_CASTING::NPY_NO_CASTING as c_int,
                flags: SUPPORTS_UNALIGNED | if is_reorderable { IS_REORDERABLE } else { 0 },
                dtypes: operands.as_ptr(),
                slots: slots.as_ptr(),
            };
            // SAFETY: the loop takes these dtypes, and NumPy copies the rest.
            check(ufunc.py(), unsafe { (api().add_loop)(ufunc.as_ptr(), &spec) })?;
        }
        Ok(())
    }

    /// Every pair is named. A pattern that is less exact would tie with those of other packages, some of
    /// which take any two dtypes, and NumPy would then use neither.
    fn add_promoters(&self, ufunc: &Bound<'_, PyAny>, dtypes: &DTypes) -> PyResult<()> {
        let [reals, inputs] = self.what.inputs();
        for &real in dtypes.reals.iter().filter(|_| inputs > 1) {
            if reals < inputs {
                dtypes.integers.iter().try_for_each(|&other| self.add_promoter(ufunc, &[real, other]))?;
                continue;
            }
            for other in dtypes.mixed().filter(|&other| other != real) {
                self.add_promoter(ufunc, &[real, other])?;
                if !dtypes.reals.contains(&other) {
                    self.add_promoter(ufunc, &[other, real])?;
                }
            }
            self.add_promoter(ufunc, &[real, DType::NULL])?;
        }
        Ok(())
    }

    /// For operands that start with these dtypes, among which null stands for any.
    fn add_promoter(&self, ufunc: &Bound<'_, PyAny>, first: &[DType; 2]) -> PyResult<()> {
        let (py, counts) = (ufunc.py(), self.what.inputs());
        let promoter: Promoter = match counts {
            [1, _] => promote::<1, 2>,
            [2, _] => promote::<2, 2>,
            _ => promote::<3, 3>,
        };
        // SAFETY: a dtype is an object, and the capsule has the name and the function that NumPy wants.
        unsafe {
            let pattern =
                (0..=counts[1]).map(|place| Bound::from_borrowed_ptr_or_opt(py, first.get(place)?.0));
            let pattern = PyTuple::new(py, pattern.collect::<Vec<_>>())?;
            let capsule =
                ffi::PyCapsule_New(promoter as *mut c_void, c"numpy._ufunc_promoter".as_ptr(), None);
            let capsule = Bound::from_owned_ptr_or_err(py, capsule)?;
            check(py, (api().add_promoter)(ufunc.as_ptr(), pattern.as_ptr(), capsule.as_ptr())).map(drop)
        }
    }
}
