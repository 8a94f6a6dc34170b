//! The public face of the library: a few opaque types, so that everything behind them can change.

mod automata;
mod figures;
mod numeration;

pub use automata::{Automaton, Substitution};
pub use figures::{Figure, Spec};
pub use numeration::{Expansion, Numeration};
