//! `tfpu security`.

use std::path::{Path, PathBuf};

use clap::ArgGroup;
use tfpu_lab::security::{
    Report, Results, Scenario,
    matrix::{self, Case, Matrix},
};
use tfpu_repl::report::style::{ERROR, GOOD};

use crate::{
    console,
    failure::{Failure, Status},
    files,
    options::{self, Layout, ReportOptions, SourceOptions},
};

/// The most bytes in a scenario's file.
const MAX_SCENARIO: usize = 8 << 20;

#[derive(clap::ValueEnum, Clone, Copy)]
enum InputKind {
    Benign,
    Hostile,
}

#[derive(clap::Args)]
#[command(
    group = ArgGroup::new("generated").args(["matrix", "case"]).multiple(true).conflicts_with("path"),
    group = ArgGroup::new("single").args(["path", "case"]),
    mut_arg("format", |format| format.requires("matrix").conflicts_with_all(["json", "case", "path"])),
    mut_arg("output", |output| output.requires("generated").conflicts_with("path")),
)]
pub struct Args {
    /// A folder of scenarios (*.tasm), or one scenario [default: the built-in ones]
    path: Option<PathBuf>,
    /// Generate an attack for each bug, place, target, write and payload, and count those that work
    #[arg(long)]
    matrix: bool,
    /// List the cases of the matrix, in place of their counts
    #[arg(long, requires = "matrix", conflicts_with_all = ["case", "path"])]
    list: bool,
    /// Say which combinations make no case, and why
    #[arg(long, requires = "matrix", conflicts_with_all = ["case", "path", "list"])]
    ruled_out: bool,
    /// Print one case of the matrix as a scenario's file
    #[arg(long, value_name = "NAME", conflicts_with = "json")]
    case: Option<String>,
    /// Trits in a word of the matrix's programs [default: 64]
    #[arg(short, long, value_name = "N", requires = "generated", conflicts_with = "path", value_parser = options::one_of([("32", 32_u32), ("64", 64), ("128", 128)]))]
    width: Option<u32>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print the input of one scenario or case, ready for `tfpu run` or `tfpu debug`
    #[arg(long, value_name = "KIND", requires = "single", conflicts_with = "json")]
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

fn scenario_files(path: Option<&Path>) -> Result<Vec<PathBuf>, Failure> {
    let Some(path) = path else {
        let built_in = files::built_ins().into_iter().filter(|(name, _)| name.starts_with("security/"));
        return Ok(built_in.map(|(name, _)| format!("@{name}").into()).collect());
    };
    if !path.is_dir() {
        return files::open(path).map(|_| vec![path.to_owned()]);
    }
    let entries = path
        .read_dir()
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, _>>());
    let mut paths = entries.map_err(|error| Failure::in_file(path.display(), error))?;
    paths.retain(|path| {
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("tasm")) && path.is_file()
    });
    paths.sort();
    if paths.is_empty() {
        Err(Failure::in_file(path.display(), "this folder has no .tasm file"))
    } else {
        Ok(paths)
    }
}

fn parse(name: &str, source: &str) -> Result<Scenario, Failure> {
    Ok(Scenario::parse(name, source, &SourceOptions { width: None, round: None }.assembler())?)
}

fn load(path: &Path) -> Result<Scenario, Failure> {
    parse(&path.to_string_lossy(), &files::read_text(path, MAX_SCENARIO)?)
}

/// The report of a file. A failure is told in full at once, and its first line is kept for the list.
fn check(path: &Path) -> Result<Report, String> {
    load(path).and_then(|scenario| scenario.run().map_err(Failure::message)).map_err(|failure| {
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
    let mut results = Results::default();
    for path in scenario_files(args.path.as_deref())? {
        results.push(&path.file_stem().unwrap_or_default().to_string_lossy(), check(&path));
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
    let case = name.parse::<Case>().map_err(|error| Failure::Usage(error.to_string()))?;
    let source = case.to_scenario_file(width).map_err(Failure::message)?;
    match args.show_input {
        Some(kind) => args.report.emit_text(kind.of(&parse(name, &source)?)),
        None => args.report.emit_text(&source),
    }
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    let width = args.width.unwrap_or(64);
    let layout = if args.json { Layout::Json } else { args.report.layout() };
    match (&args.case, &args.path, args.show_input) {
        (Some(name), ..) => show_case(args, name, width),
        (None, Some(path), Some(kind)) => files::emit(None, kind.of(&load(path)?).as_bytes()),
        _ if args.ruled_out => show_ruled_out(args, layout),
        _ if args.matrix => run_matrix(args, width, layout),
        _ => run_files(args),
    }
}
