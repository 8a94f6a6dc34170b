//! What several kinds of panel are built from.

pub mod arrange;
pub mod block_rules;
pub mod cells;
pub mod clock;
mod colors;
pub mod details;
pub mod formula;
pub mod graphs;
pub mod keys;
mod lettering;
pub mod levels;
mod notation;
pub mod paths;
pub mod plot;
pub mod rails;
pub mod regions;
pub mod sizing;
pub mod subject;
pub mod trace;
