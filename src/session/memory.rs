//! A world without a disk.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::Store;
use crate::error::{Diagnostic, Fallible};
use crate::export::File;
use crate::world::{Entry, World};

#[derive(Default)]
pub struct Memory(Mutex<Files>);

#[derive(Default)]
struct Files {
    bytes: BTreeMap<PathBuf, Vec<u8>>,
    /// Those that were written through `Store`, since `take_written`.
    written: BTreeSet<PathBuf>,
}

/// Without `.`, and without each `..` that follows a name.
fn normal(path: &Path) -> PathBuf {
    let mut parts = Vec::new();
    for part in path.components() {
        match (part, parts.last()) {
            (Component::CurDir, _) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    parts.into_iter().collect()
}

impl Memory {
    fn files(&self) -> MutexGuard<'_, Files> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// With no bytes, it removes the file.
    pub fn set(&self, path: &Path, bytes: Option<Vec<u8>>) {
        match bytes {
            Some(bytes) => self.files().bytes.insert(normal(path), bytes),
            None => self.files().bytes.remove(&normal(path)),
        };
    }

    pub fn get(&self, path: &Path) -> Option<Vec<u8>> {
        self.files().bytes.get(&normal(path)).cloned()
    }

    pub fn take_written(&self) -> Vec<File> {
        let written = std::mem::take(&mut self.files().written);
        let file = |path: PathBuf| Some(File { bytes: self.get(&path)?, name: path.display().to_string() });
        written.into_iter().filter_map(file).collect()
    }

    fn write(&self, path: &Path, old: Option<&[u8]>, new: &[u8]) -> Fallible<()> {
        let (mut files, path) = (self.files(), normal(path));
        if files.bytes.get(&path).map(Vec::as_slice) != old {
            return Err(Diagnostic::new(format!("{} has changed meanwhile", path.display()), "try again"));
        }
        files.bytes.insert(path.clone(), new.to_vec());
        files.written.insert(path);
        Ok(())
    }
}

impl World for Memory {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        let missing = || io::Error::new(io::ErrorKind::NotFound, "no such file has been dropped on this page");
        Ok(Box::new(io::Cursor::new(self.get(path).ok_or_else(missing)?)))
    }

    fn entry(&self, path: &Path) -> Option<Entry> {
        self.files().bytes.contains_key(&normal(path)).then_some(Entry::File)
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        self.entry(path).map(|_| normal(path))
    }
}

impl Store for Memory {
    fn check_writable(&self, _: &Path) -> Fallible<()> {
        Ok(())
    }

    fn create(&self, path: &Path, bytes: &[u8]) -> Fallible<()> {
        self.write(path, None, bytes)
    }

    fn replace(&self, path: &Path, old: &[u8], new: &[u8]) -> Fallible<()> {
        self.write(path, Some(old), new)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_paths_to_a_file_lead_to_it() {
        let memory = Memory::default();
        memory.set(Path::new("../data/x.txt"), Some(vec![1]));
        let found = ["./../data/x.txt", "../other/../data/x.txt", "data/x.txt", "../../data/x.txt"]
            .map(|path| memory.is_file(Path::new(path)));
        assert_eq!(found, [true, true, false, false]);
    }

    #[test]
    fn a_write_needs_the_present_bytes_and_is_reported_once() {
        let (memory, path) = (Memory::default(), Path::new("x"));
        memory.create(path, b"one").unwrap();
        assert!(memory.create(path, b"two").is_err() && memory.replace(path, b"two", b"three").is_err());
        assert_eq!(memory.take_written(), [File::of_text("x", "one".to_owned())]);
        assert_eq!(memory.take_written(), []);
    }
}
