//! Exceptions, as `np.errstate` sees them: in the host's floating-point status.

use std::hint::black_box;

use pyo3::prelude::*;
use tfpu_batch::{Batch, Exceptions};

use super::api::{api, check};
use crate::mode;

/// Each with NumPy's bit for it, and a quotient that raises it.
const RAISED_BY: [(Exceptions, i32, [f64; 2]); 4] = [
    (Exceptions::POLE, 1, [1.0, 0.0]),
    (Exceptions::OVERFLOW, 2, [f64::MAX, f64::MIN_POSITIVE]),
    (Exceptions::UNDERFLOW, 4, [f64::MIN_POSITIVE, f64::MAX]),
    (Exceptions::INVALID, 8, [0.0, 0.0]),
];

/// Does some work in this thread's mode, and adds its exceptions to the status. What the ALU's own
/// error bounds may have raised there is dropped.
pub fn reported<T>(work: impl FnOnce(&mut Batch) -> T) -> T {
    // SAFETY: it only reads and clears the status of this thread.
    let take = || unsafe { (api().take_float_status)() };
    let (mut batch, earlier) = (Batch::new(mode::current()), take());
    let result = work(&mut batch);
    take();
    for (exception, bit, [x, y]) in RAISED_BY {
        if earlier & bit != 0 || batch.exceptions.contains(exception) {
            black_box(black_box(x) / black_box(y));
        }
    }
    result
}

/// Warns or raises now, as `np.errstate` says, where NumPy will not look at the status.
pub fn report(py: Python<'_>, exceptions: Exceptions) -> PyResult<()> {
    let bits = RAISED_BY.iter().filter(|row| exceptions.contains(row.0)).map(|row| row.1).sum();
    if bits != 0 {
        // SAFETY: it takes a name and any such bits.
        check(py, unsafe { (api().give_float_errors)(c"cast".as_ptr(), bits) })?;
    }
    Ok(())
}
