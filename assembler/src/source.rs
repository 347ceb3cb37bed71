//! The files of a program, and places in them.

use std::{
    fs::File,
    io::Read,
    ops::Range,
    path::{Component, Path, PathBuf},
    rc::Rc,
};

use indexmap::IndexMap;
use tfpu_isa_spec::{SourceFile, text};

/// The most bytes that a program's files may have together.
pub const MAX_SOURCE: usize = 128 << 20;

/// The folder that the files of the library are said to be in.
const BUILT_IN: &str = "<built-in>";

/// Some bytes of a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From here to the end of `last`. The two may come from a macro and from its argument, and
    /// then this one stands for both.
    pub fn to(self, last: Self) -> Self {
        if last.file == self.file && last.end >= self.end { Self { end: last.end, ..self } } else { self }
    }
}

/// Each file's name and text, under a key that is the same for every path to it.
#[derive(Default)]
pub(crate) struct Sources {
    files: IndexMap<PathBuf, (String, Rc<String>)>,
    bytes: usize,
    /// The files of an image, if those are to be included and not what is on disk now.
    kept: Option<IndexMap<PathBuf, String>>,
}

impl Sources {
    /// Sources that can include only these files, and read nothing from disk.
    pub fn kept(files: &[SourceFile]) -> Self {
        let files = files.iter().map(|file| (tidy(Path::new(&file.name)), file.text.clone()));
        Self { kept: Some(files.collect()), ..Self::default() }
    }

    /// Adds a file, unless that passes [`MAX_SOURCE`], and returns all of it.
    pub fn add(&mut self, name: &str, text: String) -> Option<Span> {
        self.bytes = Some(self.bytes + text.len()).filter(|&bytes| bytes <= MAX_SOURCE)?;
        let (index, _) = self.files.insert_full(identity(Path::new(name)), (name.to_owned(), Rc::new(text)));
        Some(self.whole(index))
    }

    fn whole(&self, index: usize) -> Span {
        Span { file: index as u32, start: 0, end: self.files[index].1.len() as u32 }
    }

    /// The file that `path` names in the file `from`: one beside it, or else one of the library.
    pub fn include(
        &mut self,
        path: &str,
        from: u32,
        library: impl Fn(&str) -> Option<&'static str>,
    ) -> Result<Span, String> {
        let beside =
            Path::new(self.name(from)).parent().unwrap_or(Path::new("")).join(path.replace('\\', "/"));
        // A file of the library may be named without its extension, and is then the same file.
        let as_written = Path::new(BUILT_IN).join(path);
        let in_library = as_written.with_extension(as_written.extension().unwrap_or("tasm".as_ref()));
        let (name, known) = match &self.kept {
            Some(kept) => {
                let mut names = [beside, in_library, as_written].into_iter();
                let found =
                    names.find_map(|name| kept.get(&tidy(&name)).map(|text| (name, Some(text.as_str()))));
                found.ok_or("the image does not hold it")?
            }
            None => match library(path).filter(|_| !beside.exists()) {
                Some(text) => (in_library, Some(text)),
                None => (beside, None),
            },
        };
        if let Some(index) = self.files.get_index_of(&identity(&name)) {
            return Ok(self.whole(index));
        }
        let text = known
            .map_or_else(|| read(&name).map_err(|error| error.to_string()), |text| Ok(text.to_owned()))?;
        self.add(&name.to_string_lossy(), text)
            .ok_or_else(|| format!("the source passes the limit of {MAX_SOURCE} bytes"))
    }

    pub fn count(&self) -> u32 {
        self.files.len() as u32
    }

    pub fn is_built_in(&self, file: u32) -> bool {
        Path::new(self.name(file)).starts_with(BUILT_IN)
    }

    pub fn name(&self, file: u32) -> &str {
        &self.files[file as usize].0
    }

    pub fn file(&self, file: u32) -> &Rc<String> {
        &self.files[file as usize].1
    }

    pub fn text(&self, span: Span) -> &str {
        &self.file(span.file)[span.range()]
    }

    /// The text of a span, fit for a message.
    pub fn quote(&self, span: Span) -> String {
        text::excerpt(self.text(span))
    }

    pub fn into_files(self) -> Vec<SourceFile> {
        self.files
            .into_values()
            .map(|(name, text)| SourceFile { name, text: Rc::unwrap_or_clone(text) })
            .collect()
    }
}

/// A path without its `.` and `..`, as far as its text tells.
fn tidy(path: &Path) -> PathBuf {
    let mut tidied = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if tidied.file_name().is_some() => drop(tidied.pop()),
            part => tidied.push(part),
        }
    }
    tidied
}

fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn read(path: &Path) -> std::io::Result<String> {
    if cfg!(all(target_family = "wasm", target_os = "unknown")) {
        return Err(std::io::Error::other("there are no files here but the library's"));
    }
    // A pipe or a device could keep us waiting forever.
    if !path.metadata()?.is_file() {
        return Err(std::io::Error::other("it is not a regular file"));
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_SOURCE as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_SOURCE {
        return Err(std::io::Error::other(format!("it passes the limit of {MAX_SOURCE} bytes")));
    }
    Ok(text::decode(bytes))
}
