//! The line of an edge: what an author would say about it, and the cubics that this gives.

use std::ops::Range;

use kurbo::{Affine, CubicBez, ParamCurve, ParamCurveDeriv, ParamCurveExtrema, Point, Rect, Size, Vec2};

use super::geometry::{BESIDE_MARGIN, Body, direction, label_box};
use crate::hints::LabelSide;

/// The way that an edge takes.
#[derive(Clone, Debug, PartialEq)]
pub enum Course {
    /// Degrees to the left; 0 is straight.
    Bend(f64),
    /// The side of the state that it stands on.
    Loop(f64),
    /// Smoothly through these waypoints.
    Via(Vec<Point>),
}

/// Cubics end to end, from one state's border to another's. A place on it runs from 0 to 1, and each cubic has a
/// share of that in proportion to its chord.
#[derive(Clone, Debug)]
pub struct Curve {
    pub pieces: Vec<CubicBez>,
}

impl From<CubicBez> for Curve {
    fn from(only: CubicBez) -> Self {
        Self { pieces: vec![only] }
    }
}

/// The cubic between two points with these directions, which is a circle's arc if they are mirror images.
fn joining(start: Point, leaving: Vec2, end: Point, arriving: Vec2) -> CubicBez {
    let length = start.distance(end);
    let cosine = ((leaving + arriving).dot(end - start) / (2.0 * length).max(1e-9)).max(0.0);
    // A third of the chord for a straight line, and two thirds for a half circle.
    let reach = length / (1.5 * (1.0 + cosine));
    CubicBez::new(start, start + leaving * reach, end - arriving * reach, end)
}

impl Curve {
    pub fn new(course: &Course, [from, to]: [&Body; 2], state_size: f64) -> Self {
        match course {
            Course::Bend(bend) => from.edge_to(to, *bend).into(),
            Course::Loop(side) => from.loop_on(*side, state_size).into(),
            Course::Via(waypoints) => Self::through(from, waypoints, to),
        }
    }

    pub fn through(from: &Body, waypoints: &[Point], to: &Body) -> Self {
        let mut curve = Self { pieces: Vec::new() };
        curve.lead_through(from, waypoints, to);
        curve
    }

    /// At each waypoint it runs along the circle through that point and its two neighbours. So points on a circle
    /// give that circle, and moving one changes only the stretch around it.
    pub fn lead_through(&mut self, from: &Body, waypoints: &[Point], to: &Body) {
        let (pieces, last) = (&mut self.pieces, waypoints.len() + 1);
        pieces.clear();
        if last == 1 {
            return pieces.push(from.edge_to(to, 0.0));
        }
        let knot = |at: usize| if at == 0 { from.center } else { waypoints.get(at - 1).copied().unwrap_or(to.center) };
        let inner_tangent = |at: usize| {
            let (before, after) = (knot(at) - knot(at - 1), knot(at + 1) - knot(at));
            direction(before * after.hypot2() + after * before.hypot2())
        };
        let mirrored =
            |tangent: Vec2, chord: Vec2| direction(chord * (2.0 * tangent.dot(chord)) - tangent * chord.hypot2());
        let mut leaving = mirrored(inner_tangent(1), knot(1) - knot(0));
        let piece = |at: usize| {
            let arriving = if at < last { inner_tangent(at) } else { mirrored(leaving, knot(at) - knot(at - 1)) };
            joining(knot(at - 1), std::mem::replace(&mut leaving, arriving), knot(at), arriving)
        };
        pieces.extend((1..=last).map(piece));
        pieces[0] = from_border(from, pieces[0]);
        pieces[last - 1] = reversed(from_border(to, reversed(pieces[last - 1])));
    }

    pub fn start(&self) -> Point {
        self.pieces[0].p0
    }

    pub fn end(&self) -> Point {
        self.pieces[self.pieces.len() - 1].p3
    }

    pub fn length_of_chords(&self) -> f64 {
        self.pieces.iter().map(|piece| piece.p0.distance(piece.p3).max(1e-9)).sum()
    }

    pub fn translate(&mut self, by: Vec2) {
        self.pieces.iter_mut().for_each(|piece| *piece = Affine::translate(by) * *piece);
    }

    /// The cubic that holds a place, and the place on that cubic.
    pub fn locate(&self, at: f64) -> (usize, f64) {
        let last = self.pieces.len() - 1;
        if last == 0 {
            return (0, at);
        }
        let chord = |piece: &CubicBez| piece.p0.distance(piece.p3).max(1e-9);
        let mut left = at * self.length_of_chords();
        let mut index = 0;
        while index < last && left > chord(&self.pieces[index]) {
            left -= chord(&self.pieces[index]);
            index += 1;
        }
        (index, (left / chord(&self.pieces[index])).min(1.0))
    }

