//! Writing to whatever a path names: a regular file, a device, a pipe or an open descriptor.

use std::{
    fs::{self, File, Metadata},
    io::{self, Write},
    path::{Path, PathBuf},
};

use super::replace::{Access, folder_of, replace};
use crate::{
    failure::{Failure, Status, unless_closed},
    stream,
};

/// The most symbolic links that are followed, as on Linux.
const MAX_LINKS: usize = 40;

enum Target {
    /// Something that takes bytes as they come, and keeps what it had.
    Stream(File),
    /// A regular file, or a name for a new one. It is no symbolic link.
    Regular(PathBuf),
}

impl Target {
    fn of(path: &Path) -> io::Result<Self> {
        let mut path = path.to_owned();
        // Links are followed one at a time, since one may lead to a descriptor or to nothing.
        for _ in 0..=MAX_LINKS {
            let kind = match path.symlink_metadata() {
                Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Self::Regular(path)),
                metadata => metadata?.file_type(),
            };
            if let Some(stream) = descriptor(&path) {
                return stream.map(Self::Stream);
            } else if kind.is_symlink() {
                path = folder_of(&path).join(path.read_link()?);
            } else if kind.is_dir() {
                return Err(io::Error::other("this is a folder, not a file"));
            } else if kind.is_file() {
                return Ok(Self::Regular(path));
            } else {
                return File::options().write(true).open(path).map(Self::Stream);
            }
        }
        Err(io::Error::other("too many levels of symbolic links"))
    }
}

/// The open descriptor that an existing `path` names, such as `/dev/fd/3`, if it names one.
///
/// Opening the path would start a second stream on the same file, with its own position and
/// without the `>>` of the first. So one of our own is duplicated, and another's is appended to.
#[cfg(unix)]
fn descriptor(path: &Path) -> Option<io::Result<File>> {
    let number = path.file_name()?.to_str()?.parse::<u16>().ok()?;
    let folder = folder_of(path).canonicalize().ok().filter(|folder| folder.ends_with("fd"))?;
    let is_ours = folder == Path::new("/dev/fd")
        || Path::new("/proc/self").canonicalize().is_ok_and(|process| folder.starts_with(process));
    if !is_ours {
        return folder.starts_with("/proc").then(|| File::options().append(true).open(path));
    }
    // SAFETY: the system has just listed the descriptor as open, and no other thread closes any.
    // The standard library has no safe way to reach an inherited one past the first three.
    #[expect(unsafe_code)]
    let borrowed = unsafe { std::os::fd::BorrowedFd::borrow_raw(number.into()) };
    Some(borrowed.try_clone_to_owned().map(File::from))
}

#[cfg(not(unix))]
fn descriptor(_: &Path) -> Option<io::Result<File>> {
    None
}

/// What is known of an input, which is standard input for `-`.
fn input_metadata(path: &Path) -> io::Result<Metadata> {
    #[cfg(unix)]
    if path == Path::new("-") && !path.exists() {
        return stream_metadata(io::stdin());
    }
    fs::metadata(path)
}

#[cfg(unix)]
fn stream_metadata(stream: impl std::os::fd::AsFd) -> io::Result<Metadata> {
    File::from(stream.as_fd().try_clone_to_owned()?).metadata()
}

/// Whether an input is a regular file, and so is sure to end.
pub fn is_regular(input: &Path) -> bool {
    input_metadata(input).is_ok_and(|metadata| metadata.is_file())
}

/// Whether an output, which is standard output for `None`, is the same regular file as an input.
#[cfg(unix)]
fn is_same(input: &Path, output: Option<&Path>) -> io::Result<bool> {
    use std::os::unix::fs::MetadataExt;

    let input = input_metadata(input)?;
    let output = output.map_or_else(|| stream_metadata(io::stdout()), fs::metadata)?;
    Ok(output.is_file() && (input.dev(), input.ino()) == (output.dev(), output.ino()))
}

#[cfg(not(unix))]
fn is_same(input: &Path, output: Option<&Path>) -> io::Result<bool> {
    let Some(output) = output else { return Ok(false) };
    Ok(output.is_file() && input.canonicalize()? == output.canonicalize()?)
}

/// Refuses an output that is one of the inputs. It is standard output for `None` or `-`.
pub fn protect<'a>(output: Option<&Path>, inputs: impl IntoIterator<Item = &'a Path>) -> Result<(), Failure> {
    let output = output.filter(|path| *path != Path::new("-"));
    let Some(input) = inputs.into_iter().find(|input| is_same(input, output).unwrap_or(false)) else {
        return Ok(());
    };
    Err(match output {
        Some(output) => Failure::in_file(
            output.display(),
            "this is an input, and will not be overwritten; name another file with -o",
        ),
        None => Failure::in_file(
            input.display(),
            "this is an input, and will not be written to; send standard output elsewhere",
        ),
    })
}

/// Writes to a path, or to standard output for `None` or `-`.
pub fn emit(path: Option<&Path>, bytes: &[u8]) -> Result<Status, Failure> {
    emit_with(path, |out| out.write_all(bytes))
}

/// The same, with the bytes that `write` gives. A regular file is written whole or not at all.
pub fn emit_with(
    path: Option<&Path>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<Status, Failure> {
    match path.filter(|path| *path != Path::new("-")) {
        None => unless_closed(buffered(&mut stream::stdout(), write))?,
        Some(path) => unless_closed(write_to(path, Access::Usual, write))
            .map_err(|error| Failure::in_file(path.display(), error))?,
    }
    Ok(Status::Success)
}

/// Writes a file that, if it is new, only its owner can read.
pub fn emit_private(path: &Path, bytes: &[u8]) -> io::Result<()> {
    write_to(path, Access::Private, |out| out.write_all(bytes))
}

fn write_to(
    path: &Path,
    access: Access,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    match Target::of(path)? {
        Target::Stream(mut stream) => buffered(&mut stream, write),
        Target::Regular(path) => replace(&path, access, |draft| buffered(draft, write)),
    }
}

fn buffered(out: &mut dyn Write, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = io::BufWriter::new(out);
    write(&mut out).and_then(|()| out.flush())
}
