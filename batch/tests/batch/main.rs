//! Every loop, with every set of instructions, against the scalar ALU and the exact format.

mod arithmetic;
mod conversions;
mod products;
mod words;

/// Runs a generic check at every width.
#[macro_export]
macro_rules! at_every_width {
    ($check:ident) => {{
        $check::<u8>();
        $check::<u16>();
        $check::<u32>();
        $check::<u64>();
        $check::<u128>();
    }};
}
