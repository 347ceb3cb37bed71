//! Running a program from its start to its end.

use std::{
    cell::Cell,
    io::{self, Cursor, Read, Write},
    rc::Rc,
    sync::atomic::Ordering,
    time::Duration,
};

use serde_json::json;
use tfpu_emulator::{AluKind, Input, Machine, Stop};
use tfpu_repl::{Program, report};
use web_time::Instant;

use crate::{
    job::{Job, own_line},
    output::{self, Output},
    pulse,
    request::{Answer, Request},
};

/// How long one batch of steps should take, and the most steps in it. Stop is noticed between batches.
const BATCH: Duration = Duration::from_millis(10);
const MOST_STEPS: u64 = 1 << 15;

/// How long the end of a run is looked for, to give the slider its length.
const PATIENCE: Duration = Duration::from_secs(5);

/// Runs until the program ends, Stop is pressed or the time is up.
fn drive(machine: &mut Machine, output: &mut dyn Write, limit: Duration) -> Stop {
    let start = Instant::now();
    let mut batch = 1;
    loop {
        let began = Instant::now();
        let stop = machine.run(batch, output);
        let is_cut_short = pulse::stop_flag().load(Ordering::Relaxed) || start.elapsed() > limit;
        if is_cut_short || !matches!(stop, Stop::StepLimit) {
            return stop;
        }
        batch = if began.elapsed() < BATCH { MOST_STEPS.min(2 * batch) } else { batch.div_ceil(2) };
    }
}

fn ending(stop: &Stop) -> &'static str {
    match stop {
        Stop::Halted => "halted",
        Stop::Trapped(_) => "trapped",
        _ => "stopped",
    }
}

/// An input that notes whether the program has asked for it.
struct Noted(Cursor<String>, Rc<Cell<bool>>);

impl Read for Noted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.set(true);
        self.0.read(buffer)
    }
}

pub fn run(request: &Request) -> Answer {
    output::truncate(0);
    let job = Job::read(request)?;
    let assembled = job.assemble(job.format)?;
    let program = Program::new(assembled.value);
    let mut machine = Machine::new(&program.image, job.config)?;
    let has_read = Rc::new(Cell::new(false));
    machine.replace_input(Input::new(Noted(Cursor::new(job.input), Rc::clone(&has_read))));
    let start = Instant::now();
    let stop = drive(&mut machine, &mut Output, Duration::MAX);
    let elapsed = start.elapsed();
    let report = match &stop {
        Stop::Halted => String::new(),
        Stop::Trapped(trap) => report::machine::trap(&program, &machine, trap),
        _ => {
            let advice = report::machine::unfinished(&program, &machine);
            format!("interrupted at {}\n{advice}", program.location(machine.pc()))
        }
    };
    let mut frames = [machine.pc()].into_iter().chain(machine.call_chain());
    Ok(json!({
        "ending": ending(&stop),
        "report": report,
        "warnings": format!("{:#}", assembled.warnings),
        "costs": (job.config.alu != AluKind::Fast).then(|| report::machine::costs(machine.alu())),
        "line": frames.find_map(|address| own_line(&program.image, address)),
        "steps": machine.steps(),
        "seconds": elapsed.as_secs_f64(),
        "width": machine.width(),
        "mode": program.image.rounding.name(),
        "flags": machine.flags().to_string(),
        "hasRead": has_read.get(),
    }))
}

/// How many steps a run has. Every datapath takes the same number.
pub fn measure(request: &Request) -> Answer {
    let mut job = Job::read(request)?;
    job.config.alu = AluKind::Fast;
    let mut machine = Machine::new(&job.assemble(job.format)?.value, job.config)?;
    machine.replace_input(job.input());
    let stop = drive(&mut machine, &mut io::sink(), PATIENCE);
    Ok(json!({ "ending": ending(&stop), "steps": machine.steps() }))
}
