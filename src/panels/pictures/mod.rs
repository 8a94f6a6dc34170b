//! What the panels with coordinates of their own are built from.

pub mod axis;
pub mod block_rules;
pub mod cells;
pub mod faces;
pub mod levels;
pub mod mark_shapes;
pub mod marks;
pub mod paths;
pub mod plot;
pub mod regions;
pub mod sizing;
pub mod slots;
pub mod thinning;
pub mod tile_rules;
pub mod tiles;
