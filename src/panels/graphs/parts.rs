//! Which parts of a graph are drawn: all as in an automaton, none as in a bare tree, or some.

use crate::error::Faults;
use crate::yaml::Type::{Choice, Flag};
use crate::yaml::{Fields, Key, key};

pub const LOOK: Key =
    key("look", Choice(&["full", "bare"]), "`bare` takes away circles, tips, digits and the start mark");
pub const CIRCLES: Key = key("circles", Flag, "Draw the borders of nodes");
pub const TIPS: Key = key("tips", Flag, "Draw the tips of edges");
pub const DIGITS: Key = key("digits", Flag, "Write the symbols on edges");
pub const START_MARK: Key = key("start-mark", Flag, "Mark the initial states");

#[derive(Clone, Copy)]
pub struct Parts {
    pub circles: bool,
    pub tips: bool,
    pub digits: bool,
    pub start_mark: bool,
}

impl Parts {
    pub const FULL: Self = Self::all(true);
    pub const BARE: Self = Self::all(false);

    const fn all(is_drawn: bool) -> Self {
        Self { circles: is_drawn, tips: is_drawn, digits: is_drawn, start_mark: is_drawn }
    }
}

/// What a panel says of them.
#[derive(Clone, Copy)]
pub struct PartsSpec {
    pub is_bare: Option<bool>,
    flags: [Option<bool>; 4],
}

impl PartsSpec {
    pub fn read(fields: Fields, faults: &mut Faults) -> Self {
        Self {
            is_bare: fields.choice(LOOK.name, "look", &[("full", false), ("bare", true)], faults),
            flags: [CIRCLES, TIPS, DIGITS, START_MARK].map(|key| fields.flag(key.name, faults)),
        }
    }

    pub fn or(self, usual: Parts) -> Parts {
        let (base, [circles, tips, digits, start_mark]) =
            (self.is_bare.map_or(usual, |is_bare| Parts::all(!is_bare)), self.flags);
        Parts {
            circles: circles.unwrap_or(base.circles),
            tips: tips.unwrap_or(base.tips),
            digits: digits.unwrap_or(base.digits),
            start_mark: start_mark.unwrap_or(base.start_mark),
        }
    }
}
