//! What an array's own methods ask of its dtype: copying, sorting, searching and `dot`.

use std::ffi::{c_int, c_uchar, c_void};

use numpy::npyffi::PyArray_ArrFuncs;
use tfpu_batch::{Batch, Element, nan, total_order};
use tfpu_isa_spec::{Op, Word};

use super::{
    elements::Strided,
    scalar::{byte_swapped, convert, get_item, set_item},
    status::reported,
};

type Data = *mut c_void;

pub fn table<P: Element>() -> PyArray_ArrFuncs {
    PyArray_ArrFuncs {
        getitem: Some(get_item::<P>),
        setitem: Some(set_item::<P>),
        copyswapn: Some(copy_many::<P>),
        copyswap: Some(copy_one::<P>),
        compare: Some(compare::<P>),
        argmax: Some(extreme::<P, true>),
        argmin: Some(extreme::<P, false>),
        dotfunc: Some(dot::<P>),
        nonzero: Some(is_nonzero::<P>),
        fill: Some(fill::<P>),
        sort: [Some(sort::<P>); 3],
        argsort: [Some(argsort::<P>); 3],
        // SAFETY: every other field is a pointer that may be null.
        ..unsafe { std::mem::zeroed() }
    }
}

fn words<P: Element>(data: *const c_void) -> Strided {
    Strided::contiguous::<Word<P>>(data)
}

/// Without a source, it works in place.
unsafe extern "C" fn copy_many<P: Element>(
    to: Data,
    stride: isize,
    from: Data,
    from_stride: isize,
    count: isize,
    swaps: c_int,
    _: Data,
) {
    let to = Strided::new(to, stride);
    let from = if from.is_null() { to } else { Strided::new(from, from_stride) };
    for index in 0..count as usize {
        let word: Word<P> = unsafe { from.get(index) };
        unsafe { to.set(index, if swaps == 0 { word } else { byte_swapped(word) }) };
    }
}

unsafe extern "C" fn copy_one<P: Element>(to: Data, from: Data, swaps: c_int, array: Data) {
    unsafe { copy_many::<P>(to, 0, from, 0, 1, swaps, array) }
}

unsafe extern "C" fn compare<P: Element>(a: *const c_void, b: *const c_void, _: Data) -> c_int {
    unsafe { total_order::<P>(words::<P>(a).get(0), words::<P>(b).get(0)) as c_int }
}

unsafe extern "C" fn is_nonzero<P: Element>(element: Data, _: Data) -> c_uchar {
    (unsafe { words::<P>(element).get::<Word<P>>(0) } != Word::default()).into()
}

/// The index of the first NaN, or else of the first word that is greatest or least.
unsafe extern "C" fn extreme<P: Element, const IS_GREATEST: bool>(
    data: Data,
    count: isize,
    index: *mut isize,
    _: Data,
) -> c_int {
    let word = |index: usize| unsafe { words::<P>(data).get::<Word<P>>(index) };
    let is_nan = |&index: &usize| total_order(word(index), nan()).is_eq();
    let order = |&a: &usize, &b: &usize| {
        if IS_GREATEST { total_order(word(b), word(a)) } else { total_order(word(a), word(b)) }
    };
    let found = (0..count as usize).find(is_nan).or_else(|| (0..count as usize).min_by(order));
    unsafe { index.write(found.unwrap_or(0) as isize) };
    0
}

unsafe extern "C" fn dot<P: Element>(
    a: Data,
    a_stride: isize,
    b: Data,
    b_stride: isize,
    result: Data,
    count: isize,
    _: Data,
) {
    let [a, b] = [(a, a_stride), (b, b_stride)]
        .map(|(data, stride)| unsafe { Strided::new(data, stride).to_vec(count as usize) });
    let Some((a, b)) = a.zip(b) else {
        return pyo3::Python::attach(|py| pyo3::exceptions::PyMemoryError::new_err(()).restore(py));
    };
    unsafe { words::<P>(result).set(0, reported(|batch| batch.dot::<P>(&a, &b))) };
}

/// For `arange`: goes on from the first two elements in equal steps.
unsafe extern "C" fn fill<P: Element>(data: Data, count: isize, _: Data) -> c_int {
    let [first, second] = [0, 1].map(|index| [unsafe { words::<P>(data).get::<Word<P>>(index) }]);
    let (mut step, mut word) = (first, first);
    reported(|batch| batch.apply(Op::Sub, [&second, &first], &mut step));
    for index in 2..count {
        let times = [convert(index as i64).0];
        reported(|batch| batch.apply(Op::Fma, [&times, &step, &first], &mut word));
        unsafe { words::<P>(data).set(index as usize, word[0]) };
    }
    0
}

/// What NumPy takes for a lack of memory.
const NO_MEMORY: c_int = -1;

unsafe extern "C" fn sort<P: Element>(data: Data, count: isize, _: Data) -> c_int {
    let Some(unsorted) = (unsafe { words::<P>(data).to_vec::<Word<P>>(count as usize) }) else {
        return NO_MEMORY;
    };
    for (to, from) in Batch::default().argsort(&unsorted).into_iter().enumerate() {
        unsafe { words::<P>(data).set(to, unsorted[from]) };
    }
    0
}

/// Sorts some indices by their words, and keeps the order of equals.
unsafe extern "C" fn argsort<P: Element>(data: Data, indices: *mut isize, count: isize, _: Data) -> c_int {
    let indices = Strided::contiguous::<isize>(indices.cast());
    let Some(unsorted) = (unsafe { indices.to_vec::<isize>(count as usize) }) else { return NO_MEMORY };
    let keys: Vec<Word<P>> =
        unsorted.iter().map(|&index| unsafe { words::<P>(data).get(index as usize) }).collect();
    for (to, from) in Batch::default().argsort(&keys).into_iter().enumerate() {
        unsafe { indices.set(to, unsorted[from]) };
    }
    0
}
