//! The keys of a style, and their reader.

use std::ops::RangeInclusive;

use crate::error::{Diagnostic, Fallible, Faults};
use crate::style::{Look, NotationOptions, Shape, StartMark, StyleOptions, Theme, Tuples};
use crate::yaml::Type::{Choice, Flag, List, Map};
use crate::yaml::{COLOR, Fields, Key, LENGTH, Yaml, key};

pub const SHAPE: Key = key("shape", Choice(&["auto", "circle", "box"]), "The shape of a state");
pub const FILL: Key = key("fill", COLOR, "The colour inside a state");

/// Style keys that can also stand directly in a figure.
pub const ROOM: &[Key] = &[
    key("spacing", LENGTH, "The distance between the centres of neighbouring states"),
    key("max-width", LENGTH, "The width that a figure should fit"),
    key("max-height", LENGTH, "The height that a figure should fit"),
    key("label-size", LENGTH, "The type size of the symbols on edges"),
];

/// How the symbols on edges are written. They can stand in a style, and in an automaton or a tree.
pub const TUPLES: Key = key(
    "tuples",
    Choice(&["row", "column", "stack", "digits"]),
    "[0,1,1], a column vector, a small bare column, or 011",
);
pub const SETS: Key =
    key("sets", Choice(&["listed", "short"]), "Every symbol, or [*,0,1] and 0–9 where they say the same");
pub const WRAP: Key = key("wrap", Flag, "Break long words on edges into lines, and set lists in narrow blocks");
pub const KEYED: Key = key("key", Flag, "Move lists of four or more to a key below the automaton");

pub const SEPARATOR: Key =
    key("separator", Choice(&["|", "/", ":"]), "The sign between a transducer's input and output");

/// What a style, a state and an edge all have.
pub const INK: &[Key] = &[
    key("color", COLOR, "The colour of lines"),
    key("text-color", COLOR, "The colour of text"),
    key("line-width", LENGTH, "The width of lines"),
    key("font-size", LENGTH, "The type size"),
];

pub const STYLE: &[Key] = &[
    key("theme", Choice(&["paper", "slides", "dark"]), "The defaults to start from"),
    key("state-size", LENGTH, "The least diameter of a state"),
    key("arrow-size", LENGTH, "The length of an arrow's tip"),
    key("labels", Choice(&["gap", "beside"]), "Labels in a gap of their edge, or beside it"),
    key("sloped", Flag, "Turn the labels of edges to run along them"),
    TUPLES,
    SETS,
    WRAP,
    KEYED,
    SEPARATOR,
    key("final-mark", Choice(&["ring", "arrow"]), "A ring on a final state, or an arrow out of it"),
    key("start-mark", Choice(&["double", "arrow"]), "A double arrow or a plain one"),
    key("rings", Choice(&["auto", "always", "never"]), "When final states are ringed"),
    SHAPE,
    FILL,
    key("background", COLOR, "The colour of the canvas"),
    key("highlight-color", COLOR, "The colour of highlights and traces"),
    key("failure-color", COLOR, "The colour of the place where a run fails"),
    key("colored", Flag, "Give each letter or output a colour of the palette"),
    key("palette", List(&COLOR), "The colours to give"),
    key("colors", Map(&COLOR), "The colours of particular letters or outputs"),
];

const FONT_SIZES: RangeInclusive<f64> = 3.0..=200.0;
const PAGE_SIDES: RangeInclusive<f64> = 30.0..=100_000.0;

pub fn shape(node: &Yaml) -> Fallible<Option<Shape>> {
    node.choice("shape", &[("auto", None), ("circle", Some(Shape::Circle)), ("box", Some(Shape::Box))])
}

pub fn font_size(fields: Fields, faults: &mut Faults) -> Option<f64> {
    fields.read("font-size", faults, |it| it.length(FONT_SIZES))
}

pub fn look(fields: Fields, faults: &mut Faults) -> Look {
    Look {
        color: fields.read("color", faults, Yaml::color),
        text_color: fields.read("text-color", faults, Yaml::color),
        fill: fields.read("fill", faults, Yaml::color),
        line_width: fields.read("line-width", faults, |it| it.length(0.05..=20.0)),
        dashed: fields.read("dashed", faults, Yaml::flag).unwrap_or(false),
        is_round: false,
    }
}

