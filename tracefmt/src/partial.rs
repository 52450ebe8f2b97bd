//! Writes a file so that a failure never harms the one it replaces.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// A file written as `PATH.partial`, and renamed to `PATH` once it is whole. If it is dropped
/// unfinished, the partial file stays: the whole chunks of a cut trace are still of use.
#[derive(Debug)]
pub struct PartialFile {
    file: File,
    partial: PathBuf,
    target: PathBuf,
}

impl PartialFile {
    /// Starts `PATH.partial`, in place of any earlier one that is no longer being written. If `PATH`
    /// is a symbolic link to a file, that file is the one replaced. The new file takes over the
    /// permissions of the old.
    pub fn create(target: &Path) -> io::Result<PartialFile> {
        PartialFile::create_with(target, || ())
    }

    /// `after_opening` runs wherever another writer could come between an `open` and its lock.
    fn create_with(target: &Path, mut after_opening: impl FnMut()) -> io::Result<PartialFile> {
        let (partial, target) = (PartialFile::path_for(target), behind_link(target));
        let replaced = fs::metadata(&target).ok();
        if replaced.as_ref().is_some_and(|it| !it.is_file()) || target.file_name().is_none() {
            return Err(io::Error::other("it is not a regular file"));
        }
        remove_abandoned(&partial, &mut after_opening)?;
        let mut options = File::options();
        options.write(true).create_new(true);
        #[cfg(unix)]
        if replaced.is_some() {
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        }
        let file = options.open(&partial).map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists => in_use(),
            _ => error,
        })?;
        after_opening();
        own(&file, &partial)?;
        #[cfg(unix)]
        replaced.inspect(|replaced| copy_permissions(replaced, &file));
        Ok(PartialFile { file, partial, target })
    }

    /// The partial file that [`create`](Self::create) would start.
    pub fn path_for(target: &Path) -> PathBuf {
        let mut partial = behind_link(target).into_os_string();
        partial.push(".partial");
        partial.into()
    }

    /// Where the bytes are until [`finish`](Self::finish).
    pub fn partial_path(&self) -> &Path {
        &self.partial
    }

    /// Makes the bytes durable, and gives them the target's name.
    pub fn finish(self) -> io::Result<()> {
        self.file.sync_data()?;
        if !has_name(&self.file, &self.partial) {
            return Err(io::Error::other("its partial file was removed or replaced meanwhile"));
        }
        fs::rename(self.partial, self.target)
    }

    /// Removes the partial file, if it can.
    pub fn discard(self) {
        if has_name(&self.file, &self.partial)
            && let Err(error) = fs::remove_file(&self.partial)
        {
            tracing::debug!(%error, "the partial file stays");
        }
    }
}

fn behind_link(path: &Path) -> PathBuf {
    let linked = path.is_symlink().then(|| fs::canonicalize(path).ok()).flatten();
    linked.unwrap_or_else(|| path.to_owned())
}

/// Removes what an earlier writer left, unless it is still writing. The file is removed and not
/// truncated, since it may be a link, or open for reading.
fn remove_abandoned(partial: &Path, after_opening: &mut impl FnMut()) -> io::Result<()> {
    let removed = fs::symlink_metadata(partial).and_then(|found| {
        let _owned = found
            .is_file()
            .then(|| {
                let earlier = File::open(partial)?;
                after_opening();
                own(&earlier, partial).map(|()| earlier)
            })
            .transpose()?;
        fs::remove_file(partial)
    });
    match removed {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        removed => removed,
    }
}

/// Takes the right to rename or remove `name`, until the file is closed. A lock is on the open file
/// and not on its name, so the name must still lead to the file once that is locked. A file system
/// without locks is no obstacle.
fn own(file: &File, name: &Path) -> io::Result<()> {
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => Err(in_use()),
        _ if !has_name(file, name) => Err(in_use()),
        _ => Ok(()),
    }
}

fn in_use() -> io::Error {
    io::Error::other("another process is writing it")
}

#[cfg(unix)]
fn has_name(file: &File, name: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |found: io::Result<fs::Metadata>| found.ok().map(|it| (it.dev(), it.ino()));
    identity(file.metadata()).is_some_and(|it| Some(it) == identity(fs::symlink_metadata(name)))
}

#[cfg(not(unix))]
fn has_name(_: &File, name: &Path) -> bool {
    name.exists()
}

/// Lets nobody read the new file who could not read the old. If the old group cannot be kept, the
/// new one gets no rights. If the mode cannot be set, the file stays private.
#[cfg(unix)]
fn copy_permissions(replaced: &fs::Metadata, file: &File) {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
    let keeps_group = fchown(file, Some(replaced.uid()), Some(replaced.gid()))
        .or_else(|_| fchown(file, None, Some(replaced.gid())))
        .is_ok();
    let mode = replaced.mode() & if keeps_group { 0o777 } else { 0o707 };
    if let Err(error) = file.set_permissions(fs::Permissions::from_mode(mode)) {
        tracing::debug!(%error, "the file keeps the mode that it was made with");
    }
}

impl Write for PartialFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    /// Lets a second writer in between the first one's `open` and its lock.
    #[test]
    fn a_writer_that_is_overtaken_gives_way() {
        for has_abandoned_file in [false, true] {
            let folder = tempfile::tempdir().unwrap();
            let target = folder.path().join("t");
            if has_abandoned_file {
                fs::write(PartialFile::path_for(&target), "abandoned").unwrap();
            }
            let mut second = None;
            let first = PartialFile::create_with(&target, || {
                second.get_or_insert_with(|| PartialFile::create(&target).unwrap());
            });
            assert_eq!(first.unwrap_err().to_string(), "another process is writing it");
            let mut second = second.unwrap();
            second.write_all(b"second").unwrap();
            second.finish().unwrap();
            assert_eq!(fs::read(&target).unwrap(), b"second");
        }
    }
}
