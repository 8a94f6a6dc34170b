//! The quality of layouts on fresh automata, and the author's last word.

use serde_json::Value;

use crate::common::*;
use crate::support::generator;
use crate::support::score::Drawing;

const SEVEN: &str = "substitutions: {s: {a: ab, b: cd, c: e, d: fa, e: bg, f: f, g: ac}}\n";

pub fn corpus_drawings(seed: u64, count: usize) -> Vec<Drawing> {
    let folder = Folder::with_spec(generator::corpus(seed, count));
    folder.build(&["-f", "json", "-q"]);
    (0..count)
        .map(|index| Drawing::of_panel(&folder.json(&format!("out/spec/random-{index:03}.json"))["panels"][0]))
        .collect()
}

fn panel(options: &str) -> Value {
    geometry(&format!("{SEVEN}figures: {{f: {{automaton: s, {options}}}}}"), "f")["panels"][0].clone()
}

fn edge(panel: &Value, ends: [usize; 2]) -> crate::support::score::Edge {
    Drawing::of_panel(panel).edges.into_iter().find(|edge| edge.ends == ends).unwrap()
}

#[test]
fn fresh_automata_have_no_collision_and_few_crossings() {
    let drawings = corpus_drawings(11, 45);
    for (index, drawing) in drawings.iter().enumerate() {
        assert_eq!(drawing.collisions(), Vec::<&str>::new(), "automaton {index}");
    }
    assert!(drawings.iter().filter(|drawing| drawing.crossings() == 0).count() >= 36);
    assert!(drawings.iter().filter(|drawing| drawing.bounds().width() <= 345.0).count() >= 44);
}

/// A triangulation that is grown by putting each new state into a face, less some of its links.
fn planar_automaton(random: &mut fastrand::Rng, states: usize) -> (String, usize) {
    let (mut faces, mut links) = (vec![[0, 1, 2]; 2], vec![[0, 1], [1, 2], [2, 0]]);
    for new in 3..states {
        let [a, b, c] = faces.swap_remove(random.usize(..faces.len()));
        faces.extend([[a, b, new], [b, c, new], [c, a, new]]);
        links.push([a, new]);
        links.extend([[new, b], [c, new]].into_iter().filter(|_| random.u8(..4) > 0));
    }
    let transitions: Vec<String> = links.iter().map(|[from, to]| format!("[{from}, {}, {to}]", to % 10)).collect();
    (format!("automata: {{p: {{transitions: [{}]}}}}", transitions.join(", ")), links.len())
}

#[test]
fn automata_that_are_planar_by_construction_have_no_crossing() {
    let mut random = fastrand::Rng::with_seed(5);
    for states in 7..17 {
        let (spec, links) = planar_automaton(&mut random, states);
        // With fewer links, every connected graph is planar.
        assert!(links >= states + 3);
        let drawing = Drawing::of_panel(&geometry(&spec, "p")["panels"][0]);
        assert_eq!((drawing.crossings(), drawing.collisions()), (0, vec![]), "{spec}");
    }
}

#[test]
fn a_long_chain_is_folded() {
    let moves: Vec<String> = (0..80).map(|state| format!("[{state}, 0, {}]", state + 1)).collect();
    let figure = geometry(&format!("automata: {{c: {{transitions: [{}]}}}}", moves.join(", ")), "c");
    assert!(figure["width"].as_f64().unwrap() < 900.0);
    assert_eq!(Drawing::of_panel(&figure["panels"][0]).crossings(), 0);
}

