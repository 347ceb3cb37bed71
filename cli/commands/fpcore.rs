//! `tfpu fpcore`.

use std::{
    ffi::OsString,
    path::{Path, PathBuf},
};

use tfpu_emulator::Input;
use tfpu_isa_spec::{Rounding, text::excerpt};
use tfpu_lab::{
    accuracy::{Experiment, Measurement, Trend},
    fpcore::{self, File},
    rival::Rival,
};
use tfpu_repl::Program;

use super::run::{self, Watch};
use crate::{
    console,
    failure::{Failure, Status},
    files, interrupt,
    options::{self, Layout, MachineOptions, ReportOptions, Rivals, SourceOptions},
};

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the FPCores of a file, and what is wrong with any
    List {
        /// An FPCore file
        file: PathBuf,
    },
    /// Turn an FPCore into assembly
    Compile(CompileArgs),
    /// Run an FPCore on the machine, and print its result
    Run(RunArgs),
    /// Measure the correct digits of FPCores in this and other formats
    Accuracy(AccuracyArgs),
}

#[derive(clap::Args)]
pub struct Choice {
    /// An FPCore file; @fpcore/NAME is a built-in one
    file: PathBuf,
    /// Which FPCore of several: its :name, its identifier, or its number from 1
    #[arg(long)]
    name: Option<String>,
}

