//! A running program's output, to a reader that may leave.
//!
//! A short program's output fits in the pipe, so its writes fail only if the reader happens to
//! leave first. Whether its trap is reached should not depend on that race, so a program runs on
//! for a little without a reader.

use std::io::{self, Write};

/// The bytes that a pipe would have taken without waiting, had its reader stayed.
const CAPACITY: usize = 64 << 10;

/// The steps that a program may take once its pipe is found closed.
pub const LAST_STEPS: u64 = 100_000;

/// A writer that drops the first bytes that a closed pipe refuses. A flush still fails, so that a
/// program does not wait for input with nobody to answer.
pub struct Lingering<W> {
    inner: W,
    dropped: usize,
}

impl<W> Lingering<W> {
    pub fn new(inner: W) -> Self {
        Self { inner, dropped: 0 }
    }
}

impl<W: Write> Write for Lingering<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.inner.write(bytes) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe && self.dropped < CAPACITY => {
                self.dropped += bytes.len();
                Ok(bytes.len())
            }
            result => result,
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.dropped > 0 { Err(io::ErrorKind::BrokenPipe.into()) } else { self.inner.flush() }
    }
}
