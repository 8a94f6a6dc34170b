//! Reads the style of a spec or a figure, and the settings of single states and edges.

use std::ops::RangeInclusive;

use super::keys;
use super::node::{Fields, Node, Word};
use crate::error::{Fallible, Faults};
use crate::hints::{EdgeHints, LabelSide, SIDES};
use crate::style::{Look, NotationOptions, Shape, StartMark, StyleOptions, Theme, Tuples};

const FONT_SIZES: RangeInclusive<f64> = 3.0..=200.0;
const PAGE_SIDES: RangeInclusive<f64> = 30.0..=100_000.0;

#[derive(Clone, Debug, Default)]
pub struct StateSettings {
    pub look: Look,
    pub font_size: Option<f64>,
    pub size: Option<f64>,
    pub shape: Option<Shape>,
    pub label: Option<Word>,
    pub loop_side: Option<f64>,
    pub start_side: Option<f64>,
}

#[derive(Clone, Debug, Default)]
pub struct EdgeSettings {
    pub look: Look,
    pub font_size: Option<f64>,
    pub hints: EdgeHints,
}

fn shape(node: &Node) -> Fallible<Option<Shape>> {
    node.choice("shape", &[("auto", None), ("circle", Some(Shape::Circle)), ("box", Some(Shape::Box))])
}

fn side(node: &Node) -> Fallible<f64> {
    node.number(-360.0..=360.0).map(|angle| angle.rem_euclid(360.0)).or_else(|_| node.choice("side", &SIDES))
}

fn font_size(fields: Fields, faults: &mut Faults) -> Option<f64> {
    fields.read("font-size", faults, |it| it.length(FONT_SIZES))
}

fn look(fields: Fields, faults: &mut Faults) -> Look {
    Look {
        color: fields.read("color", faults, Node::color),
        text_color: fields.read("text-color", faults, Node::color),
        fill: fields.read("fill", faults, Node::color),
        line_width: fields.read("line-width", faults, |it| it.length(0.05..=20.0)),
        dashed: fields.read("dashed", faults, Node::flag).unwrap_or(false),
    }
}

pub fn notation(fields: Fields, faults: &mut Faults) -> NotationOptions {
    NotationOptions {
        tuples: fields.read("tuples", faults, |it| it.choice("form of tuples", &Tuples::NAMES)),
        short_sets: fields.read("sets", faults, |it| it.choice("form of sets", &[("listed", false), ("short", true)])),
        wrap: fields.read("wrap", faults, Node::flag),
        key: fields.read("key", faults, Node::flag),
    }
}

/// The `style` of a spec or a figure, with the style keys that stand directly in it.
pub fn style(owner: Fields, faults: &mut Faults) -> StyleOptions {
    let own = owner.get("style").map(|node| node.fields(&[keys::STYLE, keys::INK, keys::ROOM], faults));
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
        labels_beside: fields.read("labels", faults, |it| it.choice("place", &[("gap", false), ("beside", true)])),
        notation: notation(fields, faults),
        start_mark: fields.read("start-mark", faults, |it| it.choice("start mark", &marks)),
        rings: fields.read("rings", faults, |it| it.choice("rule for rings", &rings)),
        shape: fields.read("shape", faults, shape),
        background: fields.read("background", faults, Node::color),
        highlight_color: fields.read("highlight-color", faults, Node::color),
        failure_color: fields.read("failure-color", faults, Node::color),
        colored: fields.read("colored", faults, Node::flag),
        palette: fields.list("palette", faults, Node::color).filter(|palette| !palette.is_empty()),
        color,
        text_color,
        fill,
        line_width,
        ..base
    }
}

pub fn state(node: &Node, faults: &mut Faults) -> StateSettings {
    let fields = node.fields(&[keys::STATE, keys::INK], faults);
    StateSettings {
        look: look(fields, faults),
        font_size: font_size(fields, faults),
        size: fields.read("size", faults, |it| it.length(5.0..=1000.0)),
        shape: fields.read("shape", faults, shape).flatten(),
        label: fields.read("label", faults, Node::word),
        loop_side: fields.read("loop", faults, side),
        start_side: fields.read("start", faults, side),
    }
}

pub fn edge(node: &Node, faults: &mut Faults) -> EdgeSettings {
    let fields = node.fields(&[keys::EDGE, keys::INK], faults);
    let bend = |it: &Node| {
        it.choice("bend", &[("left", 30.0), ("right", -30.0), ("none", 0.0)]).or_else(|_| it.number(-150.0..=150.0))
    };
    let hints = EdgeHints {
        bend: fields.read("bend", faults, bend),
        loop_side: None,
        via: fields.list("via", faults, Node::point).unwrap_or_default(),
        label_side: fields.read("label", faults, |it| it.choice("side", &LabelSide::NAMES)),
        label_at: fields.read("at", faults, |it| it.number(0.0..=1.0)),
    };
    EdgeSettings { look: look(fields, faults), font_size: font_size(fields, faults), hints }
}
