//! `tfpu run`.

use std::{
    io::{self, BufWriter, IsTerminal, Write},
    path::PathBuf,
    time::{Duration, Instant},
};

use tfpu_emulator::{AluKind, Config, Input, Machine, Stop};
use tfpu_repl::{Program, Tracked, report};

use crate::{
    failure::{Failure, Status, unless_closed},
    files::{self, Decoded},
    interrupt, load,
    options::{MachineOptions, ReadingOptions, SourceOptions},
    pipe::{LAST_STEPS, Lingering},
    stream,
};

/// How long one batch of steps should take. Ctrl-C is noticed, and output flushed, between batches.
const BATCH: Duration = Duration::from_millis(20);

#[derive(clap::Args)]
pub struct Args {
    /// Assembly source or an image; @NAME is a built-in program
    file: PathBuf,
    #[command(flatten)]
    source: SourceOptions,
    #[command(flatten)]
    machine: ReadingOptions,
    /// Give the program this file, and not standard input
    #[arg(short, long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Stop with status 4 after this many instructions
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    #[command(flatten)]
    watch: Watch,
}

/// What to report besides the program's output.
#[derive(clap::Args, Clone, Copy)]
pub struct Watch {
    /// Show each instruction and what it wrote
    #[arg(long)]
    trace: bool,
    /// Report steps, time and flags, and the work of each unit of the gate datapath
    #[arg(long)]
    stats: bool,
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    let program = load::program(&args.file, args.source)?;
    let input = files::open(args.input.as_deref().unwrap_or("-".as_ref()))?;
    execute_on(
        &program,
        args.machine.config(),
        Input::new(Decoded::new(input)),
        args.max_steps.unwrap_or(u64::MAX),
        args.watch,
    )
}

/// Runs a program to its end, and reports any end but a halt.
pub fn execute(
    program: &Program,
    options: &MachineOptions,
    input: Input,
    limit: u64,
    watch: Watch,
) -> Result<Status, Failure> {
    execute_on(program, options.config(), input, limit, watch)
}

fn execute_on(
    program: &Program,
    config: Config,
    input: Input,
    limit: u64,
    watch: Watch,
) -> Result<Status, Failure> {
    let mut machine = Machine::new(&program.image, config).map_err(tfpu_repl::Error::from)?;
    machine.replace_input(input);
    interrupt::catch(Some(Duration::from_millis(500)));
    let stdout = BufWriter::new(Lingering::new(stream::stdout()));
    let mut output = Tracked { inner: stdout, is_mid_line: false };
    let mut log = Lingering::new(stream::styled_stderr());
    let (start, mut batch, mut last_step) = (Instant::now(), 64, u64::MAX);
    let stop = loop {
        let (began, fuel) = (Instant::now(), batch.min(limit - machine.steps()));
        let stop = if watch.trace {
            trace(program, &mut machine, fuel, &mut output, &mut log)
        } else {
            machine.run(fuel, &mut output)
        };
        let flushed = output.flush();
        if flushed.is_err() {
            last_step = last_step.min(machine.steps().saturating_add(LAST_STEPS));
        }
        unless_closed(flushed)?;
        if !matches!(stop, Stop::StepLimit) || machine.steps() == limit || interrupt::is_requested() {
            break stop;
        }
        if machine.steps() >= last_step {
            return Ok(Status::Success);
        }
        let most = if config.alu == AluKind::Fast { 1 << 18 } else { 1 << 10 };
        batch = if began.elapsed() < BATCH { most.min(2 * batch) } else { batch.div_ceil(2) };
    };
    let place = || program.location(machine.pc());
    let (status, mut report) = match stop {
        Stop::Trapped(trap) => (Status::Trap, report::machine::trap(program, &machine, &trap)),
        Stop::Io(error) => return Err(error.into()),
        Stop::StepLimit if machine.steps() == limit => {
            (Status::StepLimit, format!("step limit of {limit} reached at {}\n", place()))
        }
        Stop::StepLimit => (Status::Interrupted, format!("interrupted at {}\n", place())),
        _ => (Status::Success, String::new()),
    };
    if matches!(status, Status::StepLimit | Status::Interrupted) {
        report += &report::machine::unfinished(program, &machine);
    }
    if watch.stats {
        report += &report::machine::statistics(&machine, start.elapsed());
    }
    if !report.is_empty() {
        let shares_line = output.is_mid_line && io::stdout().is_terminal() && io::stderr().is_terminal();
        let report = format!("{}{}\n", if shares_line { "\n" } else { "" }, report.trim_end());
        let written = unless_closed(log.write_all(report.as_bytes()));
        // The status tells of a trap without its report, but nothing else gives the statistics.
        if watch.stats {
            written?;
        }
    }
    Ok(status)
}

/// [`Machine::run`], with a line in `log` for each instruction.
fn trace(
    program: &Program,
    machine: &mut Machine,
    fuel: u64,
    output: &mut dyn Write,
    log: &mut dyn Write,
) -> Stop {
    for _ in 0..fuel {
        let address = machine.pc();
        let text = machine
            .instruction(address)
            .map(|instruction| program.instruction_text(&instruction, machine.rounding()));
        let undo = match machine.step(output) {
            Ok(undo) => undo,
            Err(stop) => return stop,
        };
        let writes = undo.places().map(|place| {
            format!(
                "{} = {}",
                program.place(place, address),
                report::machine::content(program, machine, place)
            )
        });
        let line = format!(
            "{:<22} {:<32} {}",
            program.address(address),
            text.as_deref().unwrap_or("(data)"),
            writes.collect::<Vec<_>>().join(", ")
        );
        if let Err(error) = unless_closed(output.flush())
            .and_then(|()| log.write_all(format!("{}\n", line.trim_end()).as_bytes()))
        {
            return Stop::Io(error);
        }
    }
    if machine.is_halted() { Stop::Halted } else { Stop::StepLimit }
}
