//! A layout as the lines of a spec that fix it, so that a published figure never moves.

use std::fmt::Write;

use super::{Decimal, short};
use crate::hints::{LabelSide, SIDES};
use crate::layout::{PlacedPanel, Scene};
use crate::style::CM;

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

fn write_panel(panel: &PlacedPanel, yaml: &mut String) {
    let mut section = |name: &str, lines: Vec<(String, String)>| {
        if !lines.is_empty() {
            let _ = writeln!(yaml, "    {name}:");
            lines.iter().for_each(|(name, value)| _ = writeln!(yaml, "      {}: {value}", key(name)));
        }
    };
    let name = |state: usize| panel.states[state].node.name.clone();
    let pins = panel.states.iter().map(|state| {
        let at = (state.body.center - panel.origin) / CM;
        (state.node.name.clone(), format!("[{}, {}]", short(at.x), short(-at.y)))
    });
    section("pin", pins.collect());
    let states = panel.states.iter().enumerate().filter_map(|(index, state)| {
        let own_loop = panel.edges.iter().find(|it| it.edge.from == index && it.edge.to == index);
        let sides = [("loop", own_loop.map(|it| it.route.angle)), ("start", state.mark.as_ref().map(|it| it.side))];
        let sides: Vec<String> =
            sides.into_iter().filter_map(|(key, it)| Some(format!("{key}: {}", side(it?)))).collect();
        (!sides.is_empty()).then(|| (name(index), format!("{{{}}}", sides.join(", "))))
    });
    section("states", states.collect());
    let edges = panel.edges.iter().map(|placed| {
        let (edge, route) = (placed.edge, placed.route);
        let bend = if edge.from == edge.to { String::new() } else { format!("bend: {}, ", Decimal(route.angle, 6)) };
        let label = LabelSide::NAMES.iter().find(|it| it.1 == route.label_side).map_or("gap", |it| it.0);
        (
            format!("{} -> {}", name(edge.from), name(edge.to)),
            format!("{{{bend}label: {label}, at: {}}}", Decimal(route.label_at, 6)),
        )
    });
    section("edges", edges.collect());
}
