//! The geometry of a scene, in true points from the top left corner.

use std::collections::BTreeMap;

use kurbo::{BezPath, PathEl, Point, Rect, Size, Vec2};
use serde_json::{Value, json};

use super::{Exporter, PictureWriter, SIGNATURE, Steps, Writer};
use crate::figure::{Content, Emphasis, Frame, Panel, Series, Tile};
use crate::layout::curve::control_points;
use crate::layout::geometry::{LEVEL, heading};
use crate::layout::{PathForm, PathItem, PlacedEdge, PlacedState, Scene, ScenePanel, ink, text_box};
use crate::limits::Limit;
use crate::model::Symbol;
use crate::style::{BASE_FONT_SIZE, Shape};
use crate::typeset::Text;

pub const EXPORTER: Exporter = Exporter {
    names: &["json"],
    extension: "json",
    is_source: false,
    writer: Writer::Picture(PictureWriter {
        // A cell is written with its box, which is as much as two points.
        check: |scene, options| {
            let cells: usize = scene.figure.panels().map(|panel| panel.content.mosaic_cells()).sum();
            options.limits.check(Limit::Points, 2 * cells, "the geometry of this tiling")
        },
        ..PictureWriter::of_any(Steps::OneFile(|scene, _| Ok(write(scene).into_bytes())))
    }),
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
    let state = |&PlacedState { node, body, ref exit, ref note, .. }: &PlacedState| {
        let shape = if body.shape == Shape::Circle { "circle" } else { "box" };
        let mut more = json!({"name": node.name, "output": node.output, "initial": node.is_initial,
            "final": node.is_final, "ringed": node.is_ringed, "shape": shape});
        if node.has_own_label {
            more["text"] = node.text.label.plain.clone().into();
        }
        if let Some(exit) = exit {
            more["exit"] = boxed(exit.bounds, json!({}));
        }
        if let Some(note) = note {
            more["note"] = boxed(note.bounds, json!({"text": note.text.label.plain}));
        }
        boxed(body.bounds(), sized(&node.text, more))
    };
    let edge = |placed: &PlacedEdge| {
        let edge = placed.edge;
        let path: Vec<[f64; 2]> = control_points(placed.route.curve.pieces.iter().copied()).map(point).collect();
        let label = sized(placed.text, json!({"text": placed.text.label.plain, "tex": placed.text.label.tex}));
        let ink = ink(placed.text, placed.label_origin());
        let mut label = boxed(ink + (placed.turn() * ink.center() - ink.center()), label);
        if placed.along != LEVEL {
            label["angle"] = json!((((heading(placed.along) + 180.0) % 360.0 - 180.0) * 100.0).round() / 100.0);
        }
        let mut object =
            json!({"from": edge.from, "to": edge.to, "symbols": edge.symbols(), "path": path, "label": label});
        let written = |word: &[Symbol]| word.iter().map(Symbol::text).collect::<Value>();
        let outputs: Vec<Value> = edge.inputs.iter().filter_map(|input| input.output.as_deref().map(written)).collect();
        for (key, differs) in [("tip", !edge.has_tip), ("directed", edge.is_undirected)] {
            if differs {
                object[key] = false.into();
            }
        }
        if !outputs.is_empty() {
            object["outputs"] = outputs.into();
        }
        object
    };
    let path = |item: &PathItem| {
        let letter = item.contour.and_then(|contour| contour.letter.as_deref());
        let line = |Polyline { points, is_closed }| {
            let points = array(points.into_iter().map(|it| json!(point(it)).to_string()));
            with_members(json!({"letter": letter, "closed": is_closed}), [("points", points)])
        };
        polylines(&item.form).into_iter().map(line).collect::<Vec<_>>()
    };
    let is_listed = |item: &&PathItem| {
        item.contour.is_none_or(|contour| !contour.is_aid) && item.ink.timeline.at(usize::MAX) != Emphasis::Hidden
    };
    let panel = |(panel, own): (&ScenePanel, &Panel)| {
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
        let tiles = panel.mosaic.into_iter().flat_map(|(mosaic, rect)| {
            let size = Size::new(
                rect.width() / mosaic.columns as f64,
                rect.height() / (mosaic.cells.len() / mosaic.columns) as f64,
            );
            mosaic.cells.iter().enumerate().map(move |(index, &letter)| {
                let step = Vec2::new(
                    (index % mosaic.columns) as f64 * size.width,
                    (index / mosaic.columns) as f64 * size.height,
                );
                boxed(
                    Rect::from_origin_size(rect.origin() + step, size),
                    json!({"text": mosaic.letters[letter as usize]}),
                )
            })
        });
        let object = json!({
        "kind": panel.kind,
            "states": states.iter().copied().map(state).collect::<Value>(),
            "edges": panel.edges().map(edge).collect::<Value>(),
            "marks": marks.collect::<Value>(),
            "texts": texts.collect::<Value>(),

        });
        let paths =
            panel.paths().find(is_listed).map(|_| ("paths", array(panel.paths().filter(is_listed).flat_map(path))));
        let frame = |&(frame, rect): &(&Frame, Rect)| {
            let text = frame.title.as_ref().map(|title| &title.label.plain);
            boxed(rect, json!({"states": frame.nodes, "text": text})).to_string()
        };
        let frames = (!panel.frames.is_empty()).then(|| ("frames", array(panel.frames.iter().map(frame))));
        let listed = match &own.content {
            Content::Picture(picture) if !picture.series.is_empty() => {
                Some(("series", array(picture.series.iter().map(series))))
            }
            Content::Picture(picture) if !picture.tiles.is_empty() => {
                let tile = |Tile { letter, corners }: &Tile| {
                    let points: Vec<[f64; 2]> = corners.iter().map(|&corner| point(corner + panel.shift)).collect();
                    json!({"letter": &**letter, "points": points}).to_string()
                };
                Some(("tiles", array(picture.tiles.iter().map(tile))))
            }
            _ => None,
        };
        with_members(
            object,
            [("cells", array(cells.chain(tiles).map(|cell| cell.to_string())))]
                .into_iter()
                .chain(paths)
                .chain(frames)
                .chain(listed),
        )
    };
    let whole = json!({
        "version": 1,
        "generator": SIGNATURE,
        "width": length(scene.bounds.width()),
        "height": length(scene.bounds.height()),
        "font_size": length(BASE_FONT_SIZE),
        "frames": scene.figure.frames,

    });
    with_members(whole, [("panels", array(scene.panels.iter().zip(scene.figure.panels()).map(panel)))]) + "\n"
}

