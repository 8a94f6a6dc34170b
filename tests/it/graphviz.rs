//! Our DOT through Graphviz, and our layouts beside dot's.

use serde_json::Value;

use crate::common::*;
use crate::support::graphviz::compare;
use crate::support::score::Drawing;

#[test]
#[ignore = "needs dot and neato"]
fn graphviz_takes_our_dot_without_a_warning_and_keeps_the_placement() {
    for spec in [example("paper"), example("slides"), crate::text::awkward_spec(), example("dense")] {
        let folder = Folder::with_spec(spec);
        folder.build(&["-f", "dot,json", "-q"]);
        for stem in folder.list("out/spec").iter().filter_map(|file| file.strip_suffix(".dot")) {
            let file = format!("out/spec/{stem}.dot");
            assert_has(&folder.tool("dot", &["-Tsvg", &file]), &["<svg"]);
            let theirs: Value = serde_json::from_str(&folder.tool("neato", &["-n", "-Tjson0", &file])).unwrap();
            let point = |node: &Value| {
                node["pos"].as_str().unwrap().split(',').map(|it| it.parse().unwrap()).collect::<Vec<f64>>()
            };
            let first = point(&theirs["objects"][0]);
            for (ours, node) in positions(&folder.json(&format!("out/spec/{stem}.json"))["panels"][0])
                .iter()
                .zip(items(&theirs["objects"]))
            {
                assert!((point(node)[0] - first[0] - ours.0).hypot(first[1] - point(node)[1] - ours.1) < 1.0, "{stem}");
            }
        }
    }
}

#[test]
#[ignore = "needs dot"]
fn dense_layouts_beat_dots() {
    let result = compare(crate::dense::figures().iter().map(|(_, it)| Drawing::of_panel(&it["panels"][0])).collect());
    assert!(result.collisions[0] == 0 && 2 * result.crossings[0] <= result.crossings[1], "{result:?}");
    assert!(result.edge_length <= 0.7, "{result:?}");
}

#[test]
#[ignore = "needs dot"]
fn layouts_beat_dots() {
    let result = compare(crate::layout::corpus_drawings(5, 120));
    assert!(result.collisions[0] == 0 && 3 * result.crossings[0] <= result.crossings[1], "{result:?}");
    assert!(result.without_crossing[0] > result.without_crossing[1], "{result:?}");
    assert!(result.area <= 0.65 && result.edge_length <= 0.65, "{result:?}");
}

/// Statements that Graphviz gives a meaning by their order and their nesting. Every edge gets a label from a default.
fn statements(random: &mut fastrand::Rng, depth: usize) -> String {
    const NODES: [&str; 7] = ["a", "b", r#""a""#, "c:n", "7", r#""d" + "e""#, "<b>"];
    const LABELS: [&str; 6] = ["x", "y", "2", r#""&alpha;""#, "<<i>z</i>>", r#""\T""#];
    let statement = |_| {
        let [one, other] = [(); 2].map(|()| NODES[random.usize(..NODES.len())]);
        let (label, shape) = (LABELS[random.usize(..LABELS.len())], ["circle", "doublecircle"][random.usize(..2)]);
        let name = ["", "subgraph", "subgraph s", "subgraph t"][random.usize(..4)];
        let mut inner =
            || format!("{name} {{ {} }}", statements(&mut fastrand::Rng::with_seed(random.u64(..)), depth - 1));
        let group = if depth > 0 { inner() } else { format!("{{ {one} {other} }}") };
        match random.u8(..10) {
            0 => format!("node [shape={shape}]"),
            1 => format!("edge [label={label}]"),
            2 => format!("{one}, {other} [shape={shape}] /* {one} -> {other} */"),
            3 => format!("{one} -> {other}"),
            4 => format!("{one} -> {other} -> {one} [color=red; label={label}][weight=1]"),
            5 => format!("{one} -> {other} [label={label}, key={}]", random.u8(..2)),
            6 => format!("{one} -> {group}"),
            7 => format!("{group} -> {other} [label={label}]"),
            8 => format!("{group} [shape={shape}]"),
            _ => group,
        }
    };
    (0..4).map(statement).collect::<Vec<_>>().join(";\n")
}

#[test]
#[ignore = "needs Graphviz"]
fn dot_is_read_as_graphviz_reads_it() {
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(3));
    for case in 0..300 {
        let (strict, body) = (if case % 3 == 0 { "strict" } else { "" }, statements(&mut random, 2));
        // A key asks for parallel edges, which a strict graph cannot have.
        let body = if strict.is_empty() { body } else { body.replace("key=", "weight=") };
        let text = format!("{strict} digraph {{ edge [label=0]; ring [shape=doublecircle]; {body} }}");
        folder.write("in.dot", &text);
        let theirs: serde_json::Value =
            serde_json::from_slice(&folder.command("dot", &["-Tjson", "in.dot"]).output().unwrap().stdout).unwrap();
        let objects = items(&theirs["objects"]);
        let nodes = &objects[theirs["_subgraph_cnt"].as_u64().unwrap() as usize..];
        let name = |node: &serde_json::Value| node["name"].as_str().unwrap().to_owned();
        let edge = |edge: &serde_json::Value| {
            let [from, to] = ["tail", "head"].map(|end| name(&objects[edge[end].as_u64().unwrap() as usize]));
            (from, items(&edge["_ldraw_"]).iter().find_map(|it| it["text"].as_str()).unwrap().to_owned(), to)
        };
        let edges: std::collections::BTreeSet<_> = theirs["edges"].as_array().into_iter().flatten().map(edge).collect();
        let ours: substfig::Automaton = text.parse().unwrap();
        assert_eq!(ours.states(), nodes.iter().map(name).collect::<Vec<_>>(), "{text}");
        assert_eq!(
            ours.final_states(),
            nodes.iter().filter(|it| it["shape"] == "doublecircle").map(name).collect::<Vec<_>>(),
            "{text}"
        );
        assert_eq!(
            edges,
            ours.transitions().into_iter().map(|it| (it.from, it.input.unwrap(), it.to)).collect(),
            "{text}"
        );
    }
}
