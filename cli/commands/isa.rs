//! `tfpu isa`: the instruction table, for a terminal or for the manual.

use tfpu_isa_spec::Opcode;

use crate::{
    failure::{Failure, Status},
    render,
};

#[derive(clap::Args)]
pub struct Args {
    /// The instruction to describe [default: all]
    mnemonic: Option<String>,
    /// Print the table in Markdown, with each opcode's number
    #[arg(long)]
    markdown: bool,
}

/// `printf` has no row, since the assembler expands it.
pub const PRINTF: &str = "\
printf \"format\", a, ...     write text and values, and change no register
    %v or %d                a value as a literal
    %.3f, %.3e, %.3g        3 digits after the point; the same with an exponent; 3 significant digits
    %s, %c, %%              the string at an address; a character; a %
    %8d, %-8s, %*.*f        in 8 columns; at their left; with columns and digits taken from values
";

pub fn describe(opcode: Opcode) -> String {
    format!("{:<28}{}\n", opcode.syntax(), opcode.summary())
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    let opcodes = match &args.mnemonic {
        None => Opcode::ALL.to_vec(),
        Some(name) if name.eq_ignore_ascii_case("printf") => return render::show(PRINTF),
        Some(name) => vec![Opcode::from_mnemonic(name).ok_or_else(|| {
            let mnemonics = Opcode::ALL.iter().map(|opcode| opcode.mnemonic());
            let hint = tfpu_assembler::our_way(name).or_else(|| tfpu_assembler::nearest(name, mnemonics));
            Failure::Usage(format!(
                "unknown instruction `{name}`; {}",
                hint.as_deref().unwrap_or("`tfpu isa` lists them")
            ))
        })?],
    };
    if !args.markdown {
        return render::show(opcodes.into_iter().map(describe).collect::<String>());
    }
    let rows = opcodes
        .iter()
        .map(|opcode| format!("| {} | `{}` | {} |\n", opcode.number(), opcode.syntax(), opcode.summary()));
    render::show(format_args!("| opcode | syntax | meaning |\n|---|---|---|\n{}", rows.collect::<String>()))
}
