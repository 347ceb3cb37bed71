//! The project's own files, which are the only ones that a target may read.

use std::{collections::BTreeMap, fs, path::Path, sync::LazyLock};

use tfpu_assembler::Assembler;
use tfpu_isa_spec::text;

/// The name of a source under test. Its folder does not exist, so no file lies beside it.
pub const NAME: &str = "<fuzz>/main.tasm";

static FILES: LazyLock<BTreeMap<String, Vec<u8>>> = LazyLock::new(|| {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let mut pending = ["README.md", "docs", "programs", "tests", "isa-spec/tests"].map(String::from).to_vec();
    let mut files = BTreeMap::new();
    while let Some(name) = pending.pop() {
        let path = root.join(&name);
        if let Ok(entries) = path.read_dir() {
            pending.extend(entries.flatten().map(|entry| format!("{name}/{}", entry.file_name().display())));
        } else {
            files.insert(name, fs::read(path).expect("the project is readable"));
        }
    }
    files
});

/// The name and the bytes of each file whose name has this ending.
pub fn ending_in(ending: &str) -> impl Iterator<Item = (&'static str, &'static [u8])> {
    let files = FILES.iter().filter(move |(name, _)| name.ends_with(ending));
    files.map(|(name, bytes)| (name.as_str(), bytes.as_slice()))
}

/// An assembler that has the standard library.
pub fn assembler() -> Assembler {
    let mut assembler = Assembler::default();
    assembler.library = Some(|name| {
        let path = format!("programs/lib/{}.tasm", name.trim_end_matches(".tasm"));
        str::from_utf8(FILES.get(&path)?).ok()
    });
    assembler
}

/// The text of a source, unless it could include a file of the host.
pub fn self_contained(bytes: &[u8]) -> Option<String> {
    let is_bare_name = |rest: &str| {
        let quoted = rest.strip_prefix(" \"").and_then(|rest| rest.split_once('"'));
        quoted.is_some_and(|(name, _)| name.chars().all(|next| next.is_ascii_alphabetic() || next == '.'))
    };
    let source = text::decode(bytes);
    source.to_lowercase().split(".include").skip(1).all(is_bare_name).then_some(source)
}
