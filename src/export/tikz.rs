//! TikZ as an author would write it: named nodes, edges between them, and real TeX labels. One unit is a
//! centimetre in a 10 pt document.

use std::fmt::Write;

use super::decimal::{Decimal, short};
use super::node_names::node_names;
use super::paint::{Paint, paint_items};
use super::tikz_paths::{anchored, degrees, fine_point, point, rectangle, segments, with_controls};
use super::tikz_styles::{NamedStyle, Styles, em};
use super::{ExportOptions, Exporter, Format, PictureWriter, SIGNATURE, StandIn, Steps, Writer, tikz_fallback};

use crate::figure::{Anchor, Timeline};
use crate::hints::{DOWN, LEFT, LabelSide, RIGHT, UP};
use crate::layout::curve::Course;
use crate::layout::geometry::{BEND_REACH, BESIDE_MARGIN, Body, LEVEL, angle_between, heading, unit};
use crate::layout::{
    Item, PathForm, PathItem, PlacedCell, PlacedEdge, PlacedExit, PlacedState, RING_INSET, Role, Scene, ScenePanel,
    Surface, TextItem,
};
use crate::style::{CM, Color, Look, Shape};
use crate::typeset::{BASELINE_DROP, Text};

/// TikZ overflows when it bends an edge of more than 1,024 pt, so a longer one than this, which leaves room for larger
/// type, is given by its control points.
const LONGEST_BENT_CHORD: f64 = 600.0;

/// Differences that the file's decimals cannot show, in points and in degrees.
const SAME_LENGTH: f64 = 0.01;
const SAME_ANGLE: f64 = 0.1;

pub const EXPORTER: Exporter = Exporter {
    names: &["tikz", "tex"],
    extension: "tex",
    is_source: true,
    writer: Writer::Picture(PictureWriter {
        stand_in: Some(StandIn { reason: tikz_fallback::excess, write: tikz_fallback::write, includes: Format::Pdf }),
        ..PictureWriter::of_any(Steps::OneFile(|scene, options| Ok(write(scene, options).into_bytes())))
    }),
};

pub fn first_line() -> String {
    format!("% {SIGNATURE}. Delete this line to keep your own changes from being overwritten.")
}

fn bracketed(options: &[String]) -> String {
    if options.is_empty() { String::new() } else { format!("[{}]", options.join(", ")) }
}

/// The text of a node, in braces.
fn content(text: &Text) -> String {
    let tex = text.label.in_text_mode();
    if text.scale == 1.0 { format!("{{{tex}}}") } else { format!("{{\\scalebox{{{}}}{{{tex}}}}}", short(text.scale)) }
}

struct TikzWriter<'a> {
    styles: Styles<'a>,
    body: String,
    /// Whether a label can lie on something other than the background, so that no patch can hide the line behind it.
    cuts_lines: bool,
}

fn write(scene: &Scene, options: &ExportOptions) -> String {
    let style = &scene.figure.style;
    let circles = scene.panels.iter().flat_map(ScenePanel::states).filter(|it| it.body.shape == Shape::Circle);
    let diameter = circles.map(|state| 2.0 * state.body.half.x).next().unwrap_or(style.state_size);
    let styles = Styles::new(style, diameter, scene.figure.frames, options.transparent);
    let mut frames = scene.panels.iter().flat_map(|panel| &panel.frames);
    let cuts_lines = options.transparent || frames.any(|(frame, _)| frame.look.fill.is_some());
    let mut writer = TikzWriter { styles, body: String::new(), cuts_lines };
    let canvas = match () {
        () if options.transparent => "\\path".to_owned(),
        () if writer.styles.needs_ground_on_dark() => "\\path[ground]".to_owned(),
        () => format!("\\fill[{}]", writer.styles.color(style.background)),
    };
    writer.line(format!("{canvas} {}", rectangle(scene.bounds)));
    scene.panels.iter().zip(node_names(scene)).for_each(|(panel, names)| writer.panel(panel, &names));
    format!(
        "{}\n\
         % Needs tikz with arrows.meta and bending, amsmath and amssymb; substfig.sty loads them.\n\
         {}{}\\end{{tikzpicture}}%\n",
        first_line(),
        writer.styles.opening(&writer.body),
        writer.body
    )
}

