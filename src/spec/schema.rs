//! The JSON Schema of a spec, for editors.

use serde_json::{Map, Value, json};

use super::keys;
use super::machines::Derivation;
use crate::hints::SIDES;
use crate::overrides;
use crate::panels::{
    ARRANGED, FRAME, KINDS, Kind, MARK_OPTIONS, MARKED, PINNED, SEGMENT, SERIES, SERIES_OPTIONS, STYLED, TRACE,
};
use crate::settings::parts::{EDGE, HIGHLIGHT, STATE};
use crate::settings::style::{INK, ROOM, STYLE};
use crate::settings::tiles::PLACED;
use crate::yaml::{Key, Type};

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

/// A mapping with one of the `leading` keys.
fn one_of(leading: &[Key], options: &[Key]) -> Value {
    json!({"anyOf": leading.iter().map(|key| object(&[&[*key], options], &[key.name])).collect::<Vec<_>>()})
}

/// A panel of any kind, which can also have the `extra` keys.
fn panels(extra: &[&[Key]]) -> Vec<Value> {
    let drawn = KINDS
        .iter()
        .map(|Kind { key, options, .. }| object(&[&[&[*key][..], options, keys::PANEL], extra].concat(), &[key.name]));
    drawn.chain([object(&[&[keys::TEXT], extra].concat(), &["text"])]).collect()
}

fn shown() -> Value {
    let with_options = KINDS.iter().filter_map(|Kind { key, options, .. }| {
        let value = json!({"anyOf": [schema_of(options.first()?.value), object(&[options], &[])]});
        Some(json!({"type": "object", "properties": {key.name: value}, "required": [key.name], "maxProperties": 1}))
    });
    let names = json!({"enum": KINDS.iter().map(|kind| kind.key.name).collect::<Vec<_>>()});
    json!({"anyOf": with_options.chain([names]).collect::<Vec<_>>()})
}

