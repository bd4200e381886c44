//! Writing files so that a failure leaves no partial file and harms no existing one.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, NamedTempFile};

/// Writes `bytes` to `path`, replacing what is there only once all of them are safely on disk.
///
/// An existing file keeps its permissions. A symbolic link is itself replaced, so nothing outside
/// the folder of `path` is ever written. A device or a pipe is written to directly.
pub fn write_atomic(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> io::Result<()> {
    let path = path.as_ref();
    let existing = fs::symlink_metadata(path)
        .ok()
        .filter(|found| !found.is_symlink());
    if existing.as_ref().is_some_and(|found| !found.is_file()) {
        return OpenOptions::new()
            .write(true)
            .open(path)?
            .write_all(bytes.as_ref());
    }
    replacement(path, existing, bytes.as_ref())?
        .persist(path)
        .map(drop)
        .map_err(|failure| failure.error)
}

/// A draft that may take the place of the `existing` file at `path`.
fn replacement(
    path: &Path,
    existing: Option<fs::Metadata>,
    bytes: &[u8],
) -> io::Result<NamedTempFile> {
    let permissions = existing.map(|found| found.permissions());
    if permissions.as_ref().is_some_and(|p| p.readonly()) {
        return Err(io::Error::new(
            io::ErrorKind::PermissionDenied,
            "the file is read-only",
        ));
    }
    let draft = draft_beside(path, bytes)?;
    if let Some(permissions) = permissions {
        draft.as_file().set_permissions(permissions)?;
    }
    Ok(draft)
}

/// [`write_through_links`] for files that belong together: none is replaced until all are on disk.
pub(crate) fn write_together(files: &[(PathBuf, Vec<u8>)]) -> Result<(), (PathBuf, io::Error)> {
    if let [(path, bytes)] = files {
        return write_through_links(path, bytes).map_err(|error| (path.clone(), error));
    }
    let mut drafts = Vec::new();
    for (path, bytes) in files {
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.clone());
        let draft = match target.metadata().ok() {
            Some(found) if !found.is_file() => Err(io::Error::other("it is not a plain file")),
            existing => replacement(&target, existing, bytes),
        };
        drafts.push((draft.map_err(|error| (path.clone(), error))?, target));
    }
    for (draft, target) in drafts {
        draft
            .persist(&target)
            .map_err(|failure| (target, failure.error))?;
    }
    Ok(())
}

/// [`write_atomic`] for a path that the user typed: a symbolic link leads to the file it names.
pub(crate) fn write_through_links(
    path: impl AsRef<Path>,
    bytes: impl AsRef<[u8]>,
) -> io::Result<()> {
    match fs::canonicalize(&path) {
        Ok(target) => write_atomic(target, bytes),
        // A link such as /dev/stdout may lead to a pipe, which has no path.
        Err(_) if path.as_ref().exists() => fs::write(path, bytes),
        Err(_) => write_atomic(path, bytes),
    }
}

/// Writes `bytes` to a new file, all or nothing.
/// Fails with [`io::ErrorKind::AlreadyExists`] rather than replace one.
pub(crate) fn write_new(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> io::Result<()> {
    let draft = draft_beside(path.as_ref(), bytes.as_ref())?;
    draft
        .persist_noclobber(path)
        .map(drop)
        .map_err(|failure| failure.error)
}

/// A hidden file in the same folder, as a rename cannot cross file systems. Dropping it deletes it.
fn draft_beside(path: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| *folder != Path::new(""));
    // Opening it here gives it a new file's usual permissions rather than a temporary file's.
    let create = |draft: &Path| OpenOptions::new().write(true).create_new(true).open(draft);
    let mut draft = Builder::new()
        .prefix(".skelbook-")
        .make_in(folder.unwrap_or(Path::new(".")), create)?;
    draft.as_file_mut().write_all(bytes)?;
    draft.as_file().sync_all()?;
    Ok(draft)
}

#[cfg(test)]
mod tests {
    use std::io::ErrorKind;

    use super::*;

    #[test]
    fn a_failed_write_leaves_everything_as_it_was() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.csv");
        write_new(&path, "first").unwrap();
        assert_eq!(
            write_new(&path, "second").unwrap_err().kind(),
            ErrorKind::AlreadyExists
        );
        assert!(write_atomic(folder.path().join("missing/out.csv"), "third").is_err());
        assert_eq!(fs::read_to_string(&path).unwrap(), "first");
        write_atomic(&path, "fourth").unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "fourth");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn links_are_followed_only_on_request() {
        let folder = tempfile::tempdir().unwrap();
        let (target, link) = (folder.path().join("target"), folder.path().join("link"));
        fs::write(&target, "old").unwrap();
        std::os::unix::fs::symlink(&target, &link).unwrap();
        write_through_links(&link, "followed").unwrap();
        write_atomic(&link, "replaced").unwrap();
        assert_eq!(
            [target, link].map(|path| fs::read_to_string(path).unwrap()),
            ["followed", "replaced"]
        );
    }
}
