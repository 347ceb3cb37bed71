//! A scenario's input, in which `{...}` stands for a word that depends on the program.

use tfpu_assembler::{Diagnostic, Prompt};
use tfpu_isa_spec::{Image, Instruction, Opcode, Operand, Pool, Trits};

/// The most `{...}` in a file, or in an input of one's own.
const MAX_BRACES: usize = 256;

/// The most bytes inside all of them. Each is assembled on its own, so the assembler's limit of work
/// does not bound their sum.
const MAX_BYTES: usize = 1 << 16;

/// Replaces each `{...}` in lines of input for one program.
pub(super) struct Expander<'a> {
    image: &'a Image,
    /// It reads the program's source at most once, whatever the number of lines.
    prompt: Prompt,
    braces: usize,
    bytes: usize,
}

impl<'a> Expander<'a> {
    pub fn new(image: &'a Image) -> Self {
        Self { image, prompt: Prompt::default(), braces: 0, bytes: 0 }
    }

    /// One line of input, with its end.
    pub fn line(&mut self, text: &str) -> Result<String, String> {
        let mut pieces = text.split('{');
        let mut line = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (inside, after) = piece.split_once('}').ok_or("this `{` is not closed")?;
            self.braces += 1;
            self.bytes += inside.len();
            if self.braces > MAX_BRACES || self.bytes > MAX_BYTES {
                return Err(format!(
                    "past the limit of {MAX_BRACES} `{{...}}`, or of {MAX_BYTES} bytes in them"
                ));
            }
            line += &self.replacement(inside)?;
            line += after;
        }
        Ok(line + "\n")
    }

    /// The text for an instruction, a constant expression, or `char` and a character's code.
    fn replacement(&self, inside: &str) -> Result<String, String> {
        let (first, rest) = inside.trim().split_once(char::is_whitespace).unwrap_or((inside.trim(), ""));
        let is_free = || self.image.symbol(first).is_none();
        if first == "char" && is_free() {
            let code = self.value(rest)?.to_integer().and_then(|code| u32::try_from(code).ok());
            return Ok(code.and_then(char::from_u32).ok_or("`char` needs the code of a character")?.into());
        }
        let is_instruction = Opcode::from_mnemonic(first).is_some() && is_free();
        let word = if is_instruction { self.encode(&self.assemble(inside)?)? } else { self.value(inside)? };
        Ok(word.literal(self.image.rounding))
    }

    fn value(&self, expression: &str) -> Result<Trits, String> {
        let instruction = self.assemble(&format!("li r0, {expression}"))?;
        match *instruction.operands() {
            [_, Operand::Constant(word)] => Ok(word),
            _ => self.encode(&instruction),
        }
    }

    fn assemble(&self, line: &str) -> Result<Instruction, String> {
        match self.prompt.instruction(line, self.image, 0, self.image.rounding) {
            Ok(assembled) => Ok(assembled.value),
            Err(errors) => Err(errors.0.iter().map(with_hint).collect::<Vec<_>>().join("; ")),
        }
    }

    fn encode(&self, instruction: &Instruction) -> Result<Trits, String> {
        let mut pool = Pool::default();
        let word = instruction.encode(self.image.width, 0, &mut pool);
        let has_target = instruction.operands().iter().any(|operand| matches!(operand, Operand::Address(_)));
        if has_target || !pool.is_empty() {
            return Err("an injected instruction can hold only registers and small integers".to_owned());
        }
        Ok(word)
    }
}

fn with_hint(error: &Diagnostic) -> String {
    match error.hint() {
        Some(hint) => format!("{}; {hint}", error.message()),
        None => error.message().to_owned(),
    }
}
