//! Rows, rails and rings: those that an author asks for, and those that layout finds.

use std::collections::BTreeMap;

use kurbo::Point;
use serde_json::Value;

use crate::common::*;
use crate::support::generator;
use crate::support::score::Drawing;

/// The places of the states of a figure that has no collision, and its crossings.
fn drawn(figure: &str) -> (BTreeMap<String, Point>, usize) {
    let panel: Value = geometry(&format!("figures: {{f: {{{figure}}}}}"), "f")["panels"][0].take();
    let drawing = Drawing::of_panel(&panel);
    assert_eq!(drawing.collisions(), Vec::<&str>::new(), "{figure}");
    let place = |state: &Value| {
        let center = Point::new(state["x"].as_f64().unwrap(), state["y"].as_f64().unwrap());
        (state["name"].as_str().unwrap().to_owned(), center)
    };
    (items(&panel["states"]).iter().map(place).collect(), drawing.crossings())
}

fn is_row(at: &BTreeMap<String, Point>, names: &str) -> bool {
    let points: Vec<Point> = names.split(' ').map(|name| at[name]).collect();
    points.windows(2).all(|pair| pair[0].x < pair[1].x && (pair[0].y - pair[1].y).abs() < 0.01)
}

fn is_column(at: &BTreeMap<String, Point>, names: &str) -> bool {
    is_row(&at.iter().map(|(name, point)| (name.clone(), Point::new(point.y, point.x))).collect(), names)
}

fn is_regular(at: &BTreeMap<String, Point>, names: &str) -> bool {
    let corners: Vec<Point> = names.split(' ').map(|name| at[name]).collect();
    let chord = |from: usize, steps: usize| corners[from].distance(corners[(from + steps) % corners.len()]);
    (0..corners.len()).all(|from| (1..3).all(|steps| (chord(from, steps) - chord(0, steps)).abs() < 0.8))
}

const SEVEN: &str = "automaton: 'a->ab,b->cd,c->e,d->fa,e->bg,f->f,g->ac'";

#[test]
fn rows_columns_and_rings_are_as_the_author_says() {
    let (at, _) = drawn(&format!("{SEVEN}, arrange: [{{row: [a, b, c]}}, {{column: [c, e, g]}}]"));
    assert!(is_row(&at, "a b c") && is_column(&at, "c e g"));
    let (at, _) = drawn(&format!("{SEVEN}, arrange: [{{ring: [a, b, c, e, g]}}, {{row: [d, f]}}]"));
    assert!(is_regular(&at, "a b c e g") && is_row(&at, "d f"));
    let (at, _) = drawn(&format!("{SEVEN}, arrange: {{column: [a, b, c]}}, pin: {{b: [0, 0], g: [3, 0]}}"));
    assert!(is_column(&at, "a b c") && is_row(&at, "b g"));
}

#[test]
fn a_row_holds_in_a_dense_and_in_a_large_automaton() {
    for automaton in [generator::divisibility(3, 14), generator::random(70)] {
        let (at, _) = drawn(&format!("automaton: {automaton}, arrange: [{{row: [0, 1, 2, 3]}}]"));
        assert!(is_row(&at, "0 1 2 3"));
    }
}

#[test]
fn an_arrangement_that_cannot_be_is_refused() {
    for (keys, error) in [
        ("arrange: [{row: [a, x]}]", "unknown state `x`"),
        ("arrange: [{ring: [a, b]}]", "a ring needs 3 states or more"),
        ("arrange: [{row: [a, b, a]}]", "cannot stand as `arrange` asks"),
        ("arrange: [{row: [a, b]}, {column: [a, b]}]", "cannot stand as `arrange` asks"),
        ("arrange: [{row: [a, b]}, {row: [a, c]}]", "puts `b` and `c` in one place"),
        ("arrange: [{row: [a, b]}], layout: circle", "`arrange` and `layout` both place the states"),
    ] {
        let folder = Folder::with_spec(format!("figures: {{f: {{{SEVEN}, {keys}}}}}"));
        assert_has(&folder.fails(&["build", "spec.yaml"]), &[error, "spec.yaml:1:"]);
    }
}

#[test]
fn a_chain_with_nested_back_edges_is_a_row() {
    let (at, crossings) = drawn("automaton: 'a->ab,b->ac,c->ad,d->ae,e->a'");
    assert!(is_row(&at, "a b c d e") && crossings == 0);
}

#[test]
fn a_ladder_is_on_two_rails_with_its_dead_state_aside() {
    let transitions = "[p,0,q], [q,0,r], [r,0,s], [q,1,x], [r,1,y], [s,1,z], [z,1,y], [y,1,x]";
    let (mut at, crossings) = drawn(&format!("automaton: {{complete: {{final: [x], transitions: [{transitions}]}}}}"));
    assert!(is_row(&at, "p q r s") && is_row(&at, "x y z") && is_column(&at, "q x") && crossings == 0);
    let lower = at["x"].y;
    at.retain(|name, _| !"pqrsxyz".contains(name.as_str()));
    assert!(at.len() == 1 && at.values().all(|dead| dead.y > lower));
}

#[test]
fn a_strong_component_that_is_a_cycle_is_a_regular_polygon() {
    let (at, crossings) = drawn(
        "automaton: {transitions: [[0,0,1], [0,1,2], [1,1,2], [1,0,3], [2,0,3], [3,0,4], [4,0,5], [5,0,6], [6,0,7], [7,0,3]]}",
    );
    assert!(is_regular(&at, "3 4 5 6 7") && crossings == 0);
}

#[test]
fn labels_slope_along_their_edges_and_are_never_upside_down() {
    let spec = "figures: {f: {automaton: {transitions: [[a, left, b], [b, down, c], [c, back, a], [c, loop, c], [b, level, a]]}, \
        pin: {a: [0, 0], b: [4, 3], c: [4, 0]}, edges: {a -> b: {bend: 0}, b -> a: {sloped: false}}, style: {sloped: true}}}";
    let figure = geometry(spec, "f");
    let angle = |ends| edge_between(&figure["panels"][0], ends)["label"]["angle"].as_f64().map(f64::round);
    assert_eq!([["a", "b"], ["b", "c"], ["c", "c"], ["b", "a"]].map(angle), [Some(37.0), Some(90.0), None, None]);
    assert!(angle(["c", "a"]).is_none_or(|angle| angle == 0.0));
    assert_has(&render(spec, "f", substfig::Format::Tikz), &["sloped", "rotate=90"]);
}
