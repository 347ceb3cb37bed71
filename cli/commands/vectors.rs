//! `tfpu vectors`.

use std::{
    io::{self, BufReader, BufWriter, Write},
    path::{Path, PathBuf},
};

use clap::builder::TypedValueParser;
use tfpu_emulator::{Input, Machine, Stop};
use tfpu_isa_spec::{Op, Rounding, text::visible};
use tfpu_lab::vectors::{self, Case, Checker, Class, EXHAUSTIVE_WIDTH, Form, Recorder};
use tfpu_repl::report;

use crate::{
    console,
    failure::{Failure, Status, unless_closed},
    files::{self, Decoded},
    load,
    options::{self, FormatOptions, ReadingOptions, SourceOptions},
    stream,
};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Write seeded cases that crowd the format's borders
    Gen(GenArgs),
    /// Run a program, and write each operation that it does as a case
    Record(RecordArgs),
    /// Judge lines of the form `LINE -> ANSWER`, and explain each wrong one
    Check(CheckArgs),
}

fn operation() -> impl TypedValueParser<Value = Op> {
    options::one_of(Op::ALL.iter().map(|&op| (op.mnemonic(), op)))
}

#[derive(clap::Args, Clone, Copy)]
struct ClassOption {
    /// Keep to what this class of hardware has; embedded is scalar arithmetic on integers and reals
    #[arg(long, default_value = "full", value_parser = options::one_of(Class::ALL.iter().map(|&class| (class.name(), class))))]
    class: Class,
}

impl ClassOption {
    /// The operations that were named, or else all of the class.
    fn ops(self, named: &[Op]) -> Result<&[Op], Failure> {
        let all = self.class.ops();
        let Some(foreign) = named.iter().find(|op| !all.contains(op)) else {
            return Ok(if named.is_empty() { all } else { named });
        };
        let names: Vec<&str> = all.iter().map(|op| op.mnemonic()).collect();
        Err(Failure::Usage(format!(
            "the {} class has no `{}`; it has {}",
            self.class.name(),
            foreign.mnemonic(),
            names.join(", ")
        )))
    }
}

#[derive(clap::Args)]
pub struct GenArgs {
    /// The operations [default: all]
    #[arg(value_delimiter = ',', hide_possible_values = true, value_parser = operation())]
    ops: Vec<Op>,
    #[command(flatten)]
    format: FormatOptions,
    #[command(flatten)]
    class: ClassOption,
    /// Cases for each operation
    #[arg(short = 'n', long, default_value_t = 1000)]
    count: usize,
    /// The seed; the same one gives the same cases
    #[arg(short, long, default_value_t = 1)]
    seed: u64,
    /// Write a case for every word of the class, or every pair; needs --width 8
    #[arg(long, conflicts_with_all = ["count", "seed"])]
    exhaustive: bool,
    /// Write hexadecimal records for Verilog's $readmemh, for one operation
    #[arg(long)]
    readmemh: bool,
    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct RecordArgs {
    /// Assembly source or an image; @NAME is a built-in program
    file: PathBuf,
    /// The operations [default: all]
    #[arg(value_delimiter = ',', hide_possible_values = true, value_parser = operation())]
    ops: Vec<Op>,
    #[command(flatten)]
    source: SourceOptions,
    #[command(flatten)]
    class: ClassOption,
    /// Stop after this many cases
    #[arg(short = 'n', long)]
    count: Option<u64>,
    /// Stop with status 4 after this many instructions
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    #[command(flatten)]
    machine: ReadingOptions,
    /// Write hexadecimal records for Verilog's $readmemh, for one operation in one mode
    #[arg(long)]
    readmemh: bool,
    /// Give the program this file, and not standard input
    #[arg(short, long, value_name = "FILE")]
    input: Option<PathBuf>,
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
        Command::Record(args) => record(args),
        Command::Check(args) => check(args),
    }
}

/// The one operation that hexadecimal records are of.
fn only_op(named: &[Op]) -> Result<Op, Failure> {
    match named {
        [op] => Ok(*op),
        _ => Err(Failure::Usage(
            "--readmemh takes one operation, since its records have one length".to_owned(),
        )),
    }
}

fn generate(args: &GenArgs) -> Result<Status, Failure> {
    let FormatOptions { width, round } = args.format;
    if args.readmemh {
        only_op(&args.ops)?;
    }
    let ops = args.class.ops(&args.ops)?;
    let streams = ops.iter().map(|&op| cases_of(op, args)).collect::<Result<Vec<_>, _>>()?;
    let count = if args.exhaustive { streams[0].size_hint().0 } else { args.count };
    let mut cases = streams.into_iter().flatten();
    files::emit_with(args.output.as_deref(), |out| {
        if !args.readmemh {
            // The full class has nothing but cases, one to a line, which scripts rely on.
            if args.class.class != Class::Full && round != Rounding::default() {
                writeln!(out, "{}", vectors::mode_line(round))?;
            }
            return cases.try_for_each(|case| writeln!(out, "{case}"));
        }
        writeln!(out, "{}", vectors::hex_legend(count as u64, ops[0], width, round))?;
        cases.try_for_each(|case| writeln!(out, "{}", case.to_hex()))
    })
}

