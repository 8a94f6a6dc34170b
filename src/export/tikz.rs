//! TikZ as an author would write it: named nodes, edges between them, and real TeX labels. One unit is a
//! centimetre in a 10 pt document.

use std::fmt::Write;

use kurbo::{CubicBez, Point, Rect};

use super::paint::gap_of;
use super::tikz_styles::{Styles, em};
use super::{Decimal, Options, SIGNATURE, node_names, short};
use crate::error::{Diagnostic, Fallible};
use crate::figure::{Emphasis, Timeline};
use crate::hints::LabelSide;
use crate::layout::curve::Course;
use crate::layout::geometry::{BEND_REACH, BESIDE_MARGIN, Body, angle_between, heading};
use crate::layout::{PlacedEdge, PlacedPanel, PlacedState, RING_INSET, Scene};
use crate::style::{CM, Color, Look, Shape};
use crate::typeset::Text;

/// Half of TeX's largest dimension, which leaves room for a document with larger type.
const LONGEST_SIDE: f64 = 8_000.0;
/// pdflatex's memory holds about twice as many.
const MOST_PARTS: usize = 6_000;

pub fn check(scene: &Scene) -> Fallible<()> {
    let side = scene.bounds.size().max_side() * scene.figure.style.scale.max(1.0);
    let cubics = |panel: &PlacedPanel| panel.edges.iter().map(|edge| edge.route.curve.pieces.len()).sum::<usize>();
    let parts: usize =
        scene.panels.iter().map(|it| it.states.len() + cubics(it) + it.cells.len() + it.texts.len()).sum();
    let reason = match () {
        () if side > LONGEST_SIDE => {
            format!("it is {side:.0} pt long, and TeX's dimension limit allows {LONGEST_SIDE}")
        }
        () if parts > MOST_PARTS => format!("it has {parts} parts, and the limit for TeX's memory is {MOST_PARTS}"),
        () => return Ok(()),
    };
    let hint = "make it smaller, or build with `-f svg,png,pdf` and include the PDF";
    Err(Diagnostic::new(format!("`{}` is too large for TikZ: {reason}", scene.figure.name), hint))
}

fn point(point: Point) -> String {
    format!("({},{})", short(point.x / CM), short(-point.y / CM))
}

fn rectangle(rect: Rect) -> String {
    format!("{} rectangle {}", point(Point::new(rect.x0, rect.y1)), point(Point::new(rect.x1, rect.y0)))
}

fn degrees(angle: f64) -> Decimal {
    Decimal(angle, 1)
}

fn bracketed(options: &[String]) -> String {
    if options.is_empty() { String::new() } else { format!("[{}]", options.join(", ")) }
}

/// The text of a node, in braces.
fn content(text: &Text) -> String {
    let tex = text.label.in_text_mode();
    if text.scale == 1.0 { format!("{{{tex}}}") } else { format!("{{\\scalebox{{{}}}{{{tex}}}}}", short(text.scale)) }
}

/// The point of a node's border that lies towards `at`.
fn anchored(name: &str, body: &Body, at: Point) -> String {
    format!("({name}.{})", degrees(heading(at - body.center)))
}

/// What stands between the first and the last point of a path of cubics.
fn with_controls(pieces: impl Iterator<Item = CubicBez>) -> String {
    let piece = |(index, it): (usize, CubicBez)| {
        let start = if index > 0 { format!(" {} ", point(it.p0)) } else { String::new() };
        format!("{start}.. controls {} and {} ..", point(it.p1), point(it.p2))
    };
    pieces.enumerate().map(piece).collect()
}

struct TikzWriter<'a> {
    styles: Styles<'a>,
    transparent: bool,
    body: String,
}

