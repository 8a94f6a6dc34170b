//! The shapes of states, edges, loops, labels and start marks. Points have y down; angles are in degrees and run
//! anticlockwise as seen, as in TikZ. Trigonometry comes from libm, which gives the same bits on every platform.

use kurbo::{BezPath, Circle, CubicBez, Line, ParamCurve, ParamCurveDeriv, Point, Rect, Shape as _, Size, Vec2};

use crate::hints::LabelSide;
use crate::style::{CM, Shape};

/// TikZ's `bend` puts its control points this share of the chord from the ends. Ours do too, so that they agree.
pub const BEND_REACH: f64 = 0.3915;
/// The blank around a label in a gap of its edge.
pub const GAP_MARGIN: f64 = 1.5;
/// The space between an edge and a label beside it.
pub const BESIDE_MARGIN: f64 = 2.5;
/// Half the angle between the two ends of a loop.
pub const LOOP_SPREAD: f64 = 32.0;

/// A loop follows the size of states only between these, and its control points lie `LOOP_REACH` times that from its
/// ends. So it is about as high as a state of the usual size is wide.
const SMALLEST_LOOP: f64 = 0.8 * CM;
const LARGEST_LOOP: f64 = 1.3 * CM;
const LOOP_REACH: f64 = 1.17;
/// A flat box carries a loop as a circle this much larger than its height would.
const LOOP_ON_BOX: f64 = 1.25;
/// A label has turned its corner fully to an edge once the edge's slope has a sine of 1 over this.
const CORNER_TURNING: f64 = 2.5;
/// How far a circle made of cubics may be from a true one: less than a pixel at 2,400 dpi.
pub const ARC_TOLERANCE: f64 = 0.02;

pub const LEVEL: Vec2 = Vec2::new(1.0, 0.0);

pub fn unit(angle: f64) -> Vec2 {
    let (sin, cos) = libm::sincos(angle.to_radians());
    Vec2::new(cos, -sin)
}

/// The unit vector along a vector; to the right if it has no length.
pub fn direction(vector: Vec2) -> Vec2 {
    if vector.hypot2() < 1e-18 { Vec2::new(1.0, 0.0) } else { vector.normalize() }
}

/// The turn and enlargement that take the unit vector along x to this one.
pub fn rotation(Vec2 { x, y }: Vec2) -> kurbo::Affine {
    kurbo::Affine::new([x, y, -y, x, 0.0, 0.0])
}

/// The point that a spec gives as centimetres with y up.
pub fn from_centimetres([x, y]: [f64; 2]) -> Point {
    Point::new(x * CM, -y * CM)
}

pub fn to_centimetres(point: Point) -> [f64; 2] {
    [point.x / CM, -point.y / CM]
}

/// The same with the two decimals of a pin.
pub fn to_pin(point: Point) -> [f64; 2] {
    to_centimetres(point).map(|coordinate| (coordinate * 100.0).round() / 100.0)
}

/// To whole hundredths of a centimetre, which is what pins and TikZ can say.
pub fn round_to_hundredths(vector: Vec2) -> Vec2 {
    (vector * (100.0 / CM)).round() * (CM / 100.0)
}

/// From 0 up to 360.
pub fn heading(vector: Vec2) -> f64 {
    libm::atan2(-vector.y, vector.x).to_degrees().rem_euclid(360.0)
}

/// From 0 to 180.
pub fn angle_between(a: f64, b: f64) -> f64 {
    ((a - b + 180.0).rem_euclid(360.0) - 180.0).abs()
}

/// The outline of a state.
#[derive(Clone, Copy, Debug)]
pub struct Body {
    pub center: Point,
    pub half: Vec2,
    pub shape: Shape,
}

impl Body {
    pub fn bounds(&self) -> Rect {
        Rect::from_points(self.center - self.half, self.center + self.half)
    }

    /// Its border, moved inwards by `inset`.
    pub fn outline(&self, inset: f64) -> BezPath {
        match self.shape {
            Shape::Circle => Circle::new(self.center, self.half.x - inset).to_path(ARC_TOLERANCE),
            Shape::Box => self.bounds().inset(-inset).to_path(ARC_TOLERANCE),
        }
    }

