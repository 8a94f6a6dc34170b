//! The options that several kinds of panel have.

use crate::yaml::Type::{Choice, Count, Flag, Map, Named};
use crate::yaml::{Key, key};

pub const STATES: Key = key("states", Map(&Named("state")), "Settings for single states");
pub const EDGES: Key = key("edges", Map(&Named("edge")), "Settings for single edges, each named `a -> b`");
pub const HIGHLIGHTED: Key = key("highlight", Named("highlight"), "States and edges to highlight");
pub const TRACED: Key = key("trace", Named("trace"), "A run to mark");
pub const DIRECTION: Key =
    key("direction", Choice(&["right", "down", "left", "up"]), "The direction in which the drawing reads");
pub const DEPTH: Key = key("depth", Count, "The last level");
pub const TERMS: Key = key("length", Count, "How many to show");
pub const CODED: Key = key("coded", Flag, "Show outputs in place of letters; by default, if there are any");