#[test]
fn awkward_automata_have_no_collision() {
    let definitions = [
        "{initial: a, transitions: []}",
        "{states: [a, b, c, y, z], transitions: [[a, 0, b], [c, 1, a], [y, 0, y]]}",
        "{transitions: [[a, '0,1,2,3,4,5,6,7,8,9,10,11', a]]}",
        "{initial: [a, b, c], transitions: [[a, 0, a], [b, 0, b], [c, 0, c], [a, 1, b], [b, 1, c], [c, 1, a]]}",
        "{transitions: [[even, '[0,1], [1,0], [1,1]', a long name], [a long name, '[0,0]', b], [b, ε, even], [b, 1, a long name]]}",
        "{transitions: [[a, '[0,0], [1,1]', a], [a, '[0,1], [1,0]', b], [b, '[0,1], [1,0]', a], [b, '[0,0], [1,1]', b]]}",
    ];
    for (definition, style) in definitions
        .iter()
        .flat_map(|it| ["", "labels: beside, start-mark: arrow", "theme: slides"].map(|style| (it, style)))
    {
        let figure = geometry(&format!("style: {{{style}}}\nautomata: {{x: {definition}}}"), "x");
        assert_eq!(Drawing::of_panel(&figure["panels"][0]).collisions(), Vec::<&str>::new(), "{definition} {style}");
    }
}

#[test]
fn long_names_get_boxes() {
    let figure = geometry("automata: {x: {transitions: [[a, 0, even], [even, 0, a much longer name]]}}", "x");
    let shapes: Vec<&Value> = items(&figure["panels"][0]["states"]).iter().map(|state| &state["shape"]).collect();
    assert_eq!(shapes, ["circle", "box", "box"]);
}

#[test]
fn each_method_has_its_shape() {
    for method in ["auto", "line", "circle", "grid", "layered", "stress"] {
        assert_eq!(
            Drawing::of_panel(&panel(&format!("layout: {method}"))).collisions(),
            Vec::<&str>::new(),
            "{method}"
        );
    }
    assert!(positions(&panel("layout: line")).iter().all(|at| at.1 == 0.0));
    assert!(positions(&panel("layout: line, direction: down")).iter().all(|at| at.0 == 0.0 && at.1 >= 0.0));
    assert!(positions(&panel("layout: layered, direction: left")).iter().skip(1).all(|at| at.0 < 0.0));
    assert!(
        positions(&panel("layout: grid"))
            .iter()
            .all(|at| [at.0, at.1].iter().all(|it| (it / 56.9 - (it / 56.9).round()).abs() < 0.02))
    );
    let ring = positions(&panel("layout: circle"));
    let radius = ring.iter().map(|at| at.0).sum::<f64>() / 7.0;
    assert!(ring.iter().all(|at| ((at.0 - radius).hypot(at.1) - radius).abs() < 1.5), "{ring:?}");
}

#[test]
fn layered_layout_falls_back_with_a_warning_when_too_large() {
    let folder = Folder::with_spec(generator::large(100) + "figures: {f: {automaton: large, layout: layered}}");
    let output = folder.run(&["build", "spec.yaml", "-f", "json"]);
    assert_has(&String::from_utf8_lossy(&output.stderr), &["warning", "plain breadth-first layers"]);
    assert_eq!(Drawing::of_panel(&folder.json("out/spec/f.json")["panels"][0]).touching_states(), 0);
}

#[test]
fn pins_hold_and_the_rest_is_placed_around_them() {
    let panel = panel("pin: {a: [0, 0], g: [6, 0], f: [3.3, 2]}");
    let at = positions(&panel);
    assert_eq!([at[6], at[5]], [(171.0, 0.0), (94.0, -57.0)]);
    assert_eq!(Drawing::of_panel(&panel).collisions(), Vec::<&str>::new());
}

#[test]
fn sides_bends_and_labels_are_obeyed() {
    let options = "states: {a: {loop: below, start: above}}, edges: {a -> b: {bend: 60, label: left, at: 0.25}}";
    let panel = &geometry(&format!("{FIB}figures: {{f: {{automaton: fib, {options}}}}}"), "f")["panels"][0];
    let drawing = Drawing::of_panel(panel);
    let [a, b] = [0, 1].map(|state| drawing.states[state].rect);
    assert!(edge(panel, [0, 0]).label.y0 > a.y1 && drawing.marks[0].y1 < a.y0);
    let bent = edge(panel, [0, 1]);
    let quarter = bent.line[bent.line.len() / 4];
    assert!(bent.line.iter().any(|point| point.y < a.y0 - 5.0));
    assert!(bent.label.center().y < quarter.y && bent.label.center().x < a.center().midpoint(b.center()).x - 5.0);
}

