//! A placement on the lattice, with a rough bend for each edge.

use kurbo::{ParamCurve, Point, Rect, Vec2};

use crate::layout::geometry::{Body, bounds_of};
use crate::layout::graph::simple::{SimpleGraph, multiply};
use crate::style::Shape;

/// A bend that a sketch can give an edge.
#[derive(Clone, Copy)]
struct RoughBend {
    degrees: f64,
    sin: f64,
    cos: f64,
}

const BENDS: [RoughBend; 4] = [
    RoughBend { degrees: 0.0, sin: 0.0, cos: 1.0 },
    RoughBend { degrees: 25.0, sin: 0.423, cos: 0.906 },
    RoughBend { degrees: 45.0, sin: 0.707, cos: 0.707 },
    RoughBend { degrees: 75.0, sin: 0.966, cos: 0.259 },
];
/// The symmetries of a square.
pub const WAYS: u8 = 8;
pub const FLIP_X: u8 = 1;
const FLIP_Y: u8 = 2;
pub const SWAP_AXES: u8 = 4;
pub const BEND_STEPS: [i8; 7] = [0, 1, -1, 2, -2, 3, -3];

const BENT_POINTS: usize = 5;

/// An edge as a line from border to border.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct RoughLine {
    pub points: [Point; BENT_POINTS],
    pub count: usize,
    pub bounds: Rect,
    /// The angle at which it leaves each end.
    pub headings: [f64; 2],
}

#[derive(Clone)]
pub struct Sketch<'a> {
    pub graph: &'a SimpleGraph,
    pub at: Vec<Point>,
    /// Signed indices into `BENDS`, positive to the left.
    pub bends: Vec<i8>,
    pub lines: Vec<RoughLine>,
}

/// A sketch that is to be drawn in full.
#[derive(Clone)]
pub struct Contender<'a> {
    pub sketch: Sketch<'a>,
    /// What is taken off its score for having a plain overall shape.
    pub bonus: f64,
}

impl<'a> From<Sketch<'a>> for Contender<'a> {
    fn from(sketch: Sketch<'a>) -> Self {
        Self { sketch, bonus: 0.0 }
    }
}

/// An angle in degrees within a quarter of one, from a rational approximation that is quick and the same everywhere.
fn rough_heading(vector: Vec2) -> f64 {
    /// Rajan and others (2006): atan r ≈ r (π/4 + 0.273 (1 − r)), here in degrees.
    const CORRECTION: f64 = 15.64;
    let (x, y) = (vector.x.abs(), vector.y.abs());
    let ratio = x.min(y) / x.max(y).max(1e-9);
    let octant = ratio * (45.0 + CORRECTION * (1.0 - ratio));
    let quadrant = if y > x { 90.0 - octant } else { octant };
    let half = if vector.x < 0.0 { 180.0 - quadrant } else { quadrant };
    if vector.y > 0.0 { 360.0 - half } else { half }
}

fn wrap_angle(angle: f64) -> f64 {
    if angle < 0.0 {
        angle + 360.0
    } else if angle >= 360.0 {
        angle - 360.0
    } else {
        angle
    }
}

impl<'a> Sketch<'a> {
    pub fn new(graph: &'a SimpleGraph, at: Vec<Point>) -> Self {
        let nearest = |degrees: f64| {
            let step =
                BENDS.windows(2).filter(|pair| pair[0].degrees + pair[1].degrees < 2.0 * degrees.abs()).count() as i8;
            if degrees < 0.0 { -step } else { step }
        };
        let bends = graph.edges.iter().map(|edge| edge.fixed_bend.map_or(0, nearest)).collect();
        let mut sketch = Self { graph, at, bends, lines: vec![RoughLine::default(); graph.edges.len()] };
        sketch.redraw_all();
        sketch
    }

    pub fn bend_degrees(&self, edge: usize) -> f64 {
        BENDS[self.bends[edge].unsigned_abs() as usize].degrees * f64::from(self.bends[edge].signum())
    }

    /// Whether each line is that of its edge's ends and bend.
    pub fn is_up_to_date(&self) -> bool {
        let mut fresh = self.clone();
        fresh.redraw_all();
        fresh.lines == self.lines
    }

    pub fn redraw_all(&mut self) {
        (0..self.lines.len()).for_each(|edge| self.redraw(edge));
    }

    pub fn redraw(&mut self, edge: usize) {
        /// Of a state, in steps.
        const RADIUS: f64 = 0.2;
        let [start, end] = self.graph.edges[edge].ends.map(|end| self.at[end]);
        let (chord, bend) = (end - start, self.bend_degrees(edge));
        let length = chord.hypot().max(1e-6);
        let ahead = chord / length;
        let mut points = [start + ahead * RADIUS, end - ahead * RADIUS, end, end, end];
        if bend != 0.0 {
            let RoughBend { sin, cos, .. } = BENDS[self.bends[edge].unsigned_abs() as usize];
            let circle = |center: Point| Body { center, half: Vec2::splat(RADIUS), shape: Shape::Circle };
            let arc = circle(start).arc_to(&circle(end), Vec2::new(cos, -sin * bend.signum()));
            points = [arc.p0, arc.eval(0.2), arc.eval(0.5), arc.eval(0.8), arc.p3];
        }
        let count = if bend == 0.0 { 2 } else { BENT_POINTS };
        let heading = rough_heading(multiply(chord, self.graph.pitch));
        self.lines[edge] = RoughLine {
            points,
            count,
            bounds: bounds_of(points[..count].iter().copied()),
            headings: [wrap_angle(heading + bend), wrap_angle(wrap_angle(heading + 180.0) - bend)],
        };
    }

    /// Turns or mirrors the whole to whichever of the eight ways costs least.
    pub fn orient(&mut self) {
        if self.graph.has_fixed_vertex() || self.graph.groups.iter().any(|group| !group.is_ring) {
            return;
        }
        let variant = |way: u8| {
            let mut turned = self.clone();
            turned.at.iter_mut().for_each(|point| *point = reflect(*point, way));
            let free = turned.bends.iter_mut().zip(&self.graph.edges).filter(|(_, edge)| edge.fixed_bend.is_none());
            free.for_each(|(bend, _)| *bend *= if way.count_ones() % 2 == 1 { -1 } else { 1 });
            (turned.pose_cost(), turned)
        };
        // Swapping the axes keeps states apart only if the lattice suits all of them equally both ways.
        let before = self.cost();
        let mut variants: Vec<(f64, Self)> = (0..WAYS).map(variant).collect();
        variants.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        for (_, mut turned) in variants {
            turned.redraw_all();
            if turned.cost() <= before {
                *self = turned;
                return;
            }
        }
    }
}

/// One of the eight symmetries of the square, by the bits of `way`.
pub fn reflect(point: Point, way: u8) -> Point {
    let (x, y) =
        (if way & FLIP_X == 0 { point.x } else { -point.x }, if way & FLIP_Y == 0 { point.y } else { -point.y });
    if way & SWAP_AXES == 0 { Point::new(x, y) } else { Point::new(y, x) }
}
