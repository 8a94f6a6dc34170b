//! YAML as a tree of texts with their places, and the ways to read one as something definite.

pub mod edit;
mod fields;
mod keys;
mod numbers;
mod parse;
mod value;

pub use fields::Fields;
pub use keys::{COLOR, Key, LENGTH, MACHINE, SIDE, Type, key};
pub use numbers::parse_range;
pub use parse::parse;
pub use value::{FURTHEST_POINT, Value, Word, Yaml};
