//! Draws substitutions, their automata, computation trees, products and reversals, and computes their numeration
//! systems.
//!
//! ```
//! use substfig::{Figure, Substitution};
//!
//! let fibonacci: Substitution = "a->ab, b->a".parse()?;
//! let svg = Figure::automaton(fibonacci.automaton()).to_svg()?;
//! assert!(svg.starts_with("<svg"));
//! # Ok::<(), substfig::Error>(())
//! ```
//!
//! Everything else that can be drawn is said in a [`Spec`]. [`Figure::draw`] gives a [`Drawing`], which has the
//! warnings, frames and pins.
//!
//! The command is the default feature `cli`. A program that only needs the library can turn that off.

// The JSON Schema is one `json!`.
#![recursion_limit = "256"]
// Without the command, what only it uses is unused. The build with it still finds all that is dead.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
mod assemble;
#[cfg(all(feature = "playground", target_family = "wasm"))]
mod browser;
#[cfg(feature = "cli")]
mod cli;
mod construction;
#[cfg(feature = "cli")]
mod disk;
mod error;
mod export;
mod figure;
mod hints;
mod import;
mod input;
mod layout;
mod limits;
mod machine;
mod model;
mod overrides;
mod panels;
#[cfg(feature = "python")]
mod python;
mod report;
mod session;
mod settings;
mod source;
mod spec;
mod spelling;
mod style;
mod tex_commands;
mod typeset;
mod world;
mod yaml;

pub use api::{
    Automaton, AutomatonBuilder, Drawing, Expansion, Figure, Numeration, Reader, Spec, Substitution, Transition,
};
pub use construction::Construction;
pub use error::{Diagnostic, Error, Place};
pub use export::{File, Format};
pub use layout::GUARDED_THREAD;
pub use limits::{Limit, Limits};
pub use model::{Direction, Witness};
pub use num_bigint::{BigInt, BigUint};
pub use report::Info;
pub use style::Theme;

/// Runs the `substfig` command on the process's arguments.
#[cfg(feature = "cli")]
pub fn run_command_line() -> std::process::ExitCode {
    run_command(std::env::args_os()).into()
}

/// The command, for the binary and for the script that the Python package installs. Gives the exit status.
#[cfg(feature = "cli")]
fn run_command(arguments: impl IntoIterator<Item = std::ffi::OsString>) -> u8 {
    cli::main(&Vec::from_iter(arguments))
}
