//! What the panels with coordinates of their own are built from.

pub mod block_rules;
pub mod cells;
pub mod levels;
pub mod paths;
pub mod plot;
pub mod regions;
pub mod sizing;
