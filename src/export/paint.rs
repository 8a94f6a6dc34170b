//! One frame of a scene as fills, strokes and glyphs, which SVG, PNG and PDF all draw alike.

use std::ops::Range;
use std::sync::Arc;

use kurbo::{Affine, BezPath, CubicBez, Vec2};

use crate::figure::Emphasis;
use crate::layout::curve::Curve;
use crate::layout::geometry::first_share;
use crate::layout::{Ink, Item, PathForm, RING_INSET, Scene, Surface, TextItem};
use crate::style::{Color, Look, Style};
use crate::typeset::Glyph;

/// An arrow's tip: its width, and the depth of its notch, over its length.
pub const TIP_WIDTH: f64 = 0.68;
pub const TIP_NOTCH: f64 = 0.22;
/// How much longer a tip gets for each point that its line is heavier than usual.
pub const TIP_GROWTH: f64 = 2.0;
/// The length of a dash and of the space after it.
pub const DASH: f64 = 3.0;

/// How far a line runs into its tip, over the tip's length, so that no hairline shows between them.
const LINE_IN_TIP: f64 = 0.1;
/// How much heavier a highlighted line is: enough to show in grey print.
const HIGHLIGHT_WEIGHT: f64 = 0.8;
/// The share of the text's colour in a digit that is still to be read.
const FAINT_SHARE: f64 = 0.42;

pub enum Paint<'a> {
    Fill(Arc<BezPath>, Color),
    Stroke(Arc<BezPath>, Pen),
    /// With the transform of its outline.
    Glyph(&'a Glyph, Affine, Color),
}

impl Paint<'_> {
    pub fn color(&self) -> Color {
        match self {
            Self::Fill(_, color) | Self::Glyph(_, _, color) => *color,
            Self::Stroke(_, pen) => pen.line,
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
    pub is_round: bool,
}

impl Pen {
    pub fn new(style: &Style, look: &Look, emphasis: Emphasis, surface: Surface) -> Self {
        let is_area = surface == Surface::Area;
        let usual = Self {
            line: look.color.unwrap_or(style.color),
            text: look.text_color.or(look.color.filter(|_| !is_area)).unwrap_or(style.text_color),
            fill: look.fill,
            width: look.line_width.unwrap_or(style.line_width),
            dashed: look.dashed,
            is_round: look.is_round,
        };
        let marked = |color: Color| Self {
            line: color,
            text: if is_area { usual.text } else { color },
            width: style.line_width + HIGHLIGHT_WEIGHT,
            ..usual
        };
        let solid = |color: Color| Self {
            fill: Some(color),
            text: if color.is_dark() { Color::WHITE } else { Color::BLACK },
            ..marked(color)
        };
        match emphasis {
            Emphasis::Faint => Self { text: style.text_color.mix(FAINT_SHARE, style.background), ..usual },
            Emphasis::Normal | Emphasis::Hidden => usual,
            Emphasis::Highlight => marked(style.highlight_color),
            Emphasis::Current => solid(style.highlight_color),
            Emphasis::Failed if is_area => solid(style.failure_color),
            Emphasis::Failed => marked(style.failure_color),
        }
    }
}

pub fn paint<'a>(scene: &Scene<'a>, frame: usize) -> Vec<Paint<'a>> {
    paint_items(scene.panels.iter().flat_map(|panel| &panel.items), &scene.figure.style, frame)
}

pub fn paint_items<'a: 'i, 'i>(
    items: impl IntoIterator<Item = &'i Item<'a>>,
    style: &Style,
    frame: usize,
) -> Vec<Paint<'a>> {
    let mut painter = Painter { style, frame, paints: Vec::new() };
    items.into_iter().for_each(|item| painter.item(item));
    painter.paints
}

struct Painter<'a, 's> {
    style: &'s Style,
    frame: usize,
    paints: Vec<Paint<'a>>,
}

