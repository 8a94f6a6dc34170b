//! An automaton as an input gives it.

use crate::model::Automaton;

/// An automaton, with a position for each state that its file placed: in centimetres, y up.
#[derive(Clone, Debug, PartialEq)]
pub struct Machine {
    pub automaton: Automaton,
    pub positions: Vec<Option<[f64; 2]>>,
}

impl From<Automaton> for Machine {
    fn from(automaton: Automaton) -> Self {
        Self { automaton, positions: Vec::new() }
    }
}
