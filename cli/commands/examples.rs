//! `tfpu examples`.

use tfpu_lab::Table;
use tfpu_repl::BuiltIns;

use crate::{
    console,
    failure::{Failure, Status},
    files,
};

#[derive(clap::Args)]
pub struct Args {
    /// The program to print [default: list them all]
    name: Option<String>,
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    if let Some(name) = &args.name {
        return files::emit(None, files::example(name.trim_start_matches('@'))?.as_bytes());
    }
    let mut table = Table::new(["name", "what it is"]);
    for (path, text) in files::PROGRAMS.all() {
        table.push([path.split('.').next().into(), BuiltIns::summary(text).into()]);
    }
    console::show(format_args!(
        "{table}\nRun one with `tfpu run @NAME`, and print one with `tfpu examples NAME`.\n"
    ))
}
