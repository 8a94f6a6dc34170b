//! A layout as the lines of a spec that fix it, so that a published figure never moves.

use std::fmt::Write;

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

/// The lines are indented to stand under a figure's name.
pub fn write(scene: &Scene) -> Fallible<String> {
    let automata: Vec<_> = scene.panels.iter().filter_map(|panel| Some((panel, panel.pinning?))).collect();
    let mut yaml = String::new();
    for (index, &(panel, pinning)) in automata.iter().enumerate() {
        if automata.len() > 1 {
            let _ = writeln!(yaml, "    # automaton {} of {}", index + 1, automata.len());
        }
        write_panel(panel, pinning, &mut yaml);
    }
    let refusal =
        || Diagnostic::new(format!("`{}` has no automaton to pin", scene.figure.name), "trees and formulas never move");
    (!automata.is_empty()).then_some(yaml).ok_or_else(refusal)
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
fn write_notation(&Lettering { notation, asked, .. }: &Lettering, yaml: &mut String) {
    let pinned = asked.over(Notation::PLAIN);
    let tuples = Tuples::NAMES.iter().find(|(_, form)| *form == notation.tuples).map_or("row", |(name, _)| name);
    let lines = [
        (notation.tuples != pinned.tuples, "tuples", tuples),
        (notation.short_sets != pinned.short_sets, "sets", "short"),
        (notation.wrap != pinned.wrap, "wrap", "true"),
        (notation.key != pinned.key, "key", "true"),
    ];
    for (_, key, value) in lines.into_iter().filter(|(differs, ..)| *differs) {
        let _ = writeln!(yaml, "    {key}: {value}");
    }
}

fn write_panel(panel: &ScenePanel, pinning: Pinning, yaml: &mut String) {
    write_notation(pinning.lettering, yaml);
    let placed = panel.states();
    let mut section = |name: &str, lines: Vec<(String, String)>| {
        if !lines.is_empty() {
            let _ = writeln!(yaml, "    {name}:");
            lines.iter().for_each(|(name, value)| _ = writeln!(yaml, "      {}: {value}", key(name)));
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
        let sides = [("loop", own_loop), ("start", state.mark.as_ref().map(|it| it.side))];
        let sides: Vec<String> =
            sides.into_iter().filter_map(|(key, it)| Some(format!("{key}: {}", side(it?)))).collect();
        (!sides.is_empty()).then(|| (name(index), format!("{{{}}}", sides.join(", "))))
    });
    section("states", states.collect());
    let edges = panel.edges().map(|placed| {
        let (edge, route) = (placed.edge, &placed.route);
        let course = match &route.course {
            Course::Loop(_) => String::new(),
            Course::Bend(bend) => format!("bend: {}, ", Decimal(*bend, EXACT)),
            Course::Via(waypoints) => {
                format!("via: [{}], ", waypoints.iter().map(position).collect::<Vec<_>>().join(", "))
            }
        };
        let label = LabelSide::NAMES.iter().find(|(_, side)| *side == route.label_side).map_or("gap", |(name, _)| name);
        (
            format!("{} -> {}", name(edge.from), name(edge.to)),
            format!("{{{course}label: {label}, at: {}}}", Decimal(route.label_at, EXACT)),
        )
    });
    section("edges", edges.collect());
}