pub fn notation(fields: Fields, faults: &mut Faults) -> NotationOptions {
    NotationOptions {
        tuples: fields.read("tuples", faults, |it| it.choice("form of tuples", &Tuples::NAMES)),
        short_sets: fields.read("sets", faults, |it| it.choice("form of sets", &[("listed", false), ("short", true)])),
        wrap: fields.read("wrap", faults, Yaml::flag),
        key: fields.read("key", faults, Yaml::flag),
        separator: fields.read("separator", faults, |it| it.choice("separator", &[("|", '|'), ("/", '/'), (":", ':')])),
    }
}

/// The `style` of one panel among several, which share their canvas, their tips and the colours of emphasis.
pub fn panel_style(owner: Fields, faults: &mut Faults) -> StyleOptions {
    const SHARED: [&str; 5] = ["theme", "background", "arrow-size", "highlight-color", "failure-color"];
    let entries = owner.get("style").and_then(|node| node.entries().ok()).unwrap_or_default();
    faults.extend(entries.iter().filter(|(key, _)| SHARED.contains(&key.text.as_str())).map(|(key, _)| {
        Diagnostic::new(format!("`{}` holds for a whole figure", key.text), "move it to the figure's `style`")
            .at(&key.span)
    }));
    style(owner, faults)
}

/// The `style` of a spec or a figure, with the style keys that stand directly in it.
pub fn style(owner: Fields, faults: &mut Faults) -> StyleOptions {
    let own = owner.get("style").map(|node| node.fields(&[STYLE, INK, ROOM], faults));
    let mut room = |key: &str, range: RangeInclusive<f64>| {
        let node = owner.get(key).or(own.and_then(|fields| fields.get(key)))?;
        faults.keep(node.length(range))
    };
    let base = StyleOptions {
        spacing: room("spacing", 15.0..=2000.0),
        max_width: room("max-width", PAGE_SIDES),
        max_height: room("max-height", PAGE_SIDES),
        label_size: room("label-size", FONT_SIZES),
        ..StyleOptions::default()
    };
    let Some(fields) = own else { return base };
    let Look { color, text_color, fill, line_width, .. } = look(fields, faults);
    let marks = [("double", StartMark::Double), ("arrow", StartMark::Arrow)];
    let rings = [("auto", None), ("always", Some(true)), ("never", Some(false))];
    let colors = fields.entries("colors", faults).iter();
    StyleOptions {
        colors: colors.filter_map(|(key, it)| Some((key.text.clone(), faults.keep(it.color())?))).collect(),
        theme: fields.read("theme", faults, |it| it.choice("theme", &Theme::NAMES)),
        font_size: font_size(fields, faults),
        state_size: fields.read("state-size", faults, |it| it.length(5.0..=1000.0)),
        arrow_size: fields.read("arrow-size", faults, |it| it.length(1.0..=100.0)),
        labels_sloped: fields.flag("sloped", faults),
        labels_beside: fields.read("labels", faults, |it| it.choice("place", &[("gap", false), ("beside", true)])),
        notation: notation(fields, faults),
        start_mark: fields.read("start-mark", faults, |it| it.choice("start mark", &marks)),
        exit_arrows: fields
            .read("final-mark", faults, |it| it.choice("final mark", &[("ring", false), ("arrow", true)])),
        rings: fields.read("rings", faults, |it| it.choice("rule for rings", &rings)),
        shape: fields.read("shape", faults, shape),
        background: fields.read("background", faults, Yaml::color),
        highlight_color: fields.read("highlight-color", faults, Yaml::color),
        failure_color: fields.read("failure-color", faults, Yaml::color),
        colored: fields.read("colored", faults, Yaml::flag),
        palette: fields.list("palette", faults, Yaml::color).filter(|palette| !palette.is_empty()),
        color,
        text_color,
        fill,
        line_width,
        ..base
    }
}
