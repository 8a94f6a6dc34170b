//! A session's files on this machine's disk: the output folder, single files, and watching for changes.

mod build;
mod files;
mod stale;
mod target;
mod watch;

pub use build::{Build, Built, Rebuilder};
pub use files::create;
#[cfg(feature = "python")]
pub use target::automaton_bytes;
pub use target::{Target, format_of, known_extensions, print};
pub use watch::watch;
