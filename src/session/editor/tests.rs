//! The editor in a world that has no disk.

use super::*;
use crate::limits::Limits;
use crate::session::Silence;
use crate::session::memory::Memory;

struct Page {
    editor: Editor,
    files: Arc<Memory>,
}

const SPEC: &str = "figures.yaml";

impl Page {
    fn open(source: Source, files: &[(&str, &str)]) -> Self {
        let (texts, files) = (files, Arc::new(Memory::default()));
        texts.iter().for_each(|&(path, text)| files.set(path.as_ref(), Some(text.into())));
        let session = Arc::new(Session::new(files.clone(), Limits::default(), Arc::new(Silence)));
        Self { editor: Editor::new(session, files.clone(), source), files }
    }

    fn of_spec(text: &str) -> Self {
        Self::open(Source::File(SPEC.into()), &[(SPEC, text)])
    }

    fn text(&self) -> String {
        String::from_utf8(self.files.get(SPEC.as_ref()).unwrap()).unwrap()
    }

    fn save(&self, path: &str, text: &str) -> Value {
        self.files.set(path.as_ref(), Some(text.into()));
        self.ask(json!({"ask": "overview"}))
    }

    fn ask(&self, request: Value) -> Value {
        match self.editor.answer(&serde_json::from_value(request).unwrap()) {
            Answer::Json(answer) => answer,
            Answer::File(file) => file.name.into(),
        }
    }

    fn view(&self) -> Value {
        self.ask(json!({"ask": "view", "of": {"figure": "f"}}))
    }

    fn attempt(&self, version: &Value, gesture: &Value) -> Value {
        self.ask(json!({"ask": "apply", "of": {"figure": "f"}, "version": version, "gesture": gesture}))
    }

    fn apply(&self, gesture: Value) {
        let answer = self.attempt(&self.view()["version"], &gesture);
        assert_eq!(answer["errors"], Value::Null, "{gesture} on\n{}", self.text());
    }
}

fn step_down(state: &str) -> Value {
    json!({"do": "move", "states": [state], "by": [0.0, crate::style::CM]})
}

#[test]
fn every_gesture_can_be_written_into_every_shape_of_figure_and_undone() {
    let figures = [
        "s",
        "{automaton: s, layout: circle}",
        "\r\n    automaton: s # mine\r\n    levels: [[a], [b, c]]\r\n    style: {final-mark: arrow, sloped: true}",
        "{automaton: s, pin: {a: [0, 0], b: [2, 0], c: [4, 1]}, states: {a: {loop: left, start: below}}, edges: {a->b: {bend: 20, label: left}, c -> a: {via: [[2, 3]]}}}",
        "{rows: [[$x$, {automaton: s, pin: {b: [1, 1]}, highlight: {states: [a], edges: [[a, b]]}}], {automaton: {mirror: s}}]}",
        "{rules: s, show: [{automaton: {arrange: [{row: [a, b]}]}}]}",
        "{automaton: {transitions: [[a, a], [a, b], [a, b], [b, c], [c, a]]}}",
        "{automaton: s, trace: {number: 5}, steps: true, style: {theme: slides}}",
    ];
    let gestures = [
        step_down("b"),
        json!({"do": "move", "states": ["a", "c"], "by": [-9.0, 31.0]}),
        json!({"do": "drag", "handle": "edge", "edges": ["c -> a"], "from": [0, 0], "to": [40, -170]}),
        json!({"do": "drag", "handle": "edge", "edges": ["a -> a"], "from": [0, 9], "to": [9, 9]}),
        json!({"do": "nudge", "handle": "start", "states": ["a"], "toward": [1, 0]}),
        json!({"do": "mirror"}),
        json!({"do": "turn"}),
        json!({"do": "flip", "states": ["a", "b"]}),
        json!({"do": "tidy"}),
        json!({"do": "highlight", "states": ["b"], "edges": ["b -> c"]}),
        json!({"do": "dash", "states": ["a"], "edges": ["c -> a"]}),
        json!({"do": "color", "states": ["a"], "edges": ["c -> a"], "colors": {"fill": "#FFCC00", "line": "red"}}),
        json!({"do": "automatic", "states": ["c"]}),
        json!({"do": "layout", "choice": 4}),
        json!({"do": "automatic"}),
    ];
    for figure in figures {
        let page =
            Page::of_spec(&format!("substitutions: {{s: 'a->ab, b->ac, c->a'}}\nfigures:\n  f: {figure}\n# end\n"));
        let mut texts = vec![page.text()];
        for gesture in &gestures {
            page.apply(gesture.clone());
            texts.extend((texts.last() != Some(&page.text())).then(|| page.text()));
        }
        assert!(texts.len() >= gestures.len() - 2, "{figure}");
        for text in texts.iter().rev() {
            assert_eq!(page.text(), *text);
            page.ask(json!({"ask": "undo"}));
        }
    }
}

#[test]
fn an_authors_own_pin_moves_where_it_stands() {
    let page = Page::of_spec("figures:\n  f:\n    automaton: a->ab, b->a\n    pin: {a: [0, 0], b:   [2, 0]} # mine\n");
    page.apply(step_down("b"));
    assert!(page.text().contains("    pin: {a: [0, 0], b:   [2, -1]} # mine\n    pins:\n"), "{}", page.text());
    page.apply(json!({"do": "automatic"}));
    page.apply(json!({"do": "automatic"}));
    assert_eq!(page.text(), "figures:\n  f:\n    automaton: a->ab, b->a # mine\n");
}

