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
//! Everything else that can be drawn is said in a [`Spec`].

mod api;
mod cli;
mod error;
mod export;
mod figure;
mod hints;
mod import;
mod input;
mod layout;
mod limits;
mod model;
mod source;
mod spec;
mod spelling;
mod style;
mod tex_commands;
mod typeset;

pub use api::{Automaton, Expansion, Figure, Numeration, Spec, Substitution};
pub use error::Error;
pub use export::Format;
pub use limits::{Limit, Limits};
pub use model::Witness;
pub use num_bigint::{BigInt, BigUint};
pub use style::Theme;

/// Runs the `substfig` command on the process's arguments.
pub fn run_command_line() -> std::process::ExitCode {
    cli::main()
}
