//! Writing files without ever losing one: all are checked first, then all staged, and only then renamed into place.

use std::fs;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::error::{Diagnostic, Error, Fallible};
use crate::export::SIGNATURE;
use crate::session::Store;
use crate::world::Disk;

/// How far from either end of a file its signature can stand.
const SIGNED_WITHIN: usize = 600;

/// The files that must not be replaced.
pub struct Guard<'a> {
    /// Not even by `--force`.
    pub inputs: &'a [PathBuf],
    /// Whether a file that substfig did not write may go.
    pub force: bool,
}

/// A path and the bytes that it should have.
pub type Wanted<'a> = (PathBuf, &'a [u8]);

pub fn is_ours(bytes: &[u8]) -> bool {
    let ends = [&bytes[..bytes.len().min(SIGNED_WITHIN)], &bytes[bytes.len().saturating_sub(SIGNED_WITHIN)..]];
    ends.iter().any(|end| end.windows(SIGNATURE.len()).any(|it| it == SIGNATURE.as_bytes()))
}

fn unwritable(path: &Path, error: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::new(
        format!("cannot write {}: {error}", path.display()),
        "check the folder's permissions and free space",
    )
}

/// The bytes of a plain file; `None` if nothing is there.
pub fn existing(path: &Path) -> Fallible<Option<Vec<u8>>> {
    match fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Ok(found) if !found.is_file() => {
            Err(Diagnostic::new(format!("{} is not a file", path.display()), "move it away"))
        }
        _ => fs::read(path).map(Some).map_err(|error| unwritable(path, error)),
    }
}

impl Guard<'_> {
    pub fn is_input(&self, path: &Path) -> bool {
        path.canonicalize()
            .is_ok_and(|it| self.inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == it)))
    }

    fn allow(&self, path: &Path, present: &[u8]) -> Fallible<()> {
        if self.is_input(path) {
            return Err(Diagnostic::new(
                format!("{} is an input, and would be overwritten", path.display()),
                "write somewhere else with -o",
            ));
        }
        if self.force || present.is_empty() || is_ours(present) {
            return Ok(());
        }
        let message = format!("{} was not written by substfig, and would be overwritten", path.display());
        Err(Diagnostic::new(message, "rename the figure, write somewhere else with -o, or overwrite it with --force"))
    }

    /// Brings the files up to date, and gives how many had to be written.
    pub fn write(&self, wanted: &[Wanted]) -> Result<usize, Error> {
        let (mut stale, mut faults) = (Vec::new(), Vec::new());
        for (path, bytes) in wanted {
            match existing(path) {
                Ok(Some(present)) if present == *bytes => {}
                Ok(present) => {
                    faults.extend(present.and_then(|present| self.allow(path, &present).err()));
                    stale.push((path, bytes));
                }
                Err(fault) => faults.push(fault),
            }
        }
        Error::check(faults)?;
        let staged = stale.iter().map(|(path, bytes)| stage(path, bytes)).collect::<Fallible<Vec<_>>>()?;
        for (temporary, (path, _)) in staged.into_iter().zip(&stale) {
            temporary.persist(path).map_err(|error| unwritable(path, error.error))?;
        }
        Ok(stale.len())
    }
}

/// Writes a file only if nothing is there, and gives whether it did.
pub fn create(path: &Path, bytes: &[u8]) -> Fallible<bool> {
    match stage(path, bytes)?.persist_noclobber(path) {
        Ok(()) => Ok(true),
        Err(error) if error.error.kind() == ErrorKind::AlreadyExists => Ok(false),
        Err(error) => Err(unwritable(path, error.error)),
    }
}

impl Store for Disk {
    fn check_writable(&self, path: &Path) -> Fallible<()> {
        match fs::metadata(path).map_err(|error| unwritable(path, error))?.permissions().readonly() {
            true => Err(Diagnostic::new(format!("{} is read-only", path.display()), "make it writable")),
            false => Ok(()),
        }
    }

    fn create(&self, path: &Path, bytes: &[u8]) -> Fallible<()> {
        create(path, bytes)?
            .then_some(())
            .ok_or_else(|| Diagnostic::new(format!("{} already exists", path.display()), "move it away"))
    }

    /// The file keeps its permissions, and a link to it stays a link.
    fn replace(&self, path: &Path, old: &[u8], new: &[u8]) -> Fallible<()> {
        let target = path.canonicalize().map_err(|error| unwritable(path, error))?;
        let permissions = fs::metadata(&target).map_err(|error| unwritable(path, error))?.permissions();
        self.check_writable(path)?;
        let staged = stage(&target, new)?;
        let sync = fs::OpenOptions::new().write(true).open(&staged).and_then(|file| file.sync_all());
        sync.and_then(|()| fs::set_permissions(&staged, permissions)).map_err(|error| unwritable(path, error))?;
        if existing(&target)?.as_deref() != Some(old) {
            return Err(Diagnostic::new(format!("{} has changed meanwhile", path.display()), "try again"));
        }
        staged.persist(&target).map_err(|error| unwritable(path, error.error))
    }
}

/// A hidden file beside `path` with these bytes. It is removed if it is dropped.
fn stage(path: &Path, bytes: &[u8]) -> Fallible<TempPath> {
    let folder = path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let attempt = || {
        // `File::create_new` gives the usual permissions, where a temporary file would be private.
        let mut file = tempfile::Builder::new()
            .prefix(".substfig-")
            .suffix(".tmp")
            .make_in(folder, |it| fs::File::create_new(it))?;
        file.write_all(bytes)?;
        Ok(file.into_temp_path())
    };
    attempt()
        .or_else(|_: std::io::Error| fs::create_dir_all(folder).and_then(|()| attempt()))
        .map_err(|error| unwritable(path, error))
}
