//! What exporters get: paths and texts, in groups that say which of them are a state, an edge or a cell. Lengths are in
//! points at the base type size, y down; `style.scale` turns them into true points.

use std::ops::Range;
use std::sync::Arc;

use kurbo::{Affine, BezPath, Point, Rect, Vec2};

use super::curve::Curve;
use super::geometry::Body;
use super::placed::{Pinning, PlacedCell, PlacedEdge, PlacedState};
use crate::error::Diagnostic;
use crate::figure::{Anchor, Contour, Figure, Frame, Mosaic, Timeline};
use crate::style::Look;
use crate::typeset::Text;

pub struct Scene<'a> {
    pub figure: &'a Figure,
    /// The canvas. Its origin is where the first state stands, so that TikZ gets short coordinates.
    pub bounds: Rect,
    pub panels: Vec<ScenePanel<'a>>,
    pub warnings: Vec<Diagnostic>,
}

pub struct ScenePanel<'a> {
    pub kind: &'static str,
    /// In the order in which they are drawn.
    pub items: Vec<Item<'a>>,
    pub pinning: Option<Pinning<'a>>,
    pub frames: Vec<(&'a Frame, Rect)>,
    /// Where two things touch.
    pub collisions: Vec<Point>,
    /// With its place.
    pub mosaic: Option<(&'a Mosaic, Rect)>,
    /// Where the origin of its picture has come to lie.
    pub shift: Vec2,
}

pub enum Item<'a> {
    Path(PathItem<'a>),
    Text(TextItem<'a>),
    Group(Box<Group<'a>>),
}

/// An exporter can draw the items and ignore the role, or write the role in its own terms and skip the items.
pub struct Group<'a> {
    pub role: Role<'a>,
    pub items: Vec<Item<'a>>,
}

#[allow(clippy::large_enum_variant, reason = "its group is boxed already")]
pub enum Role<'a> {
    State(PlacedState<'a>),
    Edge(PlacedEdge<'a>),
    Cell(PlacedCell<'a>),
}

pub struct PathItem<'a> {
    pub form: PathForm,
    /// What it is in its picture. Its own path is not yet in place.
    pub contour: Option<&'a Contour>,
    pub ink: Ink,
}

/// Rings and tips grow with the line, which a step can make heavier, so they are drawn for each frame.
pub enum PathForm {
    Plain(Arc<BezPath>),
    Ringed(Body),
    /// Without the stretch `gap`.
    Arrow {
        curve: Curve,
        has_tip: bool,
        gap: Option<Range<f64>>,
    },
}

pub struct TextItem<'a> {
    pub text: &'a Text,
    /// The left end of its baseline, and the unit vector along that.
    pub origin: Point,
    pub along: Vec2,
    pub anchor: Anchor,
    pub ink: Ink,
}

/// What decides an item's colours and line in each frame.
#[derive(Clone)]
pub struct Ink {
    pub look: Look,
    pub timeline: Timeline,
    pub surface: Surface,
}

/// Emphasis fills an area and leaves its text readable, but colours a line and its text.
#[derive(Clone, Copy, PartialEq)]
pub enum Surface {
    Area,
    Line,
}

impl TextItem<'_> {
    pub fn transform(&self) -> Affine {
        Affine::new([self.along.x, self.along.y, -self.along.y, self.along.x, self.origin.x, self.origin.y])
    }
}

impl<'a> ScenePanel<'a> {
    fn roles(&self) -> impl Iterator<Item = &Role<'a>> {
        self.items.iter().filter_map(|item| if let Item::Group(group) = item { Some(&group.role) } else { None })
    }

    /// In the order of the graph's nodes.
    pub fn states(&self) -> Vec<&PlacedState<'a>> {
        self.roles().filter_map(|role| if let Role::State(state) = role { Some(state) } else { None }).collect()
    }

    pub fn edges(&self) -> impl Iterator<Item = &PlacedEdge<'a>> {
        self.roles().filter_map(|role| if let Role::Edge(edge) = role { Some(edge) } else { None })
    }

    /// In reading order.
    pub fn cells(&self) -> Vec<&PlacedCell<'a>> {
        let mut cells: Vec<_> =
            self.roles().filter_map(|role| if let Role::Cell(cell) = role { Some(cell) } else { None }).collect();
        cells.sort_by_key(|cell| cell.index);
        cells
    }

    /// The texts that are no part of a group.
    pub fn texts(&self) -> impl Iterator<Item = &TextItem<'a>> {
        self.items.iter().filter_map(|item| if let Item::Text(text) = item { Some(text) } else { None })
    }

    /// The paths that are no part of a group.
    pub fn paths(&self) -> impl Iterator<Item = &PathItem<'a>> {
        self.items.iter().filter_map(|item| if let Item::Path(path) = item { Some(path) } else { None })
    }
}