impl TikzWriter<'_> {
    fn line(&mut self, command: String) {
        let _ = writeln!(self.body, "  {command};");
    }

    fn options(&mut self, style: NamedStyle, look: &Look, timeline: &Timeline, surface: Surface) -> Vec<String> {
        [vec![self.styles.named(style)], self.styles.look(look, timeline, surface)].concat()
    }

    fn panel(&mut self, panel: &ScenePanel, names: &[String]) {
        let (states, mut drawn) = (panel.states(), 0);
        for item in &panel.items {
            match item {
                Item::Path(path) => self.path(item, path),
                Item::Text(text) => self.text(text),
                Item::Group(group) => match &group.role {
                    Role::State(state) => {
                        self.state(state, &names[drawn]);
                        drawn += 1;
                        if drawn == states.len() {
                            states.iter().zip(names).for_each(|(state, name)| self.mark(state, name));
                            states.iter().zip(names).for_each(|(state, name)| self.exit(state, name));
                            states.iter().for_each(|state| self.note(state));
                        }
                    }
                    Role::Edge(edge) => {
                        self.edge(
                            edge,
                            [edge.edge.from, edge.edge.to].map(|end| (names[end].as_str(), &states[end].body)),
                        );
                    }
                    Role::Cell(cell) => self.cell(cell),
                },
            }
        }
    }

    /// A path that has no role. Rings and tips are written as they are painted in the last frame.
    fn path(&mut self, item: &Item, PathItem { form, ink, .. }: &PathItem) {
        let style = self.styles.style;
        let mut options = vec![match ink.look.color.unwrap_or(style.color) {
            Color::BLACK => "draw".to_owned(),
            color => format!("draw={}", self.styles.color(color)),
        }];
        options.extend(self.styles.look(&ink.look, &ink.timeline, ink.surface));
        match form {
            PathForm::Plain(path) => self.line(format!("\\path{}{}", bracketed(&options), segments(path))),
            PathForm::Ringed(_) | PathForm::Arrow { .. } => {
                for paint in paint_items([item], style, usize::MAX) {
                    let (path, fill) = match paint {
                        Paint::Fill(path, color) => (path, format!("draw=none, fill={}", self.styles.color(color))),
                        Paint::Stroke(path, _) => (path, "fill=none".to_owned()),
                        Paint::Glyph(..) => continue,
                    };
                    self.line(format!("\\path[{}, {fill}]{}", options.join(", "), segments(&path)));
                }
            }
        }
    }

    fn cell(&mut self, &PlacedCell { cell, rect, .. }: &PlacedCell) {
        let mut options = self.options(NamedStyle::Cell, &cell.look, &cell.timeline, Surface::Area);
        options.push(format!("minimum width={}, minimum height={}", em(rect.width()), em(rect.height())));
        let text = cell.text.as_ref().map_or("{}".to_owned(), content);
        self.line(format!("\\node{} at {} {text}", bracketed(&options), fine_point(rect.center())));
    }

    fn text(&mut self, &TextItem { text, origin, along, anchor, ref ink }: &TextItem) {
        let mut options = self.options(NamedStyle::Formula, &ink.look, &ink.timeline, ink.surface);
        options.push(match anchor {
            Anchor::Left => "anchor=base west".to_owned(),
            Anchor::Middle => "anchor=base".to_owned(),
            Anchor::Right => "anchor=base east".to_owned(),
        });
        options.extend((along.x < 1.0).then(|| format!("rotate={}", degrees(heading(along)))));
        let at = origin + along * (anchor.share() * text.width());
        self.line(format!("\\node{} at {} {}", bracketed(&options), point(at), content(text)));
    }

    fn state(&mut self, &PlacedState { node, body, .. }: &PlacedState, name: &str) {
        let mut options = self.options(NamedStyle::State, &node.look, &node.timeline, Surface::Area);
        let has_own_ring = node.is_ringed && self.styles.transparent;
        if has_own_ring {
            let shape = if body.shape == Shape::Box { "rectangle" } else { "circle" };
            let [width, height] = [body.half.x, body.half.y].map(|half| em(2.0 * half));
            let ring = format!("{shape}, fill=none, minimum width={width}, minimum height={height}");
            self.line(format!("\\node[{}, {ring}] at {} {{}}", options.join(", "), point(body.center)));
        }
        options.extend(node.is_ringed.then(|| self.styles.named(NamedStyle::Accepting)));
        let inset = RING_INSET * f64::from(u8::from(node.is_ringed) + u8::from(has_own_ring));
        let size = |half: f64| em(2.0 * half - inset);
        if body.shape == Shape::Box {
            options.push(self.styles.named(NamedStyle::BoxState));
            options.push(format!("minimum width={}, minimum height={}", size(body.half.x), size(body.half.y)));
        } else if (2.0 * body.half.x - self.styles.diameter).abs() > SAME_LENGTH {
            options.push(format!("minimum size={}", size(body.half.x)));
        }
        if node.text.scale != 1.0 {
            options.push(format!("text height={}", em(2.0 * BASELINE_DROP * node.text.scale)));
        }
        self.line(format!("\\node{} ({name}) at {} {}", bracketed(&options), point(body.center), content(&node.text)));
    }

    fn mark(&mut self, state: &PlacedState, name: &str) {
        let Some(mark) = &state.mark else { return };
        // A mark appears with its state, and takes none of its emphasis.
        let timeline = state.node.timeline.without_emphasis();
        let at = anchored(name, &state.body, state.body.side_point(unit(mark.side)));
        let mut options = self.options(
            if mark.glyph.is_some() { NamedStyle::StartMark } else { NamedStyle::Transition },
            &Look::default(),
            &timeline,
            Surface::Line,
        );
        let command = match mark.glyph {
            Some(glyph) => {
                options.extend((mark.side != DOWN).then(|| format!("rotate={}", degrees((mark.side + 90.0) % 360.0))));
                format!("\\node{} at {at} {}", bracketed(&options), content(glyph))
            }
            None => {
                let length = short(mark.tail.distance(mark.tip) / CM);
                format!("\\draw{} {at} +({}:{length}) -- {at}", bracketed(&options), degrees(mark.side))
            }
        };
        self.line(command);
    }

    fn exit(&mut self, state: &PlacedState, name: &str) {
        let Some(PlacedExit { side, tail, tip, label, .. }) = state.exit else { return };
        let options = self.options(
            NamedStyle::Transition,
            &Look::default(),
            &state.node.timeline.without_emphasis(),
            Surface::Line,
        );
        let label = label.map(|(text, rect)| {
            format!(" node[{}] at {} {}", self.styles.named(NamedStyle::Beside), point(rect.center()), content(text))
        });
        let (from, length) = (anchored(name, &state.body, tail), short(tail.distance(tip) / CM));
        self.line(format!(
            "\\draw{} {from} -- +({}:{length}){}",
            bracketed(&options),
            degrees(side),
            label.unwrap_or_default()
        ));
    }

    fn note(&mut self, state: &PlacedState) {
        let Some(note) = &state.note else { return };
        let timeline = state.node.timeline.without_emphasis();
        let options = self.options(NamedStyle::Beside, &Look::default(), &timeline, Surface::Line);
        self.line(format!("\\node{} at {} {}", bracketed(&options), point(note.bounds.center()), content(note.text)));
    }

    fn edge(&mut self, placed: &PlacedEdge, ends: [(&str, &Body); 2]) {
        let (edge, route, curve) = (placed.edge, &placed.route, &placed.route.curve);
        let mut options = self.options(NamedStyle::Transition, &edge.look, &edge.timeline, Surface::Line);
        options.extend((!edge.has_tip).then(|| "-".to_owned()));
        let options = bracketed(&options);
        let (first, last) = (curve.pieces[0], curve.pieces[curve.pieces.len() - 1]);
        // TikZ leaves a node straight away from its centre, unless it is given an anchor.
        let [from, to] =
            [(ends[0], first.p0, first.p1), (ends[1], last.p3, last.p2)].map(|((name, body), at, control)| {
                if angle_between(heading(at - body.center), heading(control - at)) < SAME_ANGLE {
                    format!("({name})")
                } else {
                    anchored(name, body, at)
                }
            });
        if let Some(gap) = placed.gap().filter(|_| self.cuts_lines) {
            let (before, after) = (with_controls(curve.part(0.0..gap.start)), with_controls(curve.part(gap.end..1.0)));
            let [cut, center, resumed] = [curve.eval(gap.start), placed.label.center(), curve.eval(gap.end)].map(point);
            let label = format!("node[{}] {}", self.styles.named(NamedStyle::Beside), content(placed.text));
            return self.line(format!("\\draw{options} {from} {before} {cut} {center} {label} {resumed} {after} {to}"));
        }
        let [(_, start), (_, end)] = ends;
        let are_alike = [start.shape, end.shape] == [Shape::Circle; 2] && start.half == end.half;
        let (labelled, label_at) = curve.locate(route.label_at);
        let mut command = format!("\\draw{options} {from}");
        for (index, piece) in curve.pieces.iter().enumerate() {
            let angles =
                format!("out={}, in={}", degrees(heading(piece.p1 - piece.p0)), degrees(heading(piece.p2 - piece.p3)));
            let reach = piece.p0.distance(piece.p1);
            let _ = match route.course {
                Course::Bend(0.0) => write!(command, " to"),
                _ if piece.p0.distance(piece.p3) * self.styles.style.scale > LONGEST_BENT_CHORD => {
                    write!(command, " {}", with_controls([*piece].into_iter()))
                }
                Course::Bend(bend) if are_alike => {
                    write!(
                        command,
                        " to[bend {}={}]",
                        if bend > 0.0 { "left" } else { "right" },
                        Decimal(bend.abs(), 3)
                    )
                }
                Course::Bend(_) | Course::Loop(_) => write!(command, " to[{angles}, distance={}]", em(reach)),
                // A looseness stays right when an author moves the waypoint.
                Course::Via(_) => {
                    let looseness = reach / (BEND_REACH * piece.p0.distance(piece.p3)).max(1e-9);
                    write!(
                        command,
                        "{}to[{angles}, looseness={}]",
                        if index > 0 { "\n    " } else { " " },
                        short(looseness)
                    )
                }
            };
            if index == labelled && !placed.text.label.tex.is_empty() {
                let _ = write!(
                    command,
                    " node{} {}",
                    bracketed(&self.label_options(placed, label_at)),
                    content(placed.text)
                );
            }
            let _ = write!(command, " {}", if index + 1 == curve.pieces.len() { to.clone() } else { point(piece.p3) });
        }
        self.line(command);
    }

    /// `at` is the label's place on its own cubic.
    fn label_options(&mut self, placed: &PlacedEdge, at: f64) -> Vec<String> {
        let route = &placed.route;
        let mut options = vec![self.styles.named(if route.label_side == LabelSide::Gap {
            NamedStyle::Symbol
        } else {
            NamedStyle::Beside
        })];
        options.extend((at != 0.5).then(|| format!("pos={}", Decimal(at, 4))));
        let offset = placed.label.center() - route.curve.eval(route.label_at);
        if placed.along != LEVEL {
            let is_beside = route.label_side != LabelSide::Gap;
            // On an upright edge, rounding would decide which way TikZ turns the text.
            if placed.along.x > 0.05 {
                let side = if placed.along.cross(offset) < 0.0 { "above" } else { "below" };
                options.extend(
                    ["sloped".to_owned()].into_iter().chain(is_beside.then(|| format!("{side}={}", em(BESIDE_MARGIN)))),
                );
            } else {
                options.extend(
                    is_beside.then(|| format!("shift={{({}:{})}}", degrees(heading(offset)), em(offset.hypot()))),
                );
                options.push(format!("rotate={}", degrees(heading(placed.along))));
            }
        } else if route.label_side != LabelSide::Gap {
            let sides = [("right", RIGHT), ("above", UP), ("left", LEFT), ("below", DOWN)];
            options.push(match sides.into_iter().find(|(_, angle)| angle_between(heading(offset), *angle) < 0.5) {
                Some((side, _)) => format!("{side}={}", em(BESIDE_MARGIN)),
                None => format!("shift={{({}:{})}}", degrees(heading(offset)), em(offset.hypot())),
            });
        }
        options
    }
}
