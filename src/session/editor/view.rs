//! A figure for the page: the exporter's SVG, and where the parts are that can be taken hold of.

use kurbo::{BezPath, PathSeg, Point, Rect, Size};
use serde_json::{Value, json};

use super::gesture::layout_count;
use crate::error::Diagnostic;
use crate::export::{Format, fingerprint, svg};
use crate::figure::{Emphasis, Timeline};
use crate::layout::{Pinning, PlacedEdge, PlacedState, Scene, ScenePanel, fit};
use crate::style::{BASE_FONT_SIZE, Color, Shape};

/// More would not be read.
const MOST_MESSAGES: usize = 100;

pub fn version(svg: &str) -> String {
    format!("{:x}", fingerprint(svg.as_bytes()))
}

pub fn messages(diagnostics: &[Diagnostic]) -> Value {
    let message = |diagnostic: &Diagnostic| {
        let place = diagnostic.place().zip(diagnostic.span.as_ref()).map(|(place, span)| {
            let line = span.first_line();
            let parts =
                [&line.text[..line.marked.start], &line.text[line.marked.clone()], &line.text[line.marked.end..]];
            json!({"file": place.file, "line": place.line, "column": place.column, "text": parts})
        });
        json!({"message": diagnostic.message, "hint": diagnostic.hint, "place": place, "isNote": diagnostic.is_note})
    };
    diagnostics.iter().take(MOST_MESSAGES).map(message).collect()
}

fn point(point: Point) -> [f64; 2] {
    [point.x, point.y]
}

fn rect(rect: Rect) -> [f64; 4] {
    [rect.x0, rect.y0, rect.x1, rect.y1]
}

fn css(color: &Color) -> String {
    format!("#{}", color.hex())
}

fn automaton(panel: &ScenePanel, Pinning { graph, origin, .. }: Pinning, frame: usize) -> Value {
    let is_shown = |timeline: &Timeline| timeline.at(frame) != Emphasis::Hidden;
    let state = |state: &PlacedState| {
        json!({
            "name": state.node.name,
            "center": point(state.body.center),
            "bounds": rect(state.body.bounds()),
            "isRound": state.body.shape == Shape::Circle,
            "isShown": is_shown(&state.node.timeline),
            "start": state.mark.as_ref().map(|mark| rect(mark.bounds)),
            "exit": state.exit.as_ref().map(|exit| rect(exit.bounds)),
            "note": state.note.as_ref().map(|note| rect(note.bounds)),
        })
    };
    let edge = |(edge, name): (&PlacedEdge, String)| {
        let path = BezPath::from_path_segments(edge.route.curve.pieces.iter().copied().map(PathSeg::Cubic));
        json!({
            "name": name,
            "ends": ([edge.edge.from, edge.edge.to].map(|end| &graph.nodes[end].name)),
            "path": svg::data(&path, 2),
            "label": (!edge.label.is_zero_area()).then(|| rect(edge.turn().transform_rect_bbox(edge.label))),
            "isShown": is_shown(&edge.edge.timeline),
        })
    };
    json!({
        "origin": point(origin),
        "spacing": graph.style.spacing,
        "layouts": layout_count(graph),
        "states": panel.states().into_iter().map(state).collect::<Value>(),
        "edges": panel.edges().zip(graph.edge_names()).map(edge).collect::<Value>(),
        "collisions": panel.collisions.iter().copied().map(point).collect::<Vec<_>>(),
    })
}

pub fn of_scene(scene: &Scene, frame: usize, known: Option<&str>) -> Value {
    let (figure, style) = (scene.figure, &scene.figure.style);
    let svg = svg::write_grouped(scene, frame);
    let version = version(&svg);
    let smallest = scene.panels.iter().flat_map(ScenePanel::edges).map(|edge| edge.text.scale).fold(1.0, f64::min);
    let kept = fit(scene.bounds.size(), Size::new(style.max_width, style.max_height));
    let automata = scene.panels.iter().filter_map(|panel| Some(automaton(panel, panel.pinning?, frame)));
    let colors =
        style.palette.iter().zip(&style.inks).map(|(fill, line)| json!({"fill": css(fill), "line": css(line)}));
    let formats = Format::ALL.iter().filter(|format| format.applies_to(figure));
    json!({
        "svg": (known != Some(&version)).then_some(svg),
        "version": version,
        "caption": figure.caption.as_ref().map(|caption| &caption.plain),
        "latex": format!("\\substfigure{{{}}}", figure.stem),
        "bounds": rect(scene.bounds),
        "scale": style.scale,
        "page": [style.max_width, style.max_height],
        "fit": kept,
        "typeSize": BASE_FONT_SIZE * style.scale * smallest * kept,
        "background": css(&style.background),
        "isDark": style.background.is_dark(),
        "colors": colors.collect::<Value>(),
        "frame": frame,
        "frames": figure.frames,
        "formats": formats.map(|format| [format.exporter().names[0], format.extension()]).collect::<Vec<_>>(),
        "automata": automata.collect::<Value>(),
        "warnings": messages(&scene.warnings),
        "readOnly": null,
        "faults": [],
    })
}
