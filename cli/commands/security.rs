//! `tfpu security`.

use std::path::{Path, PathBuf};

use serde_json::Value;
use tfpu_isa_spec::text::visible;
use tfpu_lab::{Table, security::Scenario};
use tfpu_repl::report::style::{ERROR, GOOD};

use crate::{
    console,
    failure::{Failure, Status},
    files,
    options::SourceOptions,
};

/// The most bytes in a scenario's file.
const MAX_SCENARIO: usize = 8 << 20;

#[derive(clap::ValueEnum, Clone, Copy)]
enum InputKind {
    Benign,
    Hostile,
}

#[derive(clap::Args)]
pub struct Args {
    /// A folder of scenarios (*.tasm), or one scenario [default: the built-in ones]
    path: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print one scenario's input, ready for `tfpu run` or `tfpu debug`
    #[arg(long, value_name = "KIND", requires = "path", conflicts_with = "json")]
    show_input: Option<InputKind>,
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

fn load(path: &Path) -> Result<Scenario, Failure> {
    let assembler = SourceOptions { width: None, round: None }.assembler();
    Ok(Scenario::parse(&path.to_string_lossy(), &files::read_text(path, MAX_SCENARIO)?, &assembler)?)
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    if let (Some(kind), Some(path)) = (args.show_input, &args.path) {
        let scenario = load(path)?;
        return files::emit(
            None,
            if matches!(kind, InputKind::Benign) { scenario.benign } else { scenario.hostile }.as_bytes(),
        );
    }
    let paths = scenario_files(args.path.as_deref())?;
    let (mut table, mut problems) =
        (Table::new(["scenario", "unguarded", "guarded", "guard", "result"]), Vec::new());
    for path in &paths {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let (cells, mismatches) = match load(path)
            .and_then(|scenario| scenario.run().map_err(Failure::message))
        {
            Ok(report) => {
                let guard = report.guard.map(|guard| guard.name());
                (
                    [report.unguarded.to_string().into(), report.guarded.to_string().into(), guard.into()],
                    report.mismatches,
                )
            }
            Err(failure) => {
                let summary = failure
                    .to_string()
                    .lines()
                    .next()
                    .unwrap_or_default()
                    .trim_start_matches("error: ")
                    .to_owned();
                console::fail(failure);
                ([Value::Null, Value::Null, Value::Null], vec![summary])
            }
        };
        table.push(
            [name.as_ref().into()].into_iter().chain(cells).chain([if mismatches.is_empty() {
                "ok"
            } else {
                "FAILED"
            }
            .into()]),
        );
        problems.push((visible(&name), mismatches));
    }
    let failed = problems.iter().filter(|(_, mismatches)| !mismatches.is_empty()).count();
    if args.json {
        let mut rows = table.to_json();
        problems
            .into_iter()
            .enumerate()
            .for_each(|(index, (_, mismatches))| rows[index]["mismatches"] = mismatches.into());
        console::show(format_args!("{rows:#}\n"))?;
    } else {
        let lines = problems.iter().flat_map(|(name, mismatches)| {
            mismatches.iter().map(move |text| format!("{name}: {}\n", visible(text)))
        });
        let style = if failed == 0 { GOOD } else { ERROR };
        console::show(format_args!(
            "{table}\n{}{style}{} as expected, {failed} not{style:#}\n",
            lines.collect::<String>(),
            paths.len() - failed
        ))?;
    }
    Ok(Status::failed_if(failed > 0))
}