pub fn write(scene: &Scene, options: &Options) -> Fallible<String> {
    check(scene)?;
    let style = &scene.figure.style;
    let circles = scene.panels.iter().flat_map(|panel| &panel.states).filter(|it| it.body.shape == Shape::Circle);
    let diameter = circles.map(|state| 2.0 * state.body.half.x).next().unwrap_or(style.state_size);
    let styles = Styles::new(style, diameter, scene.figure.frames);
    let mut writer = TikzWriter { styles, transparent: options.transparent, body: String::new() };
    let has_ground = !options.transparent && style.background != Color::WHITE;
    let canvas =
        if has_ground { format!("\\fill[{}]", writer.styles.color(style.background)) } else { "\\path".to_owned() };
    writer.line(format!("{canvas} {}", rectangle(scene.bounds)));
    scene.panels.iter().zip(node_names(scene)).for_each(|(panel, names)| writer.panel(panel, &names));
    Ok(format!(
        "% {SIGNATURE}. Delete this line to keep your own changes from being overwritten.\n\
         % Needs tikz with arrows.meta and bending, amsmath and amssymb; substfig.sty loads them.\n\
         {}{}\\end{{tikzpicture}}%\n",
        writer.styles.opening(),
        writer.body
    ))
}

impl TikzWriter<'_> {
    fn line(&mut self, command: String) {
        let _ = writeln!(self.body, "  {command};");
    }

    fn options(&mut self, style: &'static str, look: &Look, timeline: &Timeline, is_shape: bool) -> Vec<String> {
        [vec![self.styles.named(style)], self.styles.look(look, timeline, is_shape)].concat()
    }

    fn panel(&mut self, panel: &PlacedPanel, names: &[String]) {
        panel.states.iter().zip(names).for_each(|(state, name)| self.state(state, name));
        panel.states.iter().zip(names).for_each(|(state, name)| self.mark(state, name));
        for edge in &panel.edges {
            self.edge(edge, [edge.edge.from, edge.edge.to].map(|end| (names[end].as_str(), &panel.states[end].body)));
        }
        for cell in panel.cells_in_drawing_order() {
            let mut options = self.options("cell", &cell.look, cell.timeline, true);
            options.push(format!("minimum width={}, minimum height={}", em(cell.rect.width()), em(cell.rect.height())));
            let center =
                format!("({},{})", Decimal(cell.rect.center().x / CM, 3), Decimal(-cell.rect.center().y / CM, 3));
            self.line(format!(
                "\\node{} at {center} {}",
                bracketed(&options),
                cell.text.map_or("{}".to_owned(), content)
            ));
        }
        for text in &panel.texts {
            let mut options = self.options("formula", &Look::default(), text.timeline, false);
            options.push(format!("anchor={}", ["base west", "base", "base east"][(text.anchor * 2.0) as usize]));
            let at = Point::new(text.origin.x + text.anchor * text.text.width(), text.origin.y);
            self.line(format!("\\node{} at {} {}", bracketed(&options), point(at), content(text.text)));
        }
    }

    fn state(&mut self, &PlacedState { node, body, .. }: &PlacedState, name: &str) {
        let mut options = self.options("state", &node.look, &node.timeline, true);
        options.extend(node.is_ringed.then(|| self.styles.named("accepting")));
        let size = |half: f64| em(2.0 * half - if node.is_ringed { RING_INSET } else { 0.0 });
        if body.shape == Shape::Box {
            options.push(self.styles.named("box state"));
            options.push(format!("minimum width={}, minimum height={}", size(body.half.x), size(body.half.y)));
        } else if (2.0 * body.half.x - self.styles.diameter).abs() > 0.01 {
            options.push(format!("minimum size={}", size(body.half.x)));
        }
        if node.text.scale != 1.0 {
            options.push(format!("text height={}", em(2.0 * crate::layout::BASELINE_DROP * node.text.scale)));
        }
        self.line(format!("\\node{} ({name}) at {} {}", bracketed(&options), point(body.center), content(&node.text)));
    }

    fn mark(&mut self, state: &PlacedState, name: &str) {
        let Some(mark) = &state.mark else { return };
        // A mark appears with its state, and takes none of its emphasis.
        let appears = (0..).find(|&frame| state.node.timeline.at(frame) != Emphasis::Hidden).unwrap_or(0);
        let timeline = Timeline::switching(Emphasis::Hidden, appears, Emphasis::Normal);
        let at = anchored(name, &state.body, state.body.side_point(crate::layout::geometry::unit(mark.side)));
        let mut options = self.options(
            if mark.glyph.is_some() { "start mark" } else { "transition" },
            &Look::default(),
            &timeline,
            false,
        );
        let command = match mark.glyph {
            Some(glyph) => {
                options.extend((mark.side != 270.0).then(|| format!("rotate={}", degrees((mark.side + 90.0) % 360.0))));
                format!("\\node{} at {at} {}", bracketed(&options), content(glyph))
            }
            None => {
                let length = short(mark.tail.distance(mark.tip) / CM);
                format!("\\draw{} {at} +({}:{length}) -- {at}", bracketed(&options), degrees(mark.side))
            }
        };
        self.line(command);
    }

    fn edge(&mut self, placed: &PlacedEdge, ends: [(&str, &Body); 2]) {
        let (edge, route, curve) = (placed.edge, &placed.route, &placed.route.curve);
        let options = bracketed(&self.options("transition", &edge.look, &edge.timeline, false));
        let (first, last) = (curve.pieces[0], curve.pieces[curve.pieces.len() - 1]);
        // TikZ leaves a node straight away from its centre, unless it is given an anchor.
        let [from, to] =
            [(ends[0], first.p0, first.p1), (ends[1], last.p3, last.p2)].map(|((name, body), at, control)| {
                if angle_between(heading(at - body.center), heading(control - at)) < 0.1 {
                    format!("({name})")
                } else {
                    anchored(name, body, at)
                }
            });
        if let Some(gap) = gap_of(placed).filter(|_| self.transparent) {
            // With nothing behind the label to hide it, the line itself is cut.
            let (before, after) = (with_controls(curve.part(0.0..gap.start)), with_controls(curve.part(gap.end..1.0)));
            let [cut, center, resumed] = [curve.eval(gap.start), placed.label.center(), curve.eval(gap.end)].map(point);
            let label = format!("node[{}] {}", self.styles.named("beside"), content(placed.text));
            return self.line(format!("\\draw{options} {from} {before} {cut} {center} {label} {resumed} {after} {to}"));
        }
        let are_alike = ends.iter().all(|(_, body)| body.shape == Shape::Circle && body.half == ends[0].1.half);
        let (labelled, label_at) = curve.locate(route.label_at);
        let mut command = format!("\\draw{options} {from}");
        for (index, piece) in curve.pieces.iter().enumerate() {
            let angles =
                format!("out={}, in={}", degrees(heading(piece.p1 - piece.p0)), degrees(heading(piece.p2 - piece.p3)));
            let reach = piece.p0.distance(piece.p1);
            let _ = match route.course {
                Course::Bend(0.0) => write!(command, " to"),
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
            if index == labelled {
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
        let mut options = vec![self.styles.named(if route.label_side == LabelSide::Gap { "symbol" } else { "beside" })];
        options.extend((at != 0.5).then(|| format!("pos={}", Decimal(at, 4))));
        if route.label_side != LabelSide::Gap {
            let offset = placed.label.center() - route.curve.eval(route.label_at);
            let sides = [("right", 0.0), ("above", 90.0), ("left", 180.0), ("below", 270.0)];
            options.push(match sides.into_iter().find(|side| angle_between(heading(offset), side.1) < 0.5) {
                Some((side, _)) => format!("{side}={}", em(BESIDE_MARGIN)),
                None => format!("shift={{({}:{})}}", degrees(heading(offset)), em(offset.hypot())),
            });
        }
        options
    }
}