fn cases_of(op: Op, args: &GenArgs) -> Result<Box<dyn Iterator<Item = Case>>, Failure> {
    let FormatOptions { width, round } = args.format;
    let class = args.class.class;
    if !args.exhaustive {
        return Ok(Box::new(vectors::cases_in(class, op, width, round, args.seed).take(args.count)));
    }
    if width != EXHAUSTIVE_WIDTH {
        return Err(Failure::Usage(format!(
            "--exhaustive needs --width {EXHAUSTIVE_WIDTH}; wider words are too many"
        )));
    }
    match vectors::every_case(class, op, round) {
        Some(cases) => Ok(Box::new(cases)),
        None => Err(Failure::Usage(format!(
            "--exhaustive takes operations of one or two operands, and `{}` has more; name those to cover",
            op.mnemonic()
        ))),
    }
}

/// The program's own output is dropped. However it ends, the cases up to there are written.
fn record(args: &RecordArgs) -> Result<Status, Failure> {
    let form = if args.readmemh { Form::Hex(only_op(&args.ops)?) } else { Form::Text };
    let ops = args.class.ops(&args.ops)?;
    let input = args.input.as_deref().unwrap_or("-".as_ref());
    files::protect(args.output.as_deref(), [args.file.as_path(), input])?;
    let program = load::program(&args.file, args.source)?;
    let mut machine = Machine::new(&program.image, args.machine.config()).map_err(tfpu_repl::Error::from)?;
    machine.replace_input(Input::new(Decoded::new(files::open(input)?)));
    let mut stop = Stop::Halted;
    let mut left_out = 0;
    files::emit_with(args.output.as_deref(), |out| {
        let mut recorder = Recorder::start(out, form, &args.file.to_string_lossy(), &machine)?;
        stop = write_run(&mut machine, ops, args, &mut recorder)?;
        left_out = recorder.left_out();
        recorder.finish()
    })?;
    if left_out != 0 {
        console::warn(format_args!(
            "--readmemh keeps to the mode of the first case; cases left out for another mode: {left_out}"
        ));
    }
    let (status, report) = match stop {
        Stop::Trapped(trap) => (Status::Trap, report::machine::trap(&program, &machine, &trap)),
        Stop::StepLimit => {
            let place = program.location(machine.pc());
            (Status::StepLimit, format!("step limit of {} reached at {place}", machine.steps()))
        }
        _ => return Ok(Status::Success),
    };
    unless_closed(writeln!(stream::styled_stderr(), "{}", report.trim_end()))?;
    Ok(status)
}

/// Steps the machine until it stops, or until there are cases enough, which counts as a halt.
fn write_run(
    machine: &mut Machine,
    ops: &[Op],
    args: &RecordArgs,
    recorder: &mut Recorder<impl Write>,
) -> io::Result<Stop> {
    while args.count != Some(recorder.written()) && !machine.is_halted() {
        if args.max_steps == Some(machine.steps()) {
            return Ok(Stop::StepLimit);
        }
        let is_wanted = |case: &Case| ops.contains(&case.op) && args.class.class.agrees_on(case);
        if let Some(case) = vectors::next_case(machine).filter(is_wanted) {
            recorder.write(&case, machine.rounding())?;
        }
        match machine.step(&mut io::sink()) {
            Ok(_) => {}
            Err(Stop::Io(error)) => return Err(error),
            Err(stop) => return Ok(stop),
        }
    }
    Ok(Stop::Halted)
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
    let name = visible(&path.to_string_lossy());
    let (width, mode) = vectors::format_of_stem(&path.file_stem().unwrap_or_default().to_string_lossy());
    let reader = BufReader::new(Decoded::new(files::open(path)?));
    let mut checker = Checker::new(reader, args.width.or(width), args.round.or(mode).unwrap_or_default());
    for finding in &mut checker {
        let finding = finding.map_err(|error| Failure::in_file(&name, error))?;
        writeln!(out, "{name}:{finding}")?;
    }
    let tally = checker.tally();
    unless_closed(writeln!(out, "{name}: {tally}"))?;
    if tally.cases() == 0 {
        return Err(Failure::in_file(name, "there are no cases to judge"));
    }
    Ok(tally.right == tally.cases())
}
