//! The JSON Schema of a spec, for editors.

use serde_json::{Map, Value, json};

use super::keys::{self, Key, Type};
use crate::hints::SIDES;

fn schema_of(value: Type) -> Value {
    match value {
        // An editor's YAML parser takes `01`, `no` and `null` for a number, a boolean and null; we take them for words.
        Type::Text => json!({"type": ["string", "number", "boolean", "null"]}),
        Type::Flag => json!({"enum": [true, false, "yes", "no", "on", "off"]}),
        Type::Count => json!({"type": "integer", "minimum": 0}),
        Type::Number => json!({"type": "number"}),
        Type::Choice(choices) => json!({"enum": choices}),
        Type::List(&item) => json!({"anyOf": [schema_of(item), {"type": "array", "items": schema_of(item)}]}),
        Type::Map(&item) => json!({"type": ["object", "null"], "additionalProperties": schema_of(item)}),
        Type::Named(name) => json!({"$ref": format!("#/$defs/{name}")}),
    }
}

fn object(groups: &[&[Key]], required: &[&str]) -> Value {
    let property = |key: &Key| {
        let mut schema = schema_of(key.value);
        schema["description"] = key.help.into();
        (key.name.to_owned(), schema)
    };
    let properties: Map<String, Value> = groups.iter().flat_map(|group| group.iter()).map(property).collect();
    json!({"type": "object", "properties": properties, "required": required, "additionalProperties": false})
}

/// A panel of any kind, which can also have the `extra` keys.
fn panels(extra: &[&[Key]]) -> Vec<Value> {
    let drawn = keys::KINDS
        .iter()
        .map(|(_, key, options)| object(&[&[&[*key][..], options, keys::PANEL], extra].concat(), &[key.name]));
    drawn.chain([object(&[&[keys::TEXT], extra].concat(), &["text"])]).collect()
}

fn shown() -> Value {
    let with_options = keys::KINDS.iter().filter_map(|(_, key, options)| {
        let value = json!({"anyOf": [schema_of(options.first()?.value), object(&[options], &[])]});
        Some(json!({"type": "object", "properties": {key.name: value}, "required": [key.name], "maxProperties": 1}))
    });
    let names = json!({"enum": keys::KINDS.map(|kind| kind.1.name)});
    json!({"anyOf": with_options.chain([names]).collect::<Vec<_>>()})
}

pub fn schema() -> Value {
    let (text, named) = (schema_of(Type::Text), |name| schema_of(Type::Named(name)));
    let image = schema_of(Type::List(&Type::Text));
    let mut automata = vec![text.clone(), object(&[keys::WRITTEN], &["transitions"])];
    automata.extend(keys::CONSTRUCTIONS.map(|own| object(&[own, keys::DERIVED], &[own[0].name])));
    let mut figures = panels(&[keys::FIGURE, keys::ROOM]);
    figures.extend([object(&[keys::ROWS, keys::FIGURE, keys::ROOM], &["rows"]), text.clone()]);
    let mut items = panels(&[]);
    items.push(text.clone());
    let mut bare = object(&[&keys::SUBSTITUTION[2..]], &[]);
    bare["additionalProperties"] = image.clone();
    let mut whole_file = bare.clone();
    whole_file["propertyNames"] = json!({"not": {"enum": keys::SPEC.iter().map(|key| key.name).collect::<Vec<_>>()}});

    json!({
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "substfig spec",
        "anyOf": [named("spec"), whole_file, object(&[keys::SUBSTITUTION], &["rules"])],
        "$defs": {
            "spec": object(&[keys::SPEC], &[]),
            "version": {"enum": [1, "1"]},
            "length": {"type": ["number", "string"], "pattern": "^[0-9.]+ ?(pt|cm|mm|in)?$"},
            "color": {"type": "string"},
            "side": {"anyOf": [{"type": "number"}, {"enum": SIDES.map(|side| side.0)}]},
            "bend": {"anyOf": [{"type": "number"}, {"enum": ["left", "right", "none"]}]},
            "natural": {"type": ["number", "string"], "minimum": 0, "pattern": "^[0-9]+([e^][0-9]+)?$"},
            "numbers": {"type": ["number", "string"], "minimum": 0, "pattern": "^[0-9e^]+(\\.\\.[0-9e^]+)?$"},
            "point": {"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 2},
            "points": {"type": "array", "items": named("point")},
            "rules": {"type": ["string", "object", "array"], "additionalProperties": image, "items": {"type": "string"}},
            "substitution": {"anyOf": [{"type": ["string", "array"]}, bare, object(&[keys::SUBSTITUTION], &[])]},
            "transitions": {"type": "array", "items": {"type": "array", "items": text, "minItems": 3, "maxItems": 3}},
            "factors": {"type": "array", "items": named("automaton"), "minItems": 2},
            "automaton": {"anyOf": automata},
            "style": object(&[keys::STYLE, keys::INK, keys::ROOM], &[]),
            "state": object(&[keys::STATE, keys::INK], &[]),
            "edge": object(&[keys::EDGE, keys::INK], &[]),
            "trace": object(&[keys::TRACE], &[]),
            "highlight": {"anyOf": [schema_of(keys::HIGHLIGHT[1].value), object(&[keys::HIGHLIGHT], &[])]},
            "shown": shown(),
            "panel": {"anyOf": items},
            "rows": {"type": "array", "items": schema_of(Type::List(&Type::Named("panel")))},
            "figure": {"anyOf": figures},
        },
    })
}
