//! A layout as the lines of a spec that fix it, so that a published figure never moves.

use std::fmt::Write;

use kurbo::Point;

use super::{Decimal, short};
use crate::figure::Lettering;
use crate::hints::{LabelSide, SIDES};
use crate::layout::curve::Course;
use crate::layout::{PlacedPanel, Scene};
use crate::style::{CM, Notation, Tuples};

/// `None` if the figure has no automaton. The lines are indented to stand under a figure's name.
pub fn write(scene: &Scene) -> Option<String> {
    let automata: Vec<&PlacedPanel> = scene.panels.iter().filter(|panel| panel.kind == "automaton").collect();
    let mut yaml = String::new();
    for (index, panel) in automata.iter().enumerate() {
        if automata.len() > 1 {
            let _ = writeln!(yaml, "    # automaton {} of {}", index + 1, automata.len());
        }
        write_panel(panel, &mut yaml);
    }
    (!automata.is_empty()).then_some(yaml)
}

fn key(text: &str) -> String {
    let is_plain = text.split(" -> ").all(|name| !name.is_empty() && name.chars().all(char::is_alphanumeric));
    if is_plain { text.to_owned() } else { format!("'{}'", text.replace('\'', "''")) }
}

fn side(angle: f64) -> String {
    SIDES.iter().find(|side| side.1 == angle).map_or_else(|| Decimal(angle, 6).to_string(), |side| side.0.to_owned())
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

fn write_panel(panel: &PlacedPanel, yaml: &mut String) {
    panel.lettering.into_iter().for_each(|lettering| write_notation(lettering, yaml));
    let mut section = |name: &str, lines: Vec<(String, String)>| {
        if !lines.is_empty() {
            let _ = writeln!(yaml, "    {name}:");
            lines.iter().for_each(|(name, value)| _ = writeln!(yaml, "      {}: {value}", key(name)));
        }
    };
    let name = |state: usize| panel.states[state].node.name.clone();
    let position = |point: &Point| {
        let at = (*point - panel.origin) / CM;
        format!("[{}, {}]", short(at.x), short(-at.y))
    };
    let pins = panel.states.iter().map(|state| (state.node.name.clone(), position(&state.body.center)));
    section("pin", pins.collect());
    let states = panel.states.iter().enumerate().filter_map(|(index, state)| {
        let own_loop = panel.edges.iter().find_map(|it| match it.route.course {
            Course::Loop(side) if it.edge.from == index => Some(side),
            _ => None,
        });
        let sides = [("loop", own_loop), ("start", state.mark.as_ref().map(|it| it.side))];
        let sides: Vec<String> =
            sides.into_iter().filter_map(|(key, it)| Some(format!("{key}: {}", side(it?)))).collect();
        (!sides.is_empty()).then(|| (name(index), format!("{{{}}}", sides.join(", "))))
    });
    section("states", states.collect());
    let edges = panel.edges.iter().map(|placed| {
        let (edge, route) = (placed.edge, &placed.route);
        let course = match &route.course {
            Course::Loop(_) => String::new(),
            Course::Bend(bend) => format!("bend: {}, ", Decimal(*bend, 6)),
            Course::Via(waypoints) => {
                format!("via: [{}], ", waypoints.iter().map(position).collect::<Vec<_>>().join(", "))
            }
        };
        let label = LabelSide::NAMES.iter().find(|it| it.1 == route.label_side).map_or("gap", |it| it.0);
        (
            format!("{} -> {}", name(edge.from), name(edge.to)),
            format!("{{{course}label: {label}, at: {}}}", Decimal(route.label_at, 6)),
        )
    });
    section("edges", edges.collect());
}
