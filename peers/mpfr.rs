//! The system's MPFR, as far as the benchmark needs it.

use std::ffi::{CString, c_int, c_long, c_ulong};

use tfpu_emulator::Op;
use tfpu_isa_spec::Dyadic;

/// `__mpfr_struct`.
#[repr(C)]
pub struct Float {
    precision: c_long,
    sign: c_int,
    exponent: c_long,
    limbs: *mut c_ulong,
}

const NEAREST: c_int = 0;

type Unary = unsafe extern "C" fn(*mut Float, *const Float, c_int) -> c_int;
type Binary = unsafe extern "C" fn(*mut Float, *const Float, *const Float, c_int) -> c_int;

/// One of MPFR's functions.
#[derive(Clone, Copy)]
pub enum Function {
    Unary(Unary),
    Binary(Binary),
}

macro_rules! functions {
    (unary { $($unary_op:ident $unary:ident,)* } binary { $($binary_op:ident $binary:ident,)* }) => {
        #[link(name = "mpfr")]
        unsafe extern "C" {
            fn mpfr_init2(x: *mut Float, precision: c_long);
            fn mpfr_clear(x: *mut Float);
            fn mpfr_set_str(x: *mut Float, text: *const std::ffi::c_char, base: c_int, mode: c_int) -> c_int;
            $(fn $unary(result: *mut Float, x: *const Float, mode: c_int) -> c_int;)*
            $(fn $binary(result: *mut Float, x: *const Float, y: *const Float, mode: c_int) -> c_int;)*
        }

        impl Function {
            /// The function that does what `op` does, if it is a real function.
            pub fn of(op: Op) -> Option<Self> {
                match op {
                    $(Op::$unary_op => Some(Self::Unary($unary)),)*
                    $(Op::$binary_op => Some(Self::Binary($binary)),)*
                    _ => None,
                }
            }
        }
    };
}

functions! {
    unary {
        Exp mpfr_exp, Log mpfr_log, Sin mpfr_sin, Cos mpfr_cos, Tan mpfr_tan, Asin mpfr_asin, Acos mpfr_acos,
        Atan mpfr_atan, Sinh mpfr_sinh, Cosh mpfr_cosh, Tanh mpfr_tanh, Asinh mpfr_asinh, Acosh mpfr_acosh,
        Atanh mpfr_atanh, Expm1 mpfr_expm1, Log1p mpfr_log1p, Exp2 mpfr_exp2, Log2 mpfr_log2, Log10 mpfr_log10,
        Cbrt mpfr_cbrt, Erf mpfr_erf, Erfc mpfr_erfc, Tgamma mpfr_gamma, Lgamma mpfr_lngamma,
    }
    binary { Pow mpfr_pow, Atan2 mpfr_atan2, Hypot mpfr_hypot, Fmod mpfr_fmod, Remainder mpfr_remainder, }
}

impl Float {
    /// `x`, rounded to `precision` bits.
    pub fn new(x: &Dyadic, precision: u32) -> Self {
        let mut float = Self { precision: 0, sign: 0, exponent: 0, limbs: std::ptr::null_mut() };
        let text = CString::new(format!("{:x}p{}", x.significand(), x.exponent())).expect("digits");
        // SAFETY: the number is initialised before it is set, and the text ends in a zero byte.
        let status = unsafe {
            mpfr_init2(&raw mut float, precision.into());
            mpfr_set_str(&raw mut float, text.as_ptr(), 16, NEAREST)
        };
        assert_eq!(status, 0, "{text:?}");
        float
    }

    /// Sets this number to a function of the first one or two of `operands`.
    pub fn assign(&mut self, function: Function, operands: &[Self]) {
        // SAFETY: every `Float` has been initialised, and the result is no operand.
        unsafe {
            match function {
                Function::Unary(function) => function(self, &operands[0], NEAREST),
                Function::Binary(function) => function(self, &operands[0], &operands[1], NEAREST),
            }
        };
    }
}

impl Drop for Float {
    fn drop(&mut self) {
        // SAFETY: it has been initialised, and is never used again.
        unsafe { mpfr_clear(self) }
    }
}
