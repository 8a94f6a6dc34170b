//! The geometry of a scene, in true points from the top left corner.

use kurbo::{BezPath, PathEl, Point, Rect};
use serde_json::{Value, json};

use super::{Exporter, PictureWriter, SIGNATURE, Steps, Writer};
use crate::layout::curve::control_points;
use crate::layout::{PathForm, PathItem, PlacedEdge, PlacedState, Scene, ScenePanel, ink, text_box};
use crate::model::Symbol;
use crate::style::{BASE_FONT_SIZE, Shape};
use crate::typeset::Text;

pub const EXPORTER: Exporter = Exporter {
    names: &["json"],
    extension: "json",
    is_source: false,
    writer: Writer::Picture(PictureWriter::of_any(Steps::OneFile(|scene, _| Ok(write(scene).into_bytes())))),
};

fn write(scene: &Scene) -> String {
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
    let state = |&PlacedState { node, body, ref exit, .. }: &PlacedState| {
        let shape = if body.shape == Shape::Circle { "circle" } else { "box" };
        let mut more = json!({"name": node.name, "output": node.output, "initial": node.is_initial,
            "final": node.is_final, "ringed": node.is_ringed, "shape": shape});
        if node.has_own_label {
            more["text"] = node.text.label.plain.clone().into();
        }
        if let Some(exit) = exit {
            more["exit"] = boxed(exit.bounds, json!({}));
        }
        boxed(body.bounds(), sized(&node.text, more))
    };
    let edge = |placed: &PlacedEdge| {
        let edge = placed.edge;
        let path: Vec<[f64; 2]> = control_points(placed.route.curve.pieces.iter().copied()).map(point).collect();
        let label = sized(placed.text, json!({"text": placed.text.label.plain, "tex": placed.text.label.tex}));
        let label = boxed(ink(placed.text, placed.label_origin()), label);
        let mut object =
            json!({"from": edge.from, "to": edge.to, "symbols": edge.symbols(), "path": path, "label": label});
        let written = |word: &[Symbol]| word.iter().map(Symbol::text).collect::<Value>();
        let outputs: Vec<Value> = edge.inputs.iter().filter_map(|input| input.output.as_deref().map(written)).collect();
        if !outputs.is_empty() {
            object["outputs"] = outputs.into();
        }
        object
    };
    let path = |item: &PathItem| {
        let line = |Polyline { points, is_closed }| json!({"letter": item.letter, "closed": is_closed, "points": points.into_iter().map(point).collect::<Vec<_>>()});
        polylines(&item.form).into_iter().map(line).collect::<Vec<_>>()
    };
    let panel = |panel: &ScenePanel| {
        let states = panel.states();
        let marks = states.iter().filter_map(|state| Some(boxed(state.mark.as_ref()?.bounds, json!({}))));
        let texts = panel.texts().map(|item| {
            let bounds = item.transform().transform_rect_bbox(text_box(item.text, Point::ZERO));
            boxed(bounds, json!({"tex": item.text.label.tex, "text": item.text.label.plain}))
        });
        let cells = panel
            .cells()
            .into_iter()
            .map(|it| boxed(it.rect, json!({"text": it.cell.text.as_ref().map(|text| &text.label.plain)})));
        let mut object = json!({
            "kind": panel.kind,
            "states": states.iter().copied().map(state).collect::<Value>(),
            "edges": panel.edges().map(edge).collect::<Value>(),
            "marks": marks.collect::<Value>(),
            "texts": texts.collect::<Value>(),
            "cells": cells.collect::<Value>(),
        });
        if panel.paths().next().is_some() {
            object["paths"] = panel.paths().flat_map(path).collect();
        }
        object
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

struct Polyline {
    points: Vec<Point>,
    is_closed: bool,
}

/// Each stretch of a path, with its curves as short lines.
fn polylines(form: &PathForm) -> Vec<Polyline> {
    /// In points; the file has two decimals, and no printer shows less than this.
    const TOLERANCE: f64 = 0.05;
    let path = match form {
        PathForm::Plain(path) => path,
        PathForm::Ringed(body) => &body.outline(0.0),
        PathForm::Arrow { curve, .. } => &BezPath::from_path_segments(curve.pieces.iter().map(|&piece| piece.into())),
    };
    let mut lines: Vec<Polyline> = Vec::new();
    kurbo::flatten(path, TOLERANCE, |element| match (element, lines.last_mut()) {
        (PathEl::MoveTo(start), _) => lines.push(Polyline { points: vec![start], is_closed: false }),
        (PathEl::ClosePath, Some(line)) => line.is_closed = true,
        (element, line) => line.into_iter().for_each(|line| line.points.extend(element.end_point())),
    });
    lines
}
