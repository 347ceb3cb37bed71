//! The `tfpu` command: arguments, files and the terminal. All arithmetic is in the other crates.

mod commands;
mod console;
mod debug;
mod failure;
mod files;
mod interrupt;
mod load;
mod options;
mod pipe;
mod stream;

use std::{
    io::{self, IsTerminal, Write},
    process::ExitCode,
};

use clap::{CommandFactory, Parser, Subcommand};

use crate::{
    commands::{asm, compare, eval, examples, faults, fpcore, isa, run, security, vectors},
    failure::{Failure, Status},
};

/// An emulator, assembler and debugger for a ternary floating-point machine.
///
/// With no command, on a terminal, it starts the debugger.
#[derive(Parser)]
#[command(version, after_help = failure::STATUSES)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Run a program, from source or from an image
    Run(run::Args),
    /// Assemble a program into an image
    Asm(asm::Args),
    /// Print source that assembles to the same words as a program
    Disasm(asm::DisasmArgs),
    /// Debug a program forwards and backwards, or use the machine as a calculator
    Debug(debug::Args),
    /// Answer a literal or an operation, or each line of standard input
    Eval(eval::Args),
    /// Show how a value's trits make its value
    Inspect(eval::LineArgs),
    /// Show an operation on the gate datapath, stage by stage
    Explain(eval::LineArgs),
    /// List the instructions, or describe one
    Isa(isa::Args),
    /// List the built-in programs, or print one
    Examples(examples::Args),
    /// Make test vectors, or judge another implementation's answers
    #[command(subcommand)]
    Vectors(vectors::Command),
    /// Run attack scenarios, or a whole matrix of them, with and without the guards
    Security(security::Args),
    /// Change trits during runs of a program, and count the outcomes
    Faults(faults::Args),
    /// Compare the format with IEEE 754, posits, takums, tekums and others
    Compare(compare::Args),
    /// List every value of a small pure real format
    Table(compare::TableArgs),
    /// Compile, run and measure FPCore kernels
    #[command(subcommand)]
    Fpcore(fpcore::Command),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn dispatch(command: Option<Command>) -> Result<Status, Failure> {
    match command {
        Some(Command::Run(args)) => run::run(&args),
        Some(Command::Asm(args)) => asm::assemble(&args),
        Some(Command::Disasm(args)) => asm::disassemble(&args),
        Some(Command::Debug(args)) => debug::run(args),
        Some(Command::Eval(args)) => eval::eval(&args),
        Some(Command::Inspect(args)) => eval::inspect(&args),
        Some(Command::Explain(args)) => eval::explain(&args),
        Some(Command::Isa(args)) => isa::run(&args),
        Some(Command::Examples(args)) => examples::run(&args),
        Some(Command::Vectors(command)) => vectors::run(&command),
        Some(Command::Security(args)) => security::run(&args),
        Some(Command::Faults(args)) => faults::run(&args),
        Some(Command::Compare(args)) => compare::compare(&args),
        Some(Command::Table(args)) => compare::table(&args),
        Some(Command::Fpcore(command)) => fpcore::run(&command),
        Some(Command::Completions { shell }) => {
            // The generator panics on a closed pipe, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "tfpu", &mut script);
            files::emit(None, &script)
        }
        None if io::stdin().is_terminal() => debug::run(debug::Args::parse_from(["tfpu"])),
        None => {
            console::report(Cli::command().render_help());
            Ok(Status::Usage)
        }
    }
}

/// Shows what the argument parser says in place of a command: an error, help or the version.
fn answer(message: &clap::Error) -> Result<Status, Failure> {
    let written = message.print().and_then(|()| io::stdout().flush()).and(stream::stdout().check());
    if message.use_stderr() { Ok(Status::Usage) } else { Ok(written.map(|()| Status::Success)?) }
}

fn main() -> ExitCode {
    let line = debug::respell_options(fpcore::shield_negative_numbers(std::env::args_os().collect()));
    let ending = match Cli::try_parse_from(line) {
        Ok(cli) => dispatch(cli.command),
        Err(message) => answer(&message),
    };
    ExitCode::from(ending.unwrap_or_else(console::fail) as u8)
}
