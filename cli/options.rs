//! The options that several commands share.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use tfpu_assembler::Assembler;
use tfpu_emulator::{AluKind, Config, Guard, Guards, Numbers};
use tfpu_isa_spec::{MAX_MEMORY, Rounding};
use tfpu_lab::{Table, rival::Rival};

use crate::{
    console,
    failure::{Failure, Status},
    files,
};

/// The formats that one name after `--against` stands for.
pub type Rivals = Vec<Rival>;

/// A parser for one of some named values.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    rows: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let rows: Vec<_> = rows.into_iter().collect();
    PossibleValuesParser::new(rows.iter().map(|row| row.0))
        .try_map(move |name| rows.iter().find(|row| row.0 == name).map(|row| row.1).ok_or("unknown value"))
}

pub fn any_width() -> impl TypedValueParser<Value = u32> {
    one_of([("8", 8), ("16", 16), ("32", 32), ("64", 64), ("128", 128)])
}

pub fn rounding() -> impl TypedValueParser<Value = Rounding> {
    one_of(Rounding::ALL.map(|mode| (mode.name(), mode)))
}

pub fn alu() -> impl TypedValueParser<Value = AluKind> {
    one_of(AluKind::ALL.iter().map(|&kind| (kind.name(), kind)))
}

/// The format of a calculation.
#[derive(clap::Args)]
pub struct FormatOptions {
    /// Trits in a word
    #[arg(short, long, value_name = "N", default_value = "64", value_parser = any_width())]
    pub width: u32,
    /// How results are rounded
    #[arg(short, long, value_name = "MODE", default_value = "truncate", value_parser = rounding())]
    pub round: Rounding,
}

/// The format of a program, where its source does not say or is to be overruled.
#[derive(clap::Args, Clone, Copy)]
pub struct SourceOptions {
    /// Trits in a word [default: the program's .width, or 64]
    #[arg(short, long, value_name = "N", value_parser = one_of([("32", 32_u32), ("64", 64), ("128", 128)]))]
    pub width: Option<u32>,
    /// How results and literals are rounded [default: the program's .round, or truncate]
    #[arg(short, long, value_name = "MODE", value_parser = rounding())]
    pub round: Option<Rounding>,
}

impl SourceOptions {
    pub fn assembler(self) -> Assembler {
        let mut assembler = Assembler::default();
        (assembler.width, assembler.rounding) = (self.width, self.round);
        assembler.library = Some(|name| files::PROGRAMS.text(name));
        assembler
    }
}

#[derive(clap::Args, Clone)]
pub struct MachineOptions {
    /// The datapath: word-parallel, trit cells, or both in lockstep
    #[arg(long, default_value = "fast", value_parser = alu())]
    pub alu: AluKind,
    /// Words of memory
    #[arg(long, value_name = "WORDS", default_value_t = Config::default().memory, value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_MEMORY)))]
    pub memory: u32,
    /// Switch every guard off, as on a conventional machine
    #[arg(long)]
    pub unguarded: bool,
    /// Switch some guards off
    #[arg(long, value_name = "GUARD", value_delimiter = ',', value_parser = one_of(Guard::ALL.iter().map(|&guard| (guard.name(), guard))))]
    pub without: Vec<Guard>,
}

impl MachineOptions {
    pub fn config(&self) -> Config {
        let mut config = Config::default();
        let guards = if self.unguarded { Guards::NONE } else { Guards::ALL };
        (config.alu, config.memory, config.guards) =
            (self.alu, self.memory, self.without.iter().copied().fold(guards, Guards::without));
        config
    }
}

/// A machine for a program that reads the user's input.
#[derive(clap::Args, Clone)]
pub struct ReadingOptions {
    #[command(flatten)]
    machine: MachineOptions,
    /// What a comma or a thin space between digits of the input means: refuse it where in doubt,
    /// separate 1,5 into 1 and 5, group as in 1,234.5, or mark decimals as in 1.234,5
    #[arg(long, value_name = "STYLE", default_value = "strict", value_parser = one_of(Numbers::ALL.iter().map(|&numbers| (numbers.name(), numbers))))]
    numbers: Numbers,
}

impl ReadingOptions {
    pub fn config(&self) -> Config {
        let mut config = self.machine.config();
        config.numbers = self.numbers;
        config
    }
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Table,
    Csv,
    Json,
    Svg,
}

/// How and where results are written.
#[derive(clap::Args)]
pub struct ReportOptions {
    /// The form of the report [default: by the extension of --output, or table]
    #[arg(short, long)]
    format: Option<Layout>,
    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl ReportOptions {
    pub fn layout(&self) -> Layout {
        let by_extension =
            || clap::ValueEnum::from_str(self.output.as_ref()?.extension()?.to_str()?, true).ok();
        self.format.or_else(by_extension).unwrap_or(Layout::Table)
    }

    /// Writes `table` in the chosen form, or else `plot`.
    pub fn emit(&self, table: &Table, plot: impl FnOnce() -> String) -> Result<Status, Failure> {
        self.emit_text(&match self.layout() {
            Layout::Table => table.to_string(),
            Layout::Csv => table.to_csv(),
            Layout::Json => format!("{:#}\n", table.to_json()),
            Layout::Svg => plot(),
        })
    }

    /// A complaint, if the output is named as a kind of file that no report is.
    pub fn misnamed(&self) -> Option<String> {
        const FOREIGN: &[&str] = &[
            "png", "jpg", "jpeg", "gif", "bmp", "webp", "tif", "tiff", "pdf", "eps", "ps", "xls", "xlsx",
            "ods", "docx",
        ];
        let extension = self.output.as_ref()?.extension()?.to_str()?.to_lowercase();
        FOREIGN.contains(&extension.as_str()).then(|| {
            format!("a report is never .{extension}: it is text, .csv, .json or, for a drawing, .svg")
        })
    }

    pub fn emit_text(&self, text: &str) -> Result<Status, Failure> {
        if let Some(complaint) = self.misnamed() {
            console::warn(complaint);
        }
        files::emit(self.output.as_deref(), text.as_bytes())
    }
}
