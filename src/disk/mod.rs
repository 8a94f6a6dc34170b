//! A session's files on this machine's disk: the output folder, single files, and watching for changes.

mod build;
mod files;
mod stale;
mod target;
mod watch;

pub use build::{Build, Built, Rebuilder};
pub use files::create;
pub use target::{Target, automaton_bytes, format_of, known_extensions, print};
pub use watch::watch;
