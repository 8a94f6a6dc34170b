//! Extension graphs, plots, marked words, bare trees and plain graphs, against values from their definitions.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use substfig::{Automaton, Format};

use crate::common::*;

const NAMED: &str = "substitutions:
  fib: {a: ab, b: a}
  tm: {0: 01, 1: 10}
  trib: {1: 12, 2: 13, 3: 1}
  rs: {rules: 'a->ab,b->ac,c->db,d->dc', output: {a: 1, b: 1, c: -1, d: -1}}
";

fn spec(figure: &str) -> String {
    format!("{NAMED}figures:\n  f: {figure}\n")
}

fn panels(figure: &str) -> Vec<Value> {
    assert_eq!(Folder::with_spec(spec(figure)).warnings(), "", "{figure}");
    items(&geometry(&spec(figure), "f")["panels"]).to_vec()
}

fn panel(figure: &str) -> Value {
    panels(figure).remove(0)
}

fn refusal(figure: &str) -> String {
    Folder::with_spec(spec(figure)).fails(&["build", "spec.yaml", "-f", "json"])
}

fn texts(list: &Value, key: &str) -> Vec<String> {
    items(list).iter().map(|item| item[key].as_str().unwrap().to_owned()).collect()
}

fn links(panel: &Value) -> String {
    let names = texts(&panel["states"], "name");
    let link = |edge: &Value| ["from", "to"].map(|end| names[edge[end].as_u64().unwrap() as usize].as_str()).join("–");
    items(&panel["edges"]).iter().map(link).collect::<Vec<_>>().join(" ")
}

fn rect(item: &Value) -> kurbo::Rect {
    let [x, y, w, h] = ["x", "y", "w", "h"].map(|key| item[key].as_f64().unwrap());
    kurbo::Rect::from_center_size((x, y), (w, h))
}

fn series(figure: &str) -> Vec<String> {
    items(&panel(figure)["series"]).iter().map(|series| joined(&series["values"], " ")).collect()
}

/// Rules on a, b and c with the fixed point that starts with a, and a long prefix of it. Each is primitive.
fn seeded_substitutions() -> impl Iterator<Item = (String, Vec<u8>)> {
    let mut state = 23_u32;
    let mut letter = move || {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        char::from(b'a' + (state >> 24) as u8 % 3)
    };
    (0..8).map(move |_| {
        let images = [format!("ab{}", letter()), format!("{}c", letter()), format!("a{}", letter())];
        let mut word = b"a".to_vec();
        while word.len() < 60_000 {
            word = word.iter().flat_map(|letter| images[usize::from(letter - b'a')].bytes()).collect();
        }
        (format!("'a->{}, b->{}, c->{}'", images[0], images[1], images[2]), word)
    })
}

#[test]
fn extension_graphs_have_the_edges_of_their_definition() {
    for (figure, edges) in [
        ("{extension-graph: tm, word: 010}", "0–1 1–0"),
        ("{extension-graph: tm, word: 10, left: 2, right: 2}", "00–11 01–01 01–10 10–01"),
        ("{extension-graph: fib, word: ε}", "a–a a–b b–a"),
        ("{extension-graph: trib, word: 1}", "1–2 2–1 2–2 2–3 3–2"),
    ] {
        let graph = panel(figure);
        assert_eq!(links(&graph), edges);
        let columns: Vec<f64> = items(&graph["states"]).iter().map(|state| rect(state).center().x).collect();
        assert!(columns.is_sorted() && columns.chunk_by(|a, b| a == b).count() == 2, "{columns:?}");
    }
    assert_has(&refusal("{extension-graph: fib, word: bb}"), &["`bb` is not a factor"]);
    assert_has(&refusal("{extension-graph: fib, word: a, left: 0}"), &["a length of 1 or more"]);
    assert_has(&refusal("{extension-graph: 'a->aa'}"), &["no bispecial factor"]);
}

#[test]
fn a_grid_has_each_bispecial_factor_with_its_multiplicity() {
    let captions: Vec<String> = panels("{extension-graph: tm, length: 3}")
        .iter()
        .map(|panel| texts(&panel["texts"], "text").concat().replace(' ', ""))
        .collect();
    assert_eq!(captions, ["εm=1", "0m=0", "1m=0", "01m=1", "10m=1", "010m=-1", "101m=-1"]);
}