#[derive(clap::Args)]
pub struct CompileArgs {
    #[command(flatten)]
    choice: Choice,
    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct RunArgs {
    #[command(flatten)]
    choice: Choice,
    /// Its arguments, such as 2, -1.5, 1e-9, 1/3 or '(array 1 2)' [default: its :example]
    args: Vec<String>,
    #[command(flatten)]
    source: SourceOptions,
    #[command(flatten)]
    machine: MachineOptions,
    /// Stop with status 4 after this many instructions
    #[arg(long, value_name = "N", default_value_t = 200_000_000)]
    max_steps: u64,
    #[command(flatten)]
    watch: Watch,
}

#[derive(clap::Args)]
pub struct AccuracyArgs {
    /// FPCore files
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Measure only the FPCore with this name
    #[arg(long)]
    name: Option<String>,
    /// Inputs for each FPCore; one that is left out is drawn again
    #[arg(short = 'n', long, default_value_t = Experiment::default().samples, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    samples: u32,
    /// The seed; the same one gives the same inputs
    #[arg(short, long, default_value_t = Experiment::default().seed)]
    seed: u64,
    /// The widths of our format
    #[arg(short, long, value_name = "N", value_delimiter = ',', default_value = "32,64", value_parser = options::any_width())]
    width: Vec<u32>,
    /// The other formats, such as takum32, tekum20, bfloat16, e4m3 or all [default: binary32,binary64,posit32]
    #[arg(short, long, value_name = "NAME", value_delimiter = ',', value_parser = Rival::select)]
    against: Vec<Rivals>,
    /// Show the error of one FPCore against this argument
    #[arg(long, value_name = "ARGUMENT")]
    along: Option<String>,
    /// Spread that argument by order of magnitude, even between two bounds
    #[arg(long, requires = "along")]
    log: bool,
    /// The most operations of one evaluation; an elementary function counts as 200
    #[arg(long, value_name = "N", default_value_t = Experiment::default().max_steps)]
    max_steps: u64,
    #[command(flatten)]
    report: ReportOptions,
}

/// The command line, with each negative number after `fpcore run` given a Unicode minus sign.
/// The argument parser would take `-1/3` or `-1e-9` for options, and numbers accept either sign.
pub fn shield_negative_numbers(mut line: Vec<OsString>) -> Vec<OsString> {
    let is_number = |text: &&str| {
        text.starts_with(|next: char| next.is_ascii_digit() || next == '.')
            || fpcore::parse_argument(text, 32, Rounding::Truncate).is_some()
    };
    if let [_, first, second, rest @ ..] = line.as_mut_slice()
        && (first.to_str(), second.to_str()) == (Some("fpcore"), Some("run"))
    {
        for word in rest {
            let magnitude = word.to_str().and_then(|text| text.strip_prefix('-'));
            if let Some(digits) = magnitude.filter(is_number) {
                *word = format!("\u{2212}{digits}").into();
            }
        }
    }
    line
}

fn read(path: &Path) -> Result<File, Failure> {
    Ok(File::parse(&path.to_string_lossy(), &files::read_text(path, fpcore::MAX_FILE)?)?)
}

impl Choice {
    fn find(&self) -> Result<(File, usize), Failure> {
        let file = read(&self.file)?;
        let (names, path) = (file.names(), self.file.display());
        let listed = || format!("`tfpu fpcore list {path}` lists them");
        let index = match &self.name {
            None if names.len() == 1 => Ok(0),
            None => Err(format!(
                "{path} has {} FPCores; pick one with --name, such as `{}`; {}",
                names.len(),
                excerpt(&names[0]),
                listed()
            )),
            Some(name) => file.find(name).ok_or_else(|| {
                let hint = tfpu_assembler::nearest(name, names.iter().map(String::as_str));
                format!("{path} has no FPCore `{name}`; {}", hint.unwrap_or_else(listed))
            }),
        };
        Ok((file, index.map_err(Failure::Usage)?))
    }
}

pub fn run(command: &Command) -> Result<Status, Failure> {
    match command {
        Command::List { file } => list(&read(file)?),
        Command::Compile(CompileArgs { choice, output }) => {
            let (file, index) = choice.find()?;
            files::protect(output.as_deref(), [choice.file.as_path()])?;
            files::emit(output.as_deref(), file.compile(index)?.to_assembly().as_bytes())
        }
        Command::Run(args) => execute(args),
        Command::Accuracy(args) => accuracy(args),
    }
}

fn list(file: &File) -> Result<Status, Failure> {
    let mut table = tfpu_lab::Table::new(["number", "name", "arguments", "problem"]);
    for (index, (name, problem)) in file.names().iter().zip(file.problems()).enumerate() {
        let arguments = problem.is_none().then(|| excerpt(&file.arguments(index).join(" ")));
        let problem = problem.and_then(|errors| {
            errors.0.first().map(|error| format!("line {}: {}", error.place().1, error.message()))
        });
        table.push([(index + 1).into(), excerpt(name).into(), arguments.into(), problem.into()]);
    }
    let (status, malformed) = (console::show(table)?, file.malformed());
    if malformed.0.is_empty() { Ok(status) } else { Err(malformed.into()) }
}

fn execute(args: &RunArgs) -> Result<Status, Failure> {
    let (file, index) = args.choice.find()?;
    let kernel = file.compile(index)?;
    let program = Program::new(args.source.assembler().assemble("<compiled>", kernel.to_assembly())?);
    let (width, mode) = (program.image.width, program.image.rounding);
    let example = args.args.is_empty().then(|| file.example(index, width, mode)).flatten();
    let words =
        example.map_or_else(|| file.input(index, &args.args, width, mode), Ok).map_err(Failure::Usage)?;
    console::warn_of(&file.warnings(&kernel, width, mode));
    if args.args.is_empty() {
        console::warn_of(&file.example_warnings(index, width, mode));
    }
    args.args.iter().filter_map(|text| fpcore::argument_warning(text, width, mode)).for_each(console::warn);
    let input: String = words.iter().map(|word| format!("0t{word}\n")).collect();
    run::execute(&program, &args.machine, Input::from_bytes(input), args.max_steps, args.watch)
}

/// The FPCores of a file that can be measured. The errors of the others join `failures`.
fn measurable(file: &File, failures: &mut Vec<Failure>) -> Vec<usize> {
    let problems = file.problems();
    let indices = (0..problems.len()).filter(|&index| problems[index].is_none()).collect();
    failures.extend(problems.into_iter().flatten().map(Failure::from));
    indices
}

/// An FPCore or a file with an error is reported and passed over, so that the rest are measured.
fn accuracy(args: &AccuracyArgs) -> Result<Status, Failure> {
    files::protect(args.report.output.as_deref(), args.files.iter().map(PathBuf::as_path))?;
    interrupt::deferred(|| rayon::ThreadPoolBuilder::new().build_global()).map_err(Failure::message)?;
    let mut experiment = Experiment::default();
    (experiment.samples, experiment.seed, experiment.max_steps) = (args.samples, args.seed, args.max_steps);
    experiment.widths.clone_from(&args.width);
    experiment.along.clone_from(&args.along);
    experiment.is_logarithmic = args.log;
    if !args.against.is_empty() {
        experiment.rivals = args.against.concat();
    }
    let (mut failures, mut measurements) = (Vec::new(), Vec::new());
    let files: Vec<File> = args
        .files
        .iter()
        .filter_map(|path| read(path).map_err(|failure| failures.push(failure)).ok())
        .collect();
    let mut wanted = Vec::new();
    for file in &files {
        let names = file.names();
        let indices = match &args.name {
            Some(name) => Vec::from_iter(file.find(name)),
            None => measurable(file, &mut failures),
        };
        wanted.extend(indices.into_iter().map(|index| (file, index, names[index].clone())));
    }
    if let (Some(name), true) = (&args.name, wanted.is_empty() && failures.is_empty()) {
        return Err(Failure::Usage(format!("no FPCore is called `{name}`")));
    }
    if let Some(argument) = &args.along {
        check_along(argument, &wanted)?;
    }
    let progress = console::progress(wanted.len());
    for (file, index, name) in wanted {
        progress.set_message(excerpt(&name));
        match experiment.measure(file, index) {
            Ok(measurement) => measurements.push(measurement),
            Err(diagnostics) => failures.push(diagnostics.into()),
        }
        progress.inc(1);
    }
    drop(progress);
    measurements.iter().filter_map(Measurement::warning).for_each(console::warn_of);
    let status = failures.into_iter().fold(Status::Success, |_, failure| console::fail(failure));
    if !measurements.is_empty() {
        show(&experiment, measurements, &args.report)?;
    }
    Ok(status)
}

/// Fails unless there is at most one FPCore, and it has this argument.
fn check_along(argument: &str, wanted: &[(&File, usize, String)]) -> Result<(), Failure> {
    let Some((file, index, name)) = wanted.first() else { return Ok(()) };
    let name = excerpt(name);
    if wanted.len() > 1 {
        let count = wanted.len();
        return Err(Failure::Usage(format!(
            "--along shows one FPCore, but there are {count}; pick one with --name, such as `{name}`"
        )));
    }
    let arguments = file.arguments(*index);
    if arguments.iter().any(|name| name == argument) {
        return Ok(());
    }
    let known = if arguments.is_empty() { "none".to_owned() } else { excerpt(&arguments.join(" ")) };
    Err(Failure::Usage(format!(
        "`{name}` has no argument `{}` that is a number; it has {known}",
        excerpt(argument)
    )))
}

fn show(
    experiment: &Experiment,
    measurements: Vec<Measurement>,
    options: &ReportOptions,
) -> Result<Status, Failure> {
    let trend = experiment.trend(&measurements[0]);
    if let (Some(argument), None) = (&experiment.along, &trend) {
        console::warn(format!(
            "no input with a finite `{}` has a score, so --along is ignored",
            excerpt(argument)
        ));
    }
    let report = experiment.report(measurements);
    if options.layout() != Layout::Table {
        return match trend {
            Some(trend) => options.emit(&trend.records(), || trend.plot()),
            None => options.emit(&report.records(), || report.plot()),
        };
    }
    let tables = report.overviews().into_iter().chain(trend.iter().flat_map(Trend::overviews));
    let tables: String = tables.map(|table| format!("\n{table}")).collect();
    let notes = report.notes().join("\n");
    let notes = if notes.is_empty() { notes } else { format!("\n{notes}\n") };
    options.emit_text(&format!("{LEGEND}\n{tables}{notes}"))
}

const LEGEND: &str = "Correct decimal digits, median / worst; 40 is exact, or 40 digits and more. tN is our format at N trits.\n\
                      Every format gets the same exact inputs, and rounds them once by its own rule.";
