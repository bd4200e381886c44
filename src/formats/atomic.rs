//! Writing files so that a failure leaves no partial file and harms no existing one.

use std::fs::{self, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Component, Path, PathBuf, Prefix};

use tempfile::{Builder, NamedTempFile, TempPath};

use crate::platform::sync;

/// Pieces are gathered into writes of this many bytes.
const BUFFER_BYTES: usize = 1 << 16;

/// What a file is to hold. It need not all be in memory at once.
pub(crate) trait Contents {
    fn write_to(&self, out: &mut dyn Write) -> io::Result<()>;

    /// Writes through a buffer, and flushes.
    fn write_buffered(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
        self.write_to(&mut out)?;
        out.flush()
    }
}

impl<T: AsRef<[u8]> + ?Sized> Contents for T {
    fn write_to(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(self.as_ref())
    }
}

/// Where to write, and what.
pub(crate) type Output<'a, C = [u8]> = (&'a Path, &'a C);

/// Writes `bytes` to `path`, replacing what is there only once all of them are safely on disk.
///
/// An existing file keeps its permissions. A symbolic link is itself replaced and a device or a pipe
/// is refused, so nothing outside the folder of `path` is ever written. An error names `path`.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("plot.wkt");
/// skelbook::formats::write_atomic(&path, "POLYGON EMPTY")?;
/// assert_eq!(std::fs::read_to_string(path)?, "POLYGON EMPTY");
/// # std::io::Result::Ok(())
/// ```
pub fn write_atomic(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> io::Result<()> {
    write_together(&[(path.as_ref(), bytes.as_ref())])
}

/// [`write_atomic`] for files that belong together: all are replaced, or none.
pub(crate) fn write_together<C: Contents + ?Sized>(files: &[Output<C>]) -> io::Result<()> {
    let draft =
        |&(path, contents): &Output<C>| replacement(path, contents).map_err(failure_at(path));
    let drafts = files.iter().map(draft).collect::<io::Result<Vec<_>>>()?;
    put_in_place(files.iter().map(|file| file.0).zip(drafts))
}

/// [`write_together`] for paths that the user typed: a symbolic link leads to the file that it
/// names, and a lone device or pipe is written to.
pub(crate) fn write_through_links<C: Contents + ?Sized>(files: &[Output<C>]) -> io::Result<()> {
    if let &[(path, contents)] = files
        && is_stream(path)
    {
        let stream = OpenOptions::new().append(true).open(path);
        return (stream.and_then(|mut stream| contents.write_buffered(&mut stream)))
            .map_err(failure_at(path));
    }
    let target = |&(path, _): &Output<C>| {
        let followed = path.is_symlink().then(|| path.canonicalize().ok());
        followed.flatten().unwrap_or_else(|| path.into())
    };
    let targets: Vec<PathBuf> = files.iter().map(target).collect();
    let followed = (targets.iter().zip(files)).map(|(target, file)| (&**target, file.1));
    write_together(&followed.collect::<Vec<_>>())
}

/// Makes an error say which file could not be written.
pub(crate) fn failure_at(path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |error| {
        let message = format!("could not write {}: {error}", path.display());
        io::Error::new(error.kind(), message)
    }
}

fn is_stream(path: &Path) -> bool {
    // Windows has no metadata for NUL and CON, but it expands their names.
    let is_dos_device = std::path::absolute(path).is_ok_and(|full| {
        matches!(full.components().next(), Some(Component::Prefix(start)) if matches!(start.kind(), Prefix::DeviceNS(_)))
    });
    // These may lead to a plain file that the shell has opened with `>>`.
    let descriptors = ["/dev/stdout", "/dev/stderr", "/dev/fd"];
    let is_descriptor = descriptors.iter().any(|name| path.starts_with(name));
    is_dos_device
        || is_descriptor
        || (path.metadata()).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// A draft that may take the place of what is at `path`.
fn replacement(path: &Path, contents: &(impl Contents + ?Sized)) -> io::Result<TempPath> {
    let existing = fs::symlink_metadata(path).ok();
    let permissions = match existing.filter(|found| !found.is_symlink()) {
        Some(found) if !found.is_file() => return Err(io::Error::other("it is not a plain file")),
        Some(found) if found.permissions().readonly() => {
            let kind = io::ErrorKind::PermissionDenied;
            return Err(io::Error::new(kind, "the file is read-only"));
        }
        found => found.map(|found| found.permissions()),
    };
    let draft = draft_beside(path, contents)?;
    if let Some(permissions) = permissions {
        draft.as_file().set_permissions(permissions)?;
    }
    Ok(draft.into_temp_path())
}

/// A rename can still fail, as on Windows while a spreadsheet has the file open. Those before it are
/// then undone.
fn put_in_place<'a>(
    mut drafts: impl ExactSizeIterator<Item = (&'a Path, TempPath)>,
) -> io::Result<()> {
    let mut replaced = Vec::new();
    while let Some((path, draft)) = drafts.next() {
        let may_be_undone = drafts.len() > 0 && path.is_file();
        let kept = may_be_undone.then(|| replacement(path, &fs::read(path)?));
        let persist = |kept| Ok(draft.persist(path).map(|()| kept)?);
        match kept.transpose().and_then(persist) {
            Ok(kept) => replaced.push((path, kept)),
            Err(error) => {
                for (path, kept) in replaced {
                    let _ = match kept {
                        Some(kept) => kept.persist(path).map_err(io::Error::from),
                        None => fs::remove_file(path),
                    };
                }
                return Err(failure_at(path)(error));
            }
        }
    }
    Ok(())
}

/// Writes `bytes` to a new file, all or nothing.
/// Fails with [`io::ErrorKind::AlreadyExists`] rather than replace one.
pub(crate) fn write_new(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> io::Result<()> {
    let draft = draft_beside(path.as_ref(), bytes.as_ref())?;
    Ok(draft.persist_noclobber(path).map(drop)?)
}

/// A hidden file in the same folder, as a rename cannot cross file systems. Dropping it deletes it.
fn draft_beside(path: &Path, contents: &(impl Contents + ?Sized)) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| *folder != Path::new(""));
    // Opening it here gives it a new file's usual permissions rather than a temporary file's.
    let create = |draft: &Path| OpenOptions::new().write(true).create_new(true).open(draft);
    let draft = Builder::new()
        .prefix(".skelbook-")
        .make_in(folder.unwrap_or(Path::new(".")), create)?;
    contents.write_buffered(&mut draft.as_file())?;
    sync(draft.as_file())?;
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

    #[test]
    fn a_failed_rename_undoes_those_before_it() {
        let folder = tempfile::tempdir().unwrap();
        let paths = ["old", "new", "blocked"].map(|name| folder.path().join(name));
        fs::write(&paths[0], "before").unwrap();
        let drafts = (paths.each_ref()).map(|path| (&**path, replacement(path, b"after").unwrap()));
        fs::create_dir(&paths[2]).unwrap();
        let error = put_in_place(drafts.into_iter()).unwrap_err();
        assert!(error.to_string().contains("blocked"), "{error}");
        assert_eq!(fs::read_to_string(&paths[0]).unwrap(), "before");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
    }

    #[cfg(unix)]
    #[test]
    fn links_are_followed_only_on_request() {
        let folder = tempfile::tempdir().unwrap();
        let (target, link) = (folder.path().join("target"), folder.path().join("link"));
        fs::write(&target, "old").unwrap();
        std::os::unix::fs::symlink(&target, &link).unwrap();
        write_through_links(&[(&link, b"followed")]).unwrap();
        write_atomic(&link, "replaced").unwrap();
        assert_eq!(
            [target, link].map(|path| fs::read_to_string(path).unwrap()),
            ["followed", "replaced"]
        );
    }
}
