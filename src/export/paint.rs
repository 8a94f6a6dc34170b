//! One frame of a scene as fills, strokes and glyphs, which SVG, PNG and PDF all draw alike.

use std::ops::Range;

use kurbo::{Affine, BezPath, Circle, CubicBez, Line, PathSeg, Point, Rect, Shape as _, Vec2};

use crate::figure::{Emphasis, Timeline};
use crate::hints::LabelSide;
use crate::layout::curve::Curve;
use crate::layout::geometry::{Body, GAP_MARGIN, unit};
use crate::layout::{PlacedEdge, PlacedPanel, PlacedState, RING_INSET, Scene, centered_origin, name_origin};
use crate::style::{Color, Look, Shape, Style};
use crate::typeset::{Outline, Text};

/// An arrow's tip: its width, and the depth of its notch, over its length.
pub const TIP_WIDTH: f64 = 0.68;
pub const TIP_NOTCH: f64 = 0.22;
/// How much longer a tip gets for each point that its line is heavier than usual.
pub const TIP_GROWTH: f64 = 2.0;
/// The length of a dash and of the space after it.
pub const DASH: f64 = 3.0;

pub enum Paint<'a> {
    Fill(BezPath, Color),
    Stroke(BezPath, Pen),
    Glyph(&'a Outline, Affine, Color),
}

impl Paint<'_> {
    pub fn color(&self) -> Color {
        match self {
            Self::Fill(_, color) | Self::Glyph(_, _, color) => *color,
            Self::Stroke(_, pen) => pen.line,
        }
    }

    /// A box that holds it, if not the smallest.
    pub fn bounds(&self) -> Rect {
        match self {
            Self::Fill(path, _) => path.control_box(),
            Self::Stroke(path, pen) => path.control_box().inset(pen.width),
            Self::Glyph(outline, transform, _) => transform.transform_rect_bbox(outline.bounds),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Pen {
    pub line: Color,
    pub text: Color,
    pub fill: Option<Color>,
    pub width: f64,
    pub dashed: bool,
}

impl Pen {
    /// `is_shape` is for states and cells, whose text stands on their fill.
    pub fn new(style: &Style, look: &Look, emphasis: Emphasis, is_shape: bool) -> Self {
        let usual = Self {
            line: look.color.unwrap_or(style.color),
            text: look.text_color.or(look.color.filter(|_| !is_shape)).unwrap_or(style.text_color),
            fill: look.fill,
            width: look.line_width.unwrap_or(style.line_width),
            dashed: look.dashed,
        };
        let marked = |color: Color| Self {
            line: color,
            text: if is_shape { usual.text } else { color },
            width: style.line_width + 0.8,
            ..usual
        };
        let solid = |color: Color| Self {
            fill: Some(color),
            text: if color.is_dark() { Color::WHITE } else { Color::BLACK },
            ..marked(color)
        };
        match emphasis {
            Emphasis::Faint => Self { text: style.text_color.mix(0.42, style.background), ..usual },
            Emphasis::Normal | Emphasis::Hidden => usual,
            Emphasis::Highlight => marked(style.highlight_color),
            Emphasis::Current => solid(style.highlight_color),
            Emphasis::Failed if is_shape => solid(style.failure_color),
            Emphasis::Failed => marked(style.failure_color),
        }
    }
}

/// The stretch of an edge, by its parameter, that a label in its gap takes out.
pub fn gap_of(edge: &PlacedEdge) -> Option<Range<f64>> {
    let (route, blank) = (&edge.route, edge.label.inset(GAP_MARGIN));
    let leave = |end: f64| {
        let at = |share: f64| route.label_at + (end - route.label_at) * share;
        at(first_share(|share| !blank.contains(route.curve.eval(at(share)))))
    };
    (route.label_side == LabelSide::Gap).then(|| leave(0.0)..leave(1.0))
}

/// The least share from 0 to 1 that passes the test, or 1.
fn first_share(test: impl Fn(f64) -> bool) -> f64 {
    const STEPS: u8 = 16;
    let mut high = (1..=STEPS).map(|step| f64::from(step) / f64::from(STEPS)).find(|&it| test(it)).unwrap_or(1.0);
    let mut low = high - 1.0 / f64::from(STEPS);
    for _ in 0..14 {
        let middle = (low + high) / 2.0;
        *(if test(middle) { &mut high } else { &mut low }) = middle;
    }
    high
}

struct Painter<'a> {
    style: &'a Style,
    frame: usize,
    paints: Vec<Paint<'a>>,
}

pub fn paint<'a>(scene: &Scene<'a>, frame: usize) -> Vec<Paint<'a>> {
    let mut painter = Painter { style: &scene.figure.style, frame, paints: Vec::new() };
    scene.panels.iter().for_each(|panel| painter.panel(panel));
    painter.paints
}

fn outline(body: &Body, inset: f64) -> BezPath {
    match body.shape {
        Shape::Circle => Circle::new(body.center, body.half.x - inset).to_path(0.02),
        Shape::Box => body.bounds().inset(-inset).to_path(0.02),
    }
}

