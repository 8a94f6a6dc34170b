//! DOT with our positions, for `neato -n`. What a label cannot say exactly goes into attributes that Graphviz
//! ignores and our reader takes, so the file reads back to the same automaton.

use std::fmt::Write;

use kurbo::{ParamCurve, Point};
use serde_json::Value;

use super::decimal::{Decimal, short};
use super::node_names::node_names;
use super::paint::Pen;
use super::{Exporter, PictureWriter, SIGNATURE, Steps, Writer};
use crate::error::{Diagnostic, Fallible, printable};
use crate::figure::{Figure, Timeline};
use crate::hints::LabelSide;
use crate::layout::curve::control_points;
use crate::layout::{PlacedEdge, PlacedState, Scene, Surface};
use crate::machine::EdgeInput;
use crate::model::{Certainty, Outputs, Symbol};
use crate::spelling::{split_output, split_symbols, symbol, write_tracks};
use crate::style::{BASE_FONT_SIZE, Color, Look, Shape};

/// In points: the length of a start arrow, that of Graphviz's tip at `arrowsize=1`, and how far outside the given size
/// Graphviz puts a ring.
const START_ARROW: f64 = 18.0;
const GRAPHVIZ_TIP: f64 = 10.0;
const GRAPHVIZ_RING: f64 = 4.0;
const POINTS_PER_INCH: f64 = 72.0;

pub const EXPORTER: Exporter = Exporter {
    names: &["dot", "gv"],
    extension: "dot",
    is_source: true,
    writer: Writer::Picture(PictureWriter {
        applies: has_graph,
        ..PictureWriter::of_any(Steps::OneFile(|scene, _| Ok(write(scene).into_bytes())))
    }),
};

fn has_graph(figure: &Figure) -> Fallible<()> {
    let refusal =
        || Diagnostic::new(format!("`{}` holds no graph to write as DOT", figure.name), "choose another format");
    figure.graphs().next().map(drop).ok_or_else(refusal)
}

/// Graphviz reads backslashes and entities in a label.
fn quoted(text: &str) -> String {
    let escaped = |line: &str| printable(line).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", text.split('\n').map(escaped).collect::<Vec<_>>().join("\\n"))
}

/// An attribute with a list in JSON, where a word is one letter or a list of letters; nothing if it is empty.
fn word_list<'a>(key: &str, words: impl Iterator<Item = &'a [Symbol]>) -> String {
    let listed = |word: &[Symbol]| match word {
        [only] => Value::from(only.text()),
        letters => letters.iter().map(Symbol::text).collect(),
    };
    let words: Vec<Value> = words.map(listed).collect();
    if words.is_empty() { String::new() } else { format!(", {key}={}", quoted(&Value::from(words).to_string())) }
}

struct DotWriter<'a> {
    scene: &'a Scene<'a>,
}

