//! `pins`: a figure's layout, printed or put into its spec.

use std::path::Path;
use std::sync::Arc;

use serde_json::Value;

use super::args::Source;
use super::source::Selection;
use super::{Context, files};
use crate::api::{Drawing, Figure};
use crate::error::{Diagnostic, Error, Faults};
use crate::export::{Format, pins};
use crate::figure::Graph;
use crate::hints::{Change, EdgeHints, WIDEST_BEND};
use crate::source::Span;
use crate::spec::{Origin, PinsPlace, Spec};
use crate::yaml::FURTHEST_POINT;
use crate::yaml::edit::{self, Entry};

/// In points: what the two decimals of a pin can shift a whole figure by.
const SAME_PLACE: f64 = 0.5;

pub fn read_move(text: &str) -> Result<(String, [f64; 2]), String> {
    let read = || {
        let (state, place) = text.rsplit_once('=')?;
        let (x, y) = place.split_once(',')?;
        let [x, y] =
            [x, y].map(|number| number.trim().parse::<f64>().ok().filter(|number| number.abs() <= FURTHEST_POINT));
        Some((state.to_owned(), [x?, y?]))
    };
    read().ok_or_else(|| format!("give a state and its place, as in b=2,-1.5, within {FURTHEST_POINT} cm of 0"))
}

pub fn read_bend(text: &str) -> Result<(String, f64), String> {
    let read = || {
        let (edge, degrees) = text.rsplit_once('=')?;
        Some((edge.to_owned(), degrees.trim().parse::<f64>().ok().filter(|degrees| degrees.abs() <= WIDEST_BEND)?))
    };
    read().ok_or_else(|| format!("give an edge and up to {WIDEST_BEND} degrees either way, as in 'a -> b=30'"))
}

/// The first automaton that has a state or an edge of this name, and its number there. Spaces do not count.
fn find(
    drawing: &Drawing,
    sort: &str,
    name: &str,
    names: fn(&Graph) -> Vec<String>,
) -> Result<(usize, usize), Diagnostic> {
    let all: Vec<Vec<String>> = drawing.figure().automata().map(names).collect();
    let place = |names: &[String]| {
        let alike = || names.iter().position(|own| own.replace(' ', "") == name.replace(' ', ""));
        names.iter().position(|own| own == name).or_else(alike)
    };
    let found = all.iter().enumerate().find_map(|(automaton, names)| Some((automaton, place(names)?)));
    found.ok_or_else(|| Diagnostic::unknown(sort, name, all.iter().flatten().map(String::as_str)))
}

fn changed(drawing: &Drawing, moves: &[(String, [f64; 2])], bends: &[(String, f64)]) -> Result<Drawing, Error> {
    let mut changes = Vec::new();
    for (name, to) in moves {
        let (automaton, state) =
            find(drawing, "state", name, |graph| graph.nodes.iter().map(|node| node.name.clone()).collect())?;
        changes.push((automaton, Change::State(state, *to)));
    }
    for (name, bend) in bends {
        let (automaton, edge) = find(drawing, "edge", name, Graph::edge_names)?;
        if drawing
            .figure()
            .automata()
            .nth(automaton)
            .is_some_and(|graph| graph.edges[edge].from == graph.edges[edge].to)
        {
            return Err(Diagnostic::new("a loop has no bend", "set `loop` under `states` to choose its side").into());
        }
        changes.push((automaton, Change::Edge(edge, EdgeHints { bend: Some(*bend), ..EdgeHints::default() })));
    }
    Ok(drawing.changed(changes))
}

pub fn pins(
    source: &Source,
    moves: &[(String, [f64; 2])],
    bends: &[(String, f64)],
    should_write: bool,
    context: &Context,
) -> Result<(), Error> {
    let selection = Selection::new(source, context)?;
    let (path, name) = (selection.path.clone(), selection.name.clone());
    let own = selection.figure.map(|index| (index, selection.spec.figures[index].pins_place));
    let mut drawing = selection.into_figure(None, None)?.limits(context.limits).draw()?;
    if !(moves.is_empty() && bends.is_empty()) {
        drawing = changed(&drawing, moves, bends)?;
        context.console.warn(drawing.warnings());
    }
    if !should_write {
        return context.console.print(drawing.pins()?);
    }
    let Some((path, (index, place))) = path.zip(own) else {
        let hint =
            "pins belong to a figure under `figures` in a spec's file; name one as SPEC:NAME, with no construction";
        return Err(Diagnostic::new("there is no figure to write these pins under", hint).into());
    };
    let refusal = |reason: &str| {
        let message = format!("the pins of `{}` were not written: {reason}", name.text);
        Diagnostic::new(message, "change that; or leave out --write, and paste what is printed").at(&name.span)
    };
    let bytes = files::existing(&path)?.unwrap_or_default();
    let old = str::from_utf8(&bytes).map_err(|_| refusal("the spec is not in UTF-8"))?;
    if serde_json::from_str::<Value>(old).is_ok() {
        return Err(refusal("the spec is JSON, which they are not").into());
    }
    let all = pins::of_scene(&drawing.scene(), true)?;
    let entry = Entry { key: "pins", as_block: pins::as_block(&all), as_flow: pins::as_flow(&all) };
    let wrapper = (place == PinsPlace::Unwrapped).then_some("automaton");
    let new = edit::set(old, &["figures", &name.text], wrapper, &entry).map_err(refusal)?;
    let geometry = |drawing: &Drawing| serde_json::from_slice::<Value>(&drawing.render(Format::Json).ok()?).ok();
    let pinned = redraw(&new, &path, index, context).ok();
    if !pinned.as_ref().and_then(geometry).zip(geometry(&drawing)).is_some_and(|(new, old)| are_alike(&new, &old)) {
        return Err(refusal("with them in that place the figure would not be the same").into());
    }
    if new != old {
        files::rewrite(&path, &bytes, new.as_bytes())?;
    }
    let state = if new == old { "was already pinned" } else { "is now pinned" };
    context.console.summary(&format!("`{}` {state} in {}", name.text, path.display()));
    Ok(())
}

fn redraw(text: &str, path: &Path, index: usize, context: &Context) -> Result<Drawing, Error> {
    let (mut faults, limits) = (Faults::default(), &context.limits);
    let spec =
        Spec::read(&Span::of_text("spec", text), &Origin { path, options: Default::default(), limits }, &mut faults);
    let spec = faults.finish(Some(spec).filter(|spec| index < spec.figures.len()))?;
    Figure::new(Arc::new(spec), index).limits(*limits).draw()
}

fn are_alike(one: &Value, other: &Value) -> bool {
    match (one, other) {
        (Value::Array(one), Value::Array(other)) => {
            one.len() == other.len() && one.iter().zip(other).all(|(a, b)| are_alike(a, b))
        }
        (Value::Object(one), Value::Object(other)) => {
            one.keys().eq(other.keys()) && one.values().zip(other.values()).all(|(a, b)| are_alike(a, b))
        }
        _ => one.as_f64().zip(other.as_f64()).map_or(one == other, |(a, b)| (a - b).abs() < SAME_PLACE),
    }
}