    /// Where a ray from a point inside leaves it.
    fn exit(&self, from: Point, direction: Vec2) -> Point {
        let offset = from - self.center;
        let along = match self.shape {
            Shape::Circle => {
                let lead = offset.dot(direction);
                (lead * lead + self.half.x * self.half.x - offset.hypot2()).max(0.0).sqrt() - lead
            }
            Shape::Box => {
                let wall = |half: f64, offset: f64, step: f64| (half - offset * step.signum()) / step.abs().max(1e-9);
                wall(self.half.x, offset.x, direction.x).min(wall(self.half.y, offset.y, direction.y))
            }
        };
        from + direction * along
    }

    pub fn border(&self, direction: Vec2) -> Point {
        self.exit(self.center, direction)
    }

    /// The point of the border that stands for a side. A box's diagonal sides are its corners.
    pub fn side_point(&self, direction: Vec2) -> Point {
        let slack = self.half - Vec2::splat(self.half.x.min(self.half.y));
        let lean = |component: f64| (component * 2.0).clamp(-1.0, 1.0);
        self.exit(self.center + Vec2::new(slack.x * lean(direction.x), slack.y * lean(direction.y)), direction)
    }

    /// An edge to another state, bent to the left as TikZ's `bend left` does it.
    pub fn edge_to(&self, other: &Self, bend: f64) -> CubicBez {
        if bend != 0.0 {
            return self.arc_to(other, unit(bend));
        }
        let ahead = direction(other.center - self.center);
        let (start, end) = (self.border(ahead), other.border(-ahead));
        CubicBez::new(start, start.lerp(end, 1.0 / 3.0), start.lerp(end, 2.0 / 3.0), end)
    }

    /// The same, for the bend whose `unit` is `turn`.
    pub fn arc_to(&self, other: &Self, turn: Vec2) -> CubicBez {
        let ahead = direction(other.center - self.center);
        let (leaving, arriving) =
            (ahead * turn.x + ahead.turn_90() * turn.y, -ahead * turn.x + ahead.turn_90() * turn.y);
        let (start, end) = (self.border(leaving), other.border(arriving));
        let reach = BEND_REACH * start.distance(end);
        CubicBez::new(start, start + leaving * reach, end + arriving * reach, end)
    }

    /// A clockwise loop. It has the same form on every state, as if it stood on a circle of the usual size.
    pub fn loop_on(&self, side: f64, state_size: f64) -> CubicBez {
        let (direction, size) = (unit(side), state_size.clamp(SMALLEST_LOOP, LARGEST_LOOP));
        let narrowest = self.half.x.min(self.half.y);
        let radius = (size / 2.0).min(if self.shape == Shape::Circle { narrowest } else { LOOP_ON_BOX * narrowest });
        let pivot = self.side_point(direction) - direction * radius;
        let [leaving, arriving] = [side + LOOP_SPREAD, side - LOOP_SPREAD].map(unit);
        let (start, end) = (self.exit(pivot, leaving), self.exit(pivot, arriving));
        CubicBez::new(start, start + leaving * LOOP_REACH * size, end + arriving * LOOP_REACH * size, end)
    }

    /// The centre and the bounds of a start mark that is `size.height` long and stands `gap` from the border.
    pub fn mark_on(&self, side: f64, size: Size, gap: f64) -> Rect {
        let direction = unit(side);
        let (x, y) = (direction.x.abs(), direction.y.abs());
        let extent = Size::new(x * size.height + y * size.width, y * size.height + x * size.width);
        Rect::from_center_size(self.side_point(direction) + direction * (gap + size.height / 2.0), extent)
    }

    /// The arrow out of a final state, and the box of an output of this size beyond its tip.
    pub fn exit_on(&self, side: f64, arrow_size: f64, output: Option<Size>) -> (Line, Option<Rect>) {
        /// In points: the line before the tip, and the space between the tip and the output.
        const SHAFT: f64 = 9.0;
        const OUTPUT_GAP: f64 = 2.0;
        let (way, tail) = (unit(side), self.side_point(unit(side)));
        let tip = tail + way * (SHAFT + arrow_size);
        let reach = |size: Size| (way.x.abs() * size.width + way.y.abs() * size.height) / 2.0;
        (Line::new(tail, tip), output.map(|size| Rect::from_center_size(tip + way * (OUTPUT_GAP + reach(size)), size)))
    }

