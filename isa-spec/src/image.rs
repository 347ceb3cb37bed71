//! A program, ready to run, and its file format, which docs/assembly.md lays out.

use nom::{
    IResult, Parser,
    bytes::complete::take,
    combinator::all_consuming,
    multi::{length_count, length_data},
    number::complete::{le_u8, le_u32},
};

use crate::{Instruction, Link, MACHINE_WIDTHS, Pool, Rounding, Trits};

const MAGIC: &[u8; 8] = b"\x89TFPU\r\n\x1a";
const VERSION: u16 = 1;

/// A label or a constant of the source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    /// Its name. A local label has its owner's name in front: `main.loop`.
    pub name: String,
    /// Whether its value is an address.
    pub is_label: bool,
    /// Its value.
    pub value: Trits,
}

/// A source file, kept so that traps and the debugger can show it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceFile {
    /// The name that it was assembled under.
    pub name: String,
    /// Its text, with `\n` line endings.
    pub text: String,
}

/// The line that a word came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SourceLine {
    /// An index into [`Image::files`].
    pub file: u32,
    /// The line's number, from 1.
    pub line: u32,
}

/// An assembled program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Image {
    /// The width of its words: 32, 64 or 128.
    pub width: u32,
    /// The mode that its literals were rounded in, and that it starts in.
    pub rounding: Rounding,
    /// The address of `main`.
    pub entry: u32,
    /// Memory, from address 0.
    pub words: Vec<Trits>,
    /// The constants of its instructions.
    pub pool: Pool,
    /// Its labels and constants.
    pub symbols: Vec<Symbol>,
    /// Its source.
    pub files: Vec<SourceFile>,
    /// The line of each word, or nothing.
    pub lines: Vec<SourceLine>,
}

/// Why some bytes are no image.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ImageError {
    /// The magic number is missing.
    #[error("not a tfpu image")]
    NotAnImage,
    /// The format is not one that this release knows.
    #[error("the image has format version {0}, and this tfpu reads version {VERSION}")]
    Version(u16),
    /// The checksum does not match.
    #[error("the image is damaged or cut short: its checksum does not match")]
    Checksum,
    /// A field is impossible, or a list is past its limit.
    #[error("the image is malformed at byte {0}: a field is impossible, or a list is past its limit")]
    Malformed(usize),
    /// The fields do not agree.
    #[error("the image is malformed: {0}")]
    Inconsistent(&'static str),
}

impl Image {
    /// The most words, constants or symbols that a program may have.
    pub const MAX_WORDS: usize = 1 << 21;

    /// An image with no words.
    pub fn new(width: u32, rounding: Rounding) -> Self {
        let (words, symbols, files, lines) = Default::default();
        Self { width, rounding, entry: 0, words, pool: Pool::default(), symbols, files, lines }
    }

    /// Whether a file that starts with these bytes is meant as an image, even a damaged one.
    pub fn is_image(bytes: &[u8]) -> bool {
        bytes.starts_with(&MAGIC[..5])
    }

    /// The instruction at `address`, if there is one.
    pub fn instruction(&self, address: u32) -> Option<Instruction> {
        Instruction::decode(*self.words.get(address as usize)?, address, &self.pool)
    }

    /// The labels and their addresses.
    pub fn labels(&self) -> impl Iterator<Item = (&str, u32)> {
        let labels = self.symbols.iter().filter(|symbol| symbol.is_label);
        labels.filter_map(|label| Some((label.name.as_str(), label.value.to_integer()?.try_into().ok()?)))
    }

    /// The value of the label or constant called `name`.
    pub fn symbol(&self, name: &str) -> Option<Trits> {
        self.symbols.iter().find(|symbol| symbol.name == name).map(|symbol| symbol.value)
    }

    /// Checks what a machine relies on.
    pub fn validate(&self) -> Result<(), ImageError> {
        let constants = || self.pool.entries.iter().map(|entry| &entry.1);
        let mut words =
            self.words.iter().chain(constants()).chain(self.symbols.iter().map(|symbol| &symbol.value));
        let rules = [
            (MACHINE_WIDTHS.contains(&self.width), "its width is not 32, 64 or 128"),
            (words.all(|word| word.width() == self.width), "a word has another width"),
            (self.words.len() <= Self::MAX_WORDS, "it has more than 2097152 words"),
            (self.entry as usize <= self.words.len(), "its entry point is past its end"),
            (self.pool.entries.is_sorted_by_key(|entry| entry.0), "its pool is out of order"),
            (
                constants().all(|&word| word.type_of().is_data() || Link::decode(word).is_some()),
                "a constant is neither data nor a link",
            ),
            (self.lines.is_empty() || self.lines.len() == self.words.len(), "not every word has a line"),
            (self.lines.iter().all(|line| (line.file as usize) < self.files.len()), "a line is in no file"),
        ];
        rules.iter().find(|rule| !rule.0).map_or(Ok(()), |rule| Err(ImageError::Inconsistent(rule.1)))
    }

