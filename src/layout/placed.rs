//! The parts of a panel in their places, while panels are still moved about.

use std::ops::Range;

use kurbo::{Affine, Point, Rect, Shape, Vec2};

use super::curve::Course;
use super::geometry::{Body, GAP_MARGIN, LEVEL, first_share, rotation};
use super::graph::{FrameBox, Route};
use crate::figure::{
    Anchor, Cell, Contour, Edge, Frame, Graph, Inscription, Lettering, Mosaic, Node, Picture, Timeline,
};
use crate::hints::{LabelSide, MarkRole};
use crate::style::{Color, Look};
use crate::typeset::{BASELINE_DROP, Text};

/// The distance between a final state's border and its inner ring.
pub const RING_INSET: f64 = 2.0;

#[derive(Default)]
pub struct PlacedPanel<'a> {
    pub kind: &'static str,
    pub states: Vec<PlacedState<'a>>,
    pub edges: Vec<PlacedEdge<'a>>,
    pub frames: Vec<(&'a Frame, FrameBox)>,
    pub contours: Vec<PlacedContour<'a>>,
    pub cells: Vec<PlacedCell<'a>>,
    pub texts: Vec<PlacedText<'a>>,
    /// With its place.
    pub mosaic: Option<(&'a Mosaic, Rect)>,
    /// How far it has moved.
    pub shift: Vec2,
    pub text_look: Look,
    /// Only an automaton has it.
    pub pinning: Option<Pinning<'a>>,
    pub collisions: Vec<Point>,
}

/// What it takes, beside its states and edges, to say an automaton's layout in a spec.
#[derive(Clone, Copy)]
pub struct Pinning<'a> {
    pub graph: &'a Graph,
    /// The notation that layout chose.
    pub lettering: &'a Lettering,
    /// Where the panel's own origin has come to lie; pins are measured from there.
    pub origin: Point,
}

pub struct PlacedState<'a> {
    pub node: &'a Node,
    pub body: Body,
    pub mark: Option<PlacedMark<'a>>,
    pub exit: Option<PlacedExit<'a>>,
    pub note: Option<PlacedNote<'a>>,
}

impl PlacedState<'_> {
    /// The side and the bounds of a mark, if it has that one.
    pub fn place_of(&self, role: MarkRole) -> Option<(f64, Rect)> {
        match role {
            MarkRole::Start => self.mark.as_ref().map(|mark| (mark.side, mark.bounds)),
            MarkRole::Exit => self.exit.as_ref().map(|exit| (exit.side, exit.bounds)),
            MarkRole::Note => self.note.as_ref().map(|note| (note.side, note.bounds)),
        }
    }
}

pub struct PlacedNote<'a> {
    pub text: &'a Text,
    pub side: f64,
    /// TeX's box around it.
    pub bounds: Rect,
}

/// The arrow out of a final state.
pub struct PlacedExit<'a> {
    pub side: f64,
    pub tail: Point,
    pub tip: Point,
    /// The output beyond its tip, with TeX's box around it.
    pub label: Option<(&'a Text, Rect)>,
    pub bounds: Rect,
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
    /// TeX's box around the label, before it is turned about its centre to run `along`.
    pub label: Rect,
    pub along: Vec2,
}

pub struct PlacedContour<'a> {
    pub contour: &'a Contour,
    /// How far it has moved. A path can be long, so it is copied only once it has come to rest.
    pub shift: Vec2,
}

pub struct PlacedCell<'a> {
    pub cell: &'a Cell,
    pub rect: Rect,
    /// Its place in reading order.
    pub index: usize,
}

pub struct PlacedText<'a> {
    pub text: &'a Text,
    /// The left end of its baseline.
    pub origin: Point,
    pub anchor: Anchor,
    pub timeline: &'a Timeline,
    pub color: Option<Color>,
}

impl<'a> PlacedText<'a> {
    /// With its anchor at `at`.
    pub fn new(text: &'a Text, at: Point, anchor: Anchor, timeline: &'a Timeline) -> Self {
        Self { text, origin: at - Vec2::new(anchor.share() * text.width(), 0.0), anchor, timeline, color: None }
    }
}

