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