#[test]
fn info_says_whether_a_sequence_is_dendric_and_how_far_it_looked() {
    let info = |rules: &str| rules.parse::<Automaton>().unwrap().info(20).unwrap();
    let (tribonacci, thue_morse) = (info("1->12, 2->13, 3->1"), info("0->01, 1->10"));
    assert_eq!(
        (tribonacci.dendric, tribonacci.dendric_searched, tribonacci.dendric_witness),
        (Some(true), Some(20), None)
    );
    assert_eq!((thue_morse.dendric, thue_morse.dendric_witness), (Some(false), Some(Vec::new())));
    // In the period-doubling word, a can have either letter on each side.
    assert_eq!(info("a->ab, b->aa").dendric_witness.unwrap().concat(), "a");
}

#[test]
fn series_have_their_known_values() {
    assert_eq!(series("{plot: {sum: rs}, length: 13}"), ["0 1 2 3 2 3 4 3 4 5 6 7 6"]);
    assert_eq!(series("{plot: {abelian: tm}, length: 9}"), ["1 2 3 2 3 2 3 2 3"]);
    assert_eq!(series("{plot: {abelian: trib}, length: 13}"), ["1 3 3 4 3 4 4 4 3 4 4 4 4"]);
    let several =
        series("{plot: [tm, {count: fib, letter: a}, {basis: fib}, {complexity: tm}, {values: [0, 1.5]}], length: 5}");
    assert_eq!(several, ["0 1 1 0 1", "0 1 1 2 3", "1 2 3 5 8", "1 2 4 6 10", "0 1.5"]);
    assert_eq!(series("{plot: {discrepancy: tm, letter: 1}, length: 4}"), ["0 -0.5 0 0.5"]);
}

#[test]
fn seeded_substitutions_agree_with_brute_force() {
    for (rules, word) in seeded_substitutions() {
        let counts = |window: &[u8]| b"abc".map(|letter| window.iter().filter(|&&own| own == letter).count());
        let abelian = |n: usize| if n == 0 { 1 } else { word.windows(n).map(counts).collect::<BTreeSet<_>>().len() };
        let spelled =
            |value: &dyn Fn(usize) -> usize| (0..7).map(|n| value(n).to_string()).collect::<Vec<_>>().join(" ");
        assert_eq!(
            series(&format!("{{plot: [{{abelian: {rules}}}, {{count: {rules}, letter: b}}], length: 7}}")),
            [spelled(&abelian), spelled(&|n| counts(&word[..n])[1])],
            "{rules}"
        );
        let text = |letters: &[u8]| String::from_utf8(letters.to_vec()).unwrap();
        let around = word.windows(5).filter(|window| &window[2..4] == b"ab");
        let edges: BTreeSet<String> =
            around.map(|window| format!("{}–{}", text(&window[..2]), text(&window[4..]))).collect();
        let drawn = links(&panel(&format!("{{extension-graph: {rules}, word: ab, left: 2}}")));
        assert_eq!(drawn, Vec::from_iter(edges).join(" "), "{rules}");
    }
}

#[test]
fn a_plot_reads_b_files_and_spreadsheets() {
    let folder = Folder::with_spec(spec("{plot: [{file: b000045.txt}, {file: data.csv, column: odd}]}"));
    folder.write("b000045.txt", "# Fibonacci\n0 0\n1 1\n2 1\n3 2\n");
    folder.write("data.csv", "\u{feff}n;even;odd\r\n1;2;1,5\r\n2;4;3\r\n");
    folder.build(&["-f", "json"]);
    assert_eq!(
        folder.json("out/spec/f.json")["panels"][0]["series"],
        json!([{"label": "b000045", "values": [0, 1, 1, 2]}, {"label": "odd", "values": [1.5, 3], "n": [1, 2]}])
    );
}

#[test]
fn a_long_plot_is_a_small_file_with_all_its_values() {
    let figure = spec("{plot: [{sum: rs}, {terms: rs}], length: 100000}");
    assert!([Format::Svg, Format::Tikz].iter().all(|&format| render(&figure, "f", format).len() < 100_000));
    assert_eq!(items(&geometry(&figure, "f")["panels"][0]["series"][0]["values"]).len(), 100_000);
}

#[test]
fn return_words_and_cuttings_are_computed() {
    let marked = |figure: &str| {
        BTreeSet::from_iter(texts(&panel(figure)["texts"], "text").into_iter().filter(|text| text != "⋯"))
    };
    assert_eq!(Vec::from_iter(marked("{strip: fib, marks: [{returns: aba}]}")), ["ab", "aba"]);
    assert_eq!(Vec::from_iter(marked("{strip: tm, length: 32, marks: [{returns: 01}]}")), ["01", "010", "011", "0110"]);
    // abaab aba abaab: the images of a, b and a under σ³.
    let cut = panel("{strip: fib, length: 13, marks: [{cutting: 3}]}");
    let blocks = items(&cut["texts"]).iter().filter(|text| text["text"] != "⋯");
    let mut middles: Vec<f64> = blocks.map(|text| rect(text).center().x).collect();
    middles.sort_by(f64::total_cmp);
    let expected = [2, 6, 10].map(|cell| rect(&cut["cells"][cell]).center().x);
    assert!(
        middles.len() == 3 && middles.iter().zip(expected).all(|(own, cell)| (own - cell).abs() < 1.0),
        "{middles:?}"
    );
    assert_has(&refusal("{strip: fib, length: 5, marks: [{brace: 3..7}]}"), &["outside this row", "from 0 to 4"]);
}

