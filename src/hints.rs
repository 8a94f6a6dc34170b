//! What an author can say about a layout. Angles are in degrees, anticlockwise from the right.

use kurbo::Affine;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Method {
    #[default]
    Auto,
    Line,
    Circle,
    Grid,
    Layered,
    Stress,
}

impl Method {
    pub const NAMES: [(&str, Self); 6] = [
        ("auto", Self::Auto),
        ("line", Self::Line),
        ("circle", Self::Circle),
        ("grid", Self::Grid),
        ("layered", Self::Layered),
        ("stress", Self::Stress),
    ];
}

pub const RIGHT: f64 = 0.0;
pub const UP: f64 = 90.0;
pub const LEFT: f64 = 180.0;
pub const DOWN: f64 = 270.0;

/// The greatest bend of an edge, in degrees.
pub const WIDEST_BEND: f64 = 150.0;

/// The names of the ways in which a drawing can read.
pub const DIRECTIONS: [(&str, f64); 4] = [("right", RIGHT), ("up", UP), ("left", LEFT), ("down", DOWN)];

/// The names of the sides of a state.
pub const SIDES: [(&str, f64); 8] = [
    ("right", 0.0),
    ("above right", 45.0),
    ("above", 90.0),
    ("above left", 135.0),
    ("left", 180.0),
    ("below left", 225.0),
    ("below", 270.0),
    ("below right", 315.0),
];

/// Where a label stands, as seen when travelling along its edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LabelSide {
    Gap,
    Left,
    Right,
}

impl LabelSide {
    pub const NAMES: [(&str, Self); 3] = [("gap", Self::Gap), ("left", Self::Left), ("right", Self::Right)];
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct GraphHints {
    pub method: Option<Method>,
    /// The direction in which the drawing reads.
    pub direction: Option<f64>,
    pub seed: Option<u64>,
    /// Whether the pins of its states come from `levels`, so that their author has none to move.
    pub has_levels: bool,
    /// Whether its figure has `pins` for it.
    pub is_saved: bool,
}

/// States that keep their places among each other, wherever layout puts them.
#[derive(Clone, Debug, PartialEq)]
pub struct Group {
    /// Each state with its place, in steps between neighbours and with y down.
    pub members: Vec<(usize, [f64; 2])>,
    /// A ring has its members in order, and may be turned or mirrored.
    pub is_ring: bool,
}

/// The corners of a polygon with sides of 1, clockwise from the leftmost.
pub fn regular_polygon(corners: usize) -> Vec<[f64; 2]> {
    let angle = std::f64::consts::TAU / corners as f64;
    let radius = 0.5 / libm::sin(angle / 2.0);
    let corner = |index: usize| libm::sincos(angle * index as f64);
    (0..corners).map(corner).map(|(sin, cos)| [radius * (1.0 - cos), -radius * sin]).collect()
}

/// What can stand on a side of a state, other than its loop.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MarkRole {
    Start,
    Exit,
    Note,
}

impl MarkRole {
    pub const ALL: [Self; 3] = [Self::Start, Self::Exit, Self::Note];

    /// The key that gives its side.
    pub fn key(self) -> &'static str {
        ["start", "exit", "note-at"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct MarkSide {
    pub angle: Option<f64>,
    /// Whether it comes from `pins`.
    pub is_saved: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct StateHints {
    /// In centimetres, y up.
    pub pin: Option<[f64; 2]>,
    /// For each `MarkRole`.
    pub sides: [MarkSide; 3],
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct EdgeHints {
    /// To the left.
    pub bend: Option<f64>,
    pub loop_side: Option<f64>,
    /// Waypoints, in the same centimetres as pins.
    pub via: Vec<[f64; 2]>,
    pub label_side: Option<LabelSide>,
    /// From 0 at the start of the edge to 1 at its tip.
    pub label_at: Option<f64>,
    pub saved: Saved,
}

/// Which hints of an edge come from `pins`, and so give way to a change. An author's own never do.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Saved {
    pub course: bool,
    pub label: bool,
}

impl Saved {
    pub const ALL: Self = Self { course: true, label: true };
}

/// What an author does to a finished drawing. States and edges go by their numbers.
#[derive(Clone, Debug, PartialEq)]
pub enum Change {
    /// To this place, in the same centimetres as pins.
    State(usize, [f64; 2]),
    /// Moved, mirrored or turned as one piece, with the edges between them. The map is in points, with y down.
    States(Vec<usize>, Affine),
    Edge(usize, EdgeHints),
    /// A mark of a state, to this side.
    Mark {
        state: usize,
        role: MarkRole,
        side: f64,
    },
    /// Placed and routed anew, whatever was said about them.
    Release {
        states: Vec<usize>,
        edges: Vec<usize>,
    },
    /// Put in rows and columns where they nearly are.
    Tidy(Vec<usize>),
}

impl EdgeHints {
    /// With the hints of `other` where it has none. A bend and waypoints are two ways to give one course.
    pub fn or(self, other: Self) -> Self {
        let has_course = self.bend.is_some() || !self.via.is_empty();
        let has_label = self.label_side.is_some() || self.label_at.is_some();
        let saved = Saved {
            course: if has_course || self.loop_side.is_some() { self.saved.course } else { other.saved.course },
            label: if has_label { self.saved.label } else { other.saved.label },
        };
        let (bend, via) = if has_course { (self.bend, self.via) } else { (other.bend, other.via) };
        Self {
            bend,
            via,
            loop_side: self.loop_side.or(other.loop_side),
            label_side: self.label_side.or(other.label_side),
            label_at: self.label_at.or(other.label_at),
            saved,
        }
    }

    /// Those of its author alone.
    pub fn without_saved(&self) -> Self {
        let course = if self.saved.course { Self::default() } else { self.clone() };
        let (label_side, label_at) = if self.saved.label { (None, None) } else { (self.label_side, self.label_at) };
        Self { label_side, label_at, saved: Saved::default(), ..course }
    }
}
