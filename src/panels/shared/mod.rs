//! What several kinds of panel are built from.

pub mod cells;
pub mod clock;
pub mod details;
pub mod formula;
pub mod graphs;
pub mod keys;
mod lettering;
mod notation;
pub mod plot;
pub mod subject;
pub mod trace;
