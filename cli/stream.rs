//! Standard output and standard error, as writers that report every failure.
//!
//! The standard library's own take a descriptor that is not open for writing, as after `1<file`,
//! for a sink, and lose the text in silence.

use std::io::{self, Write};

/// A standard stream, perhaps under a filter for styles.
pub struct Stream<W> {
    inner: W,
    is_writable: bool,
}

/// Standard output, for bytes that must pass unchanged.
pub fn stdout() -> Stream<io::Stdout> {
    Stream { inner: io::stdout(), is_writable: is_writable(io::stdout()) }
}

/// Standard output, which drops styles where colour is not wanted.
pub fn styled_stdout() -> Stream<anstream::Stdout> {
    Stream { inner: anstream::stdout(), is_writable: is_writable(io::stdout()) }
}

/// Standard error, which drops styles where colour is not wanted.
pub fn styled_stderr() -> Stream<anstream::Stderr> {
    Stream { inner: anstream::stderr(), is_writable: is_writable(io::stderr()) }
}

#[cfg(unix)]
fn is_writable(stream: impl std::os::fd::AsFd) -> bool {
    use nix::fcntl::{FcntlArg, OFlag, fcntl};

    fcntl(stream, FcntlArg::F_GETFL)
        .is_ok_and(|flags| OFlag::from_bits_retain(flags) & OFlag::O_ACCMODE != OFlag::O_RDONLY)
}

#[cfg(not(unix))]
fn is_writable<T>(_: T) -> bool {
    true
}

impl<W> Stream<W> {
    /// Fails if nothing can be written.
    pub fn check(&self) -> io::Result<()> {
        if self.is_writable { Ok(()) } else { Err(io::Error::other("the output is not open for writing")) }
    }
}

impl<W: Write> Write for Stream<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.check()?;
        self.inner.write(bytes)
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        if !bytes.is_empty() {
            self.check()?;
        }
        self.inner.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}