impl<'a> Painter<'a> {
    /// `None` for what is hidden in this frame.
    fn pen(&self, look: &Look, timeline: &Timeline, is_shape: bool) -> Option<Pen> {
        let emphasis = timeline.at(self.frame);
        (emphasis != Emphasis::Hidden).then(|| Pen::new(self.style, look, emphasis, is_shape))
    }

    fn panel(&mut self, panel: &PlacedPanel<'a>) {
        panel.states.iter().for_each(|state| self.state(state));
        for edge in &panel.edges {
            if let Some(pen) = self.pen(&edge.edge.look, &edge.edge.timeline, false) {
                self.arrow(&edge.route.curve, gap_of(edge), pen);
                self.text(edge.text, Affine::translate(edge.label_origin().to_vec2()), pen.text);
            }
        }
        for cell in panel.cells_in_drawing_order() {
            let Some(pen) = self.pen(&cell.look, cell.timeline, true) else { continue };
            self.shape(cell.rect.to_path(0.02), pen);
            if let Some(text) = cell.text {
                self.text(text, Affine::translate(name_origin(text, cell.rect.center()).to_vec2()), pen.text);
            }
        }
        for placed in &panel.texts {
            if let Some(pen) = self.pen(&Look::default(), placed.timeline, false) {
                self.text(placed.text, Affine::translate(placed.origin.to_vec2()), pen.text);
            }
        }
    }

    fn shape(&mut self, path: BezPath, pen: Pen) {
        self.paints.extend(pen.fill.map(|fill| Paint::Fill(path.clone(), fill)));
        self.paints.push(Paint::Stroke(path, pen));
    }

    fn state(&mut self, state: &PlacedState<'a>) {
        let PlacedState { node, body, .. } = state;
        let Some(pen) = self.pen(&node.look, &node.timeline, true) else { return };
        if node.is_ringed {
            // As in TikZ's `double`, heavier lines move apart and the space between them stays.
            let apart = (pen.width - self.style.line_width) / 2.0;
            self.shape(outline(body, RING_INSET + apart), pen);
            self.paints.push(Paint::Stroke(outline(body, -apart), pen));
        } else {
            self.shape(outline(body, 0.0), pen);
        }
        self.text(&node.text, Affine::translate(name_origin(&node.text, body.center).to_vec2()), pen.text);
        let Some(mark) = &state.mark else { return };
        let pen = Pen::new(self.style, &Look::default(), Emphasis::Normal, false);
        match mark.glyph {
            Some(glyph) => {
                let (turn, center) = (unit(mark.side - 270.0), mark.bounds.center());
                let placed = Affine::new([turn.x, turn.y, -turn.y, turn.x, center.x, center.y]);
                self.text(glyph, placed.pre_translate(centered_origin(glyph, Point::ZERO).to_vec2()), pen.line);
            }
            None => self.arrow(&PathSeg::Line(Line::new(mark.tail, mark.tip)).to_cubic().into(), None, pen),
        }
    }

    /// The line is cut where its label stands, so that no patch of background has to hide it.
    fn arrow(&mut self, curve: &Curve, gap: Option<Range<f64>>, pen: Pen) {
        let (tip, length) =
            (curve.end(), (self.style.arrow_size + TIP_GROWTH * (pen.width - self.style.line_width)).max(1.0));
        let end = 1.0 - first_share(|share| curve.eval(1.0 - share).distance(tip) >= length * (0.9 - TIP_NOTCH));
        let gap = gap.unwrap_or(end..end);
        let mut path = BezPath::new();
        for part in [0.0..gap.start.min(end), gap.end..end].into_iter().filter(|part| part.start < part.end) {
            path.move_to(curve.eval(part.start));
            for CubicBez { p0, p1, p2, p3 } in curve.part(part) {
                let is_straight = [p1, p2].iter().all(|&control| (control - p0).cross(p3 - p0).abs() < 1e-6);
                if is_straight { path.line_to(p3) } else { path.curve_to(p1, p2, p3) }
            }
        }
        self.paints.extend((!path.is_empty()).then_some(Paint::Stroke(path, pen)));

        let behind = curve.eval(end) - tip;
        let back = if behind.hypot2() > 1e-12 { behind.normalize() } else { Vec2::new(-1.0, 0.0) } * length;
        let wing = back.turn_90() * (TIP_WIDTH / 2.0);
        let mut head = BezPath::new();
        head.move_to(tip);
        [back + wing, back * (1.0 - TIP_NOTCH), back - wing].into_iter().for_each(|corner| head.line_to(tip + corner));
        head.close_path();
        self.paints.push(Paint::Fill(head, pen.line));
    }

    fn text(&mut self, text: &'a Text, placed: Affine, color: Color) {
        let placed = placed.pre_scale(text.scale);
        for (outline, origin, scale) in &text.shaped.glyphs {
            self.paints.push(Paint::Glyph(outline, placed.pre_translate(origin.to_vec2()).pre_scale(*scale), color));
        }
        self.paints.extend(text.shaped.shapes.iter().map(|shape| Paint::Fill(placed * shape, color)));
    }
}
