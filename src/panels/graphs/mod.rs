//! What the panels of automata and trees are built from.

pub mod arrange;
pub mod frames;
mod lettering;
pub mod maker;
mod notation;
pub mod parts;
pub mod rails;
pub mod trace;