#[test]
fn the_texts_of_marks_touch_neither_each_other_nor_the_cells() {
    let marks = (0..8).map(|at| format!("{{brace: {at}..{}, text: $uvw_{at}$}}, {{at: {at}, text: $i+{at}$}}", at + 3));
    let strip = panel(&format!("{{strip: fib, marks: [{}]}}", marks.collect::<Vec<_>>().join(", ")));
    let boxes: Vec<_> = items(&strip["texts"]).iter().map(rect).collect();
    assert_eq!(boxes.len(), 17);
    for (index, own) in boxes.iter().enumerate() {
        let mut others = boxes[..index].iter().copied().chain(items(&strip["cells"]).iter().map(rect));
        assert!(others.all(|other| !other.overlaps(*own)), "{own:?}");
    }
}

#[test]
fn natural_lengths_are_in_the_golden_ratio_and_segments_in_their_own() {
    let widths =
        |figure: &str| items(&panel(figure)["cells"]).iter().map(|cell| rect(cell).width()).collect::<Vec<_>>();
    let tiles = widths("{strip: fib, length: 2, lengths: natural}");
    assert!((tiles[0] / tiles[1] - 1.618).abs() < 0.005, "{tiles:?}");
    let stack = widths("{stack: fib, depth: 2, lengths: natural}");
    assert!((stack[0] / stack[1] - 1.618).abs() < 0.005 && (stack[1] / stack[3] - 1.618).abs() < 0.005, "{stack:?}");
    let segments = widths("{segments: [[$x$, $x$, $x^R$], [{text: $z$, length: 3}]]}");
    assert!((segments[3] - segments[..3].iter().sum::<f64>()).abs() < 0.05, "{segments:?}");
}

#[test]
fn a_two_sided_word_grows_from_its_seed() {
    let word = |figure: &str| texts(&panel(figure)["cells"], "text").concat();
    assert_eq!(word("{strip: fib, start: b.a, length: 10}"), "abaababaab");
    assert_eq!(word("{strip: fib, start: a.a, length: 10}"), "ababaabaab");
    assert_eq!(word("{strip: fib, start: bb, depth: 3}"), "abaaba");
}

#[test]
fn hofstadters_tree_is_the_fibonacci_tree_numbered_breadth_first() {
    let tree = panel("{tree: fib, depth: 6, nodes: index, first: 3, look: bare, max-width: 600}");
    let mut parent = vec![0, 1];
    (2..60).for_each(|n| parent.push(n - parent[parent[n - 1]]));
    let expected: Vec<String> = (4..3 + items(&tree["states"]).len()).map(|n| format!("{}–{n}", parent[n])).collect();
    assert!(links(&tree).starts_with("3–4 3–5 4–6 4–7 5–8 "));
    assert_eq!(links(&tree), expected.join(" "));
}

#[test]
fn each_part_of_a_bare_tree_can_be_set_alone() {
    let parts = |options: &str| {
        let figure = format!("{{tree: fib, depth: 2, {options}}}");
        let (tree, tikz) = (panel(&figure), render(&spec(&figure), "f", Format::Tikz));
        let edge = &tree["edges"][0];
        [
            !tikz.contains("draw=none"),
            edge["tip"] != false,
            edge["label"]["text"] != "",
            !items(&tree["marks"]).is_empty(),
        ]
    };
    assert_eq!(parts("look: bare"), [false; 4]);
    for (index, key) in ["circles", "tips", "digits", "start-mark"].into_iter().enumerate() {
        assert_eq!(parts(&format!("look: bare, {key}: true")), std::array::from_fn(|part| part == index));
        assert_eq!(parts(&format!("{key}: false")), std::array::from_fn(|part| part != index));
    }
}