/// It has `n` unless that counts from 0.
fn series(Series { label, points }: &Series) -> String {
    /// Up to here a float holds every whole number.
    const EXACT: f64 = (1_u64 << 53) as f64;
    let number =
        |value: f64| if value.fract() == 0.0 && value.abs() < EXACT { json!(value as i64) } else { json!(value) };
    let column = |axis: usize| array(points.iter().map(|point| number(point[axis]).to_string()));
    let counts_from_zero = points.iter().zip(0_u32..).all(|([n, _], rank)| *n == f64::from(rank));
    with_members(
        json!({"label": label.label.plain}),
        [("values", column(1))].into_iter().chain((!counts_from_zero).then(|| ("n", column(0)))),
    )
}

/// From items that are JSON already. A million cells or points would take a gigabyte as `Value`s.
fn array(items: impl Iterator<Item = String>) -> String {
    let mut text = items.fold("[".to_owned(), |text, item| text + &item + ",");
    text.truncate(text.trim_end_matches(',').len());
    text + "]"
}

/// An object with more members, whose values are JSON already.
fn with_members(object: Value, more: impl IntoIterator<Item = (&'static str, String)>) -> String {
    let own = object.as_object().into_iter().flatten().map(|(key, value)| (key.as_str(), value.to_string()));
    let mut members: BTreeMap<&str, String> = own.collect();
    more.into_iter().for_each(|(key, value)| _ = members.insert(key, value));
    format!(
        "{{{}}}",
        members.into_iter().map(|(key, value)| format!("\"{key}\":{value}")).collect::<Vec<_>>().join(",")
    )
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
        PathForm::Plain(path) => &**path,
        PathForm::Ringed(body) => &body.outline(0.0),
        PathForm::Arrow { curve, .. } => &BezPath::from_path_segments(curve.pieces.iter().map(|&piece| piece.into())),
    };
    let mut lines: Vec<Polyline> = Vec::new();
    kurbo::flatten(path, TOLERANCE, |element| match (element, lines.last_mut()) {
        (PathEl::MoveTo(start), _) => lines.push(Polyline { points: vec![start], is_closed: false }),
        (PathEl::ClosePath, Some(line)) => line.is_closed = true,
        (element, line) => line.into_iter().for_each(|line| line.points.extend(element.end_point())),
    });
    // A dot is a line of no length.
    lines.iter_mut().for_each(|line| line.points.dedup());
    lines
}
