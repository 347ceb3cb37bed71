//! The files that are built into a front.

use include_dir::Dir;

/// The folder `programs`. It is no part of this crate's package, so each front embeds it.
pub struct BuiltIns(pub Dir<'static>);

impl BuiltIns {
    /// The text of a file. Its extension may be left out.
    pub fn text(&'static self, name: &str) -> Option<&'static str> {
        ["", ".tasm", ".fpcore"]
            .iter()
            .find_map(|extension| self.0.get_file(format!("{name}{extension}"))?.contents_utf8())
    }

    /// The path and text of each program, those outside any folder first.
    pub fn all(&'static self) -> Vec<(String, &'static str)> {
        let files = self.0.files().chain(self.0.dirs().flat_map(Dir::files));
        let programs = files.filter(|file| {
            file.path().extension().is_some_and(|extension| extension == "tasm" || extension == "fpcore")
        });
        let mut all: Vec<_> = programs
            .filter_map(|file| Some((file.path().to_str()?.replace('\\', "/"), file.contents_utf8()?)))
            .collect();
        all.sort_by_key(|(name, _)| (name.contains('/'), name.clone()));
        all
    }

    /// What a program's first line says that it is.
    pub fn summary(text: &str) -> Option<&str> {
        text.lines().next().map(|line| line.trim_start_matches([';', ' ']))
    }
}
