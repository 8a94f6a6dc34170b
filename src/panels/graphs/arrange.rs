//! `arrange`: states in a row, in a column or on a ring, as rigid groups for the layout. Shapes that share a state
//! make one group.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;

use crate::error::{Diagnostic, Fallible, Faults};
use crate::hints::{Group, regular_polygon};
use crate::model::StateId;
use crate::panels::Subject;
use crate::source::Span;
use crate::yaml::Type::{List, Named, Text};
use crate::yaml::{Fields, Key, Word, Yaml, key};

pub const ARRANGE: Key =
    key("arrange", List(&Named("arranged")), "States that stand in a row, in a column or on a ring");
pub const ARRANGED: &[Key] = &[
    key("row", List(&Text), "States from left to right"),
    key("column", List(&Text), "States from top to bottom"),
    key("ring", List(&Text), "The corners of a regular polygon, in order"),
];

/// In steps. Rounding errors stay far below it.
const TOLERANCE: f64 = 1e-6;

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Row,
    Column,
    Ring,
}

/// Some states in one form.
#[derive(Clone)]
pub struct Shape {
    form: Form,
    states: Vec<Word>,
    span: Span,
}

pub fn read(fields: Fields, faults: &mut Faults) -> Vec<Shape> {
    let Some(list) = fields.get(ARRANGE.name) else { return Vec::new() };
    let (entries, mut shapes) = (if list.is_map() { std::slice::from_ref(list) } else { list.items() }, Vec::new());
    for entry in entries.iter().map(|entry| entry.fields(&[ARRANGED], faults)).collect::<Vec<_>>() {
        for (key, form) in ARRANGED.iter().zip([Form::Row, Form::Column, Form::Ring]) {
            let Some((states, node)) = entry.list(key.name, faults, Yaml::word).zip(entry.get(key.name)) else {
                continue;
            };
            let (fewest, span) = (if form == Form::Ring { 3 } else { 2 }, node.span.clone());
            if states.len() < fewest {
                let hint = format!("list them, as in {}: [a, b, c]", key.name);
                faults.push(Diagnostic::new(format!("a {} needs {fewest} states or more", key.name), hint).at(&span));
            } else {
                shapes.push(Shape { form, states, span });
            }
        }
    }
    for other in
        ["layout", "levels", "like"].into_iter().filter(|other| !shapes.is_empty() && fields.get(other).is_some())
    {
        let message = format!("`arrange` and `{other}` both place the states");
        faults.push(Diagnostic::new(message, "remove one of them").at(&list.span));
    }
    shapes
}

/// On one axis, `to` is at least `distance` past `from`.
#[derive(Clone, Copy)]
struct Constraint {
    from: StateId,
    to: StateId,
    distance: f64,
}

fn constraints(form: Form, states: &[StateId], axis: usize) -> Vec<Constraint> {
    let corners = regular_polygon(states.len());
    let mut all = Vec::new();
    for (place, pair) in states.windows(2).enumerate() {
        let is_along = form == [Form::Row, Form::Column][axis];
        let distance =
            if form == Form::Ring { corners[place + 1][axis] - corners[place][axis] } else { f64::from(is_along) };
        all.push(Constraint { from: pair[0], to: pair[1], distance });
        all.extend((!is_along).then_some(Constraint { from: pair[1], to: pair[0], distance: -distance }));
    }
    all
}

/// Coordinates that meet the constraints of one connected group, or `None` if they contradict each other. It starts
/// from a spanning tree on which each holds exactly, and goes on as Bellman and Ford do.
fn solve(constraints: &[Constraint]) -> Option<BTreeMap<StateId, f64>> {
    let mut neighbours: BTreeMap<StateId, Vec<(StateId, f64)>> = BTreeMap::new();
    for &Constraint { from, to, distance } in constraints {
        neighbours.entry(from).or_default().push((to, distance));
        neighbours.entry(to).or_default().push((from, -distance));
    }
    let (mut at, mut waiting) = (BTreeMap::new(), vec![(constraints.first()?.from, 0.0)]);
    while let Some((state, coordinate)) = waiting.pop() {
        if let Entry::Vacant(entry) = at.entry(state) {
            entry.insert(coordinate);
            waiting.extend(neighbours[&state].iter().map(|&(other, distance)| (other, coordinate + distance)));
        }
    }
    for _ in 0..=at.len() {
        let mut has_moved = false;
        for &Constraint { from, to, distance } in constraints {
            if at[&to] < at[&from] + distance - TOLERANCE {
                at.insert(to, at[&from] + distance);
                has_moved = true;
            }
        }
        if !has_moved {
            return Some(at);
        }
    }
    None
}

