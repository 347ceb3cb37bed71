//! From assembly text to an image, and back.
//!
//! Each line is lexed, expanded and parsed once, and takes its addresses at once, since every
//! instruction is one word. Expressions wait until all symbols are known, and so do the operands of
//! an instruction that may have a register under a name which a symbol can take.
//!
//! ```
//! use tfpu_assembler::{Assembler, disassemble};
//!
//! let image = Assembler::default().assemble("two.tasm", "main: print 1.0 / 4\n halt")?;
//! assert_eq!(image.words.len(), 2);
//! assert!(disassemble(&image).contains("print 0.25"));
//! # Ok::<(), tfpu_assembler::Diagnostics>(())
//! ```

mod block;
mod constant;
mod diagnostic;
mod disassemble;
#[doc(hidden)]
pub mod editing;
mod encode;
mod error;
mod evaluate;
mod expand;
mod field;
mod foreign;
mod hints;
mod lexer;
mod misplaced;
mod names;
mod options;
mod parser;
mod printf;
mod program;
mod prompt;
mod quotient;
mod source;
mod statement;
mod symbols;
#[doc(hidden)]
pub mod syntax;

pub use diagnostic::{Diagnostic, Diagnostics, nearest, saturation, saturation_of_text};
pub use disassemble::{disassemble, listing};
pub use foreign::our_way;
pub use names::is_reserved;
pub use options::{Assembled, Assembler};
pub use prompt::{Prompt, RegisterName};
pub use source::MAX_SOURCE;
use tfpu_isa_spec::{Image, Instruction};

use crate::program::Program;

impl Assembler {
    /// Assembles `text`, which has `\n` line endings. `name` is its path: diagnostics show it, and
    /// included files are found beside it. [`tfpu_isa_spec::text::decode`] makes such text from a
    /// file's bytes.
    pub fn assemble(&self, name: &str, text: impl Into<String>) -> Result<Image, Diagnostics> {
        self.assemble_with_warnings(name, text).map(|assembled| assembled.value)
    }

    /// [`Assembler::assemble`], with the warnings.
    pub fn assemble_with_warnings(
        &self,
        name: &str,
        text: impl Into<String>,
    ) -> Result<Assembled<Image>, Diagnostics> {
        let mut program = Program::new(*self);
        program.read(name, text.into());
        program.into_image()
    }

    /// Assembles one instruction, which may use the symbols of `image`, at the width of `image`.
    /// For several, or for warnings or an address, use a [`Prompt`].
    pub fn instruction(&self, text: &str, image: &Image) -> Result<Instruction, Diagnostics> {
        Prompt::default()
            .read(*self, text, image, 0, &|_| None)
            .into_instruction()
            .map(|assembled| assembled.value)
    }
}
