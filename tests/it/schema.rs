//! The JSON Schema agrees with the reader and with every example.

use serde_json::{Value, json};
use substfig::Spec;

use crate::common::*;

fn schema() -> Value {
    serde_json::from_str(&Folder::new().ok(&["schema"])).unwrap()
}

/// A test of whether the schema accepts a spec.
pub fn validator() -> impl Fn(&Value) -> bool {
    let (mut compiler, mut schemas) = (boon::Compiler::new(), boon::Schemas::new());
    compiler.add_resource("substfig.json", schema()).unwrap();
    let index = compiler.compile("substfig.json", &mut schemas).unwrap();
    move |spec| schemas.validate(spec, index).is_ok()
}

/// A spec as another YAML parser sees it.
pub fn as_json(yaml: &str) -> Value {
    serde_json::to_value(serde_yaml::from_str::<serde_yaml::Value>(yaml).unwrap()).unwrap()
}

#[test]
fn every_example_is_valid_and_has_the_same_structure_under_serde_yaml() {
    let is_valid = validator();
    let starter = std::fs::read_to_string(repository("templates/figures.yaml")).unwrap();
    for text in EXAMPLES.map(example).into_iter().chain([starter]) {
        assert!(is_valid(&as_json(&text)), "{text}");
        // Written out by serde_yaml, with `01` kept a word, it must draw the same.
        let rewritten = serde_yaml::to_string(&serde_yaml::from_str::<serde_yaml::Value>(&text).unwrap()).unwrap();
        let [ours, theirs] = [text, rewritten].map(|spec| {
            let folder = Folder::with_spec(spec);
            folder.build(&["-f", "json"]);
            folder.read("out/spec/index.js")
        });
        assert_eq!(ours, theirs);
    }
}

/// A value of the form that the schema gives for a key.
fn sample(key: &str, schema: &Value) -> Value {
    let definition = schema["$ref"].as_str().and_then(|it| it.rsplit('/').next()).unwrap_or("");
    match (key, definition) {
        ("rows" | "grid", _) => json!([["x"]]),
        ("transitions", _) => json!([["a", 0, "a"]]),
        ("via", _) => json!([[1, 1]]),
        ("product" | "compose" | "union" | "intersection" | "difference", _) => json!(["s", "s"]),
        ("pins" | "arrange" | "marks" | "frames" | "styles", _) | (_, "levels") => json!([]),
        ("children", _) => json!({"a": ["b"]}),
        (_, "place") => json!([1, 1]),
        (_, "patch") => json!("a"),
        (_, "lengths") => json!("equal"),
        (_, "segments") => json!(["x"]),
        ("parry" | "base" | "adder" | "normalizer", _) => json!(2),
        ("digits", _) if schema["anyOf"].is_array() => json!(2),
        ("ostrowski", _) => json!("(2)"),
        ("exists", _) => json!({"adder": 2}),
        ("from-regex", _) => json!("0*"),
        ("numeration", _) => json!("fib"),
        ("trace", _) => json!({"word": "1"}),
        (_, "length") => json!(if key == "line-width" { "1pt" } else { "2cm" }),
        (_, "color") => json!("teal"),
        (_, "side" | "bend") => json!("left"),
        (_, "automaton" | "tiled" | "plotted") => json!("s"),
        (_, "outputs") => json!({"a": 1}),
        (_, "special") => json!("left"),
        (_, "rules") => json!("a->a"),
        (_, "style" | "highlight") => json!({}),
        (_, "version" | "natural" | "numbers" | "dots") => json!(1),
        (_, "shown") => json!("rules"),
        _ if schema["anyOf"].is_array() => sample(key, &schema["anyOf"][0]),
        _ if schema["enum"].is_array() => schema["enum"][1].clone(),
        _ if schema["additionalProperties"].is_object() => json!({}),
        _ if schema["type"].is_string() => json!(1),
        _ => json!("a"),
    }
}

#[test]
fn the_reader_takes_each_key_of_the_schema_and_both_refuse_any_other() {
    let (schema, is_valid) = (schema(), validator());
    let definitions = &schema["$defs"];
    let in_figure = |figure: Value| json!({"substitutions": {"s": "a->a"}, "figures": {"f": figure}});
    let places: [(&str, &dyn Fn(Value) -> Value); 6] = [
        ("figure", &in_figure),
        ("panel", &|it| in_figure(json!({"rows": [[it]]}))),
        ("automaton", &|it| in_figure(json!({"automaton": it}))),
        ("style", &|it| in_figure(json!({"automaton": "s", "style": it}))),
        ("state", &|it| in_figure(json!({"automaton": "s", "states": {"a": it}}))),
        ("edge", &|it| in_figure(json!({"automaton": "s", "edges": {"a -> a": it}}))),
    ];
    let mut checked = 0;
    for (name, embed) in places {
        let forms =
            definitions[name]["anyOf"].as_array().map_or(std::slice::from_ref(&definitions[name]), Vec::as_slice);
        for properties in forms.iter().filter_map(|form| form["properties"].as_object()) {
            let mut object: Value = properties.iter().map(|(key, schema)| (key.clone(), sample(key, schema))).collect();
            // Prefixes are not digits, so they have no numeration.
            if properties.keys().any(|key| key.starts_with("prefix")) {
                object.as_object_mut().unwrap().remove("numeration");
            }
            // These number their states, and some have several tracks.
            let numbered = [
                "parry",
                "ostrowski",
                "base",
                "adder",
                "normalizer",
                "tracks",
                "union",
                "intersection",
                "difference",
                "exists",
                "complement",
            ];
            if numbered.iter().any(|key| properties.contains_key(*key)) {
                object["names"] = json!("letters");
                object["numeration"] = json!("none");
            }
            // That is for a grid, and the other keys for one word.
            if properties.contains_key("extension-graph") {
                object.as_object_mut().unwrap().remove("length");
            }
            // Each of these rules others out.
            for (kind, key) in [("tiling", "disc"), ("fractal", "beta")] {
                object.as_object_mut().unwrap().retain(|own, _| own != key || !properties.contains_key(kind));
            }
            if properties.contains_key("numbered") {
                object["numbered"] = json!(true);
            }
            let spec = embed(object.clone());
            let complaint = spec.to_string().parse::<Spec>().err().map(|error| error.to_string()).unwrap_or_default();
            assert!(
                is_valid(&spec)
                    && (complaint.is_empty() || properties.contains_key("file") && complaint.contains("cannot read")),
                "{spec}\n{complaint}"
            );
            object["nonsense"] = json!(1);
            let spec = embed(object);
            assert!(!is_valid(&spec));
            assert_has(&spec.to_string().parse::<Spec>().err().unwrap().to_string(), &["unknown key `nonsense`"]);
            checked += properties.len();
        }
    }
    assert!(checked > 300);
}

#[test]
fn the_reference_names_every_key() {
    fn keys(schema: &Value, found: &mut Vec<String>) {
        found.extend(schema["properties"].as_object().into_iter().flat_map(|properties| properties.keys().cloned()));
        let children =
            schema.as_array().into_iter().flatten().chain(schema.as_object().into_iter().flat_map(|it| it.values()));
        children.for_each(|child| keys(child, found));
    }
    let (reference, mut found) = (std::fs::read_to_string(repository("docs/spec.md")).unwrap(), Vec::new());
    keys(&schema(), &mut found);
    found.retain(|key| !reference.contains(&format!("`{key}`")));
    assert_eq!(found, Vec::<String>::new());
}
