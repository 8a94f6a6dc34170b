//! The keys for single states and edges, and their readers.

use super::style::{FILL, INK, SHAPE, font_size, look, shape};
use crate::error::{Fallible, Faults};
use crate::hints::{EdgeHints, LabelSide, MarkRole, MarkSide, SIDES, Saved, WIDEST_BEND};
use crate::style::{Look, Shape};
use crate::yaml::Type::{Choice, Flag, List, Named, Number, Text};
use crate::yaml::{Fields, Key, LENGTH, SIDE, Word, Yaml, key};

/// The degrees of `bend: left`, as in TikZ.
const USUAL_BEND: f64 = 30.0;

pub const STATE: &[Key] = &[
    key("loop", SIDE, "The side of the state's loop"),
    key("start", SIDE, "The side of the start mark"),
    key("exit", SIDE, "The side of the arrow that marks it as final"),
    key("label", Text, "Text to show in place of the name"),
    key("note", Text, "Text to show beside the state"),
    key("note-at", SIDE, "The side of its note"),
    key("border", Flag, "Draw the border; by default, unless the state is dots"),
    key("size", LENGTH, "The least diameter"),
    key("dashed", Flag, "Draw the border dashed"),
    SHAPE,
    FILL,
];

pub const EDGE: &[Key] = &[
    key("bend", Named("bend"), "Degrees to the left, or left, right or none"),
    key("via", Named("points"), "Waypoints of an edge between pinned states, each [x, y] as for a pin"),
    key("label", Choice(&["gap", "left", "right"]), "The label's side, as seen when travelling along the edge"),
    key("at", Number, "The label's place, from 0 at the start to 1 at the tip"),
    key("sloped", Flag, "Turn the label to run along the edge"),
    key("dashed", Flag, "Draw the edge dashed"),
    key("tip", Flag, "Draw its tip"),
    key("text", Text, "Text to show in place of the symbols"),
];

pub const HIGHLIGHT: &[Key] = &[
    key("states", List(&Text), "States to highlight"),
    key("edges", List(&List(&Text)), "Edges to highlight, each `a -> b` or [a, b]"),
];

#[derive(Clone, Debug, Default)]
pub struct StateSettings {
    pub look: Look,
    pub font_size: Option<f64>,
    pub size: Option<f64>,
    pub shape: Option<Shape>,
    pub label: Option<Word>,
    pub loop_side: Option<f64>,
    /// For each `MarkRole`.
    pub sides: [MarkSide; 3],
    pub note: Option<Word>,
    pub has_border: Option<bool>,
    pub is_saved: bool,
}

impl StateSettings {
    /// With the settings of `under` where it has none.
    pub fn or(self, under: Self) -> Self {
        let side = |role: MarkRole| Some(self.sides[role as usize]).filter(|side| side.angle.is_some());
        Self {
            look: Look {
                fill: self.look.fill.or(under.look.fill),
                dashed: self.look.dashed || under.look.dashed,
                ..self.look.or(under.look)
            },
            font_size: self.font_size.or(under.font_size),
            size: self.size.or(under.size),
            shape: self.shape.or(under.shape),
            sides: MarkRole::ALL.map(|role| side(role).unwrap_or(under.sides[role as usize])),
            label: self.label.or(under.label),
            loop_side: self.loop_side.or(under.loop_side),
            note: self.note.or(under.note),
            has_border: self.has_border.or(under.has_border),
            is_saved: self.is_saved,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct EdgeSettings {
    pub look: Look,
    pub font_size: Option<f64>,
    pub hints: EdgeHints,
    pub text: Option<Word>,
    pub is_sloped: Option<bool>,
    pub has_tip: Option<bool>,
}

fn side(node: &Yaml) -> Fallible<f64> {
    node.number(-360.0..=360.0).map(|angle| angle.rem_euclid(360.0)).or_else(|_| node.choice("side", &SIDES))
}

pub fn state(node: &Yaml, faults: &mut Faults) -> StateSettings {
    state_among(node.fields(&[STATE, INK], faults), faults)
}

pub fn state_among(fields: Fields, faults: &mut Faults) -> StateSettings {
    StateSettings {
        look: look(fields, faults),
        font_size: font_size(fields, faults),
        size: fields.read("size", faults, |it| it.length(5.0..=1000.0)),
        shape: fields.read("shape", faults, shape).flatten(),
        label: fields.read("label", faults, Yaml::text),
        sides: MarkRole::ALL.map(|role| MarkSide { angle: fields.read(role.key(), faults, side), is_saved: false }),
        note: fields.read("note", faults, Yaml::word),
        is_saved: false,
        has_border: fields.flag("border", faults),
        loop_side: fields.read("loop", faults, side),
    }
}

pub fn edge(node: &Yaml, faults: &mut Faults) -> EdgeSettings {
    let fields = node.fields(&[EDGE, INK], faults);
    let bend = |it: &Yaml| {
        it.choice("bend", &[("left", USUAL_BEND), ("right", -USUAL_BEND), ("none", 0.0)])
            .or_else(|_| it.number(-WIDEST_BEND..=WIDEST_BEND))
    };
    let hints = EdgeHints {
        bend: fields.read("bend", faults, bend),
        loop_side: None,
        via: fields.list("via", faults, Yaml::point).unwrap_or_default(),
        label_side: fields.read("label", faults, |it| it.choice("side", &LabelSide::NAMES)),
        label_at: fields.read("at", faults, |it| it.number(0.0..=1.0)),
        saved: Saved::default(),
    };
    EdgeSettings {
        look: look(fields, faults),
        font_size: font_size(fields, faults),
        hints,
        text: fields.read("text", faults, Yaml::text),
        is_sloped: fields.flag("sloped", faults),
        has_tip: fields.flag("tip", faults),
    }
}

/// Names of states, and of edges as `a -> b`.
pub fn highlight(node: &Yaml, faults: &mut Faults) -> Vec<Word> {
    let name = |item: &Yaml| match item.items() {
        [from, to] => {
            Ok(Word { text: format!("{} -> {}", from.word()?.text, to.word()?.text), span: item.span.clone() })
        }
        _ => item.word(),
    };
    if !node.is_map() {
        return node.items().iter().filter_map(|item| faults.keep(name(item))).collect();
    }
    let fields = node.fields(&[HIGHLIGHT], faults);
    ["states", "edges"].into_iter().filter_map(|key| fields.list(key, faults, name)).flatten().collect()
}
