//! A layout as the lines of a spec that fix it, so that a published figure never moves.

use kurbo::Point;

use super::decimal::{Decimal, short};
use crate::error::{Diagnostic, Fallible};
use crate::figure::Lettering;
use crate::hints::{LabelSide, SIDES};
use crate::layout::curve::Course;
use crate::layout::{Pinning, Scene, ScenePanel};
use crate::style::{CM, Notation, Tuples};

/// The decimals that layout can give an angle or a place.
const EXACT: u32 = 6;

/// The keys that fix one automaton.
pub struct PanelPins(Vec<(&'static str, Setting)>);

enum Setting {
    Word(&'static str),
    /// Each is `name: value`.
    Entries(Vec<String>),
}

impl PanelPins {
    /// Without their indent.
    fn lines(&self) -> Vec<String> {
        let lines = |(key, setting): &(&str, Setting)| match setting {
            Setting::Word(word) => vec![format!("{key}: {word}")],
            Setting::Entries(entries) => {
                [format!("{key}:")].into_iter().chain(entries.iter().map(|entry| format!("  {entry}"))).collect()
            }
        };
        self.0.iter().flat_map(lines).collect()
    }

    fn in_braces(&self) -> String {
        let pair = |(key, setting): &(&str, Setting)| match setting {
            Setting::Word(word) => format!("{key}: {word}"),
            Setting::Entries(entries) => format!("{key}: {{\n    {}}}", entries.join(",\n    ")),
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

fn key(text: &str) -> String {
    let is_plain = text.split(" -> ").all(|name| !name.is_empty() && name.chars().all(char::is_alphanumeric));
    if is_plain { text.to_owned() } else { format!("'{}'", text.replace('\'', "''")) }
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
    let mut section = |section: &'static str, lines: Vec<(String, String)>| {
        if !lines.is_empty() {
            let entries = lines.iter().map(|(name, value)| format!("{}: {value}", key(name)));
            settings.push((section, Setting::Entries(entries.collect())));
        }
    };
    let name = |state: usize| placed[state].node.name.clone();
    let position = |point: &Point| {
        let at = (*point - pinning.origin) / CM;
        format!("[{}, {}]", short(at.x), short(-at.y))
    };
    let pins = placed.iter().map(|state| (state.node.name.clone(), position(&state.body.center)));
    section("pin", pins.collect());
    let states = placed.iter().enumerate().filter_map(|(index, state)| {
        let own_loop = panel.edges().find_map(|it| match it.route.course {
            Course::Loop(side) if it.edge.from == index => Some(side),
            _ => None,
        });
        let sides = [
            ("loop", own_loop),
            ("start", state.mark.as_ref().map(|mark| mark.side)),
            ("exit", state.exit.as_ref().map(|exit| exit.side)),
        ];
        let sides: Vec<String> =
            sides.into_iter().filter_map(|(key, it)| Some(format!("{key}: {}", side(it?)))).collect();
        (!sides.is_empty()).then(|| (name(index), format!("{{{}}}", sides.join(", "))))
    });
    section("states", states.collect());
    let edges = panel.edges().zip(pinning.graph.edge_names()).map(|(placed, name)| {
        let route = &placed.route;
        let course = match &route.course {
            Course::Loop(_) => String::new(),
            Course::Bend(bend) => format!("bend: {}, ", Decimal(*bend, EXACT)),
            Course::Via(waypoints) => {
                format!("via: [{}], ", waypoints.iter().map(position).collect::<Vec<_>>().join(", "))
            }
        };
        let label = LabelSide::NAMES.iter().find(|(_, side)| *side == route.label_side).map_or("gap", |(name, _)| name);
        (name, format!("{{{course}label: {label}, at: {}}}", Decimal(route.label_at, EXACT)))
    });
    section("edges", edges.collect());
    PanelPins(settings)
}
