//! Dense and large automata: no collision, few crossings, and on the page.

use std::sync::OnceLock;

use serde_json::Value;
use substfig::Format;

use crate::common::*;
use crate::support::generator;
use crate::support::score::{Drawing, fitted_size};

const NONE: [&str; 0] = [];

/// The geometry of each dense automaton, made once for all tests.
pub fn figures() -> &'static [(String, Value)] {
    static FIGURES: OnceLock<Vec<(String, Value)>> = OnceLock::new();
    FIGURES.get_or_init(|| {
        let automata = generator::dense();
        let folder = Folder::with_spec(generator::spec_of(&automata));
        assert!(!folder.warnings().contains("collision"));
        automata.into_iter().map(|(name, _)| (name.clone(), folder.json(&format!("out/spec/{name}.json")))).collect()
    })
}

fn panel(automaton: &str) -> Value {
    geometry(&format!("figures: {{f: {{automaton: {automaton}}}}}"), "f")["panels"][0].clone()
}

fn of_edges(edges: impl IntoIterator<Item = (usize, usize)>) -> String {
    let moves: Vec<String> = edges.into_iter().map(|(from, to)| format!("[{from}, {}, {to}]", to % 10)).collect();
    format!("{{transitions: [{}]}}", moves.join(", "))
}

#[test]
fn nothing_touches() {
    for (name, figure) in figures() {
        assert_eq!(Drawing::of_panel(&figure["panels"][0]).collisions(), NONE, "{name}");
    }
}

#[test]
fn most_are_legible_on_a_page_and_start_at_the_left_or_top() {
    let sizes: Vec<(&str, f64)> = figures().iter().map(|(name, it)| (name.as_str(), fitted_size(it))).collect();
    assert!(sizes.iter().filter(|(_, size)| *size >= 6.0).count() + 2 >= sizes.len(), "{sizes:?}");
    let starts_first = |figure: &Value| {
        let at = positions(&figure["panels"][0]);
        let is_first = |axis: fn(&(f64, f64)) -> f64| {
            let [low, high] = [f64::min, f64::max].map(|pick| at.iter().map(axis).fold(0.0, pick));
            -low <= (high - low) / 4.0
        };
        is_first(|it| it.0) || is_first(|it| it.1)
    };
    assert!(figures().iter().filter(|(_, it)| !starts_first(it)).count() <= 1);
}

#[test]
fn states_stand_in_rows_and_columns_and_start_marks_are_outside() {
    let drawings: Vec<Drawing> = figures().iter().map(|(_, it)| Drawing::of_panel(&it["panels"][0])).collect();
    let total = |count: fn(&Drawing) -> usize| drawings.iter().map(count).sum::<usize>();
    let (in_line, states) = (total(Drawing::states_in_line), total(|it| it.states.len()));
    assert!(4 * in_line >= 3 * states, "{in_line} of {states}");
    let (askew, straight) = (total(|it| it.askew_and_straight()[0]), total(|it| it.askew_and_straight()[1]));
    assert!(20 * askew < straight, "{askew} of {straight}");
    assert!(total(|it| it.is_walled_in().into()) <= 1);
}

#[test]
fn most_edges_are_straight_or_one_arc() {
    let edges: Vec<&Value> = figures().iter().flat_map(|(_, it)| items(&it["panels"][0]["edges"])).collect();
    let with_waypoints = edges.iter().filter(|edge| items(&edge["path"]).len() > 4).count();
    assert!(with_waypoints > 0 && 8 * with_waypoints <= edges.len(), "{with_waypoints} of {}", edges.len());
}

#[test]
fn complete_graphs_come_near_their_crossing_numbers() {
    for (states, least) in [(5, 1), (6, 3), (7, 9), (9, 36)] {
        let drawing =
            Drawing::of_panel(&panel(&of_edges((0..states).flat_map(|a| (a + 1..states).map(move |b| (a, b))))));
        assert!((least..=least * 5 / 4).contains(&drawing.crossings()), "K{states}: {}", drawing.crossings());
        assert_eq!(drawing.collisions(), NONE);
    }
}

