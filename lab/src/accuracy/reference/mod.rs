//! The true results of an FPCore, and how many of their digits a format has.

use tfpu_isa_spec::{Dyadic, IBig};

use crate::fpcore::{
    code::Code,
    failure::Outcome,
    real::{Real, Reals},
    term::Term,
};

/// The first precision to be tried, in bits.
const FIRST_PRECISION: usize = 256;

/// How many bits of a result must be proved. The 40 digits that a score can reach are 133 bits, so
/// the rest put even that score within a millionth of a digit.
const PROVED_BITS: usize = 160;

/// The results of `code` at a point, each exact or known to [`PROVED_BITS`].
pub(super) fn results(reals: &mut Reals, code: &Code, point: &[Term], limit: u64) -> Outcome<Vec<Real>> {
    reals.refine(FIRST_PRECISION, |reals| {
        let arguments = point.iter().map(|term| term.value(reals)).collect();
        let results = code.run(reals, arguments, limit)?;
        results.iter().try_for_each(|result| result.check_known(PROVED_BITS))?;
        Ok(results)
    })
}

/// -log10 of the relative error of `result`, and at least 0. A true zero or infinity is either hit,
/// which gives infinity, or missed.
pub(super) fn correct_digits(result: &Real, truth: &Real) -> f64 {
    match [result, truth].map(|x| x.bounds(FIRST_PRECISION)) {
        _ if result.is_same(truth) => f64::INFINITY,
        [Ok(result), Ok(truth)] => correct_bits(&result.low, &truth.low) * std::f64::consts::LOG10_2,
        _ => 0.0,
    }
}

fn correct_bits(result: &Dyadic, truth: &Dyadic) -> f64 {
    if result == truth {
        return f64::INFINITY;
    }
    let is_near = (IBig::from(-64)..IBig::from(2)).contains(&(result.log2() - truth.log2()));
    if result.is_zero() || truth.is_zero() || !is_near {
        return 0.0;
    }
    let log2 = |x: Dyadic| {
        let whole = x.log2();
        Dyadic::new(&whole - truth.log2(), 0).to_f64() + libm::log2(x.abs().scaled(-whole).to_f64())
    };
    (log2(truth.clone()) - log2(result - truth)).max(0.0)
}

#[cfg(test)]
mod tests;