#[test]
fn a_tree_is_given_by_its_children_and_can_keep_its_first_branch_straight() {
    let tree = panel("{tree: {children: {x: [y, z], r: [s, x], s: [u], y: [a], a: [b]}}, straight: true}");
    assert_eq!(links(&tree), "r–s r–x s–u x–y x–z y–a a–b");
    let across = |node: usize| tree["states"][node]["x"].as_f64().unwrap();
    assert!(across(0) == across(1) && across(1) == across(3) && across(2) == across(7) && across(2) > across(0));
    assert_has(&refusal("{children: {a: [b], c: [d]}}"), &["`c` is not below the root `a`"]);
    assert_eq!(texts(&panel("{tree: fib, depth: 2, nodes: word}")["states"], "name").join(" "), "ε 0 1 00 01 10");
}

#[test]
fn a_style_takes_one_node_or_its_whole_subtree() {
    let dashed = |style: &str| {
        render(&spec(&format!("{{tree: tm, nodes: index, styles: [{style}]}}")), "f", Format::Svg)
            .matches("dasharray")
            .count()
    };
    assert_eq!([dashed("{node: 2, dashed: true}"), dashed("{word: 0, subtree: true, dashed: true}")], [1, 7 + 6]);
    assert_has(&refusal("{tree: tm, styles: [{word: 0000}]}"), &["no node `0000`"]);
}

#[test]
fn an_undirected_edge_is_one_line_that_leads_both_ways() {
    let figure =
        "{automaton: {undirected: true, transitions: [[a, 0, b], [b, 1, c]]}, edges: {c -- b: {dashed: true}}}";
    let dot = render(&spec(figure), "f", Format::Dot);
    assert_eq!(dot.matches("dashed").count(), 1);
    for (text, edges) in [(dot.as_str(), "a–b b–c"), ("strict graph { a -- b -- c; c -- b }", "a–b b–c")] {
        let folder = Folder::new();
        folder.write("in.dot", text);
        assert_eq!(folder.remarks(&["draw", "in.dot", "-o", "f.json"]), "");
        let graph = &folder.json("f.json")["panels"][0];
        assert_eq!(links(graph), edges);
        assert!(items(&graph["edges"]).iter().all(|edge| edge["directed"] == false && edge["tip"] == false));
    }
    let walk = "{run: {undirected: true, initial: a, transitions: [[a, 0, b], [b, 1, c]]}, word: 0110}";
    assert_eq!(panels(walk).len(), 1);
    assert!("graph { a -> b }".parse::<Automaton>().is_err());
}

#[test]
fn notes_touch_nothing_and_stay_where_they_are_pinned() {
    let figure =
        "\n    automaton: trib\n    states: {1: {note: the start}, 2: {note: $x^2$}, 3: {note: end, note-at: above}}";
    let graph = panel(figure);
    let notes: Vec<_> = items(&graph["states"]).iter().map(|state| rect(&state["note"])).collect();
    assert!(notes[2].y1 < rect(&graph["states"][2]).y0);
    let labels = items(&graph["edges"]).iter().map(|edge| rect(&edge["label"]));
    assert!(labels.into_iter().all(|label| notes.iter().all(|note| !note.overlaps(label))));
    let folder = Folder::with_spec(spec(figure));
    folder.ok(&["pins", "spec.yaml", "--write"]);
    assert_eq!(folder.read("spec.yaml").matches("note-at").count(), 4);
    assert_eq!(geometry(&folder.read("spec.yaml"), "f")["panels"][0], graph);
}

#[test]
fn each_strong_component_has_a_frame_that_holds_its_states_alone() {
    let rules = "a->abe, b->cf, c->bd, d->dh, e->fg, f->eg, g->hi, h->ig, i->gg";
    let graph = panel(&format!("{{automaton: '{rules}', frames: components, max-width: 700}}"));
    let inside = |frame: &Value| {
        let states = items(&graph["states"]).iter().filter(|state| rect(frame).overlaps(rect(state)));
        states.map(|state| state["name"].as_str().unwrap()).collect::<String>()
    };
    assert_eq!(items(&graph["frames"]).iter().map(inside).collect::<Vec<_>>(), ["a", "bc", "ef", "d", "ghi"]);
    let pinned = "{automaton: trib, pin: {1: [0, 0], 2: [2, 0], 3: [4, 0]}, frames: [{states: [1, 3]}]}";
    assert_has(&Folder::with_spec(spec(pinned)).warnings(), &["the frame round `1` also takes in `2`"]);
}

#[test]
fn a_subcaption_can_go_without_its_letter() {
    let row = panels("{rows: [[{rules: fib, subcaption: One, numbered: false}, {rules: tm, subcaption: Two}]]}");
    assert_eq!([&row[1], &row[3]].map(|caption| texts(&caption["texts"], "text").concat()), ["One", "(a) Two"]);
}
