//! Paths as they are stored and written, so that they hold in another checkout.

use std::io;
use std::path::{Component, Path, PathBuf};

/// The relative path from one folder to another. Both are absolute, with no `.` or `..` in them.
pub fn way_between(from: &Path, to: &Path) -> PathBuf {
    let shared = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 {
        return to.to_owned();
    }
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(to.components().skip(shared)).collect()
}

/// The path to `folder` as a source in `first` names it. A link in `folder` is not followed, since
/// it may lead somewhere else in each checkout.
pub(super) fn seen_from(first: &Path, folder: &Path) -> io::Result<PathBuf> {
    let mut whole = Path::new(".").canonicalize()?;
    for part in folder.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir => drop(whole.pop()),
            _ => whole.push(part),
        }
    }
    Ok(Path::new(".").join(way_between(&first.canonicalize()?, &whole)))
}

/// An absolute path as a relative one, if it is inside the working folder.
pub(super) fn within_project(folder: &Path) -> Option<PathBuf> {
    let project = Path::new(".").canonicalize().ok()?;
    Some(folder.canonicalize().ok()?.strip_prefix(project).ok()?.to_owned())
}
