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

pub fn describe(opcode: Opcode) -> String {
    format!("{:<28}{}\n", opcode.syntax(), opcode.summary())
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    let opcodes = match &args.mnemonic {
        None => Opcode::ALL.to_vec(),
        Some(name) => vec![Opcode::from_mnemonic(name).ok_or_else(|| {
            let hint = tfpu_assembler::nearest(name, Opcode::ALL.iter().map(|opcode| opcode.mnemonic()));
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
