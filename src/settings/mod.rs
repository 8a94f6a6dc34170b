//! What a spec can say of the look of a figure, and of single states and edges.

pub mod parts;
pub mod style;
pub mod tiles;
