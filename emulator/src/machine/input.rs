//! The program's input, with a position that can move back.

use std::io::{self, Read, Write};

use tfpu_isa_spec::{Literal, text::Nesting};

/// The most blank space that `read` passes over to find a literal.
const MAX_BLANK: usize = 1 << 24;

/// A stream of UTF-8 text. The default is empty.
pub struct Input {
    /// Where more comes from, until it has ended.
    source: Option<Box<dyn Read>>,
    buffer: Vec<u8>,
    /// How many bytes were dropped from the front of the buffer.
    forgotten: u64,
    /// The index in the buffer of the next byte.
    next: usize,
}

/// Why input gave nothing.
pub(super) enum Failure {
    Io(io::Error),
    Malformed(String),
}

impl Default for Input {
    fn default() -> Self {
        Self::from_bytes([])
    }
}

impl Input {
    /// Input that is read from `source` only as the program asks for it.
    pub fn new(source: impl Read + 'static) -> Self {
        Self { source: Some(Box::new(source)), ..Self::default() }
    }

    /// Input that is all known beforehand.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Self {
        Self { source: None, buffer: bytes.into(), forgotten: 0, next: 0 }
    }

    pub(super) fn position(&self) -> u64 {
        self.forgotten + self.next as u64
    }

    /// Moves to a position, or as near to it as is remembered.
    pub(crate) fn seek(&mut self, position: u64) {
        self.next = (position.saturating_sub(self.forgotten) as usize).min(self.buffer.len());
    }

    /// Drops what was consumed, once that is worth the copying.
    pub(super) fn forget(&mut self) {
        if self.next > 1 << 16 && self.next > self.buffer.len() / 2 {
            self.buffer.drain(..self.next);
            self.forgotten += std::mem::take(&mut self.next) as u64;
        }
    }

    /// The byte `ahead` of the next. Before waiting for it, any prompt is flushed from `output`.
    fn byte(&mut self, ahead: usize, output: &mut dyn Write) -> io::Result<Option<u8>> {
        while self.next + ahead >= self.buffer.len()
            && let Some(source) = &mut self.source
        {
            output.flush()?;
            let mut chunk = [0; 8192];
            match source.read(&mut chunk) {
                Ok(0) => self.source = None,
                Ok(count) => self.buffer.extend_from_slice(&chunk[..count]),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(self.buffer.get(self.next + ahead).copied())
    }

    /// The character that starts `ahead` bytes after the next, without consuming it.
    #[inline(always)]
    pub(super) fn character(
        &mut self,
        ahead: usize,
        output: &mut dyn Write,
    ) -> Result<Option<char>, Failure> {
        match self.buffer.get(self.next + ahead) {
            Some(&byte) if byte.is_ascii() => Ok(Some(byte.into())),
            _ => self.any_character(ahead, output),
        }
    }

    fn any_character(&mut self, ahead: usize, output: &mut dyn Write) -> Result<Option<char>, Failure> {
        let Some(first) = self.byte(ahead, output).map_err(Failure::Io)? else {
            return Ok(None);
        };
        let (start, length) = (self.next + ahead, first.leading_ones().clamp(1, 4) as usize);
        self.byte(ahead + length - 1, output).map_err(Failure::Io)?;
        let character = self
            .buffer
            .get(start..start + length)
            .and_then(|bytes| str::from_utf8(bytes).ok()?.chars().next());
        let place = self.position() + ahead as u64 + 1;
        character
            .map(Some)
            .ok_or_else(|| Failure::Malformed(format!("byte {place} of the input is not UTF-8")))
    }

    /// The text of the next literal, empty at the end, and how many bytes lead to its end. It is
    /// not consumed. A literal ends with its line, or at a space outside brackets and quotes.
    pub(super) fn literal(&mut self, output: &mut dyn Write) -> Result<(String, usize), Failure> {
        let (mut text, mut length, mut nesting) = (String::new(), 0, Nesting::default());
        while text.len() <= Literal::MAX_LENGTH
            && let Some(character) = self.character(length, output)?
        {
            // A byte-order mark and the end-of-file mark of DOS count as space.
            let is_blank = character.is_whitespace() || matches!(character, '\u{feff}' | '\x1a');
            if !(matches!(character, '\r' | '\n') || (nesting.is_outside(character) && is_blank)) {
                text.push(character);
            } else if !text.is_empty() {
                break;
            } else if length > MAX_BLANK {
                return Err(Failure::Malformed(format!("no literal within the limit of {MAX_BLANK} bytes")));
            }
            length += character.len_utf8();
        }
        Ok((text, length))
    }
}