#[test]
fn spacing_seed_and_width_are_obeyed() {
    assert_eq!(
        positions(&geometry(&format!("{FIB}figures: {{f: {{automaton: fib, spacing: 3cm}}}}"), "f")["panels"][0])[1],
        (85.0, 0.0)
    );
    assert!(
        (1..6)
            .any(|seed| positions(&panel(&format!("seed: {seed}, layout: stress")))
                != positions(&panel("layout: stress")))
    );
    let chain = |width: &str| {
        geometry(&format!("figures: {{f: {{automaton: 'a->b,b->c,c->d,d->e,e->e', max-width: {width}}}}}"), "f")
    };
    let [narrow, wide] = ["200pt", "12cm"].map(|it| chain(it)["width"].as_f64().unwrap());
    assert!(narrow <= 200.0 && wide > 250.0);
}

#[test]
fn like_keeps_another_figures_placement() {
    let spec = format!(
        "{SEVEN}figures: {{f: {{automaton: s, layout: circle}}, g: {{automaton: 'a->b,b->c,c->d,d->e,e->f,f->g,g->a', like: f}}}}"
    );
    assert_eq!(positions(&geometry(&spec, "g")["panels"][0]), positions(&geometry(&spec, "f")["panels"][0]));
}

#[test]
fn a_mirror_follows_its_pinned_original() {
    let spec = format!(
        "{FIB}figures: {{f: {{automaton: fib, pin: {{a: [0, 0], b: [0, 3]}}}}, g: {{automaton: {{mirror: fib}}}}}}"
    );
    assert_eq!(positions(&geometry(&spec, "g")["panels"][0])[1], (0.0, -85.0));
}

#[test]
fn printed_pins_reproduce_the_figure_under_any_seed() {
    for options in [
        "automaton: s",
        "automaton: {reverse: 'a->ab,b->c,c->cc'}\n    names: structure",
        "automaton: s\n    style: {theme: slides}",
    ] {
        let spec = format!("{SEVEN}figures:\n  f:\n    {options}\n");
        let pins = Folder::with_spec(&spec).ok(&["pins", "spec.yaml:f"]);
        assert_eq!(geometry(&format!("{spec}{pins}    seed: 5\n"), "f"), geometry(&spec, "f"), "{pins}");
    }
}

#[test]
fn a_collision_that_is_left_is_named_with_its_remedy() {
    let figure = "{automaton: 'a->c,b->b,c->c', pin: {a: [0, 0], b: [2, 0], c: [4, 0]}, edges: {a -> c: {bend: 0}}}";
    let output = Folder::with_spec(format!("figures: {{f: {figure}}}")).run(&["build", "spec.yaml"]);
    assert!(output.status.success());
    assert_has(
        &String::from_utf8_lossy(&output.stderr),
        &["warning", "the edge `a -> c` touches the state `b`", "`bend`"],
    );
}

#[test]
fn the_trace_names_each_method_and_changes_nothing() {
    let automata = [("sparse", "'a->ab,b->a'".to_owned()), ("dense", generator::divisibility(3, 14))];
    let folder = Folder::with_spec(generator::spec_of(&automata.map(|(name, it)| (name.to_owned(), it))));
    let draw = |name: &str, log: &str| {
        let mut command = folder.command(SUBSTFIG, &["draw", &format!("spec.yaml:{name}"), "-f", "json", "-o", "-"]);
        let output = command.env("SUBSTFIG_LOG", log).output().unwrap();
        (output.stdout, String::from_utf8(output.stderr).unwrap())
    };
    let stages = [
        ("sparse", ["2 states, 3 edges: planarisation: crossings 0", "lattice: score ", "result: score "]),
        ("dense", ["14 states, 42 edges: planarisation", "forces, settled: score ", "result: score "]),
    ];
    for (name, parts) in stages {
        let ((traced, trace), (plain, silence)) = (draw(name, "layout"), draw(name, "off"));
        assert_has(&trace, &parts);
        assert!(traced == plain && !silence.contains("score"), "{silence}");
    }
}
