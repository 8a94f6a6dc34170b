//! A small change to a pinned figure moves little else.

use serde_json::Value;

use crate::common::*;
use crate::support::generator;
use crate::support::score::Drawing;

/// The states by name, and the edges by their ends' names, with coordinates from the first state in hundredths of a point.
fn parts(folder: &Folder) -> std::collections::BTreeMap<String, Vec<i64>> {
    folder.build(&["-f", "json"]);
    let panel = &folder.json("out/spec/f.json")["panels"][0];
    assert_eq!(Drawing::of_panel(panel).collisions(), Vec::<&str>::new());
    let states = items(&panel["states"]);
    let origin = (states[0]["x"].as_f64().unwrap(), states[0]["y"].as_f64().unwrap());
    let place = |x: &Value, y: &Value| {
        [x.as_f64().unwrap() - origin.0, y.as_f64().unwrap() - origin.1].map(|it| (it * 100.0).round() as i64)
    };
    let name = |state: &Value| states[state.as_u64().unwrap() as usize]["name"].as_str().unwrap();
    let edges = items(&panel["edges"]).iter().map(|edge| {
        let path = items(&edge["path"]).iter().flat_map(|point| place(&point[0], &point[1]));
        (
            format!("{} -> {}", name(&edge["from"]), name(&edge["to"])),
            path.chain(place(&edge["label"]["x"], &edge["label"]["y"])).collect(),
        )
    });
    states
        .iter()
        .map(|state| (state["name"].as_str().unwrap().to_owned(), place(&state["x"], &state["y"]).to_vec()))
        .chain(edges)
        .collect()
}

/// Those that are new, or differ by more than the rounding of the geometry.
fn changed_by(folder: &Folder, change: impl FnOnce()) -> Vec<String> {
    let before = parts(folder);
    change();
    let is_same =
        |old: &Vec<i64>, new: &Vec<i64>| old.len() == new.len() && old.iter().zip(new).all(|(a, b)| (a - b).abs() <= 1);
    parts(folder)
        .into_iter()
        .filter(|(name, new)| !before.get(name).is_some_and(|old| is_same(old, new)))
        .map(|(name, _)| name)
        .collect()
}

fn pinned(spec: &str) -> Folder {
    let folder = Folder::with_spec(spec);
    folder.ok(&["pins", "spec.yaml:f", "--write"]);
    folder
}

const ROW: &str = "figures:\n  f:\n    automaton: {transitions: [[a, 0, b], [b, 0, c], [a, 1, d], [d, 1, d], [c, 1, e]]}\n    \
    pins: [{pin: {a: [0, 0], b: [3, 0], c: [7, 0], d: [0, -3], e: [7, -3]}}]\n";

#[test]
fn a_moved_state_takes_its_edges_along_and_others_make_way() {
    let folder = pinned(ROW);
    let moved = |to: &str| changed_by(&folder, || _ = folder.ok(&["pins", "spec.yaml:f", "--write", "--move", to]));
    assert_eq!(moved("d=1,-3"), ["a -> d", "d", "d -> d"]);
    assert_eq!(moved("d=7,-1.5"), ["a -> d", "c -> e", "d", "d -> d"]);
}

#[test]
fn a_bent_edge_alone_changes() {
    let folder = pinned(ROW);
    let bend = || _ = folder.ok(&["pins", "spec.yaml:f", "--write", "--bend", "b->c=-33"]);
    assert_eq!(changed_by(&folder, bend), ["b -> c"]);
    assert_has(&folder.read("spec.yaml"), &["b -> c: {bend: -33,"]);
}

#[test]
fn a_wrong_change_is_refused() {
    let folder = pinned(ROW);
    for (flag, change, error) in [
        ("--move", "x=1,2", "unknown state `x`"),
        ("--move", "a=1", "give a state and its place"),
        ("--move", "a=nan,1", "give a state and its place"),
        ("--bend", "b -> a=10", "unknown edge `b -> a`"),
        ("--bend", "d -> d=10", "a loop has no bend"),
    ] {
        assert_has(&String::from_utf8_lossy(&folder.run(&["pins", "spec.yaml:f", flag, change]).stderr), &[error]);
    }
}

#[test]
fn in_a_dense_automaton_a_move_leaves_no_collision_and_most_edges_alone() {
    let folder = pinned(&generator::spec_of(&[("f".to_owned(), generator::divisibility(2, 17))]));
    let spec = folder.read("spec.yaml");
    let pins: serde_yaml::Value = serde_yaml::from_str(&spec).unwrap();
    for (state, at) in pins["figures"]["f"]["pins"][0]["pin"].as_mapping().unwrap().iter().skip(1).step_by(3) {
        folder.write("spec.yaml", &spec);
        let state = serde_yaml::to_string(state).unwrap().trim().to_owned();
        let to = format!("{state}={},{}", at[0].as_f64().unwrap() + 0.5, at[1].as_f64().unwrap() + 0.3);
        let changed = changed_by(&folder, || _ = folder.ok(&["pins", "spec.yaml:f", "--write", "--move", &to]));
        assert_eq!(Vec::from_iter(changed.iter().filter(|name| !name.contains("->"))), [&state]);
        assert!(changed.len() <= 9, "{changed:?}");
    }
}

#[test]
fn new_states_and_edges_are_fitted_in() {
    let folder = pinned(ROW);
    let more = "[c, 1, e], [e, 0, f], [f, 0, d], [f, 1, f], [a, 2, c], [b, 1, a]";
    let changed =
        changed_by(&folder, || folder.write("spec.yaml", folder.read("spec.yaml").replace("[c, 1, e]", more)));
    assert_eq!(changed, ["a -> c", "b -> a", "e -> f", "f", "f -> d", "f -> f"]);
}