#[test]
fn planar_automata_of_any_size_have_no_crossing() {
    let mut random = fastrand::Rng::with_seed(1);
    let grid = |side: usize| {
        let across = (0..side * side).filter(move |it| (it + 1) % side != 0).map(|it| (it, it + 1));
        across.chain((0..side * (side - 1)).map(move |it| (it, it + side)))
    };
    let diagonals = (0..56).filter(|it| (it + 1) % 8 != 0).map(|it| (it + 9, it));
    // Each new state is joined to the three corners of a triangle, and to one of them both ways. The triangle is one of
    // the `newest` last ones, so that a small number nests them deeply.
    let mut nested = |states: usize, newest: usize| {
        let (mut triangles, mut edges) = (vec![[0, 1, 2]], vec![(0, 1), (1, 2), (2, 0)]);
        for new in 3..states {
            let [a, b, c] =
                triangles.remove(triangles.len() - 1 - random.u32(..triangles.len().min(newest) as u32) as usize);
            edges.extend([(a, new), (new, a), (new, b), (new, c)]);
            triangles.extend([[a, b, new], [b, c, new], [c, a, new]]);
        }
        of_edges(edges)
    };
    let two_hubs = (2..60).flat_map(|state| [(state, 0), (1, state), (state, state + 1)]);
    let automata = [
        ("16 nested triangles", nested(16, usize::MAX)),
        ("100 nested triangles", nested(100, usize::MAX)),
        ("deeply nested triangles", nested(60, 3)),
        ("binary tree", of_edges((1..127).map(|it| ((it - 1) / 2, it)))),
        ("random tree", of_edges((1..260).map(|it| (random.u32(..it) as usize, it as usize)))),
        ("grid", of_edges(grid(16))),
        ("triangular grid", of_edges(grid(8).chain(diagonals))),
        ("two hubs", of_edges(two_hubs)),
    ];
    for (name, automaton) in automata {
        let drawing = Drawing::of_panel(&panel(&automaton));
        assert_eq!((drawing.crossings(), drawing.collisions()), (0, Vec::new()), "{name}");
    }
}

#[test]
fn a_hundred_states_have_no_collision_and_more_have_no_edge_through_a_state() {
    assert_eq!(Drawing::of_panel(&panel(&generator::random(100))).collisions(), NONE);
    let folder = Folder::with_spec(generator::large(400));
    assert_has(&folder.warnings(), &["too dense to be read"]);
    let drawing = Drawing::of_panel(&folder.json("out/spec/large.json")["panels"][0]);
    assert_eq!((drawing.touching_states(), drawing.edges_through_states()), (0, 0));
}

#[test]
fn states_never_share_a_point_however_many_crossings_that_would_save() {
    let complete = of_edges((0..34).flat_map(|a| (0..34).map(move |b| (a, b))));
    for automaton in [complete, generator::random(1000)] {
        let panel = panel(&automaton);
        let states = Drawing::of_panel(&serde_json::json!({"states": panel["states"], "edges": [], "marks": []}));
        assert_eq!(states.touching_states(), 0);
    }
}

#[test]
fn a_state_with_many_edges_grows_to_hold_their_tips() {
    let panel = panel(&of_edges((0..30).flat_map(|it| [(it, it + 1), (it, 30)])));
    let (drawing, hub) =
        (Drawing::of_panel(&panel), items(&panel["states"]).iter().position(|it| it["name"] == "30").unwrap());
    let tips: Vec<_> =
        drawing.edges.iter().filter(|it| it.ends[1] == hub).map(|it| it.line[it.line.len() - 1]).collect();
    assert_eq!((tips.len(), drawing.collisions()), (30, Vec::new()));
    let distances =
        tips.iter().enumerate().flat_map(|(index, tip)| tips[..index].iter().map(|other| other.distance(*tip)));
    let nearest = distances.fold(f64::MAX, f64::min);
    assert!(nearest > 2.0, "{nearest}");
}

#[test]
fn the_authors_method_keeps_its_shape_and_the_drawing_grows() {
    let automaton = generator::comparison(&[3, -5]);
    for method in ["line", "circle", "grid", "layered", "stress"] {
        let panel = panel(&format!("{automaton}, layout: {method}"));
        assert_eq!(Drawing::of_panel(&panel).collisions(), NONE, "{method}");
        assert!(method != "line" || positions(&panel).iter().all(|at| at.1 == 0.0));
    }
}

#[test]
fn a_few_pins_hold_in_a_dense_automaton() {
    let panel = panel(&format!("{}, pin: {{0: [0, 0], 5: [9, -4], 7: [3, -10]}}", generator::divisibility(3, 14)));
    let at = positions(&panel);
    assert_eq!([at[5], at[7]], [(256.0, 114.0), (85.0, 285.0)]);
    assert_eq!(Drawing::of_panel(&panel).collisions(), NONE);
}

#[test]
fn edges_thread_between_pinned_states() {
    // No straight line and no single arc leads from 0 to 1 through this wall, whose one gap is off the middle.
    let wall: String = (2..12)
        .map(|it| format!(", {it}: [3, {}]", 1.1 * f64::from(it - 7) + if it > 7 { 1.0 } else { 0.0 }))
        .collect();
    let states: Vec<String> = (0..12).map(|it| it.to_string()).collect();
    let panel = panel(&format!(
        "{{states: [{}], transitions: [[0, a, 1]]}}, pin: {{0: [0, 0], 1: [9, 0]{wall}}}",
        states.join(", ")
    ));
    assert_eq!(Drawing::of_panel(&panel).collisions(), NONE);
}

