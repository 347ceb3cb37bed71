//! Arithmetic on whole arrays of reals, with the results of the scalar ALU.
//!
//! A [`Batch`] works on slices of packed words. Sums and products use the host's vector instructions,
//! which are chosen at run time, and large products of matrices use threads.
//!
//! ```
//! use tfpu_batch::{Batch, Exceptions, nan};
//! use tfpu_isa_spec::{Op, Word16};
//!
//! let (mut batch, mut x, mut y) = (Batch::default(), [Word16::default(); 3], [Word16::default(); 3]);
//! batch.convert(&[2.25, 1e9, -1.0], &mut x);
//! batch.apply(Op::Sqrt, [&x], &mut y);
//! assert_eq!((y[0].to_f64(), y[2]), (Some(1.5), nan()));
//! assert_eq!(batch.exceptions, Exceptions::INVALID);
//! ```

mod batch;
mod binary;
mod block;
mod codec;
mod convert;
mod element;
mod exact;
mod exceptions;
mod kernel;
mod lane;
mod order;
mod product;
mod quantize;
mod round;
mod vectors;
mod wide;

pub use batch::Batch;
pub use codec::nan;
pub use convert::{Extended, Half, Quad, Scalar};
pub use element::Element;
pub use exceptions::Exceptions;
pub use order::{Class, total_order};
pub use quantize::Quantization;
pub use vectors::Vectors;
