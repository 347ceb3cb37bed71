//! `tfpu eval`, `tfpu inspect` and `tfpu explain`.

use std::io::{self, BufWriter, Write};

use tfpu_emulator::{Alu, AluKind, Answer, Query, TrapKind};
use tfpu_repl::{
    query::{self, parse},
    report,
};

use crate::{
    console,
    failure::{Failure, Status, unless_closed},
    files::{self, Lines},
    options::{self, FormatOptions},
    stream::{self, Stream},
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

pub fn eval(args: &Args) -> Result<Status, Failure> {
    if args.line.is_none() {
        files::protect(None, ["-".as_ref()])?;
    }
    let mut calculator = Calculator {
        args,
        alu: Alu::new(args.alu, args.format.round),
        out: BufWriter::new(stream::stdout()),
        status: Status::Success,
    };
    let answered = match &args.line {
        Some(line) => {
            let query = parse(line);
            // The flags of a bare literal are part of its raw answer.
            let is_shown = |query: &&Query| args.raw && matches!(query, Query::Convert(_));
            query.iter().filter(|query| !is_shown(query)).for_each(|query| warn(query, &args.format));
            calculator.answer(query)
        }
        None => calculator.follow(files::lines(io::stdin())),
    };
    unless_closed(answered.and_then(|()| calculator.out.flush()))?;
    if calculator.status == Status::Trap {
        let mismatch = report::machine::mismatch(&calculator.alu);
        console::report(format_args!("trap {}\n{}", TrapKind::Mismatch, mismatch.trim_end()));
    } else if args.stats && args.alu != AluKind::Fast {
        console::report(report::machine::costs(&calculator.alu).trim_end());
    }
    Ok(calculator.status)
}

struct Calculator<'a> {
    args: &'a Args,
    alu: Alu,
    out: BufWriter<Stream<io::Stdout>>,
    /// The verdict on the lines so far. It is a trap if the datapaths have disagreed.
    status: Status,
}

impl Calculator<'_> {
    fn answer(&mut self, query: Result<Query, String>) -> io::Result<()> {
        match query.map(|query| query.answer(&mut self.alu, self.args.format.width)) {
            Ok(Answer::Trap(TrapKind::Mismatch)) => {
                self.status = Status::Trap;
                Ok(())
            }
            Ok(Answer::Word(word)) if !self.args.raw => {
                writeln!(self.out, "{}", word.value.literal(self.alu.rounding))
            }
            Ok(answer) => writeln!(self.out, "{answer}"),
            Err(cause) => {
                self.status = Status::Failed;
                writeln!(self.out, "error {cause}")
            }
        }
    }

    fn follow(&mut self, mut lines: Lines) -> io::Result<()> {
        let answered = self.answer_each(&mut lines);
        // A file has an end, so its verdict need not depend on how much the reader took.
        let is_closed = answered.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::BrokenPipe);
        if is_closed && files::is_regular("-".as_ref()) {
            while self.status == Status::Success
                && let Some(line) = lines.read()?
            {
                let is_sound = line.is_ok_and(|line| line.trim().is_empty() || parse(&line).is_ok());
                self.status = Status::failed_if(!is_sound);
            }
        }
        answered
    }

    fn answer_each(&mut self, lines: &mut Lines) -> io::Result<()> {
        while self.status != Status::Trap
            && let Some(line) = lines.read()?
        {
            match line {
                Ok(line) if line.trim().is_empty() => writeln!(self.out)?,
                line => self.answer(line.and_then(|line| parse(&line)))?,
            }
            // A program on the other end of a pipe may be waiting for this answer.
            if lines.is_drained() {
                self.out.flush()?;
            }
        }
        Ok(())
    }
}

fn warn(query: &Query, format: &FormatOptions) {
    query::warnings(query, format.width, format.round).into_iter().for_each(console::warn);
}

impl LineArgs {
    fn read(&self) -> Result<Query, Failure> {
        parse(&self.line).inspect(|query| warn(query, &self.format)).map_err(Failure::Message)
    }
}

pub fn inspect(args: &LineArgs) -> Result<Status, Failure> {
    let FormatOptions { width, round } = args.format;
    let word = query::word(&args.read()?, width, round).map_err(Failure::Message)?;
    console::show(report::inspect::inspect(word.value, round))
}

pub fn explain(args: &LineArgs) -> Result<Status, Failure> {
    let FormatOptions { width, round } = args.format;
    let (op, words) = query::operation(&args.read()?, width, round).map_err(Failure::Message)?;
    console::show(report::explain::explain(op, width, &words, round))
}
