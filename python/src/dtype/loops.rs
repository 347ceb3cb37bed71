//! The inner loop of every ufunc, which is given pointers, counts and strides.

use std::{
    cmp::Ordering::{self, Equal, Greater, Less},
    ffi::c_int,
};

use pyo3::{exceptions::PyMemoryError, prelude::*};
use tfpu_batch::{Batch, Class, Element};
use tfpu_isa_spec::Word;

use super::{
    api::Context,
    elements::{CHUNK, Strided, for_each_width, map, zeros},
    functions::{Function, classes, orders},
    scalar::convert,
    status::reported,
};

/// What a ufunc takes and gives.
#[derive(Clone, Copy)]
pub enum Loop {
    Real(Function),
    Comparison(fn(Option<Ordering>) -> bool),
    Test(fn(Class) -> bool),
    /// A real and an integer give a real.
    Scale,
    Narrow,
    /// A real gives an integer.
    Exponent,
    Product(Product),
}

/// Whether the first operand of a product has rows, and whether the second has columns.
#[derive(Clone, Copy)]
pub struct Product(pub bool, pub bool);

/// The arguments of a `PyArrayMethod_StridedLoop`.
pub struct Call {
    pub context: *const Context,
    pub data: *const *mut u8,
    pub counts: *const isize,
    pub strides: *const isize,
}

impl Call {
    unsafe fn operand(&self, place: usize) -> Strided {
        unsafe { Strided::new(self.data.add(place).read(), self.strides.add(place).read()) }
    }

    unsafe fn count(&self, place: usize) -> usize {
        unsafe { self.counts.add(place).read() as usize }
    }
}

/// The width of the first operand.
unsafe fn width(context: *const Context) -> u32 {
    unsafe { 4 * (*(*context).descriptors.read()).size as u32 }
}

/// `PyArrayMethod_GetReductionInitial`.
pub unsafe extern "C" fn initial<const IDENTITY: u8>(
    context: *const Context,
    _: u8,
    value: *mut u8,
) -> c_int {
    for_each_width!(P => if unsafe { width(context) } == P::BITS {
        unsafe { Strided::new(value, 0).set(0, convert::<P>(IDENTITY).0) };
    });
    1
}

impl Loop {
    /// How many of its inputs are reals, and how many it has.
    pub const fn inputs(self) -> [usize; 2] {
        match self {
            Self::Real(function) => [function.inputs(); 2],
            Self::Test(_) | Self::Exponent => [1, 1],
            Self::Scale | Self::Narrow => [1, 2],
            Self::Comparison(_) | Self::Product(_) => [2, 2],
        }
    }

    pub unsafe fn run(self, call: &Call) -> c_int {
        let mut done = None;
        for_each_width!(P => if unsafe { width(call.context) } == P::BITS {
            done = reported(|batch| unsafe { self.run_at::<P>(call, batch) });
        });
        if done.is_some() {
            return 0;
        }
        Python::attach(|py| {
            PyMemoryError::new_err("there is no memory to unpack the matrices in").restore(py)
        });
        -1
    }

    /// It gives `None` if memory runs out.
    unsafe fn run_at<P: Element>(self, call: &Call, batch: &mut Batch) -> Option<()> {
        let [_, last] = self.inputs();
        let operands = [0, 1, 2, 3].map(|place| unsafe { call.operand(place.min(last)) });
        let (inputs, output, count) = (&operands[..last], operands[last], unsafe { call.count(0) });
        unsafe {
            match self {
                Self::Real(function) => match (function.folding(), inputs) {
                    (Some(op), &[total, terms])
                        if total.start == output.start && total.stride | output.stride == 0 =>
                    {
                        for start in (0..count).step_by(CHUNK) {
                            let terms = terms.skip(start).to_vec(CHUNK.min(count - start))?;
                            output.set(0, batch.fold::<P>(op, output.get(0), &terms));
                        }
                    }
                    _ => map(inputs, output, count, &mut |a, b, c, results| {
                        function.apply::<P>(batch, [a, b, c], results)
                    }),
                },
                Self::Comparison(holds) => {
                    let truths = [Some(Less), Some(Equal), Some(Greater), None].map(holds);
                    map(inputs, output, count, &mut |a, b, _, results| {
                        for (result, order) in results.iter_mut().zip(orders::<P>(batch, a, b)) {
                            *result = truths[order.map_or(3, |order| (order as i8 + 1) as usize)];
                        }
                    });
                }
                Self::Test(holds) => map::<_, u8, _>(inputs, output, count, &mut |a, _, _, results| {
                    results.iter_mut().zip(classes::<P>(batch, a)).for_each(|(x, class)| *x = holds(class));
                }),
                Self::Scale => {
                    map(inputs, output, count, &mut |a, b, _, results| batch.scale::<P>(a, b, results))
                }
                Self::Narrow => {
                    map(inputs, output, count, &mut |a, b, _, results| batch.narrow::<P>(a, b, results))
                }
                Self::Exponent => map::<_, u8, _>(inputs, output, count, &mut |a, _, _, results| {
                    batch.exponents::<P>(a, results)
                }),
                Self::Product(product) => product.run::<P>(call, batch)?,
            }
        }
        Some(())
    }
}

impl Product {
    unsafe fn run<P: Element>(self, call: &Call, batch: &mut Batch) -> Option<()> {
        // After the outer loop's come the counts and the strides of the axes that it has.
        let Self(has_rows, has_columns) = self;
        let (mut counts, mut strides) = (1.., 3..);
        let [m, k, n] = [has_rows, true, has_columns]
            .map(|has| has.then(|| counts.next()).flatten().map_or(1, |place| unsafe { call.count(place) }));
        let [a_row, a_term, b_term, b_column, row, column] =
            [has_rows, true, true, has_columns, has_rows, has_columns].map(|has| {
                has.then(|| strides.next())
                    .flatten()
                    .map_or(0, |place| unsafe { call.strides.add(place).read() })
            });
        let room = |x: usize, y: usize| zeros::<Word<P>>(x.checked_mul(y)?);
        let (mut rows, mut columns, mut results) = (room(m, k)?, room(n, k)?, room(m, n)?);
        for index in 0..unsafe { call.count(0) } {
            let [a, b, c] = [0, 1, 2].map(|place| unsafe { call.operand(place) }.skip(index));
            for (lines, start, stride) in
                [(&mut rows, a.with_stride(a_row), a_term), (&mut columns, b.with_stride(b_column), b_term)]
            {
                for (line, words) in lines.chunks_mut(k.max(1)).enumerate() {
                    unsafe { start.skip(line).with_stride(stride).read(words) };
                }
            }
            batch.multiply_matrices(&rows, &columns, [m, k, n], &mut results);
            for (line, words) in results.chunks(n.max(1)).enumerate() {
                unsafe { c.with_stride(row).skip(line).with_stride(column).write(words) };
            }
        }
        Some(())
    }
}
