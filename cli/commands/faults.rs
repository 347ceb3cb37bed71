//! `tfpu faults`.

use std::path::PathBuf;

use indicatif::{HumanCount, HumanDuration, ProgressBar};
use tfpu_emulator::faults::{Campaign, Fault, Progress, Tally, Verdict};
use tfpu_isa_spec::Rounding;
use tfpu_lab::Table;

use crate::{
    console,
    failure::{Failure, Status},
    files, load,
    options::{ReadingOptions, SourceOptions},
};

/// The most bytes of input.
const MAX_INPUT: usize = 64 << 20;

/// The most faults in a list, which is kept in memory.
const MAX_LISTED: u32 = 100_000;

const VERDICTS: [Verdict; 4] = [Verdict::Masked, Verdict::Trapped, Verdict::Hung, Verdict::SilentlyWrong];

#[derive(clap::Args)]
pub struct Args {
    /// Assembly source or an image; @NAME is a built-in program
    file: PathBuf,
    #[command(flatten)]
    source: SourceOptions,
    #[command(flatten)]
    machine: ReadingOptions,
    /// The program's input; - is standard input [default: none]
    #[arg(short, long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Runs with a fault
    #[arg(short = 'n', long, default_value_t = Campaign::default().runs)]
    runs: u32,
    /// Trits of one word to change in each run
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=32))]
    trits: u32,
    /// The seed; the same one gives the same faults
    #[arg(short, long, default_value_t = Campaign::default().seed)]
    seed: u64,
    /// The most steps that the program may take without a fault
    #[arg(long, value_name = "N", default_value_t = Campaign::default().max_steps)]
    max_steps: u64,
    /// List each fault, in place of their counts
    #[arg(long)]
    list: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn show(bar: &ProgressBar, progress: Progress) {
    match progress {
        Progress::Reference(steps) => {
            bar.reset_eta();
            bar.set_message(format!("without a fault: {} steps", HumanCount(steps)));
        }
        Progress::Runs(done) if !bar.is_hidden() => {
            bar.set_position(done.into());
            bar.set_message(format!("runs with a fault; {} left", HumanDuration(bar.eta())));
        }
        _ => {}
    }
}

fn name(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Masked => "masked",
        Verdict::Trapped => "trapped",
        Verdict::Hung => "hung",
        Verdict::SilentlyWrong => "silently wrong",
    }
}

fn counts(tally: &Tally) -> Table {
    let mut table = Table::new(["word type", "faults"].into_iter().chain(VERDICTS.map(name)));
    let mut row = |name: &str, counts: [u32; 4]| {
        table.push([name.into(), counts.iter().sum::<u32>().into()].into_iter().chain(counts.map(Into::into)))
    };
    for (word_type, counts) in tally {
        row(word_type.name(), VERDICTS.map(|verdict| counts.get(&verdict).copied().unwrap_or(0)));
    }
    row("all", VERDICTS.map(|verdict| tally.values().filter_map(|counts| counts.get(&verdict)).sum()));
    table
}

/// A row for each fault, whose place and words are as the debugger takes them.
fn list(faults: &[Fault], rounding: Rounding) -> Table {
    let mut table = Table::new(["step", "place", "word type", "verdict", "before", "after"]);
    for fault in faults {
        table.push([
            fault.step.into(),
            fault.place.to_string().into(),
            fault.before.type_of().name().into(),
            name(fault.verdict).into(),
            fault.before.literal(rounding).into(),
            fault.after.literal(rounding).into(),
        ]);
    }
    table
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    if args.list && args.runs > MAX_LISTED {
        return Err(Failure::Usage(format!("`--list` has a limit of {MAX_LISTED} runs")));
    }
    let program = load::program(&args.file, args.source)?;
    let mut campaign = Campaign::default();
    campaign.config = args.machine.config();
    campaign.runs = args.runs;
    campaign.trits = args.trits;
    campaign.seed = args.seed;
    campaign.max_steps = args.max_steps;
    if let Some(path) = &args.input {
        campaign.input = files::read_text(path, MAX_INPUT)?.into_bytes();
    }
    let bar = console::progress(args.runs as usize);
    let mut faults = Vec::new();
    let observe = |progress| match progress {
        Progress::Reads if args.input.is_none() => bar.suspend(|| {
            console::warn(
                "the program reads, but has no input; give it `--input FILE`, or `--input -` for a pipe",
            );
        }),
        Progress::Fault(fault) if args.list => faults.push(fault),
        _ => show(&bar, progress),
    };
    let tally = campaign
        .run_with(&program.image, observe)
        .map_err(|error| Failure::in_file(args.file.display(), error))?;
    drop(bar);

    let table = if args.list { list(&faults, program.image.rounding) } else { counts(&tally) };
    if args.json { console::show(format_args!("{:#}\n", table.to_json())) } else { console::show(table) }
}