#[test]
fn the_mirror_of_a_dense_automaton_keeps_its_curves() {
    let spec = format!(
        "automata: {{x: {}}}\nfigures: {{f: x, g: {{automaton: {{mirror: x}}}}}}",
        generator::divisibility(3, 14)
    );
    let [original, mirror] = ["f", "g"].map(|name| Drawing::of_panel(&geometry(&spec, name)["panels"][0]));
    assert_eq!(mirror.collisions(), NONE);
    assert!(mirror.crossings() <= original.crossings() * 6 / 5, "{} {}", mirror.crossings(), original.crossings());
}

#[test]
fn waypoints_are_printed_by_pins_and_read_back() {
    let spec = format!("figures:\n  f:\n    automaton: {}\n", generator::addition(&[2, 3, 5, -1]));
    let pins = Folder::with_spec(&spec).ok(&["pins", "spec.yaml:f"]);
    assert_has(&pins, &["via: [[", "tuples: digits"]);
    assert_eq!(geometry(&format!("{spec}{pins}    seed: 5\n"), "f"), geometry(&spec, "f"), "{pins}");
}

#[test]
fn waypoints_are_passed_in_every_format() {
    let spec = "figures: {f: {automaton: 'a->b,b->b', pin: {a: [0, 0], b: [6, 0]}, edges: {a -> b: {via: [[2, 1], [4, -1]]}}}}";
    let panel = &geometry(spec, "f")["panels"][0];
    let path = items(&edge_between(panel, ["a", "b"])["path"]);
    let from_a = |point: &Value| {
        [(0, "x"), (1, "y")]
            .map(|(at, axis)| (point[at].as_f64().unwrap() - panel["states"][0][axis].as_f64().unwrap()).round())
    };
    assert_eq!((path.len(), from_a(&path[3]), from_a(&path[6])), (10, [57.0, -28.0], [114.0, 28.0]));
    let tikz = regex::Regex::new(
        r"\(a[.\d]*\) to\[out=.*\] \(2,1\)\n +to\[out=.*\{\$0\$\} \(4,-1\)\n +to\[out=.*\(b[.\d]*\);",
    )
    .unwrap();
    assert!(tikz.is_match(&render(spec, "f", Format::Tikz)));
    let dot = render(spec, "f", Format::Dot);
    assert_eq!(dot.split("pos=\"e,").nth(1).unwrap().split('"').next().unwrap().split(' ').count(), 11);
}

#[test]
fn waypoints_that_cannot_hold_are_refused() {
    let faults = [
        ("edges: {a -> b: {via: [[1, 1]]}}", "needs both its states pinned"),
        ("pin: {a: [0, 0], b: [2, 0]}, edges: {a -> b: {via: [[1, 1]], bend: 10}}", "both `bend` and `via`"),
        ("pin: {a: [0, 0], b: [2, 0]}, edges: {b -> b: {via: [[1, 1]]}}", "a loop has no bend and no waypoints"),
        ("pin: {a: [0, 0], b: [2, 0]}, edges: {a -> b: {via: [1, 1]}}", "[[x, y], …]"),
    ];
    for (options, message) in faults {
        let folder = Folder::with_spec(format!("figures: {{f: {{automaton: 'a->b,b->b', {options}}}}}"));
        assert_has(&folder.fails(&["build", "spec.yaml"]), &[message]);
    }
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let folder = Folder::with_spec(format!("automata: {{x: {}}}", generator::divisibility(3, 11)));
    let [one, four] = ["1", "4"].map(|threads| {
        let mut command = folder.command(SUBSTFIG, &["draw", "spec.yaml", "-f", "json", "-o", "-"]);
        command.env("RAYON_NUM_THREADS", threads).output().unwrap().stdout
    });
    assert!(!one.is_empty() && one == four);
}

#[test]
fn parallel_edges_have_no_collision() {
    for seed in 0..8 {
        let mut random = fastrand::Rng::with_seed(seed);
        let moves: Vec<String> = (0..24).map(|it| format!("[{}, {}, {}]", it / 4, it % 4, random.u8(..6))).collect();
        let panel = panel(&format!("{{transitions: [{}]}}, parallel: true", moves.join(", ")));
        assert_eq!(Drawing::of_panel(&panel).collisions(), NONE, "{seed}");
    }
}

#[test]
fn a_drawing_that_can_never_be_read_stops_growing() {
    let folder = Folder::with_spec(generator::spec_of(&[("f".to_owned(), generator::divisibility(12, 53))]));
    let said = folder.warnings();
    assert_has(&said, &["too dense to be read", "`table`"]);
    assert_eq!(said.matches("warning:").count(), 1, "{said}");
    let figure = folder.json("out/spec/f.json");
    assert!(["width", "height"].iter().all(|side| figure[side].as_f64().unwrap() < 3000.0));
}
