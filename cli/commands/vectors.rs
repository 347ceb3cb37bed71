//! `tfpu vectors`.

use std::{
    io::{BufWriter, Write},
    path::{Path, PathBuf},
};

use tfpu_isa_spec::{Op, Rounding, WIDTHS, text::visible};
use tfpu_lab::vectors::{self, Judgement};

use crate::{
    console,
    failure::{Failure, Status, unless_closed},
    files::{self, Lines},
    options::{self, FormatOptions},
    stream,
};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Write seeded cases that crowd the format's borders
    Gen(GenArgs),
    /// Judge lines of the form `LINE -> ANSWER`, and explain each wrong one
    Check(CheckArgs),
}

#[derive(clap::Args)]
pub struct GenArgs {
    /// The operations [default: all]
    #[arg(value_delimiter = ',', hide_possible_values = true, value_parser = options::one_of(Op::ALL.iter().map(|&op| (op.mnemonic(), op))))]
    ops: Vec<Op>,
    #[command(flatten)]
    format: FormatOptions,
    /// Cases for each operation
    #[arg(short = 'n', long, default_value_t = 1000)]
    count: usize,
    /// The seed; the same one gives the same cases
    #[arg(short, long, default_value_t = 1)]
    seed: u64,
    /// Write hexadecimal records for Verilog's $readmemh, for one operation
    #[arg(long)]
    readmemh: bool,
    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct CheckArgs {
    /// Files of cases with the answers to judge; - is standard input
    #[arg(default_value = "-")]
    files: Vec<PathBuf>,
    /// Trits in a word [default: from a name like mul-32-nearest.txt, or from the words]
    #[arg(short, long, value_name = "N", value_parser = options::any_width())]
    width: Option<u32>,
    /// The rounding mode [default: from the file's name, or truncate]
    #[arg(short, long, value_name = "MODE", value_parser = options::rounding())]
    round: Option<Rounding>,
}

pub fn run(command: &Command) -> Result<Status, Failure> {
    match command {
        Command::Gen(args) => generate(args),
        Command::Check(args) => check(args),
    }
}

fn generate(args: &GenArgs) -> Result<Status, Failure> {
    let FormatOptions { width, round } = args.format;
    if args.readmemh && args.ops.len() != 1 {
        return Err(Failure::Usage(
            "--readmemh takes one operation, since its records have one length".to_owned(),
        ));
    }
    let ops = if args.ops.is_empty() { Op::ALL } else { &args.ops };
    let mut cases = ops.iter().flat_map(|&op| vectors::cases(op, width, round, args.seed).take(args.count));
    files::emit_with(args.output.as_deref(), |out| {
        if !args.readmemh {
            return cases.try_for_each(|case| writeln!(out, "{case}"));
        }
        writeln!(
            out,
            "// {} cases of {} at {width} trits, {round}: operands, result, status",
            args.count,
            ops[0].mnemonic()
        )?;
        cases.try_for_each(|case| writeln!(out, "{}", case.to_hex()))
    })
}

/// The width of the last full-width word on a line.
fn width_of(line: &str) -> Option<u32> {
    let lengths = line
        .split("0t")
        .skip(1)
        .map(|rest| rest.bytes().take_while(|byte| b"10T".contains(byte)).count() as u32);
    lengths.filter(|length| WIDTHS.contains(length)).last()
}

fn check(args: &CheckArgs) -> Result<Status, Failure> {
    files::protect(None, args.files.iter().map(PathBuf::as_path))?;
    let (mut out, mut status) = (BufWriter::new(stream::stdout()), Status::Success);
    for path in &args.files {
        match check_file(path, args, &mut out) {
            Ok(true) => {}
            Ok(false) => status = Status::Failed,
            // The reader left during the report of a wrong answer, which settles the verdict.
            Err(failure) if failure.is_closed_pipe() => return Ok(Status::Failed),
            Err(failure @ Failure::Io(_)) => return Err(failure),
            Err(failure) => {
                unless_closed(out.flush())?;
                status = console::fail(failure);
            }
        }
    }
    unless_closed(out.flush())?;
    Ok(status)
}

/// Whether every answer in a file is right. One without any is a failure.
fn check_file(path: &Path, args: &CheckArgs, out: &mut impl Write) -> Result<bool, Failure> {
    let (name, stem) =
        (visible(&path.to_string_lossy()), path.file_stem().unwrap_or_default().to_string_lossy());
    let mut hints = stem.rsplit('-');
    let named_mode = hints.next().and_then(|hint| Rounding::ALL.into_iter().find(|mode| mode.name() == hint));
    let named_width = hints
        .next()
        .and_then(|hint| hint.parse().ok())
        .filter(|width| named_mode.is_some() && WIDTHS.contains(width));
    let (mode, mut width) = (args.round.or(named_mode).unwrap_or_default(), args.width.or(named_width));
    let (mut lines, mut number, [mut right, mut wrong, mut malformed]) =
        (Lines::new(files::open(path)?), 0_u64, [0_u64; 3]);
    while let Some(line) = lines.next().map_err(|error| Failure::in_file(&name, error))? {
        number += 1;
        let judgement = match &line {
            Ok(line) if line.trim().is_empty() || line.trim_start().starts_with('#') => continue,
            Ok(line) => {
                width = width.or_else(|| width_of(line));
                vectors::judge(line, width.unwrap_or(64), mode)
            }
            Err(cause) => Judgement::Malformed(cause.clone()),
        };
        match judgement {
            Judgement::Right => right += 1,
            Judgement::Malformed(cause) => {
                malformed += 1;
                writeln!(out, "{name}:{number}: malformed: {cause}")?;
            }
            Judgement::Wrong { expected, given, reasons } => {
                wrong += 1;
                let query =
                    line.as_deref().ok().and_then(|line| line.rsplit_once("->")).unwrap_or_default().0;
                writeln!(
                    out,
                    "{name}:{number}: {}\n  expected {expected}\n  given    {given}",
                    visible(query.trim())
                )?;
                reasons.iter().try_for_each(|reason| writeln!(out, "  {reason}"))?;
            }
        }
    }
    unless_closed(writeln!(
        out,
        "{name}: {right} right, {wrong} wrong, {malformed} malformed ({} trits, {mode})",
        width.unwrap_or(64)
    ))?;
    if right + wrong + malformed == 0 {
        return Err(Failure::in_file(name, "there are no cases to judge"));
    }
    Ok(wrong + malformed == 0)
}
