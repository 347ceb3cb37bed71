//! How the source wrote the constant that an operand came from. The word alone does not tell
//! `2` from `5/2`, or from a label.

use tfpu_emulator::{Machine, Place, Trap};
use tfpu_isa_spec::{Literal, Opcode, Operand, Slot, Trits, text};

use crate::program::Program;

/// How far back the `li` of a register is looked for.
const MOST_BACK: usize = 200;

/// An integer constant that is written as something other than a literal.
pub enum Written {
    Label(String),
    /// An expression with a `/`.
    Quotient(String),
    Other(String),
}

impl Written {
    /// For each of a trap's operands.
    pub fn of(program: &Program, machine: &Machine, trap: &Trap) -> Vec<Option<Self>> {
        let is_in_memory = trap.instruction == machine.instruction(trap.address);
        let written = |&(place, word): &(Option<Place>, Trits)| {
            (is_in_memory && word.is_nonadjacent()).then_some(())?;
            let address = match place {
                Some(Place::Register(register)) => {
                    let earlier = (program.extent(trap.address).start..trap.address).rev().take(MOST_BACK);
                    let mut writers =
                        earlier.filter_map(|address| Some((address, machine.instruction(address)?)));
                    let (address, last) = writers.find(|(_, instruction)| {
                        instruction.opcode().slots().first() == Some(&Slot::Dest)
                            && instruction.operands()[0] == Operand::Register(register)
                    })?;
                    matches!(last.opcode(), Opcode::Li | Opcode::Mov).then_some(address)?
                }
                _ => trap.address,
            };
            Self::new(program, constant_text(program, machine, address, word)?)
        };
        trap.operands.iter().map(written).collect()
    }

    fn new(program: &Program, text: String) -> Option<Self> {
        let is_label = |name: &str| {
            let is_named = |label: &str| label == name || (name.starts_with('.') && label.ends_with(name));
            program.image.labels().any(|(label, _)| is_named(label))
        };
        // The difference of two labels is a length, and no address.
        let names: Vec<&str> = text.split(|next| !is_in_name(next)).filter(|name| !name.is_empty()).collect();
        let is_address = names
            .split_first()
            .is_some_and(|(first, rest)| is_label(first) && !rest.iter().any(|name| is_label(name)));
        Some(match text {
            _ if text.parse::<Literal>().is_ok() => return None,
            _ if is_address => Self::Label(text),
            _ if text.contains('/') => Self::Quotient(text),
            _ => Self::Other(text),
        })
    }

    /// What to write if a real was meant. The constant has the value `integer`.
    pub fn as_real(&self, integer: &str) -> String {
        match self {
            Self::Label(text) => {
                format!("`{text}` is an address: `load rd, [{text}]` gives the word that is there")
            }
            Self::Quotient(text) => {
                let mut real = String::new();
                for left in text.split_inclusive('/') {
                    let Some(left) = left.strip_suffix('/') else {
                        real += left;
                        break;
                    };
                    let last = left.trim_end().rsplit(|next| !is_in_name(next)).next().unwrap_or_default();
                    let (kept, space) = left.split_at(left.trim_end().len());
                    let factor = if last.parse::<u128>().is_ok() { ".0" } else { " * 1.0" };
                    real.extend([kept, factor, space, "/"]);
                }
                format!("write `{real}` for `{text}`, which divides integers and gives {integer}")
            }
            Self::Other(text) if text.chars().all(is_in_name) => {
                format!(
                    "write `1.0 * {text}` for `{text}`, which is the integer {integer}, or define it with a real"
                )
            }
            Self::Other(text) => {
                format!("write `1.0 * ({text})` for `{text}`, which is the integer {integer}")
            }
        }
    }
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '.')
}

/// The text of the constant `word` in the instruction at `address`, if that has a line of its own.
fn constant_text(program: &Program, machine: &Machine, address: u32, word: Trits) -> Option<String> {
    let instruction = machine.instruction(address)?;
    let slots = instruction.opcode().slots();
    let index = instruction.operands().iter().position(|&operand| operand == Operand::Constant(word))?;
    let line = program.text(program.line_of(address)?)?;
    let mut nesting = text::Nesting::default();
    let mut statement = line.split(|next| nesting.is_outside(next) && next == ';').next()?.trim_start();
    while let Some((_, rest)) =
        statement.split_once(':').filter(|(label, _)| label.trim_end().chars().all(is_in_name))
    {
        statement = rest.trim_start();
    }
    let (mnemonic, operands) = statement.split_once(char::is_whitespace)?;
    let operands = text::split_list(operands);
    let is_own =
        mnemonic.eq_ignore_ascii_case(instruction.opcode().mnemonic()) && operands.len() == slots.len();
    is_own.then(|| operands[index].to_owned())
}
