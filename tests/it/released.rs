//! Specs that were saved for a release, beside what that release made of them. These files never change.

use serde_json::Value;

use crate::common::*;

fn read(name: &str) -> String {
    std::fs::read_to_string(repository(&format!("tests/released/{name}"))).unwrap()
}

/// All that a panel says, without where it says it.
fn content(panel: &Value) -> String {
    let all =
        |list: &str, key: &str| items(&panel[list]).iter().map(|it| it[key].as_str().unwrap_or("")).collect::<Vec<_>>();
    let kind = panel["kind"].as_str().unwrap();
    format!("{kind} ; {} ; {} ; {}", outline(panel), all("texts", "tex").join(" "), all("cells", "text").concat())
}

#[test]
fn the_released_examples_keep_their_states_edges_formulas_and_frames() {
    for example in ["paper", "numeration", "classics", "slides", "dense", "words", "fractals"] {
        let folder = Folder::with_spec(read(&format!("examples/{example}.yaml")));
        folder.build(&["-f", "json,tikz,dot", "-q"]);
        let mut lines = Vec::new();
        for name in folder.list("out/spec").iter().filter_map(|file| file.strip_suffix(".json")) {
            let figure = folder.json(&format!("out/spec/{name}.json"));
            let line = |panel| format!("{name} ; {} ; {}", figure["frames"], content(panel)).trim_end().to_owned();
            lines.extend(items(&figure["panels"]).iter().map(line));
        }
        let released = read(&format!("examples/{example}.txt"));
        released.lines().zip(&lines).for_each(|(then, now)| assert_eq!(now, then));
        assert_eq!(lines.len(), released.lines().count());
    }
}

#[test]
fn a_figure_pinned_by_the_first_release_keeps_its_places_and_its_notation() {
    let mut now = geometry(&read("pinned.yaml"), "pinned");
    for edge in now["panels"][0]["edges"].as_array_mut().unwrap() {
        edge["label"].as_object_mut().unwrap().retain(|key, _| key != "text" && key != "tex");
    }
    assert_eq!(now, serde_json::from_str::<Value>(&read("pinned.json")).unwrap());
}

#[test]
fn a_figure_pinned_by_the_second_release_keeps_its_waypoints_and_parallel_edges() {
    let then: Value = serde_json::from_str(&read("pinned-second.json")).unwrap();
    assert_eq!(geometry(&read("pinned-second.yaml"), "pinned"), then);
}

#[test]
fn a_figure_pinned_by_the_second_release_keeps_the_exit_arrows_that_its_pins_leave_out() {
    let then: Value = serde_json::from_str(&read("pinned-exits.json")).unwrap();
    assert_eq!(geometry(&read("pinned-exits.yaml"), "pinned"), then);
}

#[test]
fn a_kind_under_show_needs_no_value_though_it_has_gained_options() {
    let shown = |item: &str| geometry(&format!("figures: {{f: {{automaton: 'a->ab, b->a', show: {item}}}}}"), "f");
    for kind in ["rules", "matrix", "strip", "tree"] {
        assert_eq!(shown(&format!("{{{kind}: }}")), shown(kind), "{kind}");
    }
}
