//! The ALU, the machine and the debugger's engine. Nothing here knows assembly or a terminal.
//!
//! [`Number`] computes with Rust's operators, and [`Alu`] adds flags, rounding modes and the
//! choice of datapath. A [`Machine`] runs an image. There is no global state.

mod alu;
pub mod debug;
pub mod faults;
mod machine;
mod metered;
mod number;
mod query;
mod trap;

pub use alu::{Alu, AluKind, Outcome, Signal, Stage, Unit, UnitCost};
pub use machine::{Config, Guard, Guards, Input, LoadError, Machine, Numbers, Place, Stop, Trap, Undo};
pub use metered::{Limits, Metered};
pub use number::{Number, Number8, Number16, Number32, Number64, Number128};
pub use query::{Answer, Query, QueryError};
pub use tfpu_isa_spec::{
    Flags, LiteralError, Op, Rounded, Rounding, Trits, Type, Word, Word8, Word16, Word32, Word64, Word128,
};
pub use trap::TrapKind;
