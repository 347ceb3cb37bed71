//! Reading users' files, and the files that are built in.

mod output;
mod replace;

use std::{
    fs::File,
    io::{self, BufRead, BufReader, Read},
    path::Path,
};

use include_dir::include_dir;
use tfpu_isa_spec::text;
use tfpu_repl::BuiltIns;

pub use self::output::{emit, emit_private, emit_with, is_regular, protect};
use crate::failure::Failure;

pub static PROGRAMS: BuiltIns = BuiltIns(include_dir!("$CARGO_MANIFEST_DIR/programs"));

/// The bytes of a file, of standard input for `-`, or of a built-in file for `@NAME`.
pub fn read(path: &Path, limit: usize) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let too_large =
        || Failure::in_file(path.display(), format_args!("the file is past the limit of {limit} bytes"));
    match path.metadata().map_or(0, |metadata| metadata.len()) {
        length if length > limit as u64 => return Err(too_large()),
        length => bytes.reserve_exact(length as usize + 1),
    }
    open(path)?
        .take(limit as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| Failure::in_file(path.display(), error))?;
    if bytes.len() > limit { Err(too_large()) } else { Ok(bytes) }
}

pub fn read_text(path: &Path, limit: usize) -> Result<String, Failure> {
    Ok(text::decode(read(path, limit)?))
}

pub fn open(path: &Path) -> Result<Box<dyn Read>, Failure> {
    match path.to_str().filter(|_| !path.exists()).map(|name| (name, name.strip_prefix('@'))) {
        Some(("-", _)) => Ok(Box::new(io::stdin())),
        Some((_, Some(name))) => Ok(Box::new(example(name)?.as_bytes())),
        _ if path.is_dir() => Err(Failure::in_file(path.display(), "this is a folder, not a file")),
        _ => Ok(Box::new(File::open(path).map_err(|error| Failure::in_file(path.display(), error))?)),
    }
}

pub fn example(name: &str) -> Result<&'static str, Failure> {
    PROGRAMS.text(name).ok_or_else(|| {
        let all = PROGRAMS.all();
        let hint = tfpu_assembler::nearest(name, all.iter().filter_map(|(path, _)| path.split('.').next()));
        Failure::message(format_args!(
            "there is no built-in program `{name}`; {}",
            hint.as_deref().unwrap_or("`tfpu examples` lists them")
        ))
    })
}

/// A stream of text as UTF-8, without any byte-order mark. Nothing is read until it is wanted.
pub struct Decoded {
    reader: Box<dyn Read>,
    is_examined: bool,
}

impl Decoded {
    pub fn new(reader: impl Read + 'static) -> Self {
        Self { reader: Box::new(reader), is_examined: false }
    }
}

impl Read for Decoded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // The decoder waits for three bytes, so it is used only if the first could start a mark.
        if !std::mem::replace(&mut self.is_examined, true) {
            let mut raw = BufReader::new(std::mem::replace(&mut self.reader, Box::new(io::empty())));
            let encoding = match raw.fill_buf()? {
                [] => return Ok(0),
                [0xef | 0xfe | 0xff, ..] => None,
                [1..=255, 0, ..] => Some(encoding_rs::UTF_16LE),
                [0, 1..=255, ..] => Some(encoding_rs::UTF_16BE),
                _ => {
                    self.reader = Box::new(raw);
                    return self.reader.read(buffer);
                }
            };
            self.reader = Box::new(
                encoding_rs_io::DecodeReaderBytesBuilder::new()
                    .encoding(encoding)
                    .utf8_passthru(true)
                    .strip_bom(true)
                    .build(raw),
            );
        }
        self.reader.read(buffer)
    }
}

/// The lines of a stream in any encoding.
pub type Lines = tfpu_isa_spec::Lines<BufReader<Decoded>>;

pub fn lines(reader: impl Read + 'static) -> Lines {
    Lines::new(BufReader::new(Decoded::new(reader)))
}