    /// The box of a note of this size beside it.
    pub fn note_on(&self, side: f64, size: Size) -> Rect {
        const NOTE_GAP: f64 = 3.0;
        let way = unit(side);
        let reach = (way.x.abs() * size.width + way.y.abs() * size.height) / 2.0;
        Rect::from_center_size(self.side_point(way) + way * (NOTE_GAP + reach), size)
    }

    /// The box around an exit's arrow and output, with the width of the tip.
    pub fn exit_bounds(&self, side: f64, arrow_size: f64, output: Option<Size>) -> Rect {
        let ((arrow, output), half) = (self.exit_on(side, arrow_size, output), unit(side) * arrow_size / 2.0);
        let arrow = Rect::from_points(arrow.p0, arrow.p1).inflate(half.y.abs(), half.x.abs());
        output.map_or(arrow, |output| arrow.union(output))
    }
}

/// The middle of the space inside a loop, given the loop's point at each place.
pub fn loop_eye(point_at: impl Fn(f64) -> Point) -> Point {
    /// The places at which a loop is widest.
    const WIDEST: [f64; 2] = [0.2, 0.8];
    let [one, other] = WIDEST.map(point_at);
    one.midpoint(other)
}

/// The unit vector to the left of a curve's direction.
pub fn left_normal(curve: &CubicBez, at: f64) -> Vec2 {
    let tangent = curve.deriv().eval(at).to_vec2();
    if tangent.hypot2() < 1e-12 { Vec2::new(0.0, -1.0) } else { -tangent.normalize().turn_90() }
}

pub fn label_box(curve: &CubicBez, side: LabelSide, at: f64, size: Size) -> Rect {
    let away = match side {
        LabelSide::Gap => return Rect::from_center_size(curve.eval(at), size),
        LabelSide::Left => left_normal(curve, at),
        LabelSide::Right => -left_normal(curve, at),
    };
    // On a slope the label turns its corner to the edge, so that a long one stays near a curve that bends away.
    let lean = |component: f64| (component * CORNER_TURNING).clamp(-1.0, 1.0);
    let corner = Vec2::new(lean(away.x) * size.width, lean(away.y) * size.height) / 2.0;
    let distance = (away.x.abs() * size.width + away.y.abs() * size.height) / 2.0 + BESIDE_MARGIN;
    Rect::from_center_size(curve.eval(at) + corner + away * (distance - corner.dot(away)), size)
}

/// The vector from the nearest point of the segment to `point`.
pub fn offset_from_segment(point: Point, start: Point, end: Point) -> Vec2 {
    let (along, offset) = (end - start, point - start);
    offset - along * (offset.dot(along) / along.hypot2().max(1e-12)).clamp(0.0, 1.0)
}

pub fn segments_cross(a: Point, b: Point, c: Point, d: Point) -> bool {
    let (ab, cd) = (b - a, d - c);
    (ab.cross(c - a) > 0.0) != (ab.cross(d - a) > 0.0) && (cd.cross(a - c) > 0.0) != (cd.cross(b - c) > 0.0)
}

pub fn distance_to_box(point: Point, rect: &Rect) -> f64 {
    Vec2::new((rect.x0 - point.x).max(point.x - rect.x1).max(0.0), (rect.y0 - point.y).max(point.y - rect.y1).max(0.0))
        .hypot()
}

pub fn bounds_of(points: impl IntoIterator<Item = Point>) -> Rect {
    let nothing = Rect::new(f64::INFINITY, f64::INFINITY, f64::NEG_INFINITY, f64::NEG_INFINITY);
    points.into_iter().fold(nothing, |bounds, point| bounds.union_pt(point))
}

/// The least share from 0 to 1 that passes the test, or 1.
pub fn first_share(test: impl Fn(f64) -> bool) -> f64 {
    /// Steps to find the first change, and halvings to place it within a hundredth of a point on the longest edge.
    const STEPS: u8 = 16;
    const HALVINGS: u8 = 14;
    let mut high = (1..=STEPS).map(|step| f64::from(step) / f64::from(STEPS)).find(|&share| test(share)).unwrap_or(1.0);
    let mut low = high - 1.0 / f64::from(STEPS);
    for _ in 0..HALVINGS {
        let middle = (low + high) / 2.0;
        *(if test(middle) { &mut high } else { &mut low }) = middle;
    }
    high
}