fn write(scene: &Scene) -> String {
    let (writer, style) = (DotWriter { scene }, &scene.figure.style);
    let (font_size, width) = (short(BASE_FONT_SIZE * style.scale), short(style.line_width * style.scale));
    let mut dot = format!("// {SIGNATURE}. `neato -n` keeps these positions, and `neato -n2` the curves too.\n");
    let _ = writeln!(dot, "digraph {} {{", quoted(&scene.figure.stem));
    let background = if style.background == Color::WHITE {
        String::new()
    } else {
        format!(", bgcolor=\"#{}\"", style.background.hex())
    };
    let _ = writeln!(dot, "  graph [rankdir=LR{background}{}];", reading(scene));
    let _ = writeln!(dot, "  node [shape=circle, margin=0.02, fontsize={font_size}, penwidth={width}];");
    let _ = writeln!(
        dot,
        "  edge [arrowsize={}, fontsize={font_size}, penwidth={width}];",
        short(style.arrow_size * style.scale / GRAPHVIZ_TIP)
    );
    for (panel, names) in scene.panels.iter().zip(node_names(scene)) {
        let states = panel.states();
        let has_rings = states.iter().any(|state| state.node.is_ringed);
        for (state, name) in states.iter().zip(&names) {
            let _ = writeln!(dot, "  \"{name}\" [{}];", writer.state(state, has_rings));
        }
        for (mark, name) in states.iter().zip(&names).filter_map(|(it, name)| Some((it.mark.as_ref()?, name))) {
            let from = writer.position(mark.tip + (mark.tail - mark.tip).normalize() * START_ARROW);
            let _ = writeln!(dot, "  \"start {name}\" [shape=point, style=invis, width=0.01, pos=\"{from}\"];");
            let _ = writeln!(dot, "  \"start {name}\" -> \"{name}\" [color=\"#{}\"];", style.color.hex());
        }
        for (exit, name) in states.iter().zip(&names).filter_map(|(it, name)| Some((it.exit.as_ref()?, name))) {
            let label =
                exit.label.map(|(text, _)| format!(", label={}", quoted(&text.label.plain))).unwrap_or_default();
            let _ = writeln!(
                dot,
                "  \"exit {name}\" [shape=point, style=invis, width=0.01, pos=\"{}\"];",
                writer.position(exit.tip)
            );
            let _ = writeln!(dot, "  \"{name}\" -> \"exit {name}\" [color=\"#{}\"{label}];", style.color.hex());
        }
        for (index, (frame, rect)) in panel.frames.iter().enumerate() {
            let corners = [(rect.x0, rect.y1), (rect.x1, rect.y0)].map(|corner| writer.position(corner.into()));
            let label = quoted(frame.title.as_ref().map_or("", |title| &title.label.plain));
            let members: String = frame.nodes.iter().map(|&node| format!(" \"{}\";", names[node])).collect();
            let (name, corners) = (format!("cluster {} {index}", names[0]), corners.join(","));
            let _ =
                writeln!(dot, "  subgraph \"{name}\" {{ label={label}; style=rounded; bb=\"{corners}\";{members} }}");
        }
        for edge in panel.edges() {
            let _ = writeln!(
                dot,
                "  \"{}\" -> \"{}\" [{}];",
                names[edge.edge.from],
                names[edge.edge.to],
                writer.edge(edge)
            );
        }
    }
    dot + "}\n"
}

/// How the automaton reads and answers, where the drawing does not show it. Several graphs in one file are no one automaton.
fn reading(scene: &Scene) -> String {
    let [graph] = scene.figure.graphs().collect::<Vec<_>>()[..] else { return String::new() };
    let reading = &graph.reading;
    let direction = (reading.is_from_right() || reading.certainty == Certainty::Stated)
        .then(|| format!(", reads={}", reading.direction.name()));
    let tracks = (!reading.tracks.is_empty()).then(|| format!(", tracks={}", quoted(&write_tracks(reading))));
    // The reader takes an automaton for an acceptor if its finals are marked.
    let outputs = match (graph.outputs, graph.nodes.iter().any(|node| node.is_ringed || !node.is_final)) {
        _ if graph.writes_words => Some(", outputs=words".to_owned()),
        (Outputs::Names, true) => Some(", outputs=names".to_owned()),
        (Outputs::Acceptance, false) => Some(", outputs=acceptance".to_owned()),
        (Outputs::Names, false) | (Outputs::Acceptance, true) | (Outputs::Given, _) => None,
    };
    let separator = (graph.separator != '|').then(|| format!(", separator=\"{}\"", graph.separator));
    direction.into_iter().chain(tracks).chain(outputs).chain(separator).collect()
}