impl<'a> Painter<'a, '_> {
    /// `None` for what is hidden in this frame.
    fn pen(&self, ink: &Ink) -> Option<Pen> {
        let emphasis = ink.timeline.at(self.frame);
        (emphasis != Emphasis::Hidden).then(|| Pen::new(self.style, &ink.look, emphasis, ink.surface))
    }

    fn item(&mut self, item: &Item<'a>) {
        match item {
            Item::Group(group) => group.items.iter().for_each(|item| self.item(item)),
            Item::Path(path) => self.pen(&path.ink).into_iter().for_each(|pen| self.path(&path.form, pen)),
            Item::Text(text) => self.pen(&text.ink).into_iter().for_each(|pen| self.text(text, pen.text)),
        }
    }

    fn path(&mut self, form: &PathForm, pen: Pen) {
        match form {
            PathForm::Plain(path) => self.shape(path.clone(), pen),
            PathForm::Ringed(body) => {
                // As in TikZ's `double`, heavier lines move apart and the space between them stays.
                let apart = (pen.width - self.style.line_width) / 2.0;
                self.shape(body.outline(RING_INSET + apart).into(), pen);
                self.paints.push(Paint::Stroke(body.outline(-apart).into(), pen));
            }
            PathForm::Arrow { curve, has_tip: true, gap } => self.arrow(curve, gap.clone(), pen),
            PathForm::Arrow { curve, has_tip: false, gap } => self.line(curve, gap.clone(), 1.0, pen),
        }
    }

    fn shape(&mut self, path: Arc<BezPath>, pen: Pen) {
        self.paints.extend(pen.fill.map(|fill| Paint::Fill(path.clone(), fill)));
        self.paints.extend((pen.width > 0.0).then_some(Paint::Stroke(path, pen)));
    }

    /// A curve up to `end`. It is cut where its label stands, so that no patch of background has to hide it.
    fn line(&mut self, curve: &Curve, gap: Option<Range<f64>>, end: f64, pen: Pen) {
        let gap = gap.unwrap_or(end..end);
        let mut path = BezPath::new();
        for part in [0.0..gap.start.min(end), gap.end..end].into_iter().filter(|part| part.start < part.end) {
            path.move_to(curve.eval(part.start));
            for CubicBez { p0, p1, p2, p3 } in curve.part(part) {
                let is_straight = [p1, p2].iter().all(|&control| (control - p0).cross(p3 - p0).abs() < 1e-6);
                if is_straight { path.line_to(p3) } else { path.curve_to(p1, p2, p3) }
            }
        }
        self.paints.extend((!path.is_empty()).then(|| Paint::Stroke(path.into(), pen)));
    }

    fn arrow(&mut self, curve: &Curve, gap: Option<Range<f64>>, pen: Pen) {
        let (tip, length) =
            (curve.end(), (self.style.arrow_size + TIP_GROWTH * (pen.width - self.style.line_width)).max(1.0));
        let end = 1.0
            - first_share(|share| curve.eval(1.0 - share).distance(tip) >= length * (1.0 - LINE_IN_TIP - TIP_NOTCH));
        self.line(curve, gap, end, pen);
        let behind = curve.eval(end) - tip;
        let back = if behind.hypot2() > 1e-12 { behind.normalize() } else { Vec2::new(-1.0, 0.0) } * length;
        let wing = back.turn_90() * (TIP_WIDTH / 2.0);
        let mut head = BezPath::new();
        head.move_to(tip);
        [back + wing, back * (1.0 - TIP_NOTCH), back - wing].into_iter().for_each(|corner| head.line_to(tip + corner));
        head.close_path();
        self.paints.push(Paint::Fill(head.into(), pen.line));
    }

    fn text(&mut self, item: &TextItem<'a>, color: Color) {
        let (text, placed) = (item.text, item.transform().pre_scale(item.text.scale));
        for glyph in &text.shaped.glyphs {
            let transform = placed.pre_translate(glyph.origin.to_vec2()).pre_scale(glyph.scale);
            self.paints.push(Paint::Glyph(glyph, transform, color));
        }
        self.paints.extend(text.shaped.shapes.iter().map(|shape| Paint::Fill((placed * shape).into(), color)));
    }
}
