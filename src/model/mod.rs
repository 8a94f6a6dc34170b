//! The mathematics: substitutions, automata, their constructions and their numeration systems.

pub mod algebra;
mod automatism;
mod automaton;
mod language;
mod minimize;
mod name;
mod numeration;
mod product;
mod regex;
mod subsets;
mod substitution;
mod tree;

pub use automatism::Witness;
pub use automaton::{Automaton, Builder, Outputs, State, StateId};
pub use language::Language;
pub use name::{Name, SetMarks, Symbol, spell};
pub use numeration::{AutomaticExpansion, Numeration, show_digits};
pub use regex::{Regex, RegexToken};
pub use substitution::Substitution;
pub use tree::Tree;
