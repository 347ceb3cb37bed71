//! The scenarios that an argument stands for.

use std::path::{Path, PathBuf};

use tfpu_assembler::nearest;
use tfpu_isa_spec::{Image, text};
use tfpu_lab::security::{Scenario, matrix::Case};

use crate::{console, failure::Failure, files, options::SourceOptions};

/// The most bytes in a scenario's file.
const MAX_SCENARIO: usize = 8 << 20;

/// The width of a case, unless another is asked for.
pub const DEFAULT_WIDTH: u32 = 64;

/// Where a scenario comes from.
pub enum Source {
    File(PathBuf),
    Case(Case),
}

/// The names of the built-in scenarios.
pub fn built_in_names() -> Vec<String> {
    let name = |path: &str| Some(path.strip_prefix("security/")?.strip_suffix(".tasm")?.to_owned());
    files::PROGRAMS.all().iter().filter_map(|(path, _)| name(path)).collect()
}

pub fn parse(name: &str, source: &str) -> Result<Scenario, Failure> {
    let scenario = Scenario::parse(name, source, &SourceOptions { width: None, round: None }.assembler())?;
    console::warn_of(&scenario.warnings);
    Ok(scenario)
}

impl Source {
    pub fn built_in(name: &str) -> Self {
        Self::File(format!("@security/{name}.tasm").into())
    }

    /// The scenarios of a folder, or else one.
    pub fn all_in(path: &Path) -> Result<Vec<Self>, Failure> {
        if !path.is_dir() {
            return Ok(vec![Self::one(path)?]);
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
            return Err(Failure::in_file(path.display(), "this folder has no .tasm file"));
        }
        Ok(paths.into_iter().map(Self::File).collect())
    }

    /// A file. A bare name that is no file's may be that of a built-in scenario, or of a case.
    pub fn one(path: &Path) -> Result<Self, Failure> {
        let Err(failure) = files::open(path) else { return Ok(Self::File(path.to_owned())) };
        let name = path.to_string_lossy();
        let name = name.strip_prefix('@').unwrap_or(&name);
        if path.exists() || name.contains(['.', '/', '\\']) {
            return Err(failure);
        }
        let names = built_in_names();
        if names.iter().any(|known| known == name) {
            return Ok(Self::built_in(name));
        }
        match (name.parse(), nearest(name, names.iter().map(String::as_str))) {
            (Ok(case), _) => Ok(Self::Case(case)),
            (Err(_), Some(hint)) => Err(Failure::message(format_args!("{failure}; {hint}"))),
            (Err(error), None) if name.split('-').count() > 3 => Err(Failure::message(error)),
            (Err(_), None) => Err(failure),
        }
    }

    /// Its name in a table.
    pub fn name(&self) -> String {
        match self {
            Self::File(path) => path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            Self::Case(case) => case.to_string(),
        }
    }

    pub fn load(&self) -> Result<Scenario, Failure> {
        match self {
            Self::File(path) => {
                let bytes = files::read(path, MAX_SCENARIO)?;
                if Image::is_image(&bytes) {
                    let cause =
                        "an image is no scenario; give its source, whose comments hold the expectations";
                    return Err(Failure::in_file(path.display(), cause));
                }
                parse(&path.to_string_lossy(), &text::decode(bytes))
            }
            Self::Case(case) => {
                parse(&self.name(), &case.to_scenario_file(DEFAULT_WIDTH).map_err(Failure::message)?)
            }
        }
    }
}