    /// The content of this image's file.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut out = Writer(MAGIC.to_vec());
        out.bytes(&VERSION.to_le_bytes()).bytes(&[self.width as u8, self.rounding as u8]).number(self.entry);
        out.list(&self.words, |out, &word| out.word(word));
        out.list(&self.pool.entries, |out, &(page, word)| out.number(page).word(word));
        out.list(&self.symbols, |out, symbol| {
            out.text(&symbol.name).bytes(&[symbol.is_label.into()]).word(symbol.value)
        });
        out.list(&self.files, |out, file| out.text(&file.name).text(&file.text));
        out.list(&self.lines, |out, line| out.number(line.file).number(line.line));
        out.number(crc32fast::hash(&out.0));
        out.0
    }

    /// The image in a file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, ImageError> {
        if !Self::is_image(bytes) {
            return Err(ImageError::NotAnImage);
        }
        let (content, checksum) = bytes.split_last_chunk().ok_or(ImageError::Checksum)?;
        let (version, body) =
            content.strip_prefix(MAGIC).and_then(<[u8]>::split_first_chunk).ok_or(ImageError::Checksum)?;
        if u16::from_le_bytes(*version) != VERSION {
            return Err(ImageError::Version(u16::from_le_bytes(*version)));
        }
        if crc32fast::hash(content) != u32::from_le_bytes(*checksum) {
            return Err(ImageError::Checksum);
        }
        let (_, image) = all_consuming(fields).parse(body).map_err(|error| match error {
            nom::Err::Error(error) | nom::Err::Failure(error) => {
                ImageError::Malformed(content.len() - error.input.len())
            }
            nom::Err::Incomplete(_) => ImageError::Malformed(content.len()),
        })?;
        image.validate().map(|()| image)
    }
}

struct Writer(Vec<u8>);

impl Writer {
    fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.0.extend_from_slice(bytes);
        self
    }

    fn number(&mut self, number: u32) -> &mut Self {
        self.bytes(&number.to_le_bytes())
    }

    fn text(&mut self, text: &str) -> &mut Self {
        self.number(text.len() as u32).bytes(text.as_bytes())
    }

    fn word(&mut self, word: Trits) -> &mut Self {
        let size = word.width() as usize / 8;
        self.bytes(&word.nonzero().to_le_bytes()[..size]).bytes(&word.negative().to_le_bytes()[..size])
    }

    fn list<T>(&mut self, items: &[T], write: impl for<'a> Fn(&'a mut Self, &T) -> &'a mut Self) {
        items.iter().fold(self.number(items.len() as u32), write);
    }
}

fn fields(input: &[u8]) -> IResult<&[u8], Image> {
    let width = le_u8.map_opt(|width| MACHINE_WIDTHS.into_iter().find(|&known| known == u32::from(width)));
    let rounding = le_u8.map_opt(|mode| Rounding::ALL.get(usize::from(mode)).copied());
    let (input, (width, rounding, entry)) = (width, rounding, le_u32).parse(input)?;

    let count = || le_u32.map_opt(|count| (count as usize <= Image::MAX_WORDS).then_some(count));
    let text = || length_data(le_u32).map_opt(|bytes: &[u8]| String::from_utf8(bytes.to_vec()).ok());
    let plane = || {
        take(width / 8).map(|bytes: &[u8]| bytes.iter().rfold(0, |bits, &byte| bits << 8 | u128::from(byte)))
    };
    let word = || {
        (plane(), plane()).map_opt(|(nonzero, negative)| {
            (negative & !nonzero == 0).then(|| Trits::from_planes(width, nonzero, negative))
        })
    };
    let symbol =
        (text(), le_u8, word()).map(|(name, kind, value)| Symbol { name, is_label: kind == 1, value });
    let (input, (words, entries, symbols, files, lines)) = (
        length_count(count(), word()),
        length_count(count(), (le_u32, word())),
        length_count(count(), symbol),
        length_count(count(), (text(), text()).map(|(name, text)| SourceFile { name, text })),
        length_count(count(), (le_u32, le_u32).map(|(file, line)| SourceLine { file, line })),
    )
        .parse(input)?;
    Ok((input, Image { width, rounding, entry, words, pool: Pool { entries }, symbols, files, lines }))
}