pub fn schema() -> Value {
    let (text, named) = (schema_of(Type::Text), |name| schema_of(Type::Named(name)));
    let image = schema_of(Type::List(&Type::Text));
    let mut automata =
        vec![text.clone(), object(&[keys::WRITTEN, overrides::READING], &["transitions"]), named("inline-rules")];
    automata.extend(
        Derivation::all()
            .map(Derivation::keys)
            .map(|own| object(&[own, overrides::STATES, overrides::READING, keys::DERIVED], &[own[0].name])),
    );
    let mut figures = panels(&[keys::FIGURE, keys::PINS, ROOM]);
    figures.extend([
        object(&[keys::ROWS, keys::FIGURE, keys::PINS, ROOM], &["rows"]),
        object(&[keys::GRID, keys::FIGURE, keys::PINS, ROOM], &["grid"]),
        named("automaton"),
    ]);
    let mut items = panels(&[keys::PART]);
    items.push(text.clone());
    let mut bare = object(&[keys::BESIDE_BARE_RULES], &[]);
    bare["additionalProperties"] = image.clone();
    let mut whole_file = bare.clone();
    whole_file["propertyNames"] = json!({"not": {"enum": keys::SPEC.iter().map(|key| key.name).collect::<Vec<_>>()}});
    // An editor cannot tell a mistyped key from a long letter, so it offers this form only for short ones.
    let mut letters = bare.clone();
    letters["propertyNames"] = json!({"anyOf": [{"maxLength": 3}, {"enum": ["start", "output", "axiom", "angle"]}]});
    letters["minProperties"] = 1.into();

    let mut bare_blocks = object(&[keys::BESIDE_BARE_RULES], &[]);
    bare_blocks["additionalProperties"] = named("block");

    json!({
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "substfig spec",
        "anyOf": [named("spec"), whole_file, object(&[keys::SUBSTITUTION, keys::L_SYSTEM], &["rules"])],
        "$defs": {
            "spec": object(&[keys::SPEC], &[]),
            "version": {"enum": [1, "1"]},
            "length": {"type": ["number", "string"], "pattern": "^[0-9.]+ ?(pt|cm|mm|in)?$"},
            "color": {"type": "string"},
            "side": {"anyOf": [{"type": "number"}, {"enum": SIDES.map(|(name, _)| name)}]},
            "bend": {"anyOf": [{"type": "number"}, {"enum": ["left", "right", "none"]}]},
            "natural": {"type": ["number", "string"], "minimum": 0, "pattern": "^[0-9]+([e^][0-9]+)?$"},
            "numbers": {"type": ["number", "string"], "minimum": 0, "pattern": "^[0-9e^]+(\\.\\.[0-9e^]+)?$"},
            "point": {"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 2},
            "points": {"type": "array", "items": named("point")},
            "rules": {"type": ["string", "object", "array"], "additionalProperties": image, "items": {"type": "string"}},
            "substitution": {"anyOf": [{"type": ["string", "array"]}, bare, object(&[keys::SUBSTITUTION, keys::L_SYSTEM], &[])]},
            "transitions": {"type": "array", "items": {"type": "array", "items": image, "minItems": 2, "maxItems": 4}},
            "outputs": {"type": ["string", "object", "null"], "additionalProperties": image},
            "block": {"anyOf": [text, {"type": "array", "items": image}]},
            "blocks": {"anyOf": [bare_blocks, object(&[keys::BLOCKS, keys::BESIDE_BARE_RULES], &["rules"])]},
            "tiled": {
                "anyOf": [named("automaton"), named("inflation"), {"allOf": [named("blocks"), {"minProperties": 1}]}],
                "examples": super::inflations::BUILT_IN.map(|(name, _)| name),
            },
            "inflation": object(&[keys::INFLATION], &["expansion", "tiles", "rules"]),
            "expansion": {"anyOf": [text, named("places")]},
            "place": {"type": "array", "items": text, "minItems": 2, "maxItems": 2},
            "places": {"type": "array", "items": named("place")},
            "placed": {"anyOf": [text, object(&[PLACED], &["tile"])]},
            "patch": schema_of(Type::List(&Type::Named("placed"))),
            "decoration": object(&[keys::DECORATION], &[]),
            "dots": {"type": ["integer", "boolean"], "minimum": 0},
            "levels": {"type": "array", "items": image},
            "factors": {"type": "array", "items": named("automaton"), "minItems": 2},
            "automaton": {"anyOf": automata},
            "style": object(&[STYLE, INK, ROOM], &[]),
            "arranged": object(&[ARRANGED], &[]),
            "state": object(&[STATE, INK], &[]),
            "edge": object(&[EDGE, INK], &[]),
            "trace": object(&[TRACE], &[]),
            "highlight": {"anyOf": [schema_of(HIGHLIGHT[1].value), object(&[HIGHLIGHT], &[])]},
            "inline-rules": {"anyOf": [object(&[keys::SUBSTITUTION, keys::L_SYSTEM], &["rules"]), letters, {"type": "array", "items": {"type": "string"}}]},
            "mark": one_of(MARKED, MARK_OPTIONS),
            "stretch": {"anyOf": [{"type": ["integer", "string"], "pattern": "^-?[0-9]+(\\.\\.-?[0-9]+)?$"}, named("point")]},
            "lengths": {"anyOf": [{"enum": ["equal", "natural"]}, schema_of(Type::Map(&Type::Number))]},
            "series": {"anyOf": [one_of(SERIES, SERIES_OPTIONS), named("automaton")]},
            "plotted": schema_of(Type::List(&Type::Named("series"))),
            "segment": {"anyOf": [text, object(&[SEGMENT], &[])]},
            "segments": schema_of(Type::List(&Type::List(&Type::Named("segment")))),
            "frame": {"anyOf": [{"enum": ["components"]}, object(&[FRAME], &[])]},
            "styled": one_of(&STYLED[..2], &[&STYLED[2..], STATE, INK].concat()),
            "pinned": object(&[PINNED], &[]),
            "shown": shown(),
            "special": {"enum": [true, false, "left", "right", "bispecial"]},
            "panel": {"anyOf": items},
            "rows": {"type": "array", "items": schema_of(Type::List(&Type::Named("panel")))},
            "figure": {"anyOf": figures},
        },
    })
}
