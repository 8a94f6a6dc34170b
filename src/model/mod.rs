//! The mathematics: substitutions, automata, their constructions and their numeration systems.

pub mod algebra;
mod automatism;
mod automaton;
mod builder;
mod growth;
mod language;
mod minimize;
mod name;
mod number_system;
mod numeration;
mod product;
mod reading;
mod regex;
#[cfg(test)]
pub mod samples;
mod subsets;
mod substitution;
mod tree;

pub use automatism::Witness;
pub use automaton::{Automaton, Outputs, State, StateId, Transition};
pub use builder::Builder;
pub use growth::Growth;
pub use language::Language;
pub use name::{Name, SetMarks, Symbol, spell};
pub use number_system::{Alternating, NumberSystem};
pub use numeration::{AutomaticExpansion, ExpansionStep, Numeration, show_digits};
pub use reading::{Certainty, Direction, Reading, Track};
pub use regex::{Regex, RegexToken};
pub use substitution::Substitution;
pub use tree::{ComputationTree, TreeNode};
