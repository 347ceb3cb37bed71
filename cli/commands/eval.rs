//! `tfpu eval`, `tfpu inspect` and `tfpu explain`.

use std::io::{self, BufWriter, Write};

use tfpu_emulator::{Alu, AluKind, Answer, Query, QueryError, TrapKind};
use tfpu_isa_spec::Op;

use crate::{
    failure::{Failure, Status},
    files::Lines,
    options::{self, FormatOptions},
    render,
};

#[derive(clap::Args)]
pub struct Args {
    /// A literal, an operation such as 'div 1.0, 3.0', or 'type WORD' [default: each line of standard input]
    #[arg(allow_hyphen_values = true, value_parser = not_an_option)]
    line: Option<String>,
    #[command(flatten)]
    format: FormatOptions,
    /// The datapath: word-parallel, trit cells, or both in lockstep
    #[arg(long, default_value = "fast", value_parser = options::alu())]
    alu: AluKind,
    /// Print each result as its trits and flags
    #[arg(long)]
    raw: bool,
    /// Report the work of each unit of the gate datapath
    #[arg(long)]
    stats: bool,
}

#[derive(clap::Args)]
pub struct LineArgs {
    /// A literal, or an operation such as 'mul 1.5, 0.1'
    #[arg(allow_hyphen_values = true, value_parser = not_an_option)]
    line: String,
    #[command(flatten)]
    format: FormatOptions,
}

/// A line may start with a minus sign, but two of them are a mistyped option.
fn not_an_option(line: &str) -> Result<String, &'static str> {
    if line.starts_with("--") { Err("there is no such option") } else { Ok(line.to_owned()) }
}

fn parse(line: &str) -> Result<Query, String> {
    line.parse().map_err(|error| match &error {
        QueryError::Unknown(name) => {
            match tfpu_assembler::nearest(name, Op::ALL.iter().map(|op| op.mnemonic())) {
                Some(hint) => format!("{error}; {hint}"),
                None => error.to_string(),
            }
        }
        _ => error.to_string(),
    })
}

pub fn eval(args: &Args) -> Result<Status, Failure> {
    let (mut alu, mut out) = (Alu::new(args.alu, args.format.round), BufWriter::new(io::stdout().lock()));
    let (mut status, mut lines) = (Status::Success, args.line.is_none().then(|| Lines::new(io::stdin())));
    let mut only = args.line.clone().map(Ok);
    while let Some(line) = lines.as_mut().map_or_else(|| Ok(only.take()), Lines::next)? {
        let is_blank = lines.is_some() && line.as_ref().is_ok_and(|line| line.trim().is_empty());
        match line.and_then(|line| parse(&line)).map(|query| query.answer(&mut alu, args.format.width)) {
            _ if is_blank => writeln!(out)?,
            Ok(Answer::Trap(TrapKind::Mismatch)) => {
                out.flush()?;
                render::report(format_args!(
                    "trap {}\n{}",
                    TrapKind::Mismatch,
                    render::machine::mismatch(&alu).trim_end()
                ));
                return Ok(Status::Trap);
            }
            Ok(Answer::Word(word)) if !args.raw => writeln!(out, "{}", word.value.literal(alu.rounding))?,
            Ok(answer) => writeln!(out, "{answer}")?,
            Err(cause) => {
                status = Status::Failed;
                writeln!(out, "error {cause}")?;
            }
        }
        // A program on the other end of a pipe may be waiting for this answer.
        if lines.as_ref().is_none_or(Lines::is_drained) {
            out.flush()?;
        }
    }
    out.flush()?;
    if args.stats && args.alu != AluKind::Fast {
        render::report(render::machine::costs(&alu).trim_end());
    }
    Ok(status)
}

impl LineArgs {
    /// The query, and the words of its literals.
    fn read(&self) -> Result<(Query, Vec<tfpu_isa_spec::Trits>), Failure> {
        let query = parse(&self.line).map_err(Failure::Message)?;
        let words = query
            .literals()
            .iter()
            .map(|literal| Ok(literal.to_word(self.format.width, self.format.round)?.value));
        let words = words.collect::<Result<_, tfpu_isa_spec::LiteralError>>().map_err(Failure::message)?;
        Ok((query, words))
    }
}

pub fn inspect(args: &LineArgs) -> Result<Status, Failure> {
    let FormatOptions { width, round } = args.format;
    let word = match args.read()? {
        (Query::Apply(op, _), words) => {
            Alu::new(AluKind::Fast, round).evaluate(op, width, &words).map(|result| result.value)
        }
        (_, words) => Ok(words[0]),
    };
    render::show(render::inspect::inspect(
        word.map_err(|kind| Failure::message(format_args!("trap {kind}: {}", kind.meaning())))?,
        round,
    ))
}

pub fn explain(args: &LineArgs) -> Result<Status, Failure> {
    let (query, words) = args.read()?;
    let op = if let Query::Apply(op, _) = query { op } else { Op::TypeOf };
    render::show(render::explain::explain(op, args.format.width, &words, args.format.round))
}
