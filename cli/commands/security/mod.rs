//! `tfpu security`.

mod source;

use std::path::PathBuf;

use clap::ArgGroup;
use tfpu_lab::security::{
    Report, Results, Scenario,
    matrix::{self, Case, Matrix},
};
use tfpu_repl::report::style::{ERROR, GOOD};

use self::source::{DEFAULT_WIDTH, Source};
use crate::{
    console,
    failure::{Failure, Status},
    files,
    options::{self, Layout, ReportOptions},
};

const USAGE: &str = "tfpu security [--json] [SCENARIO]...
       tfpu security --show-input <KIND> <SCENARIO>
       tfpu security --matrix [--list | --ruled-out] [--json | -f <FORMAT>] [-w <N>] [-o <FILE>]
       tfpu security --case <NAME> [--show-input <KIND>] [-w <N>] [-o <FILE>]";

#[derive(clap::ValueEnum, Clone, Copy)]
enum InputKind {
    Benign,
    Hostile,
}

#[derive(clap::Args)]
#[command(
    group = ArgGroup::new("generated").args(["matrix", "case"]).multiple(true).conflicts_with("paths"),
    override_usage = USAGE,
    mut_arg("format", |format| format.requires("matrix").conflicts_with_all(["json", "case", "paths"]).help("With --matrix: the form of the report [default: by the extension of --output, or table]")),
    mut_arg("output", |output| output.requires("generated").conflicts_with("paths").help("With --matrix or --case: write to this file, and not to standard output")),
)]
pub struct Args {
    /// Files, folders of them (*.tasm), or names of built-in scenarios or of cases [default: the built-in ones]
    #[arg(value_name = "SCENARIO")]
    paths: Vec<PathBuf>,
    /// Generate an attack for each bug, place, target, write and payload, and count those that work
    #[arg(long)]
    matrix: bool,
    /// With --matrix: list the cases, in place of their counts
    #[arg(long, requires = "matrix", conflicts_with_all = ["case", "paths"])]
    list: bool,
    /// With --matrix: say which combinations make no case, and why
    #[arg(long, requires = "matrix", conflicts_with_all = ["case", "paths", "list"])]
    ruled_out: bool,
    /// Print one case of the matrix as a scenario's file
    #[arg(long, value_name = "NAME", conflicts_with = "json")]
    case: Option<String>,
    /// With --matrix or --case: trits in a word [default: 64]
    #[arg(short, long, value_name = "N", requires = "generated", conflicts_with = "paths", value_parser = options::one_of([("32", 32_u32), ("64", 64), ("128", 128)]))]
    width: Option<u32>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print the input of one scenario or case, ready for `tfpu run` or `tfpu debug`
    #[arg(long, value_name = "KIND", conflicts_with_all = ["json", "list", "ruled_out", "format"])]
    show_input: Option<InputKind>,
    #[command(flatten)]
    report: ReportOptions,
}

impl InputKind {
    fn of(self, scenario: &Scenario) -> &str {
        match self {
            Self::Benign => &scenario.benign,
            Self::Hostile => &scenario.hostile,
        }
    }
}

/// The report of a scenario. A failure is told in full at once, and its first line is kept for the list.
fn check(source: &Source) -> Result<Report, String> {
    source.load().and_then(|scenario| scenario.run().map_err(Failure::message)).map_err(|failure| {
        let text = failure.to_string();
        console::fail(failure);
        text.lines().next().unwrap_or_default().trim_start_matches("error: ").to_owned()
    })
}

/// Some tables, then each mismatch and the count of them.
fn with_verdict(tables: &str, results: &Results, is_styled: bool) -> String {
    let verdict = format!("{} as expected, {} not", results.passed(), results.failed());
    let style = if results.failed() == 0 { GOOD } else { ERROR };
    let verdict = if is_styled { format!("{style}{verdict}{style:#}") } else { verdict };
    format!("{tables}\n{}{verdict}\n", results.complaints())
}

fn run_files(args: &Args) -> Result<Status, Failure> {
    let mut sources = Vec::new();
    for path in &args.paths {
        sources.extend(Source::all_in(path)?);
    }
    if args.paths.is_empty() {
        sources.extend(source::built_in_names().iter().map(|name| Source::built_in(name)));
    }
    let mut results = Results::default();
    for source in &sources {
        results.push(&source.name(), check(source));
    }
    if args.json {
        console::show(format_args!("{:#}\n", results.to_json()))?;
    } else {
        console::show(with_verdict(&results.table().to_string(), &results, true))?;
    }
    Ok(Status::failed_if(results.failed() > 0))
}

fn run_matrix(args: &Args, width: u32, layout: Layout) -> Result<Status, Failure> {
    let progress = console::progress(Case::all().count());
    let matrix = Matrix::measure(width, || progress.inc(1)).map_err(Failure::message)?;
    drop(progress);
    let results = matrix.results();
    let tables = || if args.list { results.table().to_string() } else { matrix.summary() };
    match layout {
        Layout::Table if args.report.output.is_none() => {
            console::show(with_verdict(&tables(), &results, true))
        }
        Layout::Table => args.report.emit_text(&with_verdict(&tables(), &results, false)),
        Layout::Csv => args.report.emit_text(&results.table().to_csv()),
        Layout::Json => args.report.emit_text(&format!("{:#}\n", matrix.to_json())),
        Layout::Svg => args.report.emit_text(&matrix.plot()),
    }?;
    Ok(Status::failed_if(results.failed() > 0))
}

fn show_ruled_out(args: &Args, layout: Layout) -> Result<Status, Failure> {
    let table = matrix::ruled_out();
    args.report.emit_text(&match layout {
        Layout::Table => table.to_string(),
        Layout::Csv => table.to_csv(),
        Layout::Json => format!("{:#}\n", table.to_json()),
        Layout::Svg => return Err(Failure::Usage("`--ruled-out` has no drawing".to_owned())),
    })
}

fn show_case(args: &Args, name: &str, width: u32) -> Result<Status, Failure> {
    if source::built_in_names().iter().any(|known| known == name) {
        return Err(Failure::Usage(format!(
            "`{name}` is no case of the matrix, but a built-in scenario; `tfpu examples security/{name}` prints it"
        )));
    }
    let case = name.parse::<Case>().map_err(|error| Failure::Usage(error.to_string()))?;
    let source = case.to_scenario_file(width).map_err(Failure::message)?;
    match args.show_input {
        Some(kind) => args.report.emit_text(kind.of(&source::parse(name, &source)?)),
        None => args.report.emit_text(&source),
    }
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    if let Some(complaint) = args.report.misnamed() {
        return Err(Failure::Usage(complaint));
    }
    let width = args.width.unwrap_or(DEFAULT_WIDTH);
    let layout = if args.json { Layout::Json } else { args.report.layout() };
    match (&args.case, args.paths.as_slice(), args.show_input) {
        (Some(name), ..) => show_case(args, name, width),
        (None, [path], Some(kind)) => files::emit(None, kind.of(&Source::one(path)?.load()?).as_bytes()),
        (None, _, Some(_)) => Err(Failure::Usage(
            "`--show-input` needs exactly one scenario, or `--case NAME` for one of the matrix".to_owned(),
        )),
        _ if args.ruled_out => show_ruled_out(args, layout),
        _ if args.matrix => run_matrix(args, width, layout),
        _ => run_files(args),
    }
}