#[test]
fn marking_twice_gives_the_text_back() {
    let text = "figures:\n  f:\n    automaton: a->ab, b->a\n";
    let page = Page::of_spec(text);
    for (action, line) in [("highlight", "highlight: [b, a -> b]"), ("dash", "edges: {a -> b: {dashed: true}}")] {
        let gesture = json!({"do": action, "states": ["b"], "edges": ["a -> b"]});
        page.apply(gesture.clone());
        assert!(page.text().contains(line), "{}", page.text());
        page.apply(gesture);
        assert_eq!(page.text(), text);
    }
}

#[test]
fn a_save_meanwhile_is_kept_and_stops_a_gesture_only_if_it_changes_the_picture() {
    let page = Page::of_spec("figures: {f: 'a->ab, b->a'}\n");
    let version = page.view()["version"].clone();
    page.save(SPEC, "figures: {f: 'a->abb, b->a'}\n");
    assert!(
        page.attempt(&version, &step_down("b"))["errors"][0]["message"].as_str().unwrap().contains("changed meanwhile")
    );
    assert_eq!(page.text(), "figures: {f: 'a->abb, b->a'}\n");
    page.save(SPEC, "# typed\nfigures: {f: 'a->ab, b->a'}\n");
    page.attempt(&version, &step_down("b"));
    assert!(page.text().starts_with("# typed\n") && page.text().contains("b: [2, -1]"), "{}", page.text());
}

#[test]
fn an_error_in_the_spec_or_in_a_file_that_it_names_leaves_the_last_good_picture() {
    let spec = "figures: {f: {automaton: {file: x.txt}}}";
    let page = Page::open(Source::File(SPEC.into()), &[(SPEC, spec), ("x.txt", "a->ab, b->a")]);
    let good = page.view();
    assert_eq!(page.save("x.txt", "a->ab, b->z")["faults"][0]["place"]["file"], "x.txt");
    assert_eq!((&page.view()["svg"], &page.view()["readOnly"]), (&good["svg"], &json!("the spec has an error")));
    page.save("x.txt", "a->ab, b->a");
    page.save(SPEC, &spec.replace("}}}", "}, highlight: z}}"));
    assert_eq!(
        (&page.view()["svg"], &page.view()["faults"][0]["message"]),
        (&good["svg"], &json!("unknown state `z`"))
    );
}

#[test]
fn a_figure_that_lacks_a_panel_is_neither_shown_nor_exported() {
    for figure in ["{automaton: {file: gone.txt}}", "{row: [{automaton: s}, {automaton: wrong}]}"] {
        let page = Page::of_spec(&format!(
            "substitutions: {{s: a->aa, wrong: a->z}}\nfigures: {{f: {figure}, g: {{tree: s}}}}"
        ));
        let file = |figure: &str| page.ask(json!({"ask": "file", "of": {"figure": figure}, "format": "svg"}));
        assert!(page.view()["errors"].is_array() && file("f")["errors"].is_array(), "{figure}");
        assert_eq!(file("g"), "g.svg");
    }
}

#[test]
fn what_pins_cannot_be_written_into_is_read_only() {
    let cases = [
        (r#"{"figures": {"f": "a->ab,b->a"}}"#, "JSON"),
        ("figures: {f: &x {automaton: 'a->aa'}, g: *x}", "anchor"),
        ("figures:\n  f:\n    automaton: a->aa\n    pins:\n      # why\n      - pin: {a: [0, 0]}\n", "comment"),
        ("substitutions: {f: 'a->aa'}", "no figures"),
    ];
    for (text, reason) in cases {
        let page = Page::of_spec(text);
        assert!(page.view()["readOnly"].as_str().unwrap().contains(reason), "{text}");
        assert!(page.attempt(&page.view()["version"], &step_down("a"))["errors"].is_array());
        assert_eq!(page.text(), text);
    }
}

#[test]
fn a_spec_is_started_from_rules_from_a_file_and_from_a_spec_without_figures() {
    let walnut = ("f.txt", "msd_2\n0 0\n0 -> 0\n1 -> 1\n1 1\n0 -> 1\n1 -> 0\n");
    let cases = [
        (Page::open(Source::Text("a->ab,b->a".into()), &[]), "  figure: 'a->ab,b->a'\n"),
        (Page::open(Source::Text("{a: ab, b: a}".into()), &[]), "  figure: {a: ab, b: a}\n"),
        (Page::open(Source::File("f.txt".into()), &[walnut]), "  f: {file: 'f.txt'}\n"),
        (Page::of_spec("substitutions: {f: 'a->aa'} # mine\n"), "# mine\nfigures:\n  f:\n    automaton: f\n"),
    ];
    for (page, line) in cases {
        assert_eq!(page.ask(json!({"ask": "overview"}))["offer"]["path"], SPEC, "{line}");
        let started = page.ask(json!({"ask": "start"}));
        assert!(page.text().contains(line) && started["offer"].is_null(), "{}", page.text());
        let view = page.ask(json!({"ask": "view", "of": {"figure": started["figures"][0]}}));
        assert!(view["readOnly"].is_null() && view["svg"].is_string());
    }
}

#[test]
fn a_collision_is_marked_where_it_is() {
    let page = Page::of_spec(
        "figures: {f: {automaton: {transitions: [[a, b]], states: [a, b, c]}, pin: {a: [0, 0], b: [6, 0], c: [2, 0.4]}, edges: {a -> b: {bend: 0}}}}",
    );
    let view = page.view();
    let [x, y] = [0, 1].map(|axis| view["automata"][0]["collisions"][0][axis].as_f64().unwrap() / crate::style::CM);
    assert!((x - 2.0).abs() < 0.4 && y.abs() < 0.1, "{x}, {y}");
}
