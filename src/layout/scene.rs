//! Everything placed, still knowing a state from an edge. Lengths are in points at the base type size, y down;
//! `style.scale` turns them into true points.

use kurbo::{Affine, Point, Rect, Vec2};

use super::curve::Course;
use super::geometry::Body;
use super::graph::Route;
use crate::error::Diagnostic;
use crate::figure::{Edge, Figure, Lettering, Node, Timeline};
use crate::style::Look;
use crate::typeset::Text;

/// The distance between a final state's border and its inner ring.
pub const RING_INSET: f64 = 2.0;
/// How far below the centre of a state or cell its baseline lies. One depth for all keeps `a` and `b` in line.
pub const BASELINE_DROP: f64 = 2.8;

pub struct Scene<'a> {
    pub figure: &'a Figure,
    /// The canvas. Its origin is where the first state stands, so that TikZ gets short coordinates.
    pub bounds: Rect,
    pub panels: Vec<PlacedPanel<'a>>,
    pub warnings: Vec<Diagnostic>,
}

#[derive(Default)]
pub struct PlacedPanel<'a> {
    pub kind: &'static str,
    pub states: Vec<PlacedState<'a>>,
    pub edges: Vec<PlacedEdge<'a>>,
    pub cells: Vec<PlacedCell<'a>>,
    pub texts: Vec<PlacedText<'a>>,
    /// How a graph's edges came to be labelled.
    pub lettering: Option<&'a Lettering>,
    /// Where the panel's own origin has come to lie; pins are measured from there.
    pub origin: Point,
}

pub struct PlacedState<'a> {
    pub node: &'a Node,
    pub body: Body,
    pub mark: Option<PlacedMark<'a>>,
}

pub struct PlacedMark<'a> {
    pub side: f64,
    pub bounds: Rect,
    /// The double arrow; without it, a plain arrow runs from `tail` to `tip`.
    pub glyph: Option<&'a Text>,
    pub tail: Point,
    pub tip: Point,
}

pub struct PlacedEdge<'a> {
    pub edge: &'a Edge,
    pub text: &'a Text,
    pub route: Route,
    /// TeX's box around the label.
    pub label: Rect,
}

pub struct PlacedCell<'a> {
    pub rect: Rect,
    pub text: Option<&'a Text>,
    pub look: Look,
    pub timeline: &'a Timeline,
}

pub struct PlacedText<'a> {
    pub text: &'a Text,
    /// The left end of its baseline.
    pub origin: Point,
    /// What stays put if the document's font is wider: 0 its left end, ½ its middle, 1 its right end.
    pub anchor: f64,
    pub timeline: &'a Timeline,
}

impl<'a> PlacedText<'a> {
    /// With the point `anchor` along its baseline at `at`.
    pub fn new(text: &'a Text, at: Point, anchor: f64, timeline: &'a Timeline) -> Self {
        Self { text, origin: at - Vec2::new(anchor * text.width(), 0.0), anchor, timeline }
    }

    pub fn bounds(&self) -> Rect {
        let Point { x, y } = self.origin;
        Rect::new(x, y - self.text.height(), x + self.text.width(), y + self.text.depth())
            .union(ink(self.text, self.origin))
    }
}

/// The box of a text's ink when its baseline starts at `origin`.
pub fn ink(text: &Text, origin: Point) -> Rect {
    text.shaped.ink.scale_from_origin(text.scale) + origin.to_vec2()
}

/// Where the baseline starts for the name of a state or cell with this centre.
pub fn name_origin(text: &Text, center: Point) -> Point {
    center + Vec2::new(-text.width() / 2.0, BASELINE_DROP * text.scale)
}

/// Where the baseline starts for a text whose box has this centre.
pub fn centered_origin(text: &Text, center: Point) -> Point {
    center + Vec2::new(-text.width(), text.height() - text.depth()) / 2.0
}

impl PlacedEdge<'_> {
    pub fn label_origin(&self) -> Point {
        centered_origin(self.text, self.label.center())
    }
}

impl<'a> PlacedPanel<'a> {
    /// The highlighted cells come last, so that no neighbour covers their border.
    pub fn cells_in_drawing_order(&self) -> Vec<&PlacedCell<'a>> {
        let mut cells: Vec<&PlacedCell> = self.cells.iter().collect();
        cells.sort_by_key(|cell| cell.timeline.at(usize::MAX));
        cells
    }

    pub fn has_graph(&self) -> bool {
        !self.states.is_empty()
    }

    pub fn bounds(&self) -> Rect {
        let heavy = |look: &Look| look.line_width.unwrap_or(0.0) / 2.0;
        let states = self.states.iter().flat_map(|it| {
            let name = ink(&it.node.text, name_origin(&it.node.text, it.body.center));
            [it.body.bounds().inset(heavy(&it.node.look)), name]
                .into_iter()
                .chain(it.mark.as_ref().map(|mark| mark.bounds))
        });
        let edges = self.edges.iter().flat_map(|it| [it.route.curve.bounds().inset(heavy(&it.edge.look)), it.label]);
        let cells = self.cells.iter().map(|cell| cell.rect.inset(heavy(&cell.look)));
        states
            .chain(edges)
            .chain(cells)
            .chain(self.texts.iter().map(PlacedText::bounds))
            .reduce(|a, b| a.union(b))
            .unwrap_or_default()
    }

    pub fn shift(&mut self, by: Vec2) {
        self.origin += by;
        for state in &mut self.states {
            state.body.center += by;
            if let Some(mark) = &mut state.mark {
                (mark.bounds, mark.tail, mark.tip) = (mark.bounds + by, mark.tail + by, mark.tip + by);
            }
        }
        for edge in &mut self.edges {
            edge.label = edge.label + by;
            edge.route.curve.pieces.iter_mut().for_each(|piece| *piece = Affine::translate(by) * *piece);
            if let Course::Via(waypoints) = &mut edge.route.course {
                waypoints.iter_mut().for_each(|point| *point += by);
            }
        }
        self.cells.iter_mut().for_each(|cell| cell.rect = cell.rect + by);
        self.texts.iter_mut().for_each(|text| text.origin += by);
    }
}
