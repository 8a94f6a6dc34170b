//! What the tests and the benchmark share.

pub mod generator;
pub mod graphviz;
pub mod score;
