//! What tfpu's words and instructions are: trits, points, types, rounding, literals, the
//! instruction table and the image format. Nothing here computes; `tfpu-emulator` does.
//!
//! ```
//! use tfpu_isa_spec::{Type, Word16};
//!
//! let word: Word16 = "104.5".parse()?;
//! assert_eq!(word.trits().to_string(), "T00110T010001000");
//! assert_eq!(word.type_of(), Type::Real);
//! assert_eq!(word.to_string(), "104.5");
//! # Ok::<(), tfpu_isa_spec::LiteralError>(())
//! ```

mod decimal;
mod dyadic;
mod format;
mod image;
mod instruction;
mod lines;
mod link;
mod literal;
pub mod naf;
mod notation;
mod point;
mod print;
mod rational;
mod style;
pub mod text;
mod trits;
mod types;
mod value;
mod word;

pub use dashu_int::{IBig, UBig};
pub use dyadic::Dyadic;
pub use format::{Flags, Format, Rounded, Rounding};
pub use image::{Image, ImageError, SourceFile, SourceLine, Symbol};
pub use instruction::{Instruction, Op, Opcode, Operand, Pool, Register, Slot};
pub use lines::Lines;
pub use link::{Link, LinkKind};
pub use literal::{Literal, LiteralError};
pub use notation::Notation;
pub use point::{Lane, Point, PointType};
pub use rational::Rational;
pub use style::Style;
pub use trits::{ParseTritsError, Trit, Trits};
pub use types::{Layout, Type};
pub use value::{Shape, Value};
pub use word::{Plane, Word, Word8, Word16, Word32, Word64, Word128};

/// The widths of a word, in trits.
pub const WIDTHS: [u32; 5] = [8, 16, 32, 64, 128];

/// The widths that have instructions and links, and so a machine.
pub const MACHINE_WIDTHS: [u32; 3] = [32, 64, 128];

/// The most words that a machine's memory can have.
pub const MAX_MEMORY: u32 = 1 << 24;
