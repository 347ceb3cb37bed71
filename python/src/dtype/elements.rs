//! Copying elements out of NumPy's memory, and into it.

use std::ops::Range;

use tfpu_batch::{Element, Extended, Half, Quad};
use tfpu_isa_spec::Word;

/// Evaluates an expression with `$plane` as each plane's type, from the narrowest.
macro_rules! for_each_width {
    ($plane:ident => $body:expr) => {
        for_each_width!($plane => $body; u8 u16 u32 u64 u128)
    };
    ($plane:ident => $body:expr; $($type:ty)*) => {{
        $({
            type $plane = $type;
            $body;
        })*
    }};
}
pub(super) use for_each_width;

/// What an array holds. Any bytes are one.
pub trait Stored: Copy + Default {
    /// As it lies in memory.
    type Bits: Copy;

    fn from_bits(bits: Self::Bits) -> Self;
    fn to_bits(self) -> Self::Bits;
}

/// The plane of nonzero trits, and then that of the `T`s, as in an image.
impl<P: Element> Stored for Word<P> {
    type Bits = [P; 2];

    #[inline(always)]
    fn from_bits([nonzero, negative]: [P; 2]) -> Self {
        Self::from_planes(nonzero, negative)
    }

    #[inline(always)]
    fn to_bits(self) -> [P; 2] {
        self.planes().into()
    }
}

impl Stored for bool {
    type Bits = u8;

    fn from_bits(bits: u8) -> Self {
        bits != 0
    }

    fn to_bits(self) -> u8 {
        self.into()
    }
}

macro_rules! stored_as_they_are {
    ($($type:ty)*) => {$(
        impl Stored for $type {
            type Bits = Self;

            #[inline(always)]
            fn from_bits(bits: Self) -> Self {
                bits
            }

            #[inline(always)]
            fn to_bits(self) -> Self {
                self
            }
        }
    )*};
}

stored_as_they_are!(i8 u8 i16 u16 i32 u32 i64 u64 isize Half f32 f64 Extended Quad);

/// Elements that lie `stride` bytes apart. Every method needs those that it names to exist.
#[derive(Clone, Copy)]
pub struct Strided {
    pub start: *mut u8,
    pub stride: isize,
}

impl Strided {
    pub fn new<T>(start: *const T, stride: isize) -> Self {
        Self { start: start.cast_mut().cast(), stride }
    }

    pub fn contiguous<T: Stored>(start: *const std::ffi::c_void) -> Self {
        Self::new(start, size_of::<T::Bits>() as isize)
    }

    /// Those from `index` on.
    #[inline(always)]
    pub fn skip(self, index: usize) -> Self {
        Self { start: self.start.wrapping_offset(index as isize * self.stride), ..self }
    }

    pub fn with_stride(self, stride: isize) -> Self {
        Self { stride, ..self }
    }

    /// The addresses at which the first `count` start, and those between.
    pub fn extent(self, count: usize) -> Range<usize> {
        let (first, last) = (self.start.addr(), self.skip(count.saturating_sub(1)).start.addr());
        first.min(last)..first.max(last) + 1
    }

    #[inline(always)]
    fn at<T: Stored>(self) -> *mut T::Bits {
        self.start.cast()
    }

    #[inline(always)]
    pub unsafe fn get<T: Stored>(self, index: usize) -> T {
        T::from_bits(unsafe { self.skip(index).at::<T>().read_unaligned() })
    }

    #[inline(always)]
    pub unsafe fn set<T: Stored>(self, index: usize, x: T) {
        unsafe { self.skip(index).at::<T>().write_unaligned(x.to_bits()) }
    }

    /// With its stride a constant where it can be, a copy takes vector instructions.
    pub unsafe fn read<T: Stored>(self, values: &mut [T]) {
        let (dense, values) = (Self::contiguous::<T>(self.start.cast()), values.iter_mut().enumerate());
        if self.stride == dense.stride {
            values.for_each(|(index, x)| {
                *x = unsafe { T::from_bits(dense.at::<T>().add(index).read_unaligned()) }
            });
        } else {
            values.for_each(|(index, x)| *x = unsafe { self.get(index) });
        }
    }

    pub unsafe fn write<T: Stored>(self, values: &[T]) {
        let (dense, values) = (Self::contiguous::<T>(self.start.cast()), values.iter().enumerate());
        if self.stride == dense.stride {
            values.for_each(|(index, x)| unsafe { dense.at::<T>().add(index).write_unaligned(x.to_bits()) });
        } else {
            values.for_each(|(index, &x)| unsafe { self.set(index, x) });
        }
    }

    /// The first `count`, unless there is no memory for them.
    pub unsafe fn to_vec<T: Stored>(self, count: usize) -> Option<Vec<T>> {
        let mut values = zeros(count)?;
        unsafe { self.read(&mut values) };
        Some(values)
    }
}

pub fn zeros<T: Stored>(count: usize) -> Option<Vec<T>> {
    let mut values = Vec::new();
    values.try_reserve_exact(count).ok()?;
    values.resize(count, T::default());
    Some(values)
}

/// The most elements that are copied at once.
pub const CHUNK: usize = 512;

type Work<'a, A, B, R> = &'a mut dyn FnMut(&[A], &[B], &[A], &mut [R]);

/// Has `work` turn chunks of up to three inputs into chunks of the output. The third is of the first's
/// type, and those that are missing are empty.
pub unsafe fn map<A: Stored, B: Stored, R: Stored>(
    inputs: &[Strided],
    output: Strided,
    count: usize,
    work: Work<'_, A, B, R>,
) {
    // In a reduction or an accumulation, a result is an operand of the next.
    let is_chained = inputs.iter().any(|input| {
        let (read, written) = (input.extent(count), output.extent(count));
        let is_in_place = input.start == output.start && input.stride == output.stride && input.stride != 0;
        read.start < written.end && written.start < read.end && !is_in_place
    });
    let length = if is_chained { 1 } else { count.clamp(1, CHUNK) };
    let room = |place: usize| if place < inputs.len() { length } else { 0 };
    let (mut a, mut b, mut c) =
        (vec![A::default(); room(0)], vec![B::default(); room(1)], vec![A::default(); room(2)]);
    let mut results = vec![R::default(); length];
    for start in (0..count).step_by(length) {
        let rest = count - start;
        let input = |place: usize| inputs.get(place).unwrap_or(&output).skip(start);
        a.truncate(rest);
        b.truncate(rest);
        c.truncate(rest);
        results.truncate(rest);
        unsafe {
            input(0).read(&mut a);
            input(1).read(&mut b);
            input(2).read(&mut c);
        }
        work(&a, &b, &c, &mut results);
        unsafe { output.skip(start).write(&results) };
    }
}
