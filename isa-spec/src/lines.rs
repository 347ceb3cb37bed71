//! The lines of a stream of text, in bounded memory.

use std::io::{self, BufRead, BufReader};

use crate::text;

/// The most bytes in a line.
const MAX_LINE: usize = 1 << 20;

/// A line that has not ended after this many bytes is taken for one that never will.
const ENDLESS: usize = 64 * MAX_LINE;

/// Lines of up to a mebibyte, with any of the three endings.
#[derive(Debug)]
pub struct Lines<R> {
    reader: R,
    after_return: bool,
}

impl<R> Lines<BufReader<R>> {
    /// Whether the next line may have to be waited for.
    pub fn is_drained(&self) -> bool {
        !self.reader.buffer().iter().skip(self.after_return.into()).any(|byte| b"\r\n".contains(byte))
    }
}

impl<R: BufRead> Lines<R> {
    /// The lines of a stream of UTF-8 or Windows-1252.
    pub fn new(reader: R) -> Self {
        Self { reader, after_return: false }
    }

    /// The next line, or the reason why it was skipped. A stream that shows no sign of ever ending a
    /// line is given up.
    pub fn read(&mut self) -> io::Result<Option<Result<String, String>>> {
        let too_long = || format!("the line is past the limit of {MAX_LINE} bytes");
        let mut line = Vec::new();
        let mut length = 0;
        loop {
            let available = match self.reader.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Ok([]) if length == 0 => return Ok(None),
                Ok([]) => break,
                available => available?,
            };
            if std::mem::take(&mut self.after_return) && available[0] == b'\n' {
                self.reader.consume(1);
                continue;
            }
            let end = available.iter().position(|byte| b"\r\n".contains(byte));
            let taken = end.unwrap_or(available.len());
            length += taken;
            if length <= MAX_LINE {
                line.extend_from_slice(&available[..taken]);
            } else if length > ENDLESS {
                return Err(io::Error::other(too_long()));
            }
            self.after_return = available.get(taken) == Some(&b'\r');
            self.reader.consume(taken + usize::from(end.is_some()));
            if end.is_some() {
                break;
            }
        }
        Ok(Some(if length > MAX_LINE { Err(too_long()) } else { Ok(text::decode(line)) }))
    }
}
