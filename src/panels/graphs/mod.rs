//! What the panels of automata and trees are built from.

pub mod arrange;
mod lettering;
pub mod maker;
mod notation;
pub mod rails;
pub mod trace;
