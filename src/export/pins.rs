//! A layout as the lines of a spec that fix it, so that a published figure never moves.

use std::collections::BTreeMap;

use kurbo::Point;

use super::decimal::{Decimal, short};
use crate::error::{Diagnostic, Fallible};
use crate::figure::Lettering;
use crate::hints::{LabelSide, MarkRole, SIDES};
use crate::layout::curve::Course;
use crate::layout::{Pinning, Scene, ScenePanel};
use crate::style::{CM, Notation, Tuples};
use crate::yaml::edit::quoted;

/// The decimals that layout can give an angle or a place.
const EXACT: u32 = 6;

/// The keys that fix one automaton.
pub struct PanelPins(Vec<(&'static str, Setting)>);

enum Setting {
    Word(&'static str),
    /// By the name of a state or an edge.
    Entries(Vec<(String, Pinned)>),
}

enum Pinned {
    Point(String),
    Fields(Vec<(&'static str, String)>),
}

fn entry((name, pinned): &(String, Pinned)) -> String {
    match pinned {
        Pinned::Point(point) => format!("{}: {point}", quoted(name)),
        Pinned::Fields(fields) => {
            let fields: Vec<String> = fields.iter().map(|(key, value)| format!("{key}: {value}")).collect();
            format!("{}: {{{}}}", quoted(name), fields.join(", "))
        }
    }
}

impl PanelPins {
    /// Each place, side and bend, by the keys that lead to it.
    pub fn values(&self) -> BTreeMap<Vec<&str>, &str> {
        let mut values = BTreeMap::new();
        for (section, setting) in &self.0 {
            let Setting::Entries(entries) = setting else { continue };
            for (name, pinned) in entries {
                match pinned {
                    Pinned::Point(point) => _ = values.insert(vec![*section, name], point.as_str()),
                    Pinned::Fields(fields) => {
                        values.extend(fields.iter().map(|(key, value)| (vec![*section, name, key], value.as_str())))
                    }
                }
            }
        }
        values
    }

    /// Without their indent.
    fn lines(&self) -> Vec<String> {
        let lines = |(key, setting): &(&str, Setting)| match setting {
            Setting::Word(word) => vec![format!("{key}: {word}")],
            Setting::Entries(entries) => {
                [format!("{key}:")].into_iter().chain(entries.iter().map(|own| format!("  {}", entry(own)))).collect()
            }
        };
        self.0.iter().flat_map(lines).collect()
    }

    fn in_braces(&self) -> String {
        let pair = |(key, setting): &(&str, Setting)| match setting {
            Setting::Word(word) => format!("{key}: {word}"),
            Setting::Entries(entries) => {
                format!("{key}: {{\n    {}}}", entries.iter().map(entry).collect::<Vec<_>>().join(",\n    "))
            }
        };
        format!("{{{}}}", self.0.iter().map(pair).collect::<Vec<_>>().join(",\n  "))
    }
}

/// One for each automaton, in order.
pub fn of_scene(scene: &Scene, is_listed: bool) -> Fallible<Vec<PanelPins>> {
    let all: Vec<PanelPins> =
        scene.panels.iter().filter_map(|panel| Some(of_panel(panel, panel.pinning?, is_listed))).collect();
    let refusal =
        || Diagnostic::new(format!("`{}` has no automaton to pin", scene.figure.name), "trees and formulas never move");
    (!all.is_empty()).then_some(all).ok_or_else(refusal)
}

/// The key `pins` with its list, for a mapping that is written line by line.
pub fn as_block(all: &[PanelPins]) -> String {
    let item = |pins: &PanelPins| format!("\n  - {}", pins.lines().join("\n    "));
    format!("pins:{}", all.iter().map(item).collect::<String>())
}

/// The same for a mapping in braces.
pub fn as_flow(all: &[PanelPins]) -> String {
    format!("pins: [{}]", all.iter().map(PanelPins::in_braces).collect::<Vec<_>>().join(",\n  "))
}

/// The lines are indented to stand under a figure's name.
pub fn write(scene: &Scene) -> Fallible<String> {
    let text = match &of_scene(scene, scene.figure.lists_pins)?[..] {
        [only] if !scene.figure.lists_pins => only.lines().join("\n"),
        all => as_block(all),
    };
    Ok(text.lines().map(|line| format!("    {line}\n")).collect())
}

fn side(angle: f64) -> String {
    SIDES
        .iter()
        .find(|(_, own)| *own == angle)
        .map_or_else(|| Decimal(angle, EXACT).to_string(), |(name, _)| (*name).to_owned())
}

/// A figure with pins has the plain notation unless it asks for another, so what layout chose is said too.
fn chosen_notation(&Lettering { notation, asked, .. }: &Lettering, is_listed: bool) -> Vec<(&'static str, Setting)> {
    // What is asked for may come from the very list that this one replaces.
    let pinned = if is_listed { Notation::PLAIN } else { asked.over(Notation::PLAIN) };
    let tuples = Tuples::NAMES.iter().find(|(_, form)| *form == notation.tuples).map_or("row", |(name, _)| name);
    let lines = [
        (notation.tuples != pinned.tuples, "tuples", tuples),
        (notation.short_sets != pinned.short_sets, "sets", "short"),
        (notation.wrap != pinned.wrap, "wrap", "true"),
        (notation.key != pinned.key, "key", "true"),
    ];
    lines.into_iter().filter(|(differs, ..)| *differs).map(|(_, key, value)| (key, Setting::Word(value))).collect()
}

fn of_panel(panel: &ScenePanel, pinning: Pinning, is_listed: bool) -> PanelPins {
    let mut settings = chosen_notation(pinning.lettering, is_listed);
    let placed = panel.states();
    let mut section = |section: &'static str, entries: Vec<(String, Pinned)>| {
        if !entries.is_empty() {
            settings.push((section, Setting::Entries(entries)));
        }
    };
    let name = |state: usize| placed[state].node.name.clone();
    let position = |point: &Point| {
        let at = (*point - pinning.origin) / CM;
        format!("[{}, {}]", short(at.x), short(-at.y))
    };
    let pins = placed.iter().map(|state| (state.node.name.clone(), Pinned::Point(position(&state.body.center))));
    section("pin", pins.collect());
    let states = placed.iter().enumerate().filter_map(|(index, state)| {
        let own_loop = panel.edges().find_map(|it| match it.route.course {
            Course::Loop(side) if it.edge.from == index => Some(side),
            _ => None,
        });
        let marks = MarkRole::ALL.map(|role| (role.key(), state.place_of(role).map(|(side, _)| side)));
        let sides = [("loop", own_loop)].into_iter().chain(marks);
        let sides: Vec<_> = sides.filter_map(|(key, angle)| Some((key, side(angle?)))).collect();
        (!sides.is_empty()).then(|| (name(index), Pinned::Fields(sides)))
    });
    section("states", states.collect());
    let edges = panel.edges().zip(pinning.graph.edge_names()).map(|(placed, name)| {
        let route = &placed.route;
        let course = match &route.course {
            Course::Loop(_) => None,
            Course::Bend(bend) => Some(("bend", Decimal(*bend, EXACT).to_string())),
            Course::Via(waypoints) => {
                Some(("via", format!("[{}]", waypoints.iter().map(position).collect::<Vec<_>>().join(", "))))
            }
        };
        let label = LabelSide::NAMES.iter().find(|(_, side)| *side == route.label_side).map_or("gap", |(name, _)| name);
        let label = [("label", label.to_owned()), ("at", Decimal(route.label_at, EXACT).to_string())];
        (name, Pinned::Fields(course.into_iter().chain(label).collect()))
    });
    section("edges", edges.collect());
    PanelPins(settings)
}