impl DotWriter<'_> {
    fn position(&self, point: Point) -> String {
        let (bounds, scale) = (self.scene.bounds, self.scene.figure.style.scale);
        format!("{},{}", short((point.x - bounds.x0) * scale), short((bounds.y1 - point.y) * scale))
    }

    fn ink(&self, look: &Look, timeline: &Timeline, surface: Surface) -> String {
        let style = &self.scene.figure.style;
        let pen = Pen::new(style, look, timeline.at(usize::MAX), surface);
        let colors =
            [("color", pen.line), ("fontcolor", pen.text)].into_iter().filter(|(_, color)| *color != Color::BLACK);
        let colors = colors.chain(pen.fill.map(|fill| ("fillcolor", fill)));
        let mut text: String = colors.map(|(key, color)| format!(", {key}=\"#{}\"", color.hex())).collect();
        let styles: Vec<&str> =
            [pen.fill.map(|_| "filled"), pen.dashed.then_some("dashed")].into_iter().flatten().collect();
        text.extend((!styles.is_empty()).then(|| format!(", style=\"{}\"", styles.join(","))));
        text.extend((pen.width != style.line_width).then(|| format!(", penwidth={}", short(pen.width * style.scale))));
        text
    }

    fn state(&self, &PlacedState { node, body, ref mark, .. }: &PlacedState, has_rings: bool) -> String {
        let inches = |half: f64| {
            Decimal(
                (half * self.scene.figure.style.scale - if node.is_ringed { GRAPHVIZ_RING } else { 0.0 })
                    / (POINTS_PER_INCH / 2.0),
                3,
            )
        };
        let shape = match (body.shape, node.is_ringed) {
            (Shape::Circle, false) => "",
            (Shape::Circle, true) => ", shape=doublecircle",
            (Shape::Box, false) => ", shape=box",
            (Shape::Box, true) => ", shape=box, peripheries=2",
        };
        let (label, position) = (&node.text.label.plain, self.position(body.center));
        let mut text = format!("label={}{shape}, pos=\"{position}\"", quoted(label));
        let _ = write!(text, ", width={}, height={}", inches(body.half.x), inches(body.half.y));
        let (name, output) = split_output(label);
        if (name, output.filter(|&it| node.is_final || it != Symbol::EMPTY)) != (&node.name, node.output.as_deref())
            || node.note.is_some()
        {
            let _ = write!(text, ", state_name={}", quoted(&node.name));
            text.extend(node.output.as_ref().map(|output| format!(", state_output={}", quoted(output))));
        }
        text.extend(node.note.as_ref().map(|note| format!(", xlabel={}", quoted(&note.label.plain))));
        text.extend((node.is_initial && mark.is_none()).then_some(", initial=true"));
        if !has_rings && !node.is_final {
            text += ", accepting=false";
        }
        text + &self.ink(&node.look, &node.timeline, Surface::Area)
    }

    fn edge(&self, placed: &PlacedEdge) -> String {
        let (edge, curve) = (placed.edge, &placed.route.curve);
        let label = &placed.text.label.plain;
        let mut text = format!("label={}", quoted(label));
        let mut read_back: Vec<EdgeInput> =
            split_symbols(label).iter().map(|text| EdgeInput::of_symbol(&symbol(text))).collect();
        read_back.extend(read_back.is_empty().then(EdgeInput::default));
        if label.contains('\n') || read_back != edge.inputs {
            text += &word_list("symbols", edge.inputs.iter().map(|input| &input.letters[..]));
            text += &word_list("writes", edge.inputs.iter().filter_map(|input| input.output.as_deref()));
        }
        // Graphviz draws the tip from the curve's end to the point marked `e`.
        let mut shaft = curve.pieces.clone();
        if let Some(last) = shaft.last_mut().filter(|_| edge.has_tip) {
            let speed = 3.0 * last.p2.distance(last.p3);
            *last = last.subsegment(0.0..(1.0 - self.scene.figure.style.arrow_size / speed.max(1e-6)).max(0.5));
        }
        let tip = edge.has_tip.then(|| format!("e,{}", self.position(curve.end())));
        let points: Vec<String> =
            tip.into_iter().chain(control_points(shaft).map(|point| self.position(point))).collect();
        text.extend((!edge.has_tip).then_some(if edge.is_undirected { ", dir=none" } else { ", arrowhead=none" }));
        // Graphviz cannot leave a gap in an edge.
        let side = if placed.route.label_side == LabelSide::Gap { LabelSide::Left } else { placed.route.label_side };
        let beside = curve.label_box(side, placed.route.label_at, placed.label.size());
        let _ = write!(text, ", pos=\"{}\", lp=\"{}\"", points.join(" "), self.position(beside.center()));
        text + &self.ink(&edge.look, &edge.timeline, Surface::Line)
    }
}
