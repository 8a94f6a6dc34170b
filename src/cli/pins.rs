//! `pins`: a figure's layout, printed or put into its spec.

use std::sync::Arc;

use super::Context;
use super::args::Source;
use crate::error::{Diagnostic, Error};
use crate::export;
use crate::figure::{Figure, Graph};
use crate::hints::{Change, EdgeHints, WIDEST_BEND};
use crate::input;
use crate::session::Store;
use crate::session::pins::FigureText;
use crate::world::Disk;
use crate::yaml::FURTHEST_POINT;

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
    read().ok_or_else(|| format!("give an edge and up to {WIDEST_BEND} degrees either way, as in \"a -> b=30\""))
}

/// The first automaton that has a state or an edge of this name, and its number there. Spaces do not count.
fn find(
    figure: &Figure,
    sort: &str,
    name: &str,
    names: fn(&Graph) -> Vec<String>,
) -> Result<(usize, usize), Diagnostic> {
    let all: Vec<Vec<String>> = figure.automata().map(names).collect();
    let place = |names: &[String]| {
        let alike = || names.iter().position(|own| own.replace(' ', "") == name.replace(' ', ""));
        names.iter().position(|own| own == name).or_else(alike)
    };
    let found = all.iter().enumerate().find_map(|(automaton, names)| Some((automaton, place(names)?)));
    found.ok_or_else(|| Diagnostic::unknown(sort, name, all.iter().flatten().map(String::as_str)))
}

fn change(figure: &mut Figure, moves: &[(String, [f64; 2])], bends: &[(String, f64)]) -> Result<(), Error> {
    let mut changes = Vec::new();
    for (name, to) in moves {
        let (automaton, state) =
            find(figure, "state", name, |graph| graph.nodes.iter().map(|node| node.name.clone()).collect())?;
        changes.push((automaton, Change::State(state, *to)));
    }
    for (name, bend) in bends {
        let (automaton, edge) = find(figure, "edge", name, Graph::edge_names)?;
        if figure.automata().nth(automaton).is_some_and(|graph| graph.edges[edge].from == graph.edges[edge].to) {
            return Err(Diagnostic::new("a loop has no bend", "set `loop` under `states` to choose its side").into());
        }
        changes.push((automaton, Change::Edge(edge, EdgeHints { bend: Some(*bend), ..EdgeHints::default() })));
    }
    for (automaton, change) in changes {
        figure
            .automata_mut()
            .nth(automaton)
            .into_iter()
            .for_each(|graph| Arc::make_mut(graph).changes.push(change.clone()));
    }
    Ok(())
}

pub fn pins(
    source: &Source,
    moves: &[(String, [f64; 2])],
    bends: &[(String, f64)],
    should_write: bool,
    context: &Context,
) -> Result<(), Error> {
    let (session, selection) = (&context.session, source.select(&context.session)?);
    let (path, name) = (selection.path.clone(), selection.name.clone());
    let own = selection.figure.map(|index| selection.spec.figures[index].clone());
    let unchanged = selection.into_figure(None, None, None, session)?;
    let mut figure = unchanged.clone();
    change(&mut figure, moves, bends)?;
    let scene = session.lay_out(&figure);
    if !(moves.is_empty() && bends.is_empty()) {
        session.warn(&scene.warnings);
    }
    if !should_write {
        return context.console.print(export::pins::write(&scene)?);
    }
    let Some((path, own)) = path.zip(own) else {
        let hint =
            "pins belong to a figure under `figures` in a spec's file; name one as SPEC:NAME, with no construction";
        return Err(Diagnostic::new("there is no figure to write these pins under", hint).into());
    };
    let refusal = |reason: &str| {
        let message = format!("the pins of `{}` were not written: {reason}", name.text);
        Diagnostic::new(message, "change that; or leave out --write, and paste what is printed").at(&name.span)
    };
    let bytes = input::read_bytes(&Disk, &path, &session.limits)?;
    let (mut text, all) = (FigureText::open(&bytes, &own).map_err(refusal)?, export::pins::of_scene(&scene, true)?);
    text.rearrange(&export::pins::of_scene(&session.lay_out(&unchanged), true)?, &all).map_err(refusal)?;
    let new = text.document.into_text();
    session.check_draws(&new, &path, &scene, None).map_err(refusal)?;
    if new.as_bytes() != bytes {
        Disk.replace(&path, &bytes, new.as_bytes())?;
    }
    let state = if new.as_bytes() == bytes { "was already pinned" } else { "is now pinned" };
    context.console.summary(&format!("`{}` {state} in {}", name.text, path.display()));
    Ok(())
}
