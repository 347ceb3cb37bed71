//! `tfpu faults`.

use std::path::PathBuf;

use indicatif::{HumanCount, HumanDuration, ProgressBar};
use tfpu_emulator::faults::{Campaign, Progress, Verdict};
use tfpu_lab::Table;

use crate::{
    console,
    failure::{Failure, Status},
    files, load,
    options::{ReadingOptions, SourceOptions},
};

/// The most bytes of input.
const MAX_INPUT: usize = 64 << 20;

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

pub fn run(args: &Args) -> Result<Status, Failure> {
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
    let tally = campaign
        .run_with(&program.image, |progress| show(&bar, progress))
        .map_err(|error| Failure::in_file(args.file.display(), error))?;
    drop(bar);

    let verdicts = [Verdict::Masked, Verdict::Trapped, Verdict::Hung, Verdict::SilentlyWrong];
    let mut table = Table::new(["word type", "faults", "masked", "trapped", "hung", "silently wrong"]);
    let mut row = |name: &str, counts: [u32; 4]| {
        table.push([name.into(), counts.iter().sum::<u32>().into()].into_iter().chain(counts.map(Into::into)))
    };
    for (word_type, counts) in &tally {
        row(word_type.name(), verdicts.map(|verdict| counts.get(&verdict).copied().unwrap_or(0)));
    }
    row("all", verdicts.map(|verdict| tally.values().filter_map(|counts| counts.get(&verdict)).sum()));
    if args.json { console::show(format_args!("{:#}\n", table.to_json())) } else { console::show(table) }
}
