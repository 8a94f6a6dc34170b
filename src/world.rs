//! The one way to files. All that reads one asks a `World` by name, so it runs the same where there is no disk.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq)]
pub enum Entry {
    File,
    Folder,
    /// A device, a pipe or a socket.
    Other,
}

pub trait World: Send + Sync {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>>;

    /// What is at this path, if anything is.
    fn entry(&self, path: &Path) -> Option<Entry>;

    /// The same for all paths that lead to one file.
    fn canonical(&self, path: &Path) -> Option<PathBuf>;

    fn standard_input(&self) -> Box<dyn Read + '_> {
        Box::new(io::empty())
    }

    fn is_file(&self, path: &Path) -> bool {
        self.entry(path) == Some(Entry::File)
    }
}

/// The files of this machine, relative to the current folder.
pub struct Disk;

impl World for Disk {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(std::fs::File::open(path)?))
    }

    fn entry(&self, path: &Path) -> Option<Entry> {
        let found = path.metadata().ok()?;
        Some(match (found.is_file(), found.is_dir()) {
            (true, _) => Entry::File,
            (_, true) => Entry::Folder,
            _ => Entry::Other,
        })
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        path.canonicalize().ok()
    }

    fn standard_input(&self) -> Box<dyn Read + '_> {
        Box::new(io::stdin().lock())
    }
}