    pub fn eval(&self, at: f64) -> Point {
        let (index, at) = self.locate(at);
        self.pieces[index].eval(at)
    }

    pub fn tangent(&self, at: f64) -> Vec2 {
        let (index, at) = self.locate(at);
        direction(self.pieces[index].deriv().eval(at).to_vec2())
    }

    pub fn label_box(&self, side: LabelSide, at: f64, size: Size) -> Rect {
        let (index, at) = self.locate(at);
        label_box(&self.pieces[index], side, at, size)
    }

    /// The centre of a label that runs along the curve, and the unit vector along its baseline. It reads from left to
    /// right, or else upwards.
    pub fn sloped_label(&self, side: LabelSide, at: f64, height: f64) -> (Point, Vec2) {
        let (tangent, distance) = (self.tangent(at), height / 2.0 + BESIDE_MARGIN);
        let to_right = match side {
            LabelSide::Gap => 0.0,
            LabelSide::Left => -distance,
            LabelSide::Right => distance,
        };
        let is_forwards = if tangent.x.abs() < 1e-6 { tangent.y < 0.0 } else { tangent.x > 0.0 };
        (self.eval(at) + tangent.turn_90() * to_right, if is_forwards { tangent } else { -tangent })
    }

    /// The cubics between two places.
    pub fn part(&self, places: Range<f64>) -> impl Iterator<Item = CubicBez> {
        let ((first, start), (last, end)) = (self.locate(places.start), self.locate(places.end));
        (first..=last).map(move |index| {
            let own = if index == first { start } else { 0.0 }..if index == last { end } else { 1.0 };
            self.pieces[index].subsegment(own)
        })
    }

    pub fn bounds(&self) -> Rect {
        self.pieces.iter().map(CubicBez::bounding_box).reduce(|all, own| all.union(own)).unwrap_or_default()
    }
}

/// The 3n + 1 points of n cubics that lie end to end.
pub fn control_points(pieces: impl IntoIterator<Item = CubicBez>) -> impl Iterator<Item = Point> {
    let points = |(index, CubicBez { p0, p1, p2, p3 })| [p0, p1, p2, p3].into_iter().skip(usize::from(index > 0));
    pieces.into_iter().enumerate().flat_map(points)
}

fn reversed(piece: CubicBez) -> CubicBez {
    CubicBez::new(piece.p3, piece.p2, piece.p1, piece.p0)
}

/// A cubic that starts at a state's centre, made to start where it leaves the state.
fn from_border(body: &Body, piece: CubicBez) -> CubicBez {
    /// Something is left even of a cubic whose other end lies in the state.
    const MOST_INSIDE: f64 = 0.9;
    let inside = body.border(direction(piece.p1 - piece.p0)).distance(body.center);
    let at = (inside / piece.p0.distance(piece.p3).max(1e-9)).min(MOST_INSIDE);
    let start = body.border(direction(piece.eval(at) - body.center));
    joining(start, direction(piece.deriv().eval(at).to_vec2()), piece.p3, direction(piece.p3 - piece.p2))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::geometry::unit;
    use crate::style::Shape;

    fn circle(center: Point) -> Body {
        Body { center, half: Vec2::splat(14.0), shape: Shape::Circle }
    }

    #[test]
    fn waypoints_on_a_circle_give_that_circle_from_border_to_border() {
        let [start, one, two, end] = [0.0, 50.0, 130.0, 200.0].map(|angle| (unit(angle) * 100.0).to_point());
        let curve = Curve::through(&circle(start), &[one, two], &circle(end));
        assert!((0..=50).all(|step| (curve.eval(f64::from(step) / 50.0).distance(Point::ZERO) - 100.0).abs() < 0.3));
        assert!((curve.start().distance(start) - 14.0).abs() < 1e-9 && (curve.end().distance(end) - 14.0).abs() < 1e-9);
        assert_eq!([curve.pieces[0].p3, curve.pieces[1].p3], [one, two]);
    }

    #[test]
    fn waypoints_that_coincide_or_lie_in_a_state_give_a_finite_curve() {
        let (start, end) = (Point::ZERO, Point::new(60.0, 0.0));
        for waypoints in [vec![start], vec![end, end], vec![Point::new(30.0, 9.0); 3], vec![end, start]] {
            let curve = Curve::through(&circle(start), &waypoints, &circle(end));
            assert!(control_points(curve.part(0.1..0.9)).all(|point| point.is_finite()), "{waypoints:?}");
        }
    }
}