/// The box that holds both TeX's box of a text and its ink, when its baseline starts at `origin`.
pub fn text_box(text: &Text, origin: Point) -> Rect {
    let Point { x, y } = origin;
    Rect::new(x, y - text.height(), x + text.width(), y + text.depth()).union(ink(text, origin))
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
    /// The map that turns its label into place.
    pub fn turn(&self) -> Affine {
        let center = self.label.center().to_vec2();
        if self.along == LEVEL {
            Affine::IDENTITY
        } else {
            Affine::translate(center) * rotation(self.along) * Affine::translate(-center)
        }
    }

    pub fn label_origin(&self) -> Point {
        centered_origin(self.text, self.label.center())
    }

    /// The stretch of the edge, by its parameter, that a label in its gap takes out.
    pub fn gap(&self) -> Option<Range<f64>> {
        let (route, blank, back) = (&self.route, self.label.inset(GAP_MARGIN), self.turn().inverse());
        let leave = |end: f64| {
            let at = |share: f64| route.label_at + (end - route.label_at) * share;
            at(first_share(|share| !blank.contains(back * route.curve.eval(at(share)))))
        };
        (route.label_side == LabelSide::Gap).then(|| leave(0.0)..leave(1.0))
    }
}

impl<'a> PlacedPanel<'a> {
    pub fn of_picture(picture: &'a Picture) -> Self {
        let text = |inscription: &'a Inscription| PlacedText {
            color: inscription.color,
            ..PlacedText::new(&inscription.piece.text, inscription.at, inscription.anchor, &inscription.piece.timeline)
        };
        Self {
            contours: picture.contours.iter().map(|contour| PlacedContour { contour, shift: Vec2::ZERO }).collect(),
            cells: picture
                .cells
                .iter()
                .enumerate()
                .map(|(index, cell)| PlacedCell { cell, rect: cell.rect, index })
                .collect(),
            texts: picture.inscriptions.iter().map(text).collect(),
            mosaic: picture.mosaic.as_deref().map(|mosaic| (mosaic, mosaic.rect)),
            ..Self::default()
        }
    }

    pub fn bounds(&self) -> Rect {
        let heavy = |look: &Look| look.line_width.unwrap_or(0.0) / 2.0;
        let states = self.states.iter().flat_map(|state| {
            let name = ink(&state.node.text, name_origin(&state.node.text, state.body.center));
            [state.body.bounds().inset(heavy(&state.node.look)), name]
                .into_iter()
                .chain(MarkRole::ALL.into_iter().filter_map(|role| Some(state.place_of(role)?.1)))
        });
        let edges = self.edges.iter().flat_map(|placed| {
            [
                placed.route.curve.bounds().inset(heavy(&placed.edge.look)),
                placed.turn().transform_rect_bbox(placed.label),
            ]
        });
        let cells = self.cells.iter().map(|placed| placed.rect.inset(heavy(&placed.cell.look)));
        let contours = self
            .contours
            .iter()
            .map(|placed| (placed.contour.path.bounding_box() + placed.shift).inset(heavy(&placed.contour.look)));
        states
            .chain(edges)
            .chain(contours)
            .chain(cells)
            .chain(self.frames.iter().map(|(frame, place)| place.bounds().inset(heavy(&frame.look))))
            .chain(self.texts.iter().map(|placed| text_box(placed.text, placed.origin)))
            .reduce(|a, b| a.union(b))
            .unwrap_or_default()
    }

    pub fn shift(&mut self, by: Vec2) {
        self.shift += by;
        self.pinning.iter_mut().for_each(|pinning| pinning.origin += by);
        self.collisions.iter_mut().for_each(|point| *point += by);
        self.contours.iter_mut().for_each(|contour| contour.shift += by);
        self.mosaic = self.mosaic.map(|(mosaic, rect)| (mosaic, rect + by));
        for (_, FrameBox { rect, title, gaps, .. }) in &mut self.frames {
            [rect, title].into_iter().chain(gaps).for_each(|rect| *rect = *rect + by);
        }
        for state in &mut self.states {
            state.body.center += by;
            state.note.iter_mut().for_each(|note| note.bounds = note.bounds + by);
            if let Some(exit) = &mut state.exit {
                (exit.bounds, exit.tail, exit.tip) = (exit.bounds + by, exit.tail + by, exit.tip + by);
                exit.label = exit.label.map(|(text, rect)| (text, rect + by));
            }
            if let Some(mark) = &mut state.mark {
                (mark.bounds, mark.tail, mark.tip) = (mark.bounds + by, mark.tail + by, mark.tip + by);
            }
        }
        for edge in &mut self.edges {
            edge.label = edge.label + by;
            edge.route.curve.translate(by);
            if let Course::Via(waypoints) = &mut edge.route.course {
                waypoints.iter_mut().for_each(|point| *point += by);
            }
        }
        self.cells.iter_mut().for_each(|cell| cell.rect = cell.rect + by);
        self.texts.iter_mut().for_each(|text| text.origin += by);
    }
}