fn group(shapes: &[(&Shape, Vec<StateId>)], names: &[String]) -> Fallible<Group> {
    let span = &shapes[shapes.len() - 1].0.span;
    let on_axis = |axis: usize| {
        let all: Vec<Constraint> =
            shapes.iter().flat_map(|(shape, states)| constraints(shape.form, states, axis)).collect();
        let hint = "keep the states that they share in one order, or take one of them out";
        solve(&all)
            .ok_or_else(|| Diagnostic::new("these states cannot stand as `arrange` asks all at once", hint).at(span))
    };
    let (x, y) = (on_axis(0)?, on_axis(1)?);
    let mut seen = BTreeSet::new();
    let states = shapes.iter().flat_map(|(_, states)| states).filter(|&&state| seen.insert(state));
    let members: Vec<(usize, [f64; 2])> = states.map(|&state| (state, [x[&state], y[&state]])).collect();
    for (place, (state, at)) in members.iter().enumerate() {
        let is_near = |(_, other): &&(usize, [f64; 2])| (at[0] - other[0]).powi(2) + (at[1] - other[1]).powi(2) < 0.5;
        if let Some((other, _)) = members[..place].iter().find(is_near) {
            let message = format!("`arrange` puts `{}` and `{}` in one place", names[*other], names[*state]);
            return Err(Diagnostic::new(message, "put them in one row or column, or leave one of them free").at(span));
        }
    }
    Ok(Group { members, is_ring: matches!(shapes, [(only, _)] if only.form == Form::Ring) })
}

pub fn groups(shapes: &[Shape], subject: &Subject, faults: &mut Faults) -> Vec<Group> {
    let (mut joined, mut found, drawn) =
        (UnionFind::new(subject.names.len()), Vec::new(), subject.machine.drawn_states());
    for shape in shapes {
        let states = shape.states.iter().filter_map(|name| faults.keep(subject.find_state(&name.text, &name.span)));
        let states: Vec<StateId> = states.filter(|&state| state < drawn).collect();
        states.windows(2).for_each(|pair| _ = joined.union(pair[0], pair[1]));
        found.extend((states.len() > 1).then_some((shape, states)));
    }
    found.sort_by_key(|(_, states)| joined.find(states[0]));
    let connected = found.chunk_by(|(_, one), (_, other)| joined.equiv(one[0], other[0]));
    connected.filter_map(|shapes| faults.keep(group(shapes, &subject.names))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn across(shapes: &[(Form, &[StateId])]) -> Option<Vec<f64>> {
        let all: Vec<Constraint> = shapes.iter().flat_map(|&(form, states)| constraints(form, states, 0)).collect();
        solve(&all).map(|at| at.values().map(|x| x - at[&0]).collect())
    }

    #[test]
    fn a_short_row_stretches_between_two_columns() {
        let shapes: [(Form, &[StateId]); 4] =
            [(Form::Row, &[0, 1, 2]), (Form::Row, &[3, 4]), (Form::Column, &[0, 3]), (Form::Column, &[2, 4])];
        assert_eq!(across(&shapes).unwrap(), [0.0, 1.0, 2.0, 0.0, 2.0]);
        assert_eq!(across(&[shapes[0], shapes[1], shapes[3]]).unwrap(), [0.0, 1.0, 2.0, 1.0, 2.0]);
    }

    #[test]
    fn two_orders_of_the_same_states_contradict_each_other() {
        assert_eq!(across(&[(Form::Row, &[0, 1, 2]), (Form::Row, &[2, 0])]), None);
        assert_eq!(across(&[(Form::Row, &[0, 1]), (Form::Column, &[0, 1])]), None);
    }
}
