//! `tfpu isa`: the instruction table, for a terminal or for the manual.

use tfpu_isa_spec::Opcode;
use tfpu_repl::report::isa::{PRINTF, describe};

use crate::{
    console,
    failure::{Failure, Status},
};

#[derive(clap::Args)]
pub struct Args {
    /// The instruction to describe [default: all]
    mnemonic: Option<String>,
    /// Print the table in Markdown, with each opcode's number
    #[arg(long)]
    markdown: bool,
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    let opcodes = match &args.mnemonic {
        None => Opcode::ALL.to_vec(),
        Some(name) if name.eq_ignore_ascii_case("printf") => return console::show(PRINTF),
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
        return console::show(opcodes.into_iter().map(describe).collect::<String>());
    }
    let rows = opcodes
        .iter()
        .map(|opcode| format!("| {} | `{}` | {} |\n", opcode.number(), opcode.syntax(), opcode.summary()));
    console::show(format_args!("| opcode | syntax | meaning |\n|---|---|---|\n{}", rows.collect::<String>()))
}
