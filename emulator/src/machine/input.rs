//! The program's input, with a position that can move back.

use std::{
    fmt::Display,
    io::{self, Read, Write},
};

use super::numbers::Numbers;

/// A stream of UTF-8 text. The default is empty.
pub struct Input {
    /// Where more comes from, until it has ended.
    source: Option<Box<dyn Read>>,
    buffer: Vec<u8>,
    /// How many bytes were dropped from the front of the buffer.
    forgotten: u64,
    /// The index in the buffer of the next byte.
    next: usize,
    /// Where the buffer starts.
    origin: Cursor,
    /// The position after the furthest character that the program was shown without consuming it.
    shown: u64,
    /// Whether nothing may be dropped from the buffer.
    is_kept: bool,
    pub(super) numbers: Numbers,
}

/// A place in the text, counted from 1 as an editor does.
#[derive(Clone, Copy)]
struct Cursor {
    line: u64,
    column: u64,
    /// The byte before it.
    previous: u8,
}

impl Cursor {
    const START: Self = Self { line: 1, column: 1, previous: b'\n' };

    fn after(mut self, bytes: &[u8]) -> Self {
        let Some((&last, _)) = bytes.split_last() else { return self };
        let is_break = |byte: &u8| matches!(byte, b'\r' | b'\n');
        let ends_line = |previous: u8, byte: u8| (byte == b'\r') | ((byte == b'\n') & (previous != b'\r'));
        let pairs = bytes.iter().zip(&bytes[1..]).filter(|&(&previous, &byte)| ends_line(previous, byte));
        self.line += u64::from(ends_line(self.previous, bytes[0])) + pairs.count() as u64;
        let line_start = bytes.iter().rposition(is_break).map(|index| index + 1);
        let characters = bytes[line_start.unwrap_or(0)..].iter().filter(|byte| byte.leading_ones() != 1);
        self.column = line_start.map_or(self.column, |_| 1) + characters.count() as u64;
        Self { previous: last, ..self }
    }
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
        Self {
            source: None,
            buffer: bytes.into(),
            forgotten: 0,
            next: 0,
            origin: Cursor::START,
            shown: 0,
            is_kept: false,
            numbers: Numbers::default(),
        }
    }

    pub(super) fn position(&self) -> u64 {
        self.forgotten + self.next as u64
    }

    /// Moves to a position, or as near to it as is remembered.
    pub(crate) fn seek(&mut self, position: u64) {
        self.next = (position.saturating_sub(self.forgotten) as usize).min(self.buffer.len());
    }

    /// Remembers all from now on.
    pub(super) fn keep(&mut self) {
        self.is_kept = true;
    }

    /// Notes that the program has been shown the next `length` bytes.
    pub(super) fn show(&mut self, length: usize) {
        self.shown = self.shown.max(self.position() + length as u64);
    }

    /// Drops what has arrived and the program has not seen. What is left is ended as a line. So
    /// reading it again gives the same values, and never looks further.
    pub(super) fn discard(&mut self) {
        let ahead = self.shown.saturating_sub(self.position()) as usize;
        if self.next + ahead < self.buffer.len() {
            self.buffer.truncate(self.next + ahead);
            if self.byte_before(ahead) != b'\n' {
                self.buffer.push(b'\n');
            }
        }
    }

    /// Drops what was consumed, once that is worth the copying.
    pub(super) fn forget(&mut self) {
        if self.next > 1 << 16 && self.next > self.buffer.len() / 2 && !self.is_kept {
            self.origin = self.origin.after(&self.buffer[..self.next]);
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
        character.map(Some).ok_or_else(|| Failure::Malformed(self.locate(ahead, "this is not UTF-8")))
    }

    /// The byte before the one `ahead` of the next, which has been looked at. Before all is a line's end.
    pub(super) fn byte_before(&self, ahead: usize) -> u8 {
        (self.next + ahead).checked_sub(1).map_or(self.origin.previous, |index| self.buffer[index])
    }

    /// A message about the byte `ahead` of the next, which has been looked at, with its place.
    #[cold]
    pub(super) fn locate(&self, ahead: usize, message: impl Display) -> String {
        let Cursor { line, column, .. } = self.origin.after(&self.buffer[..self.next + ahead]);
        format!("line {line}, column {column} of the input: {message}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_the_program_has_seen_is_not_discarded() {
        let mut input = Input::from_bytes("abcd");
        input.seek(1);
        input.show(1);
        input.discard();
        assert_eq!(input.buffer, b"ab\n");
    }
}
