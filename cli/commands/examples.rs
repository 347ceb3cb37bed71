//! `tfpu examples`.

use tfpu_lab::Table;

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
    for (path, text) in files::built_ins() {
        let (name, summary) =
            (path.split('.').next(), text.lines().next().map(|line| line.trim_start_matches([';', ' '])));
        table.push([name.into(), summary.into()]);
    }
    console::show(format_args!(
        "{table}\nRun one with `tfpu run @NAME`, and print one with `tfpu examples NAME`.\n"
    ))
}
