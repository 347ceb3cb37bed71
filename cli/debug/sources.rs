//! The commands that the command line gives, in its own order.

use std::{ffi::OsString, path::PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Command, FromArgMatches, value_parser};

pub enum Source {
    Script(PathBuf),
    Line(String),
}

/// The parser would keep each option's values apart, and so lose the order among them.
pub struct Sources(pub Vec<Source>);

impl clap::Args for Sources {
    fn augment_args(command: Command) -> Command {
        let script = Arg::new("script").short('x').long("script").value_name("FILE");
        let line = Arg::new("ex").long("ex").alias("eval-command").value_name("COMMAND");
        command.args([
            (script.value_parser(value_parser!(PathBuf)).action(ArgAction::Append))
                .help("Take commands from this file, and then quit"),
            (line.allow_hyphen_values(true).action(ArgAction::Append))
                .help("Obey this command first; gdb's -ex works too"),
        ])
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Sources {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let places = |name| matches.indices_of(name).into_iter().flatten();
        let scripts = matches.get_many("script").into_iter().flatten().cloned().map(Source::Script);
        let lines = matches.get_many("ex").into_iter().flatten().cloned().map(Source::Line);
        let mut all: Vec<_> = places("script").zip(scripts).chain(places("ex").zip(lines)).collect();
        all.sort_by_key(|(place, _)| *place);
        Ok(Self(all.into_iter().map(|(_, source)| source).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|more| self.0.extend(more.0))
    }
}

/// A command line with two dashes for each long option that gdb spells with one.
pub fn respell_options(mut line: Vec<OsString>) -> Vec<OsString> {
    if let [_, command, rest @ ..] = line.as_mut_slice()
        && command == "debug"
    {
        for word in rest.iter_mut().take_while(|word| *word != "--") {
            if let Some(option @ ("-ex" | "-eval-command" | "-batch")) = word.to_str() {
                *word = format!("-{option}").into();
            }
        }
    }
    line
}
