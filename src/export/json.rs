//! The geometry of a scene, in true points from the top left corner.

use kurbo::{Point, Rect};
use serde_json::{Value, json};

use super::SIGNATURE;
use crate::layout::curve::control_points;
use crate::layout::{PlacedEdge, PlacedPanel, PlacedState, Scene, ink};
use crate::style::{BASE_FONT_SIZE, Shape};
use crate::typeset::Text;

pub fn write(scene: &Scene) -> String {
    let length = |value: f64| (value * scene.figure.style.scale * 100.0).round() / 100.0;
    let point = |point: Point| [length(point.x - scene.bounds.x0), length(point.y - scene.bounds.y0)];
    let boxed = |rect: Rect, mut more: Value| {
        let [x, y] = point(rect.center());
        for (key, value) in [("x", x), ("y", y), ("w", length(rect.width())), ("h", length(rect.height()))] {
            more[key] = value.into();
        }
        more
    };
    let sized = |text: &Text, mut more: Value| {
        if text.scale != 1.0 {
            more["font_size"] = length(BASE_FONT_SIZE * text.scale).into();
        }
        more
    };
    let state = |&PlacedState { node, body, .. }: &PlacedState| {
        let shape = if body.shape == Shape::Circle { "circle" } else { "box" };
        let more = json!({"name": node.name, "output": node.output, "initial": node.is_initial,
            "final": node.is_final, "ringed": node.is_ringed, "shape": shape});
        boxed(body.bounds(), sized(&node.text, more))
    };
    let edge = |placed: &PlacedEdge| {
        let edge = placed.edge;
        let path: Vec<[f64; 2]> = control_points(placed.route.curve.pieces.iter().copied()).map(point).collect();
        let label = sized(placed.text, json!({"text": placed.text.label.plain, "tex": placed.text.label.tex}));
        let label = boxed(ink(placed.text, placed.label_origin()), label);
        json!({"from": edge.from, "to": edge.to, "symbols": edge.symbols, "path": path, "label": label})
    };
    let panel = |panel: &PlacedPanel| {
        let marks = panel.states.iter().filter_map(|state| Some(boxed(state.mark.as_ref()?.bounds, json!({}))));
        let texts = panel
            .texts
            .iter()
            .map(|it| boxed(it.bounds(), json!({"tex": it.text.label.tex, "text": it.text.label.plain})));
        let cells = panel.cells.iter().map(|it| boxed(it.rect, json!({"text": it.text.map(|text| &text.label.plain)})));
        json!({
            "kind": panel.kind,
            "states": panel.states.iter().map(state).collect::<Value>(),
            "edges": panel.edges.iter().map(edge).collect::<Value>(),
            "marks": marks.collect::<Value>(),
            "texts": texts.collect::<Value>(),
            "cells": cells.collect::<Value>(),
        })
    };
    let whole = json!({
        "version": 1,
        "generator": SIGNATURE,
        "width": length(scene.bounds.width()),
        "height": length(scene.bounds.height()),
        "font_size": length(BASE_FONT_SIZE),
        "frames": scene.figure.frames,
        "panels": scene.panels.iter().map(panel).collect::<Value>(),
    });
    format!("{whole}\n")
}
