//! Giving a regular file new content, whole or not at all, and changing nothing else about it.
//!
//! The content is drafted in a file without a name, which no way of ending can leave behind. A copy
//! is then renamed over the target. Where that would lose the target's other names, its owner or
//! its attributes, or where its folder takes no new file, the draft is copied into it instead.

use std::{
    fs::File,
    io::{self, Read, Seek, SeekFrom},
    path::Path,
};

use tempfile::NamedTempFile;

use crate::interrupt;

/// Who may read a new file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// Whoever the umask allows.
    Usual,
    /// Its owner.
    Private,
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Makes or replaces the regular file at `path`, with what `write` writes.
pub fn replace(
    path: &Path,
    access: Access,
    write: impl FnOnce(&mut File) -> io::Result<()>,
) -> io::Result<()> {
    // Renaming would not ask whether the file may be written. Opening it does.
    let old = match File::options().write(true).open(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        opened => Some(opened?),
    };
    let folder = folder_of(path);
    folder.metadata()?;
    let mut draft = match tempfile::tempfile_in(folder) {
        Err(_) if old.is_some() => tempfile::tempfile(),
        // These errors would name a file that the user never asked for.
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            Err(io::Error::other("no file can be made here"))
        }
        made => made.map_err(|error| error.kind().into()),
    }?;
    write(&mut draft)?;
    interrupt::deferred(|| match old {
        None => rename(&draft, sibling(folder, access)?, path),
        Some(old) => match sibling(folder, Access::Private) {
            // Even then a rename may be refused: the file may be mounted, for one.
            Ok(copy) if take_identity(copy.as_file(), &old).unwrap_or(false) => {
                rename(&draft, copy, path).or_else(|_| overwrite(&draft, &old))
            }
            _ => overwrite(&draft, &old),
        },
    })
}

/// A new file under a hidden name, which is removed if it is dropped.
fn sibling(folder: &Path, access: Access) -> io::Result<NamedTempFile> {
    let mut options = File::options();
    options.write(true).create_new(true);
    if access == Access::Private {
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    }
    tempfile::Builder::new().make_in(folder, |name| options.open(name))
}

fn rename(mut draft: &File, mut copy: NamedTempFile, path: &Path) -> io::Result<()> {
    draft.rewind()?;
    io::copy(&mut draft, copy.as_file_mut())?;
    copy.persist(path)?;
    Ok(())
}

/// What goes past the old end is written first. A full disk is met there, and can be taken back.
fn overwrite(mut draft: &File, mut target: &File) -> io::Result<()> {
    let (old, new) = (target.metadata()?.len(), draft.metadata()?.len());
    let mut copy = |start: u64, end: u64| {
        draft.seek(SeekFrom::Start(start))?;
        target.seek(SeekFrom::Start(start))?;
        io::copy(&mut draft.take(end.saturating_sub(start)), &mut target)
    };
    let copied = copy(old, new).and_then(|_| copy(0, old));
    target.set_len(if copied.is_ok() { new } else { old })?;
    copied.map(drop)
}

/// Gives `copy` the owner and permissions of `old`, and says whether it can then take its place.
#[cfg(unix)]
fn take_identity(copy: &File, old: &File) -> io::Result<bool> {
    use std::os::unix::fs::{MetadataExt, fchown};

    use xattr::FileExt;

    let metadata = old.metadata()?;
    fchown(copy, Some(metadata.uid()), Some(metadata.gid()))?;
    copy.set_permissions(metadata.permissions())?;
    // Access control lists are among the extended attributes.
    let attributes = |file: &File| {
        let names = file.list_xattr().into_iter().flatten();
        names.map(|name| (file.get_xattr(&name).ok(), name)).collect::<std::collections::BTreeSet<_>>()
    };
    Ok(metadata.nlink() == 1 && attributes(copy) == attributes(old))
}

#[cfg(not(unix))]
fn take_identity(copy: &File, old: &File) -> io::Result<bool> {
    copy.set_permissions(old.metadata()?.permissions()).map(|()| true)
}
